"""One purchase as segments on deals, and the orders that a solution stands for."""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.award.linearisation.dealing import (
    dealt,
    in_order,
    most_spend,
    open_to,
    reachable,
    spread,
)
from solver.award.linearisation.purchase.rows import Rows, mixable
from solver.award.linearisation.purchase.topping_up import closest_fit, lacking_spend, topped_up
from solver.award.linearisation.segments import Entries, Lots, Segments, between
from solver.problem import Problem

# How many packs either way an order may move when a solution has left it between two.
_PACKS = 3
# So many of a deal's awards have enough mixes among them to meet its least spend closely.
_REFITTED = 4
_NEGLIGIBLE = 1e-9


class OnePurchase:
    """`Linearisation` says what the methods do."""

    def __init__(self, problem: Problem, lots: Lots) -> None:
        self._problem, self._lots = problem, lots

    def segments(self, lot: Ints, quote: Ints, priced: Bools, loaded: Bools) -> Segments:
        problem, lots = self._problem, self._lots
        self._rows = rows = Rows(problem, priced)
        mixed = mixable(problem, lot, quote)
        alone = ~mixed | lots.divisible(problem, lot, quote)
        segments = rows.segments(lots, rows.spans(lots, lot[alone], quote[alone]))
        lot, quote = lot[mixed], quote[mixed]
        spend = np.append(most_spend(segments), np.full(len(quote), np.inf))
        self.deals = deals = reachable(problem, np.append(segments.quote, quote), spend)
        segments = spread(problem, deals, segments)
        if not mixed.any():
            return segments
        from solver.award.linearisation.purchase.mixing import Mixer

        pair, deal = open_to(problem, deals, quote, on_cycles=False)
        self._mixer = mixer = Mixer(rows, lots, deals, lot[pair], quote[pair], deal)
        none = np.zeros((mixer.depth, len(segments)))
        segments = replace(segments, mixed_quotes=none.astype(int), mixed_units=none)
        return in_order(lots, segments.joined(mixer.segments(loaded)))

    def entries(self, used: Segments, position: Floats, cover: Floats | None) -> Entries | None:
        lots, least = self._lots, self._problem.policy.min_share
        if used.bounding.any():
            if (real := self._realised(used, position, cover)) is None:
                return None
            used, position = real
        elif self.deals.least.any():
            position = topped_up(self.deals, used, position)
        order = np.vstack([used.mixed_units, self._rows.order(used, position)])
        lot, units = used.lot, order.sum(axis=0)
        if cover is None:  # Each part takes its minimum, and the rest is in proportion.
            spare = np.maximum(np.minimum(units / lots.volume[lot], 1) - least, 1e-300)
            rest = 1 - least * np.bincount(lot)[lot]
            cover = least + rest * spare / sum_by(lot, spare, len(lots))[lot]
        cover = np.where(np.bincount(lot)[lot] == 1, 1.0, cover)
        size, award = np.nonzero(order)
        quote, order = np.vstack([used.mixed_quotes, used.quote])[size, award], order[size, award]
        return Entries(lot[award], quote, cover[award] * (order / units[award]), order)

    def _realised(
        self, used: Segments, position: Floats, cover: Floats | None
    ) -> tuple[Segments, Floats] | None:
        """Real mixes in place of the bounding segments, and their positions."""
        part = between(used.cover, position) if cover is None else cover
        units = self._lots.volume[used.lot] * np.where(self._lots.free[used.lot], part, 1)
        rows = np.flatnonzero(used.bounding)
        claims = used.subset(rows)
        place, mixes = self._mixer.cheapest(claims.lot, claims.quote, claims.deal, units[rows])
        if len(place) < len(rows):
            return None
        used, position = _with(used, rows[place], mixes), position * ~used.bounding
        lacking = lacking_spend(self.deals, used, position)
        position = topped_up(self.deals, used, position)
        for deal in np.intersect1d(np.flatnonzero(lacking), claims.deal).tolist():
            own = np.flatnonzero(used.deal == deal)
            own = own[np.argsort(~np.isin(own, rows), kind="stable")[:_REFITTED]]
            if fit := self._refitted(used, position, own, units[own]):
                used, position[own] = _with(used, own, fit[0]), fit[1]
        return used, position

    def _refitted(
        self, used: Segments, position: Floats, own: Ints, units: Floats
    ) -> tuple[Segments, Floats] | None:
        """Other orders for some awards on one deal, which reach its least spend more cheaply."""
        problem, deals, awards, deal = (
            self._problem,
            self.deals,
            used.subset(own),
            used.deal[own[0]],
        )
        others, weight = used.deal == deal, problem.quotes.part_units
        others[own] = False
        spend = deals.least[deal] * (1 - _NEGLIGIBLE) - between(used.spend, position) @ others
        room = problem.vendors.capacity[deals.vendor[deal]]
        room -= (between(used.load, position) * weight[used.quote]) @ others

        # No one award need take more than the surplus that all of them have now.
        surplus = (between(awards.cost, position[own]) - awards.cost[0]).sum()
        ceiling = awards.cost[0] + (
            np.inf if lacking_spend(deals, used, position)[deal] else surplus
        )
        units = units * (1 - _NEGLIGIBLE)
        award, mixes = self._mixer.instead_of(awards, units, ceiling)
        low = between(awards.quantity, position[own] * (awards.load[0] < units))
        same = awards.spans(quantity=np.array([low, awards.quantity[1]]))
        choices = mixes.joined(dealt(problem, deals, self._rows.segments(self._lots, same)))
        award = np.append(award, np.arange(len(own)))
        if len(award) != len(choices):
            return None
        fit = closest_fit(choices, award, weight[choices.quote], spend, room)
        return fit and (choices.subset(fit[0]), fit[1])

    def refined(
        self, segments: Segments, rows: Ints, position: Floats, tolerance: float
    ) -> Segments | None:
        used, gone, parts = segments.subset(rows), np.zeros(len(segments), bool), []
        loose = used.varies & ~used.bounding & used.loosely_priced
        if loose.any():
            gone[rows[loose]] = True
            cut = self._rows.narrowed(self._lots, used.subset(loose), position[loose])
            parts.append(dealt(self._problem, self.deals, cut))
        if used.bounding.any():
            rivals, cost = self._leaned_on(segments, used, position)
            gone[rivals], mixes = self._mixer.narrowed(segments.subset(rivals), cost)
            parts.append(mixes)
        return segments.subset(~gone).joined(*parts) if gone.any() else None

    def _leaned_on(
        self, segments: Segments, used: Segments, position: Floats
    ) -> tuple[Ints, Floats]:
        """The bounding segments in a solution, and those that could make up the same lack of spend
        on another of the deal's lots. Also gives the cost at which each would do so."""
        cost, count = between(used.cost, position), len(self._lots)
        added = (cost - used.cost[0]) * used.bounding * (used.cover[0] == 1)
        added = sum_by(used.deal, added, len(self.deals))[used.deal]
        aim = np.where(used.bounding, cost, np.where(added > 0, cost + added, -np.inf))
        key = used.deal.astype(np.int64) * count + used.lot
        order, rows = np.lexsort((-aim, key)), np.flatnonzero(segments.bounding)
        own = segments.deal[rows].astype(np.int64) * count + segments.lot[rows]
        at = order[np.searchsorted(key[order], own).clip(0, len(key) - 1)]
        near = (key[at] == own) & (segments.cost[0, rows] <= aim[at] + _NEGLIGIBLE * abs(cost[at]))
        return rows[near], aim[at[near]]

    def around(self, used: Segments, position: Floats) -> Segments | None:
        steps = position * used.steps
        if (np.abs(steps - np.rint(steps)) <= 1e-4).all():
            return None
        exact = ~used.bounding
        near = self._rows.around(self._lots, used.subset(exact), position[exact], _PACKS)
        return dealt(self._problem, self.deals, near).joined(used.subset(~exact))


def _with(segments: Segments, rows: Ints, others: Segments) -> Segments:
    """The segments, with `others` in place of those in `rows`."""
    source = np.arange(len(segments))
    source[rows] = len(segments) + np.arange(len(rows))
    return segments.joined(others).subset(source)
