"""The mathematics of VendorPlan: `solve(problem)` gives a `Result`."""

from solver.problem import Bom, FreightBasis, Materials, Problem, Products, Quotes, Rules, Vendors
from solver.result import Costs, Plan, Progress, Result, Status
from solver.solving import solve

__all__ = [
    "Bom",
    "Costs",
    "FreightBasis",
    "Materials",
    "Plan",
    "Problem",
    "Products",
    "Progress",
    "Quotes",
    "Result",
    "Rules",
    "Status",
    "Vendors",
    "solve",
]
