"""How `solve` behaves: odd data, refusals, stopping and repeatability."""

import signal
import threading
from dataclasses import replace

import numpy as np
import pytest

from solver import Bom, Materials, Problem, Products, Quotes, Rules, Status, Vendors, solve
from solver.checks import undecided_lines
from solver.instances import generate
from solver.referee import judge
from solver.result import Ending
from tests.solver.enumeration import optimum

BASE = Problem(
    Vendors(["A", "B"], fixed_cost=[100, 300], distance=[10, 20]),
    Materials(["M", "N"], holding_cost=[1, 2]),
    Quotes([0, 0, 1, 1], [0, 1, 0, 1], [5, 4, 3, 3.5], max_order=[900, 150, 900, 900]),
    Products(["P", "R"], [500, 800], [50, 90], [7, 14], [60, 90], [3, 4], [1, 1], [5, 5]),
    Bom([0, 1, 1], [0, 0, 1], [2, 1, 3]),
)


def changed(problem=BASE, **tables):
    return replace(problem, **{k: replace(getattr(problem, k), **v) for k, v in tables.items()})


@pytest.mark.parametrize(
    "problem",
    [
        changed(products={"annual_demand": [0, 800]}),
        changed(products={"annual_demand": [500, 0]}),
        changed(products={"lead_time_days": None}),
        changed(products={"demand_std_dev": None}),
        changed(bom={"quantity": [2, 1, 0]}),
        changed(vendors={"capacity": [1e12, 1e12]}),
        changed(vendors={"capacity": [0, 1e12]}),
        changed(quotes={"max_order": [1e12, 0, 1e12, 1e12]}),
        changed(quotes={"min_order": [0, 1e12, 0, 0], "max_order": None}),
        changed(quotes={"min_order": [900, 150, 900, 900]}),
        changed(quotes={"unit_price": None}),
    ],
)
def test_edge_cases_reach_the_optimum(problem):
    result = solve(problem, time_limit=60)
    assert result.status is Status.OPTIMAL
    assert result.total_cost == pytest.approx(optimum(problem), rel=1e-5)


def test_no_demand_buys_nothing():
    result = solve(changed(products={"annual_demand": None, "demand_std_dev": None}))
    assert (result.status, result.total_cost, len(result.plan.quotes)) == (Status.FEASIBLE, 0, 0)


NO_HOLDING = changed(products={"holding_cost": None}, materials={"holding_cost": None})
NO_ORDERING = changed(products={"order_cost": [0, 90], "shortage_cost": None})


def test_a_maximum_order_stands_in_for_a_holding_cost():
    result = solve(NO_HOLDING)
    assert result.status is Status.OPTIMAL
    order = NO_HOLDING.explode(result.plan.order_quantities)[0]
    assert order == pytest.approx(BASE.quotes.max_order[result.plan.quotes[0]])


def test_freight_stands_in_for_an_order_cost():
    problem = changed(NO_ORDERING, quotes={"freight_rate": [0.001] * 4})
    result = solve(problem)
    assert (result.status, result.total_cost) == (Status.OPTIMAL, pytest.approx(optimum(problem)))


@pytest.mark.parametrize(
    ("problem", "column", "mend"),
    [
        (changed(NO_HOLDING, quotes={"max_order": None}), "holding_cost", "Holding cost"),
        (NO_ORDERING, "order_cost", "Order cost"),
        # The other product meets this minimum unaided, which only solving shows.
        (changed(NO_ORDERING, quotes={"min_order": [5, 5, 0, 0]}), "order_cost", "Order cost"),
    ],
)
def test_an_unbounded_or_zero_quantity_names_the_product_and_the_mend(problem, column, mend):
    result = solve(problem)
    assert (result.status, result.plan) == (Status.INVALID, None)
    finding = result.findings[0]
    assert (finding.table, finding.row, finding.column) == ("products", 0, column)
    assert " P " in finding.message and mend in finding.message


def test_without_ordering_or_holding_costs_no_quantity_is_decided():
    quotes = Quotes([0, 0], [0, 1], [5, 4], min_order=[0, 400])
    problem = Problem(Vendors(["A", "B"]), Materials(["M"], annual_demand=[1000]), quotes)
    result = solve(problem)
    assert (result.status, result.total_cost) == (Status.OPTIMAL, 4000)
    assert undecided_lines(problem, result.plan).tolist() == [True]
    assert not undecided_lines(BASE, solve(BASE).plan).any()


def test_paper_refuses_rules():
    result = solve(replace(BASE, rules=Rules(max_vendors=1)), method="paper")
    assert result.status is Status.INVALID
    assert "Max vendors" in result.findings[0].message


@pytest.mark.parametrize("arguments", [{"method": "best"}, {"time_limit": 0}])
def test_bad_arguments(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        solve(BASE, **arguments)


def test_a_seed_gives_one_plan_and_bound_on_any_number_of_threads():
    problem = generate(10, 15, 25, 4)
    one, two = (solve(problem, seed=3, time_limit=600, threads=count) for count in (1, 2))
    assert one.ending is not Ending.TIME_LIMIT
    assert np.array_equal(one.plan.quotes, two.plan.quotes)
    assert np.array_equal(one.plan.order_quantities, two.plan.order_quantities)
    assert one.lower_bound == two.lower_bound


def test_one_thread_starts_none():
    before, seen = threading.active_count(), set()
    solve(generate(10, 15, 25, 4), threads=1, progress=lambda _: seen.add(threading.active_count()))
    assert max(seen) <= before


@pytest.mark.parametrize("stage", ["Searching", "Proving"])
def test_ctrl_c_delivers_the_best_plan_so_far(stage):
    problem = generate(20, 30, 40, 1)

    def interrupt(progress):
        if progress.cost and progress.stage == stage:
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = solve(problem, method="exact", time_limit=600, progress=interrupt)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (result.status, result.ending) == (Status.FEASIBLE, Ending.INTERRUPTED)
    assert not judge(problem, result.plan).violations
    assert 0 < result.lower_bound < result.total_cost


def test_running_out_of_time_is_not_infeasible():
    result = solve(generate(25, 50, 100, 1), time_limit=1e-6)
    assert (result.status, result.ending) == (Status.UNKNOWN, Ending.TIME_LIMIT)


def test_a_start_that_breaks_a_new_rule_is_mended():
    problem = generate(10, 10, 15, 2)
    first = solve(problem)
    lost = np.arange(10) == problem.quotes.vendor[first.plan.quotes[0]]
    without = changed(problem, vendors={"excluded": lost})
    warm = solve(without, start=first.plan, time_limit=60)
    assert warm.total_cost == pytest.approx(solve(without, time_limit=60).total_cost, rel=1e-4)


def test_max_vendors_and_splits_on_a_large_problem():
    split = dict.fromkeys(range(0, 100, 10), (0.7, 0.3))
    problem = changed(
        generate(25, 50, 100, 1), materials={"split": split}, rules={"max_vendors": 5}
    )
    costs = [None]
    result = solve(
        problem,
        time_limit=600,
        progress=lambda p: costs.append(p.cost),
        stop=lambda: bool(costs[-1]),
    )
    assert len(result.plan.quotes) == 110
    assert len(set(problem.quotes.vendor[result.plan.quotes])) <= 5
    assert not judge(problem, result.plan).violations


def test_too_few_vendors_for_the_demand_is_proven_infeasible():
    problem = changed(generate(25, 50, 100, 3), rules={"max_vendors": 2})
    result = solve(problem, time_limit=60)
    assert result.status is Status.INFEASIBLE
    assert any("Max vendors" in finding.message for finding in result.findings)
