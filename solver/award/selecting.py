"""Good vendors and a bound at given costs of the options: a subproblem of coupled orders."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.award.compiling import at_costs
from solver.award.engine import Engine
from solver.award.incumbent import Incumbent
from solver.model import Model
from solver.model.deals import rebates_at
from solver.result import Costs, Plan
from solver.rules import Awards, constraints, keeps
from solver.run import Run
from solver.search import SearchParts


@dataclass(frozen=True, eq=False)
class Selected:
    """`choices` keep the rules, best first. With fixed costs and rebates, none is below `bound`."""

    choices: list[Ints]
    bound: float


def select(
    model: Model,
    costs: Floats,
    run: Run,
    rng: np.random.Generator,
    nodes: int | None = None,
    start: Ints | None = None,
    share: float = 1.0,
    cutoff: float = np.inf,
) -> Selected:
    """Order limits and freight rates are ignored, as is an option of infinite cost.

    Without `nodes` it stops at a first good choice. With them it works out the root's bound,
    searches until it stalls, and branches that often. `run` only halts it, at `share` of its
    time limit. Choices from `cutoff` up are of no interest, and the bound may stop there.
    """
    inner = _Inner(model, costs, run, share)
    tender = at_costs(model, costs, 0.0, inner.plan)
    engine = Engine(Incumbent(tender, inner, cutoff), rng, SearchParts())
    first = None if start is None else inner.plan(start)
    if first and start is not None and np.isfinite(costs[start]).all():
        inner.offer(first)
    if engine.begin(first) and nodes is not None and engine.climb():
        engine.evolve()
        engine.prove(nodes)
    return Selected(inner.choices[::-1], inner.lower_bound)


class _Inner(Run):
    """Costs a choice at the given costs, and checks only the rules."""

    def __init__(self, model: Model, costs: Floats, outer: Run, share: float) -> None:
        super().__init__(model.problem, outer.time_limit)
        self._model, self._costs, self._outer, self._share = model, costs, outer, share
        self._constraints = constraints(model.problem)
        self.choices: list[Ints] = []

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._share * self._outer.time_limit - self._outer.seconds)

    def halted(self, share: float = 1.0) -> bool:
        return self._outer.halted(self._share)

    def plan(self, choice: Ints) -> Plan:
        self._choice = choice
        return self._model.plan(
            choice, np.where(self._model.lines.multiple > 0, self._model.lines.multiple, 1)
        )

    def offer(self, plan: Plan) -> bool:
        model, problem, choice = self._model, self.problem, self._choice
        if not np.array_equal(model.options.lot[choice], np.arange(model.lots)):
            return False
        vendor = model.options.vendor[choice]
        spend = sum_by(vendor, model.options.spend[choice], model.vendors)
        used = np.bincount(vendor, minlength=model.vendors) > 0
        cost = self._costs[choice].sum() + problem.vendors.fixed_cost[used].sum()
        cost -= rebates_at(problem, spend).sum()
        if not cost < self.cost:
            return False
        pairs, load = model.pair[choice], model.options.load[choice]
        awards = Awards(plan.quotes, np.ones(len(choice)), load, load, model.options.spend[choice])
        if np.bincount(pairs).max() > 1 or not keeps(problem, self._constraints, awards):
            return False
        self.best, self.cost = (plan, Costs(cost, 0, 0, 0, 0, 0, 0, 0)), cost
        self.choices.append(choice)
        return True
