"""Local search on the awards: repair a choice, size it exactly, and descend to a local optimum.

Sizing every neighbour would be too slow. So each option is priced by a second-order model of the
change in quantities that its order limits would force, moves are screened at those prices, and only
the best are sized. A line's *give* is how far its quantity falls for a unit more of holding cost.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.coupled.search.assignment import Assigner
from solver.coupled.search.moves import shifts
from solver.model import Model
from solver.model.economic import SLACK, regularised
from solver.run import Run
from solver.sizing.exact import HOPELESS, held, quick_sizing
from solver.sizing.newton import FEW_LIMITS, Failure, Sizer, Sizing

# When the screened moves fail together, the best so many are confirmed one by one.
_SINGLE_TRIALS = 6
# Factors on the weight of a breach: one that no saving on a lot makes up for, and one that
# outweighs even that.
PROHIBITIVE, _ABSOLUTE = 100, 1e3
# Local optima are remembered up to this many awards in all, some 40 MB.
_MEMORY = 5e6
# A second-order model is trusted only so far: binding limits leave a lot at least this share of
# its give, and a multiplier at least this share of its curvature.
_LEAST_GIVE, _LEAST_CURVE = 0.05, 0.6


@dataclass(frozen=True, eq=False)
class Individual:
    """A choice within capacity and the rules, with its quantities and total cost."""

    choice: Ints
    sizing: Sizing
    cost: float


class LocalSearch:
    """Once the run has a plan, work ends at `share` of its time limit."""

    def __init__(self, model: Model, run: Run, enabled: bool = True) -> None:
        self.model, self.run, self.enabled = model, run, enabled
        self.sizer, self.assigner = Sizer(model, run.halted), Assigner(model, self.over)
        self.share = 1.0
        self.best: Individual | None = None
        self._optima: dict[bytes, Individual] = {}

    def over(self) -> bool:
        return self.run.over(self.share if self.run.best else 1.0)

    def prices(self, quantities: Floats, stiffness: float) -> Floats:
        """What each option costs at these quantities. One whose limits they miss pays for the
        change: at a `stiffness` of 1, what moving only its own lines would cost, with no other
        limit in the way."""
        model = self.model
        rate = model.options.rate[model.cheapest(model.option_costs(quantities))]
        give = model.usage.squared.times(self._give(quantities, rate))
        return self._priced(quantities, give / stiffness, np.zeros(model.lots), rate)

    def rigid_prices(self, quantities: Floats) -> tuple[Floats, float]:
        """Prices that all but forbid an option whose limits the quantities miss, and a weight."""
        price = self.model.option_costs(quantities)
        weight = self.weight(price)
        miss = self.model.misses(quantities)
        return price + PROHIBITIVE * weight * (miss > 0) * (1 + np.minimum(miss, 1)), weight

    def weight(self, price: Floats) -> float:
        """A starting weight on a breach: about what moving a lot to a close rival costs."""
        model = self.model
        above = price - np.minimum.reduceat(price, model.first_option)[model.options.lot]
        above = above[(above > 0) & (above < np.inf)]
        typical = np.partition(above, len(above) // 4)[len(above) // 4] if len(above) else 0
        return float(typical + model.problem.vendors.fixed_cost.mean()) or 1.0

    def from_prices(
        self, choice: Ints, price: Floats, start: Floats | None = None
    ) -> Individual | None:
        """Settle the awards at these prices, then improve."""
        if self.enabled or self.assigner.penalties.breach(choice):
            choice = self.assigner.improve(choice, price, self.weight(price))
        return self.improve(choice, start)

    def improve(
        self, choice: Ints, start: Floats | None = None, sizing: Sizing | None = None
    ) -> Individual | None:
        """The local optimum that `choice` leads to, or None if it is not valid."""
        if (known := self._optima.get(choice.tobytes())) is not None:
            return known
        individual = self.evaluate(choice, start, sizing=sizing)
        if individual is None:
            return None
        path = [choice]
        while self.enabled and not self.over():
            if (better := self._step(individual)) is None:
                break
            if (known := self._optima.get(better.choice.tobytes())) is not None:
                individual = known
                break
            individual = better
            path.append(better.choice)
        if len(self._optima) * self.model.lots > _MEMORY:
            self._optima.clear()
        self._optima.update((step.tobytes(), individual) for step in path)
        return individual

    def evaluate(
        self,
        choice: Ints,
        start: Floats | None = None,
        cutoff: float = np.inf,
        sizing: Sizing | None = None,
    ) -> Individual | None:
        """`choice` with its best quantities, if it is valid and costs less than `cutoff`.

        `sizing` has quantities that are known to fit, and stands in if no better ones are found.
        """
        model, base = self.model, self.base_cost(choice)
        if base == np.inf:
            return None
        ceiling = min(cutoff, HOPELESS * abs(self.run.cost)) - base
        found = quick_sizing(self.sizer, choice, start, ceiling)
        if isinstance(found, Failure) or (sizing is not None and sizing.cost < found.cost):
            if sizing is None:
                return None
            found = sizing
        if not base + found.cost < cutoff:
            return None
        individual = Individual(choice, found, float(base + found.cost))
        record = self.best is None or individual.cost < self.best.cost
        if record and self.run.offer(model.plan(choice, found.quantities)):
            self.best = individual
        return individual

    def base_cost(self, choice: Ints) -> float:
        """All that no quantity changes; infinite if the choice breaks a capacity or a rule."""
        model, penalties = self.model, self.assigner.penalties
        if penalties.breach(choice):
            return np.inf
        return float(
            model.constant + model.options.cost[choice].sum() + penalties.vendor_costs(choice)
        )

    def _step(self, individual: Individual) -> Individual | None:
        """A cheaper neighbour. Moves are screened all at once, and the best confirmed exactly."""
        choice, sizing, assigner = individual.choice, individual.sizing, self.assigner
        cutoff = individual.cost * (1 - SLACK)
        # Among many binding limits nearly every change of quantities fails, and slowly.
        crowded = np.count_nonzero(sizing.multipliers) > FEW_LIMITS
        if crowded:
            price, weight = self.rigid_prices(sizing.quantities)
        else:
            price = self._screening_prices(individual)
            weight = self.weight(price)

        def confirmed(trial: Ints) -> Individual | None:
            if (trial == choice).all():
                return None
            kept = held(self.model, trial, sizing.quantities)
            return self.evaluate(trial, sizing.multipliers, cutoff, kept)

        if better := confirmed(assigner.improve(choice, price, weight)):
            return better
        if crowded:
            return None
        moves = shifts(assigner.penalties, choice, price, _ABSOLUTE * weight, True, 0.0)
        first = np.unique(moves.first, return_index=True)[1]
        for move in np.sort(first)[:_SINGLE_TRIALS]:
            trial = moves.applied(self.model, choice, [move])
            if self.over() or (better := confirmed(trial)):
                return better
        return None

    def _give(self, quantities: Floats, rate: Floats) -> Floats:
        """How far each line's quantity falls for a unit more of holding cost."""
        lines = self.model.lines
        per_order = regularised(self.model.per_order(rate), lines.per_unit, lines.demand)[0]
        return quantities**3 / (2 * per_order)

    def _screening_prices(self, individual: Individual) -> Floats:
        """Prices to second order around the individual, with its binding limits kept binding."""
        model, sizing = self.model, individual.sizing
        rate = model.options.rate[individual.choice]
        by_line = self._give(sizing.quantities, rate)
        give = model.usage.squared.times(by_line)
        binding = sizing.multipliers.nonzero()[0]
        if len(binding) and model.usage.dense is not None:
            coupling = model.usage.dense @ (model.usage.dense[binding] * by_line).T
            among = coupling[binding]
            among.flat[:: len(binding) + 1] *= 1 + 1e-6
            inverse = np.linalg.inv(among)
            left = give - ((coupling @ inverse) * coupling).sum(axis=1)
            left[binding] = 1 / inverse.diagonal()
            give = np.maximum(left, _LEAST_GIVE * give)
        return self._priced(sizing.quantities, give, sizing.multipliers, rate)

    def _priced(
        self, quantities: Floats, give: Floats, multipliers: Floats, rate: Floats
    ) -> Floats:
        """Scaling a lot's order by ρ costs c (ρ + 1/ρ − 2) − λ · order · (ρ − 1)."""
        model, options, lot = self.model, self.model.options, self.model.options.lot
        order, traffic = model.usage.times(quantities), model.traffic.times(1 / quantities)
        order[order == 0] = 1
        curve, push = order**2 / (2 * np.maximum(give, 1e-100 * order**2)), multipliers * order
        wish = order * np.sqrt(curve / np.maximum(curve - push, _LEAST_CURVE * curve))
        ratio = np.minimum(np.maximum(wish[lot], options.least), options.most) / order[lot]
        freight = (options.rate - rate[lot]) * traffic[lot] / ratio
        return options.cost + freight + (ratio - 1) * (curve[lot] * (1 - 1 / ratio) - push[lot])
