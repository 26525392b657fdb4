"""Small problems, and a re-solve by enumeration that shares nothing with the answers."""

from dataclasses import fields, replace

import numpy as np

from solver import Bom, Buying, Materials, Policy, Problem, Products, Quotes, Vendors
from solver.answers.effort import Allowance, Effort
from solver.award_rules import Attribute, AwardRule, Condition, Measure
from solver.offers import Alternate, with_alternates, with_packages
from solver.problem import Package


def shop(prices, demand=None, capacity=None, **vendor_columns):
    """Materials M0.. bought for their own sake from V0.., with None for no quote."""
    rows = [
        (material, vendor, price)
        for material, offers in enumerate(prices)
        for vendor, price in enumerate(offers)
        if price is not None
    ]
    return Problem(
        Vendors([f"V{j}" for j in range(len(prices[0]))], capacity=capacity, **vendor_columns),
        Materials([f"M{m}" for m in range(len(prices))], annual_demand=demand or 100),
        Quotes(*zip(*rows, strict=True)),
    )


def chair(quotes):
    """One product of 4 Steel and 2 Foam, whose economic order quantity is 200.

    A quote is (material, vendor, price, Min order, Max order).
    """
    material, vendor, price, least, most = zip(*quotes, strict=True)
    return Problem(
        Vendors(["Acme", "Borg"]),
        Materials(["Steel", "Foam"]),
        Quotes(material, vendor, price, min_order=least, max_order=most),
        Products(["Chair"], annual_demand=[1000], order_cost=[100], holding_cost=[5]),
        Bom([0, 0], [0, 1], [4, 2]),
    )


def changed(problem, table, **columns):
    return replace(problem, **{table: replace(getattr(problem, table), **columns)})


def with_cell(problem, table, column, row, value):
    values = getattr(getattr(problem, table), column).copy()
    values[row] = value
    return changed(problem, table, **{column: values})


def only(problem, rows):
    """The problem with no quotes but these, in this order."""
    quotes, rows = problem.quotes, np.array(rows, int)
    return replace(problem, quotes=Quotes(*(getattr(quotes, f.name)[rows] for f in fields(quotes))))


def ample(problem):
    return Allowance(problem, Effort(threads=1), seconds=60, deadline=np.inf)


def full_case(seed):
    """A small problem with some of every kind of rule, offer, need and delivery."""
    rng, once = np.random.default_rng(seed), seed % 2 == 0

    def some(chance, values, blank=0.0):
        return np.where(rng.random(len(values)) < chance * (rng.random() < 0.7), values, blank)

    pairs = [(m, v) for m in range(6) for v in range(4) if rng.random() < 0.8 or v == m % 4]
    pairs += [pair for pair in pairs if rng.random() < 0.25]
    (material, vendor), count = zip(*pairs, strict=True), len(pairs)
    problem = Problem(
        Vendors(
            ["Alder", "OEG, Inc.", "Cedar", "Dene"],
            fixed_cost=some(0.5, rng.integers(5, 60, 4)),
            delivery_charge=some(0.8, rng.integers(3, 25, 4)),
            free_delivery_over=some(0.4, rng.integers(100, 900, 4), np.inf),
            min_order_value=some(0.3, rng.integers(30, 300, 4)),
            order_cost=some(0.8, rng.integers(5, 30, 4)) * (not once),
            preference=some(0.4, rng.choice([-0.05, 0.1], 4)),
            score=rng.integers(70, 90, 4),
            attributes={"Size": ["Small", "Large", "Small", "Large"]},
        ),
        Materials(
            [f"M{m}" for m in range(6)],
            annual_demand=rng.integers(20, 200, 6) * [1, 1, 1, 1, 1, 0] * (1 if once else 12),
            demand_std_dev=rng.integers(0, 90, 6) * (not once),
            order_cost=2 * (not once),
            current_vendor=some(0.5, rng.integers(0, 4, 6), -1),
            on_hand=some(0.4, rng.integers(10, 120, 6)),
            need_within_days=some(0.5 * once, rng.integers(3, 20, 6), np.inf),
        ),
        Quotes(
            material,
            vendor,
            rng.uniform(2, 4, count).round(2),
            pack_size=some(0.6, rng.choice([5, 12, 50], count)),
            available=some(0.15 * once, rng.integers(20, 200, count), np.inf),
            lead_time_days=rng.integers(1, 25, count),
            delivery_charge=some(0.1, rng.integers(0, 9, count), np.nan),
        ),
        policy=Policy(
            Buying.ONE_PURCHASE if once else Buying.REPEAT_ORDERS,
            holding_rate=0.25 * (not once),
            point_value=0.005 * (seed % 5 == 0),
            unmet_needs=True,
            shared_deliveries=seed % 6 in (1, 3),
            order_cycles=(7, 28),
        ),
    )
    small = (Condition(Attribute("vendors", "Size"), "=", "Small"),)
    rules = (
        AwardRule(Measure.SHARE_OF_SPEND, at_least=0.4, vendors=small, name="Small business"),
        AwardRule(Measure.MATERIALS, at_most=3, for_each=(Attribute("vendors", "names"),)),
        AwardRule(Measure.AVERAGE, at_least=79, figure=Attribute("vendors", "score")),
    )
    problem = replace(problem, award_rules=[rule for rule in rules if rng.random() < 0.3])
    problem = with_alternates(problem, [Alternate(0, 5, rng.choice([1, 2]))] * (seed % 3 == 0))
    packages = [
        Package("Pair", 1, (1, 5), 0.2),
        Package("Lot", 2, (2, 3), price=500 if once else 6e3),
    ]
    return with_packages(problem, [each for each in packages if rng.random() < 0.4])
