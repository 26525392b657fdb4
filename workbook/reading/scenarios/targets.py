"""Which cells a row of the Scenarios sheet changes."""

import re
from dataclasses import dataclass, replace

from workbook import schema
from workbook.cells import Value
from workbook.reading.data import Data
from workbook.reading.labels import is_yearly
from workbook.reading.roles import table_called
from workbook.reading.text.headings import Heading, vocabulary
from workbook.reading.text.spelling import did_you_mean, listed, quoted, squash, text_of
from workbook.schema import SETTINGS, Column, Kind, Table

_SHEETS = (SETTINGS, *schema.DATA_TABLES, *schema.TERM_TABLES)
_OFFERS = (schema.VENDORS, schema.QUOTES)
_ALL = re.compile(r"\*|(all|every|any|each)( (vendor|supplier|material|product|quote|item)s?)?|")
_BETWEEN = re.compile(r"[/,;|@]| (?:at|from|in|-|–) ", re.IGNORECASE)


class Misfit(Exception):
    """A fault in the cell of a Scenarios row that `attribute` names."""

    def __init__(self, attribute: str, message: str) -> None:
        super().__init__(message)
        self.attribute = attribute


@dataclass(frozen=True)
class Target:
    """Rows of one column, with `items` naming them in words. A setting has no rows."""

    table: Table
    heading: Heading
    rows: tuple[int, ...] = ()
    items: str = ""
    yearly: bool = True

    def __str__(self) -> str:
        name = self.heading.column.heading
        if name == "Annual demand" and not self.yearly:
            name = "Quantity needed"
        return f"{name} of {self.items}" if self.items else name


def _changeable(table: Table) -> tuple[Column, ...]:
    if table is SETTINGS:
        return schema.SETTING_ROWS
    return tuple(
        column
        for column in table.columns
        if column.kind is not Kind.NAME and not (column.required and column.refers_to)
    )


def is_all(item: Value) -> bool:
    return bool(_ALL.fullmatch(text_of(item).lower().strip("()")))


def names_column(text: Value) -> bool:
    return any(vocabulary(_changeable(table)).read(text) for table in _SHEETS)


def find_targets(sheet: Value, item: Value, column: Value, data: Data) -> list[Target]:
    """Several targets where a column such as Annual demand is on two sheets and none is named."""
    options = _columns(sheet, column)
    if options[0][1].column.attribute in schema.UNCHANGEABLE:
        message = f"{options[0][1].column.heading} is the same for every scenario."
        raise Misfit("column", f"{message} Set it on {options[0][0].name}.")
    if options[0][0] is SETTINGS and (is_all(item) or len(options) == 1):
        heading = options[0][1]
        if not is_all(item) and not vocabulary(schema.SETTING_ROWS).read(item):
            raise Misfit("item", f"{heading.column.heading} applies to everything. Clear the Item.")
        return [Target(SETTINGS, heading)]
    targets, misfits = [], []
    for table, heading in (option for option in options if option[0] is not SETTINGS):
        try:
            rows, items = _rows(table, item, data)
            targets.append(Target(table, heading, rows, items, is_yearly(data)))
        except Misfit as misfit:
            misfits.append(misfit)
    if not targets:
        raise max(misfits, key=lambda misfit: "Did you mean" in str(misfit))
    if len(targets) > 1:
        # Leave out a sheet on which the column is blank: it is not the one that is meant.
        filled = [target for target in targets if _is_filled(target, data)]
        released = [target for target in targets if not target.heading.column.term]
        if {target.table for target in filled or released or targets} <= set(_OFFERS):
            return _with_own_terms(targets, data)
        targets = filled or released or targets
        columns = {target.heading.column.heading for target in targets}
        if len(targets) > 1 and not (filled and is_all(item) and len(columns) == 1):
            sheets = listed(target.table.name for target in targets)
            raise Misfit("sheet", f"This could be on {sheets}. Type which in the Sheet column.")
    return targets


def _with_own_terms(targets: list[Target], data: Data) -> list[Target]:
    """A term of both Vendors and Quotes changes for the vendors, and for quotes with their own."""
    vendors, quotes = (next((t for t in targets if t.table is table), None) for table in _OFFERS)
    if not (vendors and quotes):
        return [target for target in (vendors, quotes) if target]
    values = data.column("quotes", quotes.heading.column.attribute)
    rows = tuple(row for row in quotes.rows if values[row] is not None)
    own = replace(quotes, rows=rows, items=f"quotes with their own ({quotes.items})")
    return [vendors, own] if rows else [vendors]


