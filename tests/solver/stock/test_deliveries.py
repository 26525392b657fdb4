"""Shared deliveries and service: the textbook's figures, enumeration, and a simulation."""

from dataclasses import replace

import numpy as np
import pytest

import workbook
from benchmarks import deliveries, simulation
from solver import Buying, Materials, Plan, Policy, Problem, Quotes, Rebates, Vendors, solve
from solver.award import Sizer
from solver.referee import judge
from tests.solver.stock.deliveries import SERVICES, by_enumeration, drawn


def with_policy(problem, **settings):
    return replace(problem, policy=replace(problem.policy, **settings))


def solved(problem):
    return solve(problem, time_limit=60, explain=False)


@pytest.mark.parametrize(("own", "days", "cost"), [(0, 91, 218.277), (89.63, 89.63, 218.252)])
def test_silvers_joint_replenishment(own, days, cost):
    demand, order_costs = [1736, 656, 558, 170, 142], [1.87, 5.27, 7.94, 8.19, 8.87]
    problem = Problem(
        Vendors(["V"], order_cost=10, order_cycle_days=own),
        Materials(list("ABCDE"), 0.2, demand, order_costs),
        Quotes(np.arange(5), 0, 0),
        policy=Policy(Buying.REPEAT_ORDERS, shared_deliveries=True),
    )
    result = solved(problem)
    assert result.total_cost == pytest.approx(cost, abs=5e-4)
    assert judge(problem, result.plan).awards.review_days / days == pytest.approx([1, 1, 2, 3, 3])


def motor(**policy):
    """Snyder and Shen, example 5.1."""
    return Problem(
        Vendors(["V"], lead_time_days=365 / 12),
        Materials(["Motor"], 0.225, 1300, order_cost=8, demand_std_dev=150, shortage_cost=7.5),
        Quotes([0], [0], [0]),
        policy=Policy(Buying.REPEAT_ORDERS, **policy),
    )


def test_best_service_sets_the_reorder_point_together_with_the_order():
    result = solved(motor(best_service=True))
    assert result.total_cost == pytest.approx(95.451, abs=5e-4)
    assert result.total_cost < min(solved(motor(service_level=a)).total_cost for a in (0.98, 0.995))


def test_a_fill_rate_is_met_exactly():
    problem = motor(fill_rate=0.999)
    each = judge(problem, solved(problem).plan).awards
    assert each.units_short / each.quantity == pytest.approx([0.001])


@pytest.mark.parametrize("seed", range(24))
def test_beside_enumeration_and_never_dearer_than_separate(seed):
    costs = []
    for shared in (True, False):
        problem = with_policy(drawn(seed), shared_deliveries=shared)
        least, result = by_enumeration(problem), solved(problem)
        assert result.status == ("optimal" if least < np.inf else "infeasible")
        assert (result.lower_bound or 0) <= least * (1 + 1e-6)
        costs.append(result.evaluated_cost or np.inf)
        assert costs[-1] == pytest.approx(least, rel=1e-5)
    assert costs[0] <= costs[1] * (1 + 1e-6)


@pytest.mark.parametrize("seed", range(2, 8))
def test_splits_beat_every_plan_on_a_grid(seed):
    problem = drawn(seed, materials=2, vendors=2, splits=True)
    least, result = by_enumeration(problem, (0.2, 0.5, 0.8)), solved(problem)
    assert (result.evaluated_cost or np.inf) <= least * (1 + 1e-4)
    assert (result.lower_bound or 0) <= least * (1 + 1e-6)


@pytest.mark.parametrize("settings", SERVICES)
def test_no_multiple_of_a_cycle_beats_the_one_chosen_however_wild_the_demand(settings):
    rng, count = np.random.default_rng(0), 1500
    rows, shares = np.arange(count), np.ones(count)

    def between(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), count))

    need = between(1, 1e5)
    materials = Materials(
        [f"M{row}" for row in rows],
        annual_demand=need,
        order_cost=between(0.01, 200),
        demand_std_dev=need * between(0.1, 2),
        shortage_cost=between(0.01, 50),
    )
    policy = Policy(Buying.REPEAT_ORDERS, 0.2, shared_deliveries=True, **settings)
    quotes = Quotes(rows, 0, between(0.1, 100), lead_time_days=between(0.5, 120))
    sizer = Sizer(Problem(Vendors(["V"]), materials, quotes, policy=policy))
    # Each of these cycles is a multiple of one day, so none can do better than that.
    daily, *others = (sizer.best(rows, shares, days * shares).cost for days in (1, 14, 91, 364))
    assert (daily <= np.min(others, axis=0) * (1 + 1e-9)).all()


