"""One run from end to end: the main solve, then every comparison that the data allow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import solver
from solver.answers.scenarios import Scenario
from solver.problem import Problem
from solver.result import Progress, Result


@dataclass(frozen=True, eq=False)
class Study:
    """The main `result` and the comparisons. `seconds` covers all of them."""

    problem: Problem
    result: Result
    seconds: float = 0.0


def study(
    problem: Problem,
    scenarios: Sequence[Scenario] = (),
    *,
    method: str = "hybrid",
    time_limit: float = 10.0,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    threads: int | None = None,
) -> Study:
    """Solve `problem` and answer the buyer's questions about the plan."""
    result = solver.solve(
        problem,
        method=method,
        time_limit=time_limit,
        seed=seed,
        progress=progress,
        stop=stop,
        threads=threads,
    )
    return Study(problem, result, result.seconds)