def _is_filled(target: Target, data: Data) -> bool:
    values = data.column(target.table.attribute, target.heading.column.attribute)
    return any(values[row] is not None for row in target.rows)


def _columns(sheet: Value, column: Value) -> list[tuple[Table, Heading]]:
    named = table_called(text_of(sheet))
    table = next((t for t in _SHEETS if named and t.attribute == named.attribute), None)
    if table is None and not is_all(sheet):
        names = [table.name for table in (*_SHEETS, schema.RULES)]
        guess = did_you_mean(text_of(sheet), names)
        raise Misfit(
            "sheet",
            f"{quoted(sheet)} is not an input sheet.{guess} Type {listed(names)}.",
        )
    options = [
        (other, heading)
        for other in _SHEETS
        if (heading := vocabulary(_changeable(other)).read(column))
    ]
    if own := [option for option in options if option[0] is table]:
        return own
    if any(heading.rank == 0 for _, heading in options):
        options = [option for option in options if option[1].rank == 0]
    # "Vendors, Acme, Unit price" can only mean Acme's quotes.
    if options and (table is None or [o[0] for o in options] in ([SETTINGS], [schema.QUOTES])):
        return options
    headings = [c.heading for other in ([table] if table else _SHEETS) for c in _changeable(other)]
    if column is None:
        raise Misfit("column", "Column or setting is blank. Type a heading, such as Annual demand.")
    where = f" on {table.name}" if table else ""
    mend = did_you_mean(text_of(column), headings) or (
        f" Type {listed(headings)}." if table else " Type a heading, such as Annual demand."
    )
    if options:
        mend = f" It is on {listed(other.name for other, _ in options)}."
    raise Misfit("column", f"{quoted(column)} is not a column or setting{where}.{mend}")


def _rows(table: Table, item: Value, data: Data) -> tuple[tuple[int, ...], str]:
    count = data.count(table.attribute)
    if not count:
        raise Misfit("sheet", f"{table.name} has no rows to change. Name another sheet.")
    keys = [column for column in table.columns[:2] if column.required and column.refers_to]
    lists = [data.names[column.refers_to] for column in keys] or [data.names[table.name]]
    found = [names.find(item) for names in lists]
    if all(row is None for row in found) and is_all(item):
        return tuple(range(count)), "all " + (
            "BOM rows" if table is schema.BOM else table.attribute
        )
    if not keys:
        if found[0] is None:
            raise Misfit("item", lists[0].unknown(item))
        return (found[0],), lists[0].names[found[0]]
    if len(keys) == 1 and found[0] is None:
        raise Misfit("item", lists[0].unknown(item))
    if len(keys) > 1 and None not in found:
        first, second = (column.heading for column in keys)
        raise Misfit(
            "item",
            f"{quoted(item)} is both a {first.lower()} and a {second.lower()}. Type "
            f'"{text_of(item)} / all" for the first, or "all / {text_of(item)}" for the second.',
        )
    if found == [None, None]:
        found = _pair(text_of(item), keys, data)
    columns = [data.column(table.attribute, column.attribute) for column in keys]
    rows = tuple(
        row
        for row, pair in enumerate(zip(*columns, strict=True))
        if all(wanted in (None, given) for wanted, given in zip(found, pair, strict=True))
    )
    if not rows:
        raise Misfit("item", f"{table.name} has no row for {quoted(item)}. Add it there first.")
    named = (names.names[row] for names, row in zip(lists, found, strict=True) if row is not None)
    return rows, " / ".join(named)


def _pair(text: str, keys: list[Column], data: Data) -> list[int | None]:
    """The two names in `Steel / Acme`, either way round. Names may hold a slash themselves."""
    first, second = (data.names[column.refers_to] for column in keys)
    cuts = [(text[: cut.start()], text[cut.end() :]) for cut in _BETWEEN.finditer(text[:500])]
    for left, right in (*cuts, *(cut[::-1] for cut in cuts)):
        found = [first.find(left), second.find(right)]
        fits = (
            row is not None or is_all(part) for row, part in zip(found, (left, right), strict=True)
        )
        if all(fits) and found != [None, None]:
            return found
    for parts in (*cuts, *(cut[::-1] for cut in cuts)):
        for known, other, (good, bad) in ((first, second, parts), (second, first, parts[::-1])):
            if known.find(good) is not None and squash(bad):
                raise Misfit("item", other.unknown(bad))
    guess = did_you_mean(text, [*first.names, *second.names])
    a, b = (column.heading for column in keys)
    raise Misfit(
        "item",
        f"{quoted(text)} is neither a {a.lower()} nor a {b.lower()}.{guess} "
        f'Type one of them, or both as "{a} / {b}".',
    )
