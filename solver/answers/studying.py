"""One run from end to end: the main solve, then every comparison that the data allow."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace

from threadpoolctl import threadpool_limits

from solver.answers import savings
from solver.answers.comparisons import Comparisons
from solver.answers.effort import Allowance, Effort, pricing_seconds, setup_seconds
from solver.answers.main_solve import MainSolve
from solver.answers.repricing import repricer
from solver.answers.scenarios import Outcome, Scenario, solve_scenarios
from solver.answers.studies import Study
from solver.answers.why import eased_limits, runners_up
from solver.problem import Problem
from solver.result import Ending, Plan, Progress, Status

_ANALYSIS_SHARE = 0.05  # of the time limit
_SHORTEST_ANALYSIS = 0.25  # seconds: enough for all of a small problem, whatever the limit
_SLOWEST_MACHINE = 4  # times the estimate, before the clock cuts the analysis short
_PRICINGS_FOR_LIMITS = 60
_FEW = 50  # materials: below this BLAS starts no threads, and finding it would only take time


def study(
    problem: Problem,
    scenarios: Sequence[Scenario] = (),
    *,
    method: str = "hybrid",
    time_limit: float = 10.0,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    threads: int | None = None,
    on_plan: Callable[[Study], None] | None = None,
    spare: float = 0.0,
    try_sharing: bool = True,
) -> Study:
    """Solve `problem` and answer the buyer's questions about the plan.

    All of it keeps to `time_limit`, less the seconds that the caller wants to `spare`, and each
    scenario gets the whole limit again. `threads=1` starts no thread and no process. After `stop`
    or Ctrl-C, whatever is finished is returned. `on_plan` is given the main plan as soon as there
    is one, before any comparison. Without `try_sharing`, shared deliveries are not priced.
    """
    effort = Effort(method, seed, threads, time_limit * (1 + len(scenarios)), progress, stop)
    effort.try_sharing = try_sharing
    needed = pricing_seconds(problem) * (4 * len(problem.materials) + 50)
    # However short the limit, Savings and Why each weigh every quote once.
    analysis = max(min(needed, _ANALYSIS_SHARE * time_limit), 2 * setup_seconds(problem))
    result, meanwhile = MainSolve(problem, effort, time_limit, time_limit - spare - analysis).run()
    found = Study(problem, result, scenarios=tuple(map(Outcome, scenarios)))
    try:
        if on_plan and result.plan:
            on_plan(Study(problem, result, effort.seconds))
        comparisons = Comparisons(problem, effort, time_limit)
        if meanwhile and result.plan:
            found = comparisons.taken_from(meanwhile, found)
        elif result.status is not Status.INVALID:
            for found in comparisons.steps(found, time_limit - spare - analysis):  # noqa: B007, B020
                pass
        for found in _later_steps(found, effort, time_limit, spare):  # noqa: B007, B020
            pass
    except KeyboardInterrupt:
        effort.interrupted = True
    return replace(found, seconds=effort.seconds, interrupted=effort.interrupted)


def _later_steps(found: Study, effort: Effort, time_limit: float, spare: float) -> Iterator[Study]:
    """The scenarios, and then the analysis: ever fuller studies, each of them fit to be shown."""
    problem = found.problem
    if found.result.status is Status.INVALID:
        return
    left = time_limit - spare - effort.seconds
    outcomes = list(found.scenarios)
    scenarios = [outcome.scenario for outcome in outcomes]
    for place, result in solve_scenarios(
        scenarios, found.result, effort, time_limit, found.vendor_counts
    ):
        outcomes[place] = Outcome(scenarios[place], result)
        yield replace(found, scenarios=tuple(outcomes))
    found = replace(found, scenarios=tuple(outcomes))

    # A solve that ended by itself leaves time for twice the work.
    times = 1 if found.result.ending is Ending.TIME_LIMIT else 2
    seconds = max(times * _ANALYSIS_SHARE * time_limit, _SHORTEST_ANALYSIS)
    clock = min(max(left, seconds / times), _SLOWEST_MACHINE * seconds)
    allowance = Allowance(problem, effort, seconds, effort.seconds + clock)
    effort.announce("Comparing")
    # On matrices this small, BLAS's own threads cost more than they save.
    with threadpool_limits(1, "blas") if len(problem.materials) > _FEW else nullcontext():
        yield from _analyse(found, allowance)


def _analyse(found: Study, allowance: Allowance) -> Iterator[Study]:
    """Savings and runners-up. Where one of them beats the plan, it becomes the plan."""
    problem = found.problem
    # The published algorithm is a baseline: nothing may improve on what it found. Nor are its order
    # quantities the best, so the cost of a switch could not be told from the gain of mending them.
    published = allowance.effort.method == "paper"
    if found.scenarios and not published:
        found = found.adopting(_from_scenarios(found, allowance)).shared()
    if (compared := found.result.plan) is None:
        return
    today = savings.today(problem, compared, allowance)
    with allowance.keeping(0.8 * allowance.pricings):
        lowest = savings.lowest_price(problem, compared, allowance)
    found = replace(found, today=today, lowest_price=lowest)
    if published:
        yield found
        return
    found = found.adopting([lowest.plan, today.plan if today else None])
    yield found

    with allowance.keeping(min(allowance.pricings / 2, _PRICINGS_FOR_LIMITS)):
        result, runners = runners_up(problem, found.result, allowance)
    assert result.plan
    found = replace(found.adopting([result.plan]), runners_up=runners)
    if today and result.plan is not compared and (today.unfilled or today.unquoted):
        found = replace(found, today=savings.today(problem, result.plan, allowance))
    yield found

    eased, untried = eased_limits(problem, result.plan, allowance)
    yield replace(found, eased_limits=eased, untried_limits=untried)


def _from_scenarios(found: Study, allowance: Allowance) -> list[Plan | None]:
    """Each scenario searched for as long again, so its awards may suit the main problem too."""
    plans = [one.result.plan for one in found.scenarios if one.result and one.result.plan]
    if not plans or found.result.status in (Status.OPTIMAL, Status.INFEASIBLE):
        return []
    pricer = repricer(found.problem, allowance, found.result.plan or plans[0])
    return [*plans, *(pricer.plan(plan.quotes, plan.shares) for plan in plans if allowance.take())]
