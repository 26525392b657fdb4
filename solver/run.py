"""One run's clock, stop rule, best plan and best bound, shared by every method."""

import threading
import time
import warnings
from collections.abc import Callable

import numpy as np

from solver.problem import Problem
from solver.referee import judge
from solver.result import OPTIMAL_GAP, Costs, Ending, Plan, Progress

_SECONDS_BETWEEN_REPORTS = 0.1
# By what share of the cost a bound may pass it through HiGHS's tolerances.
_BOUND_ROUNDING = 1e-6


class FalseBoundWarning(RuntimeWarning):
    """A bound lay above the cost of a valid plan, and was dropped. Tests and benchmarks fail."""


class Run:
    """Methods offer their plans and bounds here, so an interrupted run still has its best.

    `cost` and `lower_bound` are evaluated costs: what is paid, less any preferences.
    """

    def __init__(
        self,
        problem: Problem,
        time_limit: float,
        progress: Callable[[Progress], None] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self.problem = problem
        self.time_limit = time_limit
        self.stage = "Searching"
        self.best: tuple[Plan, Costs] | None = None
        self.cost = np.inf
        self.lower_bound = -np.inf
        self._bound_cap = np.inf
        self.ending = Ending.STALLED
        self._progress, self._stop = progress, stop
        self._started = time.perf_counter()
        self._reported = -np.inf
        self._thread = threading.get_ident()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.time_limit - self.seconds)

    @property
    def proven(self) -> bool:
        """Whether the best plan is optimal, or there is provably none."""
        if self.best is None:
            return self.lower_bound == np.inf
        return self.cost - self.lower_bound <= OPTIMAL_GAP * abs(self.cost)

    def interrupt(self) -> None:
        self.ending = Ending.INTERRUPTED

    def stopped(self) -> bool:
        """Whether a stop was asked for. Any thread may ask; only the run's own calls back."""
        if threading.get_ident() == self._thread:
            if self.seconds - self._reported > _SECONDS_BETWEEN_REPORTS:
                self._report()
            if self._stop and self._stop():
                self.interrupt()
        return self.ending is Ending.INTERRUPTED

    def halted(self, share: float = 1.0) -> bool:
        """Whether a stop was asked for, or `share` of the time limit has passed."""
        if self.stopped():
            return True
        if self.seconds >= share * self.time_limit:
            self.ending = Ending.TIME_LIMIT
            return True
        return False

    def over(self, share: float = 1.0) -> bool:
        """Whether to stop: on proof, or because the run is halted."""
        return self.proven or self.halted(share)

    def offer(self, plan: Plan) -> bool:
        """Keep `plan` if the referee passes it and it is the cheapest yet."""
        verdict = judge(self.problem, plan)
        if verdict.violations or not verdict.evaluated_cost < self.cost:
            return False
        self.best = plan, verdict.costs
        self.cost = verdict.evaluated_cost
        if self._refuted(self.lower_bound):
            self.lower_bound = -np.inf
        self._report()
        return True

    def raise_bound(self, bound: float) -> None:
        """Record that no plan costs less than `bound`; infinity says that there is none."""
        bound = min(bound, self._bound_cap)
        if not self._refuted(bound):
            self.lower_bound = max(self.lower_bound, bound)

    def cap_bound(self, cap: float) -> None:
        """From now on, bounds leave out some plans that are only known to cost at least `cap`."""
        self._bound_cap = min(self._bound_cap, cap)

    def _refuted(self, bound: float) -> bool:
        """A bound above a valid plan's cost can only come of a fault or a numerical failure."""
        refuted = bound > self.cost + _BOUND_ROUNDING * abs(self.cost)
        if refuted and bound > _BOUND_ROUNDING:  # A plan that costs 0 leaves no room to round.
            message = f"A lower bound of {bound:.10g} is above a valid plan's {self.cost:.10g}."
            warnings.warn(message, FalseBoundWarning, stacklevel=3)
        return refuted

    def _report(self) -> None:
        self._reported = self.seconds
        if self._progress:
            cost = self.cost if self.best else None
            bound = min(self.lower_bound, self.cost) if np.isfinite(self.lower_bound) else None
            self._progress(Progress(self.stage, self._reported, self.time_limit, cost, bound))
