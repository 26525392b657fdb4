"""Plain HiGHS on the textbook formulation of a tender, with its default settings and one thread.

It reads the rules for itself, sharing nothing with `solver.rules`, so tests check against it too.
"""

import operator
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from benchmarks.traces import Trace
from solver import Attribute, AwardRule, Condition, Measure, Problem
from solver.arrays import Floats
from solver.programs.program import Program
from solver.result import OPTIMAL_GAP, relative_gap

_ORDERINGS = {"<>": operator.ne, "<": operator.lt, ">": operator.gt}


class Textbook:
    """A column for each vendor and candidate award, y ≤ x for each, and a row for each limit.

    A candidate is a quote for one share of a fixed Split, or for all of its material. Under Splits
    it has a second column, for the part that it takes. `stock_cost` is what an award of so many
    units of a material costs beyond its price. The products' own costs are left out.
    """

    def __init__(
        self, problem: Problem, stock_cost: Callable[[int, float], float] = lambda *_: 0.0
    ) -> None:
        self._problem, self.program = problem, Program(0.0, 1.0)
        vendors, quotes, program = problem.vendors, problem.quotes, self.program
        candidates = [
            (quote, rank, share)
            for quote, material in enumerate(quotes.material.tolist())
            for rank, share in enumerate(problem.materials.shares(material))
        ]
        self._quote, rank, share = map(np.array, zip(*candidates, strict=True))
        self._material, self._vendor = quotes.material[self._quote], quotes.vendor[self._quote]
        self._units = share * problem.material_demand[self._material]
        self._spend = (quotes.unit_price * (1 - problem.term("discount")))[
            self._quote
        ] * self._units
        cost = self._spend + list(map(stock_cost, self._material, self._units))
        free = problem.splittable[self._material]
        self._used = program.add_columns("vendor", vendors.fixed_cost, whole=True)
        self._parts = program.add_columns("award", cost, whole=~free)
        self._wins = self._parts.copy()
        if problem.policy.min_share:  # Without one, a part needs no column for whether it is won.
            self._wins[free] = program.add_columns("wins", np.zeros(free.sum()), whole=True)
            for part, won in zip(self._parts[free], self._wins[free], strict=True):
                self._row([part, won], [1, -1], high=0)
                self._row([part, won], [1, -problem.policy.min_share], low=0)
        self.costs = np.concatenate([vendors.fixed_cost, cost])

        lots = _grouped(zip(self._material, rank, strict=True))
        for lot in lots.values():
            self._row(self._parts[lot], 1, 1, 1)
        for (_, vendor), pair in _grouped(zip(self._material, self._vendor, strict=True)).items():
            self._row([*self._wins[pair], self._used[vendor]], [1] * len(pair) + [-1], high=0)
        self._add_limits()
        self._add_packages(share)
        for rule in problem.award_rules:
            self._add_rule(rule)

    def _add_limits(self) -> None:
        problem, vendors = self._problem, self._problem.vendors
        if (vendors.max_share < 1).any():
            total = self.program.add_columns("total", np.zeros(1), 0, np.inf)[0]
            self._row([*self._parts, total], [*self._spend, -1], 0, 0)
        for vendor, own in _grouped(self._vendor).items():
            if (capacity := vendors.capacity[vendor]) < np.inf:
                self._row(
                    [*self._parts[own], self._used[vendor]], [*self._units[own], -capacity], high=0
                )
            if (share := vendors.max_share[vendor]) < 1:
                self._row([*self._parts[own], total], [*self._spend[own], -share], high=0)
        if problem.rules.max_vendors is not None:
            self._row(self._used, 1, high=problem.rules.max_vendors)

    def _add_packages(self, share: Floats) -> None:
        package = self._problem.quotes.package[self._quote]
        items = _grouped(zip(package, self._material, strict=True))
        for number, offer in enumerate(self._problem.packages):
            taken = self._binary()
            for material in offer.materials:
                own = items[number, material]
                self._row([*self._parts[own], taken], [*share[own], -1], 0, 0)

    def _add_rule(self, rule: AwardRule) -> None:
        pooled = self._meets(rule.materials)
        chosen = pooled & self._meets(rule.vendors)
        keys = {column: self._values(column) for column in rule.for_each}
        of_materials = [values for column, values in keys.items() if column.table == "materials"]
        pool_keys = list(zip([0] * len(pooled), *of_materials, strict=True))
        pools = _grouped(pool_keys, pooled)
        if len(of_materials) == len(keys):  # Then a group exists even if no vendor is in it.
            groups = [(pool[chosen[pool]], pool) for pool in pools.values()]
        else:
            own = _grouped(zip(*keys.values(), strict=True), chosen).values()
            groups = [(group, pools[pool_keys[group[0]]]) for group in own]
        figure = 1.0 if rule.figure is None else np.array(self._values(rule.figure), float)
        for group, pool in groups:
            for sign, limit in ((-1, rule.at_least), (1, rule.at_most)):
                if limit is not None:
                    winners_only = sign < 0 and Attribute("vendors", "names") in keys
                    self._add_group(rule.measure, group, pool, figure, sign, limit, winners_only)

    def _add_group(
        self,
        measure: Measure,
        group: Any,
        pool: Any,
        figure: Any,
        sign: int,
        limit: float,
        winners_only: bool,
    ) -> None:
        amount = self._spend if "spend" in measure.lower() else self._units
        if measure is Measure.VENDORS:
            seats = _grouped(self._vendor[group]).values()
            columns = [self._any(group[seat], sign < 0) for seat in seats]
            values, bound = np.ones(len(columns)), limit
        elif measure is Measure.MATERIALS:
            columns, values, bound = list(self._wins[group]), np.ones(len(group)), limit
        elif measure.startswith("Share"):
            columns, bound = list(self._parts[pool]), 0
            values = (np.isin(pool, group) - limit) * amount[pool]
        elif measure.startswith("Average"):
            columns, values, bound = list(self._parts[group]), ((figure - limit) * amount)[group], 0
        else:
            columns, values, bound = list(self._parts[group]), (figure * amount)[group], limit
        values, bound = sign * values, sign * bound
        if winners_only:
            waived = values.clip(0).sum() + abs(bound)
            columns, values, bound = (
                [*columns, self._any(group)],
                np.append(values, waived),
                bound + waived,
            )
        self._row(columns, values, high=bound)

    def _any(self, awards: Any, only_if: bool = False) -> int:
        """A binary that is 1 if one of the awards is won, and with `only_if` in no other case."""
        column = self._binary()
        for award in awards:
            self._row([self._wins[award], column], [1, -1], high=0)
        if only_if:
            self._row([*self._wins[awards], column], [1] * len(awards) + [-1], low=0)
        return column

    def _meets(self, conditions: tuple[Condition, ...]) -> Any:
        met = np.ones(len(self._quote), bool)
        for each in conditions:
            equal = [one.value for one in conditions if one[:2] == each[:2]]
            test = _ORDERINGS.get(each.operator, lambda value, _: value in equal)  # noqa: B023
            met &= [test(value, each.value) for value in self._values(each.attribute)]
        return met

    def _values(self, column: Attribute) -> list[Any]:
        table = getattr(self._problem, column.table)
        values = table.names if column.column == "names" else table.attributes[column.column]
        rows = {"vendors": self._vendor, "materials": self._material, "quotes": self._quote}
        return [values[row] for row in rows[column.table].tolist()]

    def _binary(self) -> int:
        return int(self.program.add_columns("binary", np.zeros(1), whole=True)[0])

    def _row(self, columns: Any, values: Any, low: float = -np.inf, high: float = np.inf) -> None:
        self.program.put(
            self.program.add_rows("row", 1, low, high),
            np.array(columns, int),
            np.array(values, float),
        )


