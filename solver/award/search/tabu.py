"""Tabu search for the generalised assignment problem (after Yagiura, Ibaraki and Glover, 2004).

It moves a few lots among a set's deals, and may pass through breaches of the limits. Each step
prices every shift, swap and ejection chain of two moves at once. Each limit has a penalty that
rises for as long as it is broken.
"""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.award.search.moves import Bids
from solver.problem import TOLERANCE

# A penalty's change in one step: up on a limit that is broken, faster until a first fit, and down
# on all once none is.
_RISE, _FIRST_RISE, _FALL = 1.1, 1.4, 0.8
# Penalties are kept within this multiple of those at the start, and so safe from rounding.
_STEEPEST = 1e6
# A lack of spend can be bought as surplus at a price of 1, so its penalty need not go far above.
_DEAR_SURPLUS = 2.0
# For how many steps a lot may not return to the deal that it left.
_TENURE = 2, 6
_ROOM = TOLERANCE / 2


class Tabu:
    """`choice` has a row of the bids for every lot. Only `lots` move, among the given `rows`.

    Tables have a row a deal and a column a lot. Each deal also has a blank lot that never moves, so
    that a shift is a swap with one.
    """

    def __init__(self, bids: Bids, choice: Ints, lots: Ints, rows: Ints) -> None:
        tender, points = bids.tender, bids.points
        self._bids, self.choice, self._lots = bids, choice.copy(), lots
        self.deals, place = np.unique(points.deal[rows], return_inverse=True)
        self._row = row = np.full((len(self.deals), len(lots) + len(self.deals)), -1)
        row[place, np.searchsorted(lots, points.lot[rows])] = rows
        self._cost = np.where(row >= 0, points.cost[row], np.inf)
        self._cost[:, len(lots) :] = 0
        self._weights = np.where(row >= 0, points.weight[:, row], 0)
        at = np.searchsorted(self.deals, points.deal[choice[lots]])
        self._at = np.append(at, np.arange(len(self.deals)))
        self._everyone, self._banned = np.arange(len(self._at)), np.zeros(row.shape, int)

        deal, count = points.deal[choice], len(tender.deals)
        used = [sum_by(deal, weight[choice], count) for weight in points.weight]
        self._used = np.reshape(used, (len(used), count))[:, self.deals]
        self._bounds = tender.bounds(1.0)[:, self.deals]
        self._bounds += _ROOM * np.abs(self._bounds)
        self._of_total = np.array([limit.of_total for limit in tender.limits], bool)[:, None]
        self._value, self._measured = points.cost[choice].sum(), points.measured[choice].sum()
        self._step, self._rise = 0, _FIRST_RISE

    def penalise(self, multipliers: Floats, regret: float) -> None:
        """Start the penalties at the multipliers, plus a `regret` for a typical lot's weight."""
        heavy = np.abs(self._weights).sum(axis=(1, 2)) / (self._row >= 0).sum()
        self._penalty = (
            multipliers[:, self.deals] + (regret / np.where(heavy > 0, heavy, 1))[:, None]
        )
        self._steepest = _STEEPEST * self._penalty.max(axis=1, keepdims=True)

    def walk(self, steps: int, rng: np.random.Generator) -> Iterator[float]:
        """After each step and at the start, what the awards cost; infinity if they do not fit."""
        bought = self._bids.tender.surplus_limit
        for tenures in rng.integers(*_TENURE, (steps + 1, 2)).tolist():
            over = self._used - self._bounds * np.where(self._of_total, self._measured, 1)
            broken, surplus = over > 0, 0.0
            self._adapt(broken)
            if bought >= 0:
                np.minimum(self._penalty[bought], _DEAR_SURPLUS, out=self._penalty[bought])
                surplus, broken[bought] = np.maximum(over[bought], 0).sum(), False
            yield np.inf if broken.any() else self._value + surplus
            self._step += 1
            for (lot, deal), tenure in zip(self._best_moves(over), tenures, strict=False):
                if lot < len(self._lots):
                    self._move(lot, deal, tenure)

    def _adapt(self, broken: Bools) -> None:
        if broken.any():
            self._penalty[broken] *= self._rise
            self._penalty /= np.maximum((self._penalty / self._steepest).max(axis=1)[:, None], 1)
        else:
            self._rise = _RISE
            self._penalty *= _FALL

    def _best_moves(self, over: Floats) -> list[tuple[int, int]]:
        tender, at, everyone, count = self._bids.tender, self._at, self._everyone, len(self._lots)
        table = np.where(self._banned > self._step, np.inf, self._cost)
        table[at, everyone] = np.inf
        if tender.has_fixed_splits:
            table[:, :count][self._siblings()] = np.inf
        # Entry (l, i) is the change at l's deal when i takes l's place.
        change, own = table[at], self._cost[at, everyone]
        for weight, above, penalty in zip(self._weights, over, self._penalty, strict=True):
            after, charged = (weight * penalty[:, None])[at], (penalty * above)[at]
            after += (charged - after.diagonal())[:, None]
            change += np.maximum(after, 0, out=after)
            own += np.maximum(charged, 0)
        change -= own[:, None]

        swaps = change[:count] + change[:, :count].T
        first, second = divmod(int(swaps.argmin()), len(at))
        # In a chain, a lot ousts another, which goes wherever suits it best.
        leaves = change[everyone[:count], count + (at[:count] + 1) % len(self.deals)]
        enters = change[count:, :count]
        chains = change[:count, :count] + leaves
        chains += enters.min(axis=0)[:, None]
        ousted, lot = divmod(int(chains.argmin()), count)
        if chains[ousted, lot] < swaps[first, second]:
            return [(lot, at[ousted]), (ousted, int(enters[:, ousted].argmin()))]
        return [] if swaps[first, second] == np.inf else [(first, at[second]), (second, at[first])]

    def _move(self, lot: int, deal: int, tenure: int) -> None:
        points, left = self._bids.points, self._at[lot]
        old, new = self._row[left, lot], self._row[deal, lot]
        self._used[:, left] -= self._weights[:, left, lot]
        self._used[:, deal] += self._weights[:, deal, lot]
        self._value += points.cost[new] - points.cost[old]
        self._measured += points.measured[new] - points.measured[old]
        self._banned[left, lot], self._at[lot] = self._step + tenure + 1, deal
        self.choice[self._lots[lot]] = new

    def _siblings(self) -> Bools:
        """By deal and lot, whether the deal has a share of the same material."""
        material, deal = self._bids.tender.lots.material, self._bids.points.deal
        starts = np.searchsorted(material, material[self._lots])
        ends = np.searchsorted(material, material[self._lots], "right")
        found = np.zeros((len(self.deals), len(self._lots)), bool)
        for offset in range(int((ends - starts).max())):
            found |= self.deals[:, None] == deal[self.choice[np.minimum(starts + offset, ends - 1)]]
        return found
