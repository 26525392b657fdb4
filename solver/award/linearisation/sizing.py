"""The best orders for awards that are given, where materials have their own orders."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, min_by, sum_by
from solver.award.linearisation.linearisation import Linearisation
from solver.award.linearisation.purchase.rows import Rows, groups_of, mixable
from solver.award.linearisation.repeat.cycles import Cycles
from solver.award.linearisation.repeat.own_orders import OwnOrders
from solver.award.linearisation.repeat.stock import Stock
from solver.award.linearisation.segments import Entries, Lots, Segments, matches
from solver.model.deals import Deals, bare_deals
from solver.problem import TOLERANCE, Buying, Problem
from solver.result import Plan


class Orders(NamedTuple):
    cost: Floats
    order: Floats
    load: Floats
    spend: Floats


class Sizer:
    """Finds the orders of Repeat orders or One purchase. `constant` is what the products cost.

    Where packs may be mixed, a row stands for all the rows that it may be mixed with.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self._once = problem, problem.buying is Buying.ONE_PURCHASE
        self._way = Rows(problem) if self._once else OwnOrders(Stock(problem))
        self.constant = Linearisation(problem, self._lots(np.zeros(0, int), np.zeros(0))).constant

    def best(self, quotes: Ints, shares: Floats, days: Floats | None = None) -> Orders:
        """The cheapest order on each row: on a cycle of so many `days`, or on its own at 0.

        Its cost is the evaluated one, or infinite if there is none. It leaves out the vendor's
        deal, and in One purchase any delivery.
        """
        segments = self._segments(quotes, shares, np.zeros(len(quotes)) if days is None else days)
        cost, figures = np.full(len(quotes), np.inf), np.zeros((3, len(quotes)))
        for each in segments:
            cost = np.minimum(cost, min_by(each.lot, each.cost[0], len(quotes)))
            best = each.subset(each.cost[0] == cost[each.lot])
            order = best.load[0] if self._once else best.order[0]
            figures[:, best.lot] = order, best.load[0], best.spend[0]
        return Orders(cost, *figures)

    def plan(self, quotes: Ints, shares: Floats, cycles: Floats | None = None) -> Plan | None:
        """The cheapest orders on these rows, or None if one cannot supply its share.

        Each vendor is put on its best cycle, unless `cycles` are given. A surplus is bought only to
        reach a Min order value, and no rule is checked.
        """
        problem = self.problem
        if self._once:
            mixes = mixable(problem, *self._alike(quotes)).any()
            if mixes or problem.vendors.min_order_value.any():
                return self._on_best_deals(*self._merged(quotes, shares))
        elif problem.policy.shared_deliveries and cycles is None:
            return self._on_best_deals(quotes, shares)
        days = None if cycles is None else cycles[problem.quotes.vendor[quotes]]
        cost, order = self.best(quotes, shares, days)[:2]
        if not np.isfinite(cost).all():
            return None
        entries = Entries(np.arange(len(quotes)), quotes, np.ones(len(quotes)), order)
        return Linearisation(problem, self._lots(quotes, shares)).plan_of(entries, cycles)

    def _lots(self, quotes: Ints, shares: Floats) -> Lots:
        material = self.problem.quotes.material[quotes]
        volume = shares * self.problem.material_demand[material]
        return Lots(material, shares, volume, np.zeros(len(quotes), bool))

    def _alike(self, quotes: Ints) -> tuple[Ints, Ints]:
        """Every (i, row) for which the row is `quotes[i]`, or may be mixed with it in time."""
        problem, sizes = self.problem, self.problem.quotes.pack_size
        if not self._once or not sizes.any():
            return np.arange(len(quotes)), quotes
        group = groups_of(problem)
        order = np.argsort(group, kind="stable")
        lot, row = matches(group[quotes], group[order])
        row = order[row]
        keep = (row == quotes[lot]) | (mixable(problem, lot, row) & ~problem.late[row])
        return lot[keep], row[keep]

    def _merged(self, quotes: Ints, shares: Floats) -> tuple[Ints, Floats]:
        """One row for each award, in the order in which they first appear."""
        _, first, award = np.unique(groups_of(self.problem)[quotes], True, True)
        order = np.argsort(first)
        return quotes[first[order]], sum_by(award, shares, len(first))[order].round(12)

    def _segments(self, quotes: Ints, shares: Floats, days: Floats) -> list[Segments]:
        """Segments whose lot is a place in `quotes`."""
        way, lots = self._way, self._lots(quotes, shares)
        if isinstance(way, Rows):
            return self._purchases(way, lots, quotes)
        alone, shared = (np.flatnonzero((lots.volume > 0) & on) for on in (days == 0, days > 0))
        found = [way.segments(lots, way.spans(lots, alone, quotes[alone]))[0]]
        if len(shared):
            cycles, deal = np.unique(days, return_inverse=True)
            on_cycles = Cycles(way.stock, lots, bare_deals(cycles, waived=False))
            spans = on_cycles.spans(shared, quotes[shared])
            found.append(on_cycles.segments(spans.spans(deal=deal[spans.lot]))[0])
        return found

    def _purchases(self, way: Rows, lots: Lots, quotes: Ints) -> list[Segments]:
        needed = np.flatnonzero(lots.volume > 0)
        found = [way.segments(lots, way.spans(lots, needed, quotes[needed]))]
        if not self.problem.quotes.pack_size.any():
            return found
        # Rows of one offer have the same best mix for the same need, so it is worked out once.
        need = np.unique(lots.volume[needed], return_inverse=True)[1].astype(np.int64)
        key = need * len(self.problem.quotes) + groups_of(self.problem)[quotes[needed]]
        _, first, same = np.unique(key, return_index=True, return_inverse=True)
        place, row = self._alike(quotes[needed[first]])
        mixed = mixable(self.problem, place, row)
        if mixed.any():
            from solver.award.linearisation.purchase.mixing import Mixer

            lot, row = needed[first][place[mixed]], row[mixed]
            mixer = Mixer(way, lots, bare_deals(np.zeros(1), waived=True), lot, row, 0 * lot)
            lot = np.unique(lot)
            best = mixer.cheapest(lot, quotes[lot], 0 * lot, lots.volume[lot])[1]
            best = best.subset(np.argsort(best.lot))
            copy, source = matches(needed[first][same], best.lot)
            found.append(replace(best.subset(source), lot=needed[copy]))
        return found

    def _on_best_deals(self, quotes: Ints, shares: Floats) -> Plan | None:
        problem, lots = self.problem, self._lots(quotes, shares)
        if not (lots.volume > 0).all():
            return None
        linearisation, none = Linearisation(problem, lots), np.zeros(len(problem.quotes), bool)
        deals, segments = linearisation.segments(*self._alike(quotes), none, none)
        order = np.lexsort((segments.cost[0], segments.bounding, segments.lot, segments.deal))
        key = (segments.deal.astype(np.int64) * len(lots) + segments.lot)[order]
        best = segments.subset(order[np.diff(key, prepend=-1) != 0])
        awards = np.bincount(problem.quotes.vendor[quotes], minlength=len(problem.vendors))
        used = best.subset(_best_deals(deals, best, awards, self._once)[best.deal])
        return linearisation.plan(used, np.zeros(len(used))) if len(used) == len(lots) else None


def _best_deals(deals: Deals, best: Segments, awards: Ints, surplus: bool) -> Bools:
    """Each vendor's cheapest deal among those on which it can supply all of its `awards`."""
    lacking = deals.least * (1 - TOLERANCE) - sum_by(best.deal, best.spend[0], len(deals))
    cost = deals.fixed + sum_by(best.deal, best.cost[0], len(deals))
    cost += deals.surplus_price * lacking.clip(0)
    fits = np.bincount(best.deal, minlength=len(deals)) == awards[deals.vendor]
    fits &= (lacking <= 0) | (deals.plain & surplus)
    order = np.lexsort((cost, ~fits, deals.vendor))
    chosen = np.zeros(len(deals), bool)
    chosen[order[np.diff(deals.vendor[order], prepend=-1) != 0]] = True
    return chosen & fits
