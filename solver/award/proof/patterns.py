"""A Dantzig–Wolfe reformulation for a rule that allows only k vendors in each group of lots.

The usual rows for such a rule have a weak linear relaxation. Here each group has a column for each
set of up to k deals, a *pattern*, which costs what the group's lots cost at their cheapest in it:

    min Σ F·x + Σ c·y,    Σ y = 1 for each group,    Σ y ≤ x over a group's patterns with a deal.

Every other rule, and every lot outside the groups, stays priced by its Lagrange multiplier. So the
program is exact where there are none, and a valid bound otherwise.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from math import comb

import numpy as np

from solver.arrays import Bools, Floats, Ints, min_by, sum_by
from solver.award.incumbent import Incumbent
from solver.award.proof.formulation import COST_SEEN, add_selection
from solver.award.proof.lagrangian import Multipliers, Relaxation
from solver.award.runs import least_of_runs
from solver.award.tender import Tender
from solver.programs.program import Program

# Patterns times lots. So many take about a fifth of a second to cost, in blocks that fit a cache.
_MOST_CELLS, _BLOCK = 2e7, 2e5
# The program gets so many nodes, and at most this share of the time that is left.
_NODES, _TIME_SHARE = 200, 0.4

# Told of the deals used, and by lot and deal whether the deal has a seat for the lot.
Visit = Callable[[Bools, Bools], None]


class Patterns:
    """For the side constraint numbered `place`. `group` is by lot, and -1 outside the groups."""

    def __init__(self, tender: Tender, place: int, group: Ints) -> None:
        self._tender, self._place, self._seats = tender, place, int(tender.sides[place].limit[0])
        lots = np.flatnonzero(group >= 0)
        self._lots = lots[np.argsort(group[lots], kind="stable")]
        _, self._starts, self._group = np.unique(group[self._lots], True, True)
        alone = len(tender.sides) == 1 and not tender.limits and not tender.has_packages
        self.needs_multipliers = not alone or len(lots) < len(group)

    @classmethod
    def of(cls, tender: Tender) -> "Patterns | None":
        """For the tightest such rule, if there is one. A single seat has merged its lots."""
        found = [each for each in tender.seated_groups if tender.sides[each[0]].limit[0] >= 2]
        found.sort(key=lambda each: tender.sides[each[0]].limit[0] / (each[1] >= 0).sum())
        return cls(tender, *found[0]) if found else None

    def solve(
        self, incumbent: Incumbent, relaxation: Relaxation, multipliers: Multipliers, visit: Visit
    ) -> None:
        """Raise the bound, and `visit` the best solutions."""
        tender, run = self._tender, incumbent.run
        table, fixed, constant = self._prices(relaxation, multipliers)
        deals: Ints = np.flatnonzero(relaxation.scope.allowed)
        if not (complete := self._affordable(len(deals))):  # Then only plans can be had.
            worth = relaxation.at(multipliers).worth
            deals = least_of_runs(tender.deals.vendor, worth)
        if not self._affordable(len(deals)) or table.min() < -1e6 * tender.scale:
            return
        members, group, cost = self._patterns(table[:, deals])
        members = np.append(deals, -1)[members]
        for whole in (False, True):
            program = Program(constant, tender.scale / COST_SEEN)
            used = add_selection(program, tender, relaxation.scope, fixed, whole)
            taken = self._add_patterns(program, used, members, group, cost)

            def watch(_: float, values: Floats | None) -> None:
                if values is not None:
                    visit(*self._seated(members, group, values[taken], values[used]))  # noqa: B023

            answer = program.solve(
                _TIME_SHARE * run.seconds_left,
                run.over,
                watch=watch,
                **(
                    {"mip_max_nodes": _NODES, "mip_rel_gap": incumbent.gap / 2}
                    if whole
                    else {"presolve": "off"}
                ),
            )
            if complete:
                incumbent.raise_bound(answer.bound)
            watch(answer.bound, answer.values)
            if answer.bound >= incumbent.cutoff or not answer.finished or answer.duals is None:
                return
            keep = answer.bound + program.dualised(answer.duals)[1][taken] < incumbent.cutoff
            members, group, cost = members[keep], group[keep], cost[keep]

    def _affordable(self, deals: int) -> bool:
        patterns = sum(comb(deals, size) for size in range(1, min(self._seats, deals) + 1))
        return patterns * len(self._lots) <= _MOST_CELLS

    def _prices(
        self, relaxation: Relaxation, multipliers: Multipliers
    ) -> tuple[Floats, Floats, float]:
        """The margin by lot and deal, each deal's fixed cost, and the constant."""
        tender, points, deals = self._tender, relaxation.points, len(self._tender.deals)
        place = np.repeat(np.arange(len(tender.sides)), [len(side) for side in tender.sides])
        others = replace(multipliers, sides=multipliers.sides * (place != self._place))
        margin, fixed, constant = relaxation.priced(others)
        row = np.full(len(tender.lots), -1)
        row[self._lots] = np.arange(len(self._lots))
        inside, slot = row[points.lot] >= 0, tender.slots(points.deal, points.lot, points.quote)
        best = least_of_runs(slot, margin)
        fixed = fixed + sum_by(
            points.deal[best], np.minimum(margin, 0)[best] * ~inside[best], deals
        )
        cell = (row[points.lot] * deals + points.deal)[inside]
        price = (margin / np.maximum(points.cover, 1e-100))[inside]
        table = min_by(cell, price, len(self._lots) * deals).reshape(-1, deals)
        return table, fixed, constant

    def _patterns(self, table: Floats) -> tuple[Ints, Ints, Floats]:
        """The deals (filled up with -1), the group and the cost of each pattern that covers it."""
        count, table = table.shape[1], np.vstack([table.T, np.full(len(table), np.inf)])
        seats, found = min(self._seats, count), []
        sets = [
            one + (-1,) * (seats - size)
            for size in range(1, seats + 1)
            for one in combinations(range(count), size)
        ]
        for block in np.array_split(np.array(sets), len(sets) * table.shape[1] // _BLOCK + 1):
            costs = np.add.reduceat(table[block].min(axis=1), self._starts, axis=1)
            pattern, group = np.nonzero(costs < np.inf)
            found.append((block[pattern], group, costs[pattern, group]))
        members, group, cost = map(np.concatenate, zip(*found, strict=True))
        return members, group, cost

    def _add_patterns(
        self, program: Program, used: Ints, members: Ints, group: Ints, cost: Floats
    ) -> Ints:
        # Once the deals are whole, each group's cheapest open pattern is taken whole as well.
        taken = program.add_columns("pattern", cost)
        program.put(program.add_rows("group", len(self._starts), 1.0, 1.0)[group], taken, 1.0)
        pattern, seat = np.nonzero(members >= 0)
        keys, link = np.unique(
            group[pattern] * len(used) + members[pattern, seat], return_inverse=True
        )
        links = program.add_rows("link", len(keys), -np.inf, 0.0)
        program.put(links[link], taken[pattern], 1.0)
        program.put(links, used[keys % len(used)], -1.0)
        return taken

    def _seated(
        self, members: Ints, group: Ints, taken: Floats, use: Floats
    ) -> tuple[Bools, Bools]:
        """The deals that are used the most, and the seats of each group's likeliest pattern."""
        tender, deals = self._tender, self._tender.most_used(use)
        held = np.zeros((len(self._starts), len(use) + 1), bool)
        chosen = np.flatnonzero(taken > 1 - 1e-6)
        held[group[chosen, None], members[chosen]] = True
        held[~held.any(axis=1) | (held[:, :-1] & ~deals).any(axis=1)] = True
        seats = np.ones((len(tender.lots), len(use)), bool)
        seats[self._lots] = held[self._group, :-1]
        return deals, seats
