"""How a file was read, and a part of one of its sheets, in the types of `web/types.d.ts`."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from typing import Any

from workbook.cells import Money, Percent, Sheet, Value, area
from workbook.issues import Issue, Level
from workbook.mapping import EXCLUDED, IGNORE, INCLUDED, Entry, Mapping, choices, is_mapping
from workbook.reading import Inputs
from workbook.reading.text.spelling import text_of
from workbook.report.ownership import our_sheets
from workbook.schema import QUOTES, VENDORS

# A part of this size is laid out without a pause, whatever the size of the sheet.
_ROWS_AT_A_TIME, _COLUMNS_AT_A_TIME = 60, 40
_LONGEST_TEXT = 200
_OF_VENDORS = [c.heading for c in (*QUOTES.columns[2:], *VENDORS.columns[1:])] + ["Extension"]


def described(
    sheets: Sequence[Sheet], inputs: Inputs, corrections: Sequence[Entry], issues: Iterable[Issue]
) -> dict[str, Any]:
    """The `Reading`. The corrections come last, as `inputs` may be from before them."""
    by_heading = {(entry.heading, entry.read_as) for entry in corrections if entry.heading}
    read = (e for e in inputs.mapping.entries if e.guessed or (e.heading, e.read_as) in by_heading)
    entries = [*read, *corrections]
    roles = {e.sheet: e for e in entries if e.kind == "sheet"}
    results = our_sheets({sheet.name: _top(sheet) for sheet in sheets})
    shown = [s for s in sheets if s.name not in results and not is_mapping(s)]
    bids = next((name for name, entry in roles.items() if entry.read_as == "Quotes"), "")
    mapping = Mapping(tuple(roles.values()))
    return {
        "sheets": [
            {
                "name": sheet.name,
                "role": roles[sheet.name].read_as if sheet.name in roles else IGNORE,
                "meanings": choices(Entry(sheet.name, "A"), mapping),
                "rowMeanings": choices(Entry(sheet.name, "1"), mapping),
            }
            for sheet in shown
        ],
        "roles": choices(Entry(), mapping),
        "ofVendors": _OF_VENDORS,
        "marks": [_mark(entry, bids) for entry in entries],
        "corrections": [asdict(entry) for entry in corrections],
        "bidders": _bidders(inputs, entries),
        "errors": [_error(issue) for issue in issues if issue.level is Level.ERROR],
        "doubtful": inputs.mapping.doubtful or len(inputs.candidates) > 1,
    }


def corrections_from(sent: Iterable[dict[str, Any]]) -> tuple[Entry, ...]:
    known = {field.name for field in fields(Entry)} - {"guessed", "sure", "place"}
    return tuple(Entry(**{key: each[key] for key in known & each.keys()}) for each in sent)


def _top(sheet: Sheet) -> list[Value]:
    return [row[0] if row else None for row in [*sheet.rows[:2], (), ()][:2]]


def _mark(entry: Entry, bids: str) -> dict[str, Any]:
    sheet = entry.sheet or ("" if entry.kind == "vendor" else bids)
    return asdict(entry) | {"sheet": sheet, "kind": entry.kind, "area": entry.area}


def _bidders(inputs: Inputs, entries: Sequence[Entry]) -> list[dict[str, Any]]:
    names = [*(inputs.problem.vendors.names if inputs.problem else ())]
    fates = dict.fromkeys([*names, *(entry.vendor for entry in entries if entry.vendor)], INCLUDED)
    fates |= {entry.vendor: entry.read_as for entry in entries if entry.kind == "vendor"}
    return [{"name": name, "included": fate != EXCLUDED} for name, fate in fates.items()]


def _error(issue: Issue) -> dict[str, Any]:
    try:
        cells = area(issue.cell or "")
    except ValueError:
        cells = None
    return {"sheet": issue.sheet, "cell": issue.cell, "area": cells, "message": issue.message}


def window(sheet: Sheet, row: int, column: int) -> dict[str, Any]:
    """The `Cells` of the part of `sheet` that holds a cell. All are counted from 1."""
    last_row = max(sheet.first_row + len(sheet.rows) - 1, 1)
    last_column = max(sheet.first_column + max(map(len, sheet.rows), default=0) - 1, 1)
    rows = _part(row, sheet.first_row, last_row, _ROWS_AT_A_TIME)
    columns = _part(column, sheet.first_column, last_column, _COLUMNS_AT_A_TIME)
    left = columns.start - sheet.first_column
    lines = sheet.rows[rows.start - sheet.first_row : rows.stop - sheet.first_row]
    texts = ([as_typed(c)[:_LONGEST_TEXT] for c in line[left:][: len(columns)]] for line in lines)
    return {
        "sheet": sheet.name,
        "top": rows.start,
        "left": columns.start,
        "rows": [line + [""] * (len(columns) - len(line)) for line in texts],
        "extent": [sheet.first_row, sheet.first_column, last_row, last_column],
    }


def _part(wanted: int, first: int, last: int, size: int) -> range:
    start = first + (min(max(wanted, first), max(last, first)) - first) // size * size
    return range(start, min(start + size, last + 1))


def as_typed(value: Value) -> str:
    """A cell's text, with the sign that its format shows."""
    if isinstance(value, Percent):
        return f"{100 * value:.12g}%"
    return f"{text_of(value)} {value.currency}" if isinstance(value, Money) else text_of(value)
