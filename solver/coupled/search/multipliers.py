"""Lagrange multipliers by subgradient steps, which tell a search that takes each lot alone of the
constraints. Counts of vendors are not linear in the options, and are left to the local search."""

import numpy as np

from solver.arrays import Floats, sum_by
from solver.coupled.search.penalties import Penalties
from solver.rules import Amount

# Multipliers need only be rough. The step has halved after the second figure, and shrinks on.
_STEPS, _HALF_LIFE = 100, 15


class Multipliers:
    """One for each group of each constraint, in money a lot. They are kept from call to call."""

    def __init__(self, penalties: Penalties) -> None:
        self._model = penalties.model
        self._linear = [b for b in penalties.breaches if b.constraint.amount is not Amount.VENDORS]
        self._values = [np.zeros(len(breach.constraint) + 1) for breach in self._linear]

    def charges(self, price: Floats, first_step: float) -> Floats:
        """What to add to `price`, so that the cheapest options roughly meet the constraints."""
        charge = np.zeros(len(price))
        for step in range(_STEPS if self._linear else 0):
            charge = np.zeros(len(price))
            for breach, values in zip(self._linear, self._values, strict=True):
                charge += values[breach.group] * breach.term / breach.unit
            choice = self._model.cheapest(price + charge)
            for breach, values in zip(self._linear, self._values, strict=True):
                excess = breach.excess(choice)[:-1]
                if breach.constraint.winners_only:
                    excess *= breach.members(choice)[:-1] > 0
                gross = sum_by(breach.group[choice], np.abs(breach.term[choice]), len(values))[:-1]
                slope = excess / (gross + np.abs(excess) / 2 + breach.unit)
                values[:-1] += first_step * slope / (1 + step / _HALF_LIFE)
                np.maximum(values, 0, out=values)
        return charge
