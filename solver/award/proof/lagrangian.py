"""Lagrangian relaxation of the rows that cover each lot, and of the side constraints.

This is the classic bound for facility location (Geoffrion and McBride, 1978). With a multiplier λ
on each lot, the problem falls apart by deal. An award's *margin* is its cost less λ, and

    worth(deal) = fixed cost + Σ min(0, margin),    bound = Σ λ + the worth of the best vendor set.

A deal's limits have multipliers of their own, and `Sides` prices all else into the margins. Any
multipliers at all give a valid bound. All figures are money.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by, sum_by
from solver.award.incumbent import Scope
from solver.award.points import Points, corners
from solver.award.proof import knapsacks
from solver.award.proof.selection import Selection
from solver.award.runs import least_of_runs
from solver.award.sides import Priced, Sides
from solver.award.tender import Tender
from solver.rules import Amount

# A lower limit's multiplier starts with steps of this share of a price, a tenth of a rebate or so.
_FIRST_STEP = 0.005
# Its step grows while the limit stays met or missed, and shrinks when that changes.
_FASTER, _SLOWER = 1.3, 0.5
# The range of steps and multipliers, in first steps: wide, but safe from rounding.
_FINEST, _COARSEST = 1e-3, 1e6
# With more lots than this to a vendor, taking them whole hardly raises the bound.
_FEW_LOTS = 60


@dataclass(frozen=True, eq=False)
class Multipliers:
    """`lots` has one a lot, and `sides` one a side row. `limits` has a row a limit and a column a
    deal, as has `steps`, the signed last change of a lower limit's multiplier."""

    lots: Floats
    sides: Floats
    limits: Floats
    steps: Floats


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The relaxation solved at some `multipliers`.

    `lacking` and `excess` are the subgradient for the lots and the side rows, and `following` has
    the limits' multipliers to try next. `worth` is by deal, and includes the `loss` of taking
    awards whole. `ties` is what side rows and packages added to each point's margin.
    """

    multipliers: Multipliers
    bound: float
    worth: Floats
    used: Bools
    lacking: Floats
    excess: Floats
    following: Multipliers
    loss: Floats
    ties: Floats | None


class Relaxation:
    """Its bounds hold for the plans within `scope` that cost less than `cutoff`."""

    def __init__(self, tender: Tender, points: Points, scope: Scope, cutoff: float) -> None:
        if not scope.allowed.all():
            points = points.subset(scope.allowed[points.deal])
        self.tender, self.points, self.scope = tender, points, scope
        deals, limits = tender.deals, tender.limits
        self.uncovered = not np.bincount(points.lot, minlength=len(tender.lots)).all()
        self.selection = Selection(scope.forced, tender.vendor_range, tender.room, tender.need)
        self.sides = Sides(tender, points, True) if tender.is_tied and not self.uncovered else None
        self._counts = np.bincount(points.deal, minlength=len(deals))
        self._fixed = np.where(scope.allowed, deals.fixed, np.inf)
        slot = tender.slots(points.deal, points.lot, points.quote)
        self._slot = slot if len(slot) and slot[-1] + 1 < len(slot) else None
        self._partial = bool((points.cover != 1).any())
        self._upper = [row for row, limit in enumerate(limits) if limit.sign > 0]
        self._lower = [row for row, limit in enumerate(limits) if limit.sign < 0]
        self.packs = bool(self._upper) and self._slot is None and not tender.lots.free.any()
        self.packs &= len(tender.lots) <= _FEW_LOTS * tender.vendor_range[0]
        self._bounds = tender.bounds(self._most_measured(cutoff))
        self._finite_bounds = np.where(np.isfinite(self._bounds), self._bounds, 0)
        self._units = np.full((len(limits), 1), _FIRST_STEP)
        self._highest = np.zeros(self._bounds.shape)
        for row in self._lower:
            limit, weight = limits[row], points.weight[row]
            if limit.weight is not None or limit.amount not in (None, Amount.SPEND):
                typical = -weight.sum() / max(np.count_nonzero(weight), 1)
                self._units[row] *= tender.scale / len(tender.lots) / (typical or 1)
            self._highest[row] = _COARSEST * self._units[row] * np.isfinite(self._bounds[row])
        if (row := tender.surplus_limit) >= 0:  # A surplus would pay beyond this.
            self._highest[row] = np.minimum(self._highest[row], deals.surplus_price)

    def starting(self, lots: Floats, sides: Floats) -> Multipliers:
        """These multipliers, and none on the limits."""
        none = np.zeros(self._bounds.shape)
        return Multipliers(lots, sides, none, none + self._units)

    def at(self, multipliers: Multipliers) -> Relaxed:
        """Upper limits get their best multipliers on the way, from a knapsack for each deal."""
        tender, points, deals = self.tender, self.points, self.tender.deals
        on_limits, fixed, ties = multipliers.limits.copy(), self._fixed, None
        constant = tender.constant + multipliers.lots.sum()
        margin = self._margins(points, multipliers, self._lower, self._counts)
        if self.sides:
            so_far = margin + self._charges(points, on_limits, self._upper, self._counts)
            ties, by_deal, more = self.sides.tied(multipliers.sides, so_far)
            margin, fixed, constant = margin + ties, fixed + by_deal, constant + more
        rows, margin, part = self._within_limits(margin, on_limits)
        deal = points.deal[rows]
        loss: Floats = np.zeros(len(deals))
        if self.packs:
            last = self._upper[-1]
            weight = points.weight[last].take(rows)
            loss = knapsacks.whole(deal, margin, weight, self._bounds[last], on_limits[last], part)
        worth = fixed + loss + sum_by(deal, np.minimum(margin, 0), len(deals))
        worth -= (on_limits * self._finite_bounds).sum(axis=0)

        best_deal = least_of_runs(deals.vendor, worth)
        total, chosen = self.selection.best(self.by_vendor(worth))
        used = np.zeros(len(deals), bool)
        used[best_deal] = chosen[deals.vendor[best_deal]]
        won = np.flatnonzero(used[deal])
        taken, share = rows[won], part[won]
        lacking = 1 - sum_by(points.lot[taken], points.cover[taken] * share, len(tender.lots))
        excess = 0 * multipliers.sides
        if self.sides:
            excess = self.sides.excess(sum_by(taken, share, len(points)), used)
        here = Multipliers(multipliers.lots, multipliers.sides, on_limits, multipliers.steps)
        following = self._stepped(here, rows, deal, part) if self._lower else here
        return Relaxed(here, constant + total, worth, used, lacking, excess, following, loss, ties)

    def priced(self, multipliers: Multipliers) -> Priced:
        """Each point's margin, each deal's fixed cost and the constant, at these multipliers."""
        margin = self._margins(self.points, multipliers, self._lower + self._upper, self._counts)
        fixed = self._fixed - (multipliers.limits * self._finite_bounds).sum(axis=0)
        ties = self.sides.tied(multipliers.sides, margin) if self.sides else (0.0, 0.0, 0.0)
        constant = self.tender.constant + multipliers.lots.sum()
        return Priced(margin + ties[0], fixed + ties[1], constant + ties[2])

    def _within_limits(self, margin: Floats, on_limits: Floats) -> tuple[Ints, Floats, Floats]:
        """The points that may gain, one a slot, with their margins and the part of each that fits.

        The upper limits' rows of `on_limits` are set to the multipliers at which they just fit.
        """
        points, rows = self.points, np.flatnonzero(margin < 0)
        margin, deal, part = margin[rows], points.deal[rows], np.ones(len(rows))
        slot = None if self._slot is None else self._slot[rows]
        weights = [points.weight[row].take(rows) for row in self._upper]
        for row, weight in zip(self._upper, weights, strict=True):
            margin += on_limits[row][deal] * weight
        for row, weight in zip(self._upper, weights, strict=True):
            among = slice(None) if slot is None else least_of_runs(slot, margin)
            margin -= on_limits[row][deal] * weight
            on_limits[row], fits = knapsacks.fractional(
                deal[among], margin[among], weight[among], self._bounds[row]
            )
            part[among] = np.minimum(part[among], fits)
            margin += on_limits[row][deal] * weight
        best = slice(None) if slot is None else least_of_runs(slot, margin)
        return rows[best], margin[best], part[best]

    def by_vendor(self, worth: Floats) -> Floats:
        return min_by(self.tender.deals.vendor, worth, len(self.tender.problem.vendors))

    def forced_bounds(self, relaxed: Relaxed) -> tuple[Floats, Floats]:
        """The bound if a deal is used, by deal, and if a vendor is not, by vendor."""
        vendor, value = self.tender.deals.vendor, self.by_vendor(relaxed.worth)
        used, unused = self.selection.with_and_without(value)
        rest = relaxed.bound - self.selection.best(value)[0]
        dearer = np.full(len(vendor), np.inf)
        np.subtract(relaxed.worth, value[vendor], out=dearer, where=self.scope.allowed)
        return rest + used[vendor] + dearer, rest + unused

    def segment_bounds(self, relaxed: Relaxed) -> Floats:
        """By segment, the bound if it is used: reduced-cost fixing."""
        tender = self.tender
        points = self.points if self.sides else corners(tender, True)
        counts = np.bincount(points.deal, minlength=len(tender.deals))
        margin = self._margins(points, relaxed.multipliers, self._lower + self._upper, counts)
        margin += 0 if relaxed.ties is None else relaxed.ties
        slot = tender.slots(points.deal, points.lot, points.quote)
        regret = margin - np.minimum(margin[least_of_runs(slot, margin)], 0)[slot]
        if self.packs:  # An award that does not gain is on top of that loss; any other may be it.
            last = self._upper[-1]
            uncharged = margin - relaxed.multipliers.limits[last][points.deal] * points.weight[last]
            regret = np.maximum(
                np.maximum(regret - relaxed.loss[points.deal], 0),
                uncharged * (len(slot) == slot[-1] + 1),
            )
        by_deal = self.forced_bounds(relaxed)[0]
        return by_deal[tender.segments.deal] + min_by(points.segment, regret, len(tender.segments))

    def _margins(
        self, points: Points, multipliers: Multipliers, limits: list[int], counts: Ints
    ) -> Floats:
        margin = multipliers.lots.take(points.lot)
        if self._partial or points is not self.points:
            margin *= points.cover
        np.subtract(points.cost, margin, out=margin)
        if limits:
            margin += self._charges(points, multipliers.limits, limits, counts)
        return margin

    @staticmethod
    def _charges(
        points: Points, on_limits: Floats, limits: list[int], counts: Ints
    ) -> Floats | int:
        return sum(np.repeat(on_limits[row], counts) * points.weight[row] for row in limits)

    def _stepped(self, now: Multipliers, rows: Ints, deal: Ints, part: Floats) -> Multipliers:
        """Each deal's multipliers on lower limits, moved towards those that make it worth most."""
        limits, steps = now.limits.copy(), now.steps.copy()
        for row in self._lower:
            weight, unit = self.points.weight[row].take(rows), self._units[row]
            sign = np.where(sum_by(deal, weight * part, limits.shape[1]) > self._bounds[row], 1, -1)
            moving = np.where(sign > 0, limits[row] < self._highest[row], limits[row] > 0)
            size = np.abs(steps[row]) * np.where(sign * steps[row] > 0, _FASTER**moving, _SLOWER)
            steps[row] = sign * np.clip(size, _FINEST * unit, _COARSEST * unit)
            limits[row] = np.clip(limits[row] + steps[row], 0, self._highest[row])
        return Multipliers(now.lots, now.sides, limits, steps)

    def _most_measured(self, cutoff: float) -> float:
        """The most spend that a plan below the cutoff can have, for Max share to be a share of."""
        tender, points = self.tender, self.points
        if self.uncovered or not any(limit.of_total for limit in tender.limits):
            return 1.0
        lots, kept = len(tender.lots), 1 - tender.deals.rebate.max()
        each = points.measured / np.maximum(points.cover, 1e-300)
        most = max_by(points.lot, each, lots).sum()
        besides = min_by(
            points.lot, points.cost / np.maximum(points.cover, 1e-300) - kept * each, lots
        )
        counted = Selection(self.scope.forced, tender.vendor_range, tender.room, 0.0)
        left = (
            cutoff - tender.constant - besides.sum() - counted.best(self.by_vendor(self._fixed))[0]
        )
        return float(np.clip(left / kept, 0, most) if kept > 0 else most)
