"""The two worksheet functions that take the input tables. Both raise `InputError`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import solver
from addin.functions.catalogue import DEFAULT_SECONDS, MOST_SECONDS
from addin.functions.typed import refusal, typed_awards, typed_orders
from solver.answers.costing import complete
from solver.answers.effort import Allowance, Effort
from solver.checks import faults
from solver.problem import Problem
from solver.referee import judge
from workbook.cells import Sheet, Value
from workbook.issues import InputError
from workbook.reading import Inputs, interpret
from workbook.report.figures import figures_of
from workbook.report.record import record

_ASSIGNMENTS = {
    "Material": "material",
    "Vendor": "vendor",
    "Share": "share",
    "Unit price": "unit_price",
    "Order quantity": "order_quantity",
}
_ORDERS = {
    "Product": "product",
    "Order quantity": "quantity",
    "Reorder point": "reorder_point",
    "Safety stock": "safety_stock",
}


def optimized(sheets: Sequence[Sheet], time_limit: Value) -> list[list[Any]]:
    """The status, cost and gap, then the awards, then the products' orders."""
    seconds = DEFAULT_SECONDS if time_limit is None else time_limit
    if not isinstance(seconds, float) or not 0 < seconds <= MOST_SECONDS:
        raise refusal(f"time_limit must be above 0 and at most {MOST_SECONDS:g} seconds.")
    inputs, problem = _read(sheets)
    result = solver.solve(problem, time_limit=seconds, seed=inputs.settings.seed, threads=1)
    if result.plan is None:
        late = refusal("No plan was found in the time allowed. The Optimize button allows more.")
        raise InputError(map(inputs.locate, result.findings)) if result.findings else late
    fields = record(result, figures_of(problem, result.plan), ())
    rows = [
        ["Status", fields["status"]],
        ["Yearly cost", fields["total_cost"]],
        ["Proven gap", fields["gap"]],
    ]
    for columns, entries in ((_ASSIGNMENTS, fields["assignments"]), (_ORDERS, fields["orders"])):
        if entries:
            rows += [[], list(columns), *([e[key] for key in columns.values()] for e in entries)]
    # A spilled cell that is empty would show 0.
    cells = [["" if value is None else value for value in row] for row in rows]
    return [row + [""] * (len(_ASSIGNMENTS) - len(row)) for row in cells]


def cost(sheets: Sequence[Sheet], awards: Sheet, orders: Sheet) -> float:
    """What the referee says the typed plan costs, at its cheapest price breaks."""
    inputs, problem = _read(sheets)
    plan, given = typed_awards(problem, awards), typed_orders(problem, orders)
    if np.isnan(given[problem.line_demand > 0]).any() and (found := faults(problem, "hybrid")):
        raise InputError(map(inputs.locate, found))
    allowance = Allowance(problem, Effort(threads=1), DEFAULT_SECONDS, MOST_SECONDS)
    plan, fitted = complete(problem, plan, given, allowance)
    if not fitted:
        raise refusal("No order quantities fit the Min order and Max order of these vendors.")
    verdict = judge(problem, plan)
    if verdict.violations:
        raise InputError(map(inputs.locate, verdict.violations))
    return verdict.costs.total


def _read(sheets: Sequence[Sheet]) -> tuple[Inputs, Problem]:
    inputs = interpret(sheets)
    if inputs.problem is None:
        raise InputError(inputs.issues)
    return inputs, inputs.problem
