"""The award meeting's rules and pins, as rows of a Rules sheet that the usual reader reads."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from addin.page.engine.reading import as_typed
from solver.award_rules import Measure
from solver.problem import Problem
from workbook.cells import Percent, Sheet, Value
from workbook.reading import Inputs
from workbook.schema import RULES

Row = Sequence[Value]

HEADINGS = tuple(column.heading for column in RULES.columns)  # The last is Active.
_OFF = ("no", "n", "false", "off", "0")
_LIMITS = (HEADINGS.index("At least"), HEADINGS.index("At most"))


@dataclass(frozen=True)
class Rule:
    """The texts of a row, but for Active. `origin` is its place among the file's own, if any."""

    cells: tuple[str, ...]
    on: bool = True
    origin: int | None = None

    @property
    def sentence(self) -> str:
        """
        >>> Rule(("", "", "Size = Small", "Share of spend", "30%", "", "Category")).sentence
        'Share of spend at least 30% for each Category (vendors: Size = Small)'
        """
        _, materials, vendors, measure, least, most, each = self.cells
        limits = " and ".join(_labelled(("at least", least), ("at most", most)))
        scope = ", ".join(_labelled(("materials:", materials), ("vendors:", vendors)))
        words = measure, limits, *_labelled(("for each", each)), scope and f"({scope})"
        return " ".join(filter(None, words))


class Pin(NamedTuple):
    """An award that must be made or, if `barred`, must not. It names rows of the problem."""

    material: int
    vendor: int
    barred: bool

    def sentence(self, problem: Problem) -> str:
        material, vendor = self._names(problem)
        return f"{material} {'barred from' if self.barred else 'pinned to'} {vendor}"

    def row(self, problem: Problem) -> Row:
        start = self.sentence(problem), *self._names(problem)
        if self.barred:
            return *start, Measure.MATERIALS.value, None, 0.0, None
        if len(problem.materials.split.get(self.material, ())) > 1:  # It cannot go whole.
            return *start, Measure.MATERIALS.value, 1.0, None, None
        return *start, Measure.SHARE_OF_UNITS.value, Percent(1), None, None

    def _names(self, problem: Problem) -> tuple[str, str]:
        return problem.materials.names[self.material], problem.vendors.names[self.vendor]


def rules_of(inputs: Inputs) -> tuple[Rule, ...]:
    """The file's own."""
    texts = ([*map(as_typed, row)] for row in inputs.rule_rows)
    return tuple(
        Rule(tuple(cells), active.lower() not in _OFF, at)
        for at, (*cells, active) in enumerate(texts)
    )


def sheet_of(rules: Sequence[Rule], pins: Sequence[Pin], inputs: Inputs) -> Sheet:
    """A rule that was not edited keeps the file's very cells."""
    assert inputs.problem
    own = {r.cells: row[:-1] for r, row in zip(rules_of(inputs), inputs.rule_rows, strict=True)}
    rows = [[*(own.get(r.cells) or _row(r)), "Yes" if r.on else "No"] for r in rules]
    rows += ([*pin.row(inputs.problem), "Yes"] for pin in pins)
    return Sheet(RULES.name, [HEADINGS, *rows], formats_known=True)


def rule_changes(rules: Sequence[Rule], pins: Sequence[Pin], inputs: Inputs) -> Iterator[str]:
    """A phrase for each way in which they differ from the file's."""
    assert inputs.problem
    own = rules_of(inputs)
    for rule in rules:
        was = None if rule.origin is None else own[rule.origin]
        if was and was.on != rule.on and (was.cells == rule.cells or not rule.on):
            yield f"Rule switched {'on' if rule.on else 'off'}: {was.cells[0] or was.sentence}"
        elif rule.on and rule != was:
            named = f"{rule.cells[0]}, " * bool(rule.cells[0])
            yield f"Rule {'changed' if was else 'added'}: {named}{rule.sentence}"
    yield from (pin.sentence(inputs.problem) for pin in pins)


def _row(rule: Rule) -> Row:
    return [_figure(text) if at in _LIMITS else text or None for at, text in enumerate(rule.cells)]


def _figure(text: str) -> Value:
    """As a spreadsheet takes what is typed."""
    with suppress(ValueError):
        if math.isfinite(number := float(text.removesuffix("%"))):
            return Percent(number / 100) if text.endswith("%") else number
    return text or None


def _labelled(*pairs: tuple[str, str]) -> list[str]:
    return [f"{label} {text}" for label, text in pairs if text]
