"""Puts each segment on every deal of its vendor, at the cost that it has there."""

from dataclasses import replace

import numpy as np

from solver.arrays import ranges, sum_by
from solver.award.linearisation.segments import HIGH, Lots, Segments
from solver.model.deals import Deals, deals_of
from solver.model.economic import TOLERANCE
from solver.problem import Buying, Problem


def on_deals(problem: Problem, lots: Lots, segments: Segments) -> tuple[Deals, Segments]:
    """The deals that can be reached, and their segments, sorted by deal and then by lot."""
    quotes, deals = problem.quotes, deals_of(problem)
    vendor = quotes.vendor[segments.quote]
    most = np.maximum(segments.spend[1], segments.price[HIGH] * segments.load[1])
    offered = sum_by(vendor, most, len(problem.vendors))
    reachable = deals.least * (1 - TOLERANCE) <= offered[deals.vendor]
    deals = deals.subset(np.isin(deals.vendor, vendor) & reachable)
    first = np.searchsorted(deals.vendor, vendor)
    counts = np.searchsorted(deals.vendor, vendor, "right") - first
    row, deal = np.repeat(np.arange(len(segments)), counts), ranges(first, counts)
    keep = ~deals.own_charges[deal] | ~np.isnan(quotes.delivery_charge[segments.quote[row]])
    row, deal = row[keep], deal[keep]
    order = np.argsort(deal.astype(np.int64) * len(lots) + segments.lot[row], kind="stable")
    return deals, dealt(problem, deals, replace(segments.subset(row[order]), deal=deal[order]))


def dealt(problem: Problem, deals: Deals, segments: Segments) -> Segments:
    """Segments straight from the way of buying, with the cost that they have on their deals."""
    cost = segments.cost - deals.rebate[segments.deal] * segments.spend
    if problem.buying is Buying.ONE_PURCHASE:
        charge = np.nan_to_num(problem.quotes.delivery_charge[segments.quote])
        cost += charge * ~deals.waived[segments.deal]
    return replace(segments, cost=cost)
