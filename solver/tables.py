"""A table of columns for each input sheet, and the settings that belong to a problem.

Every table takes lists or arrays, and a column that is left out means no cost and no limit:

>>> Vendors(["Acme", "Borg"], capacity=[500, 900]).fixed_cost
array([0., 0.])

Tables are frozen; `dataclasses.replace` makes a changed copy. Amounts are per year, and
percentages are fractions. Money is in home currency, but for a unit price.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.columns import Table, column
from solver.inventory import expected_shortage, safety_stock

DAYS_A_YEAR = 365.0
MONTHS_A_YEAR = 12
NO_VENDOR = NO_CURRENCY = NO_PACKAGE = NO_ROW = -1
# By how much, as a share, a plan may pass a limit through rounding.
TOLERANCE = 1e-7
# Days between orders to a vendor: whole weeks or parts of one, so that orders fall on set days.
ORDER_CYCLES = (1.0, 2.0, 4.0, 7.0, 14.0, 21.0, 28.0, 42.0, 56.0, 91.0, 182.0, 364.0)


class FreightBasis(StrEnum):
    """What a freight rate is charged on."""

    PUBLISHED = "Published"
    PER_UNIT = "Per unit"
    PER_DELIVERY = "Per delivery"


class Buying(StrEnum):
    """What a material's orders follow."""

    WITH_PRODUCTS = "With products"
    REPEAT_ORDERS = "Repeat orders"
    ONE_PURCHASE = "One purchase"


def stock_level(units: Floats, whole: Bools) -> Floats:
    """`units`, rounded up where stock is counted in `whole` units."""
    return np.where(whole, np.ceil(units * (1 - TOLERANCE)), units)


@dataclass(frozen=True, eq=False)
class Vendors(Table):
    """Fixed cost F_j, distance d_j, capacity P_j in material units, and the rules on a vendor.

    From `currency` to `delivery_charge`, with `preference` and `score`, are the terms of every
    quote that does not give its own. `order_cost` is the buyer's own cost of one order to the
    vendor, and an `order_cycle_days` of 0 leaves the cycle open. `attributes` are the buyer's own
    columns, by heading, for rules to name.
    """

    names: Sequence[str] = ()
    fixed_cost: Floats = column(0)
    distance: Floats = column(0)
    capacity: Floats = column(np.inf)
    required: Bools = column(False, bool)
    excluded: Bools = column(False, bool)
    max_share: Floats = column(1)
    min_spend: Floats = column(0)
    currency: Ints = column(NO_CURRENCY, int)
    discount: Floats = column(0)
    duty: Floats = column(0)
    freight_per_unit: Floats = column(0)
    defect_rate: Floats = column(0)
    lead_time_days: Floats = column(0)
    lead_time_std_dev_days: Floats = column(0)
    delivery_charge: Floats = column(0)
    free_delivery_over: Floats = column(np.inf)
    preference: Floats = column(0, signed=True)
    score: Floats = column(np.nan, signed=True)
    min_order_value: Floats = column(0)
    order_cost: Floats = column(0)
    order_cycle_days: Floats = column(0)
    attributes: Any = None


@dataclass(frozen=True, eq=False)
class Materials(Table):
    """Holding cost h_m, demand for the material's own sake, and the rules on a material.

    `split` maps a material's row to shares that add up to 1. A locked vendor gets the largest.
    `any_split` lets the optimiser choose the shares. A `holding_rate` of NaN is the policy's.
    `need_within_days` runs from the order date to Need by. A row with a `source` is a part of that
    row's need, set apart because it has other alternates. The last three columns are as for
    `Products`.
    """

    names: Sequence[str] = ()
    holding_cost: Floats = column(0)
    annual_demand: Floats = column(0)
    order_cost: Floats = column(0)
    locked_vendor: Ints = column(NO_VENDOR, int)
    current_vendor: Ints = column(NO_VENDOR, int)
    split: dict[int, tuple[float, ...]] = field(default_factory=dict)
    demand_std_dev: Floats = column(0)
    shortage_cost: Floats = column(0)
    holding_rate: Floats = column(np.nan)
    any_split: Bools = column(False, bool)
    on_hand: Floats = column(0)
    on_order: Floats = column(0)
    need_within_days: Floats = column(np.inf, signed=True)
    source: Ints = column(NO_ROW, int)
    attributes: Any = None
    demand_drift: Floats = column(0)
    history_period: Floats = column(0)
    whole_stock: Bools = column(False, bool)

    @property
    def fixed_splits(self) -> list[int]:
        """The materials whose `split` has several shares, in order."""
        return sorted(row for row, shares in self.split.items() if len(shares) > 1)

    def shares(self, material: int) -> tuple[float, ...]:
        """The shares in which a material is awarded, largest first."""
        return tuple(sorted(self.split.get(material, (1.0,)), reverse=True))


