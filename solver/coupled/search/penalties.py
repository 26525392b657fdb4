"""The penalised objective of the local search: prices, vendors' costs and `weight` × breaches.

A constraint on each vendor's own total, such as Capacity, is screened from running totals by
vendor. Any other is *coupling*, and is asked about each move.
"""

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.coupled.search.breaches import Breach, PackageBreach
from solver.model import Model

# Two shares of a material at one vendor count as this many lots, so no other breach excuses it.
_CLASH = 10


class Penalties:
    """`amounts` has a column an option: 1, its spend, and its term in each limit on a vendor."""

    def __init__(self, model: Model) -> None:
        self.model, options = model, model.options
        self.breaches = [Breach(model, each) for each in model.constraints]
        self.packages = PackageBreach(model) if model.problem.packages else None
        self._on_vendor: list[tuple[Breach, Ints]] = []
        self._coupling: list[Breach | PackageBreach] = [self.packages] if self.packages else []
        for breach in self.breaches:
            if (group := breach.groups_by_vendor(model)) is None:
                self._coupling.append(breach)
            else:
                self._on_vendor.append((breach, group))
        terms = (breach.term for breach, _ in self._on_vendor)
        self.amounts = np.array([np.ones(len(options)), options.spend, *terms])
        self.fixed, self.all = model.problem.vendors.fixed_cost, np.arange(model.vendors)
        self.key = options.lot.astype(np.int64) * model.vendors + options.vendor
        # The price breaks and alternates of one lot, vendor and package are one offer.
        package = model.problem.quotes.package[options.quote]
        self.offer = self.key * (len(model.problem.packages) + 1) + package
        self._offer_start = np.searchsorted(np.sort(self.offer), self.offer)
        self.has_breaks = bool((np.diff(self.key) == 0).any())
        self._has_splits = bool((model.share < 1).any())
        self.has_rebates = len(model.deals) > 0
        self.ties_lots = bool(self.breaches or self.packages or self.has_rebates)

    def vendor_costs(self, choice: Ints) -> float:
        """The fixed costs of the choice's vendors, less their rebates."""
        home, count = self.model.options.vendor[choice], self.model.vendors
        cost = self.fixed @ (np.bincount(home, minlength=count) > 0)
        if self.has_rebates:
            spend = sum_by(home, self.model.options.spend[choice], count)
            cost -= self.model.rebates(self.all, spend).sum()
        return float(cost)

    def breach(self, choice: Ints) -> float:
        """How far the choice is from meeting the constraints, in lots."""
        breach = sum(each.of(choice) for each in self.breaches)
        if self.packages:
            breach += self.packages.of(choice)
        if self._has_splits:
            breach += _CLASH * (len(choice) - len(np.unique(self.model.pair[choice])))
        return float(breach)

    def value(self, choice: Ints, price: Floats, weight: float) -> float:
        return float(price[choice].sum()) + self.vendor_costs(choice) + weight * self.breach(choice)

    def best_break(self, price: Floats) -> Ints:
        """For each option, the cheapest one of the same offer."""
        return np.lexsort((price, self.offer))[self._offer_start]

    def totals(self, choice: Ints) -> Floats:
        """By vendor: its lots, its spend, and its excess over each of its limits."""
        home, count = self.model.options.vendor[choice], self.model.vendors
        own = [np.bincount(home, amount, count) for amount in self.amounts[:2, choice]]
        return np.array([*own, *(each.excess(choice)[group] for each, group in self._on_vendor)])

    def vendor_cost(self, vendor: Ints, totals: Floats, weight: float) -> Floats:
        """What each of some vendors adds to the objective, with these `totals`."""
        cost = self.fixed[vendor] * (totals[0] > 0)
        if self.has_rebates:
            cost -= self.model.rebates(vendor, totals[1])
        for (breach, _), excess in zip(self._on_vendor, totals[2:], strict=True):
            cost += weight * breach.in_lots(excess, totals[0])
        return cost

    def with_coupling(self, choice: Ints, entering: Ints, change: Floats, weight: float) -> Floats:
        """Each move's `change`, with that of the coupling constraints wherever it might gain."""
        if not self._coupling:
            return change
        hopeful = np.flatnonzero(change < weight * sum(each.of(choice) for each in self._coupling))
        change = change.copy()
        for each in self._coupling:
            change[hopeful] += weight * each.change(choice, entering[:, hopeful])
        return change

    def with_clashes(self, choice: Ints, price: Floats, weight: float) -> Floats:
        """Prices that keep a lot from a vendor who has another share of the same material."""
        if not self._has_splits:
            return price
        others = np.bincount(self.model.pair[choice], minlength=len(price))[self.model.pair]
        home = self.model.options.vendor[choice][self.model.options.lot]
        return price + _CLASH * weight * (others - (self.model.options.vendor == home))
