"""What the award engine sees of the terms: segments on deals, and the way back to a plan."""

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, sum_by
from solver.award.linearisation.purchase.way import OnePurchase
from solver.award.linearisation.repeat.way import RepeatOrders
from solver.award.linearisation.segments import Entries, Lots, Segments
from solver.model.deals import Deals
from solver.model.economic import best_quantity
from solver.problem import Buying, Problem
from solver.result import Plan


class Linearisation:
    """For Repeat orders and One purchase. `constant` is what the products cost.

    The `lots` are the problem's own, unless others are given.
    """

    def __init__(self, problem: Problem, lots: Lots | None = None) -> None:
        self._problem, self.lots = problem, Lots.of(problem) if lots is None else lots
        self._product_orders, self.constant = _products(problem)
        once = problem.buying is Buying.ONE_PURCHASE
        self._way = OnePurchase(problem, self.lots) if once else RepeatOrders(problem, self.lots)

    def segments(
        self, lot: Ints, quote: Ints, priced: Bools, loaded: Bools
    ) -> tuple[Deals, Segments]:
        """The deals, and on them the segments that hold every award worth making on these pairs.

        By quote, `priced` says that a rule reads its price, and `loaded` that one limits its units.
        The other methods are about the segments of the last call.
        """
        segments = self._way.segments(lot, quote, priced, loaded)
        return self._way.deals, segments

    def plan(self, used: Segments, position: Floats, cover: Floats | None = None) -> Plan | None:
        """The plan at a `position` on each segment, or None if no orders suit it.

        In One purchase, `cover` may be less than is bought, and a surplus is added where a deal
        lacks spend.
        """
        if not len(used):
            return self.plan_of(Entries(used.lot, used.quote, position, position), None)
        if (entries := self._way.entries(used, position, cover)) is None:
            return None
        deals = self._way.deals
        days = max_by(deals.vendor[used.deal], deals.cycle[used.deal], len(self._problem.vendors))
        return self.plan_of(entries, days.clip(0) if (days > 0).any() else None)

    def refined(
        self, segments: Segments, rows: Ints, position: Floats, tolerance: float
    ) -> Segments | None:
        """The segments, with those cut up that made a solution on `rows` look better than it is.

        None if there are none. A cost that is right to within `tolerance` is taken as exact.
        """
        return self._way.refined(segments, rows, position, tolerance)

    def around(self, used: Segments, position: Floats) -> Segments | None:
        """The segments, cut to a few packs around `position`; None if that is on whole packs."""
        return self._way.around(used, position)

    def plan_of(self, entries: Entries, cycles: Floats | None) -> Plan:
        """The plan of some entries: lot by lot, and the largest part first."""
        materials, order = self._problem.materials, np.lexsort((-entries.cover, entries.lot))
        lot, quote, cover, quantity = Entries._make(column[order] for column in entries)
        own = sum_by(self.lots.material[lot], quantity, len(materials))
        ordered = self._problem.line_demand[len(self._product_orders) :] > 0
        lines = np.concatenate([self._product_orders, own * ordered])
        return Plan(quote, cover * self.lots.share[lot], lines, quantity, cycles)


def _products(problem: Problem) -> tuple[Floats, float]:
    """Each product's order quantity, and what the products cost."""
    products = problem.products
    orders, cost = products.annual_demand.copy(), products.unit_cost @ products.annual_demand
    sold = np.flatnonzero(products.annual_demand > 0)
    if problem.buying is not Buying.ONE_PURCHASE and len(products):
        demand, per_unit = products.annual_demand[sold], products.holding_cost[sold] / 2
        per_cycle = products.order_cost + products.shortage_cost * products.shortage_per_cycle
        per_order, limits = per_cycle[sold] * demand, (0 * demand, np.inf * demand)
        best = best_quantity(per_order, per_unit, demand, *limits, products.order_multiple[sold])
        orders[sold] = best
        cost += per_order @ (1 / best) + per_unit @ best
        cost += products.holding_cost @ products.safety_stock
    return orders, float(cost)
