"""Cells -> Problem: the one reader that the button and the command share.

What only some workbooks have, such as rules or a history, is imported where it is found.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from solver.problem import Problem
from workbook import schema
from workbook.cells import Sheet, Value
from workbook.issues import Level
from workbook.mapping import Mapping
from workbook.reading.alternates import read_alternates
from workbook.reading.building import place_of, typed_problem, with_offers
from workbook.reading.checks import check
from workbook.reading.data import Data
from workbook.reading.fields import Records
from workbook.reading.guess.sheets import choose_sheets
from workbook.reading.inputs import Inputs, Settings
from workbook.reading.labels import is_yearly, read_labels
from workbook.reading.listing import find_history, find_list
from workbook.reading.log import Log
from workbook.reading.money import check_home_money
from workbook.reading.need_by import check_lead_times, read_need_by
from workbook.reading.quotes.outliers import check_prices
from workbook.reading.quotes.validity import leave_out, skip_unbid
from workbook.reading.settings import read_settings
from workbook.reading.tables import read_tables

if TYPE_CHECKING:
    from solver.answers.scenarios import Scenario


def interpret(
    sheets: Iterable[Sheet], picked: Sequence[str] = (), mapping: Mapping | None = None
) -> Inputs:
    """The problem, settings and scenarios in `sheets`, with every issue found.

    `picked` names the sheets that hold the bids, and overrides the setting Sheets. A `mapping`
    says which cell means what, in place of a sheet named Mapping.
    """
    data, log, found = _read(sheets, picked, mapping)
    leave_out(data, log)
    read_alternates(data, log)
    _read_rules_and_packages(data, log)
    skip_unbid(data, log)
    check(data, log)
    scenarios: tuple[Scenario, ...] = ()
    if listing := find_list(found.get(schema.SCENARIOS.name), schema.SCENARIOS, log):
        from workbook.reading.scenarios.applying import read_scenarios

        scenarios = read_scenarios(listing.records, data, log)
    log.check_currencies()
    check_home_money(data, log)
    problem = _checked_problem(data, log)
    issues = log.issues()
    return Inputs(
        problem=problem,
        settings=Settings(data.setting("method"), data.setting("time_limit"), data.setting("seed")),
        issues=tuple(issue for issue in issues if issue.level is not Level.NOTE),
        scenarios=scenarios if problem else (),
        place=partial(place_of, data, problem),
        notes=tuple(issue for issue in issues if issue.level is Level.NOTE),
        caveats=tuple(log.caveats),
        readings=tuple(log.readings),
        labels=read_labels(data, problem, log),
        yearly=is_yearly(data),
        stated=frozenset(name for name, value in data.settings.items() if value is not None),
        picked=data.picked,
        candidates=data.candidates,
        mapping=log.mapping(),
        confirmed=log.confirmed,
        rule_rows=_rule_rows(data.records.get(schema.RULES.attribute, {})),
    )


def read_data(
    sheets: Iterable[Sheet], picked: Sequence[str] = (), mapping: Mapping | None = None
) -> tuple[Data, Log]:
    """The values and their cells, faults or not. Quotes that have lapsed are still among them.

    Of Rules and Packages it has the cells alone.
    """
    return _read(sheets, picked, mapping)[:2]


def _read(
    sheets: Iterable[Sheet], picked: Sequence[str], mapping: Mapping | None
) -> tuple[Data, Log, dict[str, Sheet]]:
    log, data = Log(), Data()
    found, bids = choose_sheets(list(sheets), picked, data, log, mapping)
    # These come first, as they name the columns of the buyer's own that are to be read.
    for table in (schema.RULES, schema.PACKAGES):
        listing = find_list(found.get(table.name), table, log)
        if listing and next(iter(listing.records.values())).values:
            data.records[table.attribute] = listing.records
    if data.records:
        from workbook.reading.rules.wording import named_columns

        log.wanted = named_columns(
            data.records.get("award_rules", {}), data.records.get("packages", {})
        )
    read_tables(found, bids, data, log)
    read_settings(found.get(schema.SETTINGS.name), data, log)
    read_need_by(data, log)
    if (usage := find_history(found.get(schema.HISTORY.name), log)) and data.count("materials"):
        from workbook.reading.history.demand import read_history

        read_history(usage, data, log)
    return data, log, found


def _read_rules_and_packages(data: Data, log: Log) -> None:
    if not (data.count("vendors") and data.count("materials")):
        return  # That is an error already, and every name would seem wrong.
    if data.records.keys().isdisjoint(("packages", "package_rows", schema.RULES.attribute)):
        return
    from workbook.reading.rules.columns import Finder
    from workbook.reading.rules.limits import read_rules
    from workbook.reading.rules.packages import read_packages

    finder = Finder(data, log)
    for name in ("packages", "package_rows"):
        if records := data.records.get(name):
            read_packages(records, finder, log)
    if records := data.records.get(schema.RULES.attribute):
        read_rules(records, finder, log)


def _checked_problem(data: Data, log: Log) -> Problem | None:
    """The problem, unless the cells have a fault or it shows one."""
    if log.errors:
        return None
    typed = typed_problem(data)
    if len(typed.quotes):
        check_prices(typed, data, log)
        check_lead_times(typed, data, log)
    problem = with_offers(typed, data)
    if data.rules:
        from workbook.reading.rules.reach import check_rules

        check_rules(problem, data, log)
    return None if log.errors else problem


def _rule_rows(records: Records) -> tuple[tuple[Value, ...], ...]:
    blank = [None] * len(records["measure"].values) if records else []
    columns = (records.get(column.attribute) for column in schema.RULES.columns)
    return tuple(zip(*(field.values if field else blank for field in columns), strict=True))
