"""Subgradient ascent on the Lagrangian bound, with Polyak's step along a deflected direction.

The direction is a running mean of the subgradients, as in the volume algorithm (Barahona and Anbil,
2000), scaled by an estimate of each multiplier's curvature.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, sum_by
from solver.award.incumbent import Incumbent
from solver.award.proof.lagrangian import Multipliers, Relaxation
from solver.award.runs import median
from solver.award.sides import Sides
from solver.award.tender import Tender
from solver.model.matrix import Matrix

# The weight of the newest subgradient in the mean that a step follows.
_FRESH = 0.4
# A step aims `reach` times as far as the target. That grows after a gain, and shrinks after
# `_PATIENCE` steps without one. A node starts from its parent's multipliers, with shorter steps.
ROOT_REACH, NODE_REACH = 1.3, 0.85
_LONGER, _SHORTER, _PATIENCE = 1.05, 0.7, 5
# A row that stays short, or over, was given too small a scale. While the slow mean of its
# subgradient is above `_STUCK` units its steps grow, up to `_MOST_BOOST` times, and then fall back.
_SLOW, _STUCK, _BOOST, _FADE, _MOST_BOOST = 0.15, 0.6, 1.1, 0.975, 100
# The target lies within these shares of the cost above the bound, so that steps neither die out
# just short of the cutoff nor follow a poor first plan.
_NEAREST, _FARTHEST = 1e-4, 0.1
# The weight of the newest set in each deal's mean use, which decides the branching.
_FRESH_USE = 0.05
# A seat's multiplier moves by about this share of the spread of its lots' costs.
_SEAT_SCALE = 0.05


class Scaling:
    """A preconditioner. For the lots and then the side rows, `scales` is the change in a multiplier
    that moves its subgradient by 1, and `units` the size of that subgradient's noise.

    A side row's multiplier raises a lot's prices by their mean term. The lot's own multiplier is
    moved along by as much, so that the two do not work against each other.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self.scales = spread = _spreads(relaxation.tender)
        self.units = np.ones(len(spread))
        self._sides = sides = relaxation.sides if relaxation.tender.sides else None
        if sides:
            scales, units = self._of_sides(relaxation, sides, spread)
            self.scales, self.units = np.append(spread, scales), np.append(self.units, units)

    def subgradient(self, lacking: Floats, excess: Floats) -> Floats:
        if not self._sides:
            return lacking
        return np.append(lacking, excess + self._sides.of_pools(self._means.times(lacking)))

    def moved(self, multipliers: Multipliers, step: Floats) -> Multipliers:
        count = len(multipliers.lots)
        lots, sides = multipliers.lots + step[:count], multipliers.sides
        if self._sides:
            sides = np.maximum(sides + step[count:], 0)
            lots += self._means.transposed_times(self._sides.with_pools(sides - multipliers.sides))
        return replace(multipliers, lots=lots, sides=sides)

    def _of_sides(
        self, relaxation: Relaxation, sides: Sides, spread: Floats
    ) -> tuple[Floats, Floats]:
        """A row's curvature is Σ over lots of the variance of its terms / the spread of costs."""
        tender, points, terms, lots = relaxation.tender, relaxation.points, sides.terms, len(spread)
        # Awards that are absurdly dear, or tiny, say nothing of the ones that will be made.
        usual = points.cost - tender.cheapest[points.lot] * points.cover <= 10 * spread[points.lot]
        cover = points.cover * usual
        keys, place = np.unique(
            terms.row.astype(np.int64) * lots + points.lot[terms.column], return_inverse=True
        )
        row, lot = (part.astype(int) for part in np.divmod(keys, lots))
        total = np.maximum(sum_by(points.lot, cover, lots), 1e-100)[lot]
        value = terms.value * (cover[terms.column] > 0)
        mean = sum_by(place, value, len(keys)) / total
        square = sum_by(place, value**2, len(keys)) / total
        variance = np.maximum(square - mean**2, 1e-4 * square)
        self._means = Matrix(row, lot, mean, (terms.shape[0], lots))
        noise = sum_by(row, variance, terms.shape[0])[: sides.count]
        curvature = sum_by(row, variance / spread[lot], terms.shape[0])[: sides.count]
        by_deal = sum_by(points.deal, spread[points.lot], len(tender.deals))
        seats = [(sides.on_deals.row, sides.on_deals.value, by_deal[sides.on_deals.column])]
        for each in sides.seats:
            seat = each.seat_of_link[each.link]
            worth = sum_by(seat, spread[points.lot[each.inside]], len(each.row))
            seats.append((each.row, each.coefficient, worth))
        for row, coefficient, worth in seats:
            number = np.maximum(np.bincount(row, minlength=sides.count), 1)
            noise += sum_by(row, coefficient**2, sides.count) / number
            curvature += sum_by(row, coefficient**2 / (_SEAT_SCALE * worth), sides.count) / number
        noise = np.where(noise > 0, noise, np.maximum(sides.bound**2, 1e-100))
        return 1 / np.where(curvature > 0, curvature, noise / spread.mean()), np.sqrt(noise)


