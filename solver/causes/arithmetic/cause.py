"""A cause of having no plan, and the view of the quotes that the searches for one share."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by
from solver.causes.limits import Limit, Mends, listed
from solver.model.units import unit_costs
from solver.problem import Problem
from solver.result import Finding
from solver.rules import Amount, Awards, Constraint, barred, constraints

MOST_TRIED = 4  # cells of one kind, when looking for the least change


@dataclass(frozen=True)
class Cause:
    """`advice` is needed but may not be enough. `limits` are the cells worth relaxing."""

    message: str
    advice: str
    at: Limit
    limits: Mends = field(default_factory=dict)


class Offers:
    """The `open` quotes are those that may win, each with its `material` and `vendor`."""

    def __init__(self, problem: Problem) -> None:
        self.problem, quotes, self._constraints = problem, problem.quotes, constraints(problem)
        self.limits = [each for each in self._constraints if not each.bars]
        # By material, what its largest award must be unless the optimiser splits it.
        self.largest_share = np.ones(len(problem.materials))
        for row, shares in problem.materials.split.items():
            self.largest_share[row] = max(shares)
        self.offered = (quotes.max_order > 0) & (problem.material_demand[quotes.material] > 0)
        self.open = self.unbarred(self.largest_share == 1)
        self.material, self.vendor = quotes.material[self.open], quotes.vendor[self.open]
        self.quoted = np.bincount(self.material, minlength=len(problem.materials)) > 0

    def unbarred(self, largest: Bools) -> Ints:
        """The quotes that may win something: the largest share, of the materials so marked."""
        rows = np.flatnonzero(self.offered)
        return rows[~barred(self.problem, rows, largest[self.problem.quotes.material[rows]])]

    @cached_property
    def awards(self) -> Awards:
        """The whole need on each open quote. Incremental tiers give its spend a range."""
        quotes, need = self.problem.quotes, self.problem.material_demand[self.material]
        low = high = price = unit_costs(self.problem).net_price
        if quotes.incremental.any():
            ends = (by(quotes.pair, price, len(quotes))[quotes.pair] for by in (min_by, max_by))
            low, high = (np.where(quotes.incremental, end, price) for end in ends)
        spends = need * low[self.open], need * high[self.open]
        return Awards(self.open, np.ones(len(need)), need, need, *spends)

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """The distinct materials and vendors of the open quotes, whatever their price breaks."""
        count = max(1, len(self.problem.vendors))
        keys = self.material.astype(np.int64) * count + self.vendor
        keys.sort(kind="stable")  # Quotes mostly come sorted, which this kind is quick on.
        material, vendor = np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)
        return material.astype(np.intp), vendor.astype(np.intp)

    def confined(self, group: Ints) -> Ints:
        """By material, the one `group` that all its open quotes are in, or -1."""
        own, count = 1.0 * group[self.open], len(self.quoted)
        first = min_by(self.material, own, count)
        return np.where(first == max_by(self.material, own, count), first, -1).astype(int)

    def rounding(self, constraint: Constraint) -> Floats | float:
        """The size against which the referee rounds an average's linear form, at most."""
        if not constraint.average:
            return 0.0
        amounts = -self.awards.amounts(constraint.amount, -1)
        return np.abs(constraint.limit) * amounts.sum()

    def vendor_counts(self, sign: int) -> list[Constraint]:
        """The constraints on the number of vendors in the whole plan."""
        counts = (each for each in self.limits if each.amount is Amount.VENDORS)
        return [c for c in counts if c.sign == sign and not c.group[self.open].any()]

    def part(self, material: int) -> str:
        """A material's largest award, as the subject of a sentence."""
        name, share = self.problem.materials.names[material], self.largest_share[material]
        return name if share == 1 else f"The {share:.0%} share of {name}"

    def names(self, materials: Bools) -> str:
        return listed(list(compress(self.problem.materials.names, materials)))

    def bars(self, quotes: Bools) -> tuple[str, Mends]:
        """Sentences on the constraints that bar some of these quotes, and their cells."""
        rows, cells = np.flatnonzero(quotes & self.offered), list[Finding]()
        for each in (each for each in self._constraints if each.bars):
            groups = each.group[rows]
            if each.reserves:  # It bars the quotes outside its groups.
                others = self.problem.quotes.material[rows[groups < 0]]
                groups = np.flatnonzero(np.isin(np.asarray(each.rows), others))
            cells += map(each.source, np.unique(groups[groups >= 0])[:MOST_TRIED].tolist())
        words = "".join(f" {cell.message}." for cell in dict.fromkeys(cells))
        return words, dict.fromkeys(map(Limit.of, cells))
