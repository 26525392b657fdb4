"""Whether any plan exists, whatever it costs."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.model import Model
from solver.model.compiled import no_deals
from solver.model.compiling import admit, compile_model
from solver.model.economic import VANISHING
from solver.problem import Problem
from solver.programs.formulation import Formulation
from solver.programs.lines import MANY_STEPS
from solver.programs.region import Region, whole_region
from solver.referee import judge
from solver.sizing.exact import held, sizing_by_tangents

# An option whose spend or Min order is this many times its lot's lowest is likely a placeholder.
# Beside it the others fall within HiGHS's tolerances.
_OUTLYING = 1e4
# A quantity may fall to this share of its cap at least, which is clear of HiGHS's tolerances.
_LOWEST = 1e-4
_FIRST_FOUND: dict[str, Any] = {"mip_max_improving_sols": 1, "mip_feasibility_tolerance": 1e-8}
# What the referee calls the limits that other quantities might meet.
_ON_QUANTITIES = ("min_order", "max_order", "order_multiple")


def is_feasible(problem: Problem, seconds: float) -> bool | None:
    """For orders tied to products: True or False with proof; None if `seconds` were too few."""
    found = any_plan(admit(compile_model(problem)), seconds)
    return found if found is None else found is not False


def any_plan(
    model: Model, seconds: float, stop: Callable[[], bool] | None = None
) -> tuple[Ints, Floats] | bool | None:
    """A choice with quantities that the referee passes; False if there is none; None if unknown."""
    deadline, options = perf_counter() + seconds, model.options
    # Without costs, the cap on each quantity rests on the minimum orders alone.
    lines, none = model.lines, np.zeros(len(options))
    costless = replace(
        model,
        options=replace(options, cost=none, rate=none),
        lines=replace(lines, per_order=0 * lines.demand, per_unit=0 * lines.demand),
        deals=no_deals(),
    )
    spend = model.lot_least(np.where(options.spend > 0, options.spend, np.inf))
    order = np.maximum(model.lot_least(options.least), model.usage.times(lines.demand))
    plain = options.spend <= _OUTLYING * spend[options.lot]
    plain &= options.least <= _OUTLYING * order[options.lot]
    if not plain.all():
        found = _search(costless.restricted(plain), deadline - seconds / 2, stop)
        if isinstance(found, tuple):
            return np.flatnonzero(plain)[found[0]], found[1]
    return _search(costless, deadline, stop)


def _search(
    model: Model, deadline: float, stop: Callable[[], bool] | None
) -> tuple[Ints, Floats] | bool | None:
    """Ask HiGHS for choices until one passes, or it finds none both with and without presolve."""
    if (region := whole_region(model)) is None:
        return False
    form, sure, presolve = _formulation(model, region), True, "choose"
    while True:
        left = deadline - perf_counter()
        answer = form.program.solve(left, stop, presolve=presolve, **_FIRST_FOUND)
        if answer.values is None:
            if answer.bound < np.inf or presolve == "off":
                return False if answer.bound == np.inf and sure else None
            presolve = "off"
            continue
        choice = form.choice(answer.values)
        quantities = np.clip(answer.values[form.quantity] * form.centre, *form.region.quantity)
        sizing = held(model, choice, quantities)
        broken = judge(model.problem, model.plan(choice, quantities)).violations
        if all(finding.column in _ON_QUANTITIES for finding in broken):
            left = deadline - perf_counter()
            if sizing := sizing or sizing_by_tangents(model, choice, None, left, stop):
                return choice, sizing.quantities
            # Too many multiples to count leave it open whether this choice fits.
            alone = whole_region(model.restricted(choice))
            sure &= alone is None or not model.has_multiples
        if perf_counter() > deadline or (stop and stop()):
            return None
        form.exclude(choice)


def _formulation(model: Model, region: Region) -> Formulation:
    """Quantities are kept above 0, which is no order at all."""
    (low, high), lines = region.quantity, model.lines
    floor = np.clip(np.minimum(VANISHING * lines.demand, _LOWEST * high), low, high)
    region = replace(region, quantity=np.array([np.where(lines.multiple > 0, low, floor), high]))
    return Formulation(model, region, high, high[None], whole=True, most_steps=MANY_STEPS)
