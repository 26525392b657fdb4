"""Good sets of vendors of every size, by adding, dropping and swapping one vendor at a time.

Each material goes to its cheapest vendor in the set. Capacities, shares, packages and rebates are
left aside, so a set is only a proposal. One pass over the quotes prices every swap.
"""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from solver.answers.plans import firsts, seats
from solver.answers.repricing import held_costs
from solver.arrays import Bools, Floats, Ints, max_by, min_by, sum_by
from solver.problem import NO_PACKAGE, Buying, Problem
from solver.result import Plan
from solver.rules import AT_LEAST, barred, constraints

_LEAST_GAIN = 1e-12  # of the cost of leaving a material out; less is rounding, and could cycle


class VendorSets:
    """Costs are taken as they would be in a plan like `near`."""

    def __init__(self, problem: Problem, near: Plan, stop: Callable[[], bool]) -> None:
        quotes, vendors, materials = problem.quotes, problem.vendors, problem.materials
        self._problem, self._stop = problem, stop
        costs, once = held_costs(problem, near), problem.buying is Buying.ONE_PURCHASE
        self._fixed = vendors.fixed_cost + once * vendors.delivery_charge
        usable = np.isfinite(costs) & (problem.material_demand[quotes.material] > 0)
        rows = np.flatnonzero(usable & (quotes.package == NO_PACKAGE))
        rows = rows[~barred(problem, rows, ~np.isin(quotes.material[rows], list(materials.split)))]
        rows = rows[firsts(seats(problem)[rows], costs[rows])]
        self._required = _indispensable(problem)
        # By material, then by cost, with each vendor's best price break alone.
        self._rows = rows = rows[np.lexsort((costs[rows], quotes.material[rows]))]
        self._material, self._vendor = quotes.material[rows], quotes.vendor[rows]
        self._cost = costs[rows]
        self._minor = barred(problem, rows, np.ones(len(rows), bool))  # not for the largest share
        dearest = np.maximum(max_by(self._material, self._cost, len(materials)), 0)
        self._left_out = float(dearest.sum() + self._fixed.sum()) + 1
        self._wanted = np.count_nonzero(np.bincount(self._material))
        self._value = np.inf  # of the set that was priced last
        self._sells = np.bincount(self._vendor, minlength=len(vendors)) > 0

    def around(self, used: list[int], most: int) -> Iterator[Bools]:
        """Each set that is the best yet of its size: down and up from `used`, then up from none.

        Sets grow to `most` vendors, and on for as long as one more pays.
        """
        required, best = self._required, dict[int, float]()
        start = required | np.isin(np.arange(len(required)), used)
        for chosen in chain(
            self._falling(start), self._rising(start, most), self._rising(required, most)
        ):
            size = int(chosen.sum())
            if size and self._value < best.get(size, np.inf):
                best[size] = self._value - _LEAST_GAIN * self._left_out
                yield chosen.copy()

    def _rising(self, start: Bools, most: int) -> Iterator[Bools]:
        chosen = start.copy()
        while not self._stop():
            gain = self._swap(chosen)[0]
            yield chosen
            if gain.max() == -np.inf or (gain.max() <= 0 and chosen.sum() >= most):
                return
            chosen[gain.argmax()] = True

    def _falling(self, start: Bools) -> Iterator[Bools]:
        """For as long as the set quotes everything."""
        chosen = start.copy()
        while not self._stop():
            loss = self._swap(chosen)[1]
            yield chosen
            if loss.min() > self._left_out / 2:
                return
            chosen[loss.argmin()] = False

    def awards(self, chosen: Bools) -> tuple[Ints, Floats] | None:
        """The quotes and shares of a set, or None if it lacks a vendor for some share."""
        materials, entries = self._problem.materials, np.flatnonzero(chosen[self._vendor])
        needed = np.flatnonzero(self._problem.material_demand > 0)
        starts, ends = (
            np.searchsorted(self._material[entries], needed, s) for s in ("left", "right")
        )
        if (starts == ends).any():
            return None
        whole = ~np.isin(needed, list(materials.split))
        awarded, shares = [entries[starts[whole]]], [np.ones(whole.sum())]
        for row, start, end in zip(
            *(a[~whole].tolist() for a in (needed, starts, ends)), strict=True
        ):
            own, parts = entries[start:end], materials.shares(row)
            if len(own) < len(parts):
                return None
            awarded.append(own[np.argsort(self._minor[own], kind="stable")[: len(parts)]])
            shares.append(np.array(parts))
        return self._rows[np.concatenate(awarded)], np.concatenate(shares)

    def _swap(self, chosen: Bools) -> tuple[Floats, Floats]:
        """Swap vendors while that pays. Returns what adding each gains, and dropping each loses."""
        while True:
            gain, loss, overlap = self._moves(chosen)
            inside = np.flatnonzero(chosen)
            profit = gain[:, None] - loss[inside] + overlap
            if profit.max(initial=0) <= _LEAST_GAIN * self._left_out or self._stop():
                return gain, loss
            added, dropped = np.unravel_index(profit.argmax(), profit.shape)
            chosen[added], chosen[inside[dropped]] = True, False

    def _moves(self, chosen: Bools) -> tuple[Floats, Floats, Floats]:
        """Gains, losses, and by new and chosen vendor how much of a loss the new one spares."""
        vendors, size = len(chosen), int(chosen.sum())
        first, second = np.full((2, len(self._problem.materials)), self._left_out)
        owner = np.zeros(len(first), int)
        entries = np.flatnonzero(chosen[self._vendor])
        leads = np.diff(self._material[entries], prepend=-1) > 0
        best, runners_up = entries[leads], entries[1:][leads[:-1] & ~leads[1:]]
        served = self._material[best]
        first[served], owner[served] = self._cost[best], (np.cumsum(chosen) - 1)[self._vendor[best]]
        second[self._material[runners_up]] = self._cost[runners_up]
        self._value = float(first[served].sum() + self._fixed[chosen].sum())
        self._value += self._left_out * (self._wanted - len(served))

        near = np.flatnonzero(self._cost < second[self._material])
        material, vendor, cost = self._material[near], self._vendor[near], self._cost[near]
        gain = sum_by(vendor, np.maximum(first[material] - cost, 0), vendors) - self._fixed
        loss = sum_by(self._vendor[best], (second - first)[served], vendors) - self._fixed
        spared = second[material] - np.maximum(cost, first[material])
        overlap = sum_by(vendor * size + owner[material], spared, vendors * size)[: vendors * size]
        return (
            np.where(self._sells & ~chosen, gain, -np.inf),
            np.where(chosen & ~self._required, loss, np.inf),
            overlap.reshape(vendors, size),
        )


def _indispensable(problem: Problem) -> Bools:
    """The vendors that some lower limit asks for by themselves, as Required does."""
    found = np.zeros(len(problem.vendors), bool)
    for each in constraints(problem):
        if each.sign == AT_LEAST and not (each.winners_only or each.average):
            group, vendor = each.group[each.group >= 0], 1.0 * each.vendor[each.group >= 0]
            first, last = min_by(group, vendor, len(each)), max_by(group, vendor, len(each))
            found[first[(first == last) & (each.limit > 0)].astype(int)] = True
    return found
