"""A mapping as a table: on a sheet named Mapping, or in a file of its own."""

import re
from dataclasses import replace
from os import PathLike

from workbook import schema
from workbook.cells import Date, Sheet, Value
from workbook.issues import InputError, Issue, Level
from workbook.mapping.entries import (
    EXCLUDED,
    FOR_RULES,
    HEADINGS,
    IGNORE,
    INCLUDED,
    PERIOD,
    Entry,
    Mapping,
)

SHEET = "Mapping"
# Guess repeats what was guessed, so a row that differs from it, or has none, is the buyer's.
COLUMNS = ("Sheet", "Cells", "Heading", "Read as", "Vendor", "Unit", "Samples", "Why", "Guess")
_ROWS_SEARCHED = 20
_WORDS = {word.lower(): word for word in (IGNORE, HEADINGS, EXCLUDED, INCLUDED, FOR_RULES, PERIOD)}
_WORDS |= {"heading": HEADINGS, "exclude": EXCLUDED, "include": INCLUDED, "ignored": IGNORE}
_AS_TIME = re.compile(r"0?(\d+):0?(\d+)(:00)?")  # what Excel makes of a typed 3:4


def mapping_rows(mapping: Mapping) -> list[list[str]]:
    """The row of headings, and a row for each entry. Every cell is to be written as text."""
    rows = [
        [e.sheet, e.cells, e.heading, e.read_as, e.vendor, e.unit, e.samples, _why(e), _guess(e)]
        for e in mapping.entries
    ]
    return [list(COLUMNS), *rows]


def _why(entry: Entry) -> str:
    return entry.why if entry.sure else f"Check this. {entry.why}"


def _guess(entry: Entry) -> str:
    if not entry.guessed:
        return ""
    parts = (entry.read_as or "Not known", entry.vendor, entry.unit)
    return ", ".join(filter(None, parts)) + f" ({entry.cells})" * bool(entry.cells)


def choices(entry: Entry, mapping: Mapping) -> tuple[str, ...]:
    """What the entry's Read as may say, for a drop-down."""
    from workbook.reading.roles import ALL_TABLES, bid_table

    if entry.kind == "vendor":
        return EXCLUDED, INCLUDED
    if entry.kind == "sheet":
        return *(table.name for table in ALL_TABLES), IGNORE
    roles = [e.read_as for e in mapping.entries if e.kind == "sheet" and e.sheet == entry.sheet]
    table = next((t for t in ALL_TABLES if t.name in roles[:1]), schema.QUOTES)
    known = bid_table().known if table is schema.QUOTES else table.known
    others = (PERIOD,) if table.name == "History" else (FOR_RULES,)
    names = [column.heading for column in known]
    names += ["Quantity needed"] * ("Annual demand" in names and table is not schema.PRODUCTS)
    first = (HEADINGS, IGNORE, INCLUDED) if entry.kind == "rows" else (IGNORE,)
    return tuple(
        dict.fromkeys((*first, *names, *others, *[HEADINGS] * (entry.read_as == HEADINGS)))
    )


def is_mapping(sheet: Sheet) -> bool:
    """False for a sheet of the buyer's own that happens to be called Mapping."""
    return sheet.name.strip().lower() == SHEET.lower() and _heading_row(sheet) is not None


def _heading_row(sheet: Sheet) -> int | None:
    rows = enumerate(sheet.rows[:_ROWS_SEARCHED])
    return next((at for at, row in rows if "read as" in (_text(c).lower() for c in row)), None)


def _text(value: Value) -> str:
    from workbook.reading.text.spelling import text_of

    time = _AS_TIME.fullmatch(value.text) if isinstance(value, Date) else None
    return f"{time[1]}:{time[2]}" if time else text_of(value)


def parse_mapping(sheet: Sheet) -> Mapping:
    """The entries on a sheet. Whether they fit a workbook shows when that is read."""
    top = _heading_row(sheet)
    if top is None:
        message = f"A mapping needs a row of headings: {', '.join(COLUMNS[:5])}."
        return Mapping(issues=(Issue(Level.ERROR, sheet.name, None, message),))
    found = [_text(cell).lower() for cell in sheet.rows[top]]
    columns = [found.index(name.lower()) if name.lower() in found else None for name in COLUMNS]
    entries = []
    for row, values in enumerate(sheet.rows[top + 1 :], top + 1):
        texts = [_text(values[at]) if at is not None and at < len(values) else "" for at in columns]
        name, cells, heading, read_as, vendor, unit, samples, why, guess = texts
        if any(texts[:6]):
            read_as = _WORDS.get(read_as.lower(), read_as)
            place = sheet.name, sheet.address(row, found.index("read as"))
            entry = Entry(name, cells, heading, read_as, vendor, unit, samples, why, True)
            entries.append(replace(entry, guessed=guess == _guess(entry), place=place))
    return Mapping(tuple(entries))


def load_mapping(path: str | PathLike[str]) -> Mapping:
    """The mapping in a CSV file, or on a workbook's Mapping sheet. Raises `InputError`."""
    from workbook.reading import load

    sheets = load(path, picked=[SHEET])
    tables = [s for s in sheets if is_mapping(s)] or [
        s for s in sheets if _heading_row(s) is not None
    ]
    mapping = parse_mapping(next(iter([*tables, *sheets]), Sheet(SHEET)))
    if mapping.issues:
        raise InputError(mapping.issues)
    return mapping
