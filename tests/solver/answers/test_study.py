import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from solver import Plan, Result, Rules, Status, solve
from solver.answers import comparisons, effort, main_solve, processes, scenarios, study, studying
from solver.answers.scenarios import Scenario
from solver.referee import judge
from solver.rules import lift
from tests.solver.answers.support import chair, changed, shop
from tests.solver.enumeration import RULE_NAMES, optimum, tiny_problem

BASE = shop([[1, 2, 4], [3, 2, 4], [5, 5, 4]])
WHAT_IFS = [
    Scenario("Demand +20%", changed(BASE, "materials", annual_demand=120)),
    Scenario("No capacity", changed(BASE, "vendors", capacity=10)),
    Scenario("One vendor", replace(BASE, rules=Rules(max_vendors=1))),
]


def costs(found):
    return [outcome.result and outcome.result.total_cost for outcome in found.scenarios]


def test_rules_that_bind_are_told_from_those_that_do_not():
    problem = replace(changed(BASE, "materials", locked_vendor=[1, -1, -1]), rules=Rules(None, 3))
    found = study(problem)
    main, rules = found.result, found.rules
    assert rules.together.cost(main) == 100
    assert {one.name: (one.binds(main), one.cost(main)) for one in rules.each} == {
        "Max vendors": (False, 0),
        "Locked vendor": (True, 100),
    }


def test_a_split_that_is_needed_costs_nothing():
    problem = changed(shop([[1, 2]], capacity=[80, 80]), "materials", split={0: (0.5, 0.5)})
    found = study(problem)
    assert found.rules.together.result.status is Status.INFEASIBLE
    assert found.rules.together.binds(found.result) is False


def test_ordering_whole_units_is_not_priced_as_a_rule():
    problem = chair([(0, 0, 1, 0, np.inf), (1, 1, 1, 0, np.inf)])
    whole, dozens = (study(changed(problem, "products", order_multiple=n)) for n in (1, 12))
    assert whole.rules is None and dozens.rules.together.cost(dozens.result) > 0


def test_many_rules_are_costed_by_kind():
    problem = changed(shop([[1, 2]] * 12), "materials", locked_vendor=1)
    found = study(problem)
    (locks,) = found.rules.each
    assert (len(locks.rules), locks.cost(found.result)) == (12, 1200)


@pytest.mark.parametrize("name", RULE_NAMES)
def test_each_rule_costs_what_solving_again_without_it_saves(name, uncounted):
    problems = (tiny_problem(seed, [name, "excluded"]) for seed in range(100))
    problem = next(each for each in problems if optimum(each) is not None)
    found = study(problem, method="exact", time_limit=60, threads=1)
    best = optimum(problem)
    for one in (found.rules.together, *found.rules.each):
        without = optimum(lift(problem, one.rules))
        expected = (
            None if without is None else pytest.approx(max(0, best - without), abs=2e-4 * best)
        )
        assert one.cost(found.result) == expected


def test_an_infeasible_scenario_is_explained_and_stops_nothing():
    found = study(BASE, WHAT_IFS)
    assert (found.result.total_cost, costs(found)) == (700, [840, None, 900])
    assert "Capacity" in found.scenarios[1].result.findings[0].message


def test_scenarios_are_solved_even_if_the_main_problem_has_no_plan():
    found = study(WHAT_IFS[1].problem, WHAT_IFS[:1])
    assert (found.result.status, costs(found)) == (Status.INFEASIBLE, [840])


@pytest.fixture
def children(monkeypatch):
    """Makes every problem worth a worker, and lists the workers that are started."""
    started, start = [], processes._start
    monkeypatch.setattr(scenarios, "WORKER_SECONDS", 0)
    monkeypatch.setattr(processes, "_start", lambda: started.append(start()) or started[-1])
    return started


def test_workers_give_the_same_answers(children):
    assert costs(study(BASE, WHAT_IFS, threads=2)) == [840, None, 900]
    assert [child.returncode for child in children] == [0, 0]  # The vendor count has the third.


def test_one_thread_starts_no_worker(children):
    assert (costs(study(BASE, WHAT_IFS, threads=1)), children) == ([840, None, 900], [])


def test_what_a_worker_fails_to_deliver_is_solved_in_place(children, monkeypatch):
    monkeypatch.setattr(processes, "_COMMAND", "raise SystemExit(1)")
    assert costs(study(BASE, WHAT_IFS, threads=2)) == [840, None, 900]


def test_a_stop_ends_the_workers_and_delivers_the_main_plan(children, monkeypatch):
    monkeypatch.setattr(processes, "_COMMAND", "import time; time.sleep(600)")
    found = study(BASE, WHAT_IFS, threads=2, stop=lambda: bool(children))
    assert (found.result.total_cost, costs(found), found.interrupted) == (
        700,
        [None, None, 900],
        True,
    )
    assert all(child.returncode is not None for child in children)


