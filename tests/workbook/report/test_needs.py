"""What the results say of rules, packages, preferences, stock, dates and shared deliveries."""

import json
from dataclasses import replace
from datetime import date

import pytest

from solver import Buying, Policy, Quotes
from solver.award_rules import Attribute, AwardRule, Condition, Measure
from solver.offers import Alternate, with_alternates, with_packages
from solver.problem import Package
from tests.solver.answers.support import changed, full_case, shop
from tests.workbook.report.pages import rows, words
from workbook import pipeline, template
from workbook.reading import interpret, load
from workbook.reading.inputs import Inputs, Labels
from workbook.report.blocks import Fact

ONCE = Policy(Buying.ONE_PURCHASE)


def run(problem, on_plan=None, **read):
    outcome = pipeline.run(Inputs(problem, **read), threads=1, on_plan=on_plan)
    pages = {page.name: page for page in outcome.pages}
    facts = {b.label: b.value for b in pages["Summary"].blocks if isinstance(b, Fact)}
    return outcome, pages, facts


@pytest.mark.parametrize("seed", range(8))
def test_any_plan_can_be_reported_and_adds_up(seed):
    outcome, pages, _ = run(full_case(seed))
    record = json.loads(json.dumps(outcome.record, allow_nan=False))
    assert not {"nan", "inf"} & set(" ".join(map(words, pages.values())).split())
    if record["total_cost"] is not None:
        stock = sum(record["costs"][key] for key in ("material_holding", "ordering", "shortage"))
        paid = rows(pages["Selected vendors"])[-1]["Total cost"]
        assert paid + stock == pytest.approx(record["total_cost"])


def test_a_plain_purchase_gets_no_new_sheet_or_column():
    _, pages, _ = run(replace(shop([[1, 2], [3, 2]]), policy=ONCE))
    assert [*rows(pages["Orders"])[0]] == ["Vendor", "Material", "Buy", "Unit price", "Amount"]
    assert not {"What to buy", "Forecast"} & pages.keys()


def test_the_plan_is_handed_over_before_the_comparisons():
    first = []
    outcome, pages, _ = run(shop([[1, 2], [3, 2]]), first.append)
    assert [each.result.total_cost for each in first] == [outcome.result.total_cost]
    assert "Why" in pages and "Why" not in [page.name for page in first[0].pages]
    assert rows(pages["Bid comparison"])[1]["V1"].bid == (1, 1)


def test_each_line_goes_from_demand_to_what_is_bought():
    problem = shop([[2, None], [1, 1], [None, None], [None, 0.5]], demand=[100, 30, 7, 0])
    problem = changed(problem, "materials", on_hand=[20, 30, 0, 0], on_order=[10, 0, 0, 0])
    problem = replace(problem, policy=replace(ONCE, unmet_needs=True))
    outcome, pages, facts = run(with_alternates(problem, [Alternate(0, 3, 2)]))
    unmet, bought, stocked = rows(pages["What to buy"])
    assert (bought["Demand"], bought["Still needed"], bought["Bought"]) == (100, 70, 70)
    assert bought["How it is met"] == "V1: 140 of the alternate M3"
    assert (stocked["How it is met"], unmet["How it is met"][:7]) == ("From stock", "Not met")
    line = rows(pages["Orders"])[0]
    assert (line["Alternate bought"], line["Buy"], line["Amount"]) == ("M3", 140, 70)
    assert "M2 cannot be supplied" in outcome.headline and facts["Not supplied"].startswith("M2")
    assert outcome.record["unmet"] == [{"material": "M2", "quantity": 7}]


def test_mixed_packs_are_one_award_on_several_lines():
    quotes = Quotes([0, 0, 0], [0, 0, 1], [1.6, 2.8, 2], pack_size=[50, 5, 1])
    _, pages, _ = run(replace(shop([[1, 1]], demand=60), quotes=quotes, policy=ONCE))
    assert [(row["Packs"], row["Pack size"]) for row in rows(pages["Orders"])[:2]] == [
        (1, 50),
        (2, 5),
    ]
    assert rows(pages["Bid comparison"])[0]["V0"].value == pytest.approx(1.8)
    assert [row["Switching costs"] for row in rows(pages["Why"])] == [pytest.approx(12)]


def test_dates_give_a_last_day_and_a_price():
    problem = replace(shop([[3, 2.2], [None, 1]], lead_time_days=[2, 12]), policy=ONCE)
    labels = Labels(order_date=date(2027, 3, 1))
    outcome, pages, facts = run(changed(problem, "materials", need_within_days=5), labels=labels)
    assert facts["What the dates cost"].startswith("Waiting a week saves 80.00")
    assert [row["Order by"] for row in rows(pages["Orders"])[:3:2]] == ["2027-03-04", "Now (late)"]
    assert "would come 7 days after Need by: waiting saves 80.00" in words(pages["Why"])
    assert "No quote is in time for M1" in outcome.headline