@pytest.mark.parametrize("threshold", [900, 9_850, 9_990])
def test_incremental_tiers_on_a_cycle_with_a_rebate(threshold):
    problem = Problem(
        Vendors(["V"], order_cost=30, order_cycle_days=28),
        Materials(["M"], annual_demand=1000, order_cost=4),
        Quotes([0, 0], [0, 0], [10, 9.5], min_order=[0, 100], incremental=True),
        rebates=Rebates([0], threshold, 0.05),
        policy=Policy(Buying.REPEAT_ORDERS, 0.2, shared_deliveries=True),
    )
    tried = [(days, 1000 * 28 * k / 365) for days in (0, 28) for k in range(1, 30)]
    verdicts = (
        judge(problem, Plan(np.array([int(q > 100)]), np.ones(1), np.array([q]), [q], [days]))
        for days, q in tried
    )
    least = min(verdict.costs.total for verdict in verdicts if not verdict.violations)
    result = solved(problem)
    assert result.status == "optimal" and result.total_cost <= least * (1 + 1e-6)


def test_a_split_cannot_escape_a_max_order_on_a_long_cycle():
    assert solved(drawn(11, materials=6, vendors=4, splits=True)).status == "optimal"


def test_a_vendor_with_nothing_to_share_stays_off_cycles():
    problem = deliveries.drawn(2, 6, 0)
    free = replace(problem.vendors, order_cost=0, delivery_charge=0, min_order_value=0)
    problem = replace(problem, vendors=free, quotes=replace(problem.quotes, pack_size=0))
    assert solved(with_policy(problem, holding_rate=0)).plan.cycles is None


def test_given_awards_get_their_best_cycles_or_keep_their_own():
    problem = deliveries.drawn(3, 12, 0)
    result = solved(problem)
    awards = result.plan.quotes, result.plan.shares
    for cycles in (None, result.plan.cycles):
        cost = judge(problem, Sizer(problem).plan(*awards, cycles)).costs.total
        assert cost == pytest.approx(result.total_cost)
    assert judge(problem, Sizer(problem).plan(*awards, np.zeros(3))).costs.total > result.total_cost


@pytest.mark.parametrize(("name", "optimum"), [("4-8", 30107.517), ("5-25", 166947.995)])
def test_public_optima(public_data, name, optimum):
    result = solved(workbook.read(public_data / "deliveries" / f"{name}.xlsx"))
    assert result.total_cost == pytest.approx(optimum, rel=1e-4)
    assert result.lower_bound <= optimum + 0.001


@pytest.mark.parametrize("settings", simulation.SERVICES.values(), ids=simulation.SERVICES)
@pytest.mark.parametrize("shared", [True, False])
def test_the_advised_policy_costs_and_serves_as_stated(settings, shared):
    problem = simulation.steadied(deliveries.drawn(2, 12, 1))
    problem = replace(problem, vendors=replace(problem.vendors, lead_time_days=[21, 35]))
    problem = with_policy(problem, shared_deliveries=shared, **settings)
    plan = solved(problem).plan
    assert (plan.cycles is not None) == shared
    said, lived = simulation.stated(problem, plan), simulation.simulated(problem, plan)
    assert lived.cost == pytest.approx(said.cost, rel=0.03)
    measure = "fill_rate" if "fill_rate" in settings else "service"
    points = 100 * (getattr(lived, measure) - getattr(said, measure))
    # Rounding an order up to packs only adds to the service.
    assert abs(points[problem.quotes.pack_size[plan.quotes] == 0].mean()) < 1 and points.mean() > -1
