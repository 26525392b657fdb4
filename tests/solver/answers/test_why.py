from dataclasses import replace

import numpy as np
import pytest

from solver import Currencies, Plan, Rebates, Result, Status, solve
from solver.answers import study
from solver.answers.effort import Allowance, Effort
from solver.answers.tied_orders import Repricer
from solver.answers.why import NOT_WORKED_OUT, eased_limits, runners_up
from solver.answers.why.duality import Duality
from solver.answers.why.obstacles import obstacles
from solver.answers.why.switches import Switches
from solver.instances import generate
from solver.referee import judge
from tests.solver.answers.support import ample, chair, changed, only, shop, with_cell
from tests.solver.enumeration import cost_of_awards, optimum, tiny_problem

INF = np.inf
ON_ORDERS = ("min_order", "max_order", "order_multiple")


@pytest.fixture(scope="module")
def solved():
    """Tiny problems, with and without rules, each with its plan and runners-up."""
    problems = [tiny_problem(seed, rules=seed % 2 == 1) for seed in range(44)]
    problems[::3] = map(_with_terms, problems[::3])
    results = [(each, solve(each, time_limit=0.2, threads=1)) for each in problems if _quick(each)]
    return [(p, *runners_up(p, result, ample(p))) for p, result in results if result.plan]


def _with_terms(problem):
    terms = {"currency": 0, "discount": 0.1, "duty": 0.2, "defect_rate": 0.05, "lead_time_days": 30}
    first = np.arange(len(problem.vendors)) == 0
    columns = {name: np.where(first, value, -(name == "currency")) for name, value in terms.items()}
    problem = replace(problem, currencies=Currencies(["EUR"], [0.8]), rebates=Rebates([1], 0, 0.05))
    return changed(problem, "vendors", **columns)


def _quick(problem):
    return len(problem.products) == 1 or not problem.products.order_multiple.any()


def switched(problem, plan, won, quote):
    """The cost with one award moved, by the oracle; infinite if that breaks anything."""
    quotes = np.where(plan.quotes == won, quote, plan.quotes)
    violations = judge(problem, replace(plan, quotes=quotes)).violations
    if any(finding.column not in ON_ORDERS for finding in violations):
        return INF
    return cost_of_awards(problem, quotes, plan.shares)


def test_the_runner_up_is_the_cheapest_switch_and_costs_what_is_said(solved):
    costed = 0
    for problem, result, found in solved:
        quotes, tolerance = problem.quotes, 1e-6 * result.total_cost
        for one in found:
            rivals = (quotes.material == quotes.material[one.won]) & (
                quotes.vendor != quotes.vendor[one.won]
            )
            costs = [switched(problem, result.plan, one.won, row) for row in np.flatnonzero(rivals)]
            least = min(costs, default=INF) - result.total_cost
            assert one.all_weighed
            assert (one.extra_cost is None) == (least == INF)
            if one.extra_cost is not None:
                assert one.reoptimised and one.extra_cost == pytest.approx(least, abs=tolerance)
                costed += 1
    assert costed >= 25


def test_the_runner_up_wins_just_below_its_price_and_not_just_above(solved):
    confirmed = 0
    for problem, result, found in solved:
        for one in found:
            if not one.winning_price or problem.materials.split:
                continue
            rival = len(result.plan.quotes)
            held = only(problem, [*result.plan.quotes, one.quote])
            for factor, wins in ((0.99, True), (1.01, False)):
                price = factor * one.winning_price
                cost = optimum(with_cell(held, "quotes", "unit_price", rival, price))
                assert (cost < result.total_cost * (1 - 1e-7)) == wins
            confirmed += 1
    assert confirmed >= 20


def test_solving_again_with_nothing_held_gives_the_runner_up_the_award(solved):
    confirmed = 0
    for problem, result, found in solved[:12]:
        for one in found:
            if one.winning_price and result.status is Status.OPTIMAL:
                cut = with_cell(
                    problem, "quotes", "unit_price", one.quote, 0.95 * one.winning_price
                )
                assert one.quote in solve(cut, method="exact", threads=1).plan.quotes
                confirmed += 1
    assert confirmed >= 5


def test_obstacles_agree_with_the_referee(solved):
    seen = set()
    for problem, result, _ in solved:
        switches = Switches(problem, result.plan)
        for factor in (1.0, 0.3):
            every = np.arange(len(switches.quote))
            found = obstacles(
                switches, every, switches.moved._replace(price=factor * switches.price)
            )
            for switch, obstacle in enumerate(found):
                quote = switches.quote[switch]
                price = factor * problem.quotes.unit_price[quote]
                plan = replace(result.plan, quotes=switches.quotes_after(switch))
                verdict = judge(with_cell(problem, "quotes", "unit_price", quote, price), plan)
                broken = [each for each in verdict.violations if each.column not in ON_ORDERS]
                assert bool(obstacle) == bool(broken)
                seen.add(obstacle)
    assert len(seen) >= 6


