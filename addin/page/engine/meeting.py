"""What the award meeting has tried, and how its latest plan differs from the file's own."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

from addin.page.engine.choices import Choices
from addin.page.engine.reading import as_typed
from addin.page.engine.rules import HEADINGS, Row
from solver.award_rules import Measure
from solver.problem import Problem
from solver.result import Result, Status
from workbook.mapping import FOR_RULES, IGNORE
from workbook.pipeline import Outcome
from workbook.reading import Inputs
from workbook.report.blocks import Block, Cell, Column, Fact, Heading, Table, Text, Tone
from workbook.report.compose import compose
from workbook.report.layout import Page
from workbook.report.wording import Voice, gap_text, names, voice_of

_AS_IT_IS = "The file as it is"
_TO_KEEP = "To keep them, copy this table to a sheet named Rules."


@dataclass(frozen=True, eq=False)
class Trial:
    """One run. `awards` has each material's vendors, with their shares."""

    changes: tuple[str, ...]
    result: Result
    vendors: tuple[str, ...]
    awards: dict[str, dict[str, float]]

    @classmethod
    def of(cls, changes: tuple[str, ...], outcome: Outcome) -> Self:
        awards: dict[str, dict[str, float]] = {}
        for award in outcome.record["assignments"]:
            named = ": ".join(filter(None, (award["material"], award["description"])))
            shares = awards.setdefault(named, {})
            shares[award["vendor"]] = shares.get(award["vendor"], 0) + award["share"]
        vendors = tuple(row["vendor"] for row in outcome.record["vendors"])
        return cls(changes, outcome.result or Result(outcome.status), vendors, awards)


class Meeting:
    """The trials on one problem. The first is of the problem as it was read."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._trials: dict[tuple[str, ...], Trial] = {}

    def add(self, trial: Trial) -> None:
        """It takes the place of an earlier trial of the same changes."""
        self._trials[trial.changes] = trial

    @property
    def _voice(self) -> Voice:
        costs = (trial.result.total_cost for trial in self._trials.values())
        return voice_of(self._problem, next(filter(None, costs), None))

    def difference(self, trial: Trial) -> str:
        """A sentence that sets `trial` against the file as it is."""
        base = self._trials[()].result
        old, new = base.total_cost, trial.result.total_cost
        if new is None:
            proven = trial.result.status is Status.INFEASIBLE
            return (
                f"With these changes, no plan {'can meet the limits' if proven else 'was found'}."
            )
        if old is None:
            return "These changes give a plan. None was found for the file as it is."
        if change := round(abs(new - old), 2):
            size = self._voice.sum(change)
            share = f" ({change / old:.2%})" if old else ""
            sentence = f"{size}{share} {'more' if new > old else 'less'} than the file as it is."
        else:
            sentence = "The same cost as the file as it is."
        if base.status is trial.result.status is Status.OPTIMAL:
            return sentence
        return f"{sentence} The plans are not both proven best, so the true difference may differ."

    def recorded(
        self, trial: Trial, pages: Sequence[Page], rules: Sequence[Row]
    ) -> tuple[Page, ...]:
        """`pages` with the changes named under Summary's total, and on a sheet of their own."""
        summary, *others = pages
        facts = [
            Fact("Changed for this run only", f"{'; '.join(trial.changes)}."),
            Fact("Difference", self.difference(trial)),
        ]
        blocks = list(summary.blocks)
        at = 1 + next(at for at, block in enumerate(blocks) if isinstance(block, Fact))
        blocks[at:at] = facts
        note = Text(
            "These changes were made in the VendorPlan page. The result sheets have them, and the "
            "input sheets do not: a new run on this workbook starts without them.",
            Tone.NOTE,
        )
        own = [*facts, note, Heading("What was tried"), self._tried(), *self._moves(trial)]
        if rules:
            typed = Table([*map(Column, HEADINGS)], [[*map(as_typed, row)] for row in rules])
            own += [Heading("The rules of this run"), Text(_TO_KEEP, Tone.NOTE), typed]
        return compose(summary.name, blocks), compose("Award meeting", own), *others

    def _tried(self) -> Table:
        old = self._trials[()].result.total_cost
        costs = [trial.result.total_cost for trial in self._trials.values()]
        columns = [
            Column("Changes"),
            Column("Total cost", self._voice.money),
            Column("Difference", self._voice.change),
            Column("Vendors", "#,##0"),
            Column("Proof"),
        ]
        rows: list[list[Cell]] = [
            [
                "; ".join(trial.changes) or _AS_IT_IS,
                cost,
                None if cost is None or old is None else round(cost - old, 2),
                None if cost is None else len(trial.vendors),
                _proof(trial.result),
            ]
            for trial, cost in zip(self._trials.values(), costs, strict=True)
        ]
        return Table(columns, rows)

    def _moves(self, trial: Trial) -> list[Block]:
        base = self._trials[()]
        if base.result.plan is None or trial.result.plan is None:
            return []
        blocks: list[Block] = [Heading("What moves")]
        for label, these, those in (
            ("Vendors added", trial, base),
            ("Vendors dropped", base, trial),
        ):
            if vendors := [name for name in these.vendors if name not in those.vendors]:
                blocks.append(Fact(label, names(vendors)))
        awarded = (
            (material, _awarded(base.awards.get(material, {})), _awarded(shares))
            for material, shares in trial.awards.items()
        )
        if moved := [row for row in awarded if row[1] != row[2]]:
            return [*blocks, Table([Column("Material"), Column("Was"), Column("Now")], moved)]
        return [*blocks, Text("Every material stays with its vendor.")]


def controls(inputs: Inputs, choices: Choices, trial: Trial) -> dict[str, Any]:
    """What the meeting's controls show after `trial`, and the words that a rule may use."""
    problem = inputs.problem
    assert problem
    own = (e for e in inputs.mapping.entries if e.read_as in (IGNORE, FOR_RULES))
    columns = [entry.heading for entry in own if entry.heading]
    totals = [m.value.replace("X", x) for m in Measure if m.needs_figure for x in columns or ["X"]]
    return {
        "vendors": [{"name": n, "awarded": n in trial.vendors} for n in problem.vendors.names],
        "materials": list(problem.materials.names),
        "choices": asdict(choices),
        "sentences": [rule.sentence for rule in choices.rules],
        "measures": [*(m.value for m in Measure if not m.needs_figure), *totals],
        "groups": ["Vendor", "Material", *columns],
    }


def _awarded(shares: dict[str, float]) -> str:
    if len(shares) == 1:
        return next(iter(shares))
    return names([f"{vendor} {share:.1%}" for vendor, share in sorted(shares.items())])


def _proof(result: Result) -> str:
    if result.plan is None:
        return "No plan exists" if result.status is Status.INFEASIBLE else "No plan found"
    if result.status is Status.OPTIMAL:
        return "Proven best"
    return "None" if result.gap is None or result.gap >= 1 else f"Within {gap_text(result.gap)}"
