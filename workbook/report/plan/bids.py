"""Each vendor's bid for each material: the one price break that it would supply at, costed."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from solver.answers.plans import firsts, mixes_packs, seats
from solver.answers.repricing import best_orders
from solver.arrays import Bools, Floats, Ints, min_by, sum_by
from solver.model.units import unit_costs
from solver.problem import NO_PACKAGE, NO_ROW, TOLERANCE, Buying
from solver.referee.awards import AwardCosts, cost_awards, smallest_order
from solver.result import Plan
from solver.rules import barred
from workbook.report.figures import Figures


@dataclass(frozen=True, eq=False)
class Bids:
    """One entry for each pair of a needed material and a vendor that quotes it.

    `cost` is the landed cost of a unit, and `paid` the same for a unit of the need, with the
    surplus that the bid forces. A `whole` bid could take the whole need. A package is no ordinary
    bid: it has an entry only where it won, and is `packaged`. An `alternate` is for another part.
    """

    material: Ints
    vendor: Ints
    cost: Floats
    paid: Floats
    won: Bools
    whole: Bools
    packaged: Bools
    alternate: Bools
    lowest: Floats  # by material, the least that is `paid` on an open bid

    @property
    def open(self) -> Bools:
        """The bids that are compared: those for the whole need, and those that won a part."""
        return (self.whole | self.won) & ~self.packaged

    @property
    def premium(self) -> Floats:
        """How far each bid lies above the lowest, as a share of that."""
        lowest = self.lowest[self.material]
        ratio = np.divide(self.paid, lowest, out=np.full(len(lowest), np.inf), where=lowest > 0)
        return np.where(self.paid <= lowest * (1 + TOLERANCE), 0, ratio - 1)


_KNOWN = WeakKeyDictionary[Figures, Bids]()


def bids_of(figures: Figures) -> Bids:
    """Summary and Bid comparison both ask, so they are kept."""
    if figures not in _KNOWN:
        _KNOWN[figures] = _bids(figures, *_best_breaks(figures))
    return _KNOWN[figures]


def _best_breaks(figures: Figures) -> tuple[Ints, Bools]:
    """The row on which each offer would supply, and whether its Max order lets it."""
    problem, awards, quotes = figures.problem, figures.awards, figures.problem.quotes
    once, order = problem.buying is Buying.ONE_PURCHASE, _orders(figures)
    shown = (quotes.package == NO_PACKAGE) | np.isin(quotes.package, awards.package)
    rows = np.flatnonzero(shown & (problem.material_demand[quotes.material] > 0))
    if np.bincount(quotes.pair[rows]).max(initial=0) <= 1 and np.isinf(quotes.max_order).all():
        return rows[np.argsort(quotes.pair[rows])], np.ones(len(rows), bool)
    wanted, costs = order[quotes.material[rows]], _costed(figures, rows, order)
    most = quotes.bands[1] if figures.uses("incremental") else quotes.max_order
    beyond = np.maximum(0, (costs.quantity if once else wanted) / (1 + TOLERANCE) - most[rows])
    # One purchase may buy up to a break where that pays. Otherwise the order's size is given.
    short = (not once) * np.maximum(0, quotes.min_order[rows] - wanted * (1 + TOLERANCE))
    price = costs.landed_cost * (costs.bought if once else 1)
    price = np.where(quotes.incremental[rows] & figures.uses("incremental"), costs.quantity, price)
    rival = ~np.isin(rows, awards.quote)
    ranked = np.lexsort((price, beyond + short, rival, quotes.pair[rows]))
    first = ranked[np.unique(quotes.pair[rows][ranked], return_index=True)[1]]
    return rows[first], ~(once & (beyond[first] > 0))


def _bids(figures: Figures, rows: Ints, whole: Bools) -> Bids:
    """From one row for each offer. Of a vendor's offers for one need, the best stands for all."""
    problem, awards, quotes = figures.problem, figures.awards, figures.problem.quotes
    costs = _costed(figures, rows, _orders(figures))
    cost, paid = costs.landed_cost.copy(), costs.landed_cost * costs.bought / costs.volume
    whole = whole & (costs.bought <= problem.available[rows] * (1 + TOLERANCE))
    if len(mixed := np.flatnonzero(mixes_packs(problem)[rows])):
        best, units = best_orders(problem, rows[mixed], np.ones(len(mixed))), unit_costs(problem)
        landed = best.spend * units.markup[rows[mixed]] + best.load * units.carriage[rows[mixed]]
        fits = np.isfinite(best.cost)
        mixed, landed = mixed[fits], landed[fits]
        cost[mixed], paid[mixed] = landed / best.load[fits], landed / costs.volume[mixed]
        whole[mixed] = True
    whole &= ~barred(problem, rows, np.zeros(len(rows), bool))

    awarded = np.searchsorted(quotes.pair[rows], quotes.pair[awards.quote])
    won = np.bincount(awarded, minlength=len(rows)) > 0

    def summed(by_award: Floats) -> Floats:
        return sum_by(awarded, by_award, len(rows))

    weight = awards.terms.bought / summed(awards.terms.bought)[awarded]
    cost[won] = paid[won] = summed(weight * awards.terms.landed_cost)[won]
    np.divide(
        summed(awards.landed), summed(awards.volume), out=paid, where=summed(awards.volume) > 0
    )
    packaged = quotes.package[rows] != NO_PACKAGE
    ranked = (whole | won) & ~packaged
    lowest = min_by(quotes.material[rows[ranked]], paid[ranked], len(problem.materials))
    at = np.flatnonzero(won | ~packaged)
    at = at[firsts(seats(problem)[rows[at]], ~won[at], ~whole[at], paid[at])]
    rows, kinds = rows[at], (won[at], whole[at], packaged[at], quotes.part[rows[at]] != NO_ROW)
    return Bids(quotes.material[rows], quotes.vendor[rows], cost[at], paid[at], *kinds, lowest)


def _orders(figures: Figures) -> Floats:
    """By material, the order at which bids are compared: the plan's, or else the whole need."""
    problem, awards = figures.problem, figures.awards
    need = problem.material_demand
    if problem.buying is Buying.ONE_PURCHASE:
        return need
    planned = sum_by(awards.material, awards.order_quantity, len(need))
    ahead = sum_by(awards.material, awards.surplus, len(need)) > 0
    return np.where(np.isnan(planned) | ahead, need, planned)


def _costed(figures: Figures, rows: Ints, order: Floats) -> AwardCosts:
    """Each quote as if it won the whole need. Incremental tiers are right for one row a pair."""
    problem = figures.problem
    wanted = order[problem.quotes.material[rows]]
    if problem.buying is Buying.ONE_PURCHASE:
        quantity = smallest_order(problem, rows, wanted)
    else:
        quantity = np.maximum(wanted, smallest_order(problem, rows, 0 * wanted))
    return cost_awards(problem, Plan(rows, np.ones(len(rows)), problem.line_demand, quantity))
