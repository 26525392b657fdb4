"""Puts each segment on every deal of its vendor, at the cost that it has there."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.award.linearisation.segments import HIGH, Lots, Segments, matches
from solver.model.deals import Deals, deals_of
from solver.problem import TOLERANCE, Buying, Problem


def on_deals(problem: Problem, lots: Lots, segments: Segments) -> tuple[Deals, Segments]:
    """The deals that can be reached, and their segments, sorted by deal and then by lot."""
    deals = reachable(problem, segments.quote, most_spend(segments))
    return deals, spread(problem, deals, segments)


def most_spend(segments: Segments) -> Floats:
    return np.maximum(segments.spend[1], segments.price[HIGH] * segments.load[1])


def reachable(problem: Problem, quote: Ints, spend: Floats) -> Deals:
    """The deals whose least spend can be reached, with at most `spend` on each `quote`."""
    deals, vendor = deals_of(problem), problem.quotes.vendor[quote]
    offered = sum_by(vendor, spend, len(problem.vendors))
    quoting = np.bincount(vendor, minlength=len(offered)) > 0
    within = deals.least * (1 - TOLERANCE) <= offered[deals.vendor]
    return deals.subset(quoting[deals.vendor] & within)


def open_to(problem: Problem, deals: Deals, quote: Ints, on_cycles: bool) -> tuple[Ints, Ints]:
    """Every (i, deal) for which `quote[i]` may be bought on the deal, sorted by deal and then by i.

    The deals are those with a cycle, or those without.
    """
    quotes, kind = problem.quotes, np.flatnonzero((deals.cycle > 0) == on_cycles)
    order = np.argsort(quotes.vendor[quote], kind="stable")
    place, row = matches(deals.vendor[kind], quotes.vendor[quote[order]])
    row, deal = order[row], kind[place]
    if not deals.own_charges.any():
        return row, deal
    keep = ~deals.own_charges[deal] | ~np.isnan(quotes.delivery_charge[quote[row]])
    return row[keep], deal[keep]


def spread(problem: Problem, deals: Deals, segments: Segments) -> Segments:
    """A copy of each segment for every deal of its vendor that has no cycle, in order."""
    order = np.argsort(segments.lot, kind="stable")
    row, deal = open_to(problem, deals, segments.quote[order], on_cycles=False)
    return dealt(problem, deals, replace(segments.subset(order[row]), deal=deal))


def dealt(problem: Problem, deals: Deals, segments: Segments) -> Segments:
    """Segments straight from the way of buying, with the cost that they have on their deals."""
    cost, own = segments.cost, problem.quotes.delivery_charge
    if deals.rebate.any():
        cost = cost - deals.rebate[segments.deal] * segments.spend
    if problem.buying is Buying.ONE_PURCHASE and (own > 0).any():
        own = np.nan_to_num(own)
        mixed = (own[segments.mixed_quotes] * (segments.mixed_units > 0)).max(axis=0, initial=0)
        cost = cost + np.maximum(own[segments.quote], mixed) * ~deals.waived[segments.deal]
    return replace(segments, cost=cost)


def in_order(lots: Lots, segments: Segments) -> Segments:
    """Sorted by deal, and then by lot."""
    key = segments.deal.astype(np.int64) * len(lots) + segments.lot
    return segments.subset(np.argsort(key, kind="stable"))
