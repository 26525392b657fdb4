"""Order quantities for given awards: the quick methods first, then HiGHS for what they leave."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model import Model
from solver.model.economic import SLACK, VANISHING, on_multiples, regularised
from solver.programs.lines import add_lines, add_matrix, counted
from solver.programs.program import NO_SUB_SEARCHES, Program
from solver.programs.region import whole_region
from solver.sizing.multiples import rounded, snapped, with_room_to_round
from solver.sizing.newton import Box, Failure, Sizer, Sizing

# A line of more steps than this is nearly continuous. It is rounded last, to take up the room
# that coarser ones leave, and HiGHS counts only so many of its steps.
_FINE = 1000
# Quantities that cost this many times the continuous best are taken as a sign that none fit.
HOPELESS = 1e3
# The share of the lines' cost within which quantities count as the best.
_PRECISION = 2e-7
# HiGHS settles the multiples of a few lines within so many nodes. For more it takes seconds, and
# its gains come at the root, so it is asked only about a loss that could hinder a proof.
_FEW_LINES, _NODES, _ROUGH_NODES, _ROUGH_PRECISION = 20, 500, 30, 5e-5
# First tangents, as factors on the expected quantity. Chords join the multiples next to it.
_TANGENTS = np.exp([-3, -1.5, -0.7, -0.3, -0.1, 0, 0.1, 0.3, 0.7, 1.5, 3])[:, None]
_NEIGHBOURS = np.arange(-1.5, 2)[:, None]
# A guard only: a round leaves a small part of the error.
_ROUNDS = 25
# Shares of a line's cap. A guess is no lower than the first, as a line without K would have none,
# and the centre no lower than the second, which keeps the columns within HiGHS's range.
_LOWEST_GUESS, _LOWEST_CENTRE = 1e-2, 1e-4
# A line costs this many of the program's units, so that HiGHS's tolerances are below the precision.
_UNITS_A_LINE = 1e3
_PRECISELY: dict[str, Any] = {
    "primal_feasibility_tolerance": 1e-9,
    "mip_feasibility_tolerance": 1e-9,
    "mip_rel_gap": _PRECISION / 2,
    "presolve": "off",
}


def held(model: Model, choice: Ints, quantities: Floats) -> Sizing | None:
    """`quantities`, on their nearest multiples, as a sizing of `choice` if they meet its limits."""
    quantities = snapped(model.lines.multiple, quantities)
    if model.misses(quantities, choice).any():
        return None
    cost = model.per_order(model.options.rate[choice]) @ (1 / quantities)
    return Sizing(quantities, float(cost + model.lines.per_unit @ quantities), np.zeros(model.lots))


def quick_sizing(
    sizer: Sizer, choice: Ints, start: Floats | None = None, cutoff: float = np.inf
) -> Sizing | Failure:
    """Newton's method, and rounding where there are multiples."""
    sizing = sizer.size(choice, start, cutoff)
    if isinstance(sizing, Failure) or not sizer.model.has_multiples:
        return sizing
    return _whole(sizer, choice, sizing)


def _whole(sizer: Sizer, choice: Ints, sizing: Sizing) -> Sizing | Failure:
    """Round the coarse lines, size the others again, and so on for the fine ones."""
    step, box = sizer.model.lines.multiple, sizer.box(choice)
    least, most = on_multiples(*box, step)
    if (least > most * (1 + SLACK)).any():
        return Failure.TOO_DEAR
    coarse, found = sizing.quantities < _FINE * step, sizing
    start, ceiling = sizing.multipliers, HOPELESS * sizing.cost + 1e-100
    for group in filter(np.any, (coarse, (step > 0) & ~coarse)):
        rest = _fixing(sizer, choice, group, found.quantities, box, start, ceiling)
        if rest is None:
            roomy = Sizer(with_room_to_round(sizer.model), sizer.stop)
            if isinstance(inner := roomy.size(choice, start, ceiling, box), Sizing):
                rest = _fixing(sizer, choice, group, inner.quantities, box, start, ceiling)
        if rest is None:
            return Failure.UNSETTLED
        found, box = rest
    return Sizing(found.quantities, found.cost, sizing.multipliers)


def _fixing(
    sizer: Sizer, choice: Ints, group: Bools, near: Floats, box: Box, start: Floats, cutoff: float
) -> tuple[Sizing, Box] | None:
    """The best quantities with a `group` of lines rounded, and the box that holds those fixed."""
    model = sizer.model
    whole = rounded(model, choice, near, box, model.lines.multiple * group)
    low, high = box = np.where(group, whole, box[0]), np.where(group, whole, box[1])
    if (low < high).any():
        rest = sizer.size(choice, start, cutoff, box)
        return (rest, box) if isinstance(rest, Sizing) else None
    kept = held(model, choice, whole)
    return (kept, box) if kept else None


