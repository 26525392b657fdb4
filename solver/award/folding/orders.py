"""From awards to a plan, and the cost of given awards, where materials have their own orders."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, min_by, sum_by
from solver.award.folding.pieces import Lots, Pieces, between
from solver.award.folding.purchase import OnePurchase
from solver.award.folding.repeat import RepeatOrders
from solver.model.economic import best_quantity
from solver.problem import Buying, Problem
from solver.result import Plan


class Orders(NamedTuple):
    cost: Floats
    order: Floats
    load: Floats
    spend: Floats


class Sizer:
    """Finds the orders of Repeat orders or One purchase. `constant` is what the products cost."""

    def __init__(self, problem: Problem) -> None:
        self.problem, products = problem, problem.products
        once = problem.buying is Buying.ONE_PURCHASE
        self.way = OnePurchase(problem) if once else RepeatOrders(problem)
        self._products = products.annual_demand.copy()
        self.constant = float(products.unit_cost @ products.annual_demand)
        if not once:
            sold = np.flatnonzero(products.annual_demand > 0)
            demand, per_unit = products.annual_demand[sold], products.holding_cost[sold] / 2
            per_cycle = products.order_cost + products.shortage_cost * products.shortage_per_cycle
            per_order, limits = per_cycle[sold] * demand, (0 * demand, np.inf * demand)
            best = best_quantity(
                per_order, per_unit, demand, *limits, products.order_multiple[sold]
            )
            self._products[sold] = best
            self.constant += float(per_order @ (1 / best) + per_unit @ best)
            self.constant += float(products.holding_cost @ products.safety_stock)

    def plan(self, quotes: Ints, shares: Floats) -> Plan | None:
        """The cheapest order on each of these rows, or None if one cannot supply its share.

        No surplus is bought for the sake of a vendor's deal, and no rule is checked.
        """
        cost, order = self.best(quotes, shares)[:2]
        return self._plan(quotes, shares, order) if np.isfinite(cost).all() else None

    def plan_at(
        self, lots: Lots, pieces: Pieces, position: Floats, cover: Floats | None
    ) -> Plan | None:
        """The plan at a `position` on each piece. `cover` may be less than is bought."""
        lot, least = pieces.lot, self.problem.policy.min_share
        if isinstance(self.way, OnePurchase):
            order = self.way.units(pieces, position)
            if cover is None:  # Each part takes its minimum, and the rest is in proportion.
                spare = np.maximum(np.minimum(order / lots.volume[lot], 1) - least, 1e-300)
                rest = 1 - least * np.bincount(lot)[lot]
                cover = least + rest * spare / sum_by(lot, spare, len(lots))[lot]
        else:
            cover = between(pieces.cover, position)
            sized = self.way.pieces(lots, pieces.at(position))
            if len(sized) < len(pieces):
                return None
            order = sized.order[0]
        cover = np.where(np.bincount(lot)[lot] == 1, 1.0, cover)
        by_lot = np.lexsort((-cover, lot))
        return self._plan(pieces.quote[by_lot], (cover * lots.share[lot])[by_lot], order[by_lot])

    def best(self, quotes: Ints, shares: Floats) -> Orders:
        """The cheapest order on each row. In One purchase, its cost leaves out any delivery."""
        material, count = self.problem.quotes.material[quotes], len(quotes)
        volume = shares * self.problem.material_demand[material]
        lots, needed = (
            Lots(material, shares, volume, np.zeros(count, bool)),
            np.flatnonzero(volume > 0),
        )
        pieces = self.way.pieces(lots, self.way.spans(lots, needed, quotes[needed]))
        cost, figures = min_by(pieces.lot, pieces.cost[0], count), np.zeros((3, count))
        best = pieces.subset(pieces.cost[0] == cost[pieces.lot])
        figures[:, best.lot] = best.order[0], best.load[0], best.spend[0]
        return Orders(cost, *figures)

    def _plan(self, quotes: Ints, shares: Floats, order: Floats) -> Plan:
        materials = self.problem.materials
        own = sum_by(self.problem.quotes.material[quotes], order, len(materials))
        lines = np.concatenate([self._products, own * (materials.annual_demand > 0)])
        return Plan(quotes, shares, lines, order)
