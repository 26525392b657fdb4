"""Why a problem has no plan, in the buyer's terms, and the least change that would help."""

from collections.abc import Callable

from solver.problem import Problem
from solver.result import Finding


def explain(
    problem: Problem, seconds: float, stop: Callable[[], bool] | None = None
) -> tuple[Finding, ...]:
    """The causes, for a problem that is already proven infeasible, within about `seconds`."""
    from solver.causes.explaining import findings_for  # Few runs need it, and it is slow to import.

    return findings_for(problem, seconds, stop)
