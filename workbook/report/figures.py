"""A plan's figures by award, vendor and line, worked out once for the sheets and the JSON."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.checks import undecided_lines
from solver.problem import Problem
from solver.referee import judge
from solver.result import Costs, Finding, Plan

_AT_LIMIT = 1e-5


@dataclass(frozen=True, eq=False)
class Awards:
    """One row an award, in the order of the Materials sheet. Amounts are per year."""

    quote: Ints
    material: Ints
    vendor: Ints
    share: Floats
    volume: Floats
    purchase: Floats
    freight: Floats
    order_quantity: Floats
    at_min: Bools
    at_max: Bools


@dataclass(frozen=True, eq=False)
class Figures:
    """An order quantity is NaN where no cost depends on it, as any number would be made up."""

    problem: Problem
    costs: Costs
    awards: Awards
    order_quantities: Floats  # by line

    def by_vendor(self, by_award: Floats) -> Floats:
        return sum_by(self.awards.vendor, by_award, len(self.problem.vendors))

    @property
    def vendors(self) -> list[int]:
        """The rows of the vendors that are used, largest spend first."""
        spend = self.by_vendor(self.awards.purchase)
        return sorted(set(self.awards.vendor.tolist()), key=lambda row: (-spend[row], row))

    @property
    def orders_a_year(self) -> Floats:
        return self.problem.line_demand / self._ordered

    @property
    def fill_rates(self) -> Floats:
        """1 − B_i / Q_i by product: the part of demand that is met at once from stock."""
        products = self.problem.products
        return np.maximum(0, 1 - products.shortage_per_cycle / self._ordered[: len(products)])

    def oversized_orders(self) -> list[Finding]:
        """Awards that take over a year's need at a time, with no cost to weigh against it."""
        problem, awards = self.problem, self.awards
        least = problem.quotes.min_order[awards.quote]
        return [
            Finding(
                f"{problem.materials.names[awards.material[row]]} is awarded to "
                f"{problem.vendors.names[awards.vendor[row]]} at a Min order of "
                f"{least[row]:,.10g}, more than the {awards.volume[row]:,.10g} needed in a year. "
                "Fill in its Holding cost and Order cost to have that stock weighed.",
                "quotes",
                int(awards.quote[row]),
                "min_order",
            )
            for row in np.flatnonzero(np.isnan(awards.order_quantity) & (least > awards.volume))
        ]

    @property
    def _ordered(self) -> Floats:
        return np.where(self.order_quantities > 0, self.order_quantities, np.nan)


def figures_of(problem: Problem, plan: Plan) -> Figures:
    quotes, verdict = problem.quotes, judge(problem, plan)
    order = np.lexsort((-plan.shares, quotes.material[plan.quotes]))
    quote, share = plan.quotes[order], plan.shares[order]
    material = quotes.material[quote]
    undecided = undecided_lines(problem, plan) & (problem.line_demand > 0)
    by_line = np.where(undecided, np.nan, plan.order_quantities)
    quantity = share * problem.explode(by_line)[material]
    awards = Awards(
        quote=quote,
        material=material,
        vendor=quotes.vendor[quote],
        share=share,
        volume=share * problem.material_demand[material],
        purchase=verdict.purchase[order],
        freight=verdict.freight[order],
        order_quantity=quantity,
        at_min=quantity <= quotes.min_order[quote] * (1 + _AT_LIMIT),
        at_max=quantity >= quotes.max_order[quote] * (1 - _AT_LIMIT),
    )
    return Figures(problem, verdict.costs, awards, by_line)
