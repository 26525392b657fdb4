"""The best order quantities for a choice of quotes, by Newton's method on the dual.

Given a multiplier λ a lot (positive on a maximum order, negative on a minimum), the quantities
are Q = √(K / (H + Nᵀλ)). Few limits bind, so the systems are small, and the dual value at any
λ is a lower bound on the cost, which rejects a poor choice after a step or two.
"""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from solver.arrays import Floats, Ints, max_by, min_by
from solver.lot_sizing import SLACK, regularised
from solver.model import Model

_STEPS = 30


@dataclass(frozen=True, eq=False)
class Sizing:
    """Order quantities, their cost with the freight that depends on them, and λ by lot."""

    quantities: Floats
    cost: float
    multipliers: Floats


class Failure(Enum):
    TOO_DEAR = "no quantities fit, or none below the cutoff"
    UNSETTLED = "Newton's method did not converge"


class Sizer:
    """A lot that draws on one line only limits that line directly, and needs no multiplier."""

    def __init__(self, model: Model) -> None:
        self.model = model
        usage = model.usage
        self._single = np.flatnonzero(usage.counts == 1)
        self._single_line = usage.column[usage.starts[self._single]]
        self._single_units = usage.value[usage.starts[self._single]]
        self._shared = usage.counts > 1

    def box(self, choice: Ints) -> tuple[Floats, Floats]:
        """The least and greatest quantity of each line that its own lots allow."""
        options, count = self.model.options, len(self.model.lines)
        if not len(self._single):
            return np.zeros(count), np.full(count, np.inf)
        chosen, line, units = choice[self._single], self._single_line, self._single_units
        least = max_by(line, options.least[chosen] / units, count)
        return np.maximum(least, 0), min_by(line, options.most[chosen] / units, count)

    def size(
        self,
        choice: Ints,
        start: Floats | None = None,
        cutoff: float = np.inf,
        box: tuple[Floats, Floats] | None = None,
    ) -> Sizing | Failure:
        """The best continuous quantities, starting from the multipliers `start`."""
        model, usage = self.model, self.model.usage
        low, high = box or self.box(choice)
        if (low > high * (1 + SLACK)).any():
            return Failure.TOO_DEAR
        true_per_order = model.per_order(model.options.rate[choice])
        per_order, per_unit = regularised(true_per_order, model.lines.per_unit, model.lines.demand)
        least = model.options.least[choice] * self._shared
        most = np.where(self._shared, model.options.most[choice], np.inf)

        def evaluate(price: Floats) -> tuple[float, Floats, Floats]:
            slope = per_unit + usage.transposed_times(price)
            if slope.min(initial=1) <= 0 and np.isinf(high[slope <= 0]).any():
                return -np.inf, slope, slope
            free = np.sqrt(per_order / np.maximum(slope, 1e-200))
            quantities = np.minimum(np.maximum(free, low), high)
            value = per_order @ (1 / quantities) + slope @ quantities
            return value - price @ np.where(price > 0, most, least), quantities, free

        price = np.zeros(model.lots)
        if start is not None:
            price = start * np.where(start > 0, most < np.inf, least > 0)
        value, quantities, free = evaluate(price)
        if value == -np.inf:
            price = np.maximum(price, 0)
            value, quantities, free = evaluate(price)

        for _ in range(_STEPS):
            if value > cutoff:
                return Failure.TOO_DEAR
            order = usage.times(quantities)
            side = np.sign(price)
            side += (side == 0) * (
                (order > most * (1 + SLACK)) * 1.0 - (order < least * (1 - SLACK))
            )
            rows = side.nonzero()[0]
            side = side[rows]
            ratio = order[rows] / np.where(side > 0, most[rows], least[rows])
            error = np.abs(ratio - 1)
            if error.max(initial=0) <= SLACK:
                cost = true_per_order @ (1 / quantities) + model.lines.per_unit @ quantities
                if len(self._single):
                    price = self._with_singles(price, choice, quantities, per_order, per_unit)
                return Sizing(quantities, float(cost), price)

            # Limits on like materials are nearly parallel, so let in the worst few at a time.
            held = price[rows] != 0
            room = 2 * held.sum() + 4
            if len(rows) > room:
                keep = np.argpartition(-(error + 1e9 * held), room)[:room]
                rows, side, ratio = rows[keep], side[keep], ratio[keep]
            block = usage.block(rows)
            give = quantities**3 / (2 * per_order) * np.where(free == quantities, 1, 1e-3)
            curvature = (block * give) @ block.T
            curvature.flat[:: len(rows) + 1] *= 1 + 1e-10
            # An order goes as λ^(-1/2), so aiming at 1 / order² takes long strides. The plain
            # residual is the fallback, as it is sure to point uphill.
            for residual in ((ratio**2 - 1) / 2, 1 - 1 / ratio):
                step = _signed_step(curvature, order[rows] * residual, price[rows], side)
                if step @ (order[rows] * (1 - 1 / ratio)) > 0:
                    break
            for _ in range(30):
                trial = price.copy()
                trial[rows] += step
                outcome = evaluate(trial)
                if outcome[0] >= value - 1e-13 * abs(value):
                    break
                step /= 3
            else:
                break
            price, (value, quantities, free) = trial, outcome
        return Failure.UNSETTLED

    def _with_singles(
        self, price: Floats, choice: Ints, quantities: Floats, per_order: Floats, per_unit: Floats
    ) -> Floats:
        """Credit the push on each line to the lots whose limit holds that line directly."""
        options, line, chosen = self.model.options, self._single_line, choice[self._single]
        push = per_order / quantities**2 - per_unit - self.model.usage.transposed_times(price)
        limit = np.where(push[line] > 0, options.most[chosen], options.least[chosen])
        order = quantities[line] * self._single_units
        holds = np.abs(order - limit) <= 1e-8 * order
        sharing = np.maximum(np.bincount(line, holds, len(quantities))[line], 1)
        price = price.copy()
        price[self._single] = holds * push[line] / self._single_units / sharing
        return price


def _signed_step(curvature: Floats, residual: Floats, price: Floats, side: Floats) -> Floats:
    """The Newton step under which no multiplier changes sign (an active-set pass)."""
    step, free = np.zeros(len(price)), np.ones(len(price), bool)
    target = np.linalg.solve(curvature, residual)
    while (crossing := free & ((price + target) * side < 0)).any():
        reach = np.full(len(price), np.inf)
        reach[crossing] = (price + step)[crossing] / (step - target)[crossing]
        first = reach.min()
        step += first * (target - step)
        free &= reach > first
        step[~free] = -price[~free]
        target = step.copy()
        pull = residual[free] - curvature[free][:, ~free] @ step[~free]
        target[free] = np.linalg.solve(curvature[free][:, free], pull)
    return target
