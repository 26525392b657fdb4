"""The best cost with 1, 2, 3... vendors, and what each further vendor is worth."""

from dataclasses import dataclass, replace

from solver.answers import Study
from solver.answers.plans import noise, vendors_used
from solver.problem import Problem
from solver.result import Result, Status
from workbook.report.answers.phrases import vendor_names, with_share
from workbook.report.blocks import Block, Cell, Column, Fact, Figure, Table, Text, Tone
from workbook.report.wording import Voice, counted, gap_text

_MOST_NAMED = 10  # A longer list is easier to read as a change to the one above.


@dataclass(frozen=True, eq=False)
class Count:
    """`worth` is the saving on the count before, for each further vendor."""

    most: int
    result: Result
    worth: float | None = None
    is_plan: bool = False


def counts(study: Study) -> list[Count]:
    """A row for each count that has no plan, and for each that is shown."""
    found, main = study.vendor_counts, study.result
    if found is None or not (shown := found.shown(main)):
        return []
    rows = [Count(most, found.result(most)) for most in (*range(1, shown[0]), *shown)]
    own = len(vendors_used(study.problem, main.plan)) if main.plan else None
    for place, row in enumerate(rows):
        if (cost := row.result.evaluated_cost) is None:
            continue
        if row.most == own and (main.evaluated_cost or 0) <= cost + noise(cost):
            row = replace(row, result=replace(row.result, plan=main.plan), is_plan=True)
        if place and (before := rows[place - 1].result.evaluated_cost) is not None:
            saving = before - cost if before - cost > noise(cost) else 0.0
            row = replace(row, worth=saving / (row.most - rows[place - 1].most))
        rows[place] = row
    return rows


def summary(study: Study, voice: Voice) -> list[Block]:
    words = _in_words(study, counts(study), voice)
    return [Fact("Number of vendors", f"{words} See Vendor count.")] if words else []


def _in_words(study: Study, rows: list[Count], voice: Voice) -> str:
    """The main plan against its neighbours."""
    main, planned = study.result, [row for row in rows if row.result.plan]
    if not planned:
        return ""
    if main.plan is None or main.evaluated_cost is None:
        cost = f"{voice.sum(planned[0].result.evaluated_cost or 0)}{voice.a_year}"
        return f"A plan with {counted(planned[0].most, 'vendor')} exists, and costs {cost}."
    own, total = len(vendors_used(study.problem, main.plan)), main.evaluated_cost
    parts, by_count = [f"The plan uses {counted(own, 'vendor')}."], {r.most: r.result for r in rows}
    for most, which in ((own - 1, "one fewer"), (own + 1, "one more")):
        if (other := by_count.get(most)) is None or other.status is Status.UNKNOWN:
            continue
        proven = other.status is main.status is Status.OPTIMAL
        change = (other.evaluated_cost or 0) - total
        amount = with_share(abs(change), total, voice)
        lead = f"With {which}, the best plan{'' if proven else ' found'}"
        if other.plan is None:
            parts.append("No plan has fewer.")
        elif abs(change) > noise(total):
            parts.append(f"{lead} costs {amount} {'more' if change > 0 else 'less'}.")
        else:
            parts.append(f"{lead} {'is no cheaper' if most > own else 'costs the same'}.")
    return " ".join(parts)


def sheet(problem: Problem, study: Study, voice: Voice) -> list[Block]:
    rows = counts(study)
    costs = [row.result.evaluated_cost for row in rows if row.result.evaluated_cost is not None]
    if not costs:
        return []
    columns = [
        Column("At most"),
        Column("Above the cheapest", voice.money),
        Column(voice.compared, voice.money),
        Column("Saved by the last vendor", voice.money),
        Column("Proof"),
        Column("Vendors"),
    ]
    none = sum(row.result.status is Status.INFEASIBLE for row in rows)
    label = counted(none, "vendor") if none == 1 else f"1 to {none:,} vendors"
    lines: list[list[Cell]] = [[label, None, None, None, "Proven", "No plan is possible."]] * (
        none > 0
    )
    above: list[int] = []
    for row in rows[none:]:
        label, plan, cost = counted(row.most, "vendor"), row.result.plan, row.result.evaluated_cost
        if plan is None or cost is None:
            lines.append([label, None, None, None, "Not proven", "No plan was found in time."])
            continue
        used, extra = vendors_used(problem, plan), cost - min(costs)
        total = Figure(cost, voice.money, marked=True) if row.is_plan else cost
        extra = extra if extra > noise(cost) else 0
        lines.append(
            [label, extra, total, row.worth, _proof(row.result), _names(problem, used, above)]
        )
        above = used
    chart = (
        f"Cost{voice.a_year} above the cheapest"
        if len(costs) > 1 and max(costs) > min(costs)
        else None
    )
    return [
        Text(_in_words(study, rows, voice)),
        Table(columns, lines, chart=chart),
        Text(_notes(study, rows), Tone.NOTE),
    ]


def _proof(result: Result) -> str:
    if result.status is Status.OPTIMAL:
        return "Proven best"
    return (
        "Not proven" if result.gap is None or result.gap >= 1 else f"Within {gap_text(result.gap)}"
    )


def _names(problem: Problem, used: list[int], above: list[int]) -> str:
    if used == above:
        return "As above"
    added, dropped = sorted({*used} - {*above}), sorted({*above} - {*used})
    if len(used) <= _MOST_NAMED or len(added) + len(dropped) >= len(used):
        return vendor_names(problem, used, len(used))
    changes = [
        f"{word} {vendor_names(problem, rows, len(rows))}"
        for word, rows in (("with", added), ("without", dropped))
        if rows
    ]
    return f"As above, {'; '.join(changes)}"


def _notes(study: Study, rows: list[Count]) -> str:
    notes = ["Each row is the cheapest plan found that keeps every limit but Min and Max vendors."]
    if any(row.is_plan for row in rows):
        notes.append("The ticked one is the main plan.")
    if rows[-1].most > len(rows):
        notes.append("Where counts are skipped, the saving is the mean for each further vendor.")
    if any(row.result.status in (Status.FEASIBLE, Status.UNKNOWN) for row in rows):
        notes.append(
            '"Within" says how much cheaper a plan could be at most. To settle a row that is not '
            "proven, set Max vendors to it on Settings."
        )
    found = study.vendor_counts
    if found and found.result(len(study.problem.vendors)).status is Status.OPTIMAL:
        notes.append("It is proven that more vendors save nothing.")
    return " ".join(notes)
