import json

import numpy as np
import pytest

from benchmarks import data, harness
from benchmarks.accuracy import Check
from benchmarks.comparison import METHODS, Comparison, one_after_another, print_tables
from benchmarks.traces import Time, Trace, solve_traced, speedup
from solver import Plan
from solver.instances import generate
from solver.referee import judge


def run(*history, bound=None, seconds=10.0):
    return Trace(history, bound, seconds, "time limit")


def test_a_cost_never_reached_is_censored_at_the_end_of_the_run():
    trace = run((1, 120), (3, 100))
    assert [str(trace.time_to(cost)) for cost in (130, 100, 99)] == ["1.00", "3.00", "> 10.0"]


def test_only_a_closed_gap_is_a_proof():
    traces = (run((1, 100), bound=99.995), run((1, 100), bound=99.9), run((1, 100)), run(bound=1))
    assert [trace.proof.censored for trace in traces] == [False, True, True, True]


@pytest.mark.parametrize(
    ("theirs_cut", "ours_cut", "expected"),
    [
        (False, False, "20.0"),
        (True, False, "> 20.0"),
        (False, True, "< 20.0"),
        (True, True, "undecided: 20.0"),
    ],
)
def test_a_ratio_says_which_way_censoring_bends_it(theirs_cut, ours_cut, expected):
    assert speedup([Time(4), Time(200, theirs_cut)], [Time(1, ours_cut), Time(2)]) == expected


def test_repeated_runs_share_one_clock_and_keep_the_best():
    joined = one_after_another([run((1, 120)), run(), run((1, 130), (2, 110))])
    assert (joined.history, joined.seconds) == ([(1, 120), (22, 110)], 30)


def test_the_tables_use_a_best_known_that_the_run_improved(capsys, tmp_path):
    traces = [run((1, 1100)), run((0.5, 1000)), run((1, 1000), bound=1000), run(), run((5, 1000))]
    row = Comparison("X", "medium", 1010, traces[:1], dict(zip(METHODS, traces, strict=True)))
    print_tables([row])
    printed = capsys.readouterr().out
    assert "| X | 1,000 * | 10.000% | 0.000% | 0.000% | no plan | 0.000% |" in printed
    assert "| X | 10.0 | 1 | 0.50 | yes |" in printed
    assert "SCIP printed / hybrid | medium (1) | > 20.0 | 1 | 0 |" in printed
    assert "SCIP stronger / hybrid | medium (1) | 10.0 | 0 | 0 |" in printed

    harness.save(tmp_path, "raw", [row])
    saved = json.loads((tmp_path / "raw.json").read_text())
    assert saved["results"][0]["traces"]["hybrid"]["history"] == [[0.5, 1000]]


def test_the_accuracy_check_fails_dear_plans_and_false_bounds():
    traces = (run((1, 100.005)), run((1, 101)), run((1, 101), bound=100.5), run())
    verdicts = [Check("X", 100, "", 1e-4, trace).verdict for trace in traces]
    assert verdicts == ["ok", "MISSED", "INVALID BOUND", "NO PLAN"]


def test_a_trace_falls_to_the_cost_of_the_result():
    result, trace = solve_traced(generate(4, 3, 6, seed=0), method="paper", time_limit=60)
    times, costs = np.array(trace.history).T
    assert (np.diff(times) > 0).all() and (np.diff(costs) < 0).all()
    assert trace.cost == result.total_cost


def test_a_holmberg_plan_costs_its_listed_figures_plus_the_offset():
    problem = data.holmberg_problem("2 3  10 100  20 200  4. 5. 6.  1 2 3  40 50 60")
    lots = np.array([1.0, 0, 0, 0])
    verdict = judge(problem, Plan(np.array([0, 1, 5]), np.ones(3), lots))
    assert not verdict.violations
    assert verdict.costs.total == pytest.approx(100 + 200 + 1 + 2 + 60 + data.HOLMBERG_OFFSET)
    assert judge(problem, Plan(np.arange(3), np.ones(3), lots)).violations[0].column == "capacity"


def test_all_holmberg_files_are_read_whole(public_data):
    cases = list(data.holmberg_cases(public_data / "holmberg"))
    assert len(cases) == 71
    for _, problem, _ in cases:
        assert len(problem.quotes) == len(problem.vendors) * len(problem.materials)
