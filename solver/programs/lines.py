"""The lines in a program: each one's quantity, its reciprocal, and its whole multiples."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model import Model
from solver.model.matrix import Matrix
from solver.programs.program import Program

# Tangents lie on a grid with this step in log Q, where the one misses 1/Q by 0.01% at most.
TANGENT_STEP = 0.02
# Names for one line's tangents: enough for a factor of 1e35 on that grid.
_TANGENT_NAMES = 4096
# A whole-number column with a range of a million stalls HiGHS, and one of a billion gets false
# proofs. Across more steps than this, rounding costs too little to matter to a proof.
MANY_STEPS = 10_000
# A quantity of more steps than this is moved by rounding less than the referee allows.
_COUNTLESS = 2e7


class _Sides(NamedTuple):
    """The tangents u = `height` − `slope` · q, in units of the centre, by line and then by q."""

    line: Ints
    names: Ints
    height: Floats
    slope: Floats


def counted(model: Model, box: Floats, most_steps: float) -> Bools:
    """The lines whose multiples a program counts: those with at most so many within the box."""
    step, (low, high) = model.lines.multiple, box
    return (high - low < most_steps * step) & (high < _COUNTLESS * step)


def add_lines(
    program: Program,
    model: Model,
    per_order: Floats,
    box: Floats,
    centre: Floats,
    tangents: Floats,
    most_steps: float,
    as_segments: bool = False,
) -> tuple[Ints, Ints, Ints]:
    """Add Q / centre and centre / Q for each line; give their columns and the tangents' rows.

    Where a line has a multiple, its box must end on one. The chord between two neighbouring
    multiples then takes a tangent's place: it is exact at both, even if they are not `counted`.
    `as_segments` describes the same polygon by columns, which suits the simplex method.
    """
    lines, (low, high) = model.lines, box
    with np.errstate(divide="ignore"):
        quantity = program.add_columns(
            "quantity", lines.per_unit * centre, low / centre, high / centre
        )
        reciprocal = program.add_columns(
            "reciprocal", per_order / centre, centre / high, centre / low
        )
    step = lines.multiple
    left = np.sort(np.clip(tangents, low, high), axis=0)
    if model.has_multiples:
        left = np.where(step > 0, np.maximum(left - left % np.where(step > 0, step, 1), step), left)
    fresh = np.diff(left, axis=0, prepend=0) > 1e-7 * left
    left, line = left.T[fresh.T], np.nonzero(fresh.T)[0]
    point = np.sqrt(left * (left + step[line]))
    # Tangents at about the same place have the same name.
    place = np.rint(np.log(point) / TANGENT_STEP).astype(int) % _TANGENT_NAMES
    names = line.astype(np.int64) * _TANGENT_NAMES + place
    height = (2 * left + step[line]) * centre[line] / point**2
    sides = _Sides(line, names, height, (centre[line] / point) ** 2)
    if as_segments:
        rows = _add_segments(program, quantity, reciprocal, sides, box / centre)
    else:
        rows = program.add_rows("tangent", names, height, np.inf, np.sqrt(sides.slope))
        program.put(rows, reciprocal[line], 1.0)
        program.put(rows, quantity[line], sides.slope)

    line = np.flatnonzero(counted(model, box, most_steps))
    step, start = step[line], low[line]
    steps = program.add_columns("steps", 0 * step, 0, np.rint((high[line] - start) / step), True)
    ties = program.add_rows("multiple", line, start, start, np.sqrt(step * centre[line]))
    program.put(ties, quantity[line], centre[line])
    program.put(ties, steps, -step)
    return quantity, reciprocal, rows


def _add_segments(
    program: Program, quantity: Ints, reciprocal: Ints, sides: _Sides, ends: Floats
) -> Ints:
    """The incremental form: q adds up a bounded column for each side of the polygon.

    The dual simplex method flips many such bounds in one step, where a row would cost a pivot.
    """
    line, names, height, slope = sides
    first = np.diff(line, prepend=-1) != 0
    with np.errstate(divide="ignore", invalid="ignore"):
        corner = np.diff(height, prepend=0) / np.diff(slope, prepend=0)
    start = np.clip(np.where(first, 0, corner), *ends[:, line])
    end = np.where(np.roll(first, -1), ends[1, line], np.roll(start, -1))
    length = program.add_columns("segment", 0 * slope, 0, np.maximum(end - start, 0), ids=names)
    across = program.add_rows("across", len(quantity), ends[0], ends[0])
    program.put(across, quantity, 1.0)
    program.put(across[line], length, -1.0)
    above = program.add_rows("above", len(quantity), (height - slope * start)[first], np.inf)
    program.put(above, reciprocal, 1.0)
    program.put(above[line], length, slope)
    return np.append(across, above)


def add_matrix(program: Program, rows: Ints, lots: Ints, matrix: Matrix, columns: Ints) -> None:
    """Put the matrix's rows for `lots` into `rows` of the program."""
    entry, position = matrix.entries(lots)
    program.put(rows[position], columns[matrix.column[entry]], matrix.value[entry])
