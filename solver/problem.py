"""The data of one sourcing problem: a table of columns for each input sheet.

Every table takes lists or arrays, and a column that is left out means no cost and no limit:

>>> Vendors(["Acme", "Borg"], capacity=[500, 900]).fixed_cost
array([0., 0.])

Tables are frozen; `dataclasses.replace` makes a changed copy. Amounts are per year.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.inventory import expected_shortage, safety_stock

DAYS_A_YEAR = 365.0
NO_VENDOR = -1


class FreightBasis(StrEnum):
    """What a freight rate is charged on."""

    PUBLISHED = "Published"
    PER_UNIT = "Per unit"
    PER_DELIVERY = "Per delivery"


def _column(blank: float, dtype: type = float, default: object = None) -> Any:
    return field(default=default, metadata={"blank": blank, "dtype": dtype})


class _Table:
    """Turns each column into a read-only array as long as the first one."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))  # type: ignore[arg-type]

    def __post_init__(self) -> None:
        for column in fields(self):  # type: ignore[arg-type]
            if not column.metadata:
                continue
            blank, given = column.metadata["blank"], getattr(self, column.name)
            values = np.empty(len(self), column.metadata["dtype"])
            values[:] = blank if given is None else given
            if values.dtype == float:
                usable = np.isfinite(values) & (values >= 0) | (values == blank)
                if not (usable | (np.isnan(values) & np.isnan(blank))).all():
                    raise ValueError(f"{column.name} must hold finite amounts of 0 or more")
            values.flags.writeable = False
            object.__setattr__(self, column.name, values)


@dataclass(frozen=True, eq=False)
class Vendors(_Table):
    """Fixed cost F_j, distance d_j, capacity P_j in material units, and the rules on a vendor."""

    names: Sequence[str] = ()
    fixed_cost: Floats = _column(0)
    distance: Floats = _column(0)
    capacity: Floats = _column(np.inf)
    required: Bools = _column(False, bool)
    excluded: Bools = _column(False, bool)
    max_share: Floats = _column(1)
    min_spend: Floats = _column(0)


@dataclass(frozen=True, eq=False)
class Materials(_Table):
    """Holding cost h_m, demand for the material's own sake, and the rules on a material.

    `split` maps a material's row to shares that add up to 1. A locked vendor gets the largest.
    """

    names: Sequence[str] = ()
    holding_cost: Floats = _column(0)
    annual_demand: Floats = _column(0)
    order_cost: Floats = _column(0)
    locked_vendor: Ints = _column(NO_VENDOR, int)
    current_vendor: Ints = _column(NO_VENDOR, int)
    split: dict[int, tuple[float, ...]] = field(default_factory=dict)

    def shares(self, material: int) -> tuple[float, ...]:
        """The shares in which a material is awarded, largest first."""
        return tuple(sorted(self.split.get(material, (1.0,)), reverse=True))


@dataclass(frozen=True, eq=False)
class Products(_Table):
    """δ_i, σ_i, LT_i in days, A_i, g_i, c_i, b_i and α, in that order.

    An `order_multiple` of 0 allows any quantity; a `current_order_quantity` of NaN is unknown.
    """

    names: Sequence[str] = ()
    annual_demand: Floats = _column(0)
    demand_std_dev: Floats = _column(0)
    lead_time_days: Floats = _column(0)
    order_cost: Floats = _column(0)
    holding_cost: Floats = _column(0)
    unit_cost: Floats = _column(0)
    shortage_cost: Floats = _column(0)
    service_level: Floats = _column(0.95)
    order_multiple: Floats = _column(0)
    current_order_quantity: Floats = _column(np.nan)

    def _by_product(self, formula: Any) -> Floats:
        rows = zip(self.demand_std_dev, self.lead_time_days, self.service_level, strict=True)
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
        return self.annual_demand * self.lead_time_days / DAYS_A_YEAR + self.safety_stock


@dataclass(frozen=True, eq=False)
class Bom(_Table):
    """One row a pair: `quantity` (n_mi) units of a material go into one unit of a product."""

    product: Ints = _column(0, int, ())
    material: Ints = _column(0, int)
    quantity: Floats = _column(0)


@dataclass(frozen=True, eq=False)
class Quotes(_Table):
    """Offers: c_mj, r_mj, min_mj and max_mj. Rows for the same pair are alternatives."""

    material: Ints = _column(0, int, ())
    vendor: Ints = _column(0, int)
    unit_price: Floats = _column(0)
    freight_rate: Floats = _column(0)
    min_order: Floats = _column(0)
    max_order: Floats = _column(np.inf)


@dataclass(frozen=True)
class Rules:
    """Limits on the award as a whole. None is no limit."""

    min_vendors: int | None = None
    max_vendors: int | None = None
    max_switches: int | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything that a plan's cost and validity depend on.

    Orders are placed for *lines*: first every product, then every material for its own sake,
    so material m is line `len(products) + m`. A line without demand is never ordered.
    """

    vendors: Vendors
    materials: Materials
    quotes: Quotes
    products: Products = field(default_factory=Products)
    bom: Bom = field(default_factory=Bom)
    freight_basis: FreightBasis = FreightBasis.PUBLISHED
    rules: Rules = Rules()

    def __post_init__(self) -> None:
        object.__setattr__(self, "freight_basis", FreightBasis(self.freight_basis))
        for name, rows, least, table in (
            ("quotes.material", self.quotes.material, 0, self.materials),
            ("quotes.vendor", self.quotes.vendor, 0, self.vendors),
            ("bom.material", self.bom.material, 0, self.materials),
            ("bom.product", self.bom.product, 0, self.products),
            ("materials.locked_vendor", self.materials.locked_vendor, NO_VENDOR, self.vendors),
            ("materials.current_vendor", self.materials.current_vendor, NO_VENDOR, self.vendors),
        ):
            if ((rows < least) | (rows >= len(table))).any():
                raise ValueError(f"{name} names a row that does not exist")
        if ((self.products.service_level <= 0) | (self.products.service_level >= 1)).any():
            raise ValueError("service_level must lie between 0 and 1")
        for shares in self.materials.split.values():
            if abs(sum(shares) - 1) > 1e-9 or min(shares) <= 0:
                raise ValueError("the shares of a split must be positive and add up to 1")

    @cached_property
    def line_names(self) -> tuple[str, ...]:
        return (*self.products.names, *self.materials.names)

    def line_row(self, line: int) -> tuple[str, int]:
        """The table and row that a line comes from."""
        count = len(self.products)
        return ("products", line) if line < count else ("materials", line - count)

    @cached_property
    def line_demand(self) -> Floats:
        return np.concatenate([self.products.annual_demand, self.materials.annual_demand])

    @cached_property
    def usage(self) -> Bom:
        """The bill of materials by line, without the rows that draw nothing."""
        own = np.arange(len(self.materials))
        line = np.concatenate([self.bom.product, len(self.products) + own])
        material = np.concatenate([self.bom.material, own])
        quantity = np.concatenate([self.bom.quantity, np.ones(len(own))])
        draws = (quantity > 0) & (self.line_demand[line] > 0)
        return Bom(line[draws], material[draws], quantity[draws])

    def explode(self, by_line: Floats) -> Floats:
        """Σ_i n_mi v_i: the material units behind an amount of each line."""
        usage = self.usage
        return sum_by(usage.material, usage.quantity * by_line[usage.product], len(self.materials))

    @cached_property
    def material_demand(self) -> Floats:
        """D_m, in units a year."""
        return self.explode(self.line_demand)
