"""A row of Scenarios that names a rule: it changes a limit, or switches the rule off or on."""

from dataclasses import replace

from workbook.cells import Value
from workbook.reading.data import Data, RuleRow
from workbook.reading.fields import Field
from workbook.reading.log import Log
from workbook.reading.roles import table_called
from workbook.reading.scenarios.changes import read_change
from workbook.reading.scenarios.targets import Misfit, is_all, names_column
from workbook.reading.text.headings import vocabulary
from workbook.reading.text.spelling import did_you_mean, name_key, quoted, squash, text_of
from workbook.schema import RULES, Kind

_LIMITS = ("at_least", "at_most")
_CHANGEABLE = tuple(RULES.column(attribute) for attribute in (*_LIMITS, "active"))
_OFF = {"off", "no", "false", "lift", "lifted", "none", "drop", "dropped", "remove", "removed"}
_ON = {"on", "ye", "true", "active"}


def change_rules(cells: dict[str, Value], change: Field, data: Data, log: Log) -> list[str] | None:
    """Make the change, and say it in words. None if the row is about no rule.

    The rule's name stands under Item, or alone under Column or setting.
    """
    sheet, item, column = cells.get("sheet"), cells.get("item"), cells.get("column")
    heading, rows = vocabulary(_CHANGEABLE).read(column), _named(item, data)
    on_rules = table_called(text_of(sheet)) is RULES
    if not (on_rules or is_all(sheet)):
        return None
    if item is None and (named := _named(column, data)) and (on_rules or not names_column(column)):
        rows, column, heading = named, None, None
    elif not (
        on_rules or (heading and heading.rank == 0) or (rows and (heading or column is None))
    ):
        return None
    if not rows and not (is_all(item) and data.rules):
        guess = did_you_mean(text_of(item), (each.name for each in data.rules if each.name))
        raise Misfit(
            "item", f"No rule is called {quoted(item)}.{guess} Name it under Rule on Rules."
        )
    if column is not None and heading is None:
        raise Misfit(
            "column", f"{quoted(column)} cannot be changed. Type At least, At most or Active."
        )
    phrases = []
    for row in rows or range(len(data.rules)):
        old = data.rules[row]
        data.rules[row], words = _changed(
            old, heading.column.attribute if heading else "", change, data, log
        )
        phrases.append(f"{old.name or f'rule {row + 1}'} {words}")
        if data.rules[row] == old and len(rows) == 1 and not log.errors:
            log.warn(change.place(0), f"This changes nothing: {old.name} is that already.")
    return phrases


def _named(name: Value, data: Data) -> list[int]:
    key = name_key(text_of(name))
    return [row for row, each in enumerate(data.rules) if key and name_key(each.name) == key]


def _changed(
    old: RuleRow, attribute: str, cell: Field, data: Data, log: Log
) -> tuple[RuleRow, str]:
    word = squash(text_of(cell.values[0]))
    if attribute not in _LIMITS and word in _OFF:
        return old._replace(active=False), "lifted"
    if old.rule is None:
        if not log.errors:
            raise Misfit(
                "item", "This rule has a fault. To see it, set its Active to Yes on Rules."
            )
        return old, ""
    if attribute not in _LIMITS and word in _ON:
        return old._replace(active=True), "in force"
    if attribute == "active":
        raise Misfit("change", f"Change is {quoted(cell.values[0])}. Type Yes or No.")
    limits = {name: getattr(old.rule, name) for name in _LIMITS}
    if not attribute and None not in limits.values():
        raise Misfit("column", "This rule has two limits. Type At least or At most here.")
    attribute = attribute or next(name for name, limit in limits.items() if limit is not None)
    heading = RULES.column(attribute).heading
    change = read_change(cell.read_as(replace(old.limit, heading=heading)), data, log)
    new = limits[attribute] = change.apply(limits[attribute], None)
    least, most = limits.values()
    if least is None and most is None:
        return old._replace(active=False), "lifted"
    if new is not None and (new < old.limit.least or (old.limit.kind is Kind.WHOLE and new % 1)):
        raise Misfit("change", f"This takes {heading} to {new:,.10g}. Type the new limit instead.")
    if least is not None and most is not None and least > most:
        raise Misfit("change", "This puts At least above At most. Change the other one first.")
    rule = replace(old.rule, **limits)
    return old._replace(rule=rule, active=True), f"{heading.lower()} {change.words}"
