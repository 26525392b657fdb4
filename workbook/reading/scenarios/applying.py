"""Applies each scenario's rows, in order, to a copy of the workbook's values."""

from dataclasses import replace
from statistics import median
from typing import Any

from solver.answers.scenarios import Scenario
from workbook.cells import Date, Value
from workbook.reading.building import problem_of
from workbook.reading.data import Data
from workbook.reading.fields import Records
from workbook.reading.guess.unread import check_heading
from workbook.reading.log import Log
from workbook.reading.looks import unusable
from workbook.reading.scenarios.changes import Change, read_change
from workbook.reading.scenarios.rules import change_rules
from workbook.reading.scenarios.targets import Misfit, Target, find_targets
from workbook.reading.text.headings import takes_rate
from workbook.reading.text.spelling import name_key, quoted, squash, text_of
from workbook.reading.values import LARGEST, range_words
from workbook.schema import PREFERENCES, SETTINGS, SHARED_TERMS, VENDORS, Kind

MOST_SCENARIOS = 100
_SHARED = {column.attribute for column in (*SHARED_TERMS, *PREFERENCES)}
_NEEDS = ("annual_demand", "quantity", "on_hand", "on_order")


def read_scenarios(records: Records, data: Data, log: Log) -> tuple[Scenario, ...]:
    """The changed problems; none if the workbook has an error, here or elsewhere."""
    # A table that could not be read would make every row that names it look wrong.
    readable = all(data.count(table) for table in ("vendors", "materials", "quotes"))
    readable &= not log.errors or bool(data.count("products")) == bool(data.count("bom"))
    if not readable:
        return ()
    changed = []
    for name, rows in _groups(records, log):
        copy = replace(
            data,
            tables={table: dict(columns) for table, columns in data.tables.items()},
            settings=dict(data.settings),
            rules=list(data.rules),
        )
        phrases: list[str] = []
        for row in rows:
            try:
                phrases += _apply_row(records, row, copy, log)
            except Misfit as misfit:
                log.error(records.get(misfit.attribute, records["column"]).place(row), str(misfit))
        changed.append((name, copy, tuple(phrases)))
    if log.errors or not changed:
        return ()
    return tuple(Scenario(name, problem_of(copy), phrases) for name, copy, phrases in changed)


def _groups(records: Records, log: Log) -> list[tuple[str, list[int]]]:
    names, name = records["scenario"], ""
    groups: dict[str, tuple[str, list[int]]] = {}
    for row, value in enumerate(names.values):
        name = text_of(value) or name
        if all(field.values[row] is None for field in records.values() if field is not names):
            if names.values[row + 1 : row + 2] != [None]:
                log.warn(names.place(row), f"{quoted(value)} has no change beside it.")
        elif not name:
            log.error(names.place(row), "Scenario is blank. Give it a name, such as Demand up.")
        elif name_key(name) not in groups and len(groups) == MOST_SCENARIOS:
            log.error(names.place(row), f"There may be {MOST_SCENARIOS} scenarios. Delete some.")
            break
        else:
            groups.setdefault(name_key(name), (name, []))[1].append(row)
    return list(groups.values())


def _apply_row(records: Records, row: int, data: Data, log: Log) -> list[str]:
    cells: dict[str, Value] = {attribute: field.values[row] for attribute, field in records.items()}
    for attribute, value in cells.items():
        if (reason := unusable(value)) and not (attribute == "change" and isinstance(value, Date)):
            raise Misfit(attribute, f"{records[attribute].column.heading} {reason}")
    if (said := change_rules(cells, records["change"].select([row]), data, log)) is not None:
        return said
    sheet, item, column = cells.get("sheet"), cells.get("item"), cells["column"]
    if column is None and squash(text_of(cells["change"])) in ("excluded", "required", "lost"):
        column = "Unit price" if squash(text_of(sheet)) == "quote" else "Status"
    elif column is None and squash(text_of(sheet)) == "setting":
        item, column = None, item
    phrases, doubts = [], []
    targets = find_targets(sheet, item, column, data)
    if doubt := _overridden(targets, data):
        log.warn(records["column"].place(row), doubt)
    for target in targets:
        check_heading(target.heading, text_of(column), records["column"].place(row), log)
        cell = replace(records["change"].select([row]), heading=target.heading)
        errors = log.errors
        change = read_change(cell, data, log)
        if log.errors == errors:
            if doubt := _apply(target, change, data):
                doubts.append((cell.place(0), doubt))
            phrases.append(f"{target} {change.words}")
        if target.heading.column.attribute in _NEEDS and any(
            each.package.price for each in data.packages
        ):
            log.warn(cell.place(0), "Each Package price stays as it is, though the needs change.")
    # It is enough that one of the targets changes.
    for where, doubt in doubts if len(doubts) == len(targets) else ():
        log.warn(where, doubt)
    return phrases


