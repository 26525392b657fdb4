from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from solver import Plan, Result, Rules, Status, solve
from solver.answers import count_bounds, effort, study
from solver.answers.vendor_counts import VendorCounts
from solver.answers.vendor_sets import VendorSets
from solver.referee import judge
from tests.solver import enumeration as with_products
from tests.solver.answers.support import changed, shop
from tests.solver.award import enumeration as own_orders

BASE = shop([[1, 2, 4], [3, 2, 4], [5, 5, 4]])


def curve(found):
    counts = found.vendor_counts
    return {most: counts.result(most).total_cost for most in counts.shown(found.result)}


@pytest.mark.parametrize(("source", "seeds"), [(own_orders, 14), (with_products, 3)])
def test_every_count_costs_what_enumeration_gives_and_is_proven(source, seeds):
    confirmed = 0
    for seed in range(seeds):
        problem = source.tiny_problem(seed)
        if source is own_orders and not own_orders.is_exact(problem):
            continue
        found = study(problem, time_limit=100, threads=1)
        for most in range(1, len(problem.vendors) + 1) if found.vendor_counts else ():
            rules = replace(problem.rules, min_vendors=None, max_vendors=most)
            best, result = (
                source.optimum(replace(problem, rules=rules)),
                found.vendor_counts.result(most),
            )
            assert result.status is (Status.INFEASIBLE if best is None else Status.OPTIMAL)
            assert result.total_cost == (best and pytest.approx(best, rel=2e-4))
            confirmed += 1
    assert confirmed >= 1.5 * seeds


def test_counts_reach_past_max_vendors_and_stop_one_past_the_cheapest():
    assert curve(study(replace(BASE, rules=Rules(max_vendors=1)))) == {1: 900, 2: 800, 3: 700}
    assert curve(study(changed(BASE, "vendors", fixed_cost=500))) == {1: 1400, 2: 1400}


def test_counts_show_what_would_do_where_max_vendors_allows_no_plan():
    found = study(replace(shop([[1, None], [None, 1]]), rules=Rules(max_vendors=1)))
    assert (found.result.status, curve(found)) == (Status.INFEASIBLE, {2: 200})


def test_a_cheaper_plan_for_some_count_becomes_the_plan(monkeypatch):
    poor = Plan(np.array([2, 5, 8]), np.ones(3), BASE.line_demand)
    unlucky = Result(Status.FEASIBLE, poor, judge(BASE, poor).costs)
    monkeypatch.setattr(
        effort, "solve", lambda p, **given: unlucky if p is BASE else solve(p, **given)
    )
    found = study(BASE)
    assert found.result.total_cost == curve(found)[3] == 700


def test_a_bound_holds_for_fewer_vendors_and_not_for_more():
    plan = solve(replace(BASE, rules=Rules(max_vendors=1))).plan
    counts = VendorCounts(BASE, 3, bounds={2: 800.0}).offered([plan])
    assert [counts.result(most).lower_bound for most in (1, 2, 3)] == [800, 800, None]
    assert {counts.result(most).status for most in (1, 2, 3)} == {Status.FEASIBLE}


def test_sets_of_vendors_are_nearly_always_the_best_of_their_size():
    ratios = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        prices = np.where(rng.random((30, 7)) < 0.7, rng.uniform(1, 2, (30, 7)), np.inf)
        prices[:, 0], fixed = 2, rng.uniform(0, 100, 7)
        problem = shop(np.where(np.isinf(prices), None, prices), fixed_cost=fixed)

        def cost(chosen, prices=prices, fixed=fixed):
            return 100 * prices[:, chosen].min(axis=1).sum() + fixed[chosen].sum()

        sets = VendorSets(problem, solve(problem).plan, lambda: False).around([0, 1], 7)
        for chosen in {chosen.sum(): chosen for chosen in sets}.values():
            best = min(cost(list(group)) for group in combinations(range(7), chosen.sum()))
            ratios.append(cost(chosen) / best)
    assert len(ratios) == 70 and np.mean(np.isclose(ratios, 1)) > 0.9


@pytest.mark.parametrize("seed", range(20))
def test_one_relaxation_bounds_every_count_closely(seed, monkeypatch):
    monkeypatch.setattr(count_bounds, "_MOST_ENUMERATED", seed % 2 * 600)
    rng = np.random.default_rng(seed)
    costs = 10.0 ** rng.integers(-3, 7) * rng.uniform(1, 2, (8, 20))
    costs[1:][rng.random((7, 20)) < 0.3] = np.inf
    vendor, fixed = np.array([0, 1, 1, 2, 3, 4, 5, 5]), costs[0, 0] * rng.uniform(-0.2, 1, 8)
    sets = [list(one) for size in range(1, 7) for one in combinations(range(8), size)]
    totals = [
        (len(one), costs[one].min(axis=0).sum() + fixed[one].sum())
        for one in sets
        if len(set(vendor[one])) == len(one)
    ]
    best = np.array([min(cost for size, cost in totals if size <= most) for most in range(1, 7)])
    relaxation = count_bounds.CountBounds(costs, fixed, vendor, 0.0)
    bounds = relaxation.up_to(dict(enumerate(best, 1)), bool)
    assert (bounds <= best * (1 + 1e-12)).all() and (bounds[2:] >= 0.97 * best[2:]).all()
