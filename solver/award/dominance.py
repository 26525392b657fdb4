"""Presolve by dominance: the segments that a best plan can do without."""

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, sum_by
from solver.award.limits import Limits
from solver.award.linearisation import HIGH, LOW, Segments
from solver.award.runs import least_of_runs
from solver.award.tender import Tender
from solver.problem import TOLERANCE, Problem
from solver.rules import AT_MOST, Amount


def kinds(problem: Problem, rules: Limits) -> Ints:
    """By quote, a number that one vendor's rows for a material share if they are alike to every
    rule, are in the same package, and cannot be bought side by side. It rises with the part."""
    quotes = problem.quotes
    part = (quotes.part + 1) * problem.splittable[quotes.material]
    traits: list[Ints | Floats] = [part, quotes.package]
    traits += [limit.weight for limit in rules.on_deals if limit.weight is not None]
    for side in rules.sides:
        traits += [each for each in (side.group, side.pool, side.weight) if each is not None]
    traits = [trait for trait in traits if len(trait) and trait.min() < trait.max()]
    kind = np.zeros(len(quotes), int)
    if traits:
        pair = quotes.material.astype(np.int64) * len(problem.vendors) + quotes.vendor
        _, first, pair = np.unique(pair, return_index=True, return_inverse=True)
        if traits := [trait for trait in traits if (trait != trait[first][pair]).any()]:
            order = np.lexsort((*traits[::-1], pair))
            changes = np.any([np.diff(trait[order], prepend=0) != 0 for trait in traits], axis=0)
            number = np.cumsum(changes)
            kind[order] = number - number[np.searchsorted(pair[order], pair[order])]
    return kind


def undominated(tender: Tender) -> Segments:
    """Without the segments that the cheapest of their offer for a whole lot beats in every way."""
    segments, deals = tender.segments, tender.deals
    offer = tender.offers(segments.deal, segments.lot, segments.quote)
    if not len(offer) or offer[-1] + 1 == len(offer):
        return segments
    best = least_of_runs(offer, np.where(segments.bounding, np.inf, segments.cost[0]))[offer]
    beaten = ~tender.lots.free[segments.lot] & ~segments.bounding[best]
    beaten &= (segments.load[0] >= segments.load[0, best]) | ~_read(tender, Amount.BOUGHT)
    beaten &= segments.cost[0] >= segments.cost[0, best]
    exact = segments.price[LOW] == segments.price[HIGH]
    exact &= exact[best]
    same_price = exact & (segments.price[LOW] == segments.price[LOW, best])
    beaten &= same_price | ~_read(tender, Amount.SPEND)
    beaten &= (deals.rebate[segments.deal] == 0) | exact | tender.once
    no_more = exact & (segments.spend[1] <= segments.spend[0, best])
    beaten &= (deals.least[segments.deal] == 0) | no_more
    no_less = exact & (segments.spend[0] >= segments.spend[0, best])
    beaten &= np.isinf(deals.most[segments.deal]) | no_less
    beaten[best] = False
    return segments.subset(~beaten)


def possible(tender: Tender) -> Segments:
    """Without the whole awards that would break a cap on a share, however large its pool."""
    segments, lots = tender.segments, tender.lots
    keep, units = np.ones(len(segments), bool), lots.volume[segments.lot]
    for side in tender.sides:
        if side.pool is not None and side.sign == AT_MOST:
            prices = segments.price if side.amount is Amount.SPEND else np.ones((3, len(units)))
            group, pool = side.group[segments.quote], side.pool[segments.quote]
            most = max_by(segments.lot, prices[HIGH] * units * (pool >= 0), len(lots)).clip(0)
            pools = max_by(segments.lot, 1.0 * pool, len(lots)).clip(0).astype(int)
            rest = sum_by(pools, most, side.pools)[pool] - most[segments.lot]
            least, cap = prices[LOW] * units * segments.cover[0], side.limit[group]
            whole = ~lots.free[segments.lot] & (group >= 0)
            keep &= ~whole | (least * (1 - cap) <= cap * rest + TOLERANCE * (least + rest))
    return segments if keep.all() else segments.subset(keep)


def lean(tender: Tender) -> Bools:
    """The segments that are not just the cheapest whole award of their offer, plus money.

    In One purchase a surplus may be bought to reach a deal's least spend. Whatever it is spent on,
    it costs at least `surplus_price` for the spend that it adds. So the search and the first bounds
    treat it as plain money, and leave its units to the last moment.
    """
    segments, deals = tender.segments, tender.deals
    if tender.surplus_limit < 0 or not len(segments):
        return np.ones(len(segments), bool)
    offer, whole = (
        tender.offers(segments.deal, segments.lot, segments.quote),
        segments.cover[0] == 1,
    )
    best = least_of_runs(offer, np.where(whole, segments.cost[0], np.inf))[offer]
    more = segments.spend[0] - segments.spend[0, best]
    dearer = segments.cost[0] - segments.cost[0, best]
    beaten = (
        whole & whole[best] & (dearer >= deals.surplus_price[segments.deal] * more * (1 - 1e-12))
    )
    beaten &= (segments.load[0] >= segments.load[0, best]) | ~_read(tender, Amount.BOUGHT)
    beaten &= np.isinf(deals.most[segments.deal]) | (more >= 0)
    price = segments.price[:, best]
    within = (segments.price[LOW] >= price[LOW]) & (segments.price[HIGH] <= price[HIGH])
    beaten &= within | ~_read(tender, Amount.SPEND)
    beaten[best] = False
    return ~beaten


def _read(tender: Tender, amount: Amount) -> Bools:
    """The segments whose `amount` counts towards some limit or side constraint."""
    segments, read = tender.segments, np.zeros(len(tender.segments), bool)
    for limit in tender.limits:
        if limit.amount is amount:
            read |= np.isfinite(limit.bound[segments.deal]) | limit.of_total
    for side in tender.sides:
        if side.amount is amount:
            read |= (side.group if side.pool is None else side.pool)[segments.quote] >= 0
    return read
