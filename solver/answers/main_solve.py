"""The main solve, and how it shares the time limit and the cores with the comparisons.

The comparisons have a part of the limit kept back. The main solve takes that too where it has no
plan yet, or a proof is in sight. Where it turns out slow and there is a second core, the
comparisons are worked out there meanwhile, and the main solve goes on while its gap is wide.
"""

import time
from bisect import bisect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from solver.answers.comparisons import Comparisons
from solver.answers.effort import WORKER_SECONDS, Effort
from solver.answers.studies import Study
from solver.problem import Buying, Problem
from solver.result import OPTIMAL_GAP, Progress, Result, Status

if TYPE_CHECKING:
    from solver.answers.processes import Worker

_LEAST_SHARE = 0.7  # of the time limit, for the main solve
_RECENT = 0.25  # of the time so far: the gap is expected to go on closing as it did in that
_WIDE_GAP = 0.0025  # A buyer would rather wait for the limit than be left with more.
_ROUGH_SHARE = 0.07  # of the time limit, for the plan that the second core compares with
_WORKER_PATIENCE = 1.25  # times what is kept back: two busy cores slow each other


class MainSolve:
    """The solve and its comparisons must be over after `solving` seconds of the `time_limit`."""

    def __init__(self, problem: Problem, effort: Effort, time_limit: float, solving: float) -> None:
        self._problem, self._effort, self._time_limit = problem, effort, time_limit
        self._kept = Comparisons(problem, effort, time_limit).seconds
        self._usual = max(solving - self._kept, _LEAST_SHARE * time_limit)
        self._longest = max(solving, self._usual)
        self._worker: Worker[Study | None] | None = None

    def run(self) -> tuple[Result, Study | None]:
        """The result, and the comparisons if they were worked out meanwhile."""
        problem, effort = self._problem, self._effort
        if problem.buying is Buying.WITH_PRODUCTS or not self._kept:
            return self._in_phases(), None
        try:
            result = effort.solve(problem, self._longest, enough=self._enough)
        finally:
            if self._worker:
                self._worker.kill()
        return result, self._worker.answer if self._worker else None

    def _in_phases(self) -> Result:
        """The engine for products uses every core, and plans its phases by the time it is given."""
        problem, effort = self._problem, self._effort
        result = effort.solve(problem, self._usual)
        if result.status is Status.UNKNOWN and self._kept and not effort.stopped():
            effort.seed += 1  # Any plan is worth more than the comparisons.
            result = effort.solve(problem, self._longest - effort.seconds)
            result = replace(result, seconds=effort.seconds)
        return result

    def _enough(self) -> bool:
        effort, worker = self._effort, self._worker
        if not worker and WORKER_SECONDS < effort.seconds < self._usual / 2 and effort.cores > 1:
            from solver.answers.processes import Worker  # Most runs never need subprocess.

            until = time.time() + self._usual - effort.seconds
            own = partial(Effort, effort.method, effort.seed, 1, try_sharing=effort.try_sharing)
            self._worker = Worker(partial(_compare, self._problem, own, self._time_limit, until))
        if effort.seconds < self._usual or not effort.gaps or self._proof_in_sight():
            return False
        if worker is None:
            return True
        return worker.done() and (worker.answer is None or effort.gaps[-1][1] <= _WIDE_GAP)

    def _proof_in_sight(self) -> bool:
        now, gaps = self._effort.seconds, self._effort.gaps
        earlier = gaps[max(bisect(gaps, ((1 - _RECENT) * now,)) - 1, 0)][1]
        closing = (earlier - gaps[-1][1]) / (_RECENT * now)
        return gaps[-1][1] - closing * (self._longest - now) <= OPTIMAL_GAP


def _compare(
    problem: Problem, new_effort: Callable[[], Effort], time_limit: float, until: float
) -> Study | None:
    """A worker's job: a rough plan and the comparisons with it, `until` a time of day."""
    effort, seconds = new_effort(), until - time.time()

    def enough(_: Progress) -> bool:
        return effort.seconds > _ROUGH_SHARE * time_limit

    found = Study(problem, effort.compare(problem, seconds / 2, None, "", enough))
    if found.result.plan is None:
        return None
    comparisons = Comparisons(problem, effort, time_limit)
    deadline = min(seconds, effort.seconds + _WORKER_PATIENCE * comparisons.seconds)
    return [found, *comparisons.steps(found, deadline)][-1]
