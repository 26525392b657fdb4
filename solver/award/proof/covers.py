"""The covering knapsack, min Σ cost · x with Σ room · x ≥ need, by dynamic programming."""

import numpy as np

from solver.arrays import Bools, Floats, Ints

# The steps in which the need is counted. Room is rounded up to a step, so with 20 items taken the
# bound gives away 0.5% of the need at the most. A limit on the count shares the same table.
_STEPS, _STEPS_WITH_COUNT = 4000, 1000
_MOST_COUNT = 20  # Beyond this the table would be too slow, and the count is left out.


def cover(costs: Floats, room: Floats, need: float) -> tuple[float, Bools]:
    """A lower bound on the cost, and items that reach it."""
    taken = costs <= 0
    rest, need = np.flatnonzero(~taken), need - room[taken].sum()
    if need <= 0 or room[rest].sum() < need:
        return (costs[taken].sum() if need <= 0 else np.inf), taken
    # Items far from the ratio at which the greedy choice ends are in, or out, of any better one.
    rest = rest[np.argsort(-room[rest] / costs[rest])]
    filled = np.cumsum(room[rest])
    last = min(int(np.searchsorted(filled, need)), len(rest) - 1)
    ratio, lacking = costs[rest[last]] / room[rest[last]], need - filled[last] + room[rest[last]]
    enough = rest[last:][room[rest[last:]] >= lacking]
    slack = (
        costs[np.append(enough, rest[last])].min() - ratio * lacking + 1e-9 * ratio * filled[last]
    )
    reduced = costs[rest] - ratio * room[rest]
    certain, core = rest[reduced < -slack], rest[np.abs(reduced) <= slack]
    taken[certain] = True
    total, more = _traced(
        costs[core], *_in_steps(room[core], need - room[certain].sum(), _STEPS), None
    )
    total += costs[taken].sum()
    taken[core] = more
    return total, taken


def counted_cover(
    costs: Floats, room: Floats, need: float, most: int
) -> tuple[float, Bools] | None:
    """The same with at most so many items; None if that is too many to count."""
    return (
        _traced(costs, *_in_steps(room, need, _STEPS_WITH_COUNT), most)
        if most <= _MOST_COUNT
        else None
    )


def covers(costs: Floats, room: Floats, need: float, most: int | None) -> Floats:
    """By item, lower bounds on the cheapest cover with it, and without it."""
    most = None if most is None or most > _MOST_COUNT else most
    sizes, steps = _in_steps(room, need, _STEPS if most is None else _STEPS_WITH_COUNT)
    before = _table(costs, sizes, steps, most)[:-1]
    after = _table(costs[::-1], sizes[::-1], steps, most)[-2::-1, ::-1, ::-1]
    spent = int(most is not None)
    used = [
        cost
        + (first[: len(first) - spent, : steps + 1 - size] + second[spent:, size:]).min(
            initial=np.inf
        )
        for cost, size, first, second in zip(costs, sizes.tolist(), before, after, strict=True)
    ]
    return np.array([used, (before + after).min(axis=(1, 2))])


def _in_steps(room: Floats, need: float, steps: int) -> tuple[Ints, int]:
    if need <= steps and (room == np.rint(room)).all():
        steps = int(np.ceil(need))
        return np.minimum(room, steps).astype(int), steps
    return np.ceil(np.minimum(room / need, 1) * steps).astype(int), steps


def _traced(costs: Floats, sizes: Ints, steps: int, most: int | None) -> tuple[float, Bools]:
    table, taken, count = _table(costs, sizes, steps, most), np.zeros(len(costs), bool), most or 0
    total = table[-1, count, steps]
    for item in range(len(costs) - 1, -1, -1):
        if table[item + 1, count, steps] < table[item, count, steps]:
            taken[item], count, steps = True, max(count - 1, 0), max(steps - sizes[item], 0)
    return float(total), taken


def _table(costs: Floats, sizes: Ints, steps: int, most: int | None) -> Floats:
    """Entry (i, c, s) is the least cost of s steps from at most c of the first i items.

    Without a limit on the count, c is always 0 and stands for any number.
    """
    table, spent = np.empty((len(costs) + 1, (most or 0) + 1, steps + 1)), int(most is not None)
    table[0], table[0, :, 0], table[:, :spent] = np.inf, 0, np.inf
    table[:, :spent, 0] = 0
    for above, row, cost, size in zip(
        table, table[1:], costs.tolist(), sizes.tolist(), strict=False
    ):
        fewer, taking = above[: len(above) - spent], row[spent:]
        taking[:, :size] = fewer[:, :1] + cost
        np.add(fewer[:, : steps + 1 - size], cost, out=taking[:, size:])
        np.minimum(row, above, out=row)
    return table
