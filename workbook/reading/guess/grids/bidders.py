"""The bidders' names above a tabulation's headings, among titles, ranks and addresses."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from workbook.cells import Sheet, Value
from workbook.reading.guess.labels import is_aside, is_estimate
from workbook.reading.layout import (
    Cell,
)
from workbook.reading.looks import is_figure, means_nothing, unusable
from workbook.reading.names import Names
from workbook.reading.text.currencies import is_currency
from workbook.reading.text.dates import is_date
from workbook.reading.text.spelling import clean, text_of

ROWS_ABOVE = 15
_LONGEST_TITLE = 60  # a longer text beside the bidders is a question
_ANSWERS = ("yes", "no", "y", "n")
_NEAR = 2  # rows or columns

_ADDRESS = re.compile(
    r"^\d+[\w-]* .*\b(st|street|ave|avenue|rd|road|dr|drive|blvd|hwy|highway|lane|ln|way|pkwy|ct"
    r"|court|place|pl|suite|ste|cir|circle|trail|route|loop|[nsew]{1,2})\b|\bp\.? ?o\.? box\b|@"
    r"|www\.|\b\d{5}(-\d{4})?$|\d{3}\W{1,2}\d{3}\W\d{4}|^(tel|phone|ph|fax|attn|contact)\b",
    re.IGNORECASE,
)
_TOWN = re.compile(r", ?(?!CO\b|LP\b|SA\b|AG\b)[A-Z]{2}\.?$")
_RANK = re.compile(
    r"((apparent|\d+(st|nd|rd|th)|second|third) )*(low(est)? )?(bid(der)?|vendor|supplier"
    r"|contractor|quote|rank|low)s?( ?(no\.?|#)? ?(\d+|[a-z]\b))?:?|(no\.?|#) ?\d+|\(\d+\)|\d+(st"
    r"|nd|rd|th)",
    re.IGNORECASE,
)
_SAYS_NAME = re.compile(
    r"(name of )?(bidder|vendor|supplier|contractor|company|firm|distributor"
    r"|name)s?('?s? name)?\W*",
    re.IGNORECASE,
)
_OPEN_END = re.compile(r"(&|,|-|\b(and|of|the|dba))$", re.IGNORECASE)
# A line with one of these words goes on with a name; a person's or a town's has none.
_TRADE = re.compile(
    r"^(&|and|of|dba)(\s|$)|\b(inc|llc|l\.l\.c|llp|ltd|limited|co|company|corp|corporation|gmbh|plc"
    r"|incorporated|sons?|bros|brothers|group|construction|constructors|contract\w+|builders|paving"
    r"|excavat\w+|services?|suppl(y|ies)|industr\w+|enterprises?|associates|partners|electric\w*"
    r"|concrete|asphalt|materials|products|systems|solutions|engineering|equipment|gravel|works"
    r"|utilities|landscap\w+|fenc\w+|plumbing|trading|technolog\w+|international|estimate)\b",
    re.IGNORECASE,
)
_LABEL = re.compile(r"^(bidder|vendor|supplier|contractor)( ?#? ?\d+)?: ?(?=\S)", re.IGNORECASE)


class Name(NamedTuple):
    """A bidder's name, and the cells that spell it. Both are empty where there is none."""

    text: str
    cells: list[Cell]


Lines = dict[int, Name]  # what could be a name above one bidder's columns, by row


def find_names(
    sheet: Sheet, rows: Sequence[int], spans: Sequence[range], vendors: Names, skip: set[Cell]
) -> list[Name]:
    """The name in the `rows` above each span of columns."""
    bidders = [_lines(sheet, rows, span, skip) for span in spans]

    def merit(row: int) -> tuple[int, ...]:
        """Known names, a label such as Contractor, the most bidders, and then the highest row."""
        names = [lines[row].text for lines in bidders if row in lines]
        proper = [name for name in names if not _RANK.fullmatch(name)]
        label = next(
            (c for c in reversed(sheet.rows[row][: spans[0].start]) if c is not None), None
        )
        return (
            sum(vendors.find(name) is not None for name in names),
            bool(proper and _SAYS_NAME.fullmatch(text_of(label))),
            not text_of(label).endswith("?"),
            len({name for name in proper if not (is_estimate(name) or is_aside(name))}) > 1,
            sum(not (is_estimate(name) or is_aside(name)) for name in proper),
            sum(name[0].isalpha() for name in proper),
            -row,
        )

    usual = max(
        (row for row in rows if any(row in lines for lines in bidders)), key=merit, default=0
    )
    answers = {row for row in rows if row > usual and is_labelled(sheet, row, spans)}
    for lines in bidders:  # of what is said under a name, only the rest of a firm's name counts
        for row in answers & set(lines):
            if not (
                _TRADE.search(lines[row].text) or is_estimate(lines[row].text) or usual not in lines
            ):
                del lines[row]
    names = [_name(lines, usual, bidders, vendors) for lines in bidders]
    if not names[0].text:
        names[0] = _name_to_the_left(sheet, rows, spans[0].start, len(spans) == 1)
    return names


