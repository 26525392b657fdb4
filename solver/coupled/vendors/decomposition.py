"""Lagrangian decomposition (Guignard and Kim, 1987): option costs that no plan is below.

Each lot gets its own copy of the order quantities, and a share of each line's K and H. An option
then costs, in money a year,

    cost + the least of Σ_i (K_mi + rate · W_mi) / Q_i + H_mi · Q_i  within its order limits

and what is left is a choice of vendors. The shares are the multipliers: any that add up give a
valid bound, and the best are those under which the lots agree on the quantities.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, Ints, min_by, sum_by
from solver.model import Model
from solver.model.economic import regularised
from solver.programs.region import Region

# The steps of reconciling, each shorter than the last. More of them gain little.
_STEPS = 0.5 / (1 + np.arange(15) / 10)
# Newton's method is exact for a lot of one line, and all but exact for the others after so many.
_NEWTON_STEPS = 4
# A step towards a multiplier at which some quantity is endless stops this far short of it.
_SHORT_OF_POLE = 0.02
# Lots are priced in batches of about this many pairs of an option and a line, to bound the memory.
_BATCH = 200_000
_TINY = 1e-100


@dataclass(frozen=True, eq=False)
class Decomposition:
    """Parts of K and of H, by entry of `model.usage`. `box` is the range of each quantity."""

    model: Model
    box: Floats
    per_order: Floats
    per_unit: Floats

    @staticmethod
    def around(model: Model, box: Floats, quantities: Floats) -> "Decomposition":
        """Each lot gets the holding cost that balances its freight, and the rest goes by spend."""
        usage, lines, options = model.usage, model.lines, model.options
        line, count = usage.column, len(lines)
        choice = model.cheapest(model.option_costs(quantities))
        stake = options.spend[choice] / np.maximum(usage.times(quantities), _TINY)
        stake = (stake[usage.row] + _TINY) * usage.value
        stake /= sum_by(line, stake, count)[line]
        freight = options.rate[choice][usage.row] * model.traffic.value
        per_order = stake * regularised(lines.per_order, lines.per_unit, lines.demand)[0][line]
        return Decomposition(model, box, stake, per_order + freight)._normalised()

    def _normalised(self) -> "Decomposition":
        line, lines = self.model.usage.column, self.model.lines
        per_order, per_unit = (
            part * (whole / sum_by(line, part, len(lines)).clip(_TINY))[line]
            for part, whole in ((self.per_order, lines.per_order), (self.per_unit, lines.per_unit))
        )
        return replace(self, per_order=per_order, per_unit=per_unit)

    def costs(self, among: Ints) -> Floats:
        """What some options cost at least. With `model.constant` that leaves out nothing."""
        model = self.model
        size = np.cumsum(model.usage.counts[model.options.lot[among]])
        batches = np.split(among, np.searchsorted(size, np.arange(_BATCH, size[-1], _BATCH)))
        return np.concatenate([self._ordered(batch)[0] for batch in batches])

    def least(self, costs: Floats) -> float:
        """The bound from all options' `costs`, with no fixed cost and every rebate at its top."""
        model = self.model
        rebate = model.top_rebate[model.options.vendor] * model.options.spend
        return model.constant + float(model.lot_least(costs - rebate).sum())

    def reconciled(self, among: Ints, stop: Callable[[], bool]) -> "Decomposition":
        """Better shares for the cheapest `among` some options, by mirror ascent.

        A lot that wants more of a line than the others gets more of its H, and less of its K.
        """
        line, count, decomposition = self.model.usage.column, len(self.model.lines), self
        part = self.model.restricted(among)
        for step in _STEPS:
            if stop():
                break
            wanted = np.log(
                decomposition._ordered(among[part.cheapest(decomposition.costs(among))])[1]
            )
            weight = decomposition.per_unit + _TINY
            mean = sum_by(line, weight * wanted, count) / sum_by(line, weight, count).clip(_TINY)
            factor = np.exp(step * np.clip(wanted - mean[line], -1, 1))
            per_order, per_unit = decomposition.per_order / factor, decomposition.per_unit * factor
            decomposition = replace(
                decomposition, per_order=per_order, per_unit=per_unit
            )._normalised()
        return decomposition

    def _ordered(self, among: Ints) -> tuple[Floats, Floats]:
        """The options' costs, and the quantities behind them. A multiplier μ stands for the limit
        that an order misses, so a cost is valid even where μ is not quite the best."""
        model, options, count = self.model, self.model.options, len(among)
        entry, option = model.usage.entries(options.lot[among])
        units, (low, high) = model.usage.value[entry], self.box[:, model.usage.column[entry]]
        a = self.per_order[entry] + options.rate[among][option] * model.traffic.value[entry]
        b, low = self.per_unit[entry], np.maximum(low, _TINY)

        def quantities(slope: Floats) -> Floats:
            return np.clip(np.sqrt(a / np.maximum(slope, _TINY)), low, high)

        quantity = quantities(b)
        cost = sum_by(option, a / quantity + b * quantity, count)
        order = sum_by(option, units * quantity, count)
        limit = np.clip(order, options.least[among], options.most[among])
        missed = (limit != order) & (order > 0)
        if missed.any():
            at = np.flatnonzero(missed[option])
            option, units, a, b = option[at], units[at], a[at], b[at]
            low, high = low[at], high[at]
            price = _multipliers(option, units, a, b, limit * missed)
            slope = b + price[option] * units
            quantity[at] = moved = quantities(slope)
            dual = sum_by(option, a / moved + slope * moved, count) - price * limit
            cost = np.where(missed, np.maximum(cost, dual), cost)
        return options.cost[among] + cost, quantity


def plain_bound(model: Model, region: Region, quantities: Floats) -> float:
    """A bound in milliseconds: tight where vendors' fixed costs and limits are slight."""
    decomposition = Decomposition.around(model, region.quantity, quantities)
    return decomposition.least(decomposition.costs(region.options))


def _multipliers(option: Ints, units: Floats, a: Floats, b: Floats, limit: Floats) -> Floats:
    """By option, the μ at which Σ n √(a / (b + μ n)) meets its limit. 1 / order² is near linear."""
    count = len(limit)
    price, pole = np.zeros(count), -min_by(option, b / units, count)
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            slope = np.maximum(b + price[option] * units, _TINY)
            drawn = units * np.sqrt(a / slope)
            order, give = (sum_by(option, x, count) for x in (drawn, drawn * units / slope))
            trial = price + ((order / limit) ** 2 - 1) * order / give
            trial = np.maximum(trial, pole + _SHORT_OF_POLE * (price - pole))
            price = np.where(np.isfinite(trial), trial, price)
    return price
