"""The advised stock policies, lived through day by day, beside what they were said to cost.

Daily demand is gamma-distributed with the stated mean and spread, and shortages are backordered.
It is *steady* where a day's spread is 30% of its mean. The public cases' own is 60% to 230%.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np

import workbook
from benchmarks import harness
from solver import Plan, Problem, solve
from solver.arrays import Floats
from solver.problem import DAYS_A_YEAR
from solver.referee import Verdict, judge

CASES = ("4-8", "5-25", "6-60", "8-150")
SERVICES: dict[str, dict[str, Any]] = {
    "95%": {},
    "Best": {"best_service": True},
    "Fill rate 98%": {"fill_rate": 0.98},
}
YEARS = 200
STEADY = 0.3 / DAYS_A_YEAR**0.5  # a year's spread, as a share of its demand


@dataclass(frozen=True)
class Outcome:
    """`cost` is a year's stock, shortages, ordering and delivery. `lost_waivers` comes on top,
    where single orders miss the free delivery that their cycle's mean order earns.

    By award, `service` is the share of deliveries that come before stock runs out, and `fill_rate`
    the share of demand that is met from stock.
    """

    cost: float
    service: Floats
    fill_rate: Floats
    lost_waivers: float = 0.0


def stated(problem: Problem, plan: Plan) -> Outcome:
    verdict = judge(problem, plan)
    each, costs = verdict.awards, verdict.costs
    service = np.array([NormalDist().cdf(z) for z in each.safety_factor])
    cost = costs.material_holding + costs.shortage + costs.ordering + costs.freight
    return Outcome(cost, service, 1 - each.units_short / each.quantity)


def simulated(problem: Problem, plan: Plan, years: int = YEARS, seed: int = 0) -> Outcome:
    """For a problem without products, freight rates or uncertain lead times."""
    rng, verdict, days = np.random.default_rng(seed), judge(problem, plan), int(years * DAYS_A_YEAR)
    vendors, materials, quotes, each = (
        problem.vendors,
        problem.materials,
        problem.quotes,
        verdict.awards,
    )
    joint, cost, met = np.zeros((len(vendors), days)), 0.0, []
    for award, row in enumerate(plan.quotes.tolist()):
        material, vendor = quotes.material[row], quotes.vendor[row]
        mean = each.volume[award] / DAYS_A_YEAR
        variance = (plan.shares[award] * materials.demand_std_dev[material]) ** 2 / DAYS_A_YEAR
        daily = (
            rng.gamma(mean**2 / variance, variance / mean, days)
            if variance
            else np.full(days, mean)
        )
        used = np.append(0, daily.cumsum())
        opening, placed, sizes = _orders(verdict, award, quotes.pack_size[row], used)
        arrived = placed + problem.term("lead_time_days")[row]
        supplied = opening + np.append(0, sizes.cumsum())
        noon = np.arange(days) + 0.5
        stock = supplied[np.searchsorted(arrived, noon)] - (used[:-1] + used[1:]) / 2
        due = np.interp(arrived, np.arange(days + 1), used)
        short = (due - supplied[:-1]).clip(0) - (due - supplied[1:]).clip(0)
        met.append((np.mean(due <= supplied[:-1] * (1 + 1e-12)), 1 - short.sum() / used[-1]))

        holding = materials.holding_cost[material]
        holding += problem.holding_rate[material] * each.landed_cost[award]
        cost += holding * stock.clip(0).sum() / DAYS_A_YEAR
        cost += materials.shortage_cost[material] * short.sum()
        cost += materials.order_cost[material] * np.count_nonzero(sizes)
        if each.review_days[award]:
            joint[vendor, np.rint(placed).astype(int)] += sizes * each.net_price[award]
        else:
            cost += sum(_sending(problem, vendor, sizes * each.net_price[award]))
    placing, charges = np.array([_sending(problem, *orders) for orders in enumerate(joint)]).T
    waived = verdict.delivery == 0
    cost += placing.sum() + charges[~waived].sum()
    service, fill_rate = np.array(met).T
    return Outcome(cost / years, service, fill_rate, charges[waived].sum() / years)


def steadied(problem: Problem) -> Problem:
    materials = problem.materials
    return replace(
        problem, materials=replace(materials, demand_std_dev=STEADY * materials.annual_demand)
    )


def _orders(
    verdict: Verdict, award: int, pack: float, used: Floats
) -> tuple[float, Floats, Floats]:
    """The opening stock, and each order's day and size, given the units `used` by each day."""
    each = verdict.awards
    if review := each.review_days[award]:
        placed = np.arange(0, len(used) - 1.5, review)
        ordered = np.interp(placed, np.arange(len(used)), used)
        ordered = np.ceil(ordered / pack) * pack if pack else ordered
        return each.order_up_to[award], placed, np.diff(ordered, prepend=0)
    size = each.quantity[award]
    placed = np.interp(np.arange(size, used[-1], size), used, np.arange(len(used)))
    return each.reorder_point[award] + size, placed, np.full(len(placed), size)


def _sending(problem: Problem, vendor: int, values: Floats) -> tuple[float, float]:
    """What it costs to place orders of these values, and to deliver them."""
    vendors, values = problem.vendors, values[values > 0]
    charged = np.count_nonzero(values < vendors.free_delivery_over[vendor] * (1 - 1e-7))
    return vendors.order_cost[vendor] * len(values), vendors.delivery_charge[vendor] * charged


def main(argv: Sequence[str] | None = None) -> None:
    arguments = harness.parser(__doc__).parse_args(argv)
    names = CASES[: 1 if arguments.quick else None]
    harness.note(", ".join(names))
    given = [workbook.read(arguments.data / "deliveries" / f"{name}.xlsx") for name in names]
    rows = [
        [demand, service, *_differences(problems, settings)]
        for demand, problems in (
            ("Steady", [steadied(each) for each in given]),
            ("As given", given),
        )
        for service, settings in SERVICES.items()
    ]
    harness.save(arguments.output, "simulation", rows)
    harness.table(
        f"{YEARS} simulated years less what was stated, on {', '.join(names)}. Costs are the "
        "worst case's; the last two columns are the mean service, in points.",
        ["Demand", "Service", "Cost", "With lost free deliveries", "No packs", "Packs"],
        rows,
    )


def _differences(problems: list[Problem], settings: dict[str, Any]) -> list[str]:
    costs, with_waivers, points, packed = [], [], [], []
    measure = "fill_rate" if "fill_rate" in settings else "service"
    for problem in problems:
        problem = replace(problem, policy=replace(problem.policy, **settings))
        plan = solve(problem, time_limit=2).plan
        assert plan
        said, lived = stated(problem, plan), simulated(problem, plan)
        costs.append(lived.cost / said.cost - 1)
        with_waivers.append((lived.cost + lived.lost_waivers) / said.cost - 1)
        points += [*100 * (getattr(lived, measure) - getattr(said, measure))]
        packed += (problem.quotes.pack_size[plan.quotes] > 0).tolist()
    worst = (f"{max(each, key=abs):+.1%}" for each in (costs, with_waivers))
    return [*worst, *(f"{np.mean(points, where=np.equal(packed, each)):+.1f}" for each in (0, 1))]


if __name__ == "__main__":
    main()
