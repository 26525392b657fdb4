"""Why a problem has no plan, in the buyer's terms, and the least change that would help."""

from collections.abc import Callable

from solver.answers.infeasibility.arithmetic import evident_causes
from solver.answers.infeasibility.conflict import find_conflict
from solver.answers.infeasibility.easing import Easing, least_easings
from solver.answers.infeasibility.oracle import Oracle
from solver.problem import Problem
from solver.result import Finding

_MOST_CONFLICTS = 3
_NARROWING_SHARE = 0.6


def explain(
    problem: Problem, seconds: float, stop: Callable[[], bool] | None = None
) -> tuple[Finding, ...]:
    """The causes, for a problem that is already proven infeasible.

    Arithmetic needs no time. With too little for the rest, the causes are wider but still true.
    """
    oracle = Oracle(seconds, stop)
    causes = evident_causes(problem)
    if len(causes) == 1 and (easings := least_easings(problem, causes[0].limits, oracle)):
        return (_mended(causes[0].message, easings, "That gives a plan."),)
    if causes:
        return tuple(cause.at.finding(f"{cause.message} {cause.advice}") for cause in causes)

    findings: list[Finding] = []
    rest = problem
    for _ in range(_MOST_CONFLICTS):
        conflict = find_conflict(rest, oracle.part(_NARROWING_SHARE))
        limits = dict.fromkeys(conflict.limits())
        if easings := least_easings(problem, limits, oracle):
            return (*findings, _mended(conflict.message(), easings, "That gives a plan."))
        if easings := least_easings(conflict.alone(), limits, oracle):
            outcome = "That ends this conflict, but may not be all that is needed."
            findings.append(_mended(conflict.message(), easings, outcome))
        else:
            message = f"{conflict.message()} Ease one or more of them."
            findings.append(next(iter(limits)).finding(message) if limits else Finding(message))
        rest = conflict.removed()
        if not oracle.refutes(rest):
            break
    return tuple(findings)


def _mended(message: str, easings: list[Easing], outcome: str) -> Finding:
    first, *others = easings
    lead = "The least change found" if first.least else "A change that helps"
    text = f"{message} {lead}: {first.words}. {outcome}"
    if others:
        text += f" Or instead: {'; or '.join(other.words for other in others)}."
    return first.limit.finding(text)