def _spreads(tender: Tender) -> Floats:
    """By lot, how far its multiplier may move: the spread of its costs, and part of fixed ones."""
    segments, lots, fixed = tender.segments, tender.lots, np.abs(tender.deals.fixed)
    above = (segments.cost / segments.cover).min(axis=0) - tender.cheapest[segments.lot]
    mean = np.minimum(above, np.abs(tender.cheapest)[segments.lot] + tender.scale / len(lots))
    mean += (fixed / np.maximum(np.bincount(segments.deal, minlength=len(fixed)), 1))[segments.deal]
    spread = sum_by(segments.lot, mean, len(lots)) / np.maximum(np.bincount(segments.lot), 1)
    size = lots.volume if tender.need else np.abs(tender.cheapest) + 1e-9 * tender.scale
    fewest = median(fixed) * tender.vendor_range[0] + 1e-4 * tender.scale
    return spread + fewest * size / size.sum()


class Ascent:
    """`best` is the highest point so far, `use` each deal's mean use, and `sets` those visited."""

    def __init__(
        self,
        incumbent: Incumbent,
        relaxation: Relaxation,
        start: Multipliers,
        scaling: Scaling,
        reach: float,
    ) -> None:
        self._incumbent, self.relaxation, self._scaling = incumbent, relaxation, scaling
        self.best = self._latest = relaxation.at(start)
        self._newest = scaling.subgradient(self.best.lacking, self.best.excess)
        self._direction, self._slow_mean = self._newest.copy(), 0 * self._newest
        self._boost, self._reach, self._failures, self._steps = 1 + self._slow_mean, reach, 0, 1
        self.use = 1.0 * self.best.used
        self.sets: dict[bytes, Bools] = {self.best.used.tobytes(): self.best.used}

    def climb(self, steps: int) -> None:
        """Stops early at the cutoff, or when the run is halted."""
        incumbent, scaling = self._incumbent, self._scaling
        for _ in range(steps):
            if self.best.bound >= incumbent.cutoff or incumbent.run.halted():
                return
            self._latest = latest = self.relaxation.at(self._stepped())
            self._steps += 1
            self._newest = scaling.subgradient(latest.lacking, latest.excess)
            # A row that is slack and has no multiplier is as it should be.
            sides = self._newest[len(latest.lacking) :]
            sides[(sides < 0) & (latest.multipliers.sides == 0)] = 0
            self._direction += _FRESH * (self._newest - self._direction)
            self._slow_mean += _SLOW * (self._newest - self._slow_mean)
            self._boost *= np.where(np.abs(self._slow_mean) > _STUCK * scaling.units, _BOOST, _FADE)
            self._boost = np.minimum(np.maximum(self._boost, 1), _MOST_BOOST)
            self.use += max(_FRESH_USE, 1 / self._steps) * (latest.used - self.use)
            self.sets.setdefault(latest.used.tobytes(), latest.used)
            self._failures += 1
            if latest.bound > self.best.bound:
                self.best, self._failures, self._reach = latest, 0, self._reach * _LONGER
            elif self._failures == _PATIENCE:
                self._failures, self._reach = 0, self._reach * _SHORTER

    def _stepped(self) -> Multipliers:
        incumbent, latest, bound = self._incumbent, self._latest, self.best.bound
        scales, lots = self._scaling.scales * self._boost, len(latest.lacking)
        scales[lots:] *= (latest.multipliers.sides > 0) | (self._direction[lots:] > 0)
        size = max(abs(bound - incumbent.tender.constant), incumbent.tender.scale)
        rise = min(incumbent.cutoff - bound + _NEAREST * size, _FARTHEST * size)
        floor = 1e-2 * scales[:lots].mean()
        length = max(scales @ self._newest**2, scales @ self._direction**2, floor)
        step = self._reach * rise / length * scales * self._direction
        return self._scaling.moved(latest.following, step)
