"""One run, from cells to report: the line that the command and the button share."""

import gc
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from solver.answers import Study, study
from solver.cautions import cautions, long_covers, token_parts
from solver.checks import faults
from solver.problem import Problem
from solver.result import Finding, Progress, Result, Status
from workbook.cells import Sheet
from workbook.issues import Issue, Level
from workbook.mapping import Mapping
from workbook.reading import Inputs, interpret
from workbook.report import answers, caveats, plan
from workbook.report.figures import Figures, figures_of, with_descriptions
from workbook.report.issues import issue_list, tally
from workbook.report.layout import Page
from workbook.report.record import reading_fields, record, term_fields
from workbook.report.summary import summary
from workbook.report.wording import verdict, voice_of, with_caveats
from workbook.usage import ExitCode


@dataclass(frozen=True)
class Outcome:
    """What a run found, and the sheets that say so.

    After bad input or a check, `result` is None and `pages` holds Issues alone. Otherwise it
    starts with Summary. Pass `pages` through `ownership.claim` before placing them.
    """

    status: Status
    exit_code: ExitCode
    headline: str  # one sentence, for a status bar or a terminal
    issues: tuple[Issue, ...] = ()
    result: Result | None = None
    pages: tuple[Page, ...] = ()
    record: dict[str, Any] = field(default_factory=dict)  # the fields of `--json`
    figures: Figures | None = None  # of the plan, if there is one


def run(
    sheets: Sequence[Sheet] | Inputs,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    check: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    threads: int | None = None,
    picked: Sequence[str] = (),
    on_plan: Callable[[Outcome], None] | None = None,
    mapping: Mapping | None = None,
) -> Outcome:
    """Read, solve and report. Arguments that are None come from the Settings sheet.

    `picked` names the sheets that hold the bids, where several could, and a `mapping` takes the
    place of a Mapping sheet. `on_plan` is given a first outcome as soon as the plan is known. That
    has no comparisons, and one of those may still improve a plan that is not proven best.
    """
    started = time.perf_counter()
    inputs = sheets if isinstance(sheets, Inputs) else interpret(sheets, picked, mapping)
    if inputs.problem is None:
        return refusal(inputs.issues, inputs)
    given: dict[str, Any] = {"method": method, "time_limit": time_limit, "seed": seed}
    settings = replace(inputs.settings, **{k: v for k, v in given.items() if v is not None})
    problem = inputs.problem
    if settings.method == "paper" and "whole_units" in inputs.stated:
        inputs, problem = _in_any_amounts(inputs, problem)
    inputs = replace(with_cautions(inputs, problem), settings=settings)
    if found := faults(problem, settings.method):
        return refusal([*(inputs.locate(finding) for finding in found), *inputs.issues], inputs)
    if check:
        headline = with_caveats(f"The data can be used: {tally(inputs.issues)}.", inputs.caveats)
        return _unsolved(Status.UNKNOWN, ExitCode.DONE, headline, inputs.issues, inputs)

    answered = study(
        problem,
        inputs.scenarios,
        method=settings.method,
        time_limit=settings.time_limit,
        seed=settings.seed,
        progress=progress,
        stop=stop,
        threads=threads,
        spare=reporting_seconds(problem),
        try_sharing="deliveries" not in inputs.stated,  # A buyer who has chosen is not asked again.
        on_plan=(lambda first: on_plan(report(inputs, first, True, started))) if on_plan else None,
    )
    if answered.result.status is Status.INVALID:
        return refusal([*map(inputs.locate, answered.result.findings), *inputs.issues], inputs)
    return report(inputs, answered, started=started)


def reporting_seconds(problem: Problem) -> float:
    """Roughly how long the result sheets take, which the time limit must leave room for."""
    return 0.02 + 8e-5 * len(problem.materials) + 2e-6 * len(problem.quotes)


def with_cautions(inputs: Inputs, problem: Problem) -> Inputs:
    """`inputs` with a warning and a caveat for what the way of buying leaves out or guesses."""
    findings = (*caveats.short_supply(problem), *cautions(problem))
    warnings = [inputs.locate(finding, Level.WARNING) for finding in findings]
    return _noting(
        inputs, [*inputs.issues, *warnings], [*inputs.caveats, *caveats.of_problem(problem)]
    )


