"""Rules, packages, preferences and alternates under With products, against enumeration."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Plan, Rules, Status, solve
from solver.award_rules import MATERIAL, VENDOR, Attribute, AwardRule, Condition, Measure
from solver.coupled import engine
from solver.coupled.search.penalties import Penalties
from solver.instances import generate
from solver.model.compiling import admit, compile_model
from solver.offers import Alternate, with_alternates, with_packages
from solver.problem import Buying, Package, Policy
from solver.referee import judge
from tests.solver.enumeration import optimum, tiny_problem
from tests.solver.test_optima import assert_solved, without_search

SIZE, CATEGORY = Attribute("vendors", "Size"), Attribute("materials", "Category")
QUALITY = Attribute("quotes", "Quality")
GROUPINGS = [(), (), (CATEGORY,), (VENDOR,), (MATERIAL,), (SIZE,), (SIZE, CATEGORY)]
GROUPINGS += [(VENDOR, CATEGORY)]


def random_rule(problem, rng):
    measure, units = rng.choice(list(Measure)), problem.material_demand.sum()
    measure, side = Measure(measure), rng.choice(["at_least", "at_most"])
    low = side == "at_least"
    part = rng.uniform(0.05, 0.4) if low else rng.uniform(0.4, 0.9)
    limit = {
        Measure.VENDORS: rng.integers(1, 3),
        Measure.MATERIALS: rng.integers(1, 3),
        Measure.SPEND: 5.5 * units * part,
        Measure.UNITS: units * part,
        Measure.TOTAL: 80 * units * part,
        Measure.AVERAGE: rng.uniform(75, 85),
        Measure.AVERAGE_BY_SPEND: rng.uniform(75, 85),
    }.get(measure, part)
    return AwardRule(
        measure,
        materials=[Condition(CATEGORY, "=", "A")] * (rng.random() < 0.25),
        vendors=[Condition(SIZE, "=", "Small")] * (rng.random() < 0.35),
        for_each=GROUPINGS[rng.integers(len(GROUPINGS))],
        figure=QUALITY if measure.needs_figure else None,
        **{side: float(limit)},
    )


def with_extras(problem, seed):
    """A random mix of rules, preferences, an alternate and packages."""
    rng = np.random.default_rng(seed)
    vendors, materials, quotes = problem.vendors, problem.materials, problem.quotes
    problem = replace(
        problem,
        vendors=replace(
            vendors,
            attributes={"Size": [["Small", "Large"][row % 2] for row in range(len(vendors))]},
            preference=rng.uniform(-0.1, 0.2, len(vendors)) * (seed % 3 == 0),
        ),
        materials=replace(
            materials, attributes={"Category": ["AB"[row % 2] for row in range(len(materials))]}
        ),
        quotes=replace(
            quotes,
            max_order=3 * quotes.max_order,
            attributes={"Quality": rng.uniform(60, 100, len(quotes)).tolist()},
        ),
        policy=Policy(Buying.WITH_PRODUCTS),
    )
    rules = [random_rule(problem, rng) for _ in range(rng.integers(1, 3))]
    if seed % 5 == 0:
        problem = with_alternates(problem, [Alternate(0, 1, float(rng.choice([1, 0.5, 2])))])
    packages = []
    for vendor in rng.integers(len(vendors), size=seed % 2 * 2).tolist():
        quoted = np.unique(quotes.material[quotes.vendor == vendor])
        if len(own := tuple(rng.permutation(quoted)[:2].tolist())):
            packages.append(Package(f"K{len(packages)}", vendor, own, rng.uniform(0.05, 0.3)))
    return replace(with_packages(problem, packages), award_rules=rules)


def drawn(seed, full=False):
    return with_extras(tiny_problem(seed, rules=seed % 7 == 0, full=full), seed)


@pytest.mark.parametrize("seed", range(24))
def test_the_enumerated_optimum_is_found_and_proven(seed):
    assert_solved(drawn(seed), "hybrid")


@pytest.mark.parametrize("seed", range(100, 115))
def test_the_tree_loses_no_plan(seed, monkeypatch):
    without_search(monkeypatch)
    monkeypatch.setattr(engine, "_TINY", 0)
    assert_solved(drawn(seed, full=True), "exact", tolerance=1e-4)


@pytest.mark.parametrize("seed", range(200, 215))
def test_choosing_sets_of_vendors_loses_no_plan(seed, monkeypatch):
    monkeypatch.setattr(engine, "vendors_matter", lambda model, shaped: True)
    assert_solved(drawn(seed), "hybrid", tolerance=1e-4)


@pytest.mark.parametrize("seed", range(60))
def test_the_search_sees_a_breach_just_where_the_referee_does(seed):
    problem, rng = drawn(seed), np.random.default_rng(seed)
    model = admit(compile_model(problem))
    if not model.option_counts.all():
        assert optimum(problem) is None
        return
    penalties, on_orders = Penalties(model), ("min_order", "max_order", "order_multiple")
    for _ in range(8):
        choice = model.cheapest(rng.random(len(model.options)))
        plan = Plan(model.options.quote[choice], model.share, problem.line_demand)
        broken = any(each.column not in on_orders for each in judge(problem, plan).violations)
        assert (penalties.breach(choice) > 0) == broken


def test_an_old_rule_and_its_row_give_the_same_cost():
    problem = generate(6, 10, 15, seed=2)
    old = solve(replace(problem, rules=Rules(max_vendors=3)), time_limit=120)
    row = solve(replace(problem, award_rules=[AwardRule("Vendors", at_most=3)]), time_limit=120)
    assert old.status is row.status is Status.OPTIMAL
    assert old.total_cost == pytest.approx(row.total_cost, rel=1e-4)
    assert old.total_cost > 1.001 * solve(problem, time_limit=120).total_cost


def test_the_papers_method_refuses_each_by_name():
    result = solve(with_extras(generate(3, 2, 3, seed=0), 15), method="paper")
    words = " ".join(finding.message for finding in result.findings)
    assert result.status is Status.INVALID
    assert all(name in words for name in ("the rule", "Package", "Preference", "Alternate for"))
