"""The engine for materials with their own orders, against enumeration, scipy and known answers."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import data, draws
from solver import Buying, Materials, Policy, Problem, Quotes, Status, Vendors, solve
from solver.award import engine
from solver.award.proof.lagrangian import Relaxation
from solver.award.proof.leaves import LeafSolver
from solver.award.search.awarding import Awarder
from solver.award.search.genetic import Genetic
from solver.cautions import token_parts
from solver.feasibility import is_feasible
from solver.referee import judge
from solver.run import FalseBoundWarning, Run
from tests.solver.award.drawn import by_scipy, in_other_units, ruled_tender, shuffled
from tests.solver.award.enumeration import is_exact, optimum, tiny_problem


@pytest.fixture
def by_tree(monkeypatch):
    """Problems of any size take the way of a large one."""
    monkeypatch.setattr(engine, "_TINY", 0)
    monkeypatch.setattr(engine, "_SMALL", 0)


def assert_solved(problem, best, exact=True):
    """`best` is the optimum if `exact`, and otherwise the cost of some valid plan."""
    reports = []
    result = solve(problem, time_limit=120, progress=reports.append, explain=False)
    if best is None:
        assert result.status is Status.INFEASIBLE
        return
    assert not judge(problem, result.plan).violations
    bounds = [each.lower_bound for each in (*reports, result) if each.lower_bound is not None]
    assert max(bounds) <= best * (1 + 1e-7)
    assert result.total_cost <= best * (1 + 1e-5)
    if exact:
        assert result.status is Status.OPTIMAL
        assert result.total_cost == pytest.approx(best, rel=1e-5)


@pytest.mark.parametrize("seed", range(70))
def test_mixes_of_terms_and_rules_get_the_enumerated_optimum(seed):
    problem = tiny_problem(seed)
    assert_solved(problem, optimum(problem), is_exact(problem))


@pytest.mark.parametrize("seed", range(200, 240))
def test_the_relaxation_loses_no_plan_under_any_term(seed, by_tree):
    problem = tiny_problem(seed)
    assert_solved(problem, optimum(problem), is_exact(problem))


@pytest.mark.parametrize("seed", range(12))
def test_the_tree_alone_finds_the_optimum_under_every_rule(seed, by_tree, monkeypatch):
    for step in ("breed", "seed_from"):
        monkeypatch.setattr(Genetic, step, lambda *_: None)
    problem = ruled_tender(seed)
    assert_solved(problem, by_scipy(problem))


@pytest.mark.parametrize("seed", range(20, 26))
def test_units_and_the_order_of_rows_change_nothing(seed):
    problem, rng = ruled_tender(seed), np.random.default_rng(seed)
    first = solve(problem, time_limit=120, explain=False)
    money, units = 10.0 ** rng.integers(-6, 7, 2)
    other = solve(
        in_other_units(shuffled(problem, rng), money, units), time_limit=120, explain=False
    )
    assert other.status is first.status
    assert other.total_cost == pytest.approx(
        first.total_cost and money * first.total_cost, rel=1e-5
    )


@pytest.mark.parametrize(("money", "units"), [(1e-5, 1e4), (1e6, 1e-3)])
def test_units_change_nothing_under_repeat_orders_with_terms(money, units):
    problem = draws.with_terms(draws.tender(5, 20, 1, 3), 1, Buying.REPEAT_ORDERS)
    problem = replace(problem, materials=replace(problem.materials, demand_std_dev=None))
    first, other = (
        solve(each, time_limit=120) for each in (problem, in_other_units(problem, money, units))
    )
    assert first.status is other.status is Status.OPTIMAL
    assert other.total_cost == pytest.approx(money * first.total_cost, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_placeholder_prices_hide_no_plan(seed):
    problem = draws.tender(6, 20, seed, 4, max_share=0.6)
    dear = np.random.default_rng(seed).random(len(problem.quotes)) < 0.1
    prices = np.where(dear, 999999, problem.quotes.unit_price)
    problem = replace(problem, quotes=replace(problem.quotes, unit_price=prices))
    real = replace(problem, quotes=replace(problem.quotes, max_order=np.where(dear, 0, np.inf)))
    real = replace(real, policy=replace(real.policy, buying=Buying.ONE_PURCHASE))
    assert_solved(problem, solve(real, time_limit=120).total_cost)


def test_the_run_goes_on_when_the_referee_rejects_a_plan_from_highs(monkeypatch):
    problem = draws.tender(4, 6, 0, 3, capacity=0.7)
    best, offer = by_scipy(problem), Run.offer

    def all_but_the_best(run, plan):
        return judge(problem, plan).costs.total > best * (1 + 1e-9) and offer(run, plan)

    monkeypatch.setattr(Run, "offer", all_but_the_best)
    monkeypatch.setattr(Awarder, "_award", lambda *_: None)
    result = solve(problem, time_limit=120)
    assert result.lower_bound <= best * (1 + 1e-9) < result.total_cost < 1.05 * best


def test_a_large_tender_has_its_first_plan_without_highs(monkeypatch):
    monkeypatch.setattr(LeafSolver, "_solve", None)
    problem, reports = draws.tender(60, 1000, 0, 5), []
    result = solve(
        problem,
        time_limit=120,
        progress=reports.append,
        stop=lambda: bool(reports and reports[-1].cost),
    )
    assert result.ending == "interrupted"
    assert len(np.unique(problem.quotes.vendor[result.plan.quotes])) <= 5


def test_too_few_vendors_to_cover_everything_is_proven():
    problem = draws.tender(12, 60, 0)
    partial = np.bincount(problem.quotes.vendor) < 60
    problem = replace(problem, vendors=replace(problem.vendors, excluded=~partial))
    answers = [
        is_feasible(replace(problem, rules=replace(problem.rules, max_vendors=count)), 120)
        for count in (2, 9)
    ]
    assert answers == [False, True]


@pytest.mark.parametrize("shortage", ["split", "available"])
def test_lots_that_need_several_vendors_get_a_plan_before_any_bound(shortage, monkeypatch):
    monkeypatch.setattr(engine.Engine, "climb", lambda _: False)
    problem = draws.tender(20, 200, 0, 5)
    materials, quotes = problem.materials, problem.quotes
    if shortage == "split":
        materials = replace(materials, split=dict.fromkeys(range(0, 200, 3), (0.7, 0.3)))
    else:
        quotes = replace(quotes, available=np.ceil(0.6 * problem.material_demand)[quotes.material])
    policy = replace(problem.policy, splits=shortage == "available")
    problem = replace(problem, materials=materials, quotes=quotes, policy=policy)
    assert not judge(problem, solve(problem, time_limit=120).plan).violations


def test_a_token_part_is_pointed_out():
    problem = draws.tender(2, 1, 0)
    vendors = replace(problem.vendors, required=[True] * 2)
    problem = replace(problem, vendors=vendors, policy=Policy(Buying.REPEAT_ORDERS, splits=True))
    found = token_parts(problem, solve(problem).plan)
    assert found and all("Min share" in finding.message for finding in found)


def test_a_seed_gives_one_plan():
    problem = draws.tender(10, 80, 3, 4, max_share=0.35)
    first, second = (solve(problem, time_limit=120, seed=5) for _ in range(2))
    assert first.status is Status.OPTIMAL
    assert first.plan.quotes.tolist() == second.plan.quotes.tolist()


def test_every_answer_with_terms_is_proven(public_data):
    for name in data.answers(public_data / "terms"):
        _, problem, answer = data.case(public_data / "terms", name)
        result = solve(problem, time_limit=120)
        assert (name, result.status) == (name, Status.OPTIMAL)
        assert result.total_cost == pytest.approx(answer, rel=2e-6)


def test_the_published_optima_with_splits_are_proven(public_data):
    cases = [
        case for case in data.facility_cases(public_data / "facility") if case.problem.policy.splits
    ]
    assert len(cases) == 3
    for _, problem, answer in cases:
        assert_solved(problem, answer)


@pytest.mark.parametrize("limits", [{}, {"capacity": 35.0}])
def test_memory_follows_the_quotes_and_not_the_square_of_the_vendors(limits):
    count = 3000
    material, vendor = np.divmod(np.arange(3 * count), count)
    prices = np.random.default_rng(0).uniform(1, 2, 3 * count)
    problem = Problem(
        Vendors([f"V{row}" for row in range(count)], **limits),
        Materials(["A", "B", "C"], annual_demand=[10, 20, 30]),
        Quotes(material, vendor, np.where(vendor == 0, 0.5, prices)),
    )
    tracemalloc.start()
    result = solve(problem, time_limit=120)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.status is Status.OPTIMAL
    assert peak < 8 * count**2 / 2


def test_a_false_bound_from_the_relaxation_is_noticed(by_tree, monkeypatch):
    at = Relaxation.at
    monkeypatch.setattr(Relaxation, "at", lambda *given: replace(at(*given), bound=1e12))
    with pytest.raises(FalseBoundWarning):
        solve(draws.tender(8, 30, 0, 3), time_limit=120)