@dataclass(frozen=True, eq=False)
class Products(Table):
    """δ_i, σ_i, LT_i in days, A_i, g_i, c_i, b_i and α, in that order.

    An `order_multiple` of 0 allows any quantity; a `current_order_quantity` of NaN is unknown.

    The last three columns come from a history. Where its level drifts, demand over y years has the
    variance σ² y (1 + `demand_drift` × max(y − `history_period`, 0)), the period being in years.
    With `whole_stock`, a reorder point is rounded up to a whole unit.
    """

    names: Sequence[str] = ()
    annual_demand: Floats = column(0)
    demand_std_dev: Floats = column(0)
    lead_time_days: Floats = column(0)
    order_cost: Floats = column(0)
    holding_cost: Floats = column(0)
    unit_cost: Floats = column(0)
    shortage_cost: Floats = column(0)
    service_level: Floats = column(0.95)
    order_multiple: Floats = column(0)
    current_order_quantity: Floats = column(np.nan)
    demand_drift: Floats = column(0)
    history_period: Floats = column(0)
    whole_stock: Bools = column(False, bool)

    def _by_product(self, formula: Any) -> Floats:
        drifting = np.maximum(self.lead_time_days / DAYS_A_YEAR - self.history_period, 0)
        std_dev = self.demand_std_dev * np.sqrt(1 + self.demand_drift * drifting)
        rows = zip(std_dev, self.lead_time_days, self.service_level, strict=True)
        return np.array([formula(sd, days / DAYS_A_YEAR, level) for sd, days, level in rows], float)

    @cached_property
    def safety_stock(self) -> Floats:
        """z s_i, in units."""
        return self._by_product(safety_stock)

    @cached_property
    def shortage_per_cycle(self) -> Floats:
        """B_i, the units expected to be short between two orders."""
        return self._by_product(expected_shortage)

    @property
    def reorder_point(self) -> Floats:
        """δ_i LT_i + z s_i, in units."""
        level = self.annual_demand * self.lead_time_days / DAYS_A_YEAR + self.safety_stock
        return stock_level(level, self.whole_stock)


@dataclass(frozen=True, eq=False)
class Bom(Table):
    """One row a pair: `quantity` (n_mi) units of a material go into one unit of a product."""

    product: Ints = column(0, int, ())
    material: Ints = column(0, int)
    quantity: Floats = column(0)


@dataclass(frozen=True, eq=False)
class Quotes(Table):
    """Offers: c_mj, r_mj, min_mj and max_mj. Rows for the same pair are alternatives.

    A term that is NaN, or a currency that is `NO_CURRENCY`, is the vendor's. The unit price is for
    `price_per` units. A `pack_size` of 0 is no pack. The `incremental` rows of a pair each price
    only the units within their band.

    `solver.offers` adds rows for packages and alternates; `source` is the row that one was made
    from. A row with a `package` is open only with the rest of it. A row with a `part` meets the
    need for its `material` with `part_units` of that other material a unit, and its prices and
    quantities are in units of the need.
    """

    material: Ints = column(0, int, ())
    vendor: Ints = column(0, int)
    unit_price: Floats = column(0)
    freight_rate: Floats = column(0)
    min_order: Floats = column(0)
    max_order: Floats = column(np.inf)
    currency: Ints = column(NO_CURRENCY, int)
    price_per: Floats = column(1)
    discount: Floats = column(np.nan)
    duty: Floats = column(np.nan)
    freight_per_unit: Floats = column(np.nan)
    defect_rate: Floats = column(np.nan)
    available: Floats = column(np.inf)
    lead_time_days: Floats = column(np.nan)
    lead_time_std_dev_days: Floats = column(np.nan)
    pack_size: Floats = column(0)
    delivery_charge: Floats = column(np.nan)
    incremental: Bools = column(False, bool)
    preference: Floats = column(np.nan, signed=True)
    score: Floats = column(np.nan, signed=True)
    package: Ints = column(NO_PACKAGE, int)
    part: Ints = column(NO_ROW, int)
    part_units: Floats = column(1)
    source: Ints = column(NO_ROW, int)
    attributes: Any = None

    @cached_property
    def part_bought(self) -> Ints:
        """The material that each row sells: its `part`, or else its own."""
        return np.where(self.part == NO_ROW, self.material, self.part)

    @cached_property
    def pair(self) -> Ints:
        """A number that the rows of one offer share: one material, vendor, part and package."""
        key = self.material.astype(np.int64) * (self.vendor.max(initial=0) + 1) + self.vendor
        for more in (self.part, self.package):
            if (more != NO_ROW).any():
                number = np.unique(key, return_inverse=True)[1].astype(np.int64)
                key = number * (int(more.max()) + 2) + more + 1
        return np.unique(key, return_inverse=True)[1]

    @cached_property
    def bands(self) -> tuple[Floats, Floats]:
        """Where the units that each row prices start and end, counted within one order.

        A band starts where the one below ends, so 1-199 and 200-499 meet at 199.
        """
        start, end = np.zeros(len(self)), self.max_order.copy()
        rows = np.flatnonzero(self.incremental)
        rows = rows[np.lexsort((self.min_order[rows], self.pair[rows]))]
        follows = self.pair[rows[1:]] == self.pair[rows[:-1]]
        below, above = rows[:-1][follows], rows[1:][follows]
        start[above] = end[below] = np.minimum(self.max_order[below], self.min_order[above])
        return start, end


