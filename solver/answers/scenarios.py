"""What-ifs: changed copies of a problem, each solved from the main plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from solver.answers.effort import WORKER_SECONDS, Effort
from solver.answers.vendor_counts import VendorCounts
from solver.problem import Problem
from solver.result import Result
from solver.solving import solve

_SECONDS_BETWEEN_LOOKS = 0.1


@dataclass(frozen=True, eq=False)
class Scenario:
    """A named problem with the same rows as the main one. `changes` says in words what differs."""

    name: str
    problem: Problem
    changes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Outcome:
    """`result` is None if the run was stopped before this scenario was solved."""

    scenario: Scenario
    result: Result | None = None


def solve_scenarios(
    scenarios: Sequence[Scenario],
    main: Result,
    effort: Effort,
    seconds: float,
    counts: VendorCounts | None = None,
) -> Iterator[tuple[int, Result]]:
    """Each scenario's place and result as it is ready. Each one gets `seconds`,
    unless the vendor `counts` have its answer already."""
    waiting = dict(enumerate(scenarios))
    for place, scenario in enumerate(scenarios):
        if counts and (known := counts.proven_for(scenario.problem)):
            del waiting[place]
            yield place, known
    cores, slowest = effort.cores, main.seconds
    while waiting and not effort.stopped():
        if min(cores, len(waiting)) > 1 and slowest >= WORKER_SECONDS:
            for place, result in _side_by_side(dict(waiting), main, effort, seconds):
                del waiting[place]
                yield place, result
            cores = 1  # What a worker failed to deliver is solved here.
        else:
            place = next(iter(waiting))
            stage = f"Scenario {place + 1} of {len(scenarios)}"
            result = effort.solve(waiting.pop(place).problem, seconds, main.plan, stage)
            slowest = max(slowest, result.seconds)
            yield place, result


def _side_by_side(
    waiting: dict[int, Scenario], main: Result, effort: Effort, seconds: float
) -> Iterator[tuple[int, Result]]:
    """A worker a core. The results of those that fail or are stopped are left out."""
    from solver.answers.processes import Worker  # Most runs never need subprocess.

    count, running = len(waiting), dict[int, Worker[Result]]()
    job = partial(solve, method=effort.method, seed=effort.seed, time_limit=seconds, threads=1)
    try:
        while (waiting or running) and not effort.stopped():
            for place in list(waiting)[: effort.cores - len(running)]:
                running[place] = Worker(partial(job, waiting.pop(place).problem, start=main.plan))
            effort.announce(f"Scenarios: {count - len(waiting) - len(running)} of {count} done")
            pause = _SECONDS_BETWEEN_LOOKS / len(running)
            for place in [place for place, worker in running.items() if worker.done(pause)]:
                if result := running.pop(place).answer:
                    yield place, result
    finally:
        for worker in running.values():
            worker.kill()
