"""The referee against figures worked out from the model's equations."""

from dataclasses import asdict, replace

import numpy as np
import pytest

from solver import Bom, Materials, Plan, Problem, Products, Quotes, Rules, Vendors
from solver.referee import judge

# D = (2 · 100 + 1 · 400, 3 · 400) = (600, 1200); the material orders are (80, 120).
PROBLEM = Problem(
    Vendors(["A", "B", "C"], fixed_cost=[1000, 500, 70], distance=[10, 20, 1]),
    Materials(["M", "N"], holding_cost=[2, 1]),
    Quotes([0, 1, 0], [0, 1, 2], unit_price=[5, 2, 6], freight_rate=[0.01, 0.02, 0.5]),
    Products(["P", "R"], [100, 400], [20, 0], [365 / 4, 10], [30, 40], [4, 6], [7, 8], [9, 9]),
    Bom([0, 1, 1], [0, 0, 1], [2, 1, 3]),
)
PLAN = Plan(np.array([0, 1]), np.ones(2), np.array([20.0, 40, 0, 0]))


def changed(table, **columns):
    return replace(PROBLEM, **{table: replace(getattr(PROBLEM, table), **columns)})


def test_the_eight_costs():
    verdict = judge(PROBLEM, PLAN)
    assert not verdict.violations
    assert asdict(verdict.costs) == pytest.approx(
        {
            "vendor_fixed": 1500,
            "freight": 0.1 * (200 * 5 + 400 * 10) + 0.4 * 1200 * 10,
            "material_purchase": 5 * 600 + 2 * 1200,
            "material_holding": 2 * 80 / 2 + 120 / 2,
            "ordering": 30 * 5 + 40 * 10,
            "product_holding": 4 * (10 + 1.6448536 * 10) + 6 * 20,
            "product_purchase": 700 + 3200,
            "shortage": 9 * 10 * 0.02089296 * 5,
        }
    )


@pytest.mark.parametrize(
    ("basis", "whole", "split"),
    [
        ("Published", 500 + 4800, 0.7 * 500 + 0.3 * 2500 + 4800),
        ("Per unit", 60 + 480, 0.7 * 60 + 0.3 * 300 + 480),
        ("Per delivery", 1.5 + 4, 1.5 + 7.5 + 4),
    ],
)
def test_freight_on_each_basis(basis, whole, split):
    assert judge(replace(PROBLEM, freight_basis=basis), PLAN).costs.freight == pytest.approx(whole)
    problem = replace(changed("materials", split={0: (0.7, 0.3)}), freight_basis=basis)
    verdict = judge(problem, Plan(np.arange(3), np.array([0.7, 1, 0.3]), PLAN.order_quantities))
    assert (verdict.costs.freight, verdict.violations) == (pytest.approx(split), ())


@pytest.mark.parametrize(
    ("table", "column", "kept", "broken"),
    [
        ("vendors", "capacity", [600, 1200, 0], [599, 1200, 0]),
        ("vendors", "required", [1, 1, 0], [0, 0, 1]),
        ("vendors", "excluded", [0, 0, 1], [1, 0, 0]),
        ("vendors", "max_share", [0.56, 0.45, 0], [0.55, 1, 1]),
        ("vendors", "min_spend", [3000, 2400, 99], [3001, 0, 0]),
        ("quotes", "min_order", [80, 120, 999], [81, 0, 0]),
        ("quotes", "max_order", [80, 120, 1], [80, 119, 1]),
        ("materials", "locked_vendor", [0, 1], [2, -1]),
        ("materials", "split", {}, {0: (0.5, 0.5)}),
        ("products", "order_multiple", [10, 8], [15, 0]),
        ("rules", "min_vendors", 2, 3),
        ("rules", "max_vendors", 2, 1),
    ],
)
def test_each_limit_holds_at_its_edge_and_breaks_past_it(table, column, kept, broken):
    assert not judge(changed(table, **{column: kept}), PLAN).violations
    (violation,) = judge(changed(table, **{column: broken}), PLAN).violations
    assert (violation.table, violation.column) == (table, column)


def test_switches_are_counted():
    problem = changed("materials", current_vendor=[2, 1])
    assert not judge(replace(problem, rules=Rules(max_switches=1)), PLAN).violations
    assert judge(replace(problem, rules=Rules(max_switches=0)), PLAN).violations


@pytest.mark.parametrize(
    "plan",
    [
        replace(PLAN, quotes=np.array([0]), shares=np.ones(1)),
        replace(PLAN, quotes=np.arange(3), shares=np.array([0.5, 1, 0.5])),
        replace(PLAN, quotes=np.array([0, 0, 1]), shares=np.ones(3)),
        replace(PLAN, order_quantities=np.array([20.0, 0, 0, 0])),
        replace(PLAN, order_quantities=np.array([20.0, np.nan, 0, 0])),
    ],
)
def test_malformed_plans_are_refused(plan):
    assert judge(PROBLEM, plan).violations
