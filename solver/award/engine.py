"""Lagrangian branch and bound, with a search over vendor sets that feeds on its subproblems.

`begin` finds a first plan, `climb` the root's bound, `evolve` breeds better sets, and `prove`
branches, giving the search a turn now and then. Each ends early once the plan is proven.
"""

import numpy as np

from solver.arrays import min_by
from solver.award.incumbent import Incumbent
from solver.award.proof.ascent import Ascent
from solver.award.proof.leaves import LeafSolver, Settled
from solver.award.proof.patterns import Patterns
from solver.award.proof.selection import Selection
from solver.award.proof.tree import Tree
from solver.award.search.genetic import Genetic
from solver.award.tender import Tender
from solver.result import Plan
from solver.run import Run
from solver.search import SearchParts

# Numbers of segments. HiGHS settles a tiny tender sooner than the tree can be set up, and solves
# the linear program of a small one sooner than the ascent reaches the same bound.
_TINY, _SMALL = 100, 1700
# A small tender with no wider a gap has few segments left, and goes to HiGHS whole.
_NEARLY_PROVEN = 1e-3
# The root climbs in rounds, until one closes less than this share of the gap that is left. A gap
# counts as no wider than `_WIDE`, as the plan may be poor.
_ROOT_ROUND, _MOST_ROOT_ROUNDS, _ROOT_GAIN, _WIDE = 25, 30, 0.03, 0.05
# The sets that join the population after each of those rounds.
_SEEDS = 2
# The search has stalled after this many children in a row close less than this share of the gap.
_PATIENCE, _WORTHWHILE = 6, 0.2
# While the tree grows, the search gets a turn after so many nodes.
_NODES_A_PACKING, _NODES_A_CHILD = 4, 16
# The nodes that are spent on finding the very best plan, once one is proven.
_NODES_AFTER_PROOF = 40
# HiGHS takes over a tender of up to `_MEDIUM` segments if so many nodes find no plan, and a small
# one with side constraints if so many do not settle it.
_MEDIUM, _NODES_WITHOUT_PLAN, _NODES_WITH_SIDES = 10_000, 30, 150
# With few segments, a vendor's deals often cost alike, and the tree would try each combination.
_FEW, _NODES_WITH_DEALS = 600, 25


def optimise(
    tender: Tender, run: Run, rng: np.random.Generator, parts: SearchParts, start: Plan | None
) -> None:
    """Give the run its best plan and bound."""
    if not len(tender.lots):  # Nothing is needed, so the empty plan is the only one.
        if plan := tender.plan_at(tender.segments, np.zeros(0), None):
            run.offer(plan)
        run.raise_bound(run.cost)
        return
    if start is not None and len(start.order_quantities) == len(tender.problem.line_demand):
        run.offer(start)
    Engine(Incumbent(tender, run), rng, parts).solve(start)


