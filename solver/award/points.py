"""Awards at the ends of segments, with what each adds to the cost and to every limit."""

from dataclasses import dataclass, fields

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.award.dominance import lean
from solver.award.linearisation import HIGH, LOW, NOMINAL
from solver.award.runs import least_of_runs
from solver.award.tender import Tender
from solver.rules import AT_LEAST, Amount, Awards


@dataclass(frozen=True, eq=False)
class Points:
    """`weight` has a row a limit. `measured` is the spend that a limit `of_total` is a share of."""

    segment: Ints
    end: Ints
    deal: Ints
    lot: Ints
    quote: Ints
    cover: Floats
    cost: Floats
    weight: Floats
    measured: Floats

    def __len__(self) -> int:
        return len(self.segment)

    def subset(self, keep: Bools | Ints) -> "Points":
        rows = np.flatnonzero(keep) if keep.dtype == bool else keep
        return Points(*(getattr(self, part.name).take(rows, -1) for part in fields(self)))

    def awards(self, tender: Tender, relaxed: bool) -> Awards:
        """The points as the constraints see them; if `relaxed`, with the ranges of their prices."""
        segments, units = tender.segments, self.cover * tender.lots.volume[self.lot]
        ends = [LOW, HIGH] if relaxed else [NOMINAL]
        spend = (units * segments.price[end, self.segment] for end in ends)
        bought = segments.load[self.end, self.segment]
        return Awards(self.quote, np.ones(len(self)), units, bought, *spend)


def points_at(
    tender: Tender, segment: Ints, end: Ints, relaxed: bool, cover: Floats | None = None
) -> Points:
    """If `relaxed`, a price that has a range is taken at whichever end is in the point's favour."""
    segments = tender.segments
    deal, lot, quote = segments.deal[segment], segments.lot[segment], segments.quote[segment]
    cover = segments.cover[end, segment] if cover is None else cover
    load, units = segments.load[end, segment], tender.lots.volume[lot] * cover

    def amounts(amount: Amount | None, sign: int) -> Floats:
        price = segments.price[(LOW if sign > 0 else HIGH) if relaxed else NOMINAL, segment]
        if amount is None:
            return segments.spend[end, segment] if tender.once else price * load
        if amount is Amount.AWARDS:
            return np.ones(len(segment))
        return (
            price * units if amount is Amount.SPEND else load if amount is Amount.BOUGHT else units
        )

    cost = segments.cost[end, segment]
    if relaxed and tender.deals.rebate.any():
        cost -= tender.deals.rebate[deal] * (amounts(None, AT_LEAST) - segments.spend[end, segment])
    if tender.shift is not None:
        cost += tender.shift[quote] * cover
    weight = np.empty((len(tender.limits), len(segment)))
    for row, limit in zip(weight, tender.limits, strict=True):
        factor = limit.sign if limit.weight is None else limit.sign * limit.weight[quote]
        row[:] = factor * amounts(limit.amount, limit.sign)
    return Points(
        segment, end, deal, lot, quote, cover, cost, weight, amounts(Amount.SPEND, AT_LEAST)
    )


def corners(tender: Tender, every: bool) -> Points:
    """Points whose convex hull holds each segment, or lies below it.

    Unless `every` one is wanted, those that a mix of another and of no award can stand for are left
    out. A surplus is never among them: it costs at least the spend that it adds.
    """
    segments = tender.segments
    free, cover = tender.lots.free[segments.lot], segments.cover
    high = cover[1] > cover[0]
    low = np.ones(len(segments), bool)
    if not every and high.any():
        dearer = segments.cost[0] / cover[0] >= segments.cost[1] / cover[1] * (1 - 1e-12)
        alike = np.isclose(segments.spend[0] / cover[0], segments.spend[1] / cover[1], 1e-12, 0)
        alike &= np.isclose(segments.load[0] / cover[0], segments.load[1] / cover[1], 1e-12, 0)
        low = ~(high & dearer & alike)
    # In One purchase a part may count for less of the need than it buys.
    wanted = np.column_stack([low, high, free & (every and tender.once)])
    segment, corner = np.nonzero(wanted & (every or lean(tender)[:, None]))
    end = corner % 2
    part = np.where(corner == 2, tender.problem.policy.min_share, cover[end, segment])
    return points_at(tender, segment, end, True, part)


def best_bids(tender: Tender) -> tuple[Points, Bools]:
    """For each offer, the cheapest of the awards that cover the most of its lot.

    Where a side constraint asks for more awards, the smallest part of each offer follows as well.
    The second value marks those *tokens*.
    """
    segments = tender.segments
    offer = tender.offers(segments.deal, segments.lot, segments.quote)
    end = 1 * (segments.cover[1] > segments.cover[0])
    widest = segments.cover[1] >= segments.cover[1, least_of_runs(offer, -segments.cover[1])][offer]
    cost = np.where(widest & ~segments.bounding, segments.cost[end, np.arange(len(end))], np.inf)
    best = least_of_runs(offer, cost)
    wanted = np.zeros(len(best), bool)
    for side in tender.sides:
        if side.amount in (Amount.VENDORS, Amount.AWARDS) and (side.sign < 0 or side.offset):
            wanted |= side.group[segments.quote[best]] >= 0
    if not (wanted & tender.lots.free[segments.lot[best]]).any():
        return points_at(tender, best, end[best], False), np.zeros(len(best), bool)
    smallest = least_of_runs(offer, np.where(segments.bounding, np.inf, segments.cover[0]))
    wanted &= segments.cover[0, smallest] < segments.cover[1, best]
    row, token = np.nonzero(np.column_stack([np.ones(len(best), bool), wanted]))
    segment = np.where(token, smallest[row], best[row])
    return points_at(tender, segment, end[segment] * (1 - token), False), token == 1
