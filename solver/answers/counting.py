"""Fills in the `VendorCounts`, starting with the counts nearest to the main plan's.

A quick search of vendor sets gives most counts a plan, and one relaxation gives them all a bound.
Solves then find the plans that are lacking, and prove what can be proven quickly.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from solver import award
from solver.answers.count_bounds import CountBounds
from solver.answers.effort import Allowance, Effort, setup_seconds
from solver.answers.plans import vendors_used
from solver.answers.repricing import repricer
from solver.answers.vendor_counts import Relaxation, VendorCounts, sellers
from solver.answers.vendor_sets import VendorSets
from solver.causes.arithmetic import proves_no_plan
from solver.problem import Problem
from solver.result import OPTIMAL_GAP, Plan, Progress, Result, Status, relative_gap
from solver.variants import with_rules

_STAGE = "Counting vendors"
_OPEN = (Status.FEASIBLE, Status.UNKNOWN)
_UNLIMITED_SHARE = 0.4  # of the time, for any number of vendors: that bound holds for every count
# One count's turn is this share of the time for proofs. A problem whose setup takes a tenth of that
# is too large to be proven in it, unless its gap is nearly closed.
_TURN_SHARE, _SETUPS_FOR_A_PROOF, _NEARLY_PROVEN = 0.15, 10, 3 * OPTIMAL_GAP
_TURNS_FOR_A_PROOF = 4
_BOUNDS_SHARE = 0.3  # of the time before any solve, which the sets must leave to the bounds
_FEW_COUNTS = 3  # Each of so few has time to find its plan in its own turn.
_MOST_COSTS = 2_000_000  # deals × lots: the relaxation keeps them in one array
_SETUPS_FOR_A_BOUND = 4  # A shorter solve ends before its bound says much.


def first_counts(problem: Problem, main: Result, effort: Effort, seconds: float) -> VendorCounts:
    """What the main result, arithmetic and good sets of vendors show, with no solve."""
    rules, deadline = problem.rules, effort.seconds + seconds
    found = VendorCounts(with_rules(problem, min_vendors=None, max_vendors=None), sellers(problem))
    if not rules.min_vendors:
        found = found.bounded(rules.max_vendors, main)
    if main.plan is None:
        return found
    found = _without_the_impossible(found.offered([main.plan]))
    if seconds < setup_seconds(problem):
        return found
    allowance = Allowance(problem, effort, seconds, deadline - _BOUNDS_SHARE * seconds)
    sets = VendorSets(problem, main.plan, allowance.expired)
    found = _with_sets(found, sets, main.plan, allowance)
    allowance.deadline = deadline
    return _with_bounds(found, main.plan, allowance)


def solved_counts(
    problem: Problem,
    found: VendorCounts,
    main: Result,
    effort: Effort,
    seconds: float,
    longest: float,
) -> VendorCounts:
    """Proofs end after `seconds`, unless many counts are open. Nothing goes on past `longest`."""
    started, everyone = effort.seconds, len(problem.vendors)
    unproven = found.result(everyone).status is not Status.OPTIMAL and everyone not in found.solved
    if unproven and _UNLIMITED_SHARE * longest > effort.shortest(problem):
        start = found.result(everyone).plan
        unlimited = effort.compare(found.problem, _UNLIMITED_SHARE * longest, start, _STAGE)
        found = found.bounded(None, unlimited).offered([unlimited.plan])
    if not found.plans:
        return found
    own = len(vendors_used(problem, main.plan)) if main.plan else min(found.plans)
    search = _Solves(found if main.plan else _without_the_impossible(found), own, effort)
    turn = _TURN_SHARE * seconds
    if found.relaxation is Relaxation.NONE or turn > _SETUPS_FOR_A_PROOF * setup_seconds(problem):
        search.find_plans(started + longest)
        many = _SETUPS_FOR_A_BOUND * effort.shortest(problem) * len(search.found.wanted(own))
        search.prove(started + min(longest, max(seconds, many)))
    else:
        search.improve(started + longest, max(turn, main.seconds / 2))
    return search.found


def _without_the_impossible(found: VendorCounts) -> VendorCounts:
    """Bisect for the largest count that arithmetic rules out."""
    low = max((count for count, bound in found.bounds.items() if bound == np.inf), default=0)
    high, stride = min(found.plans), 1
    while high - low > 1:
        middle = min(low + stride, (low + high) // 2)  # It is mostly 0 or 1.
        if proves_no_plan(with_rules(found.problem, max_vendors=middle)):
            low, stride = middle, 2 * stride
        else:
            high = middle
    return found.bounded(low, Result(Status.INFEASIBLE))


def _with_sets(
    found: VendorCounts, sets: VendorSets, main: Plan, allowance: Allowance
) -> VendorCounts:
    problem, starts, waiting = found.problem, {}, {}
    pricer, used = repricer(problem, allowance, main), vendors_used(problem, main)
    for chosen in sets.around(used, len(used)):
        waiting[int(chosen.sum())] = chosen
        # Each new plan may shift the sample of counts, and so bring in a set that came earlier.
        wanted, best = {*found.wanted(len(used)), min(found.plans) - 1}, found.best_count() or 0
        for count in [count for count in waiting if count in wanted or count > best]:
            if awards := sets.awards(waiting.pop(count)):
                plan = pricer.plan(*awards)
                starts[count] = plan or Plan(*awards, main.order_quantities)
                found = found.offered([plan])
    return replace(found, starts=starts)


def _with_bounds(found: VendorCounts, main: Plan, allowance: Allowance) -> VendorCounts:
    results = {
        most: found.result(most) for most in found.wanted(len(vendors_used(found.problem, main)))
    }
    dearest = max(one.evaluated_cost or 0 for one in found.plans.values())
    aims = {
        most: one.evaluated_cost or dearest for most, one in results.items() if one.status in _OPEN
    }
    if not aims or allowance.seconds_left < setup_seconds(found.problem):
        return found
    tender = award.tender_of(found.problem)
    if tender is None or not 0 < len(tender.deals) * len(tender.lots) <= _MOST_COSTS:
        return found
    deals, segments = tender.deals, tender.segments
    least = np.full((len(deals), len(tender.lots)), np.inf)
    np.minimum.at(least, (segments.deal, segments.lot), tender.least_costs)
    relaxation = CountBounds(least, deals.fixed, deals.vendor, tender.constant)
    bounds = relaxation.up_to(aims, allowance.expired)
    for most, bound in enumerate(bounds.tolist(), 1):
        if bound > -np.inf and (most <= max(results) or most == len(bounds)):
            found = found.at_least(None if most == len(bounds) else most, bound)
    loose = tender.limits or tender.is_tied or tender.has_fixed_splits
    return replace(found, relaxation=Relaxation.LOOSE if loose else Relaxation.FAITHFUL)


class _Solves:
    """Each step keeps to a `deadline` on the effort's clock, and starts near the count `own`."""

    def __init__(self, found: VendorCounts, own: int, effort: Effort) -> None:
        self.found, self._own, self._effort = found, own, effort
        self._setup = effort.shortest(found.problem)

    def find_plans(self, deadline: float) -> None:
        """Where limits spoil a set's plan, a solve runs until it has one."""

        def lacks_plan(count: int) -> bool:
            return count not in self.found.plans and count < (self.found.best_count() or 0)

        if sum(map(self._is_unsolved, self.found.wanted(self._own))) <= _FEW_COUNTS:
            return
        for count, _ in self._turns(deadline, lacks_plan):
            solved = self.found.solved
            self._solve(count, deadline - self._effort.seconds, 0.0)
            self.found = replace(self.found, solved=solved)  # It has yet to have its turn.

    def prove(self, deadline: float) -> None:
        """The open counts share the time."""
        for count, seconds in self._turns(deadline, self._is_unsolved):
            self._solve(count, seconds)

    def improve(self, deadline: float, turn: float) -> None:
        """For a large problem, whose bounds come from the relaxation.

        If that left out no limit, a solve could add nothing but a proof.
        """

        def needs(count: int) -> bool:
            loose = self.found.relaxation is Relaxation.LOOSE or count not in self.found.plans
            near = (self.found.result(count).gap or 1) < _NEARLY_PROVEN
            return self._is_unsolved(count) and (loose or near)

        for count, _ in self._turns(deadline, needs):
            self._solve(count, deadline - self._effort.seconds, turn)

    def _is_unsolved(self, count: int) -> bool:
        return count not in self.found.solved and count < self.found.sellers

    def _turns(self, deadline: float, needs: Callable[[int], bool]) -> Iterator[tuple[int, float]]:
        """Each open count that `needs` a turn, once, with its part of the time that is left."""
        tried, effort = set[int](), self._effort
        while (left := deadline - effort.seconds) > self._setup and not effort.stopped():
            waiting = [
                count
                for count in self.found.wanted(self._own)
                if count not in tried and self.found.result(count).status in _OPEN and needs(count)
            ]
            if not waiting:
                return
            tried.add(count := min(waiting, key=lambda c: (abs(c - self._own), c)))
            yield count, min(left - self._setup / 2, max(left / len(waiting), 2 * self._setup))

    def _solve(self, count: int, seconds: float, turn: float = np.inf) -> None:
        """Given a `turn`, it ends after that if it has a plan, or later if it is near a proof.

        A count may have no plan at all, so the turn then takes no more than half of the `seconds`.
        """
        found, limited = self.found, with_rules(self.found.problem, max_vendors=count)
        known, best = found.plans.get(count), found.result(count)
        start = (known.plan if known else found.starts.get(count)) or best.plan
        seconds = seconds if turn == np.inf else max(seconds / 2, min(seconds, turn))
        effort, started = self._effort, self._effort.seconds

        def enough(now: Progress) -> bool:
            gaps = (relative_gap(now.cost, bound) for bound in (now.lower_bound, best.lower_bound))
            near = any(gap is not None and gap < _NEARLY_PROVEN for gap in gaps)
            return effort.seconds - started >= turn * (_TURNS_FOR_A_PROOF if near else 1)

        result = effort.compare(limited, seconds, start, _STAGE, enough)
        self.found = found.bounded(count, result).offered([result.plan])
