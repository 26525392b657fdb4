"""Spatial branch and bound, best bound first, with a mixed-integer program for each leaf."""

import heapq
import itertools
import weakref
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.coupled.proof.branching import Brancher, Split
from solver.coupled.proof.leaves import LeafSolver
from solver.coupled.proof.relaxation import Node, Point, relax, reoptimise
from solver.coupled.threads import Threads
from solver.programs.formulation import Formulation

# Nodes under way at once. It is fixed, and their results are taken in order, so that the tree
# is the same on any number of threads.
_UNDER_WAY = 4
# The most rounds of narrowing at a node that has no cheaper way to gain.
_ROUNDS = 4
# A program serves its descendants until their gap is this share of its own. By then most of its
# options are gone, and its tangents are too far apart.
_STALE = 0.2
# The latest programs are kept up to this many entries in all, some 100 MB.
_KEPT_ENTRIES = 3e6
# A leaf's mixed-integer program counts as this many nodes against the allowance.
_LEAF_EFFORT = 20
# Neighbours round to much the same plan, so only some nodes seed the search. The interval starts at
# so many nodes, and grows by as many with each seed that brings nothing.
_NODES_A_SEED = 6


class _Work(NamedTuple):
    node: Node
    finish: Callable[[], None]


class _Open:
    """The nodes that wait, lowest bound first. One whose program was let go comes back without."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Node, Callable[[], Formulation | None]]] = []
        self._order = itertools.count()
        self._kept: dict[Formulation, int] = {}

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def bound(self) -> float:
        return self._heap[0][0] if self._heap else np.inf

    def push(self, node: Node) -> None:
        form = weakref.ref(node.form) if node.form else lambda: None
        heapq.heappush(self._heap, (node.bound, next(self._order), replace(node, form=None), form))
        if node.form:
            self._kept[node.form] = self._kept.pop(node.form, 0) or node.form.program.entry_count
            while sum(self._kept.values()) > _KEPT_ENTRIES:
                del self._kept[next(iter(self._kept))]

    def pop(self) -> Node:
        _, _, node, form = heapq.heappop(self._heap)
        return replace(node, form=form()) if form() in self._kept else node


class Tree:
    """A plan in no open or stuck node costs at least `floor`. Stuck nodes are the leaves that
    a brief search did not settle."""

    def __init__(
        self,
        root: Node,
        leaves: LeafSolver,
        brancher: Brancher,
        pool: Threads,
        seed: Callable[[Point], None],
    ) -> None:
        self._leaves, self._brancher, self._pool, self._seed = leaves, brancher, pool, seed
        self._open = _Open()
        self._effort = self._unseeded = self._idle_seeds = 0
        # Until the first leaf, the better child goes first: its plan helps to prune the rest.
        self._diving = not brancher.shape
        self._next = [root]
        self.floor = np.inf
        self.stuck: list[Node] = []

    def grow(self, most_nodes: float) -> bool:
        """Raise the run's bound, by up to `most_nodes` in all. True if only stuck ones are left."""
        run, under_way = self._leaves.run, deque[_Work]()
        while not run.halted():
            cutoff = run.cost * (1 - self._brancher.gap)
            self.floor = min(self.floor, cutoff)
            while (self._next or self._open) and len(under_way) < _UNDER_WAY:
                if self._effort >= most_nodes:
                    break
                node = self._next.pop() if self._next else self._open.pop()
                if node.bound < cutoff:
                    under_way.append(self._begin(node, cutoff))
            left = [*(work.node for work in under_way), *self._next, *self.stuck]
            run.raise_bound(min(self.floor, self._open.bound, *(node.bound for node in left)))
            if not under_way:
                return not (self._next or self._open)
            under_way.popleft().finish()
        return False

    def _begin(self, node: Node, cutoff: float) -> _Work:
        model, run, shape = self._leaves.model, self._leaves.run, self._brancher.shape
        split = self._brancher.split(node)
        if split is None and (node.settled or node.point is None):
            return self._begin_leaf(node, cutoff)
        solve: Callable[[Node], Node | None]
        fresh = node.form and cutoff - node.bound > _STALE * (cutoff - node.written_at)
        if shape and split and split.keeps_ranges and fresh:
            solve = partial(reoptimise, model, cutoff=cutoff, run=run)
        else:
            rounds = _ROUNDS if not (shape and split) else 2 if split.keeps_ranges else 1
            solve = partial(relax, model, shape, cutoff=cutoff, run=run, rounds=rounds)
        parts = split.parts if split else [node.region]
        children = [self._pool.begin(partial(solve, replace(node, region=part))) for part in parts]
        self._effort += len(children)
        return _Work(node, partial(self._take, node, split, cutoff, children))

    def _begin_leaf(self, node: Node, cutoff: float) -> _Work:
        leaves, self._diving = self._leaves, False
        self._effort += _LEAF_EFFORT
        leaf = self._pool.begin(partial(leaves.search, node, cutoff))

        def finish() -> None:
            bound, found = leaf()
            if found:
                leaves.receive(*found)
            if bound < min(cutoff, leaves.run.cost * (1 - self._brancher.gap)):
                self.stuck.append(replace(node, bound=max(node.bound, bound), form=None))
            else:
                self.floor = min(self.floor, bound)

        return _Work(node, finish)

    def _take(
        self,
        parent: Node,
        split: Split | None,
        cutoff: float,
        results: list[Callable[[], Node | None]],
    ) -> None:
        """Take in a node's children. Without a split, the one child is the node bounded again."""
        alive = sorted(filter(None, (result() for result in results)), key=lambda node: node.bound)
        if split:
            ends = [child.bound for child in alive] + [cutoff] * (2 - len(alive))
            self._brancher.learn(split, [end - parent.bound for end in ends])
        for rank, child in enumerate(alive):
            child = replace(child, settled=not (split and self._brancher.shape))
            if self._diving and rank == 0 and not self._next:
                self._next.append(child)
            else:
                self._open.push(child)
            if self._brancher.shape:
                self._offer_seed(child)

    def _offer_seed(self, node: Node) -> None:
        self._unseeded += 1
        if node.point and (node.settled or self._unseeded > _NODES_A_SEED * self._idle_seeds):
            run, before = self._leaves.run, self._leaves.run.cost
            self._seed(node.point)
            self._unseeded = 0
            self._idle_seeds = 0 if run.cost < before else self._idle_seeds + 1