def is_labelled(sheet: Sheet, row: int, spans: Sequence[range]) -> bool:
    """Whether a row asks something, as `Any deviation?` does, and bidders answer it."""
    cells, start = sheet.rows[row], spans[0].start
    asks = any(
        (isinstance(cell, str) and cell.rstrip().endswith(("?", ":")))
        or len(text_of(cell)) > _LONGEST_TITLE
        for cell in cells[:start]
    )
    return asks and any(cell is not None for cell in cells[start:])


def _name_to_the_left(sheet: Sheet, rows: Sequence[int], end: int, is_alone: bool) -> Name:
    """An estimate's name may start over its quantities, and a lone bidder's be in the title."""
    for row in reversed(rows):
        cells = [(at, cell) for at, cell in enumerate(sheet.rows[row][:end]) if cell is not None]
        for (at, cell), before in zip(cells, [None, *(cell for _, cell in cells)], strict=False):
            is_labelled = _LABEL.match(text_of(cell)) or _SAYS_NAME.fullmatch(text_of(before))
            is_near = end - at <= _NEAR and is_estimate(cell)
            if (text := _name_in(cell)) and (is_labelled if is_alone else is_near):
                return Name(text, [(row, at)])
    return Name("", [])


def _lines(sheet: Sheet, rows: Sequence[int], span: range, skip: set[Cell]) -> Lines:
    lines: Lines = {}
    for row in rows:
        for at, cell in enumerate(sheet.rows[row][span.start : span.stop], span.start):
            if (row, at) not in skip and (text := _name_in(cell)):
                lines.setdefault(row, Name(text, [(row, at)]))
    return lines


def _name_in(value: Value) -> str:
    """The lines of a cell that come before any address."""
    if not isinstance(value, str) or unusable(value) or is_figure(value) or is_date(value):
        return ""
    kept: list[str] = []
    for line in filter(None, map(clean, value[:500].splitlines())):
        if _ADDRESS.search(line) or _TOWN.search(line):
            break
        kept.append(line)
    name = _LABEL.sub("", " ".join(kept[1:] if kept[1:] and _RANK.fullmatch(kept[0]) else kept))
    is_none = means_nothing(name) or name.lower() in _ANSWERS or is_currency(name.strip("()"))
    return "" if is_none or name.endswith(":") else name


def _name(lines: Lines, usual: int, bidders: list[Lines], vendors: Names) -> Name:
    """The name that stands in the `usual` row or nearest to it, with the lines that it wraps to."""
    # Further up than this, a text is the sheet's title.
    lines = {r: line for r, line in lines.items() if r >= usual - _NEAR or is_estimate(line.text)}
    if not lines:
        return Name("", [])
    proper = [row for row in lines if not _RANK.fullmatch(lines[row].text)]
    rows = [min(proper or lines, key=lambda row: (row < usual - 1, abs(row - usual)))]

    def wraps(upper: int) -> bool:
        if upper not in proper or upper + 1 not in proper:
            return False
        first, second = lines[upper].text, lines[upper + 1].text
        has_twin = sum(upper in other and other[upper].text == first for other in bidders) > 1
        # Where one name goes on in a row, the others do too: it is no row of contacts.
        below = (other[upper + 1].text for other in bidders if {upper, upper + 1} <= set(other))
        goes_on = any(map(_TRADE.search, below)) or _OPEN_END.search(first) or " " not in second
        return bool(first == second or has_twin or goes_on)

    def text() -> str:
        return " ".join(dict.fromkeys(lines[row].text for row in rows))

    # Names that sit on the headings grow upwards, and only the long ones reach the row above.
    while vendors.find(text()) is None and rows[0] - 1 in proper:
        is_ending = not re.search(r"\w", _TRADE.sub("", lines[rows[0]].text))
        if not (is_ending or _OPEN_END.search(lines[rows[0] - 1].text)):
            break
        rows.insert(0, rows[0] - 1)
    while vendors.find(text()) is None and wraps(rows[-1]):
        rows.append(rows[-1] + 1)
    # An engineering firm's name may stand under or over the word Estimate.
    near = [row for row in lines if abs(row - rows[0]) <= _NEAR and is_estimate(lines[row].text)]
    rows = sorted({*rows, *near[:1]})
    return Name(text(), [cell for row in rows for cell in lines[row].cells])