def _noting(inputs: Inputs, issues: Sequence[Issue], phrases: Sequence[str]) -> Inputs:
    """`inputs` with these issues and caveats, each of them once."""
    return replace(
        inputs, issues=tuple(dict.fromkeys(issues)), caveats=tuple(dict.fromkeys(phrases))
    )


def _in_any_amounts(inputs: Inputs, problem: Problem) -> tuple[Inputs, Problem]:
    """Whole units is set in every template, and should not bar the published method from them."""

    def eased(each: Problem) -> Problem:
        multiple = each.products.order_multiple
        return replace(
            each, products=replace(each.products, order_multiple=multiple * (multiple != 1))
        )

    if not (problem.products.order_multiple == 1).any():
        return inputs, problem
    message = "The paper method does not order whole units. For those, use hybrid or exact."
    warning = inputs.locate(Finding(message, "settings", None, "whole_units"), Level.WARNING)
    problem = eased(problem)
    inputs = replace(
        inputs,
        problem=problem,
        scenarios=tuple(replace(one, problem=eased(one.problem)) for one in inputs.scenarios),
        issues=(*inputs.issues, warning),
        caveats=(*inputs.caveats, "Whole units was not used"),
    )
    return inputs, problem


def refusal(issues: Sequence[Issue], inputs: Inputs | None = None) -> Outcome:
    """The outcome of a run on bad input. With `inputs`, it also says how they were read."""
    headline = f"The data cannot be used: {tally(issues)}."
    return _unsolved(Status.INVALID, ExitCode.BAD_INPUT, headline, issues, inputs)


def _unsolved(
    status: Status, code: ExitCode, headline: str, issues: Sequence[Issue], inputs: Inputs | None
) -> Outcome:
    fields = record(Result(status), None, issues) | reading_fields(inputs)
    return Outcome(
        status, code, headline, tuple(issues), None, (issue_list(issues, inputs),), fields
    )


@contextmanager
def _without_collection() -> Iterator[None]:
    """Sheets are many small objects and no garbage, and looking for that takes a third as long."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collection()
def report(
    inputs: Inputs, answered: Study, early: bool = False, started: float | None = None
) -> Outcome:
    """The sheets and the JSON for a study of the problem in `inputs`.

    An `early` report has no Bid comparison. `started` is when the run began, by `perf_counter`.
    """
    started = started or time.perf_counter() - max(answered.seconds, answered.result.seconds)
    problem, result = answered.problem, answered.result
    figures, findings, level, phrases = None, result.findings, Level.ERROR, [*inputs.caveats]
    if result.plan is not None:
        figures = figures_of(problem, result.plan, inputs.labels, inputs.yearly)
        findings += (*figures.oversized_orders(), *long_covers(problem, result.plan))
        findings += token_parts(problem, result.plan)
        phrases += caveats.of_plan(problem, result.plan)
        level = Level.WARNING
    found = [inputs.locate(finding, level) for finding in findings]
    inputs = _noting(inputs, [*found, *inputs.issues], phrases)
    issues, voice = inputs.issues, voice_of(problem, result.total_cost, inputs.yearly)
    named = figures.named if figures else with_descriptions(problem, inputs.labels)
    details = (
        *(plan.pages(figures, not early) if figures else ()),
        *answers.pages(named, answered, voice),
        issue_list(issues, inputs),
    )
    seconds = time.perf_counter() - started
    pages = summary(named, answered, figures, inputs, voice, seconds), *details
    fields = record(result, figures, issues) | {
        "method": inputs.settings.method,
        "freight_basis": problem.freight_basis.value,
        "ending": result.ending.value,
        **answers.json_fields(problem, answered),
        "buying": problem.buying.value,
        "yearly": voice.yearly,
        **term_fields(figures),
        **reading_fields(inputs),
    }
    code = ExitCode.INFEASIBLE if result.status is Status.INFEASIBLE else ExitCode.NO_PLAN
    code = ExitCode.DONE if figures else code
    headline = verdict(result, inputs.caveats, problem)
    return Outcome(result.status, code, headline, issues, result, pages, fields, figures)