def sizing_by_tangents(
    model: Model,
    choice: Ints,
    near: Floats | None = None,
    seconds: float = 60,
    stop: Callable[[], bool] | None = None,
) -> Sizing | None:
    """The best quantities by outer approximation, or None if none fit (or time ran out first).

    Slower than Newton's method, but untroubled by costs of 0, parallel limits and multiples.
    """
    lines, deadline = model.lines, perf_counter() + seconds
    if (region := whole_region(model.restricted(choice))) is None:
        return None
    box, step = region.quantity.copy(), lines.multiple
    box[0] = np.where(step > 0, box[0], np.clip(VANISHING * lines.demand, *box))
    if near is None:
        per_order = model.per_order(model.options.rate[choice])
        near = np.sqrt(np.divide(*regularised(per_order, lines.per_unit, lines.demand)))
        near = np.maximum(near, _LOWEST_GUESS * box[1])
    best = _approximated(model, choice, box, near, deadline, stop)
    fine = (step > 0) & ~counted(model, box, _FINE)
    if best is None or not fine.any():
        return best
    # The best whole quantities lie near the continuous ones, where the steps are few to count.
    near, reach = snapped(step, best.quantities), (_FINE // 2 - 1) * step
    window = np.where(fine, np.clip([near - reach, near + reach], *box), box)
    best = _approximated(model, choice, window, near, deadline, stop)
    return best and held(model, choice, best.quantities)


def _approximated(
    model: Model,
    choice: Ints,
    box: Floats,
    near: Floats,
    deadline: float,
    stop: Callable[[], bool] | None,
) -> Sizing | None:
    """The best quantities in the box, whole only where the box holds few multiples."""
    lines, usage, options = model.lines, model.usage, model.options.subset(choice)
    per_order, step = model.per_order(options.rate), lines.multiple * counted(model, box, _FINE)
    centre = np.clip(near, np.maximum(box[0], _LOWEST_CENTRE * box[1]), box[1])
    tangents, best, typical = _TANGENTS * centre, None, usage.times(centre)
    if step.any():
        tangents = np.vstack([tangents, centre + _NEIGHBOURS * step])
    lots = np.flatnonzero((usage.counts > 0) & ((options.least > 0) | (options.most < np.inf)))
    size = per_order @ (1 / centre) + lines.per_unit @ centre
    scaled = usage.with_values(usage.value * centre[usage.column])
    settings: dict[str, Any] = _PRECISELY | {"mip_max_nodes": _ROUGH_NODES}
    if len(lines) <= _FEW_LINES:
        settings |= NO_SUB_SEARCHES | {"mip_max_nodes": _NODES}
    for _ in range(_ROUNDS):
        program = Program(0.0, float(size) / _UNITS_A_LINE / len(lines) or 1.0)
        columns = add_lines(program, model, per_order, box, centre, tangents, _FINE)[0]
        rows = program.add_rows(
            "order", lots, options.least[lots], options.most[lots], typical[lots]
        )
        add_matrix(program, rows, lots, scaled, columns)
        answer = program.solve(deadline - perf_counter(), stop, **settings)
        if answer.values is None:
            break
        quantities = snapped(step, np.clip(answer.values[columns] * centre, *box))
        cost = float(per_order @ (1 / quantities) + lines.per_unit @ quantities)
        if best is None or cost < best.cost:
            multipliers = np.zeros(model.lots)
            if answer.duals is not None:
                multipliers[lots] = -answer.duals[rows]
            best = Sizing(quantities, cost, multipliers)
        if not answer.finished or best.cost - answer.bound <= _PRECISION * best.cost:
            break
        # Close tangents on both sides of the answer shrink the error many times over in a round.
        apart = min(np.sqrt((best.cost - answer.bound) / best.cost), 1)
        tangents = np.vstack([tangents, quantities * np.exp([[-apart], [0], [apart]])])
    return best


def exact_sizing(
    sizer: Sizer,
    choice: Ints,
    start: Floats | None = None,
    seconds: float = 60,
    stop: Callable[[], bool] | None = None,
    cutoff: float = np.inf,
) -> Sizing | None:
    """The best quantities for a choice, or None if none fit.

    Multiples are only rounded where nothing could cost less than `cutoff`.
    """
    model, free = sizer.model, sizer.size(choice, start)
    if isinstance(free, Failure):
        unsettled = free is Failure.UNSETTLED
        return sizing_by_tangents(model, choice, None, seconds, stop) if unsettled else None
    if not model.has_multiples:
        return free
    whole = _whole(sizer, choice, free)
    precision = _PRECISION if len(model.lines) <= _FEW_LINES else _ROUGH_PRECISION
    if isinstance(whole, Sizing) and min(whole.cost, cutoff) <= free.cost * (1 + precision):
        return whole
    other = sizing_by_tangents(model, choice, free.quantities, seconds, stop)
    found = [sizing for sizing in (whole, other) if isinstance(sizing, Sizing)]
    return min(found, key=lambda sizing: sizing.cost, default=None)
