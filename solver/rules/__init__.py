"""Every rule as a `Constraint`, which gives its rows, its figure, its words and its lifting."""

import numpy as np

from solver.model import Model
from solver.problem import Problem
from solver.rules.compiling import barred, constraints
from solver.rules.constraint import AT_LEAST, AT_MOST, Amount, Awards, Constraint
from solver.rules.lifting import lift, stated, with_limit
from solver.rules.on_items import LockedVendor, OrderMultiple, Split
from solver.rules.on_plan import MaxSwitches, MaxVendors, MinVendors
from solver.rules.on_vendors import Capacity, Excluded, MaxShare, MinSpend, Required
from solver.rules.rows import Rows, rows_of
from solver.rules.rule import Rule
from solver.rules.switching import breaks, forbidding, keeps, package_sizes

__all__ = [
    "AT_LEAST",
    "AT_MOST",
    "Amount",
    "Awards",
    "Constraint",
    "Rows",
    "barred",
    "breaks",
    "constraints",
    "forbidding",
    "keeps",
    "lift",
    "package_sizes",
    "rows_of",
    "stated",
    "with_limit",
]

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
