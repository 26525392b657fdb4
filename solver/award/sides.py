"""Side constraints and packages, priced into the awards by Lagrange multipliers.

Each group of a side constraint is one row, Σ a·y + Σ κ·z ≤ b, with a multiplier μ ≥ 0. y are the
awards, and z says whether a *seat*, one deal's place in the group, wins anything. The rows that tie
z and the packages to the awards need no search for their multipliers: given all other prices, the
best ones have a closed form, and are added to the awards' margins.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by, sum_by
from solver.award.points import Points
from solver.award.tender import Tender
from solver.model.matrix import Matrix
from solver.problem import NO_PACKAGE
from solver.rules import Amount, Awards, Constraint, package_sizes

_Entries = tuple[Ints, Ints, Floats]  # rows, columns and values


class Priced(NamedTuple):
    """What multipliers add to each point's cost, to each deal's, and to the constant."""

    by_point: Floats
    by_deal: Floats
    constant: float


@dataclass(frozen=True, eq=False)
class _Seats:
    """One constraint's seats that hold only some of their deal's points.

    `inside` are those points. A *link* is the points of one seat of which at most one is taken.
    """

    inside: Ints
    link: Ints
    seat_of_link: Ints
    row: Ints
    deal: Ints
    coefficient: Floats

    def charge(self, margin: Floats, multipliers: Floats, by_deal: Floats) -> None:
        """Pass each seat's charge κ·μ on to its points' `margin`, as far as they can bear it."""
        charge, count = self.coefficient * multipliers[self.row], len(self.row)
        if not charge.any():
            return
        own = margin[self.inside]
        best = (
            own
            if len(self.seat_of_link) == len(own)
            else min_by(self.link, own, len(self.seat_of_link))
        )
        if charge.max() > 0:  # The awards that gain pay in proportion, until the gain is used up.
            gain = np.maximum(-best, 0)
            total = sum_by(self.seat_of_link, gain, count)
            part = np.divide(charge, total, out=np.ones(count), where=total > charge)
            margin[self.inside] += (gain * part[self.seat_of_link])[self.link]
        else:
            # A reward goes to the awards until the best of them just gains.
            # The deal keeps the rest.
            passed = np.clip(min_by(self.seat_of_link, best, count) * (1 + 1e-9), 0, -charge)
            margin[self.inside] -= passed[self.seat_of_link][self.link]
            by_deal += sum_by(self.deal, charge + passed, len(by_deal))


class _Packages:
    """Spreads each package's gain over its lots, so that all of them gain or none does."""

    def __init__(self, tender: Tender, points: Points) -> None:
        quotes, count = tender.problem.quotes, len(tender.problem.packages)
        package, slot = (
            quotes.package[points.quote],
            tender.slots(points.deal, points.lot, points.quote),
        )
        self._inside = inside = np.flatnonzero(package != NO_PACKAGE)
        self._singles = np.flatnonzero((package == NO_PACKAGE) & np.isin(slot, slot[inside]))
        slots, place = np.unique(slot[np.append(inside, self._singles)], return_inverse=True)
        self._slots, self._slot_of_single = len(slots), place[len(inside) :]
        key = place[: len(inside)].astype(np.int64) * count + package[inside]
        _, first, self._item = np.unique(key, return_index=True, return_inverse=True)
        self._slot_of_item, first = place[first], inside[first]
        key = points.deal[first].astype(np.int64) * count + package[first]
        keys, self._bundle = np.unique(key, return_inverse=True)
        size = np.abs(points.cost[first]) + 1e-9 * tender.scale
        self._part = size / sum_by(self._bundle, size, len(keys))[self._bundle]
        lacks_a_lot = np.bincount(self._bundle) < package_sizes(tender.problem)[keys % count]
        self._forfeit = lacks_a_lot * (tender.ceiling - tender.constant)

    def spread(self, margin: Floats) -> None:
        own = min_by(self._item, margin[self._inside], len(self._bundle))
        single = min_by(self._slot_of_single, margin[self._singles], self._slots)
        dearer = own - np.minimum(single, 0)[self._slot_of_item]
        total = sum_by(self._bundle, dearer, len(self._forfeit))
        total = np.where(self._forfeit > 0, self._forfeit, total)
        margin[self._inside] += (total[self._bundle] * self._part - dearer)[self._item]


