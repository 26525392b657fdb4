"""The value of a vendor set: its cost if lots may be shared freely, which is a linear program.

Where no limit binds, every lot goes to its cheapest bid and the value is a plan's exact cost.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.award.proof.formulation import COST_SEEN, add_rows
from solver.award.runs import distinct
from solver.award.search.moves import Bids, Duals
from solver.award.search.seating import seated
from solver.problem import NO_PACKAGE, TOLERANCE
from solver.programs.program import Program
from solver.rules import keeps, rows_of
from solver.run import Run

# A lot is rarely pushed past its few cheapest deals, and the program is the quicker for it.
_CHOICES = 8
# Missing a limit by all of its size costs this many times a good plan. That is too dear to choose,
# and tells a set that nearly works from one that cannot.
_ELASTIC = 10.0
_ROOM = 1 + TOLERANCE / 2


@dataclass(frozen=True, eq=False)
class Valuation:
    """The `parts` of some `rows` of the bids that a set of `deals` takes, and their `duals`.

    `eligible` are the rows that it could take, where seats have been given out. The value is a
    plan's cost if `exact`, and holds a penalty unless the set `fits` the limits.
    """

    deals: Bools
    value: float
    rows: Ints
    parts: Floats
    duals: Duals
    exact: bool = False
    fits: bool = True
    eligible: Ints | None = None


def excess(bids: Bids, deals: Bools, rows: Ints) -> Floats:
    """By limit and deal, how far whole awards go beyond it."""
    points, tender = bids.points, bids.tender
    bounds = tender.bounds(points.measured[rows].sum())
    used = [sum_by(points.deal[rows], weight[rows], len(deals)) for weight in points.weight]
    allowed = np.where(bounds > 0, bounds * _ROOM, bounds / _ROOM)
    return np.maximum(np.array(used).reshape(bounds.shape) - allowed, 0) * deals


def value_of(bids: Bids, deals: Bools, hint: Floats, floor: float, run: Run) -> Valuation:
    """`hint` prices the bids at likely multipliers. A value above the run's cost, such as the
    `floor` that is known already, is only a bound.
    """
    tender, rows = bids.tender, bids.of(deals)
    none, sides, eligible = Duals.none(tender), list(range(len(tender.sides))), None
    for place, side in enumerate(tender.sides):
        if (kept := seated(bids, rows, hint, side)) is not None:
            rows = eligible = kept
            sides.remove(place)
    choice, least = bids.cheapest(rows, bids.price)
    value = tender.constant + tender.deals.fixed[deals].sum() + least.sum()
    room = tender.room[tender.deals.vendor[deals]].sum()
    if (bids.supply(rows) < 1).any() or room < tender.need or bids.too_alike(deals).any():
        return Valuation(deals, max(value, tender.ceiling), choice[:0], least[:0], none)
    exact = _is_a_plan(bids, deals, choice)
    value = value if exact else max(value, floor)
    if exact or value >= run.cost:
        return Valuation(deals, value, choice, np.ones(len(choice)), none, exact)
    several = tender.counts_awards or bids.needs_several or tender.is_tied
    if deals.sum() > _CHOICES * (4 if several else 1) and not tender.counts_awards:
        rows = bids.cheapest_few(rows, hint, _CHOICES * (4 if several else 1))
    found = _Assignment(bids, deals, rows, sides).solved(run, eligible)
    return found or Valuation(deals, np.inf, choice[:0], least[:0], none)


def _is_a_plan(bids: Bids, deals: Bools, choice: Ints) -> bool:
    """Whether a row for each lot keeps every rule."""
    tender, points = bids.tender, bids.points
    if (points.cover[choice] < 1).any() or excess(bids, deals, choice).any():
        return False
    if tender.has_fixed_splits:
        pairs = points.deal[choice].astype(np.int64) * len(choice) + np.searchsorted(
            tender.lots.material, tender.lots.material
        )
        if len(distinct(pairs)) < len(pairs):
            return False
    if not tender.is_tied:
        return True
    return keeps(tender.problem, tender.sides, points.subset(choice).awards(tender, False))


class _Assignment:
    """The linear program over some `rows` of the bids, with the side constraints numbered `sides`.

    Every row may be missed at a price, so that there is always an answer.
    """

    def __init__(self, bids: Bids, deals: Bools, rows: Ints, sides: list[int]) -> None:
        self._bids, self._deals, self._rows, self._tender = bids, deals, rows, bids.tender
        self._points = points = bids.points.subset(rows)
        tender, lots = bids.tender, bids.tender.lots
        fixed = tender.constant + tender.deals.fixed[deals].sum()
        self._program = program = Program(fixed, tender.scale / COST_SEEN)
        self._parts, self._misses = program.add_columns("part", points.cost), list[Ints]()
        self._tight = covers = program.add_rows("lot", len(lots), 1.0, 1.0)
        program.put(covers[points.lot], self._parts, points.cover)
        packaged = tender.problem.quotes.package[points.quote] != NO_PACKAGE
        self._elastic(
            covers[
                distinct(points.lot[(points.cover < 1) | (lots.share < 1)[points.lot] | packaged])
            ],
            1.0,
        )
        shared = (lots.share < 1)[points.lot] | np.isin(points.lot, points.lot[bids.tokens[rows]])
        slot = tender.slots(points.deal[shared], points.lot[shared], points.quote[shared])
        slots = program.add_rows("slot", int(slot.max(initial=-1)) + 1, -np.inf, 1.0)
        program.put(slots[slot], self._parts[shared], 1.0)
        self._total, self._limit_rows = (
            np.zeros(0, int),
            np.full((len(tender.limits), len(deals)), -1),
        )
        self._side_rows = np.full(bids.sides.count, -1)
        self._add_limits()
        if sides or tender.has_packages:
            self._add_sides(sides)

    def solved(self, run: Run, eligible: Ints | None) -> Valuation | None:
        bids, program, rows = self._bids, self._program, self._rows
        # Every lot at its cheapest bid is the best that there is without limits, and a good start.
        column = np.zeros(len(bids.points), int)
        column[rows] = self._parts
        cheapest = column[bids.cheapest(rows, bids.price)[0]]
        basis = program.basis_of(np.append(cheapest, self._total), self._tight)
        answer = program.solve(run.seconds_left, run.halted, basis=basis, presolve="off")
        if not answer.finished or answer.values is None or answer.duals is None:
            return None
        prices, parts = np.append(np.maximum(-answer.duals, 0), 0), answer.values[self._parts]
        duals = Duals(prices[self._limit_rows], prices[self._side_rows])
        fits = not any((answer.values[columns] > 1e-9).any() for columns in self._misses)
        taken = parts > 1e-9
        return Valuation(
            self._deals, answer.bound, rows[taken], parts[taken], duals, False, fits, eligible
        )

    def _elastic(self, lines: Ints, size: Floats | float, cost: Floats | None = None) -> None:
        """Let rows be missed by multiples of `size`. Without a `cost`, the set is then unfit."""
        price = np.full(len(lines), _ELASTIC * self._tender.scale if cost is None else cost)
        columns = self._program.add_columns("miss", price, 0.0, np.inf)
        self._program.put(lines, columns, size)
        if cost is None:
            self._misses.append(columns)

    def _add_limits(self) -> None:
        tender, program, points, parts = self._tender, self._program, self._points, self._parts
        if any(limit.of_total for limit in tender.limits):
            self._total = program.add_columns("total", np.zeros(1), 0.0, np.inf)
            sums = program.add_rows("total", 1, 0.0, 0.0, tender.scale)
            program.put(
                sums, np.append(parts, self._total), np.append(points.measured, -tender.scale)
            )
            self._tight = np.append(self._tight, sums)
        for row, limit in enumerate(tender.limits):
            line, limited = (
                self._limit_rows[row],
                np.flatnonzero(self._deals & np.isfinite(limit.bound)),
            )
            bound = limit.bound[limited] * (tender.scale if limit.of_total else 1)
            size = np.where(bound != 0, np.abs(bound), tender.scale)
            top = bound * (not limit.of_total)
            line[limited] = program.add_rows("limit", len(limited), -np.inf, top, size)
            counted = np.flatnonzero(line[points.deal] >= 0)
            program.put(line[points.deal[counted]], parts[counted], points.weight[row, counted])
            if limit.of_total:
                program.put(line[limited], np.repeat(self._total, len(limited)), -bound)
            surplus = size * tender.deals.surplus_price[limited]
            self._elastic(line[limited], -size, surplus if row == tender.surplus_limit else None)

    def _add_sides(self, sides: list[int]) -> None:
        tender, program, awards = (
            self._tender,
            self._program,
            self._points.awards(self._tender, False),
        )
        rows = rows_of(tender.problem, [tender.sides[place] for place in sides], awards)
        used = program.add_columns(
            "deal", np.zeros(len(self._deals)), 1.0 * self._deals, 1.0 * self._deals
        )
        place = np.repeat(np.arange(len(tender.sides)), [len(side) for side in tender.sides])
        lines = add_rows(program, tender, rows, self._parts, used, False)[rows.groups]
        self._elastic(lines, -rows.size[rows.groups])
        self._side_rows[np.isin(place, sides)] = lines
