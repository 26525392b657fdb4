"""A problem as the cells of its input sheets. What a blank cell would mean is left blank."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields, replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from solver.award_rules import Attribute, AwardRule, Condition, Measure
from solver.problem import NO_PACKAGE, NO_ROW, Policy, Problem
from workbook.cells import Percent
from workbook.schema import (
    BEST,
    DATA_TABLES,
    OWN,
    PACKAGES,
    RULES,
    SETTING_ROWS,
    TERM_TABLES,
    Column,
    Kind,
    Table,
    field_of,
)

Cells = dict[str, Sequence[object]]  # by the attribute of the column


def problem_columns(problem: Problem) -> dict[str, Cells]:
    """By the name of the sheet and the attribute of the column, for those that hold something."""
    quotes = problem.quotes
    typed = np.flatnonzero((quotes.source == NO_ROW) & (quotes.package == NO_PACKAGE))
    plain, sheets = replace(problem, quotes=quotes.take(typed)), dict[str, Cells]()
    for table in (*DATA_TABLES, *TERM_TABLES):
        sheets[table.name] = {c.attribute: _cells(plain, table, c) for c in table.columns}
        own: Any = getattr(getattr(plain, table.attribute), "attributes", np.zeros(0, []))
        sheets[table.name] |= {OWN + name: own[name].tolist() for name in own.dtype.names or ()}
    sheets["Materials"]["alternate_for"] = _alternates(problem)
    sheets[PACKAGES.name] = by_column(PACKAGES, _package_rows(problem))
    sheets[RULES.name] = by_column(RULES, [_rule_row(rule) for rule in problem.award_rules])
    return {
        name: {key: cells for key, cells in columns.items() if any(c is not None for c in cells)}
        for name, columns in sheets.items()
    }


def by_column(table: Table, rows: Iterable[Sequence[object]]) -> Cells:
    """Rows that have a cell for each of the table's first columns."""
    pairs = zip(table.columns, zip(*rows, strict=True), strict=False)
    return {column.attribute: cells for column, cells in pairs}


def problem_settings(problem: Problem) -> dict[str, object]:
    """By the heading of the setting."""
    policy, is_dated = problem.policy, np.isfinite(problem.materials.need_within_days).any()
    cycles = "; ".join(f"{days:.15g}" for days in policy.order_cycles)
    values = {
        **{attribute: value or None for attribute, value in asdict(policy).items()},
        "buying": policy.buying and policy.buying.value,
        "splits": "Allowed" if policy.splits else None,
        "unmet_needs": "Allowed" if policy.unmet_needs else None,
        "deliveries": "Shared" if policy.shared_deliveries else None,
        "order_cycles": None if policy.order_cycles == Policy().order_cycles else cycles,
        "service_level": BEST if policy.best_service else policy.service_level,
        "order_date": date.today() if is_dated else None,
        "freight_basis": problem.freight_basis.value,
        **asdict(problem.rules),
    }
    given = (row for row in SETTING_ROWS if values.get(row.attribute) is not None)
    return {row.heading: values[row.attribute] for row in given}


def _cells(problem: Problem, table: Table, column: Column) -> Sequence[Any]:
    data, name = getattr(problem, table.attribute), field_of(table, column)
    if column.kind is Kind.NAME:
        return data.names
    if column.kind is Kind.SPLIT:
        shares = (data.split.get(row, ()) for row in range(len(data)))
        fixed = ("/".join(f"{100 * share:.14g}" for share in split) for split in shares)
        pairs = zip(fixed, data.any_split, strict=True)
        return [split or ("any" if free else None) for split, free in pairs]
    if name == "status":
        if (data.required & data.excluded).any():
            raise ValueError("a workbook cannot hold a vendor that is both required and excluded")
        pairs = zip(data.required, data.excluded, strict=True)
        return ["Required" if yes else "Excluded" if no else None for yes, no in pairs]
    if name == "alternate_for":
        return ()

    values = getattr(data, name).tolist()
    if name == "incremental":
        return ["Incremental" if value else None for value in values]
    if column.kind is Kind.DATE:
        return [None if days == np.inf else date.today() + timedelta(days) for days in values]
    if column.kind is Kind.REFERENCE:
        names = getattr(problem, column.refers_to.lower()).names
        return [None if row < 0 else names[row] for row in values]
    if column.required:
        return values
    blank = next(f.metadata["blank"] for f in fields(data) if f.name == name)
    if name == "service_level":
        blank = problem.policy.service_level
    figures = (rule.figure for rule in problem.award_rules if rule.figure)
    if blank == 0 and any(figure.column == name for figure in figures):  # A rule takes no blank.
        return values
    return [None if value == blank or value != value else value for value in values]


def _alternates(problem: Problem) -> list[str | None]:
    """By material, the one whose need it may meet."""
    quotes, names = problem.quotes, problem.materials.names
    rows = quotes.part != NO_ROW
    pairs = set(zip(quotes.part[rows].tolist(), quotes.material[rows].tolist(), strict=True))
    if (
        len(dict(pairs)) < len(pairs)
        or (quotes.part_units != 1).any()
        or (problem.materials.source != NO_ROW).any()
    ):
        raise ValueError("only alternates that replace one material, one for one, can be written")
    replaced = {part: names[material] for part, material in pairs}
    return [replaced.get(row) for row in range(len(names))]


def _package_rows(problem: Problem) -> list[tuple[object, ...]]:
    vendors, materials = problem.vendors.names, problem.materials.names
    rows: list[tuple[object, ...]] = []
    for package in problem.packages:
        figures = package.discount if package.price is None else None, package.price
        for at, material in enumerate(package.materials):
            names = package.name, vendors[package.vendor], materials[material]
            rows.append((*names, *((None, None) if at else figures)))
    return rows


def _rule_row(rule: AwardRule) -> tuple[object, ...]:
    def heading(attribute: Attribute) -> str:
        table = next(table for table in DATA_TABLES if table.attribute == attribute.table)
        ours = (c.heading for c in table.columns if field_of(table, c) == attribute.column)
        return next(ours, attribute.column)

    def scope(conditions: Sequence[Condition]) -> str | None:
        texts = (
            f"{value}"
            if (attribute.column, operator) == ("names", "=")
            else f"{heading(attribute)} {operator} {'blank' if value is None else value}"
            for attribute, operator, value in conditions
        )
        return "; ".join(texts) or None

    is_share = rule.measure in (Measure.SHARE_OF_SPEND, Measure.SHARE_OF_UNITS)
    limits = (
        Percent(x) if is_share and x is not None else x for x in (rule.at_least, rule.at_most)
    )
    return (
        rule.name or None,
        scope(rule.materials),
        scope(rule.vendors),
        rule.measure.value.replace("X", heading(rule.figure))
        if rule.figure
        else rule.measure.value,
        *limits,
        "; ".join(map(heading, rule.for_each)) or None,
    )
