"""Which materials or vendors a cell chooses: names, or conditions such as `Size = Small`."""

from dataclasses import replace
from typing import Any

from solver.award_rules import Attribute, Condition
from workbook.cells import Date
from workbook.reading.fields import Field
from workbook.reading.log import Log
from workbook.reading.looks import unusable
from workbook.reading.rules.columns import Finder, Named
from workbook.reading.rules.wording import Comparison, comparison, means_all, pieces
from workbook.reading.text.spelling import did_you_mean, name_key, quoted, text_of
from workbook.reading.values import Fault, read_values
from workbook.schema import MATERIALS, VENDORS, Table

_BLANKS = ("", "blank", "(blank)")
_BOXES = {"yes": "true", "no": "false"}  # A ticked box holds TRUE.


def read_scope(cell: Field, table: Table, finder: Finder, log: Log) -> tuple[Condition, ...]:
    """The conditions in one `cell` on the rows of `table`; none for all. Raises `Fault`."""
    (value,), names = cell.values, finder.data.names[table.name]
    if names.find(value) is not None:
        return (_by_name(text_of(value), "=", table, finder),)
    if not isinstance(value, Date) and (reason := unusable(value)):
        raise Fault(reason)
    if means_all(value):
        return ()
    conditions, last = list[Condition](), None
    for piece in pieces(value):
        if names.find(piece) is not None or not (said := comparison(piece) or last):
            conditions.append(_by_name(piece, "=", table, finder))
            continue
        if said is last:  # as in Country = DE; FR
            said = said._replace(value=piece)
        last = said if said.operator in ("=", "<>") else None
        conditions += _by_column(said, cell, table, finder, log)
    return tuple(conditions)


def _by_name(name: str, operator: str, table: Table, finder: Finder) -> Condition:
    names = finder.data.names[table.name]
    row = names.find(name)
    if row is None:
        raise Fault(
            f"names {quoted(name)}, which is no {table.columns[0].heading.lower()}."
            f"{names.guess(name)} Type a name, or Column = value, with ; between several."
        )
    return Condition(Attribute(table.attribute, "names"), operator, names.names[row])


def _by_column(
    said: Comparison, cell: Field, table: Table, finder: Finder, log: Log
) -> list[Condition]:
    named = _column(said.column, table, finder)
    if said.operator not in ("=", "<>"):
        if not any(isinstance(value, float) for value in named.values):
            raise Fault(f"compares {named.column.heading}, which has no figures. Use = or <>.")
        if (figure := _figure(said.value, named, cell)) is None:
            raise Fault(
                f"compares {named.column.heading} with {quoted(said.value)}. Type a number."
            )
        return [Condition(named.attribute, said.operator, figure)]
    if named.key == "names":
        return [_by_name(said.value, said.operator, table, finder)]
    known = {name_key(text_of(value)): value for value in set(named.values)}
    texts = [said.value if name_key(said.value) in known else said.value.strip('"“”')]
    several = [part.strip() for part in said.value.split(",")]
    if name_key(texts[0]) not in known and all(name_key(part) in known for part in several):
        texts = several
    values = [_value(text, known, named, cell) for text in texts]
    if values[0] is not None and values[0] not in known.values():
        guess = did_you_mean(said.value, map(text_of, filter(None, known.values())))
        lacking = f"No row has {quoted(said.value)} as its {named.column.heading}.{guess}"
        if said.operator == "=" and len(pieces(cell.values[0])) == 1:
            raise Fault(f"matches nothing. {lacking} Correct it, or delete the row.")
        log.warn(cell.place(0), lacking, f"nothing has {named.column.heading} {said.value}")
    return [Condition(named.attribute, said.operator, value) for value in values]


def _column(heading: str, table: Table, finder: Finder) -> Named:
    other = MATERIALS if table is VENDORS else VENDORS
    try:
        return finder.find(heading, [table])
    except Fault:
        if (named := finder.on(other, heading)) is None:
            raise
        # Beside the bids, only its values show whether a column is the materials' or the vendors'.
        if finder.data.names[other.name].derived and named.key != "names":
            return named
        message = f"names {quoted(heading)}, a column of {other.name}."
        raise Fault(f"{message} Such a condition goes under {other.name} on Rules.") from None


def _value(text: str, known: dict[str, Any], named: Named, cell: Field) -> str | float | None:
    """The value of the column that `text` stands for."""
    key = name_key(text)
    for spelling in (key, _BOXES.get(key)):
        if spelling in known:
            return known[spelling]
    if key in _BLANKS:
        return None
    figure = _figure(text, named, cell)
    return text if figure is None else figure


def _figure(text: str, named: Named, cell: Field) -> float | None:
    column = replace(named.column, least=float("-inf"), most=float("inf"), term=False)
    (figure,) = read_values(replace(cell, values=[text]).read_as(column), Log())
    return figure if isinstance(figure, float) else None
