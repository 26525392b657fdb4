"""Branch and reduce, best bound first.

A general solver branches on awards alone and keeps the ranges of w that it was given, and the
gap lives in those ranges. This tree also branches on the pace and spread of the quantities.
"""

import heapq
import itertools
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.model import Model
from solver.proof.branching import Brancher, Split
from solver.proof.relaxation import Node, Point, relax
from solver.proof.shape import Shape
from solver.result import OPTIMAL_GAP
from solver.run import Run
from solver.workers import Workers

# Splits under way at once. It is fixed, and their results are taken in order, so that the tree
# is the same on any number of threads.
_UNDER_WAY = 3
_ROUNDS = 4


class _Work(NamedTuple):
    parent: Node
    split: Split
    cutoff: float
    children: list[Callable[[], Node | None]]


def cutoff_of(run: Run) -> float:
    """Regions that cannot get below this need no closer look."""
    return run.cost * (1 - 0.9 * OPTIMAL_GAP)


def branch(
    model: Model,
    shape: Shape,
    root: Node,
    run: Run,
    workers: Workers,
    receive: Callable[[Point], None],
    most_nodes: float,
) -> list[Node]:
    """Raise the run's bound. Returns the nodes that no split can help, if no others are left."""
    brancher, order = Brancher(model, shape), itertools.count()
    waiting: list[tuple[float, int, Node]] = [(root.bound, next(order), root)]
    under_way: deque[_Work] = deque()
    stuck: list[Node] = []
    floor, nodes = np.inf, 0
    while not run.over():
        cutoff = cutoff_of(run)
        while waiting and len(under_way) < _UNDER_WAY and nodes < most_nodes:
            node = heapq.heappop(waiting)[2]
            if node.bound >= cutoff:
                waiting.clear()
            elif (split := brancher.split(node)) is None:
                stuck.append(node)
                floor = min(floor, node.bound)
                if node.point:
                    receive(node.point)
            else:
                children = [replace(node, region=part) for part in split.parts]
                tasks = [partial(relax, model, shape, c, cutoff, run, _ROUNDS) for c in children]
                under_way.append(_Work(node, split, cutoff, list(map(workers.begin, tasks))))
                nodes += len(children)
        known = [work.parent.bound for work in under_way] + [entry[0] for entry in waiting[:1]]
        run.raise_bound(min(cutoff, floor, *known))
        if not under_way:
            return [] if waiting else stuck

        parent, split, cutoff, results = under_way.popleft()
        alive = [child for result in results if (child := result()) is not None]
        ends = [child.bound for child in alive] + [cutoff] * (2 - len(alive))
        brancher.learn(split, [end - parent.bound for end in ends])
        for child in alive:
            heapq.heappush(waiting, (child.bound, next(order), child))
        if alive and alive[0].point and next(order) % 5 == 0:
            receive(alive[0].point)
    return []
