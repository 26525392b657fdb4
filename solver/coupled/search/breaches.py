"""How far a choice is from meeting each constraint, and how moves would change that.

A breach is measured in lots: the excess over a limit, divided by what a typical award adds to it.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.model import Model
from solver.problem import NO_PACKAGE, TOLERANCE
from solver.rules import Amount, Constraint

# Even a slight excess counts as this much of a lot, or the search would settle for one.
_SLIGHTEST = 0.1


class Breach:
    """One constraint's linear form, by option. An option outside it is in a last, idle group."""

    def __init__(self, model: Model, constraint: Constraint) -> None:
        # The search takes half of the referee's allowance for rounding.
        room = constraint.sign * np.abs(constraint.limit) * TOLERANCE / 2
        self.constraint = constraint = replace(constraint, limit=constraint.limit + room)
        self._lot, awards, idle = model.options.lot, model.awards, len(constraint)
        self.group, self.term = np.full(len(self._lot), idle), np.zeros(len(self._lot))
        inside, self.group[inside], self.term[inside] = constraint.terms(awards)
        self._bound = np.append(constraint.bound, np.inf)
        sizes = np.abs(self.term[self.term != 0])
        self.unit = float(np.sort(sizes)[len(sizes) // 2]) if len(sizes) else 1.0

        self._seat: Ints | None = None
        if constraint.amount is Amount.VENDORS:
            seat, seat_group, _ = constraint.seats(awards.quote[inside])
            self._seat = np.full(len(self._lot), len(seat_group))
            self._seat[inside], self._seat_group = seat, np.append(seat_group, idle)
        self._pool: Ints | None = None
        if constraint.pool_of is not None:
            self._add_pools(constraint.pool_of, *constraint.pool_terms(awards))

    def _add_pools(self, pool_of: Ints, inside: Ints, pool: Ints, terms: Floats) -> None:
        """A pool with one group merges with it, which lets `change` see the whole share move."""
        constraint = self.constraint
        if np.array_equal(pool_of, np.arange(len(pool_of))) and not constraint.winners_only:
            self.group[inside] = pool
            self.term[inside] += constraint.limit[pool] * terms
        else:
            self._pool_of, self._pool_term = pool_of, np.zeros(len(self.term))
            self._pool = np.zeros(len(self.term), int)
            self._pool[inside], self._pool_term[inside] = pool, terms

    def groups_by_vendor(self, model: Model) -> Ints | None:
        """Each vendor's group, if the constraint is a limit on each vendor's own total."""
        vendor, idle = model.options.vendor, len(self.constraint)
        group = np.full(model.vendors, idle)
        group[vendor] = self.group
        shared = np.bincount(group, minlength=idle)[:idle] > 1
        apart = (group[vendor] == self.group).all() and not shared.any()
        return group if apart and self._seat is None else None

    def excess(self, choice: Ints) -> Floats:
        """By group, how far the choice lies beyond the limit; negative within it."""
        count, constraint = len(self._bound), self.constraint
        if self._seat is not None:
            filled = self._seat_group[np.unique(self._seat[choice])]
            return constraint.sign * np.bincount(filled, minlength=count) - self._bound
        excess = sum_by(self.group[choice], self.term[choice], count) - self._bound
        if self._pool is not None:
            pools = sum_by(self._pool[choice], self._pool_term[choice], constraint.pools)
            excess[:-1] += constraint.limit * pools[self._pool_of]
        return excess

    def members(self, choice: Ints) -> Ints:
        """By group, the number of the choice's awards in it."""
        return np.bincount(self.group[choice], minlength=len(self._bound))

    def in_lots(self, excess: Floats, members: Ints | Floats) -> Floats:
        """The breach of groups with this excess and so many awards."""
        broken = (excess > 0) & (members > 0) if self.constraint.winners_only else excess > 0
        return np.where(broken, _SLIGHTEST + excess / self.unit, 0)

    def of(self, choice: Ints) -> float:
        excess = self.excess(choice)
        return float(self.in_lots(excess, self.members(choice)).sum()) if excess.max() > 0 else 0.0

    def change(self, choice: Ints, entering: Ints) -> Floats:
        """What each move adds to the breach. A column of `entering` holds one move's options.

        The pools of shares are taken as they stand.
        """
        touched = np.concatenate([entering, choice[self._lot[entering]]])
        step = np.repeat([1, -1], len(entering))[:, None]
        term = step * self.term[touched]
        if self._seat is not None:
            seat = self._seat[touched]
            held = np.bincount(self._seat[choice], minlength=len(self._seat_group))[seat]
            same = seat[:, None] == seat
            filled = 1.0 * (held + (same * step).sum(axis=1) > 0) - (held > 0)
            term = self.constraint.sign * filled / same.sum(axis=1)
        group = self.group[touched]
        excess, members = self.excess(choice)[group], self.members(choice)[group]
        same = group[:, None] == group
        after = self.in_lots(
            excess + (same * term).sum(axis=1), members + (same * step).sum(axis=1)
        )
        return ((after - self.in_lots(excess, members)) / same.sum(axis=1)).sum(axis=0)


class PackageBreach:
    """A package that is taken in part is in breach by the lots that it has, or that it lacks."""

    def __init__(self, model: Model) -> None:
        problem, quotes = model.problem, model.problem.quotes
        self._lot, self.package = model.options.lot, quotes.package[model.options.quote]
        needed = (quotes.package != NO_PACKAGE) & (problem.material_demand[quotes.material] > 0)
        items = np.unique([quotes.package[needed], quotes.material[needed]], axis=1)
        # The last place stands for no package, which is never in breach.
        self._size = np.bincount(items[0], minlength=len(problem.packages) + 1)

    def taken(self, choice: Ints) -> Ints:
        """By package, the number of lots that are won on it."""
        return np.bincount(self.package[choice] % len(self._size), minlength=len(self._size))

    def _in_lots(self, taken: Ints, size: Ints) -> Ints:
        return np.maximum(np.minimum(taken, size - taken), 0)

    def of(self, choice: Ints) -> float:
        return float(self._in_lots(self.taken(choice), self._size).sum())

    def change(self, choice: Ints, entering: Ints) -> Floats:
        """As `Breach.change`."""
        package = self.package[np.concatenate([entering, choice[self._lot[entering]]])]
        step, same = np.repeat([1, -1], len(entering))[:, None], package[:, None] == package
        taken, size = self.taken(choice)[package], self._size[package]
        after = self._in_lots(taken + (same * step).sum(axis=1), size)
        return ((after - self._in_lots(taken, size)) / same.sum(axis=1)).sum(axis=0)
