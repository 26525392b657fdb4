"""Constraints and packages as rows of a mixed-integer program."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Bools, Floats, Ints, max_by, ranges, sum_by
from solver.problem import NO_PACKAGE, Problem
from solver.rules.constraint import AT_MOST, Amount, Awards, Constraint


class Rows(NamedTuple):
    """Rows `low` ≤ A z ≤ `high`, with A given by its entries. A row's terms are about its `size`.

    The columns z are the candidate awards, then whether each vendor is used, then helpers. Those
    run from 0 to `helper_top`, and are binary where `helper_whole`. The program itself must keep
    a vendor that is not used from winning.
    """

    row: Ints
    column: Ints
    value: Floats
    low: Floats
    high: Floats
    size: Floats
    helper_top: Floats
    helper_whole: Bools
    groups: Ints  # the row of each group, constraint by constraint


def rows_of(
    problem: Problem, constraints: Iterable[Constraint], awards: Awards, deal: Ints | None = None
) -> Rows:
    """The rows of the problem's packages and of `constraints`, but for those that only bar.

    Where a vendor is used on just one of several deals, `deal` gives each award's. A package then
    has a column for each, which makes the linear program stronger.
    """
    writer = _Writer(problem, awards)
    for constraint in constraints:
        if not constraint.bars:
            writer.add_constraint(constraint)
    writer.add_packages(0 * awards.quote if deal is None else deal)
    return writer.finished()


def package_needs(problem: Problem) -> tuple[Ints, Ints]:
    """Each package and each material that it must win."""
    packages = problem.packages
    package = np.repeat(
        np.arange(len(packages)), np.array([len(one.materials) for one in packages], int)
    )
    material = np.array([row for one in packages for row in one.materials], int)
    needed = problem.material_demand[material] > 0
    return package[needed], material[needed]


class _Writer:
    def __init__(self, problem: Problem, awards: Awards) -> None:
        self._problem, self._awards, quotes = problem, awards, problem.quotes
        self._material, self._vendor = quotes.material[awards.quote], quotes.vendor[awards.quote]
        # A vendor wins one award of a material at most, or one of each part if it may be shared.
        parts = (quotes.part[awards.quote] + 1) * problem.splittable[self._material]
        key = self._material.astype(np.int64) * (len(problem.materials) + 1) + parts
        self._slot = np.unique(key, return_inverse=True)[1] if parts.any() else self._material
        self._row_count, self._column_count = 0, len(awards.quote) + len(problem.vendors)
        self._entries = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
        self._groups = [np.zeros(0, int)]
        self._limits = [(np.zeros(0), np.zeros(0), np.zeros(0))]
        self._helpers: list[tuple[Floats, Bools]] = [(np.zeros(0), np.zeros(0, bool))]

    def add_constraint(self, constraint: Constraint) -> None:
        """One row for each group, of the constraint's linear form."""
        inside, group, terms = constraint.terms(self._awards)
        bound, count = constraint.bound, len(constraint)
        counts_vendors, conditional = constraint.amount is Amount.VENDORS, constraint.winners_only
        # Where only winners are bound, an empty seat lets its group off by `waived`.
        if constraint.pool_of is None:
            size = np.where(bound != 0, np.abs(bound), _typical(group, terms, count))
            waived = conditional * np.maximum(-bound, 0)
            rows = self._rows(count, -np.inf, bound + waived, size)
        else:
            total, unit, top = self._totals(constraint)
            waived = conditional * np.maximum(constraint.limit, 0) * unit * top
            rows = self._rows(count, -np.inf, waived, unit)
            self._put(rows, total, -constraint.sign * constraint.limit * unit)
        self._groups.append(rows)
        if counts_vendors or conditional:
            seats, seat_group = self._seats(constraint, inside)
            self._put(
                rows[seat_group], seats, counts_vendors * constraint.sign + waived[seat_group]
            )
        if not counts_vendors:
            self._put(rows[group], inside, terms)

    def add_packages(self, deal: Ints) -> None:
        """Each material of a package is won on it if the package is taken, and otherwise not."""
        problem, awards, quotes = self._problem, self._awards, self._problem.quotes
        inside = np.flatnonzero(quotes.package[awards.quote] != NO_PACKAGE)
        if not len(inside):
            return
        key = (
            deal[inside].astype(np.int64) * len(problem.packages)
            + quotes.package[awards.quote[inside]]
        )
        offered, bundle = np.unique(key, return_inverse=True)
        package, material = package_needs(problem)
        first, last = (
            np.searchsorted(package, offered % len(problem.packages), end)
            for end in ("left", "right")
        )
        owner, count = (
            np.repeat(np.arange(len(offered), dtype=np.int64), last - first),
            len(problem.materials),
        )
        items = np.sort(owner * count + material[ranges(first, last - first)])
        rows, taken = self._rows(len(items), 0, 0), self._columns(np.ones(len(offered)), True)
        self._put(rows, taken[items // count], -1.0)
        item = np.searchsorted(items, bundle.astype(np.int64) * count + self._material[inside])
        self._put(rows[item], inside, awards.number[inside])
        # A material that may be shared has no other award beside a package's.
        shared = np.flatnonzero(
            np.bincount(self._material[inside], minlength=count) * problem.splittable
        )
        rivals, many = (
            np.flatnonzero(np.isin(self._material, shared)),
            np.bincount(self._material).max(),
        )
        rows = self._rows(len(shared), -np.inf, many)[
            np.searchsorted(shared, self._material[rivals])
        ]
        self._put(rows, rivals, awards.number[rivals] * np.where(np.isin(rivals, inside), many, 1))

    def finished(self) -> Rows:
        """The rows, with entries at the same place added up."""
        row, column, value = map(np.concatenate, zip(*self._entries, strict=True))
        key, place = np.unique(
            row.astype(np.int64) * self._column_count + column, return_inverse=True
        )
        value = sum_by(place, value, len(key))
        row, column = (part.astype(int) for part in np.divmod(key[value != 0], self._column_count))
        low, high, size = map(np.concatenate, zip(*self._limits, strict=True))
        top, whole = map(np.concatenate, zip(*self._helpers, strict=True))
        return Rows(
            row,
            column,
            value[value != 0],
            low,
            high,
            size,
            top,
            whole,
            np.concatenate(self._groups),
        )

    def _seats(self, constraint: Constraint, inside: Ints) -> tuple[Ints, Ints]:
        """A binary column for whether each seat wins something, and each seat's group.

        A seat that holds all of its vendor's candidates takes the vendor's own column.
        """
        number, vendors = self._awards.number[inside], len(self._problem.vendors)
        seat, group, vendor = constraint.seats(self._awards.quote[inside])
        own = np.bincount(seat) < np.bincount(self._vendor, minlength=vendors)[vendor]
        columns = len(self._awards.quote) + vendor
        columns[own] = self._columns(np.ones(own.sum()), True)
        if constraint.sign == AT_MOST or constraint.winners_only:  # An award takes the seat.
            linked = own[seat] & (number != 0)
            key = (
                seat[linked].astype(np.int64) * (int(self._slot.max(initial=0)) + 1)
                + self._slot[inside[linked]]
            )
            _, first, link = np.unique(key, True, True)
            rows = self._rows(len(first), -np.inf, 0)
            self._put(rows[link], inside[linked], number[linked])
            self._put(rows, columns[seat[linked][first]], -1.0)
        if constraint.sign != AT_MOST and constraint.amount is Amount.VENDORS:  # It takes an award.
            rows = self._rows(len(group), -np.inf, 0)
            self._put(rows, columns, 1.0)
            self._put(rows[seat], inside, -number)
        return columns, group

    def _totals(self, constraint: Constraint) -> tuple[Ints, Floats, Floats]:
        """By group, a column for its pool's sum, the unit that this is counted in, and its most."""
        inside, pool, terms = constraint.pool_terms(self._awards)
        count, materials = constraint.pools, len(self._problem.materials)
        pool_of_material = max_by(self._material[inside], 1.0 * pool, materials)
        items = np.bincount(pool_of_material[pool_of_material >= 0].astype(int), minlength=count)
        unit = _typical(pool, terms, count) * np.maximum(items, 1)
        top = sum_by(pool, np.abs(terms), count) / unit
        columns, rows = self._columns(top, False), self._rows(count, -np.inf, 0, unit)
        self._put(rows[pool], inside, terms)
        self._put(rows, columns, constraint.sign * unit)
        of = np.asarray(constraint.pool_of)
        return columns[of], unit[of], top[of]

    def _rows(self, count: int, low: ArrayLike, high: ArrayLike, size: ArrayLike = 1.0) -> Ints:
        low, high, size = (np.full(count, part, float) for part in (low, high, size))
        self._limits.append((low, high, size))
        self._row_count += count
        return np.arange(self._row_count - count, self._row_count)

    def _columns(self, top: Floats, whole: bool) -> Ints:
        self._helpers.append((top, np.full(len(top), whole)))
        self._column_count += len(top)
        return np.arange(self._column_count - len(top), self._column_count)

    def _put(self, rows: Ints, columns: Ints, values: ArrayLike) -> None:
        self._entries.append((rows, columns, np.full(len(rows), values, float)))


def _typical(group: Ints, terms: Floats, count: int) -> Floats:
    """By group, the geometric mean of the terms' sizes, which an absurd price hardly moves."""
    logs = np.log(np.abs(terms), out=np.zeros(len(terms)), where=terms != 0)
    return np.exp(
        sum_by(group, logs, count) / np.maximum(sum_by(group, 1.0 * (terms != 0), count), 1)
    )
