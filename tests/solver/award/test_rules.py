"""Random rules, scopes and packages under every way of buying, against a plain program."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import ruled_draws
from benchmarks.textbook import Textbook
from solver import (
    Attribute,
    AwardRule,
    Bom,
    Buying,
    Condition,
    Materials,
    Measure,
    Policy,
    Problem,
    Products,
    Quotes,
    Rules,
    Status,
    Vendors,
    solve,
)
from solver.award import engine
from solver.offers import with_packages
from solver.problem import Package
from solver.referee import judge
from solver.rules import Awards, constraints, forbidding, lift, stated
from tests.solver.award.drawn import ruled_tender

VENDOR, MATERIAL = Attribute("vendors", "names"), Attribute("materials", "names")
SIZE, QUALITY = Attribute("vendors", "Size"), Attribute("vendors", "Quality")
CATEGORY, CO2 = Attribute("materials", "Category"), Attribute("quotes", "CO2")
GROUPINGS = [
    (),
    (),
    (CATEGORY,),
    (CATEGORY,),
    (VENDOR,),
    (MATERIAL,),
    (SIZE,),
    (SIZE, CATEGORY),
    (VENDOR, CATEGORY),
]
WAYS = ["once", "repeat", "products", "fixed splits", "splits"]
ORDER_COST, HOLDING_COST = 3.0, 0.5


def drawn(seed, vendors=5, materials=8):
    """A problem, and what an award costs beyond its price."""
    rng, way = np.random.default_rng(seed), WAYS[seed % len(WAYS)]
    quoted = rng.random((materials, vendors)) < 0.75
    quoted[:, 0] = True
    material, vendor = np.nonzero(quoted)
    twice = np.flatnonzero(rng.random(len(vendor)) < 0.1)  # Two rows of a pair that differ in CO2.
    material, vendor = np.append(material, material[twice]), np.append(vendor, vendor[twice])
    need, price = rng.uniform(10, 100, materials), rng.uniform(2, 10, materials)
    repeated, sizes = way == "repeat", rng.choice(["Small", "Large"], vendors).tolist()
    problem = Problem(
        Vendors(
            [f"V{row}" for row in range(vendors)],
            fixed_cost=rng.uniform(0, 60, vendors) * (rng.random(vendors) < 0.7),
            capacity=np.where(rng.random(vendors) < 0.15, need.sum() / 3, np.inf),
            attributes={"Size": sizes, "Quality": rng.integers(60, 100, vendors).tolist()},
        ),
        Materials(
            [f"M{row}" for row in range(materials)],
            annual_demand=need * (way != "products"),
            order_cost=ORDER_COST * repeated,
            holding_cost=HOLDING_COST * repeated,
            split={0: (0.7, 0.3), 3: (0.5, 0.5)} if way == "fixed splits" else {},
            attributes={"Category": rng.choice(["A", "B", "C"], materials).tolist()},
        ),
        Quotes(
            material,
            vendor,
            price[material] * rng.uniform(0.8, 1.2, len(vendor)),
            attributes={"CO2": rng.uniform(-0.2, 2, len(vendor)).tolist()},
        ),
        rules=Rules(max_vendors=int(rng.integers(3, vendors + 1))),
        policy=Policy(
            Buying.REPEAT_ORDERS if repeated else Buying.ONE_PURCHASE,
            splits=way == "splits",
            min_share=0.2 * (way == "splits"),
        ),
    )
    if way == "products":  # One product, best ordered once a year at 1 to order and 1 to hold.
        bom = Bom(np.zeros(materials, int), np.arange(materials), need)
        product = Products(["P"], [1], order_cost=[1], holding_cost=[2])
        problem = replace(problem, products=product, bom=bom, policy=Policy(Buying.WITH_PRODUCTS))
    rules = [random_rule(rng, problem) for _ in range(rng.integers(1, 4))]
    packages = [
        Package(
            "P",
            int(seller),
            tuple(rng.permutation(np.flatnonzero(quoted[:, seller]))[:3].tolist()),
            rng.uniform(0.05, 0.25),
        )
        for seller in rng.integers(vendors, size=rng.integers(5))
    ]

    def stock_cost(_, units):
        return np.sqrt(2 * ORDER_COST * HOLDING_COST * units) * repeated

    return with_packages(replace(problem, award_rules=rules), packages), stock_cost


def random_rule(rng, problem):
    """Its limit is near what a random plan has, so that it often binds and can often be met."""

    def pick(options):
        return options[rng.integers(len(options))]

    measure, for_each = pick([*Measure, Measure.VENDORS, Measure.VENDORS]), pick(GROUPINGS)
    on_materials = [
        (),
        (),
        (Condition(CATEGORY, "<>", "A"),),
        (Condition(CATEGORY, "=", "A"), Condition(CATEGORY, "=", "B")),
    ]
    on_vendors = [
        (),
        (),
        (Condition(SIZE, "=", "Small"),),
        (Condition(QUALITY, ">", 70),),
        (Condition(CO2, "<", 1.5),),
    ]
    figure = pick([QUALITY, CO2]) if measure.needs_figure else None
    rule = AwardRule(measure, None, 1.0, pick(on_materials), pick(on_vendors), for_each, figure)
    quotes = problem.quotes
    rows = np.array(
        [
            rng.choice(np.flatnonzero(quotes.material == row))
            for row in range(len(problem.materials))
        ]
    )
    units = problem.material_demand
    awards = Awards(rows, np.ones(len(rows)), units, units, quotes.unit_price[rows] * units)
    compiled = [
        one
        for one in constraints(replace(problem, award_rules=[rule]))
        if one.table == "award_rules"
    ]
    figures = np.concatenate([[], *(one.figures(awards) for one in compiled)])
    figures = figures[~np.isnan(figures)] if (~np.isnan(figures)).any() else np.ones(1)
    counts = measure in (Measure.VENDORS, Measure.MATERIALS)
    if rng.random() < 0.5:
        least = figures.min() + (rng.integers(2) if counts else -1e-3)
        return replace(rule, at_least=float(least), at_most=None)
    most = max(figures.max() - rng.integers(2), 1) if counts else figures.max() + 1e-3
    return replace(rule, at_most=float(most))


def assert_like_the_plain_program(problem, stock_cost):
    best = Textbook(problem, stock_cost).program.solve(120, mip_rel_gap=1e-8).bound
    result = solve(problem, time_limit=120, explain=False)
    if best == np.inf:
        assert result.status is Status.INFEASIBLE
    else:
        assert result.status is Status.OPTIMAL
        assert result.total_cost == pytest.approx(best + 2 * len(problem.products), rel=1e-5)


@pytest.mark.parametrize("seed", range(60))
def test_random_rules_and_packages_get_the_plain_programs_optimum(seed):
    assert_like_the_plain_program(*drawn(seed))


@pytest.mark.parametrize("seed", range(100, 140))
def test_the_lagrangian_bound_loses_no_plan_under_them(seed, monkeypatch):
    monkeypatch.setattr(engine, "_TINY", 0)
    monkeypatch.setattr(engine, "_SMALL", 0)
    assert_like_the_plain_program(*drawn(seed))


@pytest.mark.parametrize("seed", range(8))
def test_an_old_rule_and_its_row_on_rules_give_the_same_cost(seed):
    problem = ruled_tender(seed, 5, 9)
    problem = replace(problem, rules=replace(problem.rules, max_switches=None))
    vendors, limits, rows = problem.vendors, problem.rules, []
    if limits.min_vendors or limits.max_vendors:
        rows.append(AwardRule(Measure.VENDORS, limits.min_vendors, limits.max_vendors))
    for row, name in enumerate(vendors.names):
        own = {"vendors": (Condition(VENDOR, "=", name),)}
        rows.append(AwardRule(Measure.UNITS, at_most=vendors.capacity[row], **own))
        rows.append(AwardRule(Measure.SHARE_OF_SPEND, at_most=vendors.max_share[row], **own))
        rows.append(AwardRule(Measure.SPEND, vendors.min_spend[row], for_each=(VENDOR,), **own))
        rows.append(AwardRule(Measure.VENDORS, float(vendors.required[row]), **own))
    bare = Vendors(vendors.names, vendors.fixed_cost)
    restated = replace(problem, vendors=bare, rules=Rules(), award_rules=rows)
    old, new = (solve(each, time_limit=120, explain=False) for each in (problem, restated))
    assert new.status is old.status
    assert new.total_cost == pytest.approx(old.total_cost, rel=1e-6)


@pytest.mark.parametrize("seed", range(0, 100, 5))
def test_a_switch_is_forbidden_just_when_the_referee_rejects_it(seed):
    problem = drawn(seed)[0]
    if (plan := solve(problem, time_limit=120, explain=False).plan) is None:
        problem = lift(problem, [cell for _, cells in stated(problem) for cell in cells])
        plan = solve(problem, time_limit=120).plan
    quotes, units = problem.quotes, problem.material_demand[problem.quotes.material]
    spend = quotes.unit_price * (1 - problem.term("discount")) * units
    every = Awards(np.arange(len(quotes)), np.ones(len(quotes)), units, units, spend)
    names = forbidding(problem, every.subset(plan.quotes), quotes.material, every)
    for quote, name in enumerate(names):
        switched = np.where(
            quotes.material[plan.quotes] == quotes.material[quote], quote, plan.quotes
        )
        assert bool(name) == bool(judge(problem, replace(plan, quotes=switched)).violations)


@pytest.mark.parametrize("kind", ["category-winners", "one-a-lot", "packages"])
def test_a_tender_too_large_to_hand_to_highs_gets_the_same_optimum(kind, monkeypatch):
    monkeypatch.setattr(engine, "_SMALL", 0)
    assert_like_the_plain_program(ruled_draws.ruled(8, 30, kind, 1), lambda *_: 0)


@pytest.mark.parametrize(
    "problem",
    [
        ruled_draws.covering(30, 120, 0.08, 0),
        ruled_draws.partitioning(12, 40, 0),
        ruled_draws.p_median(20, 0),
    ],
    ids=["covering", "partitioning", "p-median"],
)
def test_prices_of_nothing_hide_no_plan(problem):
    assert_like_the_plain_program(problem, lambda *_: 0)
