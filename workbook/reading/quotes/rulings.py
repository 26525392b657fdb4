"""Bidders that are ruled out: by the buyer's mapping, in their names, or by a remark elsewhere.

Remarks are often left over from an earlier tender, so a bidder is left out only where one is
clearly about it. Either way the verdict says so.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from workbook.cells import Sheet, Value
from workbook.mapping import EXCLUDED, Entry
from workbook.reading.fields import Field, place
from workbook.reading.inputs import Place
from workbook.reading.layout import Layout
from workbook.reading.log import Log
from workbook.reading.names import Names
from workbook.reading.text.languages import fold, foreign
from workbook.reading.text.spelling import did_you_mean, quoted, squash, text_of

_RULING = re.compile(
    r"(?<!\bnot )(?<!\bbe )\b(withdrawn|withdrew|rejected|disqualified|expired|ineligible"
    r"|(non[- ]?|not |un)(responsive|responsible|compliant|conforming))\b",
    re.IGNORECASE,
)
_STANDING = re.compile(
    r"(is |the |bid |bidder )*(responsive|compliant|qualified)\b.{0,30}", re.IGNORECASE
)
_FOOTNOTE_MARK = re.compile(r"[*†‡]+")
_WORKED_OUT = re.compile(
    r"(weighted )?(average|avg|mean|median|lowest|low)( unit)?( bid| price)?", re.IGNORECASE
)
_LONGEST_REMARK = 300  # a longer text is a clause of the tender
_ROWS_SEARCHED = 2_000
_SHORTEST_NAME = 4  # letters by which a bidder is known within a sentence


def ruled_out(bidders: Field, layouts: list[Layout], vendors: Names, log: Log) -> set[int]:
    """The records of the bidders that are left out."""
    verdicts: dict[int | None, bool] = {}
    for entry in [entry for entry in log.guess.entries if entry.kind == "vendor"]:
        if (vendor := vendors.find(entry.vendor)) is None:
            mend = did_you_mean(entry.vendor, vendors.names)
            log.refuse(entry, f"No bidder is called {quoted(entry.vendor)}.{mend}")
        verdicts[vendor] = entry.read_as == EXCLUDED
    names = {value: vendors.find(value) for value in set(bidders.values)}
    remarks = list(_remarks(layouts, vendors, log)) if vendors.derived else []
    for name, vendor in sorted(names.items(), key=lambda item: item[1] or 0):
        is_worked_out = vendors.derived and _WORKED_OUT.fullmatch(text_of(name))
        if vendor is not None and (is_worked_out or _is_ruling(text_of(name).partition(" ")[2])):
            remarks.append((vendor, name, bidders.place(bidders.values.index(name))))
    for vendor, remark, where in remarks:
        if vendor is None and not verdicts:
            message = (
                f"{quoted(remark)} marks no bidder clearly, so all are kept. To leave one out, "
                "read it as Excluded in the Mapping."
            )
            log.warn(where, message, "a remark that rules out a bid was not applied")
        elif vendor is not None and vendor not in verdicts:
            verdicts[vendor], name = True, vendors.names[vendor]
            why = f"{quoted(name)} is left out, as it is marked {quoted(remark)}."
            log.warn(
                where,
                f"{why} To keep it, read it as Included in the Mapping.",
                f"{name} was left out",
            )
            log.guess.entries.append(
                Entry("", "", "", EXCLUDED, name, why=why, guessed=True, sure=False)
            )
    out = {name for name, vendor in names.items() if vendor is not None and verdicts.get(vendor)}
    return {at for at, name in enumerate(bidders.values) if name in out} if out else set()


def _is_ruling(cell: Value) -> bool:
    if not isinstance(cell, str) or len(cell) > _LONGEST_REMARK:
        return False
    return bool(_RULING.search(cell)) or fold(cell) in foreign("Excluded")


def _asks_standing(cells: Sequence[Value]) -> bool:
    """Whether a row starts with a question such as `Responsive?`."""
    label = text_of(next(filter(None, cells), None))
    return bool(_STANDING.fullmatch(label)) and not _is_ruling(label)


def _remarks(
    layouts: list[Layout], vendors: Names, log: Log
) -> Iterator[tuple[int | None, Value, Place]]:
    """Each remark outside the lines, with the bidder that it is about, if that is clear."""
    sheets: dict[str, Sheet] = {layout.sheet.name: layout.sheet for layout in layouts}
    sheets |= {sheet.name: sheet for sheet in log.unread_sheets if not sheet.hidden}
    found: list[tuple[int | None, Value, Place]] = []
    for name, sheet in sheets.items():
        blocks = [layout for layout in layouts if layout.sheet.name == name]
        lines = {row for block in blocks for row in (*block.rows, *[block.row] * block.is_list)}
        rows = list(
            islice(
                (r for r, cells in enumerate(sheet.rows) if cells and r not in lines),
                _ROWS_SEARCHED,
            )
        )
        for row in rows:
            for at, cell in enumerate(sheet.rows[row]):
                if squash(text_of(cell)) in ("no", "n") and _asks_standing(sheet.rows[row][:at]):
                    where, label = (
                        place(sheet, row, at),
                        f"{text_of(next(filter(None, sheet.rows[row])))} No",
                    )
                    found += [(vendor, label, where) for vendor in _above(blocks, row, at, vendors)]
                elif _is_ruling(cell) and vendors.find(cell) is None:
                    about = _marked(sheet, rows, row, at, blocks, vendors)
                    found += [(vendor, cell, place(sheet, row, at)) for vendor in about or [None]]
    return iter(sorted(found, key=lambda remark: remark[0] is None))


def _marked(
    sheet: Sheet, rows: list[int], row: int, at: int, blocks: list[Layout], vendors: Names
) -> set[int]:
    """The bidders that a remark names, stands beside or under, or is the footnote of."""
    text = text_of(sheet.rows[row][at])

    def named(cells: list[Value]) -> set[int]:
        found = (
            vendors.find(text)
            for cell in cells
            if isinstance(cell, str)
            for text in (cell, _FOOTNOTE_MARK.sub("", cell))
        )
        return {vendor for vendor in found if vendor is not None}

    if mark := _FOOTNOTE_MARK.match(text):
        marked: set[int] = set()
        for other in (other for other in rows if other != row):
            cells = sheet.rows[other]
            for k, cell in enumerate(cells):
                if (
                    _FOOTNOTE_MARK.findall(text_of(cell)) == [mark[0]]
                    and len(text_of(cell)) < _LONGEST_REMARK
                    and not _is_ruling(cell)
                ):
                    beside = named(list(cells))
                    marked |= (
                        named([cell])
                        or _above(blocks, other, k, vendors)
                        or (beside if len(beside) == 1 else set())
                    )
        if marked:
            return marked
    key = fold(text)
    spelt = {
        k
        for k, name in enumerate(vendors.names)
        if len(fold(name)) >= _SHORTEST_NAME and fold(name) in key
    }
    beside = named(list(sheet.rows[row]))
    is_label = len(text.split()) <= 4 and "?" not in text
    about = spelt or (_above(blocks, row, at, vendors) or beside if is_label else set())
    return about if len(about) == 1 else set()


def _above(blocks: list[Layout], row: int, at: int, vendors: Names) -> set[int]:
    """The bidder in whose columns a cell stands."""
    for block in [block for block in blocks if block.top <= row][-1:] or blocks[:1]:
        for offer in block.offers:
            if (at in offer.span or at == offer.cell[1]) and (
                vendor := vendors.find(offer.name)
            ) is not None:
                return {vendor}
    return set()
