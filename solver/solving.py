"""`solve`: checks the problem, runs a method, and says no more than was shown."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from threadpoolctl import ThreadpoolController

from solver import award, causes
from solver.causes.arithmetic import proves_no_plan
from solver.checks import faults, vanished
from solver.problem import Problem
from solver.result import Ending, Plan, Progress, Result, Status
from solver.run import Run
from solver.search import SearchParts

METHODS = ("hybrid", "paper", "exact")

# Scanning for the BLAS library takes a few milliseconds, so it is done once.
_BLAS = ThreadpoolController()


def solve(
    problem: Problem,
    *,
    method: str = "hybrid",
    time_limit: float = 10.0,
    seed: int = 0,
    start: Plan | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    threads: int | None = None,
    search: SearchParts | None = None,
    explain: bool = True,
) -> Result:
    """The cheapest plan that `method` finds within `time_limit` seconds, with a lower bound.

    `start` is a plan to begin from, valid or not, for a problem with the same rows. The run ends
    early, with its best plan so far, on Ctrl-C or once `stop()` is true. With `threads=1` no thread
    is started. The same seed gives the same plan, on any number of threads, unless time ran out.
    Unless `explain` is false, the findings say why a problem has no plan.

    >>> from solver import Materials, Problem, Quotes, Vendors
    >>> bolts = Materials(["Bolt"], annual_demand=[1000])
    >>> quotes = Quotes(material=[0, 0], vendor=[0, 1], unit_price=[0.5, 0.4])
    >>> result = solve(Problem(Vendors(["Near", "Far"], fixed_cost=[0, 200]), bolts, quotes))
    >>> str(result.status), result.total_cost
    ('optimal', 500.0)
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if not time_limit > 0:
        raise ValueError("time_limit must be more than 0 seconds")
    run = Run(problem, time_limit, progress, stop)
    if findings := faults(problem, method):
        return Result(Status.INVALID, seconds=run.seconds, findings=findings)

    rng = np.random.default_rng(seed)
    # The matrices are too small for BLAS's own threads, which only get in each other's way.
    with _interruptible(run), _BLAS.limit(limits=1, user_api="blas"):
        if method == "paper":
            from solver import paper

            paper.search(problem, run, rng)
        elif proves_no_plan(problem):
            run.raise_bound(np.inf)
        elif tender := award.tender_of(problem):
            award.optimise(tender, run, rng, search or SearchParts(), start)
        else:
            from solver.coupled import engine as coupled  # Most runs do without this import.

            threads = threads or os.cpu_count() or 1
            coupled.optimise(run, rng, search or SearchParts(), start, method == "exact", threads)
        return _result(run, explain)
    return _result(run, explain)  # KeyboardInterrupt came from a callback.


@contextmanager
def _interruptible(run: Run) -> Iterator[None]:
    """Make Ctrl-C end the run. A flag is safer than an exception thrown through HiGHS."""
    ours = threading.current_thread() is threading.main_thread()
    ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, lambda *_: run.interrupt())
    try:
        yield
    except KeyboardInterrupt:
        run.interrupt()
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _result(run: Run, explain: bool) -> Result:
    problem, ending = run.problem, Ending.FINISHED if run.proven else run.ending
    if run.best is None:
        if not run.proven:
            return Result(Status.UNKNOWN, seconds=run.seconds, ending=ending)
        seconds = max(run.seconds_left, 1.0)
        findings = causes.explain(problem, seconds, run.stopped) if explain else ()
        return Result(Status.INFEASIBLE, seconds=run.seconds, findings=findings)
    plan, costs = run.best
    if findings := vanished(problem, plan):
        return Result(Status.INVALID, seconds=run.seconds, findings=findings)
    bound = float(min(run.lower_bound, run.cost)) if run.lower_bound > -np.inf else None
    status = Status.OPTIMAL if run.proven else Status.FEASIBLE
    if not len(plan.quotes) and (len(problem.quotes) or not costs.total):
        status = Status.FEASIBLE  # Where nothing is bought, nothing was chosen.
    credit = costs.total - run.cost
    return Result(status, plan, costs, bound, run.seconds, ending, preference_credit=credit)
