"""Fills in the names that BOM and Quotes write once for several rows."""

from dataclasses import replace
from itertools import groupby, pairwise

from workbook.reading.fields import Records
from workbook.reading.log import Log
from workbook.reading.text.spelling import name_key, quoted, text_of

_LIMITS = ("min_order", "max_order", "price_break", "quantity")


def fill_down(records: Records, keys: list[str], headings: set[int], log: Log) -> None:
    """A blank name repeats the one above, unless it looks forgotten: then it stays blank.

    `headings` are the rows that only name the group below them.
    """
    written = {attribute: list(records[attribute].values) for attribute in keys}
    limits = [records[name].values for name in _LIMITS if name in records and "vendor" in keys]
    unnamed = [
        first is None and second is None for first, second in zip(*written.values(), strict=True)
    ]
    _continue_terms(records, unnamed, headings)
    for attribute, other in (keys, keys[::-1]):
        field, own = records[attribute], written[attribute]
        if None not in own:
            continue
        names = [None if value is None else name_key(text_of(value)) for value in own]
        blanks = [at for at, name in enumerate(names) if name is None and at not in headings]
        alone = {at for at in blanks if written[other][at] is not None}
        # A row with neither name continues a quote, as a price break.
        breaks = {at for at in blanks if any(values[at] is not None for values in limits)} - alone
        fillable = breaks | (alone - _forgotten(names, len(alone)))
        rows, above = list(field.rows), None
        for index, name in enumerate(names):
            if name is not None:
                above = index
            elif above is not None and index in fillable:
                field.values[index], rows[index] = own[above], rows[above]
        filled = sorted(index for index in alone if field.values[index] is not None)
        spelt = [name for name in names if name is not None]
        if filled and len(set(spelt)) < len(spelt):
            log.warn(
                field.place(filled[0]),
                f"{field.column.heading} is blank here, and is read as "
                f"{quoted(field.values[filled[0]])} from the row above ({len(filled):,} such "
                "in this column). If that is not meant, type the name.",
            )
        records[attribute] = replace(field, rows=rows)


def _continue_terms(records: Records, unnamed: list[bool], headings: set[int]) -> None:
    """A row without names has the terms of the quote that it continues, as a group has its own."""
    for attribute, field in records.items():
        if not field.column.term or attribute in ("extension", "price_break"):
            continue
        rows = list(field.rows)
        for index in range(1, len(rows)):
            follows = index - 1 in headings or (unnamed[index] and attribute != "quantity")
            if follows and field.values[index] is None and index not in headings:
                field.values[index], rows[index] = field.values[index - 1], rows[index - 1]
        records[attribute] = replace(field, rows=rows)


def _forgotten(names: list[str | None], blanks: int) -> set[int]:
    """The blanks that the way the column is kept does not explain."""
    spelt = [(index, name) for index, name in enumerate(names) if name is not None]
    repeats = {index + 1 for index, (a, b) in enumerate(pairwise(names)) if a == b is not None}
    if blanks > 1 and not repeats:
        return set()
    if len({name for _, name in spelt}) < len(list(groupby(name for _, name in spelt))):
        return set(range(len(names)))
    # Between two groups that are written out in full, a blank could belong to either.
    return {
        blank
        for (above, name), (below, following) in pairwise(spelt)
        if above in repeats and name != following
        for blank in range(above + 1, below)
    }
