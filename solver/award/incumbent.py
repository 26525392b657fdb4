"""What the search and the proof share: the best awards so far, and the cutoff that they set."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.award.linearisation import Segments
from solver.award.tender import WHOLE_WITHIN, Tender
from solver.result import OPTIMAL_GAP
from solver.run import Run

# Up to this many segments it costs little to look for the very best plan, not just a proven one.
_FEW_SEGMENTS = 10_000
_FINE_GAP = 1e-6
_ROUNDING = 100 * WHOLE_WITHIN  # what HiGHS may add to a bound that is a whole number
PROOF_GAP = 0.9 * OPTIMAL_GAP  # with room for rounding


@dataclass(frozen=True, eq=False)
class Scope:
    """The plans that use only `allowed` deals, and every `forced` vendor."""

    allowed: Bools
    forced: Bools

    def certain(self, vendor: Ints) -> Bools:
        """The deals that every such plan uses, given each deal's `vendor`."""
        only = np.bincount(vendor, self.allowed, len(self.forced))[vendor] == 1
        return self.allowed & self.forced[vendor] & only


class Incumbent:
    """`awards` are the best plan's segments. No plan that costs `most` or more is of interest."""

    def __init__(self, tender: Tender, run: Run, most: float = np.inf) -> None:
        self.tender, self.run, self._most = tender, run, most
        self.gap = _FINE_GAP if len(tender.segments) <= _FEW_SEGMENTS else PROOF_GAP
        self.awards: Segments | None = None

    @property
    def cutoff(self) -> float:
        """The cost from which a plan is of no interest."""
        return self.cutoff_at(self.gap)

    def cutoff_at(self, gap: float) -> float:
        cost = self.run.cost
        if cost == np.inf:
            return min(self.tender.ceiling, self._most)
        if self.tender.has_whole_costs:  # A better plan costs a whole unit less.
            return min(cost - gap * abs(cost), self._rounded(cost) - 1 + 2 * _ROUNDING, self._most)
        return min(cost - gap * abs(cost), self._most)

    @property
    def whole(self) -> Scope:
        tender = self.tender
        return Scope(np.ones(len(tender.deals), bool), tender.certain)

    def offer(self, segments: Segments, position: Floats, cover: Floats | None = None) -> bool:
        """Hand the awards at a `position` on each segment to the referee."""
        plan = self.tender.plan_at(segments, position, cover)
        if kept := plan is not None and self.run.offer(plan):
            self.awards = segments
        return kept

    def raise_bound(self, bound: float) -> None:
        """Record that no plan below the cutoff costs less than `bound`."""
        if self.run.cost == self._most == np.inf and bound >= self.cutoff:
            self.run.raise_bound(np.inf)
        else:
            self.run.raise_bound(min(self._rounded(min(bound, self.cutoff)), self.run.cost))

    def raise_root_bound(self, bound: float) -> None:
        """The same for a bound on all plans, so that the run can object if it is above the best.

        Only under Max share does it rest on the cutoff, which limits the total spend.
        """
        if bound > self.run.cost and not any(limit.of_total for limit in self.tender.limits):
            self.run.raise_bound(bound)
        self.raise_bound(bound)

    def _rounded(self, cost: float) -> float:
        """Up to the next cost that a best plan can have."""
        tender = self.tender
        if not tender.has_whole_costs:
            return cost
        return max(cost, tender.constant + float(np.ceil(cost - tender.constant - _ROUNDING)))
