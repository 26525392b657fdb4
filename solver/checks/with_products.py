"""The checks where materials follow the product orders, so that their limits tie lines."""

from functools import partial

import numpy as np

from solver.arrays import Bools, Floats
from solver.checks.findings import endless, vanishing
from solver.model import Model
from solver.model.compiling import admit, compile_model
from solver.model.economic import VANISHING
from solver.problem import Problem
from solver.result import Finding, Plan


def faults(problem: Problem) -> list[Finding]:
    model = admit(compile_model(problem, fold_private=False))
    options, lines, usage = model.options, model.lines, model.usage
    if not model.option_counts.all():
        return []  # There is no plan, and saying why matters more.

    def on_all_lots(by_option: Bools) -> Bools:
        """The lines for which some choice has this in every lot."""
        lacking = np.bincount(options.lot, by_option, model.lots) == 0
        return np.bincount(usage.column, lacking[usage.row], len(lines)) == 0

    freighted = ~on_all_lots(options.rate == 0) | _on_any_lot(
        model, (options.rate > 0) & (options.most == np.inf)
    )
    growing = (lines.per_unit == 0) & ((lines.per_order > 0) | freighted)
    growing &= on_all_lots(options.most == np.inf)
    shrinking = (lines.per_unit > 0) & (lines.per_order == 0) & (lines.multiple == 0)
    shrinking &= ~_on_any_lot(model, (options.rate > 0) | (options.least > 0))
    by_freight = (lines.per_order == 0)[growing].tolist()
    return [
        *map(partial(endless, problem), lines.index[growing].tolist(), by_freight),
        *map(partial(vanishing, problem), lines.index[shrinking].tolist()),
    ]


def vanished(problem: Problem, plan: Plan) -> list[Finding]:
    quantities = plan.order_quantities
    if not ((quantities > 0) & (quantities < 100 * VANISHING * problem.line_demand)).any():
        return []
    model, per_order = _with_freight(problem, plan)
    tiny = quantities[model.lines.index] < 100 * VANISHING * model.lines.demand
    tiny &= (per_order == 0) & (model.lines.per_unit > 0) & (model.lines.multiple == 0)
    return [vanishing(problem, line) for line in model.lines.index[tiny].tolist()]


def undecided_lines(problem: Problem, plan: Plan) -> Bools:
    """A line is decided if it shares a quote's order limits with a decided one."""
    model, per_order = _with_freight(problem, plan)
    quotes, usage = problem.quotes, model.usage
    free = (per_order == 0) & (model.lines.per_unit == 0)
    limited = (quotes.min_order[plan.quotes] > 0) | (quotes.max_order[plan.quotes] < np.inf)
    limited = np.isin(model.material, quotes.material[plan.quotes[limited]])
    while True:
        tied = limited & (np.bincount(usage.row, ~free[usage.column], model.lots) > 0)
        still = free & (np.bincount(usage.column, tied[usage.row], len(free)) == 0)
        if (still == free).all():
            break
        free = still
    undecided = np.zeros(len(problem.line_demand), bool)
    undecided[model.lines.index[free]] = True
    return undecided


def _with_freight(problem: Problem, plan: Plan) -> tuple[Model, Floats]:
    model = compile_model(problem, fold_private=False)
    awarded = np.isin(model.options.quote, plan.quotes)
    return model, model.per_order(np.maximum(model.lot_greatest(model.options.rate * awarded), 0))


def _on_any_lot(model: Model, by_option: Bools) -> Bools:
    """The lines that draw on a lot with such an option."""
    has = np.bincount(model.options.lot, by_option, model.lots) > 0
    return np.bincount(model.usage.column, has[model.usage.row], len(model.lines)) > 0
