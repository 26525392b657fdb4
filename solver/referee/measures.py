"""The rows of the Rules sheet: each one's figure for a plan, held against its limits."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.award_rules import Measure
from solver.coverage import NO_GROUP, Coverage, coverage
from solver.problem import TOLERANCE, Problem
from solver.referee.awards import AwardCosts
from solver.result import Finding, Plan


def measured(
    problem: Problem, plan: Plan, each: AwardCosts, measure: Measure, scope: Coverage
) -> Floats:
    """A rule's figure in each of its groups. A share or an average of nothing is NaN."""
    rows, count = plan.quotes, len(scope.labels)
    group, units, spend = scope.group[rows], each.volume, each.net_price * each.volume
    quotes = problem.quotes
    vendor, material, part = quotes.vendor[rows], quotes.material[rows], quotes.part[rows]
    figure = 1.0 if scope.figure is None else scope.figure[rows]

    def total(values: Floats, by: Ints = group, size: int = count) -> Floats:
        return sum_by(by[by != NO_GROUP], values[by != NO_GROUP], size)

    def distinct(*keys: Ints) -> Floats:
        found = set(zip(group.tolist(), *(key.tolist() for key in keys), strict=True))
        return total(np.ones(len(found)), np.array([key[0] for key in found], int))

    def ratio(part: Floats, whole: Floats) -> Floats:
        return np.divide(part, whole, out=np.full(count, np.nan), where=whole > 0)

    def share(values: Floats) -> Floats:
        pools = total(values, scope.pool[rows], scope.pool.max(initial=0) + 1)
        return ratio(total(values), pools[scope.pool_of])

    return {
        Measure.VENDORS: lambda: distinct(vendor),
        Measure.MATERIALS: lambda: distinct(vendor, material, part),
        Measure.SPEND: lambda: total(spend),
        Measure.UNITS: lambda: total(units),
        Measure.SHARE_OF_SPEND: lambda: share(spend),
        Measure.SHARE_OF_UNITS: lambda: share(units),
        Measure.TOTAL: lambda: total(figure * units),
        Measure.AVERAGE: lambda: ratio(total(figure * units), total(units)),
        Measure.AVERAGE_BY_SPEND: lambda: ratio(total(figure * spend), total(spend)),
    }[measure]()


def check_award_rules(problem: Problem, plan: Plan, each: AwardCosts) -> Iterator[Finding]:
    for row, rule in enumerate(problem.award_rules):
        scope = coverage(problem, rule)
        name, group = rule.name or f"Rule {row + 1}", scope.group[plan.quotes]
        if (
            scope.figure is not None
            and np.isnan(scope.figure[plan.quotes][group != NO_GROUP]).any()
        ):
            yield Finding(f"{name} lacks its figure for an award.", "award_rules", row, "figure")
            continue
        figure = measured(problem, plan, each, rule.measure, scope)
        wins = np.bincount(group[group != NO_GROUP], minlength=len(figure)) > 0
        binds = wins | (not scope.winners_only)
        for column, sign, among in (("at_least", -1, binds), ("at_most", 1, True)):
            if (limit := getattr(rule, column)) is None or np.isinf(limit):
                continue
            broken = among & (sign * (figure - limit) > TOLERANCE * _scale(limit, scope))
            for at in np.flatnonzero(broken).tolist():
                where = f" for {scope.labels[at]}" if scope.labels[at] else ""
                words = f"{figure[at]:,.6g}{where}; it must be {column.replace('_', ' ')}"
                message = f"{name} comes to {words} {limit:,.6g}."
                yield Finding(message, "award_rules", row, column)


def _scale(limit: float, scope: Coverage) -> float:
    """What rounding is measured against: the limit, or X where figures of both signs cancel."""
    if limit or scope.figure is None or not (scope.figure < 0).any():
        return abs(limit)
    return float(np.nanmax(np.abs(scope.figure)))
