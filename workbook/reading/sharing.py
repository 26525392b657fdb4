"""What every vendor may be told besides its own figures: the materials' words, and the currency."""

from collections import defaultdict
from functools import cache

from workbook.mapping import Entry
from workbook.reading.data import Data
from workbook.reading.fields import Field
from workbook.reading.layout import Layout
from workbook.reading.log import Log
from workbook.reading.text.headings import vocabulary
from workbook.reading.text.languages import languages, translations
from workbook.reading.text.spelling import text_of
from workbook.schema import MATERIALS, QUOTES

_LONGEST_UNIT = 5  # letters: Each, kg and Tonne tell nothing of whoever typed them
_LONGEST_LINE_NUMBER = 10


def shared_texts(data: Data, log: Log, attribute: str) -> tuple[str, ...]:
    """By material, its `description` or `unit` where that is the buyer's, and meant as such.

    In a list of bids, words on one vendor's row alone may be that vendor's. A second name column
    may be internal. Where lines go by bare numbers, a vendor could not do without either.
    """
    field = data.records.get("materials", {}).get(attribute)
    texts = [text_of(value) for value in field.values] if field else []
    if field is None or not any(texts):
        return ()
    is_derived = data.names[MATERIALS.name].derived
    is_needed = is_derived and all(map(_is_line_number, data.column("materials", "names")))
    if attribute == "description" and not (
        is_needed or any(map(_says_so, sources(log, attribute)))
    ):
        return ()
    writers = _writers(field, log.layouts) if is_derived else {}
    counts = [len(writers.get(text) or writers.get(text.partition(": ")[2], ())) for text in texts]
    if is_needed and 2 * counts.count(1) < len(counts):
        return tuple(texts)
    is_plain = [attribute == "unit" and t.isalpha() and len(t) <= _LONGEST_UNIT for t in texts]
    return tuple(
        text if count != 1 or plain else ""
        for text, count, plain in zip(texts, counts, is_plain, strict=True)
    )


def sources(log: Log, attribute: str) -> list[Entry]:
    """The columns that were read as the materials' `attribute`."""
    heading = MATERIALS.column(attribute).heading
    return [entry for entry in log.mapping().entries if entry.read_as == heading]


def own_currency(data: Data, log: Log) -> str:
    """The buyer's: the one whose rate is 1, or the sign that its amounts show; '' if none does."""
    codes, rates = (data.column("currencies", name) for name in ("names", "rate"))
    own = [code for code, rate in zip(codes, rates, strict=True) if rate == 1]
    found = own if codes else list(log.signs())
    return found[0] if len(found) == 1 and " " not in found[0] else ""


def _is_line_number(name: str) -> bool:
    number = name.partition(" (")[0]
    return len(number) <= _LONGEST_LINE_NUMBER and sum(map(str.isalpha, number)) < 2


def _says_so(entry: Entry) -> bool:
    """Whether the buyer calls a column a description, by its heading or in the mapping."""
    known = vocabulary((MATERIALS.column("description"),))
    foreign = (text for each in languages() for text, _ in translations(entry.heading, each))
    return not entry.guessed or bool(known.read(entry.heading)) or any(map(known.read, foreign))


def _writers(field: Field, layouts: list[Layout]) -> dict[str, set[str]]:
    """For each text that stands among one vendor's cells, the vendors that have it there."""
    found, columns = defaultdict[str, set[str]](set), set(field.columns)
    text = cache(text_of)
    for layout in (each for each in layouts if each.table.name == QUOTES.name):
        by, rows = layout.shared.get("vendor"), [layout.sheet.rows[row] for row in layout.rows]
        starts = [each.at for offer in layout.offers for each in offer.columns.values()]
        # Without a column of vendors, the sheet or the block is one vendor's.
        owner = layout.offers[0].name if layout.offers else layout.sheet.name
        for at, heading in (*(source for _, source in layout.sources()), *layout.spares):
            is_ours = not by and len(layout.offers) > 1 and at < min(starts)
            if not is_ours and (
                at in columns or heading.column.attribute == field.column.attribute
            ):
                width = max(at, by.at if by else 0)
                pairs = {(r[at], r[by.at] if by else owner) for r in rows if len(r) > width}
                for cell, vendor in pairs:
                    found[text(cell)].add(text(vendor).lower())
    return found
