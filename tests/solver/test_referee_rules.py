"""The referee on rules, packages, alternates, stock and cycles, against sums done by hand."""

from dataclasses import replace

import numpy as np
import pytest

from solver import (
    Alternate,
    Attribute,
    AwardRule,
    Bom,
    Condition,
    Materials,
    Measure,
    Package,
    Plan,
    Policy,
    Problem,
    Products,
    Quotes,
    Vendors,
    with_alternates,
    with_packages,
)
from solver.assumptions import assumptions
from solver.award_rules import VENDOR
from solver.coverage import coverage
from solver.referee import judge
from solver.referee.measures import measured
from solver.run import FalseBoundWarning, Run

SIZE, QUALITY = Attribute("vendors", "Size"), Attribute("vendors", "Quality")
CATEGORY = Attribute("materials", "Category")
SMALL = (Condition(SIZE, "=", "small"),)
TENDER = Problem(
    Vendors(["Alder", "Birch"], attributes={"Size": ["Large", "Small"], "Quality": [90, 70]}),
    Materials(
        ["Bolt", "Nut", "Glue"],
        annual_demand=[10, 20, 5],
        attributes={"Category": ["Metal", "metal", "Other"]},
    ),
    Quotes([0, 0, 1, 1, 2], [0, 1, 0, 1, 0], [3, 4, 2, 1, 10]),
)
AWARD = [0, 3, 4]  # Alder: 30 and 50. Birch: 20.


def plan(problem, rows, shares=None, quantities=None, cycles=None):
    shares = np.ones(len(rows)) if shares is None else np.array(shares)
    lines = np.zeros(len(problem.line_demand))
    quantities = None if quantities is None else np.array(quantities, float)
    return Plan(np.array(rows, int), shares, lines, quantities, cycles and np.array(cycles))


def broken(problem, *award):
    return [found.column for found in judge(problem, plan(problem, *award)).violations]


def with_columns(problem, table, **columns):
    return replace(problem, **{table: replace(getattr(problem, table), **columns)})


@pytest.mark.parametrize(
    ("measure", "more", "figures"),
    [
        (Measure.VENDORS, {"for_each": [CATEGORY]}, [2, 1]),
        (Measure.MATERIALS, {"for_each": [VENDOR]}, [2, 1]),
        (Measure.SPEND, {"materials": [Condition(CATEGORY, "<>", "Other")]}, [50]),
        (Measure.UNITS, {"vendors": [Condition(QUALITY, ">", 80)]}, [15]),
        (Measure.SHARE_OF_SPEND, {"vendors": SMALL}, [0.2]),
        (Measure.SHARE_OF_SPEND, {"vendors": SMALL, "for_each": [CATEGORY]}, [0.4, 0]),
        (Measure.SHARE_OF_UNITS, {"for_each": [SIZE, CATEGORY]}, [1 / 3, 1, 2 / 3]),
        (Measure.TOTAL, {"figure": QUALITY}, [2750]),
        (Measure.AVERAGE, {"figure": QUALITY}, [2750 / 35]),
        (Measure.AVERAGE_BY_SPEND, {"figure": QUALITY}, [86]),
    ],
)
def test_each_measure_and_its_limits(measure, more, figures):
    award = plan(TENDER, AWARD)
    scope = coverage(TENDER, AwardRule(measure, 0, **more))
    assert measured(TENDER, award, judge(TENDER, award).awards, measure, scope) == pytest.approx(
        figures
    )
    least, most = min(figures), max(figures)
    for limits, columns in (
        ((least, most), set()),
        ((least + 0.01, None), {"at_least"}),
        ((None, most - 0.01), {"at_most"}),
    ):
        ruled = replace(TENDER, award_rules=[AwardRule(measure, *limits, **more)])
        assert set(broken(ruled, AWARD)) == columns


def test_a_least_for_each_vendor_binds_only_winners():
    ruled = replace(TENDER, award_rules=[AwardRule(Measure.MATERIALS, 2, for_each=[VENDOR])])
    assert (broken(ruled, [0, 2, 4]), broken(ruled, AWARD)) == ([], ["at_least"])


def test_a_package_holds_only_whole():
    problem = with_packages(TENDER, [Package("Metal", 0, (0, 1), discount=0.1)])
    verdict = judge(problem, plan(problem, [5, 6, 4]))
    assert (verdict.costs.total, verdict.violations) == (pytest.approx(63 + 50), ())
    assert broken(problem, [5, 3, 4]) == ["materials"]


def test_a_package_price_needs_no_quotes():
    problem = with_packages(TENDER, [Package("All", 1, (0, 1, 2), price=77)])
    verdict = judge(problem, plan(problem, [5, 6, 7]))
    assert (verdict.costs.total, verdict.violations) == (pytest.approx(77), ())
    assert problem.quotes.source[5:].tolist() == [1, 3, -1]


def test_preferences_change_only_the_evaluated_cost():
    problem = with_columns(TENDER, "vendors", preference=[0, 0.25], score=[90, 80])
    problem = replace(problem, policy=Policy(point_value=0.01))
    verdict = judge(problem, plan(problem, AWARD))
    assert (verdict.costs.total, verdict.evaluated_cost) == pytest.approx((100, 100 - 0.15 * 20))


def test_stock_is_taken_off_one_purchase():
    problem = with_columns(TENDER, "materials", on_hand=[4, 30, 0], on_order=[1, 0, 0])
    assert problem.material_demand.tolist() == [5, 0, 5]
    assert judge(problem, plan(problem, [0, 4])).costs.total == 65


