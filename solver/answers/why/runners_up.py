"""For each award, the next best vendor, what moving there costs, and the price that would win."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from solver.answers.effort import Allowance, setup_seconds
from solver.answers.plans import firsts, improved, noise
from solver.answers.repricing import tied_repricer
from solver.answers.why.duality import Duality
from solver.answers.why.handicaps import handicaps
from solver.answers.why.obstacles import NEED_BY, obstacles
from solver.answers.why.prices import winning_factors
from solver.answers.why.switches import Moved, Switches
from solver.arrays import Bools, Floats, min_by
from solver.model.units import unit_costs
from solver.problem import TOLERANCE, Problem
from solver.referee import judge
from solver.result import Plan, Result
from solver.variants import with_columns

if TYPE_CHECKING:
    from solver.answers.tied_orders import Repricer

ORDER_LIMITS = "Order limits"
NOT_WORKED_OUT = "not worked out"
_MOST_RESTARTS = 20
_PRICINGS_A_BOUND = 0.2


@dataclass(frozen=True)
class RunnerUp:
    """The cheapest move of the award `won` to another vendor, with every other award held.

    `won`, `quote` and `lowest` are rows of the quotes. `obstacle` names what leaves `extra_cost`
    or `winning_price` unknown. That price is as `quote` gives it: in its currency, for its Price
    per. `lowest` is another vendor's lower net price, if there is one, and `lowest_loses_on` the
    limit or cost that counts against it. Unless `all_weighed`, a rival that was not worked out may
    be closer. `lowest_saves` is what that lower price would save if only Need by did not bar it.
    Costs are evaluated costs.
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
    landed_cost: float | None = None
    rival_landed_cost: float | None = None
    lowest_saves: float | None = None


def runners_up(
    problem: Problem, result: Result, allowance: Allowance
) -> tuple[Result, tuple[RunnerUp, ...]]:
    """The runners-up, with the result that they refer to: a switch that saves is made first."""
    restarts, again = _MOST_RESTARTS, setup_seconds(problem) / allowance.each
    while result.plan is not None and result.evaluated_cost is not None:
        analysis = _Analysis(problem, result.plan, result.evaluated_cost, allowance)
        better = improved(problem, result, analysis.work_out(stop_at_saving=restarts > 0))
        if better is not result:
            result, restarts = better, restarts - 1 if allowance.take(again) else 0
        elif analysis.finished:
            return result, analysis.runners_up()
        else:
            restarts = 0
    return result, ()


