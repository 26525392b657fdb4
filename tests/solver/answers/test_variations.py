"""The comparisons under rules, packages, preferences, dates and shared deliveries."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Buying, Policy, solve
from solver.answers import study
from solver.answers.plans import mixes_packs, with_orders
from solver.answers.variations import Change
from solver.answers.why import runners_up
from solver.answers.why.obstacles import obstacles
from solver.answers.why.switches import Switches
from solver.award.linearisation import Sizer
from solver.offers import with_packages
from solver.problem import Package
from solver.referee import judge
from solver.variants import with_columns, with_quotes
from tests.solver.answers.support import ample, changed, full_case, shop

ONCE = Policy(Buying.ONE_PURCHASE)
SEEDS = [seed for seed in range(24) if seed not in (9, 22)]  # One is slow, and one has no plan.


def after(switches, switch):
    """The plan after one switch, with the packs of the new award mixed where that is its best."""
    problem, plan = switches.problem, switches.plan_after(np.array([switch]))
    if not mixes_packs(problem)[plan.quotes[-1]]:
        return plan
    free = with_columns(problem, "vendors", min_order_value=None)
    mix = Sizer(free).plan(plan.quotes[-1:], plan.shares[-1:])
    each = judge(problem, mix).awards
    if not np.isclose(each.spend.sum(), (switches.price * switches.bought)[switch]):
        return plan
    both = {
        name: np.append(getattr(plan, name)[:-1], getattr(mix, name))
        for name in ("quotes", "shares", "award_quantities")
    }
    return with_orders(problem, replace(plan, **both), both["award_quantities"])


@pytest.mark.parametrize("seed", SEEDS)
def test_every_switch_costs_and_breaks_what_the_referee_says(seed):
    problem = full_case(seed)
    result = solve(problem, time_limit=60, threads=1)
    switches = Switches(problem, result.plan)
    found = obstacles(switches, np.arange(len(switches.quote)), switches.moved)
    for switch in np.flatnonzero(switches.fits).tolist():
        verdict = judge(problem, after(switches, switch))
        assert bool(verdict.violations) == bool(found[switch])
        change = verdict.evaluated_cost - result.evaluated_cost
        rival = problem.quotes.pair == problem.quotes.pair[switches.quote[switch]]
        unsure = (mixes_packs(problem) & rival & ~np.isnan(problem.quotes.delivery_charge)).any()
        assert switches.held[switch] >= change - 1e-6
        assert unsure or switches.held[switch] == pytest.approx(change, abs=1e-6)
    for one in runners_up(problem, result, ample(problem))[1]:
        assert one.quote is None or problem.quotes.package[one.quote] == -1


def savings(found):
    return {(one.change, one.number): one.saving(found.result) for one in found.variations}


def test_a_preference_is_weighed_in_every_comparison_and_paid_in_none():
    problem = shop([[1, 1.1], [2, 3]], preference=[0, 0.2])
    found = study(changed(problem, "materials", current_vendor=[0, 0]), threads=1)
    assert (found.result.total_cost, found.result.evaluated_cost) == pytest.approx((310, 288))
    assert found.variations[0].result.total_cost == found.today.verdict.costs.total == 300
    assert [one.extra_cost for one in found.runners_up] == pytest.approx([12, 40])
    assert found.runners_up[0].lowest_loses_on == "Preference"
    assert found.runners_up[1].winning_price == pytest.approx(2.5)
    assert found.vendor_counts.result(1).evaluated_cost == pytest.approx(300)


def test_scores_keep_their_weight_among_fewer_quotes():
    problem = changed(shop([[1, 2]]), "quotes", score=[90, 80])
    problem = replace(problem, policy=Policy(point_value=0.01))
    assert with_quotes(problem, np.array([1])).preference == pytest.approx([-0.1])


def test_waiting_is_priced_for_a_week_and_for_as_long_as_it_pays():
    problem = replace(shop([[3, 2.2, 1]], lead_time_days=[2, 12, 30]), policy=ONCE)
    found = study(changed(problem, "materials", need_within_days=5), threads=1)
    assert savings(found) == pytest.approx({(Change.DELAY, np.inf): 200, (Change.DELAY, 7): 80})
    assert found.rules is None and found.lowest_price.verdict.costs.total == 300
    assert (found.runners_up[0].lowest_loses_on, found.runners_up[0].lowest_saves) == (
        "Need by",
        200,
    )


def test_a_package_is_priced_whether_it_is_taken_or_not():
    offers = [Package("Good", 1, (0, 1), 0.5), Package("Poor", 0, (0, 1), price=260)]
    found = study(with_packages(shop([[1, 2], [2, 2]]), offers), threads=1)
    assert found.result.total_cost == 200 and found.lowest_price.verdict.costs.total == 300
    expected = {(Change.WITHOUT_PACKAGE, 0): -60, (Change.WITH_PACKAGE, 1): -60}
    assert savings(found) == pytest.approx(expected)


def test_lifting_a_rule_does_not_bring_an_unmet_need_back():
    problem = shop([[1, 2], [5, None]], excluded=[1, 0])
    found = study(replace(problem, policy=replace(ONCE, unmet_needs=True)), threads=1)
    assert (found.result.total_cost, found.rules.together.cost(found.result)) == (200, 100)
