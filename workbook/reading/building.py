"""From a workbook's values to the Problem, and from the solver's findings back to their cells."""

from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.problem import (
    NO_ROW,
    Bom,
    Buying,
    Currencies,
    Materials,
    Policy,
    Problem,
    Products,
    Quotes,
    Rebates,
    Rules,
    Vendors,
)
from solver.result import Finding
from workbook.reading.data import Data
from workbook.reading.inputs import Place
from workbook.reading.values import ANY_SPLIT
from workbook.schema import BEST, OWN, TYPED_AS

if TYPE_CHECKING:
    from solver.forecasting import History

# With the fields that share a cell with another.
_TYPED_AS = TYPED_AS | {
    ("vendors", "required"): "status",
    ("vendors", "excluded"): "status",
    ("materials", "any_split"): "split",
    ("policy", "shared_deliveries"): "deliveries",
    ("policy", "best_service"): "service_level",
}


def problem_of(data: Data) -> Problem:
    return with_offers(typed_problem(data), data)


def typed_problem(data: Data) -> Problem:
    """The problem with a row for each row that was typed, and no alternates or packages yet."""
    policy = _policy(data)
    levels = [own or policy.service_level for own in data.column("products", "service_level")]
    problem = Problem(
        vendors=_vendors(data),
        materials=_materials(data),
        quotes=_table(Quotes, "quotes", data, incremental=_incremental("quotes", data)),
        products=_table(Products, "products", data, service_level=levels),
        bom=_table(Bom, "bom", data),
        freight_basis=data.setting("freight_basis"),
        rules=Rules(**{rule.name: data.setting(rule.name) for rule in fields(Rules)}),
        currencies=_table(Currencies, "currencies", data),
        rebates=_table(Rebates, "rebates", data, incremental=_incremental("rebates", data)),
        policy=policy,
        award_rules=tuple(row.rule for row in data.rules if row.active and row.rule),
    )
    if data.history and problem.buying is Buying.ONE_PURCHASE:
        problem = _without_forecast_spread(problem, data.history)
    return _in_whole_units(problem, data) if data.setting("whole_units") == "Yes" else problem


def with_offers(problem: Problem, data: Data) -> Problem:
    """The typed `problem`, with further rows for the alternates and the packages."""
    if not (data.alternates or data.packages):
        return problem
    from solver.offers import with_alternates, with_packages  # few workbooks need them

    problem = with_alternates(problem, data.alternates)
    return with_packages(problem, [rows.package for rows in data.packages])


def place_of(data: Data, problem: Problem | None, finding: Finding) -> Place:
    """The cell that a finding about `problem` comes from, or else its sheet."""
    table, row, column = finding.table or "", finding.row, finding.column or ""
    if problem and row is not None:
        table, row, column = _as_typed(data, problem, table, row, column)
    attribute = _TYPED_AS.get((table, column), column)
    if table == "packages" and row is not None:
        return data.packages[row].place
    if row is None or not 0 <= row < data.count(table):
        setting = data.setting_places.get(attribute) if table not in data.tables else None
        sheet = data.sheet_names.get("settings" if table in ("rules", "policy") else table)
        return setting or (sheet, None)
    if (
        attribute == "need_by"
        and not data.column(table, attribute)[row]
        and data.setting(attribute)
    ):
        return data.setting_places[attribute]
    return data.cell(table, attribute, row)


def _as_typed(
    data: Data, problem: Problem, table: str, row: int, column: str
) -> tuple[str, int, str]:
    """The table, row and column that one of the problem's was made from."""
    quotes, is_added = problem.quotes, row >= data.count(table)
    if table == "award_rules":
        row = [at for at, each in enumerate(data.rules) if each.active][row]
    elif table == "materials" and is_added and row < len(problem.materials):
        row = int(problem.materials.source[row])
    elif table == "quotes" and is_added and row < len(quotes):
        if column == "package" or quotes.source[row] == NO_ROW:
            return "packages", int(quotes.package[row]), column
        if column == "part":
            return "materials", int(quotes.part[row]), "alternate_for"
        row = int(quotes.source[row])
    return table, row, column


def _policy(data: Data) -> Policy:
    best = data.setting("service_level") == BEST
    derived = {
        "service_level": None if best else data.setting("service_level"),
        "best_service": best and not data.setting("fill_rate"),
        "splits": data.setting("splits") == "Allowed",
        "unmet_needs": data.setting("unmet_needs") == "Allowed",
        "shared_deliveries": data.setting("deliveries") == "Shared",
    }
    typed = {
        part.name: data.setting(part.name) for part in fields(Policy) if part.name not in derived
    }
    return Policy(**typed, **derived)


def _vendors(data: Data) -> Vendors:
    status = data.column("vendors", "status")
    return _table(
        Vendors,
        "vendors",
        data,
        required=[value == "Required" for value in status],
        excluded=[value == "Excluded" for value in status],
    )


def _materials(data: Data) -> Materials:
    splits, usual, today = (
        data.column("materials", "split"),
        data.setting("need_by"),
        data.order_date,
    )
    days = (day or usual for day in data.column("materials", "need_by"))
    return _table(
        Materials,
        "materials",
        data,
        split={row: parts for row, parts in enumerate(splits) if isinstance(parts, tuple)},
        any_split=[shares == ANY_SPLIT for shares in splits],
        need_within_days=[(day - today).days if day else np.inf for day in days],
    )


def _without_forecast_spread(problem: Problem, history: "History") -> Problem:
    """One purchase keeps no stock, and would say that a spread which nobody typed is unused."""
    spread, rows = problem.materials.demand_std_dev.copy(), history.lines - len(problem.products)
    spread[rows[history.gave_spread & (rows >= 0)]] = 0
    return replace(problem, materials=replace(problem.materials, demand_std_dev=spread))


def _in_whole_units(problem: Problem, data: Data) -> Problem:
    multiples = [1.0 if own is None else own for own in data.column("products", "order_multiple")]
    products = replace(problem.products, order_multiple=np.array(multiples))
    problem = replace(problem, products=products)
    if problem.buying is not Buying.REPEAT_ORDERS:
        return problem
    sizes = np.where(problem.quotes.pack_size > 0, problem.quotes.pack_size, 1.0)
    return replace(problem, quotes=replace(problem.quotes, pack_size=sizes))


def _incremental(table: str, data: Data) -> list[bool] | None:
    tiers = data.tables.get(table, {}).get("incremental")
    return [kind == "Incremental" for kind in tiers] if tiers else None


def _table(kind: Any, table: str, data: Data, **derived: Any) -> Any:
    typed, columns = data.tables.get(table, {}), dict[str, Any]()
    for column in fields(kind):
        values = typed.get(_TYPED_AS.get((table, column.name), column.name))
        if column.name == "names":
            columns["names"] = tuple(values or ())
        elif column.name == "attributes":
            own = (name for name in typed if name.startswith(OWN))
            columns["attributes"] = {name.removeprefix(OWN): typed[name] for name in own}
        elif values is not None and column.metadata and column.name not in derived:
            blank = column.metadata["blank"]
            columns[column.name] = [blank if value is None else value for value in values]
    return kind(**columns | derived)
