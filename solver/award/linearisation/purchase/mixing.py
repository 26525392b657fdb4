"""Awards of One purchase that combine one vendor's pack sizes.

An *offer* is the rows that may be mixed for one lot, on one deal. Its mixes are too many to list,
so at first it has its cheapest mix, and a *bounding* segment that no other mix beats. Where a
solution leans on that, it is replaced by the mixes themselves, as in column generation.

Costs here are counted above the offer's `base`, its least fixed charge. A bounding segment's
`quantity` is the range of such costs whose mixes it stands for.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by
from solver.award.linearisation.dealing import dealt
from solver.award.linearisation.purchase.bounding import Demands, bounds
from solver.award.linearisation.purchase.knapsack import NEARLY_FREE, Mixes, Packs, Wanted, mixes
from solver.award.linearisation.purchase.rows import Rows, groups_of, rounded_up
from solver.award.linearisation.segments import Lots, Segments, Spans, matches, smallest_share
from solver.model.deals import Deals

# The branches that an offer keeps: first for a good mix, and then to prove the best one.
_NARROW, _WIDE = 3, 60
# Listing mixes adds about this many segments at once, which HiGHS still takes in its stride.
_LISTED, _FEWEST_LISTED = 2000, 20
# A range with too many mixes is cut to this share of itself, at most so many times.
_SHRINK, _SHRINKINGS = 0.2, 6
# Ranges of cost, as multiples of the cheapest mix's. Keeping a rule seldom pays for 5% more.
_STAGES = (0, 1.01, 1.05, np.inf)
_TIE = 1e-9


class Mixer:
    """The offers that some (lot, quote) pairs make on their `deal`s."""

    def __init__(
        self, rows: Rows, lots: Lots, deals: Deals, lot: Ints, quote: Ints, deal: Ints
    ) -> None:
        problem = self._problem = rows.problem
        quotes, self._rows, self._lots, self._deals = problem.quotes, rows, lots, deals
        self._group = groups_of(problem)
        key, size = self._key(lot, quote, deal), quotes.pack_size[quote]
        order = np.lexsort((-size, -rows.step[quote], key))
        key, size, lot, quote, deal = key[order], size[order], lot[order], quote[order], deal[order]
        self._keys, first, offer = np.unique(key, return_index=True, return_inverse=True)
        rank = np.cumsum(np.diff(size, prepend=0) != 0)
        rank -= rank[first][offer]
        self.depth = int(rank.max(initial=0))
        self._lot, self._quote, self._deal = lot[first], quote[first], deal[first]
        self._volume, self._least = lots.volume[self._lot], deals.least[self._deal]
        self._divisible = lots.divisible(problem, self._lot, self._quote)
        self._priced = rows.priced[self._quote]

        step, price = rows.step[quote], rows.price[quote]
        packs = Packs(
            *(offer, rank, quote, step, rounded_up(quotes.min_order[quote], step)),
            *(rows.most[quote], rows.room[quote], price),
            each=np.maximum(rows.each[quote] - deals.rebate[deal] * price, NEARLY_FREE),
            fixed=rows.fixed[quote],
            charge=np.nan_to_num(quotes.delivery_charge[quote]) * ~deals.waived[deal],
        )
        self._packs = packs = packs.subset(packs.least <= packs.most * (1 + _TIE))
        self._base = np.nan_to_num(
            min_by(packs.offer, packs.fixed + packs.charge, len(first)), posinf=0
        )

    def segments(self, loaded: Bools) -> Segments:
        """Segments that hold every award of the offers, but for parts of a lot on a single row.

        `loaded` marks the quotes whose units some rule limits.
        """
        every, packs = np.arange(len(self._keys)), self._packs
        best, self._floor = self._cheapest(every, self._volume)
        unproven = np.ones(len(every), bool)
        unproven[best.offer] = self._floor[best.offer] < best.cost
        # Parts and a deal's upper limit on spend both make use of mixes that cost less than that.
        lesser = self._divisible | (self._deals.most[self._deal] < np.inf)
        self._floor[lesser] = 0
        wanted = unproven | lesser | self._priced | loaded[self._quote] | (self._least > 0)
        wanted &= (self._floor < np.inf) & (np.bincount(packs.offer, minlength=len(every)) > 0)
        # Where a rule reads prices, other mixes may claim another mean price only at some cost.
        staged = self._priced & ~lesser & (self._floor > 0)
        offer, costs = self._stages(
            np.flatnonzero(wanted & ~staged), np.flatnonzero(wanted & staged)
        )

        # The search can do little with a bound, so parts and first stages are listed if few.
        parts = self._divisible[offer] & ~self._priced[offer]
        width = _WIDE if staged.any() else _LISTED
        width = min(width, _LISTED // max(int(parts.sum()), 1))
        tried = np.flatnonzero(parts | (staged[offer] & (costs[0] == 0)))
        listed, done = self._listed(offer[tried], costs[:, tried], width)
        rest = np.delete(np.arange(len(offer)), tried[done])
        best = best.subset(~np.isin(best.offer, offer[tried[done]]) | lesser[best.offer])
        return self._exact(best).joined(listed, self._bounding(offer[rest], costs[:, rest]))

    def cheapest(self, lot: Ints, quote: Ints, deal: Ints, units: Floats) -> tuple[Ints, Segments]:
        """The places that some mix can supply with so many `units`, and the cheapest for each."""
        offer = self._offer(lot, quote, deal)
        best = self._cheapest(offer, units)[0]
        spans = self._spans(replace(best, offer=offer[best.offer]))
        return best.offer, self._priced_up(spans)

    def instead_of(self, used: Segments, units: Floats, cost: Floats) -> tuple[Ints, Segments]:
        """Some mixes of at least so many `units` and at most a `cost`, from the offers that the
        `used` segments are of. Also gives the place in `used` that each mix is for."""
        offer = self._offer(used.lot, used.quote, used.deal).clip(0, len(self._keys) - 1)
        place = np.flatnonzero(self._keys[offer] == self._key(used.lot, used.quote, used.deal))
        offer, units, base = offer[place], units[place], self._base[offer[place]]
        wanted = Wanted(units, units, self._least[offer], base, 0 * base, cost[place] - base)
        found = mixes(self._packs_of(offer), wanted, self.depth, _WIDE)[0]
        spans = self._spans(replace(found, offer=offer[found.offer]))
        return place[found.offer], self._priced_up(spans)

    def narrowed(self, bounding: Segments, cost: Floats) -> tuple[Bools, Segments]:
        """Which bounding segments can be replaced, and by what, to be exact near their `cost`."""
        offer = self._offer(bounding.lot, bounding.quote, bounding.deal)
        ranges, same = np.unique([offer, *bounding.quantity], axis=1, return_inverse=True)
        aim = max_by(same.ravel(), cost - self._base[offer], ranges.shape[1])
        offer, floor, ceiling = ranges[0].astype(int), ranges[1], ranges[2]
        aim = np.clip(aim, floor, ceiling)
        packs = self._packs_of(offer)
        near = max_by(packs.offer, packs.each * packs.least + packs.fixed, len(offer))
        near = np.maximum(near, aim * _SHRINK)
        # All mixes are tried first. Where a rule reads prices, there is no end to them.
        reach = np.where(self._priced[offer], aim + near, np.inf)
        width, left = max(_LISTED // len(offer), _FEWEST_LISTED), np.arange(len(offer))
        found: list[Segments] = []
        for turn in range(_SHRINKINGS):
            window = np.clip([aim - reach, aim + reach], floor, ceiling)[:, left]
            listed, done = self._listed(offer[left], window, width if turn else _FEWEST_LISTED)
            cut, left = left[done], left[~done]
            sides = np.hstack([[floor[cut], window[0, done]], [window[1, done], ceiling[cut]]])
            open_ = sides[0] < sides[1]
            found += [listed, self._bounding(np.tile(offer[cut], 2)[open_], sides[:, open_])]
            reach = reach * _SHRINK if turn else near
        return ~np.isin(same.ravel(), left), found[0].joined(*found[1:])

    def _stages(self, plain: Ints, staged: Ints) -> tuple[Ints, Floats]:
        """Offers and ranges of cost: one range for each `plain` offer, and several for the rest."""
        edges = np.outer(_STAGES, self._floor[staged])
        offer = np.concatenate([plain, *[staged] * (len(_STAGES) - 1)])
        costs = np.array([np.zeros(len(offer)), np.full(len(offer), np.inf)])
        costs[:, len(plain) :] = edges[:-1].ravel(), edges[1:].ravel()
        return offer, costs

    def _key(self, lot: Ints, quote: Ints, deal: Ints) -> Ints:
        key = deal.astype(np.int64) * len(self._lots) + lot
        return key * len(self._group) + self._group[quote]

    def _offer(self, lot: Ints, quote: Ints, deal: Ints) -> Ints:
        return np.searchsorted(self._keys, self._key(lot, quote, deal))

    def _packs_of(self, offer: Ints) -> Packs:
        """The rows of these offers, which are numbered by their place in `offer`."""
        place, row = matches(offer, self._packs.offer)
        return replace(self._packs.subset(row), offer=place)

    def _cheapest(self, offer: Ints, units: Floats) -> tuple[Mixes, Floats]:
        """The best mix found for each place that has one, and the least that any can cost."""
        packs, least = self._packs_of(offer), np.full(len(offer), np.inf)
        wanted = Wanted(units, units, self._least[offer], self._base[offer], 0 * units, least)
        best, missed = mixes(packs, wanted, self.depth, _NARROW, cheapest=True)
        least = min_by(best.offer, best.cost, len(offer))
        if (doubt := missed < least * (1 - _TIE)).any():
            wanted = wanted._replace(ceiling=least)
            more, missed = mixes(packs.subset(doubt[packs.offer]), wanted, self.depth, _WIDE, True)
            best = best.joined(more)
            least = min_by(best.offer, best.cost, len(offer))
        ties = np.flatnonzero(best.cost <= least[best.offer])
        best = best.subset(ties[np.unique(best.offer[ties], return_index=True)[1]])
        return best, np.where(missed < least * (1 - _TIE), missed, least)

    def _listed(self, offer: Ints, costs: Floats, width: int) -> tuple[Segments, Bools]:
        """Every mix within each range of `costs` that has few enough, and which those are."""
        volume, priced = self._volume[offer], self._priced[offer]
        units = volume * np.where(self._divisible[offer], smallest_share(self._problem), 1)
        enough = np.where(priced, np.inf, volume)  # A surplus changes the mix's mean price.
        wanted = Wanted(units, enough, self._least[offer], self._base[offer], *costs)
        found, missed = mixes(self._packs_of(offer), wanted, self.depth, width)
        done = missed == np.inf
        known = self._divisible[offer[found.offer]] & ~found.units.any(axis=0)
        found = found.subset(done[found.offer] & ~known)
        return self._exact(replace(found, offer=offer[found.offer])), done

    def _spans(self, found: Mixes) -> Spans:
        offer = found.offer
        return Spans(
            *(self._lot[offer], found.quote, self._deal[offer], np.ones((2, len(offer)))),
            quantity=np.array([found.low, np.maximum(found.low, found.high)]),
            mixed_quotes=found.quotes,
            mixed_units=found.units,
        )

    def _priced_up(self, spans: Spans) -> Segments:
        return dealt(self._problem, self._deals, self._rows.segments(self._lots, spans))

    def _exact(self, found: Mixes) -> Segments:
        """The segments of some mixes, cut in two where they reach the whole lot."""
        short = self._volume[found.offer] - found.units.sum(axis=0)
        full = rounded_up(short, self._rows.step[found.quote])
        has_part, has_whole = found.low < full * (1 - _TIE), full <= found.high * (1 + _TIE)
        part = replace(found, high=np.minimum(found.high, short)).subset(has_part)
        whole = replace(found, low=np.maximum(found.low, full)).subset(has_whole)
        return self._priced_up(self._spans(whole.joined(part)))

    def _bounding(self, offer: Ints, costs: Floats) -> Segments:
        """The segments that stand for the offers' mixes within ranges of `costs`."""
        volume, divisible = self._volume[offer], self._divisible[offer]
        lots = Demands(
            volume,
            fewest=volume * np.where(divisible, smallest_share(self._problem), 1),
            floor=self._floor[offer],
            least_spend=self._least[offer],
            capped=self._deals.most[self._deal[offer]] < np.inf,
        )
        row, figures = bounds(self._packs_of(offer), lots, costs)
        offer, none = offer[row], np.zeros((self.depth, len(row)))
        return Segments(
            *(
                self._lot[offer],
                self._quote[offer],
                self._deal[offer],
                figures.cover,
                costs[:, row],
            ),
            *(self._base[offer] + figures.cost, figures.load, figures.spend, figures.load),
            *(figures.price, np.zeros(len(row))),
            mixed_quotes=none.astype(int),
            mixed_units=none,
            bounding=np.ones(len(row), bool),
        )