def _apply(target: Target, change: Change, data: Data) -> str | None:
    """Make the change, and return a doubt about it if there is one."""
    table, attribute = target.table.attribute, target.heading.column.attribute
    if target.table is SETTINGS:
        old = [data.setting(attribute)]
        data.settings[attribute] = _changed(old[0], target, change)
        new = [data.setting(attribute)]
    else:
        if attribute == "unit_price" and change.factor is None and change.value is None:
            # A scenario keeps the rows of the problem, so a withdrawn quote allows no order.
            for limit in ("min_order", "max_order"):
                _put(data, table, limit, target.rows, [0.0] * len(target.rows))
            return None
        values = data.column(table, attribute)
        old = [values[row] for row in target.rows]
        if change.factor is not None and table == "quotes" and attribute in _SHARED:
            usual, sellers = data.column("vendors", attribute), data.column("quotes", "vendor")
            inherited = (usual[sellers[row] or 0] or 0.0 for row in target.rows)
            old = [
                theirs if own is None else own for own, theirs in zip(old, inherited, strict=True)
            ]
        new = [_changed(value, target, change) for value in old]
        _put(data, table, attribute, target.rows, new)
        if takes_rate(target.heading.column) and _scale_rates(target, change, data):
            return None
    if old == new:
        state = "is blank" if all(value is None for value in old) else "is that already"
        return f"This changes nothing: {target} {state}."
    figures = [value for value in old if isinstance(value, float)]
    small = isinstance(change.value, float) and 0 < change.value <= 2
    if small and figures and median(figures) > 20 * change.value:
        return f"{target} is {change.words}, far below what it is now. For a rise, type +20%."
    return None


def _scale_rates(target: Target, change: Change, data: Data) -> bool:
    """A Holding cost that was typed as a percentage goes up and down with the others."""
    rates = data.column("materials", "holding_rate")
    rows = tuple(row for row in target.rows if rates[row] is not None)
    if not rows or change.factor is None or change.step:
        return False
    _put(data, "materials", "holding_rate", rows, [rates[row] * change.factor for row in rows])
    return True


def _overridden(targets: list[Target], data: Data) -> str | None:
    """A doubt about a change to vendors' terms that some of their quotes do not follow."""
    (target, *others), attribute = targets, targets[0].heading.column.attribute
    if others or target.table is not VENDORS or attribute not in _SHARED:
        return None
    quotes = zip(data.column("quotes", "vendor"), data.column("quotes", attribute), strict=True)
    changed = set(target.rows)
    if count := sum(vendor in changed and own is not None for vendor, own in quotes):
        name = target.heading.column.heading
        return f"{count:,} quotes keep their own {name}. To change those too, clear the Sheet."
    return None


def _put(data: Data, table: str, attribute: str, rows: tuple[int, ...], new: list[Any]) -> None:
    values = data.tables[table][attribute] = list(data.column(table, attribute))
    for row, value in zip(rows, new, strict=True):
        values[row] = value


def _changed(old: Any, target: Target, change: Change) -> Any:
    column = target.heading.column
    new = change.apply(old, 0.0 if column.blank == "0" else None)
    if change.factor is not None and new is not None:
        if not (new >= column.least and (new < LARGEST or column.blank == "no limit")):
            message = f"This takes {target} to {new:,.10g}. It must stay {range_words(column)}."
            raise Misfit("change", message)
        if column.kind is Kind.WHOLE:
            if abs(new - round(new)) > 1e-9:
                raise Misfit("change", f"This takes {target} to {new:g}. Type a whole number.")
            return round(new)
    return None if column.attribute == "current_order_quantity" and new == 0 else new
