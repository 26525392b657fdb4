"""Every method against enumeration, and against the public instances with known answers."""

import numpy as np
import pytest

import workbook
from benchmarks.data import answers, holmberg_problem
from solver import Status, solve
from solver.coupled import engine
from solver.coupled.search import Genetic
from solver.feasibility import is_feasible
from solver.instances import generate
from solver.programs.shape import Shape
from solver.referee import judge
from tests.solver.enumeration import RULE_NAMES, optimum, tiny_problem

METHODS = ("hybrid", "exact")


def assert_solved(problem, method, tolerance=1e-5):
    best, bounds = optimum(problem), []
    result = solve(problem, method=method, time_limit=120, progress=bounds.append, explain=False)
    assert is_feasible(problem, 120) is (best is not None)
    if best is None:
        assert (result.status, result.plan) == (Status.INFEASIBLE, None)
        return
    assert result.status is Status.OPTIMAL
    assert result.evaluated_cost == pytest.approx(best, rel=tolerance)
    assert not judge(problem, result.plan).violations
    claimed = [result.lower_bound, *(each.lower_bound for each in bounds if each.lower_bound)]
    assert max(claimed) <= best * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(100, 130))
def test_tiny_problems_get_the_enumerated_optimum(seed):
    assert_solved(tiny_problem(seed), METHODS[seed % 2])


@pytest.mark.parametrize("rule", RULE_NAMES)
@pytest.mark.parametrize("seed", range(4))
def test_each_rule_alone(rule, seed):
    assert_solved(tiny_problem(seed, [rule]), METHODS[seed % 2])


@pytest.mark.parametrize("seed", range(200, 240))
def test_rules_in_random_combinations(seed):
    assert_solved(tiny_problem(seed, rules=True), METHODS[seed % 2])


@pytest.mark.parametrize("seed", range(300, 340))
def test_terms_and_rules_in_random_combinations(seed):
    assert_solved(tiny_problem(seed, rules=seed % 3 == 0, terms=True), METHODS[seed % 2])


def without_search(patch):
    """Start the proof from any plan at all, so that a wrong cut would lose the optimum."""
    patch.setattr(Genetic, "initialise", lambda self: None)
    patch.setattr(Genetic, "evolve", lambda self, patience, share: None)
    patch.setattr(Genetic, "insert", lambda self, choice, quantities: None)
    patch.setattr(
        "solver.coupled.search.local_search.LocalSearch._step", lambda self, individual: None
    )


@pytest.mark.parametrize("seed", range(400, 430))
def test_branching_on_shape_loses_no_plan(seed):
    with pytest.MonkeyPatch.context() as patch:
        without_search(patch)
        patch.setattr(engine, "_TINY", 0)
        assert_solved(
            tiny_problem(seed, seed % 2 == 0, True, seed % 3 == 0), "exact", tolerance=1e-4
        )


@pytest.mark.parametrize("seed", range(500, 530))
def test_branching_on_vendors_loses_no_plan(seed):
    with pytest.MonkeyPatch.context() as patch:
        without_search(patch)
        patch.setattr(engine, "_vendors_in_doubt", lambda root, run: True)
        assert_solved(
            tiny_problem(seed, seed % 2 == 0, terms=seed % 3 == 0), "exact", tolerance=1e-4
        )


@pytest.mark.parametrize("seed", range(600, 630))
def test_choosing_sets_of_vendors_loses_no_plan(seed, monkeypatch):
    monkeypatch.setattr(engine, "vendors_matter", lambda model, shaped: True)
    problem = tiny_problem(seed, seed % 2 == 0, seed % 5 == 0, seed % 3 == 0)
    assert_solved(problem, METHODS[seed % 4 // 2], tolerance=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_tree_and_a_plain_program_prove_the_same_cost(seed, monkeypatch):
    problem = generate(6, 6, 12, seed)
    without_search(monkeypatch)
    by_tree = solve(problem, method="exact", time_limit=120)
    monkeypatch.setattr(Shape, "suits", lambda model: False)
    by_program = solve(problem, method="exact", time_limit=120)
    assert by_tree.status is by_program.status is Status.OPTIMAL
    assert by_tree.total_cost == pytest.approx(by_program.total_cost, rel=1e-4)


@pytest.mark.parametrize(
    "name",
    [
        *(f"catalogue/case-{number}.xlsx" for number in range(6)),
        *(
            f"paper/{size}.xlsx"
            for size in ("6-10-15", "6-15-20", "10-10-15", "10-15-20", "15-20-30")
        ),
        "usaid/health-commodities.xlsx",
    ],
)
def test_known_optima(public_data, name):
    path = public_data / name
    result = solve(workbook.read(path), time_limit=30)
    assert result.status is Status.OPTIMAL
    assert result.total_cost == pytest.approx(answers(path.parent)[path.stem], rel=1e-5)


@pytest.mark.parametrize(("name", "published"), [("p2", 7913), ("p12", 10132)])
def test_published_facility_location_optima(public_data, name, published):
    result = solve(
        holmberg_problem((public_data / "holmberg" / f"{name}.txt").read_text()),
        method="exact",
        time_limit=120,
    )
    assert (result.status, result.total_cost) == (Status.OPTIMAL, pytest.approx(published + 2))


def test_a_catalogue_of_narrow_windows_gets_a_close_plan(public_data):
    problem, gaps = workbook.read(public_data / "scale" / "20-100-200.xlsx"), [np.inf]

    def note(progress):
        if progress.cost and progress.lower_bound:
            gaps.append(1 - progress.lower_bound / progress.cost)

    result = solve(problem, time_limit=120, progress=note, stop=lambda: gaps[-1] < 0.02)
    assert result.gap < 0.02
    assert not judge(problem, result.plan).violations
