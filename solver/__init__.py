"""The mathematics of VendorPlan: `solve(problem)` gives a `Result`."""

from solver.award_rules import Attribute, AwardRule, Condition, Measure
from solver.offers import Alternate, with_alternates, with_packages
from solver.problem import (
    Bom,
    Buying,
    Currencies,
    FreightBasis,
    Materials,
    Package,
    Policy,
    Problem,
    Products,
    Quotes,
    Rebates,
    Rules,
    Vendors,
)
from solver.result import Costs, Plan, Progress, Result, Status
from solver.solving import solve

__all__ = [
    "Alternate",
    "Attribute",
    "AwardRule",
    "Bom",
    "Buying",
    "Condition",
    "Costs",
    "Currencies",
    "FreightBasis",
    "Materials",
    "Measure",
    "Package",
    "Plan",
    "Policy",
    "Problem",
    "Products",
    "Progress",
    "Quotes",
    "Rebates",
    "Result",
    "Rules",
    "Status",
    "Vendors",
    "solve",
    "with_alternates",
    "with_packages",
]
