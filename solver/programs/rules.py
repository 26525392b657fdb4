"""The constraints in a program, with the valid inequalities that make their rows strong."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints, max_by, min_by
from solver.model import Model
from solver.problem import TOLERANCE
from solver.programs.program import Program
from solver.programs.region import Region

PutAwards = Callable[[Ints, Ints, Floats | float], None]


def add_rules(
    program: Program, model: Model, region: Region, used: Ints, put_awards: PutAwards, whole: bool
) -> tuple[Ints, Floats]:
    """Add the model's rows on the region's options. Gives the helper columns and their tops.

    A limit b on one vendor's awards is written as b · x, with x for whether that vendor is used.
    """
    rows, options, used = model.rows, model.options, used[: model.vendors]
    place = np.full(len(options) + 1, -1)
    place[region.options] = np.arange(len(region.options))
    on_award = rows.column < len(options)
    option = np.minimum(rows.column, len(options))
    vendor, count = np.append(options.vendor, -1.0)[option], len(rows.high)
    owner = min_by(rows.row, vendor, count)
    own = (owner >= 0) & (owner == max_by(rows.row, vendor, count))
    own &= (rows.high > 0) & (rows.low == -np.inf)

    added = program.add_rows("rule", count, rows.low, np.where(own, 0, rows.high), rows.size)
    program.put(added[own], used[owner[own].astype(int)], -rows.high[own])
    kept = place[option] >= 0
    put_awards(added[rows.row[kept]], place[option[kept]], rows.value[kept])
    helpers = program.add_columns(
        "helper", 0 * rows.helper_top, 0, rows.helper_top, rows.helper_whole & whole
    )
    columns = np.append(used, helpers)[rows.column[~on_award] - len(options)]
    program.put(added[rows.row[~on_award]], columns, rows.value[~on_award])

    _add_cover(program, model, used)
    # The shares of a split material go to different vendors.
    split = np.flatnonzero(model.share[options.lot[region.options]] < 1)
    pairs, row = np.unique(model.pair[region.options[split]], return_inverse=True)
    put_awards(program.add_rows("split", pairs, -np.inf, 1)[row], split, 1.0)
    return helpers, rows.helper_top


def _add_cover(program: Program, model: Model, used: Ints) -> None:
    """The vendors used must cover all demand. The other rows imply that, but only of fractions."""
    demand = model.problem.material_demand.sum()
    if (model.capacity < demand).any():
        capacity = np.minimum(model.capacity * (1 + TOLERANCE / 2), demand)
        fewest = 1 + np.searchsorted(np.cumsum(np.sort(capacity)[::-1]), demand)
        rows = program.add_rows("cover", 2, [demand, fewest], np.inf, [capacity.mean() or 1, 1])
        program.put(rows[:1], used, capacity)
        program.put(rows[1:], used, 1.0)
