"""The best cost with at most 1, 2, 3... vendors, under every rule but Min and Max vendors."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from warnings import warn

import numpy as np

from solver.answers.plans import bounded, improved, noise, vendors_used
from solver.problem import Problem
from solver.result import Plan, Result, Status
from solver.rules import barred
from solver.run import FalseBoundWarning
from solver.variants import differs_only_in_rules

_EVERY_COUNT = 15  # counts shown one by one, where the curve is steep
_SPACED_COUNTS = 10  # and how many more stand for the rest


class Relaxation(Enum):
    """Whether one has bounded all the counts, and if so whether it had to leave limits out."""

    NONE = auto()
    LOOSE = auto()
    FAITHFUL = auto()


@dataclass(frozen=True, eq=False)
class VendorCounts:
    """`problem` has no Min or Max vendors, and so many `sellers`.

    `plans` has the cheapest found with exactly so many vendors, and `bounds` a lower bound with at
    most so many: infinity where there is no plan. `starts` are plans to search from, valid or not.
    The `solved` counts have had a solve of their own.
    """

    problem: Problem
    sellers: int
    plans: dict[int, Result] = field(default_factory=dict)
    bounds: dict[int, float] = field(default_factory=dict)
    starts: dict[int, Plan] = field(default_factory=dict)
    solved: frozenset[int] = frozenset()
    relaxation: Relaxation = Relaxation.NONE

    def result(self, most: int) -> Result:
        """What is known with at most so many vendors."""
        bound = max((each for count, each in self.bounds.items() if count >= most), default=None)
        best = self.best_count(most)
        if best is None:
            return Result(Status.INFEASIBLE if bound == np.inf else Status.UNKNOWN)
        cost = self._costs[best]
        if bound is not None and bound > cost + 100 * noise(cost):
            warn(f"A bound of {bound} is above a valid plan's {cost}.", FalseBoundWarning, 2)
            bound = None
        return bounded(self.plans[best], bound)

    def proven_for(self, problem: Problem) -> Result | None:
        """The best plan of a problem that differs in Max vendors alone, if that is known."""
        rules = problem.rules
        if replace(rules, max_vendors=None) != self.problem.rules or rules.max_vendors is None:
            return None
        known = self.result(rules.max_vendors)
        proven = known.status is Status.OPTIMAL and differs_only_in_rules(self.problem, problem)
        return known if proven else None

    def best_count(self, most: float = np.inf) -> int | None:
        """The fewest vendors that reach the least cost found with at most so many."""
        counts = [count for count in self.plans if count <= most]
        least = min((self._costs[c] for c in counts), default=0.0)
        return min((c for c in counts if self._costs[c] <= least + noise(least)), default=None)

    def shown(self, main: Result) -> list[int]:
        """The wanted counts, but for those that were never reached and would only repeat a cost."""
        best = self.best_count() or 0
        own = len(vendors_used(self.problem, main.plan)) if main.plan else None
        return [
            count
            for count in self.wanted(own)
            if count in self.plans
            or count in self.solved
            or not min(self.plans) < count < best
            or self.result(count).status is Status.OPTIMAL
        ]

    def wanted(self, own: int | None) -> list[int]:
        """The counts from the first that may have a plan to one past the cheapest, or a sample.

        `own` is the main plan's count, which is always among them, with its neighbours.
        """
        if (best := self.best_count()) is None:
            return []
        first = 1 + max((c for c, bound in self.bounds.items() if bound == np.inf), default=0)
        own = best if own is None else own
        last = min(max(best + 1, own), self.sellers)
        first = max(1, min(first, *self.plans))
        found = max(first, min(self.plans) - 1)
        counts = {first, best, last, own - 1, own, own + 1, *range(found, found + _EVERY_COUNT)}
        counts.update(np.linspace(found + _EVERY_COUNT, last, _SPACED_COUNTS).astype(int).tolist())
        if found - first < _SPACED_COUNTS:
            counts.update(range(first, found))
        return sorted(count for count in counts if first <= count <= last)

    def offered(self, plans: Iterable[Plan | None]) -> "VendorCounts":
        """With each of `plans` that the referee passes and that is the cheapest of its count."""
        kept = dict(self.plans)
        for plan in plans:
            if plan is None or any(plan is known.plan for known in kept.values()):
                continue
            count = len(vendors_used(self.problem, plan))
            best = improved(self.problem, kept.get(count, Result(Status.UNKNOWN)), [plan])
            if best.plan:
                kept[count] = best
        return replace(self, plans=kept)

    def bounded(self, most: int | None, result: Result) -> "VendorCounts":
        """With what `result` proves for at most so many vendors; None is any number."""
        bound = np.inf if result.status is Status.INFEASIBLE else result.lower_bound
        if bound is None:
            return self
        return replace(self.at_least(most, bound), solved=self.solved | {self._key(most)})

    def at_least(self, most: int | None, bound: float) -> "VendorCounts":
        """With a lower bound for at most so many vendors."""
        most = self._key(most)
        return replace(self, bounds=self.bounds | {most: max(bound, self.bounds.get(most, bound))})

    def _key(self, most: int | None) -> int:
        return len(self.problem.vendors) if most is None or most >= self.sellers else most

    @cached_property
    def _costs(self) -> dict[int, float]:
        return {count: one.evaluated_cost or 0.0 for count, one in self.plans.items()}


def sellers(problem: Problem) -> int:
    """How many vendors quote something that is needed, and are not barred from all of it."""
    quotes = problem.quotes
    rows = np.flatnonzero((problem.material_demand[quotes.material] > 0) & (quotes.max_order > 0))
    rows = rows[~barred(problem, rows, np.zeros(len(rows), bool))]
    return int(np.count_nonzero(np.bincount(quotes.vendor[rows])))