def _grouped(keys: Iterable[Any], among: Any = None) -> dict[Any, Any]:
    """The places at which each key stands."""
    places = defaultdict(list)
    for place, key in enumerate(keys):
        if among is None or among[place]:
            places[key].append(place)
    return {key: np.array(rows) for key, rows in places.items()}


def trace_textbook(problem: Problem, seconds: float, enough: float = 0.0) -> Trace:
    """Until a proof, or a plan that costs `enough` or less. Writing the program is not timed."""
    model, history, bounds = Textbook(problem), list[tuple[float, float]](), [0.0]
    started = time.perf_counter()

    def watch(bound: float, values: Floats | None) -> None:
        bounds.append(max(bounds[-1], bound))
        cost = np.inf if values is None else float(model.costs @ values[: len(model.costs)])
        if cost < (history[-1][1] if history else np.inf):
            history.append((time.perf_counter() - started, cost))

    def done() -> bool:
        cost = history[-1][1] if history else None
        return cost is not None and (
            cost <= enough or (relative_gap(cost, bounds[-1]) or 0) <= OPTIMAL_GAP
        )

    answer = model.program.solve(seconds, done, watch=watch)
    watch(answer.bound, answer.values)
    return Trace(history, bounds[-1], time.perf_counter() - started, "")
