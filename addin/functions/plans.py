"""The two worksheet functions that take the input tables. Both raise `InputError`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

import solver
from addin.functions.catalogue import DEFAULT_SECONDS, MOST_SECONDS
from addin.functions.completing import completed, open_quantities
from addin.functions.typed import refusal, typed_plan
from addin.signs import interpreted
from solver.checks import faults
from solver.problem import Buying, Problem
from solver.referee import judge
from workbook.cells import Sheet, Value
from workbook.issues import InputError
from workbook.pipeline import with_cautions
from workbook.reading import Inputs
from workbook.report.figures import figures_of
from workbook.report.record import record
from workbook.report.wording import voice_of

_ASSIGNMENTS = {
    "Material": "material",
    "Vendor": "vendor",
    "Share": "share",
    "Unit price": "unit_price",
    "Order quantity": "order_quantity",
}
_STOCK = {"Reorder point": "reorder_point", "Safety stock": "safety_stock"}
_ORDERS = {"Product": "product", "Order quantity": "quantity", **_STOCK}
_LONGEST_TEXT = 255  # VBA may refuse a longer text within an array.


def optimized(sheets: Sequence[Sheet], time_limit: Value) -> list[list[Any]]:
    """The status and what it leaves out, the cost and gap, the awards, and the products' orders."""
    seconds = DEFAULT_SECONDS if time_limit is None else time_limit
    if not isinstance(seconds, float) or not 0 < seconds <= MOST_SECONDS:
        raise refusal(f"time_limit must be above 0 and at most {MOST_SECONDS:g} seconds.")
    inputs, problem = _read(sheets)
    result = solver.solve(problem, time_limit=seconds, seed=inputs.settings.seed, threads=1)
    if result.plan is None:
        late = refusal("No plan was found in the time allowed. The Optimize button allows more.")
        raise InputError(map(inputs.locate, result.findings)) if result.findings else late
    figures = figures_of(problem, result.plan, inputs.labels, inputs.yearly)
    fields, caveats = record(result, figures, ()), with_cautions(inputs, problem).caveats
    rows = [
        ["Status", fields["status"], "; ".join(caveats)[:_LONGEST_TEXT]],
        ["Yearly cost" if figures.voice.yearly else "Total cost", fields["total_cost"]],
        ["Proven gap", fields["gap"]],
    ]
    awarded = _ASSIGNMENTS | ({"Landed cost": "landed_cost"} if figures.has_landed_costs else {})
    once = problem.buying is Buying.ONE_PURCHASE
    if figures.uses("lead_time_days", "lead_time_std_dev_days") and not once:
        awarded |= _STOCK
    tables = (awarded, fields["assignments"]), (_ORDERS, [] if once else fields["orders"])
    for columns, entries in tables:
        if entries:
            rows += [[], list(columns), *([e[key] for key in columns.values()] for e in entries)]
    # A spilled cell that is empty would show 0.
    cells = [["" if value is None else value for value in row] for row in rows]
    return [row + [""] * (len(awarded) - len(row)) for row in cells]


def cost(sheets: Sequence[Sheet], awards: Sheet, orders: Sheet) -> float:
    """What the referee says the typed plan costs, at its cheapest price breaks."""
    inputs, problem = _read(sheets)
    typed = typed_plan(problem, awards, orders)
    if problem.buying is Buying.ONE_PURCHASE and voice_of(problem, None, inputs.yearly).yearly:
        # A year's need may be called off in smaller orders, at no cost.
        need = typed.shares * problem.material_demand[problem.quotes.material[typed.quotes]]
        asked = np.asarray(typed.award_quantities)
        typed = replace(typed, award_quantities=np.where(asked < need, np.nan, asked))
    if open_quantities(problem, typed).any() and (found := faults(problem, "hybrid")):
        raise InputError(map(inputs.locate, found))
    if (plan := completed(problem, typed)) is None:
        raise refusal("No order quantities fit the Min order and Max order of these vendors.")
    verdict = judge(problem, plan)
    if verdict.violations:
        raise InputError(map(inputs.locate, verdict.violations))
    return verdict.costs.total


def _read(sheets: Sequence[Sheet]) -> tuple[Inputs, Problem]:
    inputs = interpreted(sheets)
    if inputs.problem is None:
        raise InputError(inputs.issues)
    return inputs, inputs.problem
