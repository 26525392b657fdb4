"""Awards of One purchase that mix packs, and so have several entries in a plan."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, sum_by
from solver.coverage import mix_groups
from solver.problem import Buying, Problem
from solver.result import Plan


def mixed_awards(problem: Problem, plan: Plan) -> list[list[int]]:
    """The entries of each award that rightly mixes packs."""
    quotes, rows = problem.quotes, plan.quotes
    if problem.buying is not Buying.ONE_PURCHASE or plan.award_quantities is None:
        return []
    if np.bincount(quotes.pair[rows]).max(initial=0) <= 1:
        return []
    entries: dict[int, list[int]] = {}
    for entry, group in enumerate(mix_groups(problem)[rows].tolist()):
        entries.setdefault(group, []).append(entry)
    return [
        award
        for award in entries.values()
        if 1 < len(award) == len(set(quotes.pack_size[rows[award]].tolist()))
    ]


def evenly_shared(plan: Plan, mixed: list[list[int]]) -> Plan:
    """The plan with each mixed award's share spread over its entries as its units are."""
    if not mixed or plan.award_quantities is None:
        return plan
    shares, units = np.array(plan.shares, float), np.asarray(plan.award_quantities, float)
    for award in mixed:
        if units[award].sum() > 0:
            shares[award] = shares[award].sum() * units[award] / units[award].sum()
    return replace(plan, shares=shares)


def charged_once(charges: Floats, mixed: list[list[int]]) -> Floats:
    """A mixed award pays only the largest of its rows' delivery charges."""
    charges = charges.copy()
    for award in mixed:
        charges[award] *= np.arange(len(award)) == charges[award].argmax()
    return charges


def by_award(values: Floats, mixed: list[list[int]]) -> Floats:
    """For each entry, the sum of `values` over its whole award."""
    first = np.arange(len(values))
    for award in mixed:
        first[award] = award[0]
    return sum_by(first, values, len(values))[first]
