"""One purchase with mixed packs, minimum order values and alternates, beside plain programs."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import workbook
from solver import Buying, Materials, Policy, Problem, Quotes, Vendors, solve
from solver.award import Sizer
from solver.referee import judge
from tests.solver.stock.purchases import by_enumeration, by_program, drawn

ONCE = Policy(Buying.ONE_PURCHASE)


def gloves(need=60, **terms):
    quotes = Quotes([0, 0], [0, 0], [14, 80], price_per=[5, 50], pack_size=[5, 50])
    return Problem(Vendors(["Alder"], **terms), Materials(["Gloves"], 0, need), quotes, policy=ONCE)


def bought(plan):
    return dict(zip(plan.quotes.tolist(), plan.award_quantities.tolist(), strict=True))


def check(problem, least):
    result = solve(problem, time_limit=60, explain=False)
    if least == np.inf:
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal"
        assert result.evaluated_cost == pytest.approx(least, rel=1e-4)
        assert result.lower_bound <= least * (1 + 1e-6)


def test_sixty_gloves_are_a_box_and_two_packs():
    result = solve(gloves())
    assert (result.total_cost, bought(result.plan)) == (108, {0: 10, 1: 50})


def test_each_row_reaches_its_break_by_its_own_units():
    quotes = Quotes([0] * 3, [0] * 3, [3, 2, 1], min_order=[0, 20, 0], pack_size=[1, 1, 50])
    assert solve(replace(gloves(), quotes=quotes)).total_cost == 50 + 10 * 3
    assert solve(replace(gloves(65), quotes=quotes)).total_cost == 50 + 20 * 2


def test_a_min_order_value_is_reached_by_the_mix_that_passes_it_least():
    assert solve(gloves(min_order_value=165)).total_cost == 12 * 14


def test_a_free_pack_does_not_hide_the_way_to_a_min_order_value():
    quotes = Quotes([0, 0], [0, 0], [0, 4], pack_size=[1, 12])
    result = solve(replace(gloves(9, min_order_value=40), quotes=quotes))
    assert (result.status, result.total_cost) == ("optimal", 48)


def test_given_awards_are_mixed_and_topped_up():
    problem = gloves(min_order_value=120)
    plan = Sizer(problem).plan(np.array([1]), np.ones(1))
    assert bought(plan) == {0: 15, 1: 50} and not judge(problem, plan).violations
    assert Sizer(problem).best(np.arange(2), np.ones(2)).cost == pytest.approx([108, 108])


def test_a_huge_need_with_equal_prices_is_still_met_to_the_unit():
    quotes = Quotes([0] * 3, [0] * 3, [1, 1, 1], pack_size=[7, 100, 144])
    result = solve(replace(gloves(10_000_001), quotes=quotes))
    assert result.status == "optimal" and result.total_cost <= 10_000_001 + 6


@pytest.mark.parametrize("seed", range(20))
def test_beside_a_plain_program(seed):
    problem = drawn(seed)
    check(problem, by_program(problem))


@pytest.mark.parametrize("seed", (0, 1, 2, 3, 4, 20))
def test_splits_beside_a_plain_program(seed):
    problem = drawn(seed, needs=3, splits=True)
    check(problem, by_program(problem))


@pytest.mark.parametrize("seed", range(12))
def test_rules_on_spend_beside_every_mix(seed):
    problem = drawn(seed, needs=2, vendors=2, largest=16, spend_rules=True)
    least, result = by_enumeration(problem, 50), solve(problem, time_limit=60, explain=False)
    # A larger surplus than is tried may be better still.
    assert (result.evaluated_cost or np.inf) <= least * (1 + 1e-4)
    assert (result.lower_bound or 0) <= least * (1 + 1e-6)


def test_the_public_stock_lists(public_data):
    with open(public_data / "needs" / "answers.csv", newline="") as file:
        answers = {row["workbook"]: float(row["total_cost"]) for row in csv.DictReader(file)}
    results = {name: solve(workbook.read(public_data / "needs" / name)) for name in answers}
    assert {result.status for result in results.values()} == {"optimal"}
    costs = {name: result.total_cost for name, result in results.items()}
    assert costs == pytest.approx(answers, abs=0.001)