def test_bounds_never_exceed_the_cost_of_a_switch_and_are_mostly_close():
    problem = generate(6, 10, 15, seed=1)
    result = solve(problem, time_limit=0.3, threads=1)
    plan, pricer = result.plan, Repricer(problem, ample(problem), result.plan)
    switches, duality = Switches(problem, plan), Duality(problem, plan, ample(problem))
    bounds = np.concatenate([duality.bounds(switches, switches.of(award)) for award in range(15)])
    plans = [pricer.plan(switches.quotes_after(row), plan.shares) for row in range(len(bounds))]
    costs = np.array([judge(problem, each).costs.total for each in plans]) - result.total_cost
    assert (bounds <= costs + 1e-6 * result.total_cost).all()
    assert np.median(np.abs(costs - bounds) / np.abs(costs)) < 0.05


def test_each_eased_limit_saves_what_solving_again_saves(solved):
    confirmed = 0
    for problem, result, _ in solved:
        for one in eased_limits(problem, result.plan, ample(problem))[0]:
            eased = with_cell(problem, "quotes", one.limit.column, one.quote, one.eased)
            again = cost_of_awards(eased, result.plan.quotes, result.plan.shares)
            assert result.total_cost - one.saving == pytest.approx(again, rel=1e-6)
            confirmed += 1
    assert confirmed >= 10


def test_a_max_order_is_eased_by_a_tenth():
    (one,) = study(chair([(0, 0, 1, 0, 400), (1, 1, 1, 0, 9000)])).eased_limits
    assert (one.limit.column, one.now, one.eased) == ("max_order", 400, pytest.approx(440))
    assert one.saving == pytest.approx(1000 + 250 - 100_000 / 110 - 275)


def test_a_withdrawn_quote_is_neither_runner_up_nor_lowest_price():
    found = study(changed(shop([[2, 1, 3]]), "quotes", max_order=[INF, 0, INF]))
    assert (found.runners_up[0].quote, found.runners_up[0].lowest) == (2, None)
    assert found.lowest_price.plan.quotes.tolist() == [0]


def test_why_a_lower_price_loses():
    problem = shop([[2, 1, None], [2, None, 1]], capacity=[INF, 50, INF], fixed_cost=[0, 0, 150])
    full, dear = study(problem).runners_up
    assert (full.obstacle, full.lowest_loses_on, full.extra_cost) == ("Capacity", "Capacity", None)
    assert (dear.lowest_loses_on, dear.extra_cost, dear.winning_price) == ("Fixed cost", 50, 0.5)


def test_no_price_is_named_if_none_would_win_or_it_would_break_a_rule():
    (hopeless,) = study(shop([[1, 2]], fixed_cost=[0, 500])).runners_up
    (small,) = study(shop([[1, 2]], min_spend=[0, 150])).runners_up
    assert (hopeless.extra_cost, hopeless.winning_price, hopeless.obstacle) == (600, None, None)
    assert (small.extra_cost, small.winning_price, small.obstacle) == (100, None, "Min spend")


def test_a_switch_that_saves_is_made_rather_than_shown():
    problem = shop([[1, 2], [1, 3]])
    poor = Plan(np.array([1, 3]), np.ones(2), problem.line_demand)
    start = Result(Status.FEASIBLE, poor, judge(problem, poor).costs, lower_bound=200)
    result, found = runners_up(problem, start, ample(problem))
    assert (result.status, result.total_cost) == (Status.OPTIMAL, 200)
    assert [one.extra_cost for one in found] == [100, 200]


def test_a_cheaper_rival_that_was_not_worked_out_is_admitted():
    problem = chair([(0, 0, 1, 0, INF), (0, 1, 3, 0, INF), (0, 1, 2, 900, INF), (1, 1, 1, 0, INF)])
    none, result = Allowance(problem, Effort(), seconds=0, deadline=INF), solve(problem)
    hasty, full = (runners_up(problem, result, each)[1][0] for each in (none, ample(problem)))
    assert (hasty.quote, hasty.all_weighed, full.quote, full.all_weighed) == (1, False, 2, True)


def test_without_an_allowance_figures_are_labelled_or_left_out():
    problem = chair([(0, 0, 1, 0, 400), (0, 1, 2, 0, INF), (1, 1, 1, 0, INF), (1, 0, 2, 900, INF)])
    none = Allowance(problem, Effort(), seconds=0, deadline=INF)
    _, (held, unknown) = runners_up(problem, solve(problem), none)
    assert (held.extra_cost, held.reoptimised) == (pytest.approx(4000), False)
    assert (unknown.extra_cost, unknown.obstacle) == (None, NOT_WORKED_OUT)