class Sides:
    """The rows of a tender's side constraints over some points, numbered as in `tender.sides`.

    `terms` has a row for each group, and then one for each pool that a share is of. `on_deals` has
    the κ of the seats that hold all of their deal's points, for which z is the deal's own use.
    """

    def __init__(self, tender: Tender, points: Points, relaxed: bool) -> None:
        self._tender, self._points, self.seats = tender, points, list[_Seats]()
        self.count = sum(map(len, tender.sides))
        self.bound, self.share = np.zeros((2, self.count))
        self.pool = np.zeros(self.count, int)
        none: _Entries = (np.zeros(0, int), np.zeros(0, int), np.zeros(0))
        terms, pools, on_deals, row, pool = [none], [none], [none], 0, self.count
        awards = points.awards(tender, relaxed)
        for side in tender.sides:
            rows, (inside, group, values) = slice(row, row + len(side)), side.terms(awards)
            waived = self._waived(side, awards)
            self.bound[rows] = side.bound + waived * (side.pool is None)
            if side.amount is not Amount.VENDORS:
                terms.append((row + group, inside, values))
            if side.pool_of is not None and not side.winners_only:
                self.share[rows], self.pool[rows] = side.limit, pool + side.pool_of
                pooled, own, values = side.pool_terms(awards)
                pools.append((pool + own, pooled, values))
            if (coefficient := waived + side.sign * (side.amount is Amount.VENDORS)).any():
                on_deals.append(self._add_seats(inside, row + group, coefficient[group]))
            row, pool = row + len(side), pool + side.pools
        self.terms = sparse(terms + pools, (pool, len(points)))
        self.on_deals = sparse(on_deals, (self.count, len(tender.deals)))
        # The rows that their terms and `on_deals` give in full.
        self.linear = ~np.isin(
            np.arange(self.count), np.concatenate([none[0], *(each.row for each in self.seats)])
        )
        self._packages = _Packages(tender, points) if tender.has_packages else None

    def priced(self, multipliers: Floats) -> Priced:
        """The prices of the rows' linear part."""
        by_point = self.terms.transposed_times(self.with_pools(multipliers))
        by_deal = self.on_deals.transposed_times(multipliers)
        return Priced(by_point, by_deal, -float(multipliers @ self.bound))

    def tied(self, multipliers: Floats, margin: Floats) -> Priced:
        """The prices with those of seats and packages, given each point's `margin` so far."""
        by_point, by_deal, constant = self.priced(multipliers)
        tied = margin + by_point
        if self._packages:
            self._packages.spread(tied)
        for seats in self.seats:
            seats.charge(tied, multipliers, by_deal)
        return Priced(tied - margin, by_deal, constant)

    def excess(self, taken: Floats, used: Bools) -> Floats:
        """By row, how far it is broken by so much of each point, on the `used` deals."""
        excess = self.of_pools(self.terms.times(taken)) + self.on_deals.times(1.0 * used)
        for seats in self.seats:
            wins = max_by(seats.seat_of_link[seats.link], taken[seats.inside], len(seats.row))
            excess += sum_by(seats.row, seats.coefficient * wins, self.count)
        return excess - self.bound

    def on_sets(self) -> Ints:
        """The rows that turn on the set of deals alone."""
        no_terms = self.terms.counts[: self.count] == 0
        return np.flatnonzero(self.linear & no_terms & (self.on_deals.counts > 0))

    def with_pools(self, by_row: Floats) -> Floats:
        """Multipliers for the rows of `terms`: a pool has those of its shares."""
        extended = sum_by(self.pool, self.share * by_row, self.terms.shape[0])
        extended[: self.count] += by_row
        return extended

    def of_pools(self, sums: Floats) -> Floats:
        """By row, its own sum and its share of its pool's."""
        return sums[: self.count] + self.share * sums[self.pool]

    def _waived(self, side: Constraint, awards: Awards) -> Floats:
        """By group, what a lower limit asks of winners only. For a share, the least it can ask."""
        if not side.winners_only or side.pool_of is None:
            return side.winners_only * np.maximum(-side.bound, 0)
        points, lots = self._points, len(self._tender.lots)
        pool = np.asarray(side.pool)[points.quote]
        amounts = awards.amounts(side.amount) / np.maximum(points.cover, 1e-300)
        least = min_by(
            points.lot[points.cover > 0], (amounts * (pool >= 0))[points.cover > 0], lots
        )
        pool = max_by(points.lot, 1.0 * pool, lots)
        total = sum_by(pool[pool >= 0].astype(int), least[pool >= 0], side.pools)
        return np.maximum(side.limit, 0) * total[side.pool_of]

    def _add_seats(self, inside: Ints, row: Ints, coefficient: Floats) -> _Entries:
        """Keep the seats of these points; gives the entries of those that are whole deals."""
        tender, points, deals = self._tender, self._points, len(self._tender.deals)
        deal = points.deal[inside]
        _, first, seat = np.unique(row.astype(np.int64) * deals + deal, True, True)
        row, deal, coefficient = row[first], deal[first], coefficient[first]
        whole = np.bincount(seat, minlength=len(first)) == np.bincount(points.deal)[deal]
        if not whole.all():
            inside, seat = inside[~whole[seat]], (np.cumsum(~whole) - 1)[seat[~whole[seat]]]
            slot = tender.slots(points.deal, points.lot, points.quote)[inside]
            _, first, link = np.unique(slot.astype(np.int64) * len(whole) + seat, True, True)
            if len(first) == len(link):
                first = link = np.arange(len(link))
            parts = row[~whole], deal[~whole], coefficient[~whole]
            self.seats.append(_Seats(inside, link, seat[first], *parts))
        return row[whole], deal[whole], coefficient[whole]


def sparse(entries: list[_Entries], shape: tuple[int, int]) -> Matrix:
    row, column, value = map(np.concatenate, zip(*entries, strict=True))
    order = np.argsort(row, kind="stable")
    return Matrix(row[order], column[order], value[order], shape)
