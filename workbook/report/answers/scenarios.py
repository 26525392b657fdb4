"""The scenarios side by side."""

from solver.answers import Study
from solver.answers.plans import noise, vendors_used
from solver.problem import Problem
from solver.result import Plan, Result, Status
from workbook.report.answers.phrases import (
    moves,
    vendor_changes,
    vendor_names,
    with_share,
)
from workbook.report.blocks import (
    COUNT,
    FINE_PERCENT,
    PERCENT_CHANGE,
    Block,
    Cell,
    Column,
    Fact,
    Heading,
    Table,
    Text,
    Tone,
)
from workbook.report.wording import COMPONENTS, Voice, gap_text

BASE = "Main plan"
_MOST_ON_SUMMARY = 6
_MOST_MOVES = 6


def difference(result: Result | None, main: Result) -> float | None:
    if result is None or result.total_cost is None or main.total_cost is None:
        return None
    change = result.total_cost - main.total_cost
    return change if abs(change) > noise(main.total_cost) else 0.0


def summary(study: Study, voice: Voice) -> list[Block]:
    if study.result.status is Status.INVALID:
        return []
    blocks: list[Block] = [
        Fact(outcome.scenario.name, _in_words(outcome.result, study.result, voice))
        for outcome in study.scenarios[:_MOST_ON_SUMMARY]
    ]
    if more := study.scenarios[_MOST_ON_SUMMARY:]:
        blocks.append(Text(f"Scenario results has {len(more):,} more.", Tone.NOTE))
    return blocks


def _in_words(result: Result | None, main: Result, voice: Voice) -> str:
    if result is None or result.total_cost is None:
        why = " Scenario results says why." if result and result.findings else ""
        return f"{_no_plan(result)}.{why}"
    change = difference(result, main)
    if change is None:
        return f"{voice.sum(result.total_cost)}{voice.a_year}."
    if not change:
        return "The same cost."
    direction = "more" if change > 0 else "less"
    return f"{with_share(abs(change), main.total_cost or 0, voice)} {direction}."


def _no_plan(result: Result | None) -> str:
    if result is None:
        return "Not solved: the run was stopped"
    words = {Status.INFEASIBLE: "No plan is possible", Status.INVALID: "Cannot be solved"}
    return words.get(result.status, "No plan found in time")


def sheet(problem: Problem, study: Study, voice: Voice) -> list[Block]:
    main = study.result
    if not study.scenarios or main.status is Status.INVALID:
        return []
    cases = [(BASE, main), *((one.scenario.name, one.result) for one in study.scenarios)]
    columns = [
        Column("Scenario"),
        Column(f"Total cost{voice.a_year}", voice.money),
        Column("Difference", voice.change),
        Column("In %", PERCENT_CHANGE),
        Column("Vendors used", COUNT),
        Column("Materials that move", COUNT),
        Column("Proven gap", FINE_PERCENT),
        Column("Vendors"),
    ]
    rows = [_row(problem, name, result, main) for name, result in cases]
    note = (
        "Each scenario is optimised afresh, with only its own changes. No plan for it is more "
        "than its proven gap cheaper, so a difference within the gaps may not be real."
    )
    if voice.evaluated or any(one.scenario.problem.preference.any() for one in study.scenarios):
        columns.append(Column("Evaluated cost", voice.money))
        for row, (_, result) in zip(rows, cases, strict=True):
            row.append(result.evaluated_cost if result else None)
        note += " The gap is in evaluated cost, and the difference in what is paid."
    solved = [(name, result.costs) for name, result in cases if result and result.costs]
    blocks: list[Block] = [
        Table(columns, rows, chart=f"Total cost{voice.a_year}" if solved else None),
        Text(note, Tone.NOTE),
    ]
    if solved:
        parts = [Column(f"Cost{voice.a_year}"), *(Column(name, voice.money) for name, _ in solved)]
        amounts = {key: [getattr(costs, key) for _, costs in solved] for key in COMPONENTS}
        lines = [(COMPONENTS[key][0], *row) for key, row in amounts.items() if any(row)]
        total: list[Cell] = ["Total", *(costs.total for _, costs in solved)]
        blocks += [Heading("Where the money goes"), Table(parts, lines, total)]
    for outcome in study.scenarios:
        result = outcome.result
        blocks.append(Heading(outcome.scenario.name))
        if outcome.scenario.changes:
            blocks.append(Fact("Changes", "; ".join(outcome.scenario.changes)))
        if (buying := outcome.scenario.problem.buying) is not problem.buying:
            blocks.append(Fact("Buying", f"{buying}, as follows from its changes."))
        if result and result.plan:
            blocks += _awards(problem, result.plan, main.plan) if main.plan else []
        else:
            blocks.append(Fact("Result", f"{_no_plan(result)}."))
            blocks += [
                Fact("Why", finding.message) for finding in (result.findings if result else ())
            ]
    return blocks


def _row(problem: Problem, name: str, result: Result | None, main: Result) -> list[Cell]:
    if result is None or result.plan is None:
        why = " See below for why." if result and result.findings else ""
        return [name, *[None] * 6, f"{_no_plan(result)}.{why}"]
    change = None if result is main else difference(result, main)
    moved = (
        len(moves(problem, main.plan, result.plan)) if main.plan and result is not main else None
    )
    return [
        name,
        result.total_cost,
        change,
        change / main.total_cost if change is not None and main.total_cost else None,
        len(vendors_used(problem, result.plan)),
        moved,
        None if result.gap is None else float(gap_text(result.gap).rstrip("%")) / 100,
        vendor_names(problem, vendors_used(problem, result.plan), 6),
    ]


def _awards(problem: Problem, plan: Plan, main: Plan) -> list[Block]:
    moved = [
        f"{problem.materials.names[row]} to {vendor_names(problem, after)}"
        for row, _, after in moves(problem, main, plan)
    ]
    if len(moved) > _MOST_MOVES + 1:
        moved[_MOST_MOVES:] = [f"and {len(moved) - _MOST_MOVES:,} more"]
    # Names and splits have commas of their own.
    return [
        *vendor_changes(problem, main, plan),
        Fact("Materials that move", "; ".join(moved) or "None"),
    ]
