"""Local search on who supplies what, at a fixed price for each option.

Capacity and the rules are soft, at a weight that rises until they hold.
"""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints
from solver.coupled.search.moves import NONE, Moves, exchanges, on_deal, on_packages, shifts
from solver.coupled.search.penalties import Penalties
from solver.model import Model

# A gain below this share of the cost is rounding.
_NOISE = 1e-11
# How many of the most promising changes of vendors, or of deals, are followed through.
_TRIALS = 2
# While rules are broken the weight grows by this factor, so many times: some 200-fold in all.
_HEAVIER, _RAISES = 6, 4
# With more lots than this, pairs of shifts go on paying, so they stay on once they are needed.
_MANY_LOTS = 300
# A batch has at most one move a vendor, and is picked from this many of the best for each.
_MOVES_A_VENDOR = 4


class Assigner:
    def __init__(self, model: Model, stop: Callable[[], bool]) -> None:
        self.model, self.penalties, self._stop = model, Penalties(model), stop

    def improve(self, choice: Ints, price: Floats, weight: float) -> Ints:
        """A local optimum; within the rules if raising `weight` a few times gets it there."""
        for _ in range(_RAISES):
            choice = self._change_vendors(self._descend(choice, price, weight), price, weight)
            if self.penalties.has_rebates or self.penalties.packages:
                choice = self._change_deals(choice, price, weight)
            if not self.penalties.breach(choice):
                break
            weight *= _HEAVIER
        return choice

    def _descend(self, choice: Ints, price: Floats, weight: float) -> Ints:
        value = self.penalties.value(choice, price, weight)
        if self.penalties.has_breaks:
            trial = self.penalties.best_break(price)[choice]
            if (trial_value := self.penalties.value(trial, price, weight)) < value:
                choice, value = trial, trial_value
        pairs = False
        while not self._stop():
            moves = shifts(self.penalties, choice, price, weight, pairs, -_NOISE * abs(value))
            for batch in self._batches(choice, moves):
                trial = moves.applied(self.model, choice, batch)
                if (trial_value := self.penalties.value(trial, price, weight)) < value:
                    choice, value, pairs = (
                        trial,
                        trial_value,
                        pairs and self.model.lots > _MANY_LOTS,
                    )
                    break
            else:
                if pairs or not self.penalties.ties_lots:
                    break
                pairs = True
        return choice

    def _batches(self, choice: Ints, moves: Moves) -> list[list[int] | Ints]:
        """Sets of moves to try at once, boldest first: one for every lot, then those that share
        no vendor and so cannot disturb each other, then the best few alone."""
        if len(moves.first) < 2:
            return [[0]] if len(moves.first) else []
        options, top = self.model.options, slice(_MOVES_A_VENDOR * self.model.vendors)
        first = moves.first[top]
        last = np.where(moves.second[top] == NONE, first, moves.second[top])
        touched = options.vendor[np.array([choice[options.lot[first]], first, last])]
        apart, busy = [], set[int]()
        for move, vendors in enumerate(touched.T.tolist()):
            if busy.isdisjoint(vendors):
                apart.append(move)
                busy.update(vendors)
        batches: list[list[int] | Ints] = [apart, [0], [1]]
        if moves.second.max() == NONE and len(moves.first) > len(apart):
            batches.insert(0, np.unique(options.lot[moves.first], return_index=True)[1])
        return batches

    def _change_vendors(self, choice: Ints, price: Floats, weight: float) -> Ints:
        value, vendor = self.penalties.value(choice, price, weight), self.model.options.vendor
        while not self._stop():
            for opened, closed in exchanges(self.penalties, choice, price, weight, _TRIALS):
                allowed = np.append(self.penalties.totals(choice)[0] > 0, False)
                allowed[opened], allowed[closed] = True, False
                offer = np.where(
                    allowed[vendor], self.penalties.with_clashes(choice, price, weight), np.inf
                )
                best = self.model.cheapest(offer)
                move = (vendor[choice] == closed) | (vendor[best] == opened)
                trial = np.where(move & (offer[best] < np.inf), best, choice)
                trial = self._descend(trial, price, weight)
                trial_value = self.penalties.value(trial, price, weight)
                if trial_value < value - _NOISE * abs(value):
                    choice, value = trial, trial_value
                    break
            else:
                break
        return choice

    def _change_deals(self, choice: Ints, price: Floats, weight: float) -> Ints:
        """Take a rebate tier or a package, or give one up: each may move many lots at once."""
        penalties, value = self.penalties, self.penalties.value(choice, price, weight)
        while not self._stop():
            trials = [
                on_deal(penalties, choice, price, deal) for deal in range(len(self.model.deals))
            ]
            trials += on_packages(self.model, choice, price)
            trials = [trial for trial in trials if (trial != choice).any()]
            trials.sort(key=lambda trial: penalties.value(trial, price, weight))
            for trial in trials[:_TRIALS]:
                trial = self._descend(trial, price, weight)
                if (trial_value := penalties.value(trial, price, weight)) < value - _NOISE * abs(
                    value
                ):
                    choice, value = trial, trial_value
                    break
            else:
                break
        return choice
