"""Rules on the award as a whole."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints
from solver.model import Model
from solver.problem import NO_VENDOR, Problem
from solver.result import Finding
from solver.rules.on_vendors import vendor_rows
from solver.rules.rule import NO_ROWS, Awards, Rows, Rule


class _PlanRule(Rule):
    table = "rules"

    def limit(self, problem: Problem) -> int:
        return getattr(problem.rules, self.column)

    def applies(self, problem: Problem) -> bool:
        return self.limit(problem) is not None

    def instances(self, problem: Problem) -> list[Finding]:
        words = f"{self.name} of {self.limit(problem)}"
        return [self.finding(words, None)] if self.applies(problem) else []

    def lifted(self, problem: Problem, rows: list[int]) -> Problem:
        return self._with(problem, None)

    def broken(self, problem: Problem, words: str) -> Finding:
        return self.finding(f"{words}; {self.name} is {self.limit(problem)}.", None)


class MinVendors(_PlanRule):
    name, column = "Min vendors", "min_vendors"

    def violations(self, problem: Problem, awards: Awards) -> Iterator[Finding]:
        if awards.used.sum() < self.limit(problem):
            yield self.broken(problem, f"The number of vendors used is {awards.used.sum()}")

    def rows(self, model: Model) -> Rows:
        # A vendor counts only if it wins something.
        vendors, options = np.arange(model.vendors), len(model.options)
        wins = vendor_rows(
            model, vendors, -np.ones(options), options + vendors, np.ones(model.vendors)
        )
        return wins.plus(options + vendors, -1.0, -self.limit(model.problem))

    def plan_breach(self, model: Model, used: Floats | float, kept: Floats | float) -> Floats:
        return np.maximum(self.limit(model.problem) - used, 0)


class MaxVendors(_PlanRule):
    name, column = "Max vendors", "max_vendors"

    def violations(self, problem: Problem, awards: Awards) -> Iterator[Finding]:
        if awards.used.sum() > self.limit(problem):
            yield self.broken(problem, f"The number of vendors used is {awards.used.sum()}")

    def rows(self, model: Model) -> Rows:
        used = len(model.options) + np.arange(model.vendors)
        return NO_ROWS.plus(used, 1.0, self.limit(model.problem))

    def plan_breach(self, model: Model, used: Floats | float, kept: Floats | float) -> Floats:
        return np.maximum(used - self.limit(model.problem), 0)


class MaxSwitches(_PlanRule):
    """A material switches when its current vendor gets no share of it."""

    name, column = "Max switches", "max_switches"

    def _placed(self, problem: Problem) -> Ints:
        current = problem.materials.current_vendor
        return np.flatnonzero((current != NO_VENDOR) & (problem.material_demand > 0))

    def violations(self, problem: Problem, awards: Awards) -> Iterator[Finding]:
        current = problem.materials.current_vendor
        switches = sum(current[row] not in awards.shares[row] for row in self._placed(problem))
        if switches > self.limit(problem):
            yield self.broken(problem, f"The number of materials that switch is {switches}")

    def rows(self, model: Model) -> Rows:
        must_stay = len(self._placed(model.problem)) - self.limit(model.problem)
        return NO_ROWS.plus(np.flatnonzero(model.stays), -1.0, -must_stay)

    def plan_breach(self, model: Model, used: Floats | float, kept: Floats | float) -> Floats:
        return np.maximum(len(self._placed(model.problem)) - kept - self.limit(model.problem), 0)