class _Analysis:
    def __init__(self, problem: Problem, plan: Plan, cost: float, allowance: Allowance) -> None:
        self.switches = switches = Switches(problem, plan)
        self.problem, self.plan, self.cost, self.allowance = problem, switches.plan, cost, allowance
        every = np.arange(len(switches.quote))
        self.obstacles = obstacles(switches, every, switches.moved)
        self.allowed = self.obstacles == ""
        self.exact = switches.settled.copy()
        self.extra = np.where(self.allowed & switches.fits, switches.held, np.inf)
        self.floor = switches.floor.copy()
        self.finished = False

    @cached_property
    def pricer(self) -> "Repricer":
        return tied_repricer(self.problem, self.allowance, self.plan)

    def work_out(self, stop_at_saving: bool) -> list[Plan | None]:
        """Re-optimise while the allowance lasts, largest spend first; return any cheaper plans."""
        problem, plan, switches, allowance = self.problem, self.plan, self.switches, self.allowance
        saving = -noise(self.cost) if stop_at_saving else -np.inf
        if len(self.extra) and self.extra.min() < saving:
            best = firsts(switches.award, self.extra)
            one = np.array([self.extra.argmin()])
            plans: list[Plan | None] = [
                *map(switches.plan_after, (one, best[self.extra[best] < saving]))
            ]
            if not switches.tied:
                return [*plans, switches.resized_after(one)]
            again = allowance.take() and self.pricer.plan(switches.quotes_after(one), plan.shares)
            return [*plans, again or None]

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
                    self.extra[switch] = min(self.extra[switch], verdict.evaluated_cost - self.cost)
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
        switches, plan, quotes = self.switches, self.plan, self.problem.quotes
        best = firsts(switches.award, self.extra, ~self.allowed, self.exact, switches.held)
        award, extra = switches.award[best], self.extra[best]
        doubtful = extra < -noise(self.cost)
        costed = np.isfinite(extra) & ~doubtful
        extra = np.where(costed & (extra > noise(self.cost)), extra, 0)
        factor = np.where(costed, winning_factors(switches, best, extra), np.nan)

        unfit = np.where(self.exact[best] & ~doubtful, ORDER_LIMITS, NOT_WORKED_OUT)
        obstacle = np.where(self.allowed[best] & ~costed, unfit, self.obstacles[best])
        # A lower price can itself break a Min spend or a Max share.
        priced = np.flatnonzero(factor >= 0)
        cut = switches.repriced(best[priced], factor[priced])
        obstacle[priced] = obstacles(switches, best[priced], cut)
        winning = np.where(obstacle == "", factor * quotes.unit_price[switches.quote[best]], np.nan)
        carriage = unit_costs(self.problem).carriage[switches.quote[best]]
        landed = switches.price[best] * switches.markup[best] + carriage
        unweighed = np.bincount(switches.award, self._open(), len(plan.quotes))
        lowest, place = self._lowest(), dict(zip(award.tolist(), range(len(best)), strict=True))

        found = []
        for own in np.lexsort((-plan.shares, quotes.material[plan.quotes])).tolist():
            won = int(plan.quotes[own]), float(plan.shares[own])
            landed_cost = float(switches.awards.landed_cost[own])
            if (at := place.get(own)) is None:
                found += [RunnerUp(*won, landed_cost=landed_cost)] * (won[1] > 0)
                continue
            cheaper, loses_on, saves = lowest.get(own, (None, None, None))
            found.append(
                RunnerUp(
                    *won,
                    quote=int(switches.quote[best[at]]),
                    extra_cost=float(extra[at]) if costed[at] else None,
                    winning_price=float(winning[at]) if winning[at] > 0 else None,
                    reoptimised=bool(costed[at] and self.exact[best[at]]),
                    all_weighed=not unweighed[own],
                    obstacle=obstacle[at] or None,
                    lowest=cheaper,
                    lowest_loses_on=loses_on,
                    landed_cost=landed_cost,
                    rival_landed_cost=float(landed[at]),
                    lowest_saves=saves,
                )
            )
        return tuple(found)

    def _lowest(self) -> dict[int, tuple[int, str, float | None]]:
        """For each award that a rival undercuts, that quote, its handicap and its saving."""
        switches = self.switches
        lower = switches.price < switches.old_price * (1 - TOLERANCE)
        rows = np.flatnonzero(lower & switches.best_breaks())
        rows = rows[firsts(switches.award[rows], switches.price[rows], switches.held[rows])]
        held = switches.held[rows]
        reasons = np.where(switches.fits[rows], NOT_WORKED_OUT, ORDER_LIMITS).astype(object)
        dearer = np.isfinite(held) & (held >= -noise(self.cost))
        reasons[dearer] = handicaps(switches, rows[dearer])
        reasons = np.where(self.allowed[rows], reasons, self.obstacles[rows])
        saves = np.full(len(rows), None)
        if len(late := np.flatnonzero((reasons == NEED_BY) & (held < -noise(self.cost)))):
            undated = with_columns(self.problem, "materials", need_within_days=None)
            moved = Moved(*(figure[rows[late]] for figure in switches.moved))
            late = late[obstacles(switches, rows[late], moved, undated) == ""]
            saves[late] = (-held[late]).tolist()
        found = zip(switches.quote[rows].tolist(), reasons.tolist(), saves.tolist(), strict=True)
        return dict(zip(switches.award[rows].tolist(), found, strict=True))