@dataclass(frozen=True, eq=False)
class Currencies(Table):
    """`rate` is the home money for one unit of a currency."""

    names: Sequence[str] = ()
    rate: Floats = column(1)


@dataclass(frozen=True, eq=False)
class Rebates(Table):
    """Tiers: from `spend_from` on, a vendor gives back the share `rebate` of its spend.

    The tier reached applies to all of the spend, or if `incremental` each to its own band.
    """

    vendor: Ints = column(0, int, ())
    spend_from: Floats = column(0)
    rebate: Floats = column(0)
    incremental: Bools = column(False, bool)


@dataclass(frozen=True)
class Package:
    """A vendor's offer on several `materials` that holds only if it wins the whole of each.

    Either `discount` comes off their net prices, or `price` is the net price of all their needs
    together, in home money. `solver.offers.with_packages` adds packages to a problem.
    """

    name: str
    vendor: int
    materials: tuple[int, ...]
    discount: float = 0.0
    price: float | None = None


@dataclass(frozen=True)
class Rules:
    """Limits on the award as a whole. None is no limit."""

    min_vendors: int | None = None
    max_vendors: int | None = None
    max_switches: int | None = None


@dataclass(frozen=True)
class Policy:
    """How the buyer buys. Where `buying` is None it follows from the data: see `Problem.buying`.

    `holding_rate` is a year's holding as a share of landed cost, and `max_cover` the most months of
    need in one order. `service_level` is the materials'. With `splits` the optimiser may share a
    material among vendors, in parts of at least `min_share`.

    Each point of score below the highest adds `point_value` of an award's landed cost when awards
    are compared. With `unmet_needs`, a material that cannot be supplied is left out. With
    `shared_deliveries`, a vendor may get one order every so many days, from `order_cycles`.
    `best_service` lets shortage costs set the safety stock, or else a `fill_rate` does.
    """

    buying: Buying | None = None
    holding_rate: float = 0.0
    max_cover: float | None = None
    service_level: float = 0.95
    splits: bool = False
    min_share: float = 0.0
    point_value: float = 0.0
    unmet_needs: bool = False
    shared_deliveries: bool = False
    order_cycles: tuple[float, ...] = ORDER_CYCLES
    best_service: bool = False
    fill_rate: float | None = None

    def __post_init__(self) -> None:
        if self.buying is not None:
            object.__setattr__(self, "buying", Buying(self.buying))
        for each in fields(self):
            if getattr(self, each.name) is None:
                object.__setattr__(self, each.name, each.default)
        if not 0 < self.service_level < 1:
            raise ValueError("service_level must lie between 0 and 1")
        if not 0 <= self.min_share <= 1:
            raise ValueError("min_share must lie between 0 and 1")
        if not 0 <= self.holding_rate < np.inf:
            raise ValueError("holding_rate must be a finite amount of 0 or more")
        if self.max_cover is not None and not self.max_cover > 0:
            raise ValueError("max_cover must be more than 0 months")
        if not 0 <= self.point_value < np.inf:
            raise ValueError("point_value must be a finite amount of 0 or more")
        object.__setattr__(self, "order_cycles", tuple(sorted(set(self.order_cycles))))
        if not all(0 < days < np.inf for days in self.order_cycles):
            raise ValueError("order_cycles must each be more than 0 days")
        if self.fill_rate is not None and (self.best_service or not 0 < self.fill_rate < 1):
            raise ValueError("fill_rate must lie between 0 and 1, and cannot go with best_service")
