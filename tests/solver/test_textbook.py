"""Textbook values, through the formulas and through `solve`."""

import csv

import numpy as np
import pytest

from solver import Materials, Problem, Products, Quotes, Vendors, solve
from solver.inventory import economic_order_quantity, normal_loss, reorder_point, safety_stock


def rows(folder, name):
    with open(folder / "textbook" / name, newline="") as file:
        found = list(csv.DictReader(file))
    assert found
    return found


def test_economic_order_quantity_of_a_product():
    # Snyder and Shen, example 3.1.
    product = Products(["P"], [1300], order_cost=[8], holding_cost=[0.225])
    result = solve(Problem(Vendors(), Materials(), Quotes(), product))
    assert result.plan.order_quantities[0] == pytest.approx(304.04678)
    assert result.total_cost == pytest.approx(68.410526)


def test_economic_order_quantities(public_data):
    for row in rows(public_data, "eoq.csv"):
        if row["kind"] == "optimum":
            figures = (float(row[name]) for name in ("demand", "K", "h"))
            assert economic_order_quantity(*figures) == pytest.approx(float(row["Q"]))


def test_normal_loss(public_data):
    for row in rows(public_data, "normal_loss.csv"):
        x, mean, sd = (float(row[name]) for name in ("x", "mean", "sd"))
        assert sd * normal_loss((x - mean) / sd) == pytest.approx(float(row["first_order_loss"]))


def test_safety_stock_and_reorder_point(public_data):
    for row in rows(public_data, "safety_stock.csv"):
        if row["cycle_service_level"]:
            names = "demand_mean", "demand_sd", "lead_time", "cycle_service_level"
            figures = [float(row[name]) for name in names]
            assert reorder_point(*figures) == pytest.approx(float(row["r"]))
            assert safety_stock(*figures[1:]) == pytest.approx(float(row["safety_stock"]))


def test_all_units_discounts(public_data):
    for row in rows(public_data, "all_units_discount.csv"):
        breaks, prices = (
            np.array(row[k].split(";"), float) for k in ("breakpoints", "unit_prices")
        )
        # The textbook charges holding on the price paid, and all its answers take the last break.
        item = Materials(
            ["M"],
            holding_cost=[float(row["holding_rate"]) * prices[-1]],
            annual_demand=[float(row["demand"])],
            order_cost=[float(row["K"])],
        )
        quotes = Quotes([0] * 3, [0] * 3, prices, None, breaks, [*breaks[1:], np.inf])
        result = solve(Problem(Vendors(["V"]), item, quotes))
        assert result.plan.order_quantities[0] == pytest.approx(float(row["Q"]))
        assert result.total_cost == pytest.approx(float(row["cost_incl_purchase"]))