class Engine:
    """Work is counted in steps and nodes, so a seed gives one plan unless time runs out."""

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator, parts: SearchParts) -> None:
        self._incumbent, self._run, self._rng, self._parts = incumbent, incumbent.run, rng, parts
        self._tiny = len(incumbent.tender.segments) <= _TINY
        self._small = len(incumbent.tender.segments) <= _SMALL
        # Ascent is slow to show that side constraints cannot be met, and a small program is quick.
        self._by_lp = self._small and incumbent.tender.is_tied

    def solve(self, start: Plan | None) -> None:
        if self.begin(start) and self.climb():
            self.evolve()
            self.prove(np.inf)

    def begin(self, start: Plan | None) -> bool:
        """A first plan and a first bound. False if that settles it."""
        incumbent, tender = self._incumbent, self._incumbent.tender
        if not len(tender.segments) or np.isinf(tender.cheapest).any():
            self._run.raise_bound(np.inf)
            return False
        fixed = min_by(tender.deals.vendor, tender.deals.fixed, len(tender.certain))
        selection = Selection(tender.certain, tender.vendor_range, tender.room, tender.need)
        incumbent.raise_root_bound(
            tender.constant + tender.cheapest.sum() + selection.best(fixed)[0]
        )
        self._linear = Settled(-np.inf)
        if self._open and self._small and (tender.limits or tender.is_tied or not self._tiny):
            self._linear = LeafSolver(incumbent).screened(tender.segments, incumbent.whole)
            incumbent.raise_root_bound(self._linear.bound)
        if self._open:
            self._genetic = Genetic(incumbent, self._rng, self._parts)
            self._genetic.begin(start, self._linear.use if tender.is_tied else None)
        return self._open

    def climb(self) -> bool:
        """The root's bound, with a look at the sets that it comes by. False if that settles it."""
        incumbent, genetic = self._incumbent, self._genetic
        self._tree = Tree(
            incumbent, lambda node: genetic.seed_from(node, 1, False), genetic.awarder.fill
        )
        self._root = root = self._tree.root(*(self._linear.duals or genetic.multipliers()))
        patterns = None if self._tiny else Patterns.of(incumbent.tender)
        if patterns and not patterns.needs_multipliers:
            patterns.solve(incumbent, root.relaxation, root.best.multipliers, genetic.adopt)
        if self._open and not self._tiny and not (self._by_lp and self._run.best):
            self._ascend(root)
        incumbent.raise_root_bound(root.best.bound)
        if patterns and patterns.needs_multipliers and self._open and not self._run.over():
            patterns.solve(incumbent, root.relaxation, root.best.multipliers, genetic.adopt)
        return self._open

    def _ascend(self, root: Ascent) -> None:
        incumbent = self._incumbent
        for turn in range(_MOST_ROOT_ROUNDS):
            before = root.best.bound
            root.climb(_ROOT_ROUND)
            incumbent.raise_root_bound(bound := root.best.bound)
            if not self._open or self._run.halted():
                return
            self._genetic.learn(root)
            self._genetic.seed_from(root, _SEEDS, True)
            root.sets.clear()
            warm, gap = (
                turn > 1 or self._linear.duals,
                min(incumbent.cutoff - before, _WIDE * bound),
            )
            if warm and bound - before < _ROOT_GAIN * gap:
                return

    def evolve(self) -> None:
        """Breed until the search stalls. A small tender's tree comes by the good sets sooner."""
        run, idle = self._run, _PATIENCE * self._small
        while idle < _PATIENCE and not run.over():
            before = run.cost
            self._genetic.breed()
            self._genetic.awarder.deepen()
            gained = run.best and run.cost < before - _WORTHWHILE * (run.cost - run.lower_bound)
            idle = 0 if gained else idle + 1

    def prove(self, nodes: float) -> None:
        """Branch, for so many `nodes` at most."""
        run, genetic, spare, done = self._run, self._genetic, _NODES_AFTER_PROOF, 0
        if not self._open or run.halted():
            return
        run.stage = "Proving"
        if not self._tiny:
            genetic.awarder.polish()
        tender = self._incumbent.tender
        nearly = run.cost - run.lower_bound < _NEARLY_PROVEN * abs(run.lower_bound)
        if covering := bool(tender.ties.any()):
            self._tree.search_core(self._root)
        as_leaf = self._tiny or covering or (self._small and nearly)
        self._tree.plant(self._root, as_leaf, self._by_lp)
        while done < nodes and spare and not run.halted() and self._tree.grow():
            done, spare = done + 1, spare - run.proven
            if not as_leaf and (as_leaf := done >= self._most_nodes()):
                self._tree.plant(self._root, True, False)
            if not run.proven and done % _NODES_A_PACKING == 0:
                genetic.awarder.deepen()
                genetic.awarder.polish()
                if done % _NODES_A_CHILD == 0:
                    genetic.breed()

    def _most_nodes(self) -> float:
        """The nodes after which HiGHS is likelier than the tree to settle the tender."""
        tender = self._incumbent.tender
        if self._run.best is None:
            return _NODES_WITHOUT_PLAN if len(tender.segments) <= _MEDIUM else np.inf
        if len(tender.segments) <= _FEW and np.bincount(tender.deals.vendor).max() > 1:
            return _NODES_WITH_DEALS
        return _NODES_WITH_SIDES if self._by_lp else np.inf

    @property
    def _open(self) -> bool:
        """Whether a plan of interest may still be found."""
        return self._run.lower_bound < self._incumbent.cutoff
