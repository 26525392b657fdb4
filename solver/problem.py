"""The data of one sourcing problem: its tables, and what follows from them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, sum_by
from solver.award_rules import AwardRule
from solver.supply import soonest_supply
from solver.tables import (
    DAYS_A_YEAR,
    NO_CURRENCY,
    NO_PACKAGE,
    NO_ROW,
    NO_VENDOR,
    TOLERANCE,
    Bom,
    Buying,
    Currencies,
    FreightBasis,
    Materials,
    Package,
    Policy,
    Products,
    Quotes,
    Rebates,
    Rules,
    Vendors,
)
from solver.terms import implied_buying

__all__ = [
    "DAYS_A_YEAR",
    "NO_CURRENCY",
    "NO_PACKAGE",
    "NO_ROW",
    "NO_VENDOR",
    "TOLERANCE",
    "Bom",
    "Buying",
    "Currencies",
    "FreightBasis",
    "Materials",
    "Package",
    "Policy",
    "Problem",
    "Products",
    "Quotes",
    "Rebates",
    "Rules",
    "Vendors",
]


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
    rules: Rules = field(default=Rules())
    currencies: Currencies = field(default_factory=Currencies)
    rebates: Rebates = field(default_factory=Rebates)
    policy: Policy = field(default=Policy())
    award_rules: tuple[AwardRule, ...] = ()
    packages: tuple[Package, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "freight_basis", FreightBasis(self.freight_basis))
        object.__setattr__(self, "award_rules", tuple(self.award_rules))
        for name, rows, least, table in (
            ("quotes.material", self.quotes.material, 0, self.materials),
            ("quotes.vendor", self.quotes.vendor, 0, self.vendors),
            ("bom.material", self.bom.material, 0, self.materials),
            ("bom.product", self.bom.product, 0, self.products),
            ("materials.locked_vendor", self.materials.locked_vendor, NO_VENDOR, self.vendors),
            ("materials.current_vendor", self.materials.current_vendor, NO_VENDOR, self.vendors),
            ("vendors.currency", self.vendors.currency, NO_CURRENCY, self.currencies),
            ("quotes.currency", self.quotes.currency, NO_CURRENCY, self.currencies),
            ("rebates.vendor", self.rebates.vendor, 0, self.vendors),
            ("quotes.part", self.quotes.part, NO_ROW, self.materials),
            ("quotes.package", self.quotes.package, NO_PACKAGE, self.packages),
        ):
            if ((rows < least) | (rows >= len(table))).any():
                raise ValueError(f"{name} names a row that does not exist")
        if ((self.products.service_level <= 0) | (self.products.service_level >= 1)).any():
            raise ValueError("service_level must lie between 0 and 1")
        for shares in self.materials.split.values():
            if abs(sum(shares) - 1) > 1e-9 or min(shares) <= 0:
                raise ValueError("the shares of a split must be positive and add up to 1")
        self._check_terms()

    def _check_terms(self) -> None:
        if (self.quotes.price_per == 0).any() or (self.currencies.rate == 0).any():
            raise ValueError("price_per and a currency's rate must be more than 0")
        if (self.term("defect_rate") >= 1).any():
            raise ValueError("defect_rate must be below 1")
        rebates = self.rebates
        if (self.term("discount") > 1).any() or (rebates.rebate > 1).any():
            raise ValueError("a discount or a rebate must be at most 1")
        if set(rebates.vendor[~rebates.incremental]) & set(rebates.vendor[rebates.incremental]):
            raise ValueError("a vendor's rebates must all be incremental, or none")
        if (self.term("preference") >= 1).any():
            raise ValueError("a preference must be below 1")

    @cached_property
    def buying(self) -> Buying:
        """The way of buying that is in force."""
        return self.policy.buying or implied_buying(self)

    def term(self, column: str) -> Floats:
        """By quote, a term that stands on both tables: the quote's own, or else its vendor's."""
        own = getattr(self.quotes, column)
        return np.where(np.isnan(own), getattr(self.vendors, column)[self.quotes.vendor], own)

    @cached_property
    def exchange_rate(self) -> Floats:
        """By quote, the home money for one unit of its currency."""
        own, vendors = self.quotes.currency, self.vendors.currency[self.quotes.vendor]
        return np.append(self.currencies.rate, 1.0)[np.where(own == NO_CURRENCY, vendors, own)]

    @cached_property
    def top_score(self) -> float:
        """The highest score, or minus infinity."""
        scores = np.append(self.vendors.score, self.quotes.score)
        return float(np.fmax.reduce(scores, initial=-np.inf))

    @cached_property
    def preference(self) -> Floats:
        """By quote, the share of its landed cost that is left out when awards are compared."""
        points_below = np.nan_to_num(self.top_score - self.term("score"))
        return self.term("preference") - self.policy.point_value * points_below

    def cycles_of(self, vendor: int) -> tuple[float, ...]:
        """The days between orders that a vendor may be put on."""
        if not self.policy.shared_deliveries or self.buying is not Buying.REPEAT_ORDERS:
            return ()
        own = float(self.vendors.order_cycle_days[vendor])
        return (own,) if own else self.policy.order_cycles

    @cached_property
    def available(self) -> Floats:
        """By quote. A price break that gives no figure has the largest that its pair gives."""
        own, pair = self.quotes.available, self.quotes.pair
        given = max_by(pair, np.where(np.isfinite(own), own, -1), len(own))[pair]
        return np.where(np.isfinite(own) | (given < 0), own, given)

    @cached_property
    def holding_rate(self) -> Floats:
        """By material: its own, or else the policy's."""
        own = self.materials.holding_rate
        return np.where(np.isnan(own), self.policy.holding_rate, own)

    @cached_property
    def splittable(self) -> Bools:
        """The materials whose shares the optimiser chooses."""
        materials = self.materials
        free = (materials.any_split | self.policy.splits) & (materials.locked_vendor == NO_VENDOR)
        free[materials.fixed_splits] = False
        return free & (self.buying is not Buying.WITH_PRODUCTS)

    @cached_property
    def line_names(self) -> tuple[str, ...]:
        return (*self.products.names, *self.materials.names)

    def line_row(self, line: int) -> tuple[str, int]:
        """The table and row that a line comes from."""
        count = len(self.products)
        return ("products", line) if line < count else ("materials", line - count)

    @cached_property
    def line_demand(self) -> Floats:
        own = self.materials.annual_demand * ~self.unmet
        return np.concatenate([self.products.annual_demand, own])

    @cached_property
    def usage(self) -> Bom:
        """The bill of materials by line, without the rows that draw nothing."""
        own = np.arange(len(self.materials))
        line = np.concatenate([self.bom.product, len(self.products) + own])
        material = np.concatenate([self.bom.material, own])
        quantity = np.concatenate([self.bom.quantity, np.ones(len(own))])
        draws = (quantity > 0) & (self.line_demand[line] > 0) & ~self.unmet[material]
        return Bom(line[draws], material[draws], quantity[draws])

    def explode(self, by_line: Floats) -> Floats:
        """Σ_i n_mi v_i: the material units behind an amount of each line."""
        usage = self.usage
        return sum_by(usage.material, usage.quantity * by_line[usage.product], len(self.materials))

    @cached_property
    def gross_demand(self) -> Floats:
        """By material, its own demand and what the BOM needs, before any stock is taken off."""
        bom = self.bom
        drawn = bom.quantity * self.products.annual_demand[bom.product]
        return sum_by(bom.material, drawn, len(self.materials)) + self.materials.annual_demand

    @cached_property
    def net_demand(self) -> Floats:
        """The gross demand, less what is on hand and on order if that is One purchase."""
        if self.buying is not Buying.ONE_PURCHASE:
            return self.gross_demand
        net = self.gross_demand - self.materials.on_hand - self.materials.on_order
        return np.where(net > TOLERANCE * self.gross_demand, net, 0)

    @cached_property
    def soonest(self) -> Floats:
        """By material, the fewest days in which its net demand can be supplied, or infinity."""
        return soonest_supply(self, self.net_demand)

    @cached_property
    def unmet(self) -> Bools:
        """The materials that are left out because they cannot be supplied, if that is allowed."""
        if not self.policy.unmet_needs:
            return np.zeros(len(self.materials), bool)
        return (self.net_demand > 0) & (self.soonest == np.inf)

    @cached_property
    def material_demand(self) -> Floats:
        """D_m, the need that the awards must meet: units a year, or of the one purchase."""
        return self.net_demand * ~self.unmet

    @cached_property
    def late(self) -> Bools:
        """The quotes that Need by rules out. Where none could be in time, the soonest stay."""
        allowed = self.materials.need_within_days
        if self.buying is not Buying.ONE_PURCHASE or (allowed == np.inf).all():
            return np.zeros(len(self.quotes), bool)
        return self.term("lead_time_days") > np.maximum(allowed, self.soonest)[self.quotes.material]

    def _with_products(self, own: Floats, by_product: Floats) -> Floats:
        """By material, a variance of its own and Σ n² times its products'."""
        bom = self.bom
        return own + sum_by(bom.material, bom.quantity**2 * by_product[bom.product], len(own))

    @cached_property
    def material_std_dev(self) -> Floats:
        """σ_m, the standard deviation of a year's demand: its own, and its products'."""
        tables = (self.materials, self.products)
        return np.sqrt(self._with_products(*(each.demand_std_dev**2 for each in tables)))

    @cached_property
    def _drift(self) -> tuple[Floats, float]:
        """By material, Σ σ² × drift; and the period of the history, in years."""
        tables = (self.materials, self.products)
        drift = self._with_products(*(t.demand_std_dev**2 * t.demand_drift for t in tables))
        return drift, max(each.history_period.max(initial=0) for each in tables)

    def demand_variance(self, materials: Ints, years: Floats) -> Floats:
        """The variance of each of these materials' demand over so many years: see `Products`."""
        drift, period = self._drift
        drifted = drift[materials] * np.maximum(years - period, 0)
        return (self.material_std_dev[materials] ** 2 + drifted) * years
