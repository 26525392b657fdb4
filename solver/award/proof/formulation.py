"""A tender as a mixed-integer program: a column for each deal, segment and position on one."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, min_by, ranges
from solver.award.incumbent import Scope
from solver.award.linearisation import HIGH, LOW, Segments
from solver.award.points import Points, points_at
from solver.award.tender import Tender
from solver.programs.program import Program
from solver.rules import Amount, Awards, Rows, rows_of

# A whole number with a wider range stalls HiGHS, and at a billion steps gives false proofs.
_MOST_STEPS = 1000
# Rounding to one of more packs than this changes little, and is left until a plan is made.
_FEW_STEPS = 8
# HiGHS sees a good plan cost about this much, which its absolute tolerances suit.
COST_SEEN = 1e5
_CUTOFF_SIZE = 100  # in those units, about one award of many
_NOISE = 1e-8


class Solution(NamedTuple):
    """The segments used, and their rows. `cover` is given where it may be below the units."""

    rows: Ints
    segments: Segments
    position: Floats
    cover: Floats | None


class Formulation:
    """A segment that is in proportion from nothing to its high end needs no column for its use.

    A `loose` program is a relaxation: a surplus is any amount of spend, and only a few packs are
    counted one by one.
    """

    def __init__(
        self, tender: Tender, scope: Scope, whole: bool = True, loose: bool = False
    ) -> None:
        self._whole = whole
        self.tender, segments, deals = tender, tender.segments, tender.deals
        self.program = program = Program(tender.constant, tender.scale / COST_SEEN)
        every, lots = np.arange(len(segments)), tender.lots
        low, high = (points_at(tender, every, np.full(len(segments), end), True) for end in (0, 1))
        self._slot = tender.slots(segments.deal, segments.lot, segments.quote)
        self._from_zero = self._proportional(low.cost, high.cost)
        # The ties of a lot share one column, that of their leader.
        self._ties = np.flatnonzero(tender.ties)
        self._leader = min_by(segments.lot[self._ties], 1.0 * self._ties, len(lots))[
            segments.lot[self._ties]
        ].astype(int)
        led = np.isin(every, self._ties[self._leader != self._ties])
        self.chosen = np.flatnonzero(~self._from_zero & ~led)
        self._moving = np.flatnonzero(
            segments.cover[1] > segments.cover[0] if loose else segments.varies
        )
        steps = (segments.steps + self._from_zero * (segments.steps > 0))[self._moving]
        stepped = (steps > 0) & (steps <= (_FEW_STEPS if loose else _MOST_STEPS))
        self._range = np.where(stepped, steps, 1.0)

        self._certain = scope.certain(deals.vendor)
        self.used = add_selection(program, tender, scope, deals.fixed, whole)
        self.choices = program.add_columns("segment", low.cost[self.chosen], whole=whole)
        cost = self._slope(low.cost, high.cost)
        self._moves = program.add_columns("move", cost, 0.0, self._range, stepped & whole)

        self._shared = np.flatnonzero(
            lots.free[segments.lot] & (tender.once and tender.measures_need)
        )
        self._covers = program.add_columns("cover", np.zeros(len(self._shared)))
        self._cover_lots(low.cover, high.cover)
        self._link()
        total = self._total(low.measured, high.measured)
        for row, limit in enumerate(tender.limits):
            bound, limited = limit.bound, np.flatnonzero(np.isfinite(limit.bound) & scope.allowed)
            size = np.abs(bound[limited]) * (tender.scale if limit.of_total else 1)
            rows = np.full(len(deals), -1)
            rows[limited] = program.add_rows(
                "limit", len(limited), -np.inf, 0.0, np.where(size > 0, size, 1)
            )
            if limit.of_total:
                program.put(
                    rows[limited], np.full(len(limited), total), -bound[limited] * tender.scale
                )
            else:
                program.put(rows[limited], self.used[limited], -bound[limited])
            if loose and row == tender.surplus_limit:
                surplus = program.add_columns("surplus", deals.surplus_price[limited] * size)
                program.put(rows[limited], surplus, -size)
            by_cover = None
            if limit.amount in (Amount.SPEND, Amount.UNITS):
                by_cover = high.weight[row] / high.cover
            self._add(rows[segments.deal], low.weight[row], high.weight[row], by_cover)
        self.sides = self._add_sides(low, high) if tender.is_tied else np.zeros(0, int)

    def cap_cost(self, cutoff: float) -> None:
        """A row on the cost, as HiGHS takes no cutoff for a mixed-integer program."""
        program = self.program
        offset, costs = program.dualised(np.zeros(program.row_count))
        row = program.add_rows("cutoff", 1, -np.inf, cutoff - offset, _CUTOFF_SIZE * program.unit)
        program.put(row, np.arange(len(costs)), costs)

    def is_whole(self, values: Floats) -> bool:
        """Whether every segment is used in full or not at all."""
        chosen = values[self.choices]
        return bool((np.abs(chosen - np.rint(chosen)) < _NOISE).all())

    def solution(self, values: Floats) -> Solution:
        segments = self.tender.segments
        position, taken = np.zeros(len(segments)), np.zeros(len(segments), bool)
        position[self._moving] = values[self._moves] / self._range
        taken[self.chosen] = values[self.choices] > 0.5
        if len(self._ties):  # A leader stands for the tie whose deal is used.
            order = np.lexsort((-values[self.used][segments.deal[self._ties]], self._leader))
            first = order[np.diff(self._leader[order], prepend=-1) != 0]
            won, taken[self._ties] = taken[self._leader[first]], False
            taken[self._ties[first]] = won
        scaled = np.flatnonzero(self._from_zero)
        low, high = segments.cover[:, scaled]
        taken[scaled] = position[scaled] * high > np.minimum(low / 2, 1e3 * _NOISE)
        position[scaled] = (position[scaled] * high - low) / (high - low)
        rows, cover = np.flatnonzero(taken), None
        if len(self._shared):
            cover = np.ones(len(segments))
            cover[self._shared] = values[self._covers].clip(0)
            cover = cover[rows]
        return Solution(rows, segments.subset(rows), position[rows].clip(0, 1), cover)

    def _proportional(self, low: Floats, high: Floats) -> Bools:
        tender, segments = self.tender, self.tender.segments
        if tender.counts_awards or tender.problem.policy.min_share:
            return np.zeros(len(segments), bool)
        ratio = segments.cover[0] / segments.cover[1]
        found = (ratio < 1) & (np.bincount(self._slot)[self._slot] == 1)
        found &= np.where(
            segments.steps > 0, np.isclose(ratio * (segments.steps + 1), 1, 1e-9, 0), ratio < 1e-4
        )
        for ends in ((low, high), segments.load, segments.spend):
            found &= np.isclose(ends[0], ratio * ends[1], 1e-9, 0)
        return found

    def _slope(self, low: Floats, high: Floats) -> Floats:
        return (high - low * ~self._from_zero)[self._moving] / self._range

    def _add(self, rows: Ints, low: Floats, high: Floats, by_cover: Floats | None = None) -> None:
        """Add each segment's figure to its row, unless that is -1. Where a segment has a column
        for its cover, a figure that goes `by_cover` is put on that."""
        if by_cover is not None:
            wanted = rows[self._shared] >= 0
            shared = self._shared[wanted]
            self.program.put(rows[shared], self._covers[wanted], by_cover[shared])
            rows = rows.copy()
            rows[self._shared] = -1
        for segment, columns, values in (
            (self.chosen, self.choices, low[self.chosen]),
            (self._moving, self._moves, self._slope(low, high)),
        ):
            wanted = rows[segment] >= 0
            self.program.put(rows[segment[wanted]], columns[wanted], values[wanted])

    def _cover_lots(self, low: Floats, high: Floats) -> None:
        tender, program, segments, shared = (
            self.tender,
            self.program,
            self.tender.segments,
            self._shared,
        )
        lots, least, ones = tender.lots, tender.problem.policy.min_share, np.ones(len(segments))
        spare = lots.free & (tender.once and not len(shared))
        self.lots = rows = program.add_rows("lot", len(lots), 1.0, np.where(spare, np.inf, 1))
        self._add(rows[segments.lot], low, high, ones)
        rows = np.full(len(segments), -1)
        rows[shared] = program.add_rows("bought", len(shared), 0.0, np.inf)
        self._add(rows, low, high)
        program.put(rows[shared], self._covers, -1.0)
        if least and tender.once:
            rows[shared] = program.add_rows("part", len(shared), -np.inf, 0.0)
            self._add(rows, least * ones, least * ones)
            program.put(rows[shared], self._covers, -1.0)
            rows = program.add_rows("parts", len(lots), -np.inf, np.floor((1 + _NOISE) / least))
            self._add(rows[segments.lot], ones, ones)

    def _link(self) -> None:
        """A position needs its segment, and a deal that is used takes one segment of a slot."""
        tender, program, segments = self.tender, self.program, self.tender.segments
        rows, own = np.full(len(segments), -1), ~self._from_zero[self._moving]
        rows[self._moving[own]] = program.add_rows("move", int(own.sum()), -np.inf, 0.0)
        self._add(rows, -np.ones(len(segments)), np.zeros(len(segments)))
        first = np.flatnonzero(np.diff(self._slot, prepend=-1))
        lot, deal = segments.lot[first], segments.deal[first]
        several = (tender.lots.free | (tender.lots.share < 1))[lot] & (np.bincount(self._slot) > 1)
        linked = np.flatnonzero((several | ~self._certain[deal]) & ~tender.ties[first])
        rows = np.full(len(first), -1)
        rows[linked] = program.add_rows("link", len(linked), -np.inf, 0.0)
        self._add(rows[self._slot], np.ones(len(segments)), np.ones(len(segments)))
        program.put(rows[linked], self.used[deal[linked]], -1.0)
        leaders, lot = np.unique(self._leader, return_inverse=True)
        rows = program.add_rows("tie", len(leaders), -np.inf, 0.0)
        program.put(rows, self.choices[np.searchsorted(self.chosen, leaders)], 1.0)
        program.put(rows[lot], self.used[segments.deal[self._ties]], -1.0)

    def _total(self, low: Floats, high: Floats) -> int:
        """The column of the measured spend, in units of the tender's scale; -1 if not needed."""
        tender, program, segments = self.tender, self.program, self.tender.segments
        if not any(limit.of_total for limit in tender.limits):
            return -1
        column = program.add_columns("total", np.zeros(1), 0.0, high.sum() / tender.scale + 1)
        row = program.add_rows("total", 1, 0.0, 0.0, tender.scale)
        by_cover = segments.price[HIGH] * tender.lots.volume[segments.lot]
        self._add(np.full(len(segments), row), low, high, by_cover)
        program.put(row, column, -tender.scale)
        return int(column[0])

    def _add_sides(self, low: Points, high: Points) -> Ints:
        """Gives the side rows. To them and to packages, each column of a segment is an award."""
        tender, program, shared = self.tender, self.program, self._shared
        segments, units = tender.segments, tender.lots.volume[tender.segments.lot]
        by_position = units * ~np.isin(np.arange(len(segments)), shared)

        def columns(low: Floats, high: Floats, by_cover: Floats | float = 0.0) -> Floats:
            covers = np.full(len(segments), by_cover)[shared]
            return np.concatenate([low[self.chosen], self._slope(low, high), covers])

        segment, ones = np.concatenate([self.chosen, self._moving, shared]), np.ones(len(segments))
        need = columns(low.cover * by_position, high.cover * by_position, units)
        spend = (need * segments.price[end, segment] for end in (LOW, HIGH))
        bought = columns(*segments.load)
        awards = Awards(segments.quote[segment], columns(ones, ones), need, bought, *spend)
        own = np.concatenate([self.choices, self._moves, self._covers])
        rows = rows_of(tender.problem, tender.sides, awards, segments.deal[segment])
        return add_rows(program, tender, rows, own, self.used, self._whole)[rows.groups]


