"""The parts that the bound and the search rest on, each against brute force."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from benchmarks import draws
from solver import Rebates
from solver.award import tender_of
from solver.award.proof import knapsacks
from solver.award.proof.selection import Selection
from solver.award.search.moves import Bids, Moves
from solver.model.deals import deals_of
from solver.referee.vendors import rebates

SUBSETS = np.array(list(product([False, True], repeat=8)))


@pytest.mark.parametrize("seed", range(60))
def test_a_selection_never_overstates_the_best_vendors(seed):
    rng = np.random.default_rng(seed)
    value, room = (
        rng.normal(rng.normal(), 1, 8),
        rng.integers(1, 30, 8) * rng.choice([1, 0.37, 1e4]),
    )
    forced, need = rng.random(8) < 0.15, room.sum() * rng.choice([0, 0.3, 0.6])
    counts = (1, 8) if seed % 2 else tuple(np.sort(rng.integers(1, 9, 2)))
    sizes = SUBSETS.sum(axis=1)
    valid = SUBSETS[:, forced].all(axis=1) & (SUBSETS @ room >= need)
    totals = np.where(valid & (counts[0] <= sizes) & (sizes <= counts[1]), SUBSETS @ value, np.inf)

    selection = Selection(forced, counts, room, need)
    bound = selection.best(value)[0]
    assert bound <= totals.min() + 1e-9
    if not need:
        assert bound == pytest.approx(totals.min())
    if bound < np.inf:
        for bounds, among in zip(
            selection.with_and_without(value), (SUBSETS, ~SUBSETS), strict=True
        ):
            assert (bounds <= np.where(among.T, totals, np.inf).min(axis=1) + 1e-9).all()


@pytest.mark.parametrize("core", [3, 9])
@pytest.mark.parametrize("seed", range(10))
def test_whole_knapsacks_are_bounded_and_exact_within_the_core(seed, core, monkeypatch):
    monkeypatch.setattr(knapsacks, "_CORE", core)
    rng, deal = np.random.default_rng(seed), np.repeat(np.arange(3), 8)
    margin, weight, bound = rng.normal(-1, 1, 24), rng.uniform(1, 9, 24), rng.uniform(5, 45, 3)
    multipliers, part = knapsacks.fractional(deal, margin, weight, bound)
    charged = margin + multipliers[deal] * weight
    linear = np.bincount(deal, np.minimum(charged, 0)) - multipliers * bound
    assert linear == pytest.approx(np.bincount(deal, margin * part))
    worth = linear + knapsacks.whole(deal, charged, weight, bound, multipliers, part)
    fits = bound >= SUBSETS @ weight.reshape(3, 8).T
    best = np.where(fits, SUBSETS @ margin.reshape(3, 8).T, 0).min(axis=0)
    assert (worth <= best + 1e-9).all()
    assert core < 8 or worth == pytest.approx(best)


@pytest.mark.parametrize("seed", range(20))
def test_the_cheapest_deal_gives_the_rebate_that_is_due(seed):
    rng, problem = np.random.default_rng(seed), draws.tender(2, 2, 0)
    tiers = Rebates(
        [0, 0, 0],
        rng.choice([0, 100, 200, 350, 500], 3, replace=False),
        rng.uniform(0, 0.2, 3),
        [seed % 2] * 3,
    )
    problem = replace(problem, vendors=replace(problem.vendors, fixed_cost=None), rebates=tiers)
    deals = deals_of(problem)
    for spend in (1, 99, 100, 150, 200, 349, 350, 500, 9000):
        usable = (deals.vendor == 0) & (deals.least <= spend) & (spend <= deals.most)
        due = rebates(problem, np.array([spend, 0.0]))[0]
        assert (deals.fixed - deals.rebate * spend)[usable].min() == pytest.approx(-due)


@pytest.mark.parametrize("seed", range(3))
def test_each_move_is_priced_as_the_set_that_it_makes(seed):
    tender = tender_of(draws.tender(9, 40, seed))
    moves = Moves(Bids(tender))
    deals = (np.bincount(tender.segments.deal) == 40) | (np.arange(9) % 3 == 0)
    value, neighbours = moves.ranked(deals, np.ones(9, bool), 100)
    opened = deals.sum()
    assert len(neighbours) == (opened + 1) * (9 - opened + 1) - 1
    assert value == pytest.approx(moves.value(deals))
    for guess, other in neighbours:
        assert guess == pytest.approx(moves.value(other))
