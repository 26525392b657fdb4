"""Generalised assignment of whole lots to a set's deals, by tabu search on a window of them."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints, min_by, sum_by
from solver.award.search.moves import Bids
from solver.award.search.tabu import Tabu
from solver.award.search.valuation import Valuation, excess

# A step takes time with the square of the window. At this size half of it is still overhead.
_WINDOW = 75
# It takes time with the square of the deals too. Of more than so many, a lot keeps its three best.
_MOST_DEALS = 150
_STEPS_BETWEEN_LOOKS = 32  # at the clock


class Packer:
    """`choice` is a row of the bids for each lot; `best` is the cheapest that fits, at `cost`."""

    def __init__(self, bids: Bids, valuation: Valuation, rng: np.random.Generator) -> None:
        self._bids, self._valuation, self._rng = bids, valuation, rng
        points, tender = bids.points, bids.tender
        rows = bids.of(valuation.deals) if valuation.eligible is None else valuation.eligible
        price = bids.best_offers(bids.priced(valuation.duals).by_point)
        rows = rows[(points.cover[rows] == 1) & (price[rows] < np.inf)]
        if valuation.deals.sum() > _MOST_DEALS:
            rows = np.union1d(
                bids.cheapest_few(rows, price, 3), np.intersect1d(rows, valuation.rows)
            )
        self._rows, self._price = rows, price[rows]
        self._base = tender.constant + tender.deals.fixed[valuation.deals].sum()
        self.choice, self.cost, self.steps = self._rounded(), np.inf, 0
        self.best: Ints | None = None
        self.breaches = np.inf  # the fewest limits that a choice has broken so far
        self._tabu: Tabu | None = None

    def pack(self, steps: int, stop: Callable[[], bool]) -> None:
        """Go on with the search. Where not all lots are in it, start a new window from the best."""
        if self.choice is None:
            return
        bids, valuation, tabu = self._bids, self._valuation, self._tabu
        if tabu is None or len(self.choice) > _WINDOW:
            choice = self.choice if self.best is None else self.best
            lots = self._window(choice)
            tabu = Tabu(bids, choice, lots, self._rows[np.isin(bids.points.lot[self._rows], lots)])
            tabu.penalise(valuation.duals.limits, self._typical_regret(choice, lots))
        # A handful of lots has few choices, and a longer walk would only go round them again.
        for step, cost in enumerate(tabu.walk(min(steps, len(self.choice) ** 2 // 3), self._rng)):
            if self._base + cost < self.cost and not self._breaches(tabu.choice):
                self.cost, self.best = self._base + cost, tabu.choice.copy()
            if step % _STEPS_BETWEEN_LOOKS == 0 and stop():
                break
        self.choice, self.steps = tabu.choice, self.steps + steps
        self.breaches = min(self.breaches, self._breaches(tabu.choice))
        self._tabu = tabu if len(self.choice) <= _WINDOW else None

    def _breaches(self, choice: Ints) -> int:
        """How many limits are broken, in the window or out of it, that no surplus can meet."""
        over = excess(self._bids, self._valuation.deals, choice)
        return int(np.count_nonzero(over[np.arange(len(over)) != self._bids.tender.surplus_limit]))

    def _rounded(self) -> Ints | None:
        """Each lot at the deal with the most of it, and a material's lots at different deals."""
        points, lots, valuation = self._bids.points, self._bids.tender.lots, self._valuation
        parts = np.zeros(len(points))
        parts[valuation.rows] = valuation.parts
        price = np.full(len(points), np.inf)
        price[self._rows] = self._price - self._price.max(initial=0)
        price[self._rows] -= parts[self._rows] * 1e3 * np.ptp(np.append(self._price, 0))
        rank = np.arange(len(lots)) - np.searchsorted(lots.material, lots.material)
        choice, rows = np.full(len(lots), -1), self._rows
        for turn in range(rank.max() + 1):
            choice[rank == turn] = self._bids.cheapest(rows, price)[0][rank == turn]
            lot = points.lot[rows]
            rows = rows[
                points.deal[rows] != points.deal[choice[lot - np.maximum(rank[lot] - turn, 0)]]
            ]
        return None if (choice < 0).any() else choice

    def _regrets(self, choice: Ints) -> Floats:
        """By row, what moving its lot there would cost at the multipliers."""
        lot, chosen = self._bids.points.lot[self._rows], np.isin(self._rows, choice)
        own = sum_by(lot, self._price * chosen, len(choice))
        return np.where(chosen, np.inf, self._price - own[lot])

    def _typical_regret(self, choice: Ints, lots: Ints) -> float:
        regret = min_by(self._bids.points.lot[self._rows], self._regrets(choice), len(choice))[lots]
        floor = 1e-6 * self._bids.tender.scale / len(choice)
        return float(np.abs(np.append(regret[regret < np.inf], 0)).mean()) + floor

    def _window(self, choice: Ints) -> Ints:
        """The lots that are cheap to move, above all for their size and to mend a breach."""
        if len(choice) <= _WINDOW:
            return np.arange(len(choice))
        points, rows = self._bids.points, self._rows
        lot, regret = points.lot[rows], self._regrets(choice)
        breach = excess(self._bids, self._valuation.deals, choice)
        own = choice[lot]
        mends = np.zeros(len(rows))
        for over, weight in zip(breach, points.weight, strict=True):
            for deal, relief in (
                (points.deal[own], weight[own]),
                (points.deal[rows], -weight[rows]),
            ):
                mends += np.clip(relief / np.where(over > 0, over, np.inf)[deal], 0, 1)
        noise = self._rng.uniform(1, 3, len(choice))
        window = np.argsort(min_by(lot, regret, len(choice)) * noise, kind="stable")[:_WINDOW]
        if mends.any():
            urgent = (
                min_by(lot[mends > 0], (regret[mends > 0] / mends[mends > 0]), len(choice)) * noise
            )
            first = np.argsort(urgent, kind="stable")[
                : min(_WINDOW // 3 + 3 * np.count_nonzero(breach), _WINDOW)
            ]
            window = np.append(first, window[~np.isin(window, first)])[:_WINDOW]
        return np.sort(window)
