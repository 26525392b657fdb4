"""The small language of a rule's cells: `Size = Small; Country <> CN` and `Average X by spend`."""

import re
from typing import NamedTuple

from solver.award_rules import Measure
from workbook.cells import Value
from workbook.reading.fields import Records
from workbook.reading.text.spelling import name_key, squash, text_of

_COMPARISON = re.compile(r"(.+?) ?(<>|!=|≠|<=|≤|>=|≥|==?|<|>) ?(.*)")
_OPERATORS = {"!=": "<>", "≠": "<>", "≤": "<=", "≥": ">=", "==": "="}
_EVERYTHING = re.compile(
    r"\*|(all|any|every(thing)?)( (vendor|supplier|bidder|material|item)s?)?", re.I
)
_PLAIN_MEASURES = {
    Measure.VENDORS: "Vendors, Number of vendors, Vendor count, Winners, Number of winners",
    Measure.MATERIALS: "Materials, Number of materials, Awards, Number of awards, Lines, Items, "
    "Number of lines, Number of items",
    Measure.SPEND: "Spend, Total spend",
    Measure.UNITS: "Units, Total units, Quantity, Total quantity",
    Measure.SHARE_OF_SPEND: "Share of spend, Spend share, % of spend, Percentage of spend",
    Measure.SHARE_OF_UNITS: "Share of units, Unit share, % of units, Share of quantity, "
    "Share of volume",
}
_MEASURES = {
    squash(name): measure
    for measure, names in _PLAIN_MEASURES.items()
    for name in names.split(", ")
}
_AVERAGE = r"(?:weighted )?(?:average|avg\.?|mean) (?:of )?(.+?)"
_MEASURES_OF_A_COLUMN = (
    (Measure.AVERAGE_BY_SPEND, re.compile(rf"{_AVERAGE},? \(?(?:weighted )?by spend\)?", re.I)),
    (Measure.AVERAGE, re.compile(rf"{_AVERAGE}(?:,? \(?(?:weighted )?by units\)?)?", re.I)),
    (Measure.TOTAL, re.compile(r"(?:total|sum) (?:of )?(.+)", re.I)),
)


class Comparison(NamedTuple):
    column: str
    operator: str
    value: str


def pieces(cell: Value) -> list[str]:
    """The parts of a cell, which semicolons or line breaks divide."""
    parts = re.split(r"[;；؛\n]", cell) if isinstance(cell, str) else [cell]
    return [text for text in map(text_of, parts) if text]


def comparison(piece: str) -> Comparison | None:
    """
    >>> comparison("Lead time ≤ 10")
    Comparison(column='Lead time', operator='<=', value='10')
    """
    found = _COMPARISON.fullmatch(piece)
    return Comparison(found[1], _OPERATORS.get(found[2], found[2]), found[3]) if found else None


def means_all(cell: Value) -> bool:
    return cell is None or bool(_EVERYTHING.fullmatch(text_of(cell).strip("()")))


def measure_of(cell: Value) -> tuple[Measure, str] | None:
    """The measure that a cell names, and the heading of its X, if it has one."""
    text = text_of(cell)
    if measure := _MEASURES.get(squash(text)):
        return measure, ""
    for measure, pattern in _MEASURES_OF_A_COLUMN:
        if found := pattern.fullmatch(text):
            return measure, found[1]
    return None


def named_columns(rules: Records, packages: Records) -> set[str]:
    """The `name_key` of each heading that the two sheets name."""

    def cells(records: Records, *attributes: str) -> set[Value]:
        return {cell for name in attributes if name in records for cell in records[name].values}

    scopes = cells(rules, "materials", "vendors") | cells(packages, "material")
    named = {found.column for cell in scopes for found in map(comparison, pieces(cell)) if found}
    named |= {found[1] for found in map(measure_of, cells(rules, "measure")) if found}
    for cell in cells(rules, "for_each"):
        named |= {*pieces(cell), *pieces(text_of(cell).replace(",", ";"))}
    keys = {name_key(name) for name in named}
    keys |= {re.sub(r"^(vendor|material)('s)? ", "", key) for key in keys}
    return keys - {"", "vendor", "material"}
