"""Best-first branch and bound on vendors and their deals, with reduced-cost fixing.

A node whose deals are all decided is a leaf for HiGHS. One that HiGHS does not settle within its
nodes is parked, and gets more of them once no other node is open.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from solver.arrays import Bools, Floats, sum_by
from solver.award.incumbent import Incumbent, Scope
from solver.award.linearisation import Segments
from solver.award.points import Points, corners
from solver.award.proof.ascent import NODE_REACH, ROOT_REACH, Ascent, Scaling
from solver.award.proof.lagrangian import Multipliers, Relaxation
from solver.award.proof.leaves import LeafSolver, Settled
from solver.award.tender import Tender

# A node climbs in rounds of this many steps, for as long as the last round's gain, `_HOPE` times
# over, would take it to the cutoff.
_ROUND, _HOPE = 8, 3
_MOST_ROUNDS = 12
# HiGHS gets this many nodes for a leaf at first, and ten times more at each return to it.
_FIRST_NODES = 50
# Where lots are few and large, the steps of packing that take about as long as one of those nodes.
_STEPS_A_NODE, _MOST_STEPS = 20, 30_000
# The segments are compiled again once the cutoff has ruled out this share of them.
_WORTH_PRUNING = 0.15
# The deal that is branched on has the largest u^`_LEANING` · (1 − u) for its mean use u, as ruling
# out a deal that is much used raises the bound the most. Its use breaks ties.
_LEANING, _TIE = 3, 1e-3
# The core has so many deals for each one in the best plan, and gets so many nodes.
_CORE, _CORE_NODES = 3, 200


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    scope: Scope = field(compare=False)
    multipliers: Multipliers = field(compare=False)
    segments: Segments | None = field(compare=False, default=None)  # only a leaf has its own
    nodes: int = field(compare=False, default=_FIRST_NODES)


class Tree:
    """`visit` is shown the ascent of each node that stays open, and `fill` packs a leaf's deals."""

    def __init__(
        self,
        incumbent: Incumbent,
        visit: Callable[[Ascent], None],
        fill: Callable[[Bools, int], None],
    ) -> None:
        self._incumbent, self._visit, self._fill = incumbent, visit, fill
        self._tender, self._leaves = incumbent.tender, LeafSolver(incumbent)
        self._points = _corners(self._tender)
        self._numbers = count()
        self._open: list[_Node] = []
        self._parked: list[_Node] = []
        self._floor = np.inf  # of the leaves that more work would not settle
        self._segment_bounds = np.full(len(self._tender.segments), -np.inf)

    def root(self, lots: Floats, sides: Floats) -> Ascent:
        """The ascent of the whole problem, from these multipliers."""
        relaxation = self._relaxation(self._incumbent.whole)
        self._packs, self._scaling = relaxation.packs, Scaling(relaxation)
        start = relaxation.starting(lots, sides)
        return Ascent(self._incumbent, relaxation, start, self._scaling, ROOT_REACH)

    def _bounds_at(self, root: Ascent) -> Floats:
        """By segment, a bound on the plans that use it."""
        if root.best.bound == np.inf:
            return np.full(len(self._tender.segments), np.inf)
        relaxation = self._relaxation(self._incumbent.whole)
        return relaxation.segment_bounds(relaxation.at(root.best.multipliers))

    def plant(self, root: Ascent, as_leaf: bool, by_lp: bool) -> None:
        """Start from the root's best multipliers. A root that is a leaf goes straight to HiGHS.

        With `by_lp`, a node that the ascent leaves open gets the bound of its linear program too.
        """
        whole, best = self._incumbent.whole, root.best
        self._segment_bounds, self._by_lp = self._bounds_at(root), by_lp
        node = _Node(best.bound, next(self._numbers), whole, best.multipliers)
        self._parked, self._floor = [], np.inf
        self._open = [
            replace(node, segments=self._segments(whole, self._segment_bounds)) if as_leaf else node
        ]

    def search_core(self, root: Ascent) -> None:
        """Let HiGHS choose among the deals with the lowest reduced costs, and the best plan's."""
        incumbent, segments = self._incumbent, self._tender.segments
        if incumbent.awards is None:
            return
        core = np.bincount(incumbent.awards.deal, minlength=len(self._tender.deals)) > 0
        core[np.argsort(root.best.worth, kind="stable")[: _CORE * core.sum()]] = True
        scope = Scope(
            core | incumbent.whole.certain(self._tender.deals.vendor), incumbent.whole.forced
        )
        self._leaves.improve(segments.subset(scope.allowed[segments.deal]), scope, _CORE_NODES)

    def grow(self) -> bool:
        """Work on one node. False if none was left."""
        incumbent = self._incumbent
        for nodes in (self._open, self._parked):
            if nodes and nodes[0].bound >= incumbent.cutoff:
                nodes.clear()
        if busy := self._open or self._parked:
            self._prune()
            node = heapq.heappop(busy)
            self._branch(node) if node.segments is None else self._close(node)
        waiting = [nodes[0].bound for nodes in (self._open, self._parked) if nodes]
        incumbent.raise_bound(min([self._floor, *waiting]))
        return bool(waiting)

    def _relaxation(self, scope: Scope) -> Relaxation:
        return Relaxation(self._tender, self._points, scope, self._incumbent.cutoff)

    def _segments(self, scope: Scope, bounds: Floats) -> Segments:
        segments = self._tender.segments
        return segments.subset(
            scope.allowed[segments.deal]
            & (np.maximum(bounds, self._segment_bounds) < self._incumbent.cutoff)
        )

    def _prune(self) -> None:
        keep = self._segment_bounds < self._incumbent.cutoff
        if 0 < keep.mean() < 1 - _WORTH_PRUNING:
            self._tender = self._tender.with_segments(self._tender.segments.subset(keep))
            self._points = _corners(self._tender)
            self._segment_bounds = self._segment_bounds[keep]

    def _branch(self, node: _Node) -> None:
        incumbent, vendor, scope = self._incumbent, self._tender.deals.vendor, node.scope
        relaxation = self._relaxation(scope)
        if relaxation.uncovered:
            return
        ascent = Ascent(incumbent, relaxation, node.multipliers, self._scaling, NODE_REACH)
        for _ in range(_MOST_ROUNDS * (relaxation.packs or self._undecided(scope).any())):
            before = ascent.best.bound
            ascent.climb(_ROUND)
            bound = ascent.best.bound
            if bound >= incumbent.cutoff or bound + _HOPE * (bound - before) < incumbent.cutoff:
                break
        if ascent.best.bound < incumbent.cutoff:
            self._visit(ascent)
        node = replace(
            node, bound=max(node.bound, ascent.best.bound), multipliers=ascent.best.multipliers
        )
        if node.bound >= incumbent.cutoff:
            return
        used, unused = relaxation.forced_bounds(ascent.best)
        scope = Scope(used < incumbent.cutoff, unused >= incumbent.cutoff)
        undecided = self._undecided(scope)
        if not undecided.any():
            self._fill(scope.allowed, 0)
            bounds = relaxation.segment_bounds(ascent.best) if self._packs else self._segment_bounds
            leaf = self._leaves.screened(self._segments(scope, bounds), scope)
            self._push(self._open, replace(node, scope=scope, segments=leaf.segments), leaf.bound)
            return

        use = ascent.use * scope.allowed
        if self._by_lp:
            linear = self._leaves.screened(self._segments(scope, self._segment_bounds), scope)
            node, use = (
                replace(node, bound=max(node.bound, linear.bound)),
                use if linear.use is None else linear.use,
            )
        by_vendor = sum_by(vendor, use, len(scope.forced))
        unsure = np.where(scope.forced[vendor], use, by_vendor[vendor])
        doubt = unsure**_LEANING * (1 - unsure) + _TIE * use
        deal = int(np.where(undecided, doubt, -1).argmax())
        own, forced = vendor == vendor[deal], scope.forced.copy()
        if forced[vendor[deal]]:
            this = np.arange(len(vendor)) == deal
            for kept in (this, own & ~this):
                child = replace(node, scope=Scope(scope.allowed & (kept | ~own), forced))
                self._push(self._open, child, used[kept].min())
        else:
            forced[vendor[deal]] = True
            self._push(
                self._open, replace(node, scope=Scope(scope.allowed, forced)), used[own].min()
            )
            without = Scope(scope.allowed & ~own, scope.forced)
            self._push(self._open, replace(node, scope=without), unused[vendor[deal]])

    def _undecided(self, scope: Scope) -> Bools:
        vendor = self._tender.deals.vendor
        several = np.bincount(vendor, scope.allowed, len(scope.forced)) > 1
        return scope.allowed & (~scope.forced | several)[vendor]

    def _close(self, node: _Node) -> None:
        """Pack the leaf's set for about as long as HiGHS will get, then screen it and ask HiGHS."""
        assert node.segments is not None
        leaf = Settled(node.bound, node.segments)
        if decided := not self._undecided(node.scope).any():
            self._fill(
                node.scope.allowed, min(_STEPS_A_NODE * node.nodes, _MOST_STEPS) * self._packs
            )
        if decided or self._by_lp:
            leaf = self._leaves.screened(node.segments, node.scope)
        bound = max(node.bound, leaf.bound)
        if leaf.segments is not None and bound < self._incumbent.cutoff:
            alone = not self._open and not self._parked and self._floor >= self._incumbent.cutoff
            leaf = self._leaves.close(leaf.segments, node.scope, node.nodes, alone)
        for half in leaf.halves:
            self._push(self._open, replace(node, bound=bound, segments=half), leaf.bound)
        if leaf.halves:
            return
        if leaf.segments is None:
            self._floor = min(self._floor, max(bound, leaf.bound))
        else:
            node = replace(
                node, bound=bound, segments=leaf.segments, nodes=min(10 * node.nodes, 2**30)
            )
            self._push(self._parked, node, leaf.bound)

    def _push(self, nodes: list[_Node], node: _Node, bound: float) -> None:
        if (bound := max(node.bound, bound)) < self._incumbent.cutoff:
            heapq.heappush(nodes, replace(node, bound=bound, number=-next(self._numbers)))


def _corners(tender: Tender) -> Points:
    return corners(tender, tender.counts_awards or tender.is_tied)
