"""The columns of a grid that describe the item, and so hold for every offer."""

from workbook.cells import Value
from workbook.reading.guess.header import Header, precedence, with_names, without_spares
from workbook.reading.guess.lists import fits
from workbook.reading.layout import EXTENSION, NEEDS, PRICE, Source
from workbook.reading.text.headings import FALLBACK, LOOSE, Heading, vocabulary
from workbook.reading.text.spelling import squash, text_of, words
from workbook.schema import QUOTES

# Beside the prices, these are the buyer's own: its stock, or what it pays today.
_NOT_SHARED = (PRICE, EXTENSION, "available", "delivery_charge", "status", "discount")
_NOT_THE_NEED = {"min", "max", "break", "hand", "stock", "pack", "last", "previou", "per"}


def shared_columns(
    row: Header, used: set[int], first: int
) -> tuple[dict[str, Source], list[Source]]:
    """The columns beside the offers, which start in column `first`; and further names."""
    headings = without_spares(
        {at: h for at, h in row.headings.items() if at not in used and _is_shared(row, at, first)}
    )
    found = {heading.column.attribute for heading in headings.values()}
    spoken = used | set(headings) | {mark.at for mark in row.sheet.marks}
    free = [at for at in range(min(first, len(row.cells))) if at not in spoken]
    if "description" not in found and (worded := [at for at in free if row.holds_names(at)]):
        likeliest = max(worded, key=lambda at: len(set(row.values(at))))
        numbered = "material" in found and not any(map(row.holds_names, row.having("material")))
        if numbered or "material" not in found:
            headings[likeliest] = Heading(QUOTES.column("description"), FALLBACK)
    counted = [at for at in free if _says_quantity(row.cells[at]) and row.holds_prices(at)]
    if found.isdisjoint(NEEDS) and len(counted) == 1:
        headings[counted[0]] = Heading(QUOTES.column("quantity"), LOOSE, unknown_words=True)
    shared: dict[str, Source] = {}
    others = []
    named = with_names(headings, vocabulary(QUOTES.known))
    for at, heading in sorted(named.items(), key=lambda item: precedence(item[1])):
        if heading.column.attribute not in shared:
            shared[heading.column.attribute] = Source(at, heading)
        elif heading.column.attribute == "material":
            others.append(Source(at, heading))
    return shared, others


def _is_shared(row: Header, at: int, first: int) -> bool:
    heading = row.headings[at]
    attribute = heading.column.attribute
    # To the right stands the winner's name, and a bare Min is the lowest bid.
    is_result = at > first and (
        attribute == "vendor" or squash(text_of(row.cells[at])) in ("min", "max")
    )
    if heading.told:
        return attribute not in (PRICE, EXTENSION)
    return attribute not in _NOT_SHARED and not is_result and fits(heading, row.values(at))


def _says_quantity(cell: Value) -> bool:
    found = set(words(text_of(cell)))
    return (
        "quantity" in found or found in ({"unit"}, {"count"}, {"no", "of", "unit"})
    ) and found.isdisjoint(_NOT_THE_NEED)
