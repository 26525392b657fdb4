"""What the verdict must own up to, besides how the file was read."""

from collections.abc import Iterator

import numpy as np

from solver.assumptions import assumptions
from solver.cautions import unused_terms
from solver.problem import NO_PACKAGE, Buying, Problem
from solver.result import Finding, Plan
from workbook.report.wording import amount, counted, listed

_MOST_NAMED = 2  # in a caveat
_MOST_WARNINGS = 50  # of one kind; the result sheets mark every line


def of_problem(problem: Problem) -> Iterator[str]:
    """A phrase for each thing that is left out or assumed, the gravest first."""
    if len(unmet := np.flatnonzero(problem.unmet)):
        left_out = "is left out" if len(unmet) == 1 else "are left out"
        yield f"{_named(problem, unmet)} cannot be supplied, and {left_out}"
    if len(late := _too_late(problem)):
        yield f"no quote is in time for {_named(problem, late)}, so the soonest was taken"
    yield from (f"{term.name} was not used for {problem.buying}" for term in unused_terms(problem))
    yield from (phrase for phrase, _ in assumptions(problem))


def of_plan(problem: Problem, plan: Plan) -> Iterator[str]:
    quotes = problem.quotes
    free = ((quotes.unit_price == 0) & (quotes.package == NO_PACKAGE))[plan.quotes]
    if len(won := np.flatnonzero(np.bincount(quotes.material[plan.quotes[free]]))):
        yield f"a price of 0 wins {_named(problem, won)}"


def short_supply(problem: Problem) -> Iterator[Finding]:
    """A warning for each need that is left out, or that will come late."""
    names, allowed = problem.materials.names, problem.materials.need_within_days
    quoted = np.bincount(problem.quotes.material, minlength=len(names)) > 0
    for row in np.flatnonzero(problem.unmet)[:_MOST_WARNINGS].tolist():
        cause = (
            "no vendor that may win it can supply so much" if quoted[row] else "nobody quotes it"
        )
        need = f"The need for {amount(problem.net_demand[row])} {names[row]}"
        yield Finding(f"{need} is left out of the plan, as {cause}.", "materials", row, "names")
    for row in _too_late(problem)[:_MOST_WARNINGS].tolist():
        days = counted(int(np.ceil(problem.soonest[row] - allowed[row])), "day")
        message = f"No quote for {names[row]} is in time. The soonest comes {days} after Need by."
        yield Finding(message, "materials", row, "need_within_days")


def _too_late(problem: Problem) -> np.ndarray:
    allowed = problem.materials.need_within_days
    if problem.buying is not Buying.ONE_PURCHASE or np.isposinf(allowed).all():
        return np.zeros(0, int)
    soonest = problem.soonest
    return np.flatnonzero(
        (problem.material_demand > 0) & np.isfinite(soonest) & (soonest > allowed)
    )


def _named(problem: Problem, rows: np.ndarray) -> str:
    if len(rows) > _MOST_NAMED:
        return counted(len(rows), "material")
    return listed([problem.materials.names[row] for row in rows.tolist()])
