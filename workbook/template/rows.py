"""A problem as the cells of its input sheets. What a blank cell would mean is left blank."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import Any

from solver.problem import Problem
from workbook.schema import DATA_TABLES, SETTING_ROWS, TERM_TABLES, Column, Kind, Table


def problem_columns(problem: Problem) -> dict[str, dict[str, Sequence[object]]]:
    """By the name of the sheet and the attribute of the column, for those that hold something."""
    return {
        table.name: {
            column.attribute: cells
            for column in table.columns
            for cells in [_cells(problem, table, column)]
            if any(cell is not None for cell in cells)
        }
        for table in (*DATA_TABLES, *TERM_TABLES)
    }


def problem_settings(problem: Problem) -> dict[str, object]:
    """By the heading of the setting."""
    policy = problem.policy
    values = {
        **{attribute: value or None for attribute, value in asdict(policy).items()},
        "buying": policy.buying and policy.buying.value,
        "splits": "Allowed" if policy.splits else None,
        "freight_basis": problem.freight_basis.value,
        **asdict(problem.rules),
    }
    given = (row for row in SETTING_ROWS if values.get(row.attribute) is not None)
    return {row.heading: values[row.attribute] for row in given}


def _cells(problem: Problem, table: Table, column: Column) -> Sequence[Any]:
    data = getattr(problem, table.attribute)
    if column.kind is Kind.NAME:
        return data.names
    if column.kind is Kind.SPLIT:
        shares = (data.split.get(row, ()) for row in range(len(data)))
        fixed = ("/".join(f"{100 * share:.14g}" for share in split) for split in shares)
        pairs = zip(fixed, data.any_split, strict=True)
        return [split or ("any" if free else None) for split, free in pairs]
    if column.attribute == "status":
        if (data.required & data.excluded).any():
            raise ValueError("a workbook cannot hold a vendor that is both required and excluded")
        pairs = zip(data.required, data.excluded, strict=True)
        return ["Required" if yes else "Excluded" if no else None for yes, no in pairs]

    if not hasattr(data, column.attribute):
        return ()
    values = getattr(data, column.attribute).tolist()
    if column.attribute == "incremental":
        return ["Incremental" if value else None for value in values]
    if column.kind is Kind.REFERENCE:
        names = getattr(problem, column.refers_to.lower()).names
        return [None if row < 0 else names[row] for row in values]
    if column.required:
        return values
    blank = next(f.metadata["blank"] for f in fields(data) if f.name == column.attribute)
    if column.attribute == "service_level":
        blank = problem.policy.service_level
    return [None if value == blank or value != value else value for value in values]
