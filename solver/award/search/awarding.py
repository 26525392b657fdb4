"""Turns sets of deals into plans, with the most work for the sets that may be best.

A set whose value is below the cutoff is packed by tabu search if its limits bind, rounded if side
constraints do, and handed to HiGHS a window of lots at a time if those fall short.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.award.incumbent import Incumbent
from solver.award.proof.lagrangian import Relaxed
from solver.award.runs import distinct
from solver.award.search.moves import Bids
from solver.award.search.packing import Packer
from solver.award.search.rounding import rounded
from solver.award.search.valuation import Valuation, value_of
from solver.award.search.windows import WINDOW, Windows, parted
from solver.result import OPTIMAL_GAP

# A set's first packing comes in rounds of this many steps, for as long as they bring something.
_FIRST_STEPS, _MOST_ROUNDS = 50, 40
# The rounds without progress that it may take: more while there is no plan at all.
_IDLE_ROUNDS, _IDLE_ROUNDS_WITHOUT_PLAN = 2, 6
# A later round, and the steps after which a set gets more only as a leaf of the tree.
_LATER_STEPS, _ENOUGH_STEPS = 150, 1500
# A set that nothing fits yet is taken to miss its valuation by this share.
_UNFITTED = 0.01
# Polishing ends with the first window that saves less than this share of the cost.
_WORTH_POLISHING = 2e-5


class Awarder:
    """`hint` prices the bids at likely multipliers, and `root` rules sets out."""

    def __init__(self, incumbent: Incumbent, bids: Bids, rng: np.random.Generator) -> None:
        self._incumbent, self._bids, self._rng, self._tender = incumbent, bids, rng, bids.tender
        self.hint: Floats = bids.price
        self.root: Relaxed | None = None
        self._valuations: dict[bytes, Valuation] = {}
        self._packers: dict[bytes, Packer] = {}
        self._polished: object = None
        self._flexible = bool(self._tender.lots.free.any()) or self._tender.is_tied

    def floor(self, deals: Bools) -> float:
        """What the root's relaxation says that a set costs at least."""
        root = self.root
        return (
            -np.inf
            if root is None
            else root.bound - root.worth[root.used].sum() + root.worth[deals].sum()
        )

    def knows(self, deals: Bools) -> bool:
        return deals.tobytes() in self._valuations

    def valuation(self, deals: Bools, seats: Bools | None = None) -> Valuation:
        """A set's valuation. The first time, a plan is made of it if that could be the best.

        `seats` has a row a lot and a column a deal, and says who should get the seats.
        """
        incumbent, key, points = self._incumbent, deals.tobytes(), self._bids.points
        if key not in self._valuations or seats is not None:
            hint = self.hint
            if seats is not None:
                hint = np.where(seats[points.lot, points.deal], hint, np.inf)
            self._packers.pop(key, None)
            valuation = value_of(self._bids, deals, hint, self.floor(deals), incumbent.run)
            self._valuations[key] = valuation
            if valuation.value < incumbent.cutoff and valuation.fits:
                self._award(valuation)
            else:  # Its awards will never be wanted, and would fill the memory.
                self._valuations[key] = replace(
                    valuation, rows=np.zeros(0, int), parts=np.zeros(0), eligible=None
                )
        return self._valuations[key]

    def fill(self, deals: Bools, steps: int) -> None:
        """Pack one set until it has had so many steps."""
        valuation, run = self.valuation(deals), self._incumbent.run
        while (packer := self._packer(valuation)) and packer.steps < steps and not run.halted():
            self._pack(packer, _LATER_STEPS)

    def deepen(self) -> None:
        """Another round of packing for the set that looks most likely to beat the best plan."""
        cost, chances = self._incumbent.run.cost, {}
        aim = (
            min(cost - OPTIMAL_GAP / 2 * abs(cost), self._tender.ceiling)
            if cost < np.inf
            else self._tender.ceiling
        )
        for key, packer in self._packers.items():
            value = self._valuations[key].value
            if value < aim and packer.choice is not None and packer.steps < _ENOUGH_STEPS:
                missed = min(packer.cost - value, _UNFITTED * abs(value) + aim - value)
                chances[packer] = (aim - value) / max(missed, 1e-300) / np.sqrt(1 + packer.steps)
        if chances:
            self._pack(max(chances, key=chances.__getitem__), _LATER_STEPS)

    def polish(self) -> None:
        """Search windows of the best plan, unless that has been done."""
        incumbent, vendor = self._incumbent, self._tender.deals.vendor
        if not self._flexible or incumbent.awards is None or incumbent.awards is self._polished:
            return
        deals = np.bincount(incumbent.awards.deal, minlength=len(vendor)) > 0
        deals |= self._tender.certain[vendor] & ~np.isin(vendor, vendor[deals])
        valuation = self.valuation(deals)
        windows = Windows(incumbent, self._bids, valuation)
        savings = windows.savings(incumbent.awards)
        lots = self._by_promise(savings)
        for first in range(0, max(int((savings > 0).sum()), 1), WINDOW):
            before = incumbent.run.cost
            if not incumbent.run.over():
                windows.search(incumbent.awards, lots[first : first + WINDOW])
            if before - incumbent.run.cost < _WORTH_POLISHING * abs(before):
                break
        self._polished = incumbent.awards

    def _award(self, valuation: Valuation) -> None:
        """Make a plan of a set, by the quickest means that works."""
        bids, incumbent, tender = self._bids, self._incumbent, self._tender
        if valuation.exact:
            self._offer(valuation.rows)
            return
        if not incumbent.run.best and not tender.is_tied:  # They may only have missed a rebate.
            self._offer(bids.cheapest(bids.of(valuation.deals), bids.price)[0])
        if self._flexible and (parts := parted(bids, valuation)):
            incumbent.offer(*parts)
        if self._packed(valuation) or not self._flexible or valuation.value >= incumbent.cutoff:
            return
        if tender.is_tied and (choice := rounded(bids, valuation)) is not None:
            cost = tender.deals.fixed[valuation.deals].sum() + bids.points.cost[choice].sum()
            if tender.constant + cost >= incumbent.run.cost or self._offer(choice):
                return
        self._search_window(valuation)

    def _packed(self, valuation: Valuation) -> bool:
        """Whether a first packing has found about as good a plan as the set is likely to give."""
        run, idle = self._incumbent.run, 0
        for _ in range(_MOST_ROUNDS):
            if not (packer := self._packer(valuation)) or run.halted():
                break
            breaches, cost = packer.breaches, run.cost
            self._pack(packer, _FIRST_STEPS)
            if packer.best is not None and cost - run.cost < (cost - valuation.value) / 4:
                return run.best is not None
            idle += packer.breaches >= breaches
            if idle >= (_IDLE_ROUNDS if run.best else _IDLE_ROUNDS_WITHOUT_PLAN):
                break
        return False

    def _search_window(self, valuation: Valuation) -> None:
        """Search the window of the lots that a valuation shares, and of the likeliest others."""
        tender, points, rows = self._tender, self._bids.points, valuation.rows
        shared = distinct(points.lot[rows[valuation.parts * points.cover[rows] < 1 - 1e-9]])
        if (tender.lots.free[shared]).sum() > WINDOW and self._incumbent.run.best:
            return
        windows = Windows(self._incumbent, self._bids, valuation)
        awards = tender.segments.subset(points.segment[rows])
        others = self._by_promise(windows.savings(awards))[: WINDOW + len(shared) * tender.is_tied]
        windows.search(awards, np.append(shared, others))

    def _by_promise(self, savings: Floats) -> Ints:
        """The lots that may save the most, and then those that lose the least for their size."""
        size = np.abs(self._tender.cheapest) + 1e-9 * self._tender.scale
        return np.argsort(-np.where(savings > 0, savings, savings / size), kind="stable")

    def _packer(self, valuation: Valuation) -> Packer | None:
        """None where packing cannot give a better plan."""
        if valuation.exact or not valuation.fits or valuation.value >= self._incumbent.cutoff:
            return None
        tender = self._tender  # The tabu search knows of limits alone.
        if tender.is_tied and (
            valuation.duals.sides.any() or tender.has_packages or not tender.limits
        ):
            return None
        if (key := valuation.deals.tobytes()) not in self._packers:
            self._packers[key] = Packer(self._bids, valuation, self._rng)
        return None if self._packers[key].choice is None else self._packers[key]

    def _pack(self, packer: Packer, steps: int) -> None:
        before = min(packer.cost, self._incumbent.run.cost)
        packer.pack(steps, self._incumbent.run.halted)
        if packer.best is not None and packer.cost < before:
            self._offer(packer.best)

    def _offer(self, rows: Ints) -> bool:
        points, segments = self._bids.points, self._tender.segments
        return self._incumbent.offer(segments.subset(points.segment[rows]), 1.0 * points.end[rows])
