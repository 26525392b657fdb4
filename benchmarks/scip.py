"""Runs SCIP in a child process, which reports as it goes because it may crash or overrun."""

import multiprocessing
import os
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from benchmarks.harness import note
from benchmarks.traces import Trace
from solver import Plan, Problem
from solver.referee import judge
from solver.result import OPTIMAL_GAP

GRACE_SECONDS = 2.0
_SECONDS_TO_BUILD = 60.0
_TOLERANCE = 1e-5  # SCIP lets integers and rows each be off by 1e-6.


class Report(NamedTuple):
    """A message from the child. Its clock starts once the model is built."""

    seconds: float
    lower_bound: float | None = None
    plan: Plan | None = None
    ending: str | None = None


def run_scip(problem: Problem, known_cost: float, strong: bool, time_limit: float) -> Trace:
    reports = watch(_solve, (problem, known_cost, strong), time_limit)
    quotes, vendors = problem.quotes, problem.vendors
    eased = replace(
        problem,
        vendors=replace(vendors, capacity=vendors.capacity * (1 + _TOLERANCE)),
        quotes=replace(
            quotes,
            min_order=quotes.min_order * (1 - _TOLERANCE),
            max_order=quotes.max_order * (1 + _TOLERANCE),
        ),
    )
    history: list[tuple[float, float]] = []
    for report in reports:
        if report.plan is None:
            continue
        verdict = judge(eased, report.plan)
        if verdict.violations:
            note(f"The referee refuses a plan of SCIP's: {verdict.violations[0].message}")
        elif not history or verdict.costs.total < history[-1][1]:
            history.append((report.seconds, verdict.costs.total))
    bound = max((each.lower_bound for each in reports if each.lower_bound), default=None)
    return Trace(history, bound, reports[-1].seconds, str(reports[-1].ending))


def watch(work: Callable[..., None], arguments: tuple, time_limit: float) -> list[Report]:
    """The reports of `work(pipe, time_limit, *arguments)`. The last one always has an ending."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=work, args=(sender, time_limit, *arguments), daemon=True)
    child.start()
    sender.close()
    reports: list[Report] = []
    started, allowed, ending = time.perf_counter(), _SECONDS_TO_BUILD, "overran"
    try:
        while (left := started + allowed - time.perf_counter()) > 0 and receiver.poll(left):
            if not reports:
                started, allowed = time.perf_counter(), time_limit + GRACE_SECONDS
            reports.append(receiver.recv())
            if reports[-1].ending:
                return reports
    except (EOFError, OSError):
        ending = "crashed"
    finally:
        child.kill()
        child.join()
        receiver.close()
    return [*reports, Report(time.perf_counter() - started, ending=ending)]


def _solve(pipe: Any, time_limit: float, problem: Problem, known_cost: float, strong: bool) -> None:
    os.dup2(2, 1)  # SCIP's libraries print, and standard output is for the tables.
    from pyscipopt import SCIP_EVENTTYPE

    from benchmarks.scip_model import MONEY_UNIT, formulate

    model, chosen, lots = formulate(problem, known_cost, strong)
    model.hideOutput()
    model.setParams({"limits/time": time_limit, "limits/gap": OPTIMAL_GAP})

    def report(plan: Plan | None = None, ending: str | None = None) -> None:
        bound = model.getDualbound()
        known = None if model.isInfinity(abs(bound)) else bound * MONEY_UNIT
        pipe.send(Report(model.getSolvingTime(), known, plan, ending))

    def report_plan(*_: object) -> None:
        solution: Any = model.getBestSol()
        quotes = np.flatnonzero([solution[variable] > 0.5 for variable in chosen])
        quantities = [solution[variable] for variable in lots] + [0] * len(problem.materials)
        report(Plan(quotes, np.ones(len(quotes)), np.array(quantities)))

    model.attachEventHandlerCallback(report_plan, [SCIP_EVENTTYPE.BESTSOLFOUND], "plan")
    model.attachEventHandlerCallback(
        lambda *_: report(), [SCIP_EVENTTYPE.DUALBOUNDIMPROVED], "bound"
    )
    pipe.send(Report(0.0))
    model.optimize()
    report(ending=model.getStatus())