def add_selection(
    program: Program, tender: Tender, scope: Scope, fixed: Floats, whole: bool
) -> Ints:
    """A column for each deal's use, with the rows on the set of vendors."""
    vendor, cost = tender.deals.vendor, np.where(scope.allowed, fixed, 0)
    used = program.add_columns(
        "deal", cost, 1.0 * scope.certain(vendor), 1.0 * scope.allowed, whole
    )
    program.put(
        program.add_rows("vendor", len(scope.forced), 1.0 * scope.forced, 1.0)[vendor], used, 1.0
    )
    program.put(program.add_rows("count", 1, *tender.vendor_range), used, 1.0)
    if tender.need:
        room = program.add_rows("room", 1, tender.need, np.inf, tender.need)
        program.put(room, used, tender.room[vendor])
    return used


def add_rows(
    program: Program, tender: Tender, rows: Rows, awards: Ints, used: Ints, whole: bool
) -> Ints:
    """Write out `rows`, given the columns of the awards and of each deal's use."""
    lines = program.add_rows("side", len(rows.low), rows.low, rows.high, rows.size)
    helpers = program.add_columns(
        "helper", 0 * rows.helper_top, 0.0, rows.helper_top, rows.helper_whole & whole
    )
    vendors = len(tender.problem.vendors)
    column = np.concatenate([awards, np.full(vendors, -1), helpers])[rows.column]
    program.put(lines[rows.row[column >= 0]], column[column >= 0], rows.value[column >= 0])
    entry = np.flatnonzero(column < 0)
    first, last = (
        np.searchsorted(tender.deals.vendor, rows.column[entry] - len(awards), side)
        for side in ("left", "right")
    )
    entry = np.repeat(entry, last - first)
    program.put(lines[rows.row[entry]], used[ranges(first, last - first)], rows.value[entry])
    return lines
