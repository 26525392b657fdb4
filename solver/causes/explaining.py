"""Puts the causes into words: the evident ones if there are any, and otherwise conflicts."""

import math
from collections.abc import Callable
from dataclasses import replace

from solver.causes.arithmetic import evident_causes
from solver.causes.arithmetic.cause import Cause
from solver.causes.conflict import find_conflict
from solver.causes.limits import SPLITS, switches
from solver.causes.oracle import Oracle
from solver.causes.relaxing import Change, least_changes
from solver.problem import Problem
from solver.result import Finding

_MOST_CONFLICTS = 3
_NARROWING_SHARE = 0.6
# A cause that is evident is told at once: the buyer waits only this long for the least change.
_ADVICE_SHARE, _SHORTEST_ADVICE = 0.1, 1.0
_UNMET = "To plan the rest without what cannot be supplied, set Unmet needs to Allowed on Settings."


def findings_for(
    problem: Problem, seconds: float, stop: Callable[[], bool] | None = None
) -> tuple[Finding, ...]:
    """Arithmetic needs no time. With too little for the rest, causes are wider but still true."""
    if causes := evident_causes(problem):
        brief = max(_ADVICE_SHARE * seconds, min(seconds, _SHORTEST_ADVICE))
        return _advised(problem, causes, Oracle(brief, stop))
    return _conflicts(problem, Oracle(seconds, stop))


def _advised(problem: Problem, causes: list[Cause], oracle: Oracle) -> tuple[Finding, ...]:
    """A few causes may be sides of one fault, which one change mends."""
    findings = [cause.at.finding(f"{cause.message} {cause.advice}") for cause in causes]
    if len(causes) <= _MOST_CONFLICTS and all(cause.limits for cause in causes):
        limits = {limit: needed for cause in causes for limit, needed in cause.limits.items()}
        if changes := least_changes(problem, limits, oracle):
            message = causes[-1].message if changes[0].least else findings[-1].message
            findings[-1] = _mended(message, changes, "That gives a plan.")
    lines = [place for place, cause in enumerate(causes) if _could_be_left_out(problem, cause)]
    for place in lines[:1]:
        findings[place] = replace(findings[place], message=f"{findings[place].message} {_UNMET}")
    return tuple(findings)


def _could_be_left_out(problem: Problem, cause: Cause) -> bool:
    return cause.at.table == "materials" and problem.soonest[cause.at.row] == math.inf


def _conflicts(problem: Problem, oracle: Oracle) -> tuple[Finding, ...]:
    findings: list[Finding] = []
    rest = problem
    for _ in range(_MOST_CONFLICTS):
        conflict = find_conflict(rest, oracle.part(_NARROWING_SHARE))
        limits = dict.fromkeys(conflict.limits())
        changes = least_changes(problem, limits | switches(problem), oracle)
        # Splits mend many conflicts at once, and would hide the others.
        if any(change.limit != SPLITS for change in changes):
            return (*findings, _mended(conflict.message(), changes, "That gives a plan."))
        if changes := least_changes(conflict.alone(), limits, oracle):
            outcome = "That ends this conflict, but may not be all that is needed."
            findings.append(_mended(conflict.message(), changes, outcome))
        else:
            message = f"{conflict.message()} Relax one or more of them."
            findings.append(
                replace(conflict.members[0], message=message)
                if conflict.members
                else Finding(message)
            )
        rest = conflict.removed()
        if not oracle.refutes(rest):
            break
    return tuple(findings)


def _mended(message: str, changes: list[Change], outcome: str) -> Finding:
    first, *others = changes
    lead = "The least change found" if first.least else "A change that helps"
    text = f"{message} {lead}: {first.words}. {outcome}"
    if others:
        text += f" Or instead: {'; or '.join(other.words for other in others)}."
    return first.limit.finding(text)
