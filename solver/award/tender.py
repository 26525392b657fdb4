"""A problem in which each award's cost is its own: facility location with side constraints."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by, sum_by
from solver.award.limits import Limit, Limits
from solver.award.linearisation import HIGH, LOW, Linearisation, Lots, Segments
from solver.award.runs import distinct, least_of_runs, median, runs
from solver.model.deals import Deals
from solver.problem import NO_PACKAGE, Buying, Problem
from solver.result import Plan
from solver.rules import AT_LEAST, AT_MOST, Amount, Constraint

PlanAt = Callable[[Segments, Floats, Floats | None], Plan | None]

# Costs count as whole numbers if a plan's are off by no more than this in all.
WHOLE_WITHIN = 1e-5


@dataclass(frozen=True, eq=False)
class Tender:
    """A plan costs `constant`, the fixed cost of its deals, and the cost of its segments.

    By quote, `kind` tells apart one vendor's rows for a material that a rule, a package or a part
    makes unlike. Segments are sorted by deal, lot and kind. `linearisation` can refine them; it is
    None where all are exact.
    """

    problem: Problem
    lots: Lots
    deals: Deals
    segments: Segments
    constant: float
    rules: Limits
    kind: Ints
    plan_at: PlanAt
    linearisation: Linearisation | None = None
    shift: Floats | None = None  # by quote, cost that is moved among lots that go together

    @property
    def once(self) -> bool:
        return self.problem.buying is Buying.ONE_PURCHASE

    @property
    def limits(self) -> tuple[Limit, ...]:
        return self.rules.on_deals

    @property
    def sides(self) -> tuple[Constraint, ...]:
        return self.rules.sides

    @cached_property
    def has_packages(self) -> bool:
        return bool((self.problem.quotes.package[self.segments.quote] != NO_PACKAGE).any())

    @cached_property
    def has_kinds(self) -> bool:
        return bool(self.kind.any())

    @property
    def is_tied(self) -> bool:
        """Whether awards are tied together by more than each vendor's own limits."""
        return bool(self.sides) or self.has_packages

    @cached_property
    def has_fixed_splits(self) -> bool:
        return bool((self.lots.share < 1).any())

    @cached_property
    def counts_awards(self) -> bool:
        """Whether some rule counts an award however small it is."""
        return any(
            each.amount is Amount.AWARDS
            or (each.amount is Amount.VENDORS and each.sign == AT_LEAST)
            for each in self._all_rules
        )

    @cached_property
    def measures_need(self) -> bool:
        """Whether some rule reads an award's share of the need, and not just what is bought."""
        return any(each.amount in (Amount.UNITS, Amount.SPEND) for each in self._all_rules)

    @property
    def _all_rules(self) -> tuple[Limit | Constraint, ...]:
        return (*self.limits, *self.sides)

    @property
    def seated_groups(self) -> list[tuple[int, Ints]]:
        """The side constraints that allow few vendors in groups of whole lots: the place of each,
        and each lot's group in it, or -1."""
        found, segments, lots = [], self.segments, len(self.lots)
        for place, side in enumerate(self.sides):
            if side.amount is Amount.VENDORS and side.sign == AT_MOST:
                own = 1.0 * side.group[segments.quote]
                group = max_by(segments.lot, own, lots)
                if (group == min_by(segments.lot, own, lots)).all() and group.max() >= 0:
                    found.append((place, group.astype(int)))
        return found

    @cached_property
    def ties(self) -> Bools:
        """The segments at their lot's lowest cost, if most are and nothing else tells them apart.

        That is the shape of set covering, whose program needs only one row for each lot.
        """
        segments, none = self.segments, np.zeros(len(self.segments), bool)
        if self.limits or self.is_tied or self.has_fixed_splits:
            return none
        if len(segments) and self.slots(segments.deal, segments.lot, segments.quote)[-1] + 1 < len(
            segments
        ):
            return none
        ties = self.least_costs == self.cheapest[segments.lot]
        plain = not (segments.varies | segments.bounding).any()
        return ties if plain and ties.sum() > max(len(ties) / 2, 2 * len(self.lots)) else none

    def offers(self, deal: Ints, lot: Ints, quote: Ints) -> Ints:
        """For sorted rows, a rising number for each deal, lot and kind."""
        return runs(deal, lot, self.kind[quote]) if self.has_kinds else runs(deal, lot)

    def slots(self, deal: Ints, lot: Ints, quote: Ints) -> Ints:
        """The same for the rows of which a deal takes one at most: those for one material, or for
        one part if the material may be shared."""
        material = self.lots.material[lot]
        if not self.has_kinds:
            return runs(deal, material)
        return runs(deal, material, self.problem.quotes.part[quote] * self.lots.free[lot])

    def most_used(self, use: Floats) -> Bools:
        """A set of deals that rounds a linear program's `use` of each."""
        vendor, deals = self.deals.vendor, np.zeros(len(use), bool)
        best = least_of_runs(vendor, -use)
        best = best[np.argsort(-np.bincount(vendor, use)[vendor[best]], kind="stable")]
        deals[best[: min(int(np.ceil(use.sum() - 1e-6)), self.vendor_range[1])]] = True
        return deals

    def bounds(self, total: float) -> Floats:
        """By limit and deal, the bound when the spend of all vendors is `total`."""
        total = max(total, 1e-300)
        bounds = [limit.bound * (total if limit.of_total else 1) for limit in self.limits]
        return np.array(bounds).reshape(len(bounds), len(self.deals))

    def tightest(self, amount: Amount | None, sign: int, of_total: bool = False) -> Floats:
        """By deal, the tightest bound of the unweighted limits of one shape."""
        alike = [one for one in self.limits if (one.amount, one.sign) == (amount, sign)]
        bounds = [one.bound for one in alike if one.weight is None and one.of_total == of_total]
        return np.min([np.full(len(self.deals), np.inf), *bounds], axis=0)

    @cached_property
    def surplus_limit(self) -> int:
        """The row of the limit that a surplus can meet, in One purchase; -1 if there is none."""
        rows = [row for row, one in enumerate(self.limits) if one.amount is None and one.sign < 0]
        return rows[0] if rows and self.once else -1

    @cached_property
    def _capacity(self) -> Floats:
        return np.minimum(*(self.tightest(one, AT_MOST) for one in (Amount.BOUGHT, Amount.UNITS)))

    @cached_property
    def room(self) -> Floats:
        """By vendor, the most of the whole need that it can supply, in units."""
        segments, deals = self.segments, self.deals
        units = segments.cover[1] * self.lots.volume[segments.lot]
        room = np.minimum(self._capacity, sum_by(segments.deal, units, len(deals)))
        return max_by(deals.vendor, room, len(self.problem.vendors)).clip(0)

    @cached_property
    def need(self) -> float:
        """The units that the vendors' capacities must cover together; 0 if none has one."""
        return float(self.lots.volume.sum()) * (1 - 1e-7) * bool(np.isfinite(self._capacity).any())

    @cached_property
    def vendor_range(self) -> tuple[int, int]:
        """The fewest and the most vendors that a plan can use."""
        (fewest, most), vendors = self.rules.counts, len(self.problem.vendors)
        shares = max_by(self.deals.vendor, self.tightest(Amount.SPEND, AT_MOST, True), vendors)
        for_need = np.searchsorted(np.cumsum(np.sort(self.room)[::-1]), self.need)
        for_shares = np.searchsorted(np.cumsum(np.sort(shares.clip(0, 1))[::-1]), 1 - 1e-6)
        for_shares *= bool(self._by_lot(self.segments.price[LOW]).any())
        for_splits = np.bincount(self.lots.material).max()
        return int(np.max([fewest, for_need + 1, for_shares + 1, for_splits])), most

    @cached_property
    def certain(self) -> Bools:
        """The vendors that must be used, or that can be counted as used at no loss."""
        deals, segments, vendors = self.deals, self.segments, len(self.problem.vendors)
        vendor, lot, count = deals.vendor[segments.deal], segments.lot, len(self.lots)
        harmless = np.bincount(deals.vendor, minlength=vendors) == 1
        harmless[deals.vendor[(deals.fixed != 0) | (self.bounds(1.0) < 0).any(axis=0)]] = False
        for side in self.sides:
            if side.amount is Amount.VENDORS or side.winners_only:
                harmless[vendor[side.group[segments.quote] >= 0]] = False
        uncounted = self.vendor_range[1] >= len(distinct(deals.vendor))
        sole = min_by(lot, 1.0 * vendor, count) == max_by(lot, 1.0 * vendor, count)
        needed = np.bincount(vendor[sole[lot]], minlength=vendors) > 0
        return self.rules.required | needed | (harmless & uncounted)

    @cached_property
    def cheapest(self) -> Floats:
        """By lot, the least that covering it can cost, leaving vendors' fixed costs aside."""
        return self._by_lot(self.least_costs)

    @property
    def least_costs(self) -> Floats:
        """By segment, the least that it costs, scaled up to the whole of its lot."""
        segments = self.segments
        doubt = 0 if self.once else segments.price[HIGH] * segments.load - segments.spend
        cost = segments.cost - self.deals.rebate[segments.deal] * doubt
        return (cost / segments.cover).min(axis=0)

    @cached_property
    def scale(self) -> float:
        """A cost of the size of a good plan's, which a few absurd prices do not move.

        The step to each lot's next price counts too, as the lowest prices may all be 0.
        """
        above = self.least_costs - self.cheapest[self.segments.lot]
        steps = self._by_lot(np.where(above > 0, above, np.inf))
        step = median(np.append(steps[steps < np.inf], 0))
        lowest = max(np.abs(self.cheapest).sum(), step * len(self.lots))
        return float(lowest + median(np.abs(self.deals.fixed))) or 1.0

    @cached_property
    def ceiling(self) -> float:
        """More than any plan costs."""
        segments, lots = self.segments, self.lots
        cost = np.maximum(segments.cost.max(axis=0), 0)
        each = np.where(lots.free, sum_by(segments.lot, cost, len(lots)), 0)
        dearest = np.maximum(max_by(segments.lot, cost, len(lots)), each).sum()
        return self.constant + float(dearest + np.abs(self.deals.fixed).sum()) + self.scale

    @cached_property
    def has_whole_costs(self) -> bool:
        """Whether the best plan costs `constant` and a whole number."""
        segments = self.segments
        inexact = segments.varies | segments.bounding | (segments.price[LOW] < segments.price[HIGH])
        costs = np.append(segments.cost, self.deals.fixed)
        off = np.abs(costs - np.rint(costs)).max() * (len(self.lots) + len(self.deals))
        return bool(off <= WHOLE_WITHIN and not inexact.any())

    def _by_lot(self, by_segment: Floats) -> Floats:
        return min_by(self.segments.lot, by_segment, len(self.lots))

    def with_segments(self, segments: Segments) -> "Tender":
        """The tender with other segments, at the same scale."""
        other = replace(self, segments=self.in_order(segments))
        other.__dict__.update({name: getattr(self, name) for name in ("scale", "ceiling")})
        return other

    def in_order(self, segments: Segments) -> Segments:
        key: Ints = segments.deal.astype(np.int64) * len(self.lots) + segments.lot
        if self.has_kinds:
            key = key * (int(self.kind.max()) + 1) + self.kind[segments.quote]
        if (key[1:] >= key[:-1]).all():
            return segments
        return segments.subset(np.argsort(key, kind="stable"))
