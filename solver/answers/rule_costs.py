"""What the buying rules cost: the problem is solved again without all of them, and without each."""

from dataclasses import dataclass, replace

from solver.answers.effort import Effort
from solver.answers.plans import improved, saving
from solver.problem import Problem
from solver.result import OPTIMAL_GAP, Finding, Plan, Result, Status
from solver.rules import lift, stated
from solver.variants import bought_as

_MOST_APART = 8  # Beyond this many, the rules of one kind are lifted together.
_SHORTEST_SHARE = 0.15  # of the main solve's time: a solve with less would say nothing


@dataclass(frozen=True, eq=False)
class Lifted:
    """The `problem` without some `rules` of the kind `name`, and its result if there was time."""

    name: str
    rules: tuple[Finding, ...]
    problem: Problem
    result: Result | None = None

    def cost(self, main: Result) -> float | None:
        """How much lower the evaluated cost is without these rules; None if no plan was found."""
        found = saving(main, self.result)
        return found and max(found, 0.0)

    def binds(self, main: Result) -> bool | None:
        """True if a cheaper plan was found, False if there is provably none, otherwise None."""
        if self.cost(main):
            return True
        if self.result is None or main.evaluated_cost is None:
            return None
        bound = self.result.lower_bound
        proven = bound is not None and bound >= main.evaluated_cost * (1 - OPTIMAL_GAP)
        return False if proven or self.result.status is Status.INFEASIBLE else None


@dataclass(frozen=True, eq=False)
class RuleCosts:
    """`each` keeps all the other rules, so the costs need not add up to that of `together`."""

    together: Lifted
    each: tuple[Lifted, ...]

    def plans(self) -> list[Plan | None]:
        return [lifted.result.plan for lifted in (self.together, *self.each) if lifted.result]

    def with_any_vendors(self) -> Result | None:
        """The result without the one limit on the number of vendors, if there is just one."""
        counts = [one for one in self.each if one.rules[0].column in ("min_vendors", "max_vendors")]
        return counts[0].result if len(counts) == 1 else None

    def offered(self, *others: Plan | None) -> "RuleCosts":
        """With other plans where they are allowed and cheaper, and the best of all for no rules."""

        def better(one: Lifted, plans: list[Plan | None]) -> Lifted:
            return replace(one, result=one.result and improved(one.problem, one.result, plans))

        each = tuple(better(one, [*others]) for one in self.each)
        return RuleCosts(better(self.together, [*others, *self.plans()]), each)


def has_rules(problem: Problem) -> bool:
    return bool(_kinds(problem))


def _kinds(problem: Problem) -> list[tuple[str, list[Finding]]]:
    """The uses of each rule. Whole units are a fact, and dates are priced by the days of delay."""

    def is_priced(use: Finding) -> bool:
        if use.column == "order_multiple":
            return problem.products.order_multiple[use.row] != 1
        return use.column != "need_within_days"

    kinds = [(name, [*filter(is_priced, uses)]) for name, uses in stated(problem)]
    return [(name, uses) for name, uses in kinds if uses]


def rule_costs(
    problem: Problem, main: Result, effort: Effort, deadline: float, uncounted: Result | None = None
) -> RuleCosts:
    """Solve from the main plan until `deadline`, on the effort's clock.

    `uncounted` is what is known with any number of vendors: a better start for where Max vendors
    is lifted, and if proven the answer for that rule alone.
    """
    kinds = _kinds(problem)
    everything = [each for _, instances in kinds for each in instances]
    if len(everything) <= _MOST_APART:
        kinds = [(name, [each]) for name, instances in kinds for each in instances]

    def solved(lifted: Lifted, share: float) -> Lifted:
        left = deadline - effort.seconds
        start, rules = main.plan, lifted.problem.rules
        if uncounted and uncounted.plan and rules.max_vendors is None:
            start = uncounted.plan
            alone = len(lifted.rules) == 1 and lifted.rules[0].column == "max_vendors"
            if alone and not rules.min_vendors and uncounted.status is Status.OPTIMAL:
                return replace(lifted, result=uncounted)
        if left < effort.shortest(problem) or effort.stopped():
            unsolved = replace(
                lifted, result=improved(lifted.problem, Result(Status.UNKNOWN), [start])
            )
            return unsolved if unsolved.cost(main) else lifted
        seconds = min(left, max(share * left, _SHORTEST_SHARE * main.seconds))
        result = effort.compare(lifted.problem, seconds, start, "Costing the rules")
        return replace(lifted, result=result)

    together = Lifted("All rules", tuple(everything), bought_as(problem, lift(problem, everything)))
    together = solved(together, 1.0 if len(kinds) == 1 else 0.4)
    free = together.result
    # The problem with no rules bounds all the others, and may settle them. That fails with a split,
    # or where a vendor that is let in is the only one in time.
    settles = free is not None and free.plan is not None and not problem.materials.split
    settles = settles and (together.problem.late == problem.late).all()
    each = []
    for done, (name, instances) in enumerate(kinds):
        lifted = Lifted(name, tuple(instances), bought_as(problem, lift(problem, instances)))
        known = free if len(kinds) == 1 else None
        if free and settles and not known:
            empty = replace(free, status=Status.UNKNOWN, plan=None, costs=None)
            known = improved(lifted.problem, empty, [main.plan, free.plan])
            if (saving(free, known) or 0) < 0 or not known.plan:
                known = None
        each.append(
            replace(lifted, result=known) if known else solved(lifted, 1 / (len(kinds) - done))
        )
    return RuleCosts(together, tuple(each))
