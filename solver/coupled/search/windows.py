"""Makes individuals for catalogues of narrow order windows: anneal the quantities, then award."""

import numpy as np

from solver.arrays import Floats
from solver.coupled.search.annealing import Annealer
from solver.coupled.search.local_search import PROHIBITIVE, Individual, LocalSearch
from solver.coupled.search.multipliers import Multipliers
from solver.sizing.exact import held

# The last heat, at which a line gives up under 1% of its stake.
_COLD = 0.008
# Cooling pauses so many times, for the awards and multipliers to catch up.
_PHASES = 3
# While some lot has no quote, so many short and barely warm phases follow.
_REPAIRS, _REPAIR = 6, np.geomspace(3 * _COLD, _COLD, 15)
# Such a lot's penalty grows by this factor each time, up to a cap that leaves the others a say.
_SHARPER, _MOST_PENALTY = 3, 300
# Multipliers move by this share of the weight of a breach, so that a step shifts only close lots.
_MULTIPLIER_STEP = 0.25


class WindowSearch:
    def __init__(self, search: LocalSearch, rng: np.random.Generator) -> None:
        self._search, model = search, search.model
        self._annealer, self._multipliers = (
            Annealer(model, rng, search.over),
            Multipliers(search.assigner.penalties),
        )
        self._penalty = np.ones(model.lots)

    def individual(self, quantities: Floats, heat: float, sweeps: int) -> Individual | None:
        """Cool from `heat`. Lots that end with no quote to admit them weigh more from then on."""
        search, model = self._search, self._search.model
        options = model.options
        phases = np.array_split(np.geomspace(heat, _COLD, sweeps), _PHASES)
        phases += [_REPAIR] * _REPAIRS
        price = model.option_costs(quantities)
        weight = search.weight(price)
        choice = search.assigner.improve(model.cheapest(price), price, weight)
        for phase, heats in enumerate(phases):
            if search.over():
                break
            # An idle vendor's options carry half its fixed cost, or are shut out by Max vendors.
            idle = np.bincount(options.vendor[choice], minlength=model.vendors) == 0
            entry = model.problem.vendors.fixed_cost / 2
            if np.count_nonzero(~idle) >= model.vendor_limits[1]:
                entry = entry + PROHIBITIVE * weight
            shut = (idle * entry)[options.vendor]
            paid = (
                options.cost
                + shut
                + self._multipliers.charges(price + shut, _MULTIPLIER_STEP * weight)
            )
            quantities = self._annealer.anneal(quantities, paid, heats, self._penalty)

            price, weight = search.rigid_prices(quantities)
            choice = model.cheapest(price + paid - options.cost)
            choice = search.assigner.improve(choice, price, weight)
            missed = model.misses(quantities, choice) > 0
            self._penalty[missed] = np.minimum(_SHARPER * self._penalty[missed], _MOST_PENALTY)
            if phase >= _PHASES - 1 and (not missed.any() or phase == len(phases) - 1):
                kept = held(model, choice, quantities)
                if individual := search.improve(choice, sizing=kept):
                    return individual
        return None
