"""Lower bounds on what a switch costs, so that few need their order quantities worked out.

With the quotes chosen, the order quantities cost Σ_i K_i / Q_i + H_i Q_i. For any multipliers λ on
the order limits b, that is at least Σ_i 2 √(K_i (H_i + Σ_m λ_m n_mi)) − Σ_m λ_m b_m, where λ_m is
positive on a Max order and negative on a Min order. Poor multipliers only make the bound weak.
"""

from dataclasses import replace

import numpy as np

from solver.answers.effort import Allowance
from solver.answers.plans import freight_rates, freight_weights
from solver.answers.repricing import tied_repricer
from solver.answers.why.switches import Switches, at_limit
from solver.arrays import Floats, Ints, max_by, min_by, sum_by
from solver.problem import FreightBasis, Problem
from solver.result import Plan

_NEWTON_STEPS = 4


class Duality:
    def __init__(self, problem: Problem, plan: Plan, allowance: Allowance) -> None:
        self.problem = problem
        products, materials, usage = problem.products, problem.materials, problem.usage
        quotes, lines = problem.quotes, len(problem.line_names)
        material = quotes.material[plan.quotes]
        self.weights = freight_weights(problem)
        rate = sum_by(material, freight_rates(problem, plan.quotes, plan.shares), len(materials))
        per_order = products.order_cost + products.shortage_cost * products.shortage_per_cycle
        self.ordering = problem.line_demand * np.concatenate([per_order, materials.order_cost])
        self.ordering += sum_by(usage.product, rate[usage.material] * self.weights, lines)
        own = np.concatenate([products.holding_cost, np.zeros(len(materials))])
        holding = (own + self._by_line(materials.holding_cost)) / 2

        quantities, ordered = plan.order_quantities, problem.line_demand > 0
        cost = (self.ordering[ordered] / quantities[ordered]).sum() + holding @ quantities
        least = max_by(material, quotes.min_order[plan.quotes] / plan.shares, len(materials))
        most = min_by(material, quotes.max_order[plan.quotes] / plan.shares, len(materials))
        self.multipliers = self._multipliers(
            _unrounded(problem, plan, allowance), holding, least, most
        )
        self.holding = np.maximum(0, holding + self._by_line(self.multipliers))
        if (self.holding > holding + self._by_line(self.multipliers) + 1e-9 * holding).any():
            self.multipliers, self.holding = np.zeros(len(materials)), holding
        limit = np.select([self.multipliers > 0, self.multipliers < 0], [most, least], 0)
        self.credits = self.multipliers * limit
        self.terms = 2 * np.sqrt(self.ordering * self.holding)
        self.slack = self.terms.sum() - self.credits.sum() - cost

    def _by_line(self, by_material: Floats) -> Floats:
        usage = self.problem.usage
        values = by_material[usage.material] * usage.quantity
        return sum_by(usage.product, values, len(self.problem.line_names))

    def _multipliers(
        self, quantities: Floats, holding: Floats, least: Floats, most: Floats
    ) -> Floats:
        """From K_i / Q_i² − H_i = Σ_m λ_m n_mi, over the limits that the orders touch."""
        usage, order = self.problem.usage, self.problem.explode(quantities)
        at_most, at_least = at_limit(order, most), at_limit(order, least)
        tight = np.flatnonzero(at_most | at_least)
        multipliers = np.zeros(len(order))
        if len(tight):
            rows = np.flatnonzero((at_most | at_least)[usage.material])
            lines, line = np.unique(usage.product[rows], return_inverse=True)
            matrix = np.zeros((len(lines), len(tight)))
            column = np.searchsorted(tight, usage.material[rows])
            np.add.at(matrix, (line, column), usage.quantity[rows])
            target = self.ordering[lines] / quantities[lines] ** 2 - holding[lines]
            multipliers[tight] = np.linalg.lstsq(matrix, target)[0]
        return np.where(np.where(multipliers > 0, at_most, at_least), multipliers, 0)

    def bounds(self, switches: Switches, chosen: Ints) -> Floats:
        """The least that each of some switches of one award can cost."""
        problem, material = self.problem, switches.material[chosen[0]]
        rows = np.flatnonzero(problem.usage.material == material)
        lines, place = np.unique(problem.usage.product[rows], return_inverse=True)
        quantity = np.bincount(place, problem.usage.quantity[rows])
        change = np.outer(switches.rate[chosen], np.bincount(place, self.weights[rows]))
        ordering = np.maximum(0, self.ordering[lines] + change)
        holding = self.holding[lines] - self.multipliers[material] * quantity
        least = problem.quotes.min_order[switches.quote[chosen]] / switches.share[chosen]
        most = problem.quotes.max_order[switches.quote[chosen]] / switches.share[chosen]

        best = np.full(len(chosen), -np.inf)
        multiplier = np.full(len(chosen), self.multipliers[material])
        lowest = (-holding / quantity).max()
        with np.errstate(all="ignore"):  # A line that costs nothing gives NaN, and so no bound.
            for _ in range(_NEWTON_STEPS + 1):
                shifted = holding + np.outer(multiplier, quantity)
                limit = np.where(multiplier > 0, most, least)
                value = 2 * np.sqrt(ordering * shifted).sum(1) - multiplier * limit
                best = np.fmax(best, value)
                # 1 / order² is nearly linear in the multiplier.
                parts = quantity * np.sqrt(ordering / shifted)
                order = parts.sum(1)
                scale = order / (parts * quantity / shifted).sum(1)
                up = multiplier + scale * ((order / most) ** 2 - 1)
                down = multiplier + scale * ((order / least) ** 2 - 1)
                step = np.where((up > 0) & np.isfinite(most), up, np.fmin(down, 0))
                multiplier = np.maximum(step, lowest + (multiplier - lowest) / 100)

        linear = switches.held[chosen]
        if problem.freight_basis is not FreightBasis.PER_UNIT:
            linear = linear - switches.freight[chosen]
        return linear + self.slack + best - self.terms[lines].sum() + self.credits[material]


def _unrounded(problem: Problem, plan: Plan, allowance: Allowance) -> Floats:
    """Whole multiples stop short of the limits that hold them, and so hide the multipliers."""
    if not problem.products.order_multiple.any():
        return plan.order_quantities
    products = replace(problem.products, order_multiple=np.zeros(len(problem.products)))
    smooth = tied_repricer(replace(problem, products=products), allowance, plan).plan(
        plan.quotes, plan.shares
    )
    return (smooth or plan).order_quantities
