"""The main solve, and how it shares the time limit and the cores with the comparisons.

The comparisons have a part of the limit kept back. The main solve takes that too where it has no
plan yet, or a proof is in sight. Where it turns out slow and there is a second core, the
comparisons are worked out there meanwhile, and the main solve goes on while its gap is wide.
"""

from bisect import bisect
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from solver.answers.comparisons import Comparisons
from solver.answers.effort import WORKER_SECONDS, Effort
from solver.answers.studies import Study
from solver.problem import Buying, Problem
from solver.result import OPTIMAL_GAP, Result, Status

if TYPE_CHECKING:
    from solver.answers.processes import Worker

_LEAST_SHARE = 0.7  # of the time limit, for the main solve
_RECENT = 0.25  # of the time so far: the gap is expected to go on closing as it did in that
_WIDE_GAP = 0.0025  # A buyer would rather wait for the limit than be left with more.
_ROUGH_SHARE = 0.07  # of the time limit, for the plan that the second core compares with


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
        effort, gaps = self._effort, self._effort.gaps
        if (
            not self._worker
            and WORKER_SECONDS < effort.seconds < self._usual / 2
            and effort.cores > 1
        ):
            from solver.answers.processes import Worker  # Most runs never need subprocess.

            left = self._usual - effort.seconds - WORKER_SECONDS
            job = partial(
                _compare, self._problem, effort.method, effort.seed, self._time_limit, left
            )
            self._worker = Worker(job)
        if effort.seconds < self._usual or not gaps:
            return False
        now, gap = effort.seconds, gaps[-1][1]
        earlier = gaps[max(bisect(gaps, ((1 - _RECENT) * now,)) - 1, 0)][1]
        in_sight = gap - (earlier - gap) / (_RECENT * now) * (self._longest - now) <= OPTIMAL_GAP
        spare = self._worker is not None and self._worker.answer is not None
        return not in_sight and not (spare and gap > _WIDE_GAP)


def _compare(
    problem: Problem, method: str, seed: int, time_limit: float, seconds: float
) -> Study | None:
    """A worker's job: a rough plan and the comparisons with it, within so many `seconds`."""
    effort = Effort(method, seed, threads=1)
    comparisons = Comparisons(problem, effort, time_limit)
    rough = effort.compare(problem, _ROUGH_SHARE * time_limit, None, "")
    if rough.plan is None:
        rough = effort.compare(problem, seconds / 2, None, "", lambda _: True)
    found = Study(problem, rough)
    if rough.plan is None:
        return None
    deadline = min(seconds, effort.seconds + 2 * comparisons.seconds)
    return [found, *comparisons.steps(found, deadline)][-1]
