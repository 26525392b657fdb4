import numpy as np
import pytest

from solver.instances import CLASSES, generate


def test_the_paper_has_four_classes_of_each_size():
    assert [each.size for each in CLASSES] == ["small"] * 4 + ["medium"] * 4 + ["large"] * 4
    assert (CLASSES[0].name, CLASSES[-1].name) == ("6-10-15", "50-100-100")


def test_every_column_fills_the_papers_range():
    problem = generate(200, 200, 200, seed=3)
    vendors, products, quotes = problem.vendors, problem.products, problem.quotes
    for values, low, high in [
        (vendors.fixed_cost, 50_000, 100_000),
        (vendors.distance, 1, 150),
        (vendors.capacity * 200 / problem.material_demand.sum(), 4, 8),
        (quotes.unit_price, 1, 10),
        (quotes.freight_rate, 0.0002, 0.01),
        (quotes.min_order, 20, 100),
        (quotes.max_order, 3000, 7000),
        (problem.bom.quantity, 0, 10),
        (problem.materials.holding_cost, 10, 20),
        (products.annual_demand, 350, 1500),
        (products.demand_std_dev / products.annual_demand, 0.1, 0.3),
        (products.lead_time_days / 365, 0.0001, 0.05),
        (products.order_cost, 75, 300),
        (products.holding_cost, 5, 10),
        (products.unit_cost, 15, 20),
        (products.shortage_cost, 5, 20),
    ]:
        margin = (high - low) / 10
        assert low <= values.min() < low + margin
        assert high - margin < values.max() <= high


def test_every_pair_is_quoted_and_used_once():
    problem = generate(3, 4, 5, seed=0)
    assert len(set(zip(problem.quotes.material, problem.quotes.vendor, strict=True))) == 15
    assert len(set(zip(problem.bom.product, problem.bom.material, strict=True))) == 20


def test_the_seed_decides_the_instance():
    first, again, other = (generate(3, 4, 5, seed).quotes.unit_price for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_an_empty_size_is_refused():
    with pytest.raises(ValueError, match="at least one"):
        generate(3, 0, 5, seed=0)
