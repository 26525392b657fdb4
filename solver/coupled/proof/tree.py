"""Branch and reduce, best bound first, with HiGHS for the leaves."""

import heapq
import itertools
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.coupled.proof.branching import Brancher, Split
from solver.coupled.proof.leaves import LeafSolver
from solver.coupled.proof.relaxation import Node, Point, relax
from solver.coupled.threads import Threads

# Nodes under way at once. It is fixed, and their results are taken in order, so that the tree
# is the same on any number of threads.
_UNDER_WAY = 4
# The most rounds of narrowing at a node: fewer than at the root, as a gain serves fewer nodes.
_ROUNDS = 4
# A leaf's mixed-integer program counts as this many nodes against the allowance.
_LEAF_EFFORT = 20
# Only every so many nodes seed the search: neighbours round to much the same plan.
_NODES_A_SEED = 8


class _Work(NamedTuple):
    node: Node
    finish: Callable[[], None]


class Tree:
    """A plan in no open or stuck node costs at least `floor`. Stuck nodes are the leaves that
    a brief search did not settle."""

    def __init__(
        self, leaves: LeafSolver, brancher: Brancher, pool: Threads, seed: Callable[[Point], None]
    ) -> None:
        self._leaves, self._brancher, self._pool, self._seed = leaves, brancher, pool, seed
        self._waiting: list[tuple[float, int, Node]] = []
        self._order = itertools.count()
        self._effort = 0
        # Until the first leaf, the better child goes first: its plan helps to prune the rest.
        self._diving = not brancher.shape
        self._next: list[Node] = []
        self.floor = np.inf
        self.stuck: list[Node] = []

    def grow(self, root: Node, most_nodes: float) -> bool:
        """Raise the run's bound, and say whether only stuck nodes are left."""
        run, under_way = self._leaves.run, deque[_Work]()
        self._next.append(root)
        while not run.halted():
            cutoff = run.cost * (1 - self._brancher.gap)
            self.floor = min(self.floor, cutoff)
            while (self._next or self._waiting) and len(under_way) < _UNDER_WAY:
                if self._effort >= most_nodes:
                    break
                node = self._next.pop() if self._next else heapq.heappop(self._waiting)[2]
                if node.bound < cutoff:
                    under_way.append(self._begin(node, cutoff))
            left = [*(work.node for work in under_way), *self._next, *self.stuck]
            left += [entry[2] for entry in self._waiting[:1]]
            run.raise_bound(min([self.floor, *(node.bound for node in left)]))
            if not under_way:
                return not (self._next or self._waiting)
            under_way.popleft().finish()
        return False

    def _begin(self, node: Node, cutoff: float) -> _Work:
        leaves, split = self._leaves, self._brancher.split(node)
        if split is None:
            self._diving = False
            self._effort += _LEAF_EFFORT
            leaf = self._pool.begin(partial(leaves.search, node, cutoff))

            def settle() -> None:
                bound, found = leaf()
                if found:
                    leaves.receive(*found)
                if bound < min(cutoff, leaves.run.cost * (1 - self._brancher.gap)):
                    self.stuck.append(replace(node, bound=max(node.bound, bound)))
                else:
                    self.floor = min(self.floor, bound)

            return _Work(node, settle)

        solve = partial(relax, leaves.model, self._brancher.shape, cutoff=cutoff, run=leaves.run)
        children = [
            self._pool.begin(partial(solve, replace(node, region=part), rounds=_ROUNDS))
            for part in split.parts
        ]
        self._effort += len(children)
        return _Work(node, partial(self._take, node, split, cutoff, children))

    def _take(
        self, parent: Node, split: Split, cutoff: float, results: list[Callable[[], Node | None]]
    ) -> None:
        alive = sorted(filter(None, (result() for result in results)), key=lambda node: node.bound)
        ends = [child.bound for child in alive] + [cutoff] * (2 - len(alive))
        self._brancher.learn(split, [end - parent.bound for end in ends])
        for rank, child in enumerate(alive):
            number = next(self._order)
            if self._diving and rank == 0 and not self._next:
                self._next.append(child)
            else:
                heapq.heappush(self._waiting, (child.bound, number, child))
            if child.point and self._brancher.shape and number % _NODES_A_SEED == 0:
                self._seed(child.point)
