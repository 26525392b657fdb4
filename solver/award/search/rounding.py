"""Rounds a set's linear program to whole awards, and repairs the rows that this breaks.

The repair is greedy. It takes the row that is broken the most, and moves the lot that lowers the
total breach at the least cost for it.
"""

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.award.search.moves import Bids
from solver.award.search.valuation import Valuation
from solver.award.sides import sparse
from solver.problem import NO_PACKAGE, TOLERANCE

# The moves that help the worst row most cheaply are checked against all rows, so many at a time.
_SHORTLIST = 200
# A repair that needs more moves than this for each broken row is left to HiGHS.
_MOVES_A_ROW = 15
_WHOLE = 1 - 1e-9


def rounded(bids: Bids, valuation: Valuation) -> Ints | None:
    """A row of the bids for each lot, or None. Rules on seats are not looked at."""
    tender, points = bids.tender, bids.points
    rows = bids.of(valuation.deals) if valuation.eligible is None else valuation.eligible
    parts = sum_by(valuation.rows, valuation.parts, len(points))
    single = tender.problem.quotes.package[points.quote] == NO_PACKAGE
    rows = rows[(points.cover[rows] == 1) & (single | (parts > _WHOLE))[rows]]
    choice = bids.cheapest(rows, bids.priced(valuation.duals).by_point)[0]
    held = rows[np.argsort(parts[rows], kind="stable")]
    choice[points.lot[held[parts[held] > 0]]] = held[parts[held] > 0]
    if (choice < 0).any():
        return None
    movable = single[choice] & (tender.lots.share == 1)
    return _Repair(bids, valuation, choice, rows[movable[points.lot[rows]]]).repaired()


class _Repair:
    """The side rows and the set's limits, each as its terms + share · its pool's ≤ bound."""

    def __init__(self, bids: Bids, valuation: Valuation, choice: Ints, moves: Ints) -> None:
        tender, points, sides, deals = bids.tender, bids.points, bids.sides, valuation.deals
        self._points, self._choice, self._moves = points, choice, moves
        bounds = tender.bounds(1.0)
        binds = (
            np.isfinite(bounds) & deals & (np.arange(len(bounds)) != tender.surplus_limit)[:, None]
        )
        of_total = np.array([each.of_total for each in tender.limits], bool)[np.nonzero(binds)[0]]
        first, own = sides.terms.shape[0], np.cumsum(binds).reshape(binds.shape) - 1
        total, linear = first + len(of_total), np.flatnonzero(sides.linear)
        limit, point = np.nonzero(binds[:, points.deal])
        entries = [
            (sides.terms.row, sides.terms.column, sides.terms.value),
            (first + own[limit, points.deal[point]], point, points.weight[limit, point]),
            (np.full(len(points), total), np.arange(len(points)), -points.measured),
        ]
        self._terms = terms = sparse(entries, (total + 1, len(points)))
        self._by_point = sparse([(terms.column, terms.row, terms.value)], terms.shape[::-1])
        self._own = np.append(linear, np.arange(first, total))
        self._pool = np.append(sides.pool[linear], np.full(len(of_total), total))
        self._share = np.append(sides.share[linear], bounds[binds] * of_total)
        on_sides = sides.bound - sides.on_deals.times(1.0 * deals)
        self._bound = np.append(on_sides[linear], bounds[binds] * ~of_total)
        self._duals = np.append(valuation.duals.sides[linear], valuation.duals.limits[binds])
        sizes = terms.row_sums(np.abs(terms.value) * np.isin(terms.column, choice))
        self._size = (
            sizes[self._own] + self._share * sizes[self._pool] + np.abs(self._bound)
        ).clip(1e-100)

    def repaired(self) -> Ints | None:
        points, choice, moves = self._points, self._choice, self._moves
        excess = self._rows(self._terms.times(sum_by(choice, np.ones(len(choice)), len(points))))
        excess -= self._bound + TOLERANCE / 4 * np.abs(self._bound)
        for _ in range(_MOVES_A_ROW * int((excess > 0).sum())):
            worst = int((excess / self._size).argmax())
            if excess[worst] <= 0:
                break
            own, pool = self._terms.block(np.array([self._own[worst], self._pool[worst]]))
            terms, now = own + self._share[worst] * pool, choice[points.lot[moves]]
            relief, dearer = terms[now] - terms[moves], points.cost[moves] - points.cost[now]
            helps = np.flatnonzero(relief > 0)
            helps = helps[np.argsort(dearer[helps] / np.minimum(relief[helps], excess[worst]))]
            for start in range(0, len(helps), _SHORTLIST):
                tried = helps[start : start + _SHORTLIST]
                change = self._rows(
                    self._by_point.block(moves[tried]) - self._by_point.block(now[tried])
                )
                mended = np.maximum(excess, 0) - np.maximum(excess + change, 0)
                progress = mended @ (1 / self._size)
                if (
                    useful := np.flatnonzero(progress > 1e-3 * excess[worst] / self._size[worst])
                ).size:
                    loss = (dearer[tried] - mended @ self._duals)[useful]
                    best = useful[(loss / progress[useful]).argmin()]
                    choice[points.lot[moves[tried[best]]]] = moves[tried[best]]
                    excess += change[best]
                    break
            else:
                return None
        return choice if (excess <= 0).all() else None

    def _rows(self, sums: Floats) -> Floats:
        return sums[..., self._own] + self._share * sums[..., self._pool]
