"""A problem as the rows of its input sheets. What a blank cell would mean is left blank."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import Any

from solver.problem import NO_VENDOR, Problem
from workbook.schema import DATA_TABLES, SETTING_ROWS, Column, Kind, Table


def problem_rows(problem: Problem) -> dict[str, list[Sequence[object]]]:
    """By the name of the sheet, with a cell for each of its columns in the schema."""
    return {
        table.name: list(zip(*(_cells(problem, table, c) for c in table.columns), strict=True))
        for table in DATA_TABLES
    }


def problem_settings(problem: Problem) -> dict[str, object]:
    """By the heading of the setting."""
    values = {
        "service_level": _shared_service_level(problem),
        "freight_basis": problem.freight_basis.value,
        **asdict(problem.rules),
    }
    given = (row for row in SETTING_ROWS if values.get(row.attribute) is not None)
    return {row.heading: values[row.attribute] for row in given}


def _shared_service_level(problem: Problem) -> float | None:
    levels = problem.products.service_level.tolist()
    return max(sorted(set(levels)), key=levels.count, default=None)


def _cells(problem: Problem, table: Table, column: Column) -> Sequence[Any]:
    data = getattr(problem, table.attribute)
    if column.kind is Kind.NAME:
        return data.names
    if column.kind is Kind.SPLIT:
        shares = (data.split.get(row, ()) for row in range(len(data)))
        return ["/".join(f"{100 * share:.14g}" for share in split) or None for split in shares]
    if column.attribute == "status":
        if (data.required & data.excluded).any():
            raise ValueError("a workbook cannot hold a vendor that is both required and excluded")
        pairs = zip(data.required, data.excluded, strict=True)
        return ["Required" if yes else "Excluded" if no else None for yes, no in pairs]

    values = getattr(data, column.attribute).tolist()
    if column.kind is Kind.REFERENCE:
        names = getattr(problem, column.refers_to.lower()).names
        return [None if row == NO_VENDOR else names[row] for row in values]
    if column.required:
        return values
    blank = next(f.metadata["blank"] for f in fields(data) if f.name == column.attribute)
    if column.attribute == "service_level":
        blank = _shared_service_level(problem)
    return [None if value == blank or value != value else value for value in values]
