"""The buying rules. Each class holds a rule's check, its breach, its rows and its name."""

from collections.abc import Iterable

import numpy as np

from solver.model import Model
from solver.problem import Problem
from solver.result import Finding
from solver.rules.on_items import LockedVendor, OrderMultiple, Split
from solver.rules.on_plan import MaxSwitches, MaxVendors, MinVendors
from solver.rules.on_vendors import Capacity, Excluded, MaxShare, MinSpend, Required
from solver.rules.rule import Rule

RULES: tuple[Rule, ...] = (
    MinVendors(),
    MaxVendors(),
    MaxSwitches(),
    Required(),
    Excluded(),
    MaxShare(),
    MinSpend(),
    LockedVendor(),
    Split(),
    OrderMultiple(),
)

# Capacity is a fact about a vendor, not the buyer's wish, but it is enforced in the same way.
CAPACITY = Capacity()


def in_force(problem: Problem) -> list[Rule]:
    """Capacity and the buying rules, where the problem uses them."""
    return [rule for rule in (CAPACITY, *RULES) if rule.applies(problem)]


def admit(model: Model) -> Model:
    """The model without the options that a rule forbids outright."""
    keep = np.ones(len(model.options), bool)
    for rule in in_force(model.problem):
        if (allowed := rule.allows(model)) is not None:
            keep &= allowed
    return model.restricted(keep)


def lift(problem: Problem, instances: Iterable[Finding]) -> Problem:
    """The problem without some uses of rules, as `Rule.instances` lists them."""
    instances = list(instances)
    for rule in (CAPACITY, *RULES):
        own = [use for use in instances if (use.table, use.column) == (rule.table, rule.column)]
        if own:
            problem = rule.lifted(problem, [use.row for use in own if use.row is not None])
    return problem
