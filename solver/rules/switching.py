"""Checks a plan against the rules, or many plans that each differ from it by one award."""

from collections.abc import Iterable

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.problem import NO_PACKAGE, Problem
from solver.rules.compiling import constraints
from solver.rules.constraint import Amount, Awards, Constraint
from solver.rules.rows import package_needs

_CHANGED_GROUPS = 2  # A switch takes from one group and adds to one.


def keeps(problem: Problem, rules: Iterable[Constraint], awards: Awards) -> bool:
    """Whether a plan's awards keep these constraints, and take each package whole or not at all."""
    package = problem.quotes.package[awards.quote]
    won = np.bincount(package[package != NO_PACKAGE], minlength=len(problem.packages))
    whole = not won.any() or ((won == 0) | (won == package_sizes(problem))).all()
    return bool(whole) and not any(rule.broken(awards).any() for rule in rules)


def package_sizes(problem: Problem) -> Ints:
    """By package, how many of its materials are needed."""
    return np.bincount(package_needs(problem)[0], minlength=len(problem.packages))


def forbidding(problem: Problem, awards: Awards, leaving: Ints, entering: Awards) -> np.ndarray:
    """For each switch, the name of a constraint that forbids it, or ''.

    `awards` are a valid plan's. Switch i puts `entering[i]` in the place of award `leaving[i]`.
    """
    names = np.full(len(leaving), "", object)
    for constraint in sorted(constraints(problem), key=lambda each: each.bars):
        names[breaks(constraint, awards, leaving, entering)] = constraint.name
    quotes, several = problem.quotes, np.flatnonzero(package_sizes(problem) > 1)
    old, new = quotes.package[awards.quote[leaving]], quotes.package[entering.quote]
    names[(old != new) & (np.isin(old, several) | np.isin(new, several))] = "Package"
    return names


def breaks(constraint: Constraint, awards: Awards, leaving: Ints, entering: Awards) -> Bools:
    """The switches after which the plan would break one constraint."""
    left, limit = awards.subset(leaving), constraint.limit
    old, new = constraint.group[left.quote], constraint.group[entering.quote]
    taken, added = (each.amounts(constraint.amount) for each in (left, entering))
    if constraint.amount is Amount.VENDORS:
        taken, added = _seat_changes(constraint, awards, left.quote, entering.quote)
    weight = np.ones(len(constraint.group)) if constraint.weight is None else constraint.weight
    totals, wholes = constraint.sums(awards)
    members = sum_by(constraint.group[awards.quote] + 1, np.ones(len(awards.quote)), len(limit) + 1)

    def broken(group: Ints) -> Bools:
        loses, gains = group == old, group == new
        total = totals[group] - loses * weight[left.quote] * taken
        total += gains * weight[entering.quote] * added
        wins = members[group + 1] - loses + gains > 0
        if constraint.pool is not None and constraint.pool_of is not None:
            pool = constraint.pool_of[group]
            loses, gains = (constraint.pool[each.quote] == pool for each in (left, entering))
        whole = wholes[group] + constraint.is_ratio * (gains * added - loses * taken)
        binds = wins | ~np.bool_(constraint.winners_only or constraint.average)
        return (group >= 0) & binds & constraint.beyond(total, whole, limit[group])

    found = broken(old) | broken(new)
    if constraint.pool is not None and constraint.pool_of is not None:
        # A change in a pool's sum can also push a bystander past its share.
        slack = np.where(constraint.binds(awards), -constraint.sign * totals, np.inf)
        order = np.lexsort((slack / np.maximum(limit, 1e-100), constraint.pool_of))
        first = np.searchsorted(constraint.pool_of[order], constraint.pool[left.quote])
        for rank in range(_CHANGED_GROUPS + 1):
            found |= broken(order[np.minimum(first + rank, len(order) - 1)])
    return found


def _seat_changes(
    constraint: Constraint, awards: Awards, old: Ints, new: Ints
) -> tuple[Floats, Floats]:
    """For each switch, 1 if it empties a seat, and 1 if it fills one."""
    seat = constraint.seats(np.concatenate([old, new, awards.quote]))[0]
    left, entered = seat[: len(old)], seat[len(old) : 2 * len(old)]
    held = np.bincount(seat[2 * len(old) :], minlength=len(seat))
    return 1.0 * ((held[left] == 1) & (left != entered)), 1.0 * (held[entered] == 0)