def test_a_script_without_a_main_guard_runs_once(tmp_path, pytestconfig):
    script = tmp_path / "unguarded.py"
    script.write_text(
        f"import sys; sys.path.insert(0, {str(pytestconfig.rootpath)!r})\n"
        "from tests.solver.answers.test_study import BASE, WHAT_IFS, costs, scenarios, study\n"
        f"open({str(tmp_path / 'runs')!r}, 'a').write('x')\n"
        "scenarios.WORKER_SECONDS = 0\n"
        "assert costs(study(BASE, WHAT_IFS, threads=2)) == [840, None, 900]\n"
    )
    subprocess.run([sys.executable, script], check=True)
    assert (tmp_path / "runs").read_text() == "x"


@pytest.mark.parametrize(
    "step", ["rule_costs", "solved_counts", "solve_scenarios", "runners_up", "eased_limits"]
)
def test_ctrl_c_in_any_step_delivers_the_main_plan(step, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(studying if hasattr(studying, step) else comparisons, step, interrupt)
    found = study(replace(BASE, rules=Rules(max_vendors=2)), WHAT_IFS)
    assert (found.result.total_cost, found.interrupted) == (800, True)


@pytest.fixture
def solves(monkeypatch):
    """The options of every solve."""
    calls = []
    monkeypatch.setattr(
        effort, "solve", lambda p, **given: calls.append(given) or solve(p, **given)
    )
    return calls


def test_the_time_limit_is_shared_as_stated(solves):
    study(BASE, WHAT_IFS[:1], time_limit=100, spare=3)
    main, *_, scenario = solves
    assert 92 <= main["time_limit"] <= 97 and scenario["time_limit"] == 100
    assert scenario["start"] is not None
    solves.clear()
    problem = chair([(0, 0, 1, 0, np.inf), (1, 1, 1, 0, np.inf), (0, 1, 2, 0, np.inf)])
    study(replace(problem, rules=Rules(max_vendors=1)), time_limit=100)
    assert 70 <= solves[0]["time_limit"] <= 83


@pytest.mark.parametrize(
    ("gaps", "ends"),
    [([], False), ([(10, 0.01), (84, 0.0099)], True), ([(10, 0.01), (84, 0.001)], False)],
)
def test_the_main_solve_overruns_its_part_only_for_a_plan_or_a_proof(gaps, ends):
    clock = SimpleNamespace(method="hybrid", seconds=85, gaps=gaps, cores=1, try_sharing=True)
    solving = main_solve.MainSolve(replace(BASE, rules=Rules(max_vendors=2)), clock, 100, 95)
    assert solving._enough() is ends


def test_a_second_core_gives_the_same_comparisons(children, monkeypatch):
    problem = replace(changed(BASE, "vendors", capacity=250), rules=Rules(max_vendors=2))
    alone = study(problem, threads=1)
    monkeypatch.setattr(main_solve, "WORKER_SECONDS", 0)
    monkeypatch.setattr(effort, "solve", lambda p, **given: given["stop"]() or solve(p, **given))
    monkeypatch.setattr(processes.Worker, "kill", lambda worker: worker.done(600))
    monkeypatch.setattr(comparisons.Comparisons, "steps", None)  # but for the worker's own
    found = study(problem, time_limit=600, threads=2)
    assert [child.returncode for child in children] == [0]
    assert found.rules.together.cost(found.result) == alone.rules.together.cost(alone.result) > 0
    assert found.vendor_counts.result(3).status is Status.OPTIMAL


def test_a_cheaper_valid_plan_from_a_comparison_becomes_the_plan(monkeypatch):
    problem = replace(BASE, rules=Rules(max_vendors=3))
    poor = Plan(np.array([2, 5, 8]), np.ones(3), problem.line_demand)
    unlucky = Result(Status.FEASIBLE, poor, judge(problem, poor).costs)
    monkeypatch.setattr(
        effort, "solve", lambda p, **given: unlucky if p is problem else solve(p, **given)
    )
    found = study(problem)
    assert found.result.total_cost == 700
    assert found.rules.together.cost(found.result) == 0


def test_the_published_method_is_reported_as_it_ran():
    problem = tiny_problem(0)
    found = study(problem, method="paper", time_limit=60)
    assert found.result.total_cost == solve(problem, method="paper", time_limit=60).total_cost
    assert found.runners_up == ()


def test_progress_runs_forward_and_shows_only_the_main_plans_cost():
    reports = []
    study(BASE, WHAT_IFS, progress=reports.append)
    seconds = [report.seconds for report in reports]
    assert seconds == sorted(seconds) and {report.time_limit for report in reports} == {40}
    assert {report.cost for report in reports if report.stage.startswith("Scenario")} == {700}
