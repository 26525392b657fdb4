"""The hybrid genetic algorithm.

An individual is a choice of quotes with its exact order quantities. The quantities decide which
quotes are attractive, so they are inherited and mutated along with the awards.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.lot_sizing import regularised
from solver.model import Model
from solver.result import Plan
from solver.run import Run
from solver.search.education import Educator, Individual
from solver.search.population import Population


@dataclass(frozen=True)
class Settings:
    """Parts of the search that can be switched off, to measure what each one adds."""

    population: bool = True
    local_search: bool = True
    seeding: bool = True


class Genetic:
    def __init__(self, model: Model, run: Run, rng: np.random.Generator, settings: Settings) -> None:
        self.model, self.run, self.rng, self.settings = model, run, rng, settings
        self.educator = Educator(model, run, settings.local_search)
        self.population = Population(24 if settings.population else 1)

    def adopt(self, plan: Plan) -> None:
        """Add a plan from elsewhere, mending what no longer fits."""
        model, educator = self.model, self.educator
        if len(plan.order_quantities) != len(model.problem.line_demand):
            return
        known = plan.quotes < len(model.problem.quotes)
        choice = model.choice_of(plan.quotes[known], plan.shares[known])
        quantities = plan.order_quantities[model.lines.index]
        self.immigrate(choice, np.where(quantities > 0, quantities, self._economic()))

    def immigrate(self, choice: Ints, quantities: Floats) -> None:
        """Add a choice, which may have gaps (-1) and breaches, with the quantities that it had."""
        educator, price = self.educator, self.educator.prices(quantities, 4)
        choice = np.where(choice >= 0, choice, self.model.cheapest(price))
        individual = educator.educate(choice, sizing=educator.held(choice, quantities))
        self.population.add(individual or self._from_quantities(choice, quantities, 4))

    def found(self, count: int) -> None:
        """Start individuals from order quantities of many scales, the likeliest first."""
        for quantities in self._starting_quantities(count):
            if self.run.over():
                break
            self.population.add(self._from_quantities(None, quantities, 4))

    def evolve(self, patience: int, share: float) -> None:
        """Breed until `patience` children in a row bring no better plan, or `share` of the time."""
        idle = 0
        while idle < patience and self.population.members and not self.run.over(share):
            before = self.run.cost
            self.population.add(self._child())
            idle = 0 if self.run.cost < before * (1 - 1e-6) else idle + 1

    def _child(self) -> Individual | None:
        rng, model = self.rng, self.model
        mother, father = self.population.parent(rng), self.population.parent(rng)
        # A split material's lots come from one parent, which keeps them at different vendors.
        inherited = (rng.random(len(model.problem.materials)) < 0.5)[model.material]
        choice = np.where(inherited, father.choice, mother.choice)
        blend = rng.random()
        quantities = mother.sizing.quantities**blend * father.sizing.quantities ** (1 - blend)
        start = blend * mother.sizing.multipliers + (1 - blend) * father.sizing.multipliers
        kind = rng.integers(4)
        self.kind=kind
        stiffness = np.exp(rng.uniform(0, 4))
        if kind == 0 and mother is not father:
            if child := self.educator.educate(choice, start):
                return child
        elif kind <= 1:
            quantities = quantities * np.exp(rng.normal(0, 0.08) + rng.normal(0, 0.1, len(quantities)))
        price = self.educator.prices(quantities, stiffness)
        if kind >= 2:
            price, choice = self._mutated(price, choice, kind == 2)
        return self.educator.from_prices(choice, price, start)

    def _mutated(self, price: Floats, choice: Ints, by_vendor: bool) -> tuple[Floats, Ints]:
        """Prices and a choice that shun a vendor or a few awards, or that try out a new vendor."""
        rng, options, price = self.rng, self.model.options, price.copy()
        weight = self.educator.weight(price)
        if not by_vendor:
            lots = rng.integers(self.model.lots, size=rng.integers(1, 4 + self.model.lots // 20))
            price[choice[lots]] += 10 * weight
            return price, choice
        vendor = options.vendor[rng.integers(len(options)) if rng.random() < 0.5 else rng.choice(choice)]
        at = options.vendor == vendor
        price[at] += 10 * weight if at[choice].any() else -weight * rng.random()
        return price, choice

    def _from_quantities(
        self, choice: Ints | None, quantities: Floats, stiffness: float
    ) -> Individual | None:
        price = self.educator.prices(quantities, stiffness)
        return self.educator.from_prices(self.model.cheapest(price) if choice is None else choice, price)

    def _economic(self, traffic: Floats | None = None) -> Floats:
        """Economic quantities at the freight rates that would be chosen, whatever the limits."""
        model, options, lines = self.model, self.model.options, self.model.lines
        quantities = lines.demand
        for _ in range(3):
            freight = options.rate * model.traffic.times(1 / quantities)[options.lot]
            per_order = model.per_order(options.rate[model.cheapest(options.cost + freight)])
            quantities = np.sqrt(np.divide(*regularised(per_order, lines.per_unit, lines.demand)))
        return np.clip(quantities, 1e-4 * lines.demand, 1e2 * lines.demand)

    def _starting_quantities(self, count: int) -> list[Floats]:
        """Economic quantities, scaled to where ever more of the quotes' limits would admit them."""
        model, options, economic = self.model, self.model.options, self._economic()
        order = model.usage.times(economic)[options.lot]
        shared = order > 0
        if not shared.any():
            return [economic]
        inside = np.clip(order, options.least, options.most)[shared] / order[shared]
        low, high = np.quantile(inside, [0.02, 0.9])
        if high < 1.02 * low:
            return [economic * low]
        scales = np.geomspace(0.7 * low, high, 4 * count)

        def estimate(scale: float) -> float:
            quantities = economic * scale
            price = self.educator.prices(quantities, 4)
            choice = model.cheapest(price)
            rate = options.rate[model.cheapest(options.cost + options.rate * model.traffic.times(1 / quantities)[options.lot])]
            cost = model.per_order(rate) @ (1 / quantities) + model.lines.per_unit @ quantities
            return float(cost + price[choice].sum())

        return [economic * scale for scale in sorted(scales, key=estimate)[:count]]
