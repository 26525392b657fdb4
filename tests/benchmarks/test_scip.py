import os
import time

import pytest

from benchmarks import scip
from solver.instances import generate
from tests.solver.enumeration import optimum


@pytest.mark.parametrize("strong", [False, True])
def test_both_models_give_the_enumerated_optimum(strong):
    pytest.importorskip("pyscipopt")
    problem = generate(3, 12, 3, seed=2)
    best = optimum(problem)
    trace = scip.run_scip(problem, best, strong, time_limit=120)
    assert trace.cost == pytest.approx(best, rel=1.1e-4)
    assert best * (1 - 1.1e-4) <= trace.lower_bound <= best * (1 + 1e-6)


def crash(pipe, time_limit):
    pipe.send(scip.Report(0.0, lower_bound=5.0))
    os._exit(1)


def hang(pipe, time_limit):
    pipe.send(scip.Report(0.0, lower_bound=5.0))
    time.sleep(600)


@pytest.mark.parametrize(
    ("work", "limit", "ending"), [(crash, 60, "crashed"), (hang, 0.1, "overran")]
)
def test_what_a_child_reported_survives_its_failure(work, limit, ending, monkeypatch):
    monkeypatch.setattr(scip, "GRACE_SECONDS", 0)
    first, last = scip.watch(work, (), limit)
    assert (first.lower_bound, last.ending) == (5.0, ending)


def test_scip_gets_the_time_that_is_left_and_no_more():
    pytest.importorskip("matplotlib")
    from benchmarks.classes import LIMITS, fit_scip

    sizes = ["small", "medium", "large"] * 4
    fitted = fit_scip(LIMITS, sizes, 700)
    assert 676 < sum(2 * (fitted[size].scip + scip.GRACE_SECONDS) for size in sizes) <= 700
