"""Who supplies how much of each material, and whether that covers every need."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import min_by
from solver.problem import NO_ROW, NO_VENDOR, TOLERANCE, Buying, Problem
from solver.referee.mixing import by_award
from solver.result import Finding, Plan
from solver.terms import SMALLEST_PART

# What adding up the shares of mixed packs may lose.
_SUMMING = 1e-12


class Shares:
    """`shares[material]` is the share that each vendor supplies of it.

    A vendor that has a material twice gets NaN, which equals no share. It may mix packs, though,
    and where splits are allowed it may supply several parts for one need.
    By material, `sole` is the vendor whose one award is all of it, and `smallest` the least award.
    """

    def __init__(self, problem: Problem, plan: Plan, mixed: list[list[int]]) -> None:
        quotes, count = problem.quotes, len(problem.materials)
        later = [entry for award in mixed for entry in award[1:]]
        rows, share = np.delete(plan.quotes, later), np.delete(by_award(plan.shares, mixed), later)
        material, vendor = quotes.material[rows], quotes.vendor[rows]
        self.awards = np.bincount(material, minlength=count)
        self.smallest = min_by(material, share, count)
        whole = (self.awards[material] == 1) & (np.abs(share - 1) <= _SUMMING)
        self.sole = np.full(count, NO_VENDOR)
        self.sole[material[whole]] = vendor[whole]
        part = np.where(problem.splittable[material], quotes.part[rows], NO_ROW)
        self._shared: dict[int, dict[int, float]] = {}
        seen = set()
        rest = (each[~whole].tolist() for each in (material, vendor, part, share))
        for row, seller, kind, amount in zip(*rest, strict=True):
            twice = (row, seller, kind) in seen or amount < 0
            seen.add((row, seller, kind))
            by_vendor = self._shared.setdefault(row, {})
            by_vendor[seller] = np.nan if twice else by_vendor.get(seller, 0) + amount

    def __getitem__(self, material: int) -> dict[int, float]:
        sole = int(self.sole[material])
        return self._shared.get(material, {}) if sole == NO_VENDOR else {sole: 1.0}


def check_shares(problem: Problem, shares: Shares) -> Iterator[Finding]:
    """Each need is covered. A fixed split is its own rule's to check."""
    materials, least = problem.materials, problem.policy.min_share
    if problem.buying is Buying.REPEAT_ORDERS:  # In One purchase, a part may be all surplus.
        least = max(least, SMALLEST_PART)
    needed = problem.material_demand > 0
    in_doubt = np.where(needed, shares.sole == NO_VENDOR, shares.awards > 0)
    for row in np.flatnonzero(in_doubt).tolist():
        name, smallest = materials.names[row], shares.smallest[row]
        if not needed[row]:
            yield Finding(f"{name} has no demand, yet is bought.", "materials", row, "names")
        elif not problem.splittable[row]:
            if len(materials.shares(row)) == 1:
                yield Finding(f"{name} must be bought from one vendor.", "materials", row, "names")
        elif not abs(sum(shares[row].values()) - 1) <= TOLERANCE:
            message = f"The shares of {name} must add up to 100%, one to a vendor."
            yield Finding(message, "materials", row, "names")
        elif smallest < least * (1 - TOLERANCE):
            message = f"A part of {name} is {smallest:.1%}; Min share is {least:.1%}."
            yield Finding(message, "policy", None, "min_share")
