"""Hybrid genetic search, after Vidal, Crainic, Gendreau, Lahrichi and Rei (2012).

An individual is a choice of quotes with its exact order quantities. The quantities decide which
quotes are attractive, so they are inherited and mutated along with the awards.
"""

import numpy as np

from solver.arrays import Floats, Ints
from solver.coupled.search.local_search import Individual, LocalSearch
from solver.coupled.search.population import Population
from solver.coupled.search.starts import STIFFNESS, has_narrow_windows, starting_quantities
from solver.coupled.search.windows import WindowSearch
from solver.model import Model
from solver.result import OPTIMAL_GAP, Plan
from solver.run import Run
from solver.search import SearchParts
from solver.sizing.exact import held

# A child takes milliseconds, so a run breeds only hundreds: the population is small to match.
# Half of it is there from the start, but no more than one for every few lots.
_SIZE, _INITIAL, _LOTS_A_START = 16, 8, 4
# Annealing schedules, as temperature and sweeps. A first member starts warm enough to cross
# windows, and a random one hotter. An inserted plan and a child start cool, to keep what they have.
_HASTY, _THOROUGH, _RANDOM, _INSERTED = (0.12, 45), (0.12, 400), (0.3, 300), (0.03, 150)
_CHILD_HEATS, _CHILD_SWEEPS = (0.02, 0.06), 400
# Patience grows with the options to choose from, up to a cap, and falls again as each child gets
# dear. An annealed child is far dearer than any other.
_OPTIONS_A_CHILD, _MOST_PATIENCE, _PATIENCE_WORK, _LEAST_PATIENCE = 8, 200, 1e6, 10
_ANNEALED_PATIENCE = 4
# A gain of a tenth of the gap that counts as proof is the least that renews it.
_PROGRESS = OPTIMAL_GAP / 10
# Ranges of log stiffness: a child's quantities give way readily, and a random start's may not.
_CHILD_STIFFNESS, _RANDOM_STIFFNESS = (0, 4), (1, 9)
# A mutation moves all quantities together, and each alone, by these spreads in log Q. A random
# start is shaken so many times harder.
_SHAKE_ALL, _SHAKE_EACH, _RANDOM_SHAKE = 0.08, 0.1, 3
# A mutation shuns up to three awards and this share more, by so many times the weight of a breach.
_SHUNNED_SHARE, _SHUN = 0.05, 10


