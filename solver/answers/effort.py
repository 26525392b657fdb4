"""How the comparisons are solved, and how much work they may take."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solver.problem import Buying, Problem
from solver.result import Ending, Plan, Progress, Result, relative_gap
from solver.solving import solve

WORKER_SECONDS = 1.0  # A shorter solve does not repay starting a process.
_SLOWEST_SETUP = 4  # times the estimate; a first plan that took longer was hard, not just large


@dataclass
class Effort:
    """The settings, clock and stop request that every solve of one study shares."""

    method: str = "hybrid"
    seed: int = 0
    threads: int | None = None
    time_limit: float = 10.0  # of the whole study, for the progress reports
    progress: Callable[[Progress], None] | None = None
    stop: Callable[[], bool] | None = None
    interrupted: bool = False
    try_sharing: bool = True
    gaps: list[tuple[float, float]] = field(default_factory=list)  # the main plan's, by seconds
    _started: float = field(default_factory=time.perf_counter)
    _latest: Progress = field(default=Progress("", 0.0, 0.0))
    _first_plan: float | None = None  # when the main solve had one

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def cores(self) -> int:
        allowed = getattr(os, "sched_getaffinity", None)
        return self.threads or (len(allowed(0)) if allowed else os.cpu_count() or 1)

    def stopped(self) -> bool:
        """Whether the user has asked to stop, now or earlier."""
        self.interrupted = self.interrupted or bool(self.stop and self.stop())
        return self.interrupted

    def announce(self, stage: str) -> None:
        """Report a stage, with the cost and bound of the main plan."""
        self._report(replace(self._latest, stage=stage))

    def solve(
        self,
        problem: Problem,
        seconds: float,
        start: Plan | None = None,
        stage: str | None = None,
        enough: Callable[[], bool] = bool,
    ) -> Result:
        """The main problem, or with a `stage` another, whose costs are not for the progress.

        It ends as at a time limit once it has had `enough`.
        """
        report = self._watch if stage is None else lambda _: self.announce(stage)
        return self._solve(problem, seconds, start, enough, method=self.method, progress=report)

    def compare(
        self,
        problem: Problem,
        seconds: float,
        start: Plan | None,
        stage: str,
        enough: Callable[[Progress], bool] | None = None,
    ) -> Result:
        """A short solve, which gives no cause of having no plan.

        Once it has a plan, `enough` is asked with the latest progress whether to end.
        """
        latest = Progress(stage, 0.0, seconds)

        def report(progress: Progress) -> None:
            nonlocal latest
            latest = progress
            self.announce(stage)

        def ends() -> bool:
            return enough is not None and latest.cost is not None and enough(latest)

        return self._solve(problem, seconds, start, ends, progress=report, explain=False)

    def _solve(
        self,
        problem: Problem,
        seconds: float,
        start: Plan | None,
        enough: Callable[[], bool],
        **options: Any,
    ) -> Result:
        ended = False

        def stop() -> bool:
            nonlocal ended
            ended = ended or enough()
            return self.stopped() or ended

        options |= {"time_limit": max(seconds, 1e-3), "seed": self.seed, "threads": self.threads}
        result = solve(problem, start=start, stop=stop, **options)
        if result.ending is Ending.INTERRUPTED and ended and not self.interrupted:
            return replace(result, ending=Ending.TIME_LIMIT)
        self.interrupted |= result.ending is Ending.INTERRUPTED
        return result

    def shortest(self, problem: Problem) -> float:
        """The least time in which another solve of about this problem can give a plan."""
        setup = setup_seconds(problem)
        return max(setup, min(self._first_plan or 0.0, _SLOWEST_SETUP * setup))

    def _watch(self, progress: Progress) -> None:
        if self._first_plan is None and progress.cost is not None:
            self._first_plan = progress.seconds
        if progress.cost is not None:
            gap = relative_gap(progress.cost, progress.lower_bound)
            self.gaps.append((self.seconds, 1.0 if gap is None else gap))
        self._report(progress)

    def _report(self, progress: Progress) -> None:
        self._latest = progress
        if self.progress:
            self.progress(replace(progress, seconds=self.seconds, time_limit=self.time_limit))


def pricing_seconds(problem: Problem) -> float:
    """Roughly how long it takes to find and judge the order quantities for one choice of quotes."""
    usage = problem.usage
    # Only a material that several lines draw on adds a row to Newton's systems.
    shared = int((np.bincount(usage.material) > 1).sum())
    shared *= problem.buying is Buying.WITH_PRODUCTS
    newton = 5e-8 * shared**2 + 8e-11 * shared**3
    return 8e-4 + 3e-6 * len(problem.materials) + 3e-8 * (len(usage) + len(problem.quotes)) + newton


def setup_seconds(problem: Problem) -> float:
    """Roughly how long it takes to weigh every quote once: no solve can be shorter."""
    ways = 1 + len(problem.policy.order_cycles) * problem.policy.shared_deliveries
    return 2 * pricing_seconds(problem) + 1e-6 * len(problem.quotes) * ways


class Allowance:
    """Work counted by estimate, so that the same problem gets the same answers on any machine.

    Its unit is one pricing; `program` is what one costs if it takes HiGHS. The clock cuts in only
    at `deadline`, on the effort's clock.
    """

    def __init__(self, problem: Problem, effort: Effort, seconds: float, deadline: float) -> None:
        self.effort, self.deadline = effort, deadline
        self.each = pricing_seconds(problem)
        self.pricings = seconds / self.each
        self.program = (0.01 + 0.005 * len(problem.products)) / self.each
        # Otherwise order multiples are met by rounding, which can cost a little more than the best.
        self.covers_multiples = self.program * 3 * len(problem.materials) <= self.pricings
        # Rounding to whole units loses too little to be worth a program for every switch.
        self.covers_multiples &= bool((problem.products.order_multiple > 1).any())

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - self.effort.seconds)

    def expired(self) -> bool:
        return not self.seconds_left or self.effort.stopped()

    @contextmanager
    def keeping(self, pricings: float) -> Iterator[None]:
        """Set some work aside, so that one comparison cannot starve those after it."""
        kept = max(0.0, pricings)
        self.pricings -= kept
        try:
            yield
        finally:
            self.pricings = max(0.0, self.pricings) + kept

    def solve(self, problem: Problem, seconds: float, start: Plan) -> Plan | None:
        """The best plan found for a problem whose work has been taken already."""
        return self.effort.compare(problem, seconds, start, "Comparing").plan

    def take(self, pricings: float = 1.0) -> bool:
        """Whether that much work may be done; if so it is counted."""
        if pricings > self.pricings or self.expired():
            return False
        self.pricings -= pricings
        return True
