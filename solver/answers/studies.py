"""A `Study`: the plan, and everything that it was compared with."""

from dataclasses import dataclass, replace

from solver.answers import savings
from solver.answers.plans import improved
from solver.answers.rule_costs import RuleCosts
from solver.answers.scenarios import Outcome
from solver.answers.variations import Variation
from solver.answers.vendor_counts import VendorCounts
from solver.answers.why import EasedLimit, RunnerUp
from solver.problem import Problem
from solver.result import Plan, Result


@dataclass(frozen=True, eq=False)
class Study:
    """The main `result` and what it is compared with. `seconds` covers all of it.

    A comparison is missing where the data do not call for it, there is no plan, or the user
    stopped the run. `with_splits` is the result if Splits were Allowed.
    """

    problem: Problem
    result: Result
    seconds: float = 0.0
    today: savings.Today | None = None
    lowest_price: savings.Baseline | None = None
    rules: RuleCosts | None = None
    scenarios: tuple[Outcome, ...] = ()
    runners_up: tuple[RunnerUp, ...] = ()
    eased_limits: tuple[EasedLimit, ...] = ()
    untried_limits: int = 0
    interrupted: bool = False
    vendor_counts: VendorCounts | None = None
    with_splits: Result | None = None
    variations: tuple[Variation, ...] = ()

    def adopting(self, plans: list[Plan | None]) -> "Study":
        """Make the cheapest valid one of `plans` the plan, if it beats it."""
        result = improved(self.problem, self.result, plans)
        return self if result is self.result else replace(self, result=result).shared()

    def shared(self) -> "Study":
        """Offer the plan to each comparison, so that none looks dearer for an unlucky solve."""
        if (plan := self.result.plan) is None:
            return self
        outcomes = tuple(
            replace(one, result=one.result and improved(one.scenario.problem, one.result, [plan]))
            for one in self.scenarios
        )
        return replace(
            self,
            rules=self.rules and self.rules.offered(plan),
            scenarios=outcomes,
            variations=tuple(one.offered(plan) for one in self.variations),
            vendor_counts=self.vendor_counts and self.vendor_counts.offered([plan]),
        )
