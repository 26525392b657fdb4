"""Local search on who supplies what, at a fixed price for each option.

Moves: shift a lot; shift it and make room by sending another lot back or onward; open a vendor,
close one, or do both. Capacity and the rules are soft, at a weight that rises until they hold.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, ranges, sum_by
from solver.model import Model
from solver.rules import in_force
from solver.rules.rule import Rule, Tally

_NONE = -1


class Moves(NamedTuple):
    """Take up option `first` and, unless it is -1, `second`."""

    first: Ints
    second: Ints
    change: Floats


class Assigner:
    def __init__(self, model: Model, stop: Callable[[], bool]) -> None:
        self.model, self._stop = model, stop
        options, rules = model.options, in_force(model.problem)
        self._on_vendor = [r for r in rules if type(r).vendor_breach is not Rule.vendor_breach]
        self._on_plan = [r for r in rules if type(r).plan_breach is not Rule.plan_breach]
        self._fixed = model.problem.vendors.fixed_cost
        self._all = np.arange(model.vendors)
        self._key = options.lot * model.vendors + options.vendor
        self._has_breaks = bool((np.diff(self._key) == 0).any())
        self._has_splits = bool((model.share < 1).any())
        self._stays = model.stays.astype(float)
        self._amounts = np.array([np.ones(len(options)), options.load, options.spend])

    def fixed_cost(self, choice: Ints) -> float:
        return float(self._fixed @ (self._totals(choice)[0] > 0))

    def breach(self, choice: Ints) -> float:
        """How far the choice is from meeting capacity and the rules, in lots."""
        return self._assess(choice)[1]

    def improve(self, choice: Ints, price: Floats, weight: float, deep: bool = True) -> Ints:
        """A local optimum; within the rules if raising `weight` a few times gets it there."""
        for _ in range(4):
            choice = self._descend(choice, price, weight)
            if deep:
                choice = self._change_vendors(choice, price, weight)
            if not self.breach(choice):
                break
            weight *= 6
            deep = True
        return choice

    def moves(self, choice: Ints, price: Floats, weight: float, pairs: bool, below: float) -> Moves:
        """The shifts, and if asked the pairs of shifts, that add less than `below`."""
        options, totals = self.model.options, self._totals(choice)
        home, spend = options.vendor[choice], totals[2].sum()
        now = self._vendor_cost(self._all, totals, spend, weight)
        held = self._amounts[:, choice]
        leave = self._vendor_cost(home, totals[:, home] - held, spend, weight) - now[home]
        rise = self._with_clashes(choice, price, weight)
        rise = rise - rise[choice][options.lot]

        # Entering a vendor saves nothing unless something is in breach.
        hopeful = rise + leave[options.lot] < below
        wide = pairs or self.breach(choice) > 0
        option = np.flatnonzero((options.vendor != home[options.lot]) & (hopeful | wide))
        lot, to = options.lot[option], options.vendor[option]
        spend_after = spend + options.spend[option] - held[2, lot]
        after = totals[:, to] + self._amounts[:, option]
        arrive = rise[option] + self._vendor_cost(to, after, spend_after, weight) - now[to]
        opens, closes = (totals[0, to] == 0) * 1.0, (totals[0, home] == 1) * 1.0
        kept = self._stays[option] - self._stays[choice][lot]
        change = arrive + leave[lot]
        change += weight * self._plan_change(choice, totals, opens - closes[lot], kept)
        found = [Moves(option, np.full(len(option), _NONE), change)]

        if pairs and len(option):
            onward = np.full(len(options), np.inf)
            onward[option] = arrive
            onward = self.model.cheapest(onward), onward
            gain = rise[option] + leave[lot]
            blocked = np.flatnonzero((gain < below) & (change >= 0) & (opens == 0))
            most = 60 + self.model.lots // 2
            if len(blocked) > most:
                blocked = blocked[np.argpartition(gain[blocked], most)[:most]]
            found += self._pairs(choice, option[blocked], rise, onward, totals, now, leave, weight)
        first, second, change = (np.concatenate(part) for part in zip(*found, strict=True))
        order = np.flatnonzero(change < below)
        order = order[np.argsort(change[order], kind="stable")]
        return Moves(first[order], second[order], change[order])

    def applied(self, choice: Ints, first: Ints, second: Ints) -> Ints:
        taken = np.concatenate([first, second[second != _NONE]])
        choice = choice.copy()
        choice[self.model.options.lot[taken]] = taken
        return choice

    def _pairs(
        self,
        choice: Ints,
        first: Ints,
        rise: Floats,
        onward: tuple[Ints, Floats],
        totals: Floats,
        now: Floats,
        leave: Floats,
        weight: float,
    ) -> list[Moves]:
        options, amounts, spend = self.model.options, self._amounts, totals[2].sum()
        home, counts = options.vendor[choice], totals[0].astype(int)
        to = options.vendor[first]
        ousted = np.argsort(home, kind="stable")[ranges((counts.cumsum() - counts)[to], counts[to])]
        first, to = np.repeat(first, counts[to]), np.repeat(to, counts[to])
        lot = options.lot[first]
        source = home[lot]
        after = totals[:, to] + amounts[:, first] - amounts[:, choice[ousted]]
        base = rise[first] + self._vendor_cost(to, after, spend, weight) - now[to]
        kept = self._stays[first] - self._stays[choice[lot]] - self._stays[choice[ousted]]

        wanted = ousted * self.model.vendors + source
        back = np.minimum(np.searchsorted(self._key, wanted), len(options) - 1)
        if self._has_breaks:
            back = self._best_break(rise)[back]
        after = totals[:, source] + amounts[:, back] - amounts[:, choice[lot]]
        swap = base + rise[back] + self._vendor_cost(source, after, spend, weight) - now[source]
        swap += weight * self._plan_change(choice, totals, 0 * kept, kept + self._stays[back])
        swap[self._key[back] != wanted] = np.inf

        away = onward[0][ousted]
        chain = base + leave[lot] + onward[1][away]
        opened = (totals[0, options.vendor[away]] == 0) * 1.0 - (totals[0, source] == 1)
        chain += weight * self._plan_change(choice, totals, opened, kept + self._stays[away])
        chain[options.vendor[away] == source] = np.inf
        return [Moves(first, back, swap), Moves(first, away, chain)]

    def _descend(self, choice: Ints, price: Floats, weight: float) -> Ints:
        value = self._value(choice, price, weight)
        if self._has_breaks:
            trial = self._best_break(price)[choice]
            if (trial_value := self._value(trial, price, weight)) < value:
                choice, value = trial, trial_value
        pairs = False
        while not self._stop():
            moves = self.moves(choice, price, weight, pairs, -1e-11 * abs(value))
            for batch in self._batches(choice, moves):
                trial = self.applied(choice, moves.first[batch], moves.second[batch])
                if (trial_value := self._value(trial, price, weight)) < value:
                    choice, value, pairs = trial, trial_value, pairs and self.model.lots > 300
                    break
            else:
                if pairs or not (self._on_vendor or self._on_plan):
                    break
                pairs = True
        return choice

    def _batches(self, choice: Ints, moves: Moves) -> list[list[int] | Ints]:
        """Sets of moves to try at once, boldest first: one for every lot, then those that share
        no vendor and so cannot disturb each other, then the best few alone."""
        if len(moves.first) < 2:
            return [[0]] if len(moves.first) else []
        options, top = self.model.options, slice(4 * self.model.vendors)
        first = moves.first[top]
        last = np.where(moves.second[top] == _NONE, first, moves.second[top])
        touched = options.vendor[np.array([choice[options.lot[first]], first, last])]
        apart, busy = [], set[int]()
        for move, vendors in enumerate(touched.T.tolist()):
            if busy.isdisjoint(vendors):
                apart.append(move)
                busy.update(vendors)
        batches: list[list[int] | Ints] = [apart, [0], [1]]
        if moves.second.max() == _NONE and len(moves.first) > len(apart):
            batches.insert(0, np.unique(options.lot[moves.first], return_index=True)[1])
        return batches

    def _change_vendors(self, choice: Ints, price: Floats, weight: float) -> Ints:
        value, vendor = self._value(choice, price, weight), self.model.options.vendor
        while not self._stop():
            for opened, closed in self._exchanges(choice, price, weight):
                allowed = np.append(self._totals(choice)[0] > 0, False)
                allowed[opened], allowed[closed] = True, False
                offer = np.where(allowed[vendor], self._with_clashes(choice, price, weight), np.inf)
                best = self.model.cheapest(offer)
                move = (vendor[choice] == closed) | (vendor[best] == opened)
                trial = np.where(move & (offer[best] < np.inf), best, choice)
                trial = self._descend(trial, price, weight)
                if (trial_value := self._value(trial, price, weight)) < value - 1e-11 * abs(value):
                    choice, value = trial, trial_value
                    break
            else:
                break
        return choice

    def _exchanges(self, choice: Ints, price: Floats, weight: float) -> list[tuple[int, int]]:
        """The most promising (vendor to open, vendor to close), by Whitaker's estimate, which
        leaves capacity out. The number of vendors stands for none."""
        model, totals = self.model, self._totals(choice)
        lot, vendor, none = model.options.lot, model.options.vendor, model.vendors
        home, used, paid = vendor[choice], totals[0] > 0, price[choice]
        rival = np.where(used[vendor] & (vendor != home[lot]), price, np.inf)
        fallback = np.clip(np.minimum.reduceat(rival, model.first_option), paid, paid + 50 * weight)
        new = np.flatnonzero(~used[vendor] & (price < fallback[lot]))
        at, floor = lot[new], paid[lot[new]] if not self._on_vendor else None
        if floor is None:  # What an open vendor would gain too is kept from it by some limit.
            floor = np.minimum(paid, np.minimum.reduceat(rival, model.first_option))[at]
        opening = self._fixed - sum_by(vendor[new], np.maximum(floor - price[new], 0), none)
        closing = sum_by(home, fallback - paid, none) - self._fixed
        rescue = fallback[at] - np.maximum(price[new], paid[at])
        shut, open_ = np.append(np.flatnonzero(~used), none), np.append(np.flatnonzero(used), none)
        cell = np.searchsorted(shut, vendor[new]) * len(open_) + np.searchsorted(open_, home[at])
        change = np.append(opening, 0)[shut, None] + np.append(closing, 0)[open_]
        change -= sum_by(cell, rescue, change.size).reshape(change.shape)
        count = (shut < none)[:, None] * 1.0 - (open_ < none)
        change += weight * self._plan_change(choice, totals, count, 0 * count)
        best = np.argsort(change, axis=None, kind="stable")[:2]
        best = best[change.flat[best] < 0]
        return [(int(shut[k // len(open_)]), int(open_[k % len(open_)])) for k in best]

    def _best_break(self, price: Floats) -> Ints:
        """For each option, the cheapest one of the same lot and vendor."""
        return np.lexsort((price, self._key))[np.searchsorted(self._key, self._key)]

    def _totals(self, choice: Ints) -> Floats:
        """Lots, load and spend by vendor."""
        home, count = self.model.options.vendor[choice], self.model.vendors
        return np.array([np.bincount(home, amount, count) for amount in self._amounts[:, choice]])

    def _vendor_cost(
        self, vendor: Ints, totals: Floats, spend: float | Floats, weight: float
    ) -> Floats:
        cost = self._fixed[vendor] * (totals[0] > 0)
        for rule in self._on_vendor:
            cost += weight * rule.vendor_breach(self.model, Tally(vendor, *totals, spend))
        return cost

    def _plan_change(
        self, choice: Ints, totals: Floats, used: Floats, kept: Floats
    ) -> Floats | float:
        if not self._on_plan:
            return 0.0
        now = np.count_nonzero(totals[0]), self._stays[choice].sum()
        return self._plan_breach(now[0] + used, now[1] + kept) - self._plan_breach(*now)

    def _plan_breach(self, used: Floats | float, kept: Floats | float) -> Floats | float:
        return sum(rule.plan_breach(self.model, used, kept) for rule in self._on_plan)

    def _with_clashes(self, choice: Ints, price: Floats, weight: float) -> Floats:
        """Prices that keep a lot from a vendor who has another share of the same material."""
        if not self._has_splits:
            return price
        others = np.bincount(self.model.pair[choice], minlength=len(price))[self.model.pair]
        home = self.model.options.vendor[choice][self.model.options.lot]
        return price + 10 * weight * (others - (self.model.options.vendor == home))

    def _assess(self, choice: Ints) -> tuple[float, float]:
        """The fixed cost and the breach."""
        totals = self._totals(choice)
        used, tally = totals[0] > 0, Tally(self._all, *totals, totals[2].sum())
        breach = sum(rule.vendor_breach(self.model, tally).sum() for rule in self._on_vendor)
        if self._on_plan:
            breach += self._plan_breach(used.sum(), self._stays[choice].sum())
        if self._has_splits:
            breach += 10 * (len(choice) - len(np.unique(self.model.pair[choice])))
        return float(self._fixed @ used), float(breach)

    def _value(self, choice: Ints, price: Floats, weight: float) -> float:
        fixed, breach = self._assess(choice)
        return float(price[choice].sum()) + fixed + weight * breach
