"""Presolve for a rule that gives each group of lots to one vendor: the lots merge into one.

A vendor then wins all of a group or none of it, so cost may be moved among its lots at will. It is
spread in the same proportions for every vendor, which makes each lot's cheapest the group's too.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints, min_by, sum_by
from solver.award.tender import Tender


def merged(tender: Tender) -> Tender:
    """Without the offers of vendors that lack a lot of its group, and with the costs' `shift`."""
    groups = [group for place, group in tender.seated_groups if tender.sides[place].limit[0] < 2]
    for group in groups:
        pair, _, lot, seat = _seats(tender, group)
        complete = np.bincount(seat)[seat] == np.bincount(group + 1)[group[lot] + 1]
        keep = (complete | (group[lot] < 0))[pair]
        tender = replace(tender, segments=tender.segments.subset(keep))
    if not groups or not len(tender.segments) or tender.has_fixed_splits:
        return tender
    return replace(tender, shift=_shift(tender, max(groups, key=lambda group: (group >= 0).sum())))


def _shift(tender: Tender, group: Ints) -> Floats:
    """By quote, the change in the cost of the whole lot. It adds up to 0 over each seat."""
    segments, (pair, count, lot, seat) = tender.segments, _seats(tender, group)
    cost = min_by(pair, (segments.cost / segments.cover).min(axis=0), count)
    size = np.abs(min_by(lot, cost, len(group)))[lot] + 1e-9 * np.abs(cost).min() + 1e-100
    spread = size / sum_by(seat, size, count)[seat] * sum_by(seat, cost, count)[seat]
    shift = np.zeros(len(tender.problem.quotes))
    shift[segments.quote] = ((spread - cost) * (group[lot] >= 0))[pair]
    return shift


def _seats(tender: Tender, group: Ints) -> tuple[Ints, int, Ints, Ints]:
    """Each segment's pair of vendor and lot, the number of pairs, and each one's lot and seat."""
    vendor, lots = tender.deals.vendor[tender.segments.deal].astype(np.int64), len(group)
    keys, pair = np.unique(vendor * lots + tender.segments.lot, return_inverse=True)
    lot = (keys % lots).astype(int)
    seat = np.unique(keys // lots * (group.max() + 2) + group[lot] + 1, return_inverse=True)[1]
    return pair, len(keys), lot, seat
