"""Layouts -> Mapping: how each sheet was read, as entries that the buyer can correct."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from typing import NamedTuple

from workbook.cells import Value, column_letters
from workbook.mapping import FOR_RULES, HEADINGS, IGNORE, PERIOD, Entry, Mapping
from workbook.reading.fields import cell_at, place
from workbook.reading.inputs import NOT_READ, Place, Reading, Use
from workbook.reading.layout import Layout, Offer
from workbook.reading.text.headings import Heading
from workbook.reading.text.ranges import bounds
from workbook.reading.text.spelling import listed, text_of
from workbook.schema import OWN, QUOTES, Column

_SAMPLES, _LONGEST_SAMPLE, _LONGEST_HEADING = 3, 24, 80
_MOST_ROW_ENTRIES = 200  # of one block
_ROWS_SAMPLED = 50


class Settled(NamedTuple):
    """What a column means, why, and whether that is sure. Without a `heading` it is not read."""

    heading: Heading | None
    why: str
    sure: bool = True


class _Meant(NamedTuple):
    at: int
    offer: Offer | None
    settled: Settled


@dataclass
class Guess:
    """All that is known of which cell means what.

    `entries` are the buyer's, and the guesses at sheets and bidders. `settled` has the columns
    whose meaning only the other tables showed. `said` is the issue at each place, and whether it
    leaves the reading sure.
    """

    layouts: list[Layout] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    settled: dict[Column, Settled] = field(default_factory=dict)
    said: dict[Place, tuple[str, bool]] = field(default_factory=dict)

    def ignore(self, sheet: str) -> None:
        """Take back the guess at a sheet's role."""
        self.entries = [
            replace(e, read_as=IGNORE)
            if e.guessed and e.kind == "sheet" and e.sheet == sheet
            else e
            for e in self.entries
        ]

    def mapping(self) -> Mapping:
        """An entry for each sheet, row of headings, filled column and row that is passed over."""
        found: dict[str, list[Entry]] = {entry.sheet: [] for entry in self.entries if entry.sheet}
        for name in found:
            blocks = [layout for layout in self.layouts if layout.sheet.name == name]
            blocks = [block for block in blocks if block.rows] or blocks[:1]
            plans = {
                frozenset((o and o.name, s.at, s.heading.name) for o, s in b.sources())
                for b in blocks
            }
            found[name] = [entry for b in blocks for entry in self._entries(b, len(plans) > 1)]
        placed = {entry.place for own in found.values() for entry in own if not entry.guessed}
        entries: list[Entry] = []
        for name in (*found, ""):
            stated = [e for e in self.entries if e.sheet == name and e.place not in placed]
            areas = {entry.area for entry in stated if entry.area}
            entries += map(self._with_issue, stated)
            entries += [e for e in found.get(name, ()) if not (e.guessed and e.area in areas)]
        return Mapping(tuple(dict.fromkeys(entries)))

    def _with_issue(self, entry: Entry) -> Entry:
        # A sheet with a table's own name is that table, whatever is wrong with it.
        is_open = entry.guessed and entry.kind == "sheet" and entry.sheet != entry.read_as
        where = (entry.sheet, None) if is_open else entry.place
        why, sure = self.said.get(where, ("", True)) if where[0] else ("", True)
        return entry if sure else replace(entry, why=why, sure=False)

    def readings(self) -> list[Reading]:
        """The same in words, for Issues and the JSON."""
        return [
            Reading(
                layout.sheet.name,
                layout.table.name,
                _form(layout),
                len(layout.rows),
                tuple(self._uses(layout)),
            )
            for layout in self.layouts
        ]

    def _uses(self, layout: Layout) -> Iterator[Use]:
        for at, offer, (heading, *_) in self._columns(layout):
            text, meaning = text_of(layout.header.cell(at)), heading.name if heading else NOT_READ
            if (
                heading
                and heading.column.attribute == "annual_demand"
                and layout.table.name == QUOTES.name
            ):
                meaning = "the need"
            elif heading and offer and offer.name is not None:
                meaning += f" of {text_of(offer.name)}"
            if heading or (text and not (layout.table.worded and text == "Meaning")):
                yield Use(layout.sheet.address(layout.row, at), text[:_LONGEST_HEADING], meaning)

    def _columns(self, layout: Layout) -> Iterator[_Meant]:
        """Every column that has a filled cell."""
        sheet, read = (
            layout.sheet,
            {source.at: (o, source) for o, source in reversed(layout.sources())},
        )
        read |= {source.at: (None, source) for source in layout.spares if source.at not in read}
        rows = list(map(sheet.rows.__getitem__, layout.rows))
        for at in range(max(map(len, rows), default=0)):
            if not any(at < len(cells) and cells[at] is not None for cells in rows):
                continue
            offer, settled = None, Settled(None, "Its meaning is not known.", not layout.lacking)
            if at in read:
                offer, (_, heading) = read[at]
                usual = (
                    "It has figures under a name."
                    if offer and not heading.text
                    else "Its heading says so."
                )
                settled = Settled(
                    heading, heading.evidence or usual, heading.sure or layout.confirmed
                )
                settled = self.settled.get(heading.column, settled)
            for row in range(layout.top, layout.row + 1):
                why, sure = self.said.get(place(sheet, row, at), ("", True))
                if (
                    why
                    and not (sure and settled.heading)
                    and (row == layout.row or (row, at) in layout.header.taken)
                ):
                    settled = Settled(settled.heading, why, sure and settled.sure)
            yield _Meant(at, offer, settled)

    def _entries(self, layout: Layout, in_blocks: bool) -> Iterator[Entry]:
        sheet, header = layout.sheet, layout.header

        def of_rows(first: int, last: int, read_as: str, why: str, sure: bool = True) -> Entry:
            cells, samples = (
                _cells(layout, range(first, last + 1), None),
                _samples(sheet.rows[first]),
            )
            return Entry(sheet.name, cells, "", read_as, "", "", samples, why, True, sure)

        if any(cell is not None for cell in header.cells):
            why = (
                f"They lack {listed(layout.lacking, 'and')}."
                if layout.lacking
                else "The data start below them."
            )
            yield of_rows(header.first_row, layout.row, HEADINGS, why, not layout.lacking)
        rows = range(layout.rows[0], layout.rows[-1] + 1) if in_blocks else None
        for at, offer, (heading, why, sure) in self._columns(layout):
            samples = _samples(cell_at(sheet, row, at) for row in layout.rows[:_ROWS_SAMPLED])
            marks = (
                m
                for m in reversed(sheet.marks)
                if m.at == at and (not m.rows or layout.rows[0] in m.rows)
            )
            if (mark := next(marks, None)) and mark.entry:
                cells = mark.entry.cells if mark.rows else _cells(layout, None, at)
                yield self._with_issue(
                    replace(
                        mark.entry,
                        sheet=sheet.name,
                        cells=cells,
                        samples=samples,
                        why="You said so.",
                    )
                )
                continue
            title = text_of(cell_at(sheet, layout.row, at)) if header.cells else ""
            name = text_of(offer.name) if heading and offer and layout.across != "date" else ""
            read_as, unit = _meaning(layout, heading, offer)
            yield Entry(
                sheet.name,
                _cells(layout, rows, at),
                title,
                read_as,
                name,
                unit,
                samples,
                why,
                True,
                sure,
            )
        runs = groupby(enumerate(layout.passed), lambda pair: pair[1] - pair[0])
        for run in islice(([row for _, row in group] for _, group in runs), _MOST_ROW_ENTRIES):
            yield of_rows(run[0], run[-1], IGNORE, "It is a total or a remark, and no line.")
        for row, term in layout.terms.items():
            why = (
                "It names the rows below it." if layout.is_list else "It is a term of each vendor."
            )
            yield of_rows(row, row, term, why, not layout.is_list or row in sheet.lines)


