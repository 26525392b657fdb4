"""The record of one run, whichever solver made it, and times that a limit may have cut off."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean
from typing import Any, NamedTuple

from benchmarks.harness import seconds
from solver import Problem, Progress, Result, solve
from solver.result import OPTIMAL_GAP, relative_gap

NEAR = 1e-3  # "within 0.1% of the best known"


class Time(NamedTuple):
    """When something happened or, if `censored`, when the run ended without it."""

    seconds: float
    censored: bool = False

    def __str__(self) -> str:
        return "> " * self.censored + seconds(self.seconds)


@dataclass(frozen=True)
class Trace:
    """`history` holds the seconds and the cost of each better plan that the referee passed."""

    history: Sequence[tuple[float, float]]
    lower_bound: float | None
    seconds: float
    ending: str

    @property
    def cost(self) -> float | None:
        return self.history[-1][1] if self.history else None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.lower_bound)

    @property
    def proof(self) -> Time:
        # SCIP stops just at the gap limit, and the referee's cost differs by SCIP's tolerance.
        return Time(self.seconds, self.gap is None or self.gap > 1.02 * OPTIMAL_GAP)

    def check_bound(self, cost: float) -> None:
        """Fail if the bound lies above the cost of a known plan, which is given to the cent."""
        if self.lower_bound is not None and self.lower_bound > cost + 1e-6 * abs(cost) + 0.01:
            raise AssertionError(f"the bound {self.lower_bound} is above a plan's cost of {cost}")

    def excess(self, reference: float) -> float | None:
        return None if self.cost is None else self.cost / reference - 1

    def time_to(self, cost: float) -> Time:
        reached = (Time(when) for when, found in self.history if found <= cost)
        return next(reached, Time(self.seconds, censored=True))


def solve_traced(problem: Problem, **options: Any) -> tuple[Result, Trace]:
    history: list[tuple[float, float]] = []

    def record(progress: Progress | Result, cost: float | None) -> None:
        if cost is not None and (not history or cost < history[-1][1]):
            history.append((progress.seconds, cost))

    result = solve(problem, progress=lambda progress: record(progress, progress.cost), **options)
    if result.ending == "interrupted":  # `solve` takes Ctrl-C as the end of one run only.
        raise KeyboardInterrupt
    record(result, result.total_cost)
    return result, Trace(history, result.lower_bound, result.seconds, result.ending)


def trace(problem: Problem, **options: Any) -> Trace:
    return solve_traced(problem, **options)[1]


def speedup(theirs: Sequence[Time], ours: Sequence[Time]) -> str:
    """The geometric mean of their time over ours, marked with what censoring leaves known."""
    ratio = geometric_mean(a.seconds / b.seconds for a, b in zip(theirs, ours, strict=True))
    too_low, too_high = (any(time.censored for time in times) for times in (theirs, ours))
    mark = [["", "< "], ["> ", "undecided: "]][too_low][too_high]
    return f"{mark}{ratio:,.1f}"
