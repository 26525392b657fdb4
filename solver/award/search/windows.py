"""Large neighbourhood search: HiGHS awards a window of lots anew, while the others stay.

It makes plans where lots may be shared, or are tied by side constraints and packages.
"""

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by, sum_by
from solver.award.incumbent import Incumbent, Scope
from solver.award.linearisation import Segments, between
from solver.award.proof.leaves import LeafSolver
from solver.award.runs import least_of_runs, runs
from solver.award.search.moves import Bids
from solver.award.search.valuation import Valuation

# HiGHS settles this many lots in about a tenth of a second, if it stops after a few nodes.
WINDOW, _NODES = 30, 20
# The deals that a lot in the window may go to, besides those that it has.
_RIVALS = 4
_ROUNDING = 1e-9


def parted(bids: Bids, valuation: Valuation) -> tuple[Segments, Floats] | None:
    """A valuation's parts, each on the segment that suits its size, and their positions there.

    None if no segment of its offer can supply some part.
    """
    tender, points, segments = bids.tender, bids.points, bids.tender.segments
    run = tender.offers(segments.deal, segments.lot, segments.quote)
    parts = valuation.parts * points.cover[valuation.rows]
    wanted = sum_by(run[points.segment[valuation.rows]], parts, len(segments))
    rows = np.flatnonzero(wanted[run])
    segments, cover = segments.subset(rows), wanted[run[rows]]
    low, high = segments.cover
    position = np.clip((cover - low) / np.where(high > low, high - low, np.inf), 0, 1)
    packs = np.where(segments.steps > 0, segments.steps, np.nan)
    position = np.fmax(position, np.ceil(position * packs - 1e-6) / packs)
    # In One purchase a segment may buy more than its part.
    fits = (cover <= high * (1 + _ROUNDING)) & (tender.once | (cover >= low * (1 - _ROUNDING)))
    cost = np.where(fits & ~segments.bounding, between(segments.cost, position), np.inf)
    best = least_of_runs(run[rows], cost)
    return (segments.subset(best), position[best]) if fits[best].all() else None


class Windows:
    """The segments of one set, with what each would cost at its duals if it covered its lot."""

    def __init__(self, incumbent: Incumbent, bids: Bids, valuation: Valuation) -> None:
        self._incumbent, tender, deals = incumbent, bids.tender, valuation.deals
        segments, points = tender.segments, bids.points
        rows = bids.of(deals) if valuation.eligible is None else valuation.eligible
        rows = rows[~bids.tokens[rows]]
        offer = tender.offers(segments.deal, segments.lot, segments.quote)
        charge = np.full(len(segments), np.inf)
        charge[offer[points.segment[rows]]] = (
            bids.priced(valuation.duals).by_point[rows] - bids.price[rows]
        )
        end = 1 * (segments.cover[1] > segments.cover[0])
        price = np.choose(end, segments.cost) / segments.cover[1] + charge[offer]
        keep = (price < np.inf) & ~segments.bounding
        self._segments, self._price = segments.subset(keep), price[keep]
        forced = np.bincount(tender.deals.vendor, deals, len(tender.problem.vendors)) > 0
        self._scope = Scope(deals, forced & (tender.certain | (not tender.is_tied)))

    def savings(self, awards: Segments) -> Floats:
        """By lot, how much other segments may save on `awards`."""
        tender, segments, price = self._incumbent.tender, self._segments, self._price
        key, lots = np.int64(len(tender.problem.quotes)), len(tender.lots)
        held = np.isin(segments.lot * key + segments.quote, awards.lot * key + awards.quote)
        alone = np.bincount(awards.lot, minlength=lots) == 1
        whole = held & (segments.cover[1] == 1) & alone[segments.lot]
        own = min_by(segments.lot[whole], price[whole], lots)
        own = np.where(own < np.inf, own, max_by(segments.lot[held], price[held], lots))
        return own - min_by(segments.lot[~whole], price[~whole], lots)

    def search(self, awards: Segments, lots: Ints) -> None:
        """Look for a better plan in which only `lots` leave the segments of `awards`."""
        free = np.isin(self._segments.lot, lots)
        segments, price = self._segments.subset(free), self._price[free]
        key = np.int64(len(self._scope.allowed))
        held = np.isin(segments.lot * key + segments.deal, awards.lot * key + awards.deal)
        segments = segments.subset(held | _among_cheapest(segments, price))
        kept = awards.subset(~np.isin(awards.lot, lots))
        LeafSolver(self._incumbent).improve(kept.joined(segments), self._scope, _NODES)


def _among_cheapest(segments: Segments, price: Floats) -> Bools:
    run = runs(segments.deal, segments.lot)
    best = least_of_runs(run, price)
    order = np.lexsort((price[best], segments.lot[best]))
    lot, rank = segments.lot[best][order], np.empty(len(best), int)
    rank[order] = np.arange(len(lot)) - np.searchsorted(lot, lot)
    return rank[run] < _RIVALS
