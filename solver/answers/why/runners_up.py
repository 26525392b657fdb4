"""For each award, the next best vendor, what moving there costs, and the price that would win."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.answers.effort import Allowance
from solver.answers.plans import improved, noise
from solver.answers.repricing import Repricer
from solver.answers.why.duality import Duality
from solver.answers.why.switches import Switches
from solver.arrays import Bools, Floats, min_by
from solver.problem import Problem
from solver.referee import judge
from solver.result import Plan, Result

ORDER_LIMITS = "Order limits"
NOT_WORKED_OUT = "not worked out"
_MOST_RESTARTS = 20
_PRICINGS_A_BOUND = 0.2


@dataclass(frozen=True)
class RunnerUp:
    """The cheapest move of the award `won` to another vendor, with every other award held.

    `won`, `quote` and `lowest` are rows of the quotes. `obstacle` names what leaves `extra_cost`
    or `winning_price` unknown. `lowest` is another vendor's lower unit price, if there is one, and
    `lowest_loses_on` the limit or cost that counts against it. Unless `all_weighed`, a rival that
    was not worked out may be closer.
    """

    won: int
    share: float
    quote: int | None = None
    extra_cost: float | None = None
    winning_price: float | None = None
    reoptimised: bool = False
    all_weighed: bool = True
    obstacle: str | None = None
    lowest: int | None = None
    lowest_loses_on: str | None = None


def runners_up(
    problem: Problem, result: Result, allowance: Allowance
) -> tuple[Result, tuple[RunnerUp, ...]]:
    """The runners-up, with the result that they refer to: a switch that saves is made first."""
    restarts = _MOST_RESTARTS
    while result.plan is not None and result.costs is not None:
        analysis = _Analysis(problem, result.plan, result.costs.total, allowance)
        better = improved(problem, result, analysis.work_out(stop_at_saving=restarts > 0))
        if better is not result:
            result, restarts = better, restarts - 1 if allowance.take(2) else 0
        elif analysis.finished:
            return result, analysis.runners_up()
        else:
            restarts = 0
    return result, ()


class _Analysis:
    def __init__(self, problem: Problem, plan: Plan, cost: float, allowance: Allowance) -> None:
        self.problem, self.plan, self.cost, self.allowance = problem, plan, cost, allowance
        self.switches = switches = Switches(problem, plan)
        self.obstacles = switches.obstacles(switches.price)
        self.allowed = self.obstacles == ""
        self.exact = switches.settled.copy()
        self.extra = np.where(self.allowed & switches.fits, switches.held, np.inf)
        self.floor = switches.floor.copy()
        self.finished = False

    @cached_property
    def pricer(self) -> Repricer:
        return Repricer(self.problem, self.allowance, self.plan)

    def work_out(self, stop_at_saving: bool) -> list[Plan | None]:
        """Re-optimise while the allowance lasts, largest spend first; return any cheaper plans."""
        problem, plan, switches, allowance = self.problem, self.plan, self.switches, self.allowance
        saving = -noise(self.cost) if stop_at_saving else -np.inf
        if len(self.extra) and self.extra.min() < saving:
            quotes = switches.quotes_after(int(self.extra.argmin()))
            held = Plan(quotes, plan.shares, plan.order_quantities)
            return [held, self.pricer.plan(quotes, plan.shares) if allowance.take() else None]

        for award, bounds in self._bounds():
            own = switches.of(award)
            for switch, bound in sorted(zip(own.tolist(), bounds, strict=True), key=lambda s: s[1]):
                if bound > self.extra[own].min() + noise(self.cost) or bound == np.inf:
                    break
                if self.exact[switch] or not allowance.take():
                    continue
                priced = self.pricer.plan(switches.quotes_after(switch), plan.shares)
                self.exact[switch] = not self.pricer.gave_up
                if priced and not (verdict := judge(problem, priced)).violations:
                    self.extra[switch] = min(self.extra[switch], verdict.costs.total - self.cost)
                    if self.extra[switch] < saving:
                        return [priced]
        self.finished = True
        return []

    def _open(self) -> Bools:
        """The switches that could still turn out to be the cheapest of their award."""
        best = min_by(self.switches.award, self.extra, len(self.plan.quotes))[self.switches.award]
        return self.allowed & ~self.exact & (self.floor <= best + noise(self.cost))

    def _bounds(self) -> list[tuple[int, Floats]]:
        """For as many awards as can be worked out. Those that may hide a saving come first."""
        switches = self.switches
        open_ = self._open()
        awards, first = np.unique(switches.award[open_], return_index=True)
        awards = awards[np.argsort(-(switches.volume * switches.old_price)[open_][first])]
        awards = awards[: int(self.allowance.pricings / (1 + _PRICINGS_A_BOUND))]
        if not len(awards) or not self.allowance.take(1 + _PRICINGS_A_BOUND * len(awards) / 2):
            return []
        duality = Duality(self.problem, self.plan, self.allowance)
        found = []
        for award in awards.tolist():
            own = switches.of(award)
            self.floor[own] = np.maximum(self.floor[own], duality.bounds(switches, own))
            found.append((award, np.where(open_[own], self.floor[own], np.inf)))
        return sorted(found, key=lambda each: each[1].min() >= -noise(self.cost))

    def runners_up(self) -> tuple[RunnerUp, ...]:
        switches, plan = self.switches, self.plan
        known = np.isfinite(self.extra)
        extra = np.where(known & (self.extra > noise(self.cost)), self.extra, 0)
        winning = switches.price - extra / switches.volume
        # A lower price can itself break a Min spend or a Max share.
        at_that_price = switches.obstacles(winning)
        doubtful = self.extra < -noise(self.cost)
        unweighed = np.bincount(switches.award, self._open(), len(plan.quotes))
        ranked = np.lexsort((switches.held, self.exact, ~self.allowed, self.extra, switches.award))
        by_price = np.lexsort((switches.held, switches.price, switches.award))

        found = []
        for award in np.lexsort((-plan.shares, self.problem.quotes.material[plan.quotes])).tolist():
            won, share = int(plan.quotes[award]), float(plan.shares[award])
            start = switches.starts[award]
            if start == switches.starts[award + 1]:
                found.append(RunnerUp(won, share))
                continue
            best, lowest = ranked[start], by_price[start]
            costed = known[best] and not doubtful[best]
            if costed:
                obstacle = at_that_price[best] if winning[best] >= 0 else ""
            else:
                unfit = self.exact[best] and not doubtful[best]
                obstacle = self.obstacles[best] or (ORDER_LIMITS if unfit else NOT_WORKED_OUT)
            wins = costed and winning[best] >= 0 and not obstacle
            undercut = switches.price[lowest] < switches.old_price[lowest]
            found.append(
                RunnerUp(
                    won,
                    share,
                    quote=int(switches.quote[best]),
                    extra_cost=float(extra[best]) if costed else None,
                    winning_price=float(winning[best]) if wins else None,
                    reoptimised=bool(costed and self.exact[best]),
                    all_weighed=not unweighed[award],
                    obstacle=obstacle or None,
                    lowest=int(switches.quote[lowest]) if undercut else None,
                    lowest_loses_on=self._handicap(lowest) if undercut else None,
                )
            )
        return tuple(found)

    def _handicap(self, switch: int) -> str:
        switches = self.switches
        if self.obstacles[switch]:
            return str(self.obstacles[switch])
        if switches.held[switch] >= -noise(self.cost):
            return "Fixed cost" if switches.fixed[switch] > switches.freight[switch] else "Freight"
        return NOT_WORKED_OUT if switches.fits[switch] else ORDER_LIMITS
