"""What the award engine sees of the terms: segments on deals, and the way back to a plan."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.award.linearisation.dealing import dealt, on_deals
from solver.award.linearisation.purchase import OnePurchase
from solver.award.linearisation.segments import HIGH, LOW, Lots, Segments, between
from solver.award.linearisation.sizing import Sizer
from solver.award.linearisation.topping_up import topped_up
from solver.model.deals import Deals
from solver.problem import Problem
from solver.result import Plan

# How many packs either way an order may move when a solution has left it between two.
_PACKS = 3
_NEGLIGIBLE = 1e-9


class Linearisation:
    """For Repeat orders and One purchase. `constant` is what the products cost."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._sizer, self.lots = problem, Sizer(problem), Lots.of(problem)
        self._way, self.constant = self._sizer.way, self._sizer.constant

    def segments(
        self, lot: Ints, quote: Ints, priced: Bools, loaded: Bools
    ) -> tuple[Deals, Segments]:
        """The deals, and on them the segments that hold every award worth making on these pairs.

        By quote, `priced` says that a rule reads its price, and `loaded` that one limits its units.
        """
        way, lots = self._way, self.lots
        if isinstance(way, OnePurchase):
            way.measure(priced)
        segments = way.segments(lots, way.spans(lots, lot, quote))
        self._deals, segments = on_deals(self._problem, lots, segments)
        return self._deals, segments

    def plan(self, segments: Segments, position: Floats, cover: Floats | None) -> Plan | None:
        """The plan at a `position` on each segment. `cover` may be less than is bought."""
        if isinstance(self._way, OnePurchase) and self._deals.least.any():
            position = topped_up(self._deals, segments, position)
        return self._sizer.plan_at(self.lots, segments, position, cover)

    def refined(
        self, segments: Segments, rows: Ints, position: Floats, tolerance: float
    ) -> Segments | None:
        """The segments, with those cut up that made a solution on `rows` look better than it is."""
        problem, way, used = self._problem, self._way, segments.subset(rows)
        loose = used.price[HIGH] > used.price[LOW] * (1 + _NEGLIGIBLE)
        if isinstance(way, OnePurchase):
            loose &= used.varies
        elif len(exact := way.segments(self.lots, used.at(position))) == len(used):
            error = dealt(problem, self._deals, exact).cost[0] - between(used.cost, position)
            loose |= error > tolerance
        if not loose.any():
            return None
        parts = way.narrowed(self.lots, used.subset(loose), position[loose])
        rest = np.delete(np.arange(len(segments)), rows[loose])
        return segments.subset(rest).joined(dealt(problem, self._deals, parts))

    def around(self, segments: Segments, position: Floats) -> Segments | None:
        """The segments, cut to a few packs around `position`; None if that is on whole packs."""
        steps = position * segments.steps
        if isinstance(self._way, OnePurchase) and (np.abs(steps - np.rint(steps)) > 1e-4).any():
            near = self._way.around(self.lots, segments, position, _PACKS)
            return dealt(self._problem, self._deals, near)
        return None
