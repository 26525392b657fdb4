"""Order quantities to start a search from."""

import numpy as np

from solver.arrays import Floats
from solver.coupled.search.local_search import LocalSearch
from solver.model import Model
from solver.model.economic import regularised

# Other lots' limits get in the way, so a change of quantities costs more than it would alone.
STIFFNESS = 4.0
# Quantities and freight rates are chosen in turn so many times; a start need not be exact.
_TURNS = 3
# A start lies within these years of demand, even where a missing cost sends it to 0 or infinity.
_YEARS = 1e-4, 1e2
# The scales run from somewhat below to the top of these quantiles of what the quotes' limits ask
# for, which leave out stray quotes. So many are estimated for each one kept.
_QUANTILES, _BELOW, _SCALES_A_START = (0.02, 0.9), 0.7, 4
# Scales leaves than this factor are one.
_ALIKE = 1.02
# Annealing pays from this many lots, if this share of their options miss the economic quantities.
_ANNEALED_LOTS, _MISSED_SHARE = 25, 0.05


def economic_quantities(model: Model) -> Floats:
    """Economic quantities at the freight rates that would be chosen, whatever the limits."""
    lines = model.lines
    quantities = lines.demand
    for _ in range(_TURNS):
        per_order = _per_order(model, quantities)
        quantities = np.sqrt(np.divide(*regularised(per_order, lines.per_unit, lines.demand)))
        quantities = np.clip(quantities, _YEARS[0] * lines.demand, _YEARS[1] * lines.demand)
    return quantities


def starting_quantities(search: LocalSearch, count: int) -> list[Floats]:
    """Economic quantities at the `count` likeliest of the scales that the quotes' limits span."""
    model, options = search.model, search.model.options
    economic = economic_quantities(model)
    order = model.usage.times(economic)[options.lot]
    shared = order > 0
    inside = np.clip(order, options.least, options.most)[shared] / order[shared]
    low, high = np.quantile(inside, _QUANTILES)
    if high < _ALIKE * low:
        return [economic * low]

    def estimate(quantities: Floats) -> float:
        price = search.prices(quantities, STIFFNESS)
        cost = _per_order(model, quantities) @ (1 / quantities) + model.lines.per_unit @ quantities
        return float(cost + price[model.cheapest(price)].sum())

    scaled = (
        economic * scale for scale in np.geomspace(_BELOW * low, high, _SCALES_A_START * count)
    )
    return sorted(scaled, key=estimate)[:count]


def has_narrow_windows(model: Model, quantities: Floats) -> bool:
    """Whether many quotes' limits get in the way, and no common scale of quantities would help:
    either minimum orders are among them, or the lots draw on different lines."""
    options, shared = model.options, model.usage.counts > 0
    if shared.sum() < _ANNEALED_LOTS:
        return False
    missed = (model.misses(quantities) > 0)[shared[options.lot]]
    if model.has_full_bom:
        missed &= (options.least > model.usage.times(quantities)[options.lot])[shared[options.lot]]
    return bool(missed.mean() > _MISSED_SHARE)


def _per_order(model: Model, quantities: Floats) -> Floats:
    return model.per_order(model.options.rate[model.cheapest(model.option_costs(quantities))])
