"""The cells that state rules, and the problem with some of them changed or cleared."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from solver.problem import Buying, Problem
from solver.result import Finding
from solver.rules.compiling import constraints


def stated(problem: Problem) -> list[tuple[str, list[Finding]]]:
    """Each kind of rule that the buyer has set, by name, with its cells described.

    Facts such as Capacity are left out. Split and Order multiple are no constraints, but
    shape the lots and the orders; they too can be lifted.
    """
    kinds = [(one.name, one.sources()) for one in constraints(problem) if not one.is_fact]
    materials, products = problem.materials, problem.products
    splits, multiples = [], []
    for row in materials.fixed_splits:
        shares = "/".join(f"{100 * share:.4g}" for share in materials.shares(row))
        words = f"{materials.names[row]} is split {shares}"
        splits.append(Finding(words, "materials", row, "split"))
    if problem.buying is not Buying.ONE_PURCHASE:
        for row in np.flatnonzero(products.order_multiple).tolist():
            words = f"{products.names[row]}'s Order multiple of {products.order_multiple[row]:,g}"
            multiples.append(Finding(words, "products", row, "order_multiple"))
    kinds += [("Split", splits), ("Order multiple", multiples)]
    return [(name, cells) for name, cells in kinds if cells]


def lift(problem: Problem, instances: Iterable[Finding]) -> Problem:
    """The problem with these cells cleared. Its quotes and its `award_rules` keep their rows."""
    columns: dict[tuple[str, str], list[int]] = {}
    for cell in instances:
        columns.setdefault((cell.table or "", cell.column or ""), []).append(cell.row or 0)
    for (table, column), rows in columns.items():
        problem = _with(problem, table, column, rows, _blank(problem, table, column))
    return problem


def with_limit(problem: Problem, cell: Finding, value: float) -> Problem:
    """The problem with another value in one cell."""
    return _with(problem, cell.table or "", cell.column or "", [cell.row or 0], value)


def _blank(problem: Problem, table: str, column: str) -> Any:
    if table == "award_rules":
        return np.inf if column == "at_most" else -np.inf
    declared = next(each for each in fields(getattr(problem, table)) if each.name == column)
    return declared.metadata.get("blank")


def _with(problem: Problem, table: str, column: str, rows: list[int], value: Any) -> Problem:
    changed: Any = {column: value}
    if table == "award_rules":
        rules = enumerate(problem.award_rules)
        kept = tuple(replace(rule, **changed) if row in rows else rule for row, rule in rules)
        return replace(problem, award_rules=kept)
    values = getattr(getattr(problem, table), column)
    if isinstance(values, dict):
        changed[column] = {row: values[row] for row in values.keys() - set(rows)}
    elif isinstance(values, np.ndarray):
        changed[column] = values.copy()
        changed[column][rows] = value
    return replace(problem, **{table: replace(getattr(problem, table), **changed)})
