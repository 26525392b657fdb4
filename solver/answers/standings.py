"""How a plan stands against each rule: its figure, beside the limit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.problem import Problem
from solver.referee import judge
from solver.result import Finding, Plan
from solver.rules import AT_MOST, Awards, constraints


class Standing(NamedTuple):
    """The `figure` of the group that comes nearest to its `limit`, of so many `groups`."""

    figure: float
    limit: float
    is_most: bool
    is_share: bool
    group: str
    groups: int


def standings(
    problem: Problem, plan: Plan, rules: Sequence[Sequence[Finding]]
) -> list[Standing | None]:
    """For each rule, given as its cells in one column. None where it has no figure to tell."""
    each = judge(problem, plan).awards
    awards, found = Awards.of(problem, plan, each.net_price, each.bought), {}
    for one in constraints(problem):
        if one.bars and one.table != "award_rules":
            continue
        figures = one.figures(awards)
        slack = one.sign * (one.limit - figures) / np.where(one.limit, np.abs(one.limit), 1)
        for place, cells in enumerate(rules):
            if (cells[0].table, cells[0].column) != (one.table, one.column):
                continue
            own = one.rows is None or np.isin(one.rows, [cell.row or 0 for cell in cells])
            if len(groups := np.flatnonzero(own & ~np.isnan(figures))):
                at = groups[slack[groups].argmin()]
                amounts = float(figures[at]), float(one.limit[at])
                kind = one.sign == AT_MOST, one.pool is not None
                label = one.labels[at] if one.labels else ""
                found[place] = Standing(*amounts, *kind, label, len(groups))
    return [found.get(place) for place in range(len(rules))]