def test_late_quotes_are_out_unless_none_is_in_time():
    problem = with_columns(TENDER, "vendors", lead_time_days=[20, 8])
    problem = with_columns(problem, "materials", need_within_days=[10, 2, 2])
    assert problem.late.tolist() == [True, False, True, False, False]
    assert broken(problem, AWARD) == ["need_within_days"]


def test_only_what_cannot_be_supplied_is_unmet():
    short = with_columns(TENDER, "quotes", available=[6, 6, 20, 1, 4])
    assert not short.unmet.any()
    assert replace(short, policy=Policy(unmet_needs=True)).unmet.tolist() == [True, False, True]
    split = replace(short, policy=Policy(unmet_needs=True, splits=True))
    assert split.material_demand.tolist() == [10, 20, 0]


GLOVES = Problem(
    Vendors(["Alder"]),
    Materials(["Gloves"], annual_demand=[60]),
    Quotes([0, 0, 0], [0, 0, 0], [1.6, 2.8, 2.5], pack_size=[50, 5, 5], delivery_charge=[7, 4, 4]),
)


def test_packs_of_different_sizes_mix():
    verdict = judge(GLOVES, plan(GLOVES, [0, 1], [0.5, 0.5], [50, 10]))
    assert (verdict.costs.total, verdict.violations) == (pytest.approx(108 + 7), ())
    assert broken(GLOVES, [0, 1], [0.5, 0.5], [50, 5]) == ["material"] * 2
    assert broken(GLOVES, [1, 2], [0.5, 0.5], [30, 30]) == ["names"]
    scarce = with_columns(GLOVES, "quotes", available=55)
    assert broken(scarce, [0, 1], [0.5, 0.5], [50, 10]) == ["available"]


def test_a_min_order_value_counts_the_surplus():
    problem = with_columns(GLOVES, "vendors", min_order_value=[200])
    assert broken(problem, [0], [1], [100]) == ["min_order_value"]
    assert broken(problem, [0], [1], [150]) == []


LAMPS = Problem(
    Vendors(["Alder"]),
    Materials(["Bulb A", "Bulb B"], on_hand=[12, 0]),
    Quotes([0, 1], [0, 0], [9, 4], available=[np.inf, 40]),
    Products(["Desk lamp", "Wall lamp"], annual_demand=[20, 10]),
    Bom([0, 1], [0, 0], [1, 1]),
)


def test_an_alternate_in_one_product_leaves_the_others_alone():
    problem = with_alternates(LAMPS, [Alternate(0, 1, units=2, product=0)])
    assert problem.materials.names[2] == "Bulb A in Desk lamp"
    assert problem.material_demand.tolist() == [0, 0, 18]
    assert problem.quotes.part[2:].tolist() == [0, 1]
    verdict = judge(problem, plan(problem, [3]))
    assert (verdict.costs.total, verdict.violations) == (18 * 2 * 4, ())


def test_a_part_is_available_once_for_all_its_needs():
    problem = with_columns(LAMPS, "materials", annual_demand=[0, 25], on_hand=[0, 0])
    problem = with_alternates(replace(problem, policy=Policy("One purchase")), [Alternate(0, 1)])
    assert (broken(problem, [0, 1]), broken(problem, [2, 1])) == ([], ["available"])


def test_an_alternates_idle_stock_is_said():
    problem = with_alternates(with_columns(LAMPS, "materials", on_hand=[0, 5]), [Alternate(0, 1)])
    assert [phrase for phrase, _ in assumptions(problem)] == ["an alternate's stock was not used"]


def test_a_cycle_costs_what_silver_gives():
    demand = np.array([1736, 656, 558, 170, 142])
    problem = Problem(
        Vendors(["Alder"], order_cost=[10]),
        Materials(list("ABCDE"), 0.2, demand, [1.87, 5.27, 7.94, 8.19, 8.87]),
        Quotes(range(5), 0, 0),
        policy=Policy(shared_deliveries=True),
    )
    orders = demand * np.array([1, 1, 2, 3, 3]) * 91 / 365
    verdict = judge(problem, plan(problem, range(5), None, orders, [91]))
    assert (verdict.costs.total, verdict.violations) == (pytest.approx(218.277, abs=5e-4), ())
    assert broken(problem, range(5), None, orders * 1.1, [91]) == ["names"]
    assert broken(replace(problem, policy=Policy()), range(5), None, orders, [91]) == ["names"]


SNYDER = Problem(
    Vendors(["Alder"], lead_time_days=[365 / 12]),
    Materials(["Part"], 0.225, 1300, 8, demand_std_dev=150, shortage_cost=7.5),
    Quotes([0], 0, 0),
)


def test_best_service_costs_what_snyder_and_shen_give():
    problem = replace(SNYDER, policy=Policy(best_service=True))
    verdict = judge(problem, plan(problem, [0], None, [318.59]))
    assert verdict.costs.total == pytest.approx(95.451, abs=5e-4)


def test_a_fill_rate_sets_the_shortage_of_a_cycle():
    problem = replace(SNYDER, policy=Policy(fill_rate=0.99))
    assert judge(problem, plan(problem, [0], None, [300])).awards.units_short == pytest.approx(3)


def test_a_bound_above_a_valid_plan_is_not_dropped_in_silence():
    run = Run(TENDER, 10)
    run.offer(plan(TENDER, AWARD))
    with pytest.raises(FalseBoundWarning):
        run.raise_bound(150)
    late = Run(TENDER, 10)
    late.raise_bound(150)
    with pytest.raises(FalseBoundWarning):
        late.offer(plan(TENDER, AWARD))