def test_an_empty_award_is_not_called_optimal():
    outcome, _, _ = run(changed(replace(shop([[1]]), policy=ONCE), "materials", on_hand=100))
    assert outcome.status != "optimal" and "on hand and on order covers" in outcome.headline


def test_summary_has_both_costs_and_each_rules_figure():
    small = (Condition(Attribute("vendors", "names"), "=", "V1"),)
    rule = AwardRule(Measure.SHARE_OF_UNITS, at_least=0.6, vendors=small, name="Local")
    problem = replace(shop([[1, 1.1], [2, 3], [2, 4]], preference=[0, 0.2]), award_rules=[rule])
    outcome, pages, facts = run(problem, confirmed="The printed totals agree.")
    assert (pages["Summary"].rows[5][1], facts["Evaluated cost a year"]) == pytest.approx(
        (610, 528)
    )
    assert facts["Binds"].endswith("the plan has 66.67%. Lifting it saves 40.00 a year.")
    assert facts["What preferences cost"].startswith("Nothing")
    assert facts["The reading"] == "The printed totals agree."
    assert outcome.record["evaluated_cost"] == pytest.approx(528)


def test_a_package_is_no_ordinary_bid():
    offers = [Package("Fleet", 1, (0, 1), 0.5), Package("Lot", 2, (0, 1), price=260)]
    _, pages, facts = run(with_packages(shop([[1, 2, None], [2, 2, None]]), offers))
    assert facts["Fleet"].startswith("Taken") and facts["Fleet"].endswith("saves 60.00 a year.")
    assert facts["Lot"].startswith("Not taken") and "V2" not in rows(pages["Bid comparison"])[0]
    assert {row["Package"] for row in rows(pages["Assignments"])[:2]} == {"Fleet"}


def test_orders_on_a_cycle_read_as_a_buyer_acts():
    problem = shop([[10], [10]], demand=[3650, 73], order_cost=[40], lead_time_days=[7])
    problem = changed(problem, "materials", order_cost=4, on_hand=[50, 90])
    apart = replace(problem, policy=Policy(holding_rate=0.25, order_cycles=(28,)))
    outcome, pages, _ = run(changed(apart, "policy", shared_deliveries=True))
    assert "Every 4 weeks: 1 material each time and 1 every third time" in words(pages["Orders"])
    fast, slow = rows(pages["Orders"])
    assert (fast["Order up to"], fast["Order today"]) == pytest.approx((350, 300))
    assert slow["When"] == "Every third time (every 12 weeks)"
    separate, _, facts = run(apart)
    saving = separate.result.total_cost - outcome.result.total_cost
    assert f"would save {saving:,.2f}" in facts["With shared deliveries"]
    assert "With shared deliveries" not in run(apart, stated=frozenset({"deliveries"}))[2]


def test_a_mean_order_just_over_free_delivery_is_pointed_out():
    problem = shop([[5], [5]], demand=3650, delivery_charge=50, free_delivery_over=2500)
    problem = changed(problem, "vendors", order_cost=40, order_cycle_days=28)
    _, _, facts = run(replace(problem, policy=Policy(holding_rate=0.25, shared_deliveries=True)))
    assert facts["Mean order"].startswith("V0's is 2,800.00, and delivery is free from 2,500.")
    assert "judged on the mean order" in facts["Deliveries"]


def test_a_price_of_0_is_a_caveat_only_where_it_wins():
    assert run(shop([[0, 2]]))[0].record["caveats"] == ["a price of 0 wins M0"]
    assert run(shop([[0, 2]], excluded=[1, 0]))[0].record["caveats"] == []


def test_the_stock_example_shows_what_history_gave_and_how_its_policies_did(tmp_path):
    template.example(kind="stock").save(tmp_path / "stock.xlsx")
    inputs = replace(interpret(load(tmp_path / "stock.xlsx")), scenarios=())
    pages = {page.name: page for page in pipeline.run(inputs, threads=1).pages}
    forecast, orders = ({r["Material"]: r for r in rows(pages[n])} for n in ("Forecast", "Orders"))
    assert forecast.keys() == orders.keys()
    for name, row in forecast.items():
        assert row["Demand a year"] == pytest.approx(orders[name]["Annual demand"])
        assert 0.8 <= row["Covered in the past"] <= 1 and row["Times tried"] > 5
