"""The terms that a problem may use, each declared once, and the way of buying that they imply."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Ints, max_by
from solver.result import Finding
from solver.tables import MONTHS_A_YEAR as MONTHS_A_YEAR  # a released name of this module
from solver.tables import Buying, FreightBasis

if TYPE_CHECKING:
    from solver.problem import Problem

# Without a Min share, the smallest share of a material that still counts as an award.
SMALLEST_PART = 1e-6

_ALL = frozenset(Buying)
_OWN_ORDERS = _ALL - {Buying.WITH_PRODUCTS}
_STOCKED = _ALL - {Buying.ONE_PURCHASE}
_REPEATED = frozenset({Buying.REPEAT_ORDERS})
_ONCE = frozenset({Buying.ONE_PURCHASE})
_OFFER = ("vendors", "quotes")


@dataclass(frozen=True)
class Term:
    """A term stands in `problem.<table>.<column>`, and counts under the given `ways` of buying."""

    name: str
    tables: tuple[str, ...]
    column: str
    ways: frozenset[Buying] = _ALL

    def use(self, problem: "Problem", message: str = "") -> Finding | None:
        """A finding at the first place where the problem uses the term, if it does."""
        for name in self.tables:
            table = getattr(problem, name)
            column = next(column for column in fields(table) if column.name == self.column)
            values, blank = getattr(table, self.column), column.metadata.get("blank")
            if blank is None:
                if values != column.default:
                    return Finding(message, name, None, self.column)
            elif (used := abs(values) > 0 if np.isnan(blank) else values != blank).any():
                return Finding(message, name, int(used.argmax()), self.column)
        return None


_ON_HAND = Term("On hand", ("materials",), "on_hand", _OWN_ORDERS)
_ON_ORDER = Term("On order", ("materials",), "on_order", _OWN_ORDERS)
_NEED_BY = Term("Need by", ("materials",), "need_within_days", _ONCE)
_VENDOR_ORDER_COST = Term("Vendor order cost", ("vendors",), "order_cost", _REPEATED)

# What the paper's model lacks.
TERMS = (
    Term("Currency", _OFFER, "currency"),
    Term("Price per", ("quotes",), "price_per"),
    Term("Discount", _OFFER, "discount"),
    Term("Duty", _OFFER, "duty"),
    Term("Freight per unit", _OFFER, "freight_per_unit"),
    Term("Defect rate", _OFFER, "defect_rate"),
    Term("Available", ("quotes",), "available"),
    Term("Rebate", ("rebates",), "rebate"),
    Term("Lead time days", _OFFER, "lead_time_days"),
    Term("Lead time std dev days", _OFFER, "lead_time_std_dev_days", _STOCKED),
    Term("Demand std dev", ("materials",), "demand_std_dev", _STOCKED),
    Term("Shortage cost", ("materials",), "shortage_cost", _REPEATED),
    Term("Pack size", ("quotes",), "pack_size", _OWN_ORDERS),
    Term("Delivery charge", _OFFER, "delivery_charge", _OWN_ORDERS),
    Term("Free delivery over", ("vendors",), "free_delivery_over", _OWN_ORDERS),
    Term("Incremental tiers", ("quotes",), "incremental", _OWN_ORDERS),
    Term("Holding rate", ("policy", "materials"), "holding_rate", _REPEATED),
    Term("Max cover", ("policy",), "max_cover", _REPEATED),
    Term("Splits", ("policy",), "splits", _OWN_ORDERS),
    Term("A Split of any", ("materials",), "any_split", _OWN_ORDERS),
    Term("Min share", ("policy",), "min_share", _OWN_ORDERS),
    Term("Preference", _OFFER, "preference"),
    Term("Point value", ("policy",), "point_value"),
    Term("Package", ("quotes",), "package"),
    Term("Alternate for", ("quotes",), "part"),
    _ON_HAND,
    _ON_ORDER,
    _NEED_BY,
    Term("Min order value", ("vendors",), "min_order_value", _OWN_ORDERS),
    _VENDOR_ORDER_COST,
    # One purchase is one order to each vendor already.
    Term("Deliveries", ("policy",), "shared_deliveries", _OWN_ORDERS),
    Term("Order cycle days", ("vendors",), "order_cycle_days", _REPEATED),
    Term("Service level Best", ("policy",), "best_service", _REPEATED),
    Term("Fill rate", ("policy",), "fill_rate", _REPEATED),
)

# The paper's costs of ordering and holding, which One purchase does not have.
STOCK_COSTS = (
    Term("Order cost", ("materials", "products"), "order_cost", _STOCKED),
    Term("Holding cost", ("materials", "products"), "holding_cost", _STOCKED),
    Term("Shortage cost", ("products",), "shortage_cost", _STOCKED),
)


def implied_buying(problem: "Problem") -> Buying:
    """The way of buying where none is set: the one that keeps the paper's costs, if they apply."""
    stock_list = any(term.use(problem) for term in (_ON_HAND, _ON_ORDER, _NEED_BY))
    if len(problem.bom) and stock_list and not has_order_costs(problem):
        return Buying.ONE_PURCHASE
    if len(problem.bom) or (problem.materials.fixed_splits and not needs_own_orders(problem)):
        return Buying.WITH_PRODUCTS
    if has_order_costs(problem) or len(short_of_need(problem)):
        return Buying.REPEAT_ORDERS
    return Buying.ONE_PURCHASE


def needs_own_orders(problem: "Problem") -> bool:
    """Whether the problem uses a term that With products lacks."""
    return any(Buying.WITH_PRODUCTS not in term.ways and term.use(problem) for term in TERMS)


def has_order_costs(problem: "Problem") -> bool:
    """Whether some cost depends on how much is ordered at a time."""
    quotes = problem.quotes
    freight = (quotes.freight_rate * problem.vendors.distance[quotes.vendor]).any()
    if freight and problem.freight_basis is not FreightBasis.PER_UNIT:
        return True
    costs = (*STOCK_COSTS, _VENDOR_ORDER_COST)
    return bool(problem.holding_rate.any()) or any(term.use(problem) for term in costs)


def short_of_need(problem: "Problem") -> Ints:
    """The quotes with a vendor's largest Max order for a material, where that is below its need."""
    quotes = problem.quotes
    short = quotes.max_order < problem.gross_demand[quotes.material]
    if not short.any():
        return np.flatnonzero(short)
    largest = max_by(quotes.pair, quotes.max_order, len(quotes))[quotes.pair]
    return np.flatnonzero(short & (quotes.max_order == largest))


def carries_free_stock(problem: "Problem") -> bool:
    """Whether stock that costs nothing to hold may last for years, up to a Max order.

    Repeat orders carries none of it over. A problem that says no more than the paper's model keeps
    that model's cost, as long as its smallest order is within a year's need.
    """
    return problem.policy.buying is None and not needs_own_orders(problem)