def _form(layout: Layout) -> str:
    names = {offer.name for offer in layout.offers}
    if layout.lacking:
        return f"a table without {listed(layout.lacking)}"
    if layout.is_list:
        return "a list"
    form = (
        "a grid of prices"
        if None in names
        else f"a grid of items by {len(names):,} {layout.across}s"
    )
    return form + ", with the items across" * layout.sheet.turned


def _meaning(layout: Layout, heading: Heading | None, offer: Offer | None) -> tuple[str, str]:
    """What an entry says under Read as and under Unit."""
    if heading is None:
        return IGNORE, ""
    if heading.column.attribute.startswith(OWN):
        return FOR_RULES, ""
    if offer and layout.across == "date":
        return PERIOD, ""
    if offer and offer.step and heading is offer.money[0].heading:
        return heading.name, text_of(offer.step) + "+" * (not bounds(offer.step))
    return heading.name, "per vendor" if heading.per_vendor else heading.unit


def _cells(layout: Layout, rows: range | None, at: int | None) -> str:
    """Such as `E25:E40`. Without `rows` it is a whole column, and without `at` whole rows."""
    corners = []
    for row in (rows[0], rows[-1]) if rows else (0,):
        number, column = layout.position(row, at or 0)
        parts = [column_letters(column), str(number)]
        if rows is None or at is None:
            del parts[(rows is None) != layout.sheet.turned]
        corners.append("".join(parts))
    return ":".join(dict.fromkeys(corners))


def _samples(cells: Iterable[Value]) -> str:
    texts = dict.fromkeys(text_of(cell)[:_LONGEST_SAMPLE] for cell in cells)
    return "; ".join(islice(filter(None, texts), _SAMPLES))