class Genetic:
    def __init__(
        self, model: Model, run: Run, rng: np.random.Generator, parts: SearchParts
    ) -> None:
        self.model, self.run, self.rng = model, run, rng
        self.search = LocalSearch(model, run, parts.local_search)
        self.population = Population(_SIZE if parts.population else 1)
        self.starts = starting_quantities(
            self.search, min(_INITIAL, 1 + model.lots // _LOTS_A_START)
        )
        narrow = has_narrow_windows(model, self.starts[0])
        self._windows = WindowSearch(self.search, rng) if narrow else None
        self._initialised = False

    @property
    def patience(self) -> int:
        """How many children in a row may bring nothing before the search has stalled."""
        if self._windows:
            return _ANNEALED_PATIENCE
        size = len(self.model.options)
        return int(
            min(size / _OPTIONS_A_CHILD, _MOST_PATIENCE, _PATIENCE_WORK / size + _LEAST_PATIENCE)
        )

    def adopt(self, plan: Plan) -> None:
        """Add a plan from elsewhere, mending what no longer fits."""
        model = self.model
        if len(plan.order_quantities) == len(model.problem.line_demand):
            known = plan.quotes < len(model.problem.quotes)
            choice = model.choice_of(plan.quotes[known], plan.shares[known])
            quantities = plan.order_quantities[model.lines.index]
            self.insert(choice, np.where(quantities > 0, quantities, self.starts[0]))

    def insert(self, choice: Ints, quantities: Floats) -> None:
        """Add a choice, which may have gaps (-1) and breaches, with the quantities that it had."""
        search = self.search
        price = search.prices(quantities, STIFFNESS)
        choice = np.where(choice >= 0, choice, self.model.cheapest(price))
        kept = held(self.model, choice, quantities)
        if self._windows:
            individual = search.improve(choice, sizing=kept) if kept else None
            self.population.add(individual or self._windows.individual(quantities, *_INSERTED))
        else:
            individual = search.improve(choice, sizing=kept)
            self.population.add(individual or search.from_prices(choice, price))

    def sketch(self, choice: Ints, quantities: Floats) -> None:
        """A hasty individual from a choice, and quantities that need not fit it."""
        if self._windows is None:
            self.insert(choice, quantities)
        elif kept := held(self.model, choice, quantities):
            self.population.add(self.search.improve(choice, sizing=kept))
        else:
            self.population.add(self._windows.individual(quantities, *_HASTY))

    def initialise(self) -> None:
        """Start individuals from order quantities of several scales, the likeliest first."""
        if self._initialised:
            return
        self._initialised = True
        if self._windows:
            # A hasty one first, so that a short run has a plan.
            for schedule in (_HASTY, _THOROUGH)[bool(self.population.members) :]:
                if not self.search.over():
                    self.population.add(self._windows.individual(self.starts[0], *schedule))
            return
        for tried, quantities in enumerate(self.starts):
            # Repair is slow where no plan exists, and the relaxation may show that at once.
            if self.search.over() or (tried == 2 and not self.population.members):
                break
            price = self.search.prices(quantities, STIFFNESS)
            self.population.add(self.search.from_prices(self.model.cheapest(price), price))

    def evolve(self, patience: float, share: float) -> None:
        """Breed until `patience` children in a row bring no better plan, or `share` of the time."""
        idle = 0
        while idle < patience and not self.run.over(share):
            before = self.run.cost
            self.population.add(self._child() if self.population.members else self._random_start())
            idle = 0 if self.run.cost < before * (1 - _PROGRESS) else idle + 1

    def _random_start(self) -> Individual | None:
        """A new start at random, for when no valid plan is known."""
        quantities = self._shaken(self.starts[self.rng.integers(len(self.starts))], _RANDOM_SHAKE)
        if self._windows:
            return self._windows.individual(quantities, *_RANDOM)
        price = self.search.prices(quantities, np.exp(self.rng.uniform(*_RANDOM_STIFFNESS)))
        noise = self.search.weight(price) * self.rng.random(len(price))
        return self.search.from_prices(self.model.cheapest(price + noise), price + noise)

    def _child(self) -> Individual | None:
        rng, model, search = self.rng, self.model, self.search
        mother, father = self.population.parent(rng), self.population.parent(rng)
        blend = rng.random()
        quantities = mother.sizing.quantities**blend * father.sizing.quantities ** (1 - blend)
        if self._windows:
            return self._windows.individual(quantities, rng.uniform(*_CHILD_HEATS), _CHILD_SWEEPS)

        # A split material's lots come from one parent, which keeps them at different vendors.
        inherited = (rng.random(len(model.problem.materials)) < 0.5)[model.material]
        choice = np.where(inherited, father.choice, mother.choice)
        start = blend * mother.sizing.multipliers + (1 - blend) * father.sizing.multipliers
        mutation = rng.choice(["none", "quantities", "awards", "vendors"])
        if mutation == "none" and mother is not father and (child := search.improve(choice, start)):
            return child
        if mutation == "quantities":
            quantities = self._shaken(quantities, 1)
        price = search.prices(quantities, np.exp(rng.uniform(*_CHILD_STIFFNESS)))
        weight = search.weight(price)
        if mutation == "awards":
            lots = rng.integers(
                model.lots, size=rng.integers(1, 4 + int(_SHUNNED_SHARE * model.lots))
            )
            price[choice[lots]] += _SHUN * weight
        elif mutation == "vendors":  # Shun a vendor that is used, or tempt with one that is not.
            option = rng.choice(choice) if rng.random() < 0.5 else rng.integers(len(price))
            at = model.options.vendor == model.options.vendor[option]
            price[at] += _SHUN * weight if at[choice].any() else -weight * rng.random()
        return search.from_prices(choice, price, start)

    def _shaken(self, quantities: Floats, strength: float) -> Floats:
        change = self.rng.normal(0, _SHAKE_ALL) + self.rng.normal(0, _SHAKE_EACH, len(quantities))
        return quantities * np.exp(strength * change)
