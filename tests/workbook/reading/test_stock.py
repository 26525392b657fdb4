"""Stock on hand, dates, alternates, and the settings of shared deliveries and service."""

from datetime import date
from math import inf, sqrt

import pytest

from solver.result import Finding
from tests.workbook.reading.books import assert_issue, read, said, table
from workbook.cells import Date

QUOTES = "Material|Vendor|Unit price\nA|Alder|5\nB|Alder|4\nC|Alder|3"


def book(materials="Material|Annual demand\nA|10\nB|10\nC|10", settings="", **more):
    sheets = {"Vendors": "Vendor\nAlder", "Materials": materials, "Quotes": QUOTES}
    sheets["Settings"] = f"Setting|Value\nOrder date|2031-03-03\n{settings}"
    return {name: table(text) for name, text in (sheets | more).items()}


def column(heading, *cells, **more):
    sheets = book(**more)
    for row, cell in zip(sheets["Materials"], (heading, *cells), strict=False):
        row.append(cell)
    return read(sheets)


def test_stock_comes_off_one_purchase():
    inputs = read(book("Material|Demand|In stock|On order\nA|10|3|2\nB|10|40\nC|10"))
    assert inputs.problem.material_demand.tolist() == [5, 0, 10]
    assert inputs.labels.stock_counted and not read(book()).labels.stock_counted


@pytest.mark.parametrize(
    "cells",
    [
        (Date("2031-04-02"), "2031-03-13"),
        ("2 Apr 2031", "13.3.2031"),
        ("02/04/2031", "13/03/2031"),
        ("04/02/2031", "03/13/2031"),
    ],
)
def test_need_by_counts_from_the_order_date(cells):
    assert column("Need by", *cells).problem.materials.need_within_days.tolist() == [30, 10, inf]


def test_the_setting_need_by_fills_the_blanks():
    inputs = column("Need by", "2031-03-05", settings="Need by|2031-03-10")
    assert inputs.problem.materials.need_within_days.tolist() == [2, 7, 7]
    assert inputs.labels.need_by[1] == date(2031, 3, 10)
    places = [inputs.place(Finding("", "materials", row, "need_within_days")) for row in (0, 1)]
    assert places == [("Materials", "C2"), ("Settings", "B3")]


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("Need by", "soon", "no date"),
        ("Need by", "2031-02-30", "no date"),
        ("Need by", 12, "no date"),
        ("Need by", "03/04/2031", "2031-03-04 or 2031-04-03"),
        ("On hand", -2, "negative"),
        ("On order", -2, "negative"),
        ("Alternate for", "Z", "not on the Materials sheet"),
        ("Alternate for", "A", "circle: A → A"),
    ],
)
def test_a_bad_cell_is_named(heading, cell, words):
    assert_issue(column(heading, cell), "Materials!C2", words)


@pytest.mark.parametrize("setting", ["Need by|someday", "Order cycles|7, often", "Order cycles|0"])
def test_a_bad_setting_is_named(setting):
    assert_issue(read(book(settings=setting)), "Settings!B3")


def test_a_buyers_own_note_on_deliveries_is_named_and_left_alone():
    inputs = read(book(settings="Deliveries|Tuesdays"))
    assert not inputs.problem.policy.shared_deliveries
    assert "Shared or Separate" in inputs.issues[0].message
    assert "Deliveries" in inputs.caveats[0]


def test_a_quote_without_a_lead_time_is_in_time_with_a_caveat():
    assert "without a lead time" in column("Need by", "2031-03-05").caveats[0]
    vendors = "Vendor|Lead time days\nAlder|0"
    assert not column("Need by", "2031-03-05", Vendors=vendors).caveats


@pytest.mark.parametrize("heading", ["Required by", "Need by", "Alternate for", "On hand"])
def test_a_column_of_the_buyers_own_is_left_alone_and_named(heading):
    inputs = column(heading, "Stores", "Lab")
    assert inputs.problem.material_demand.tolist() == [10, 10, 10]
    assert f'"{heading}"' in said(inputs) and inputs.caveats


def test_validity_counts_from_the_order_date():
    quotes = "Material|Vendor|Price|Valid until\nA|Alder|5|2031-03-03\nA|Alder|4|2031-03-02"
    assert read(book("Material|Demand\nA|1", Quotes=quotes)).problem.quotes.unit_price == [5]


def test_a_circle_of_alternates_is_named_once():
    assert_issue(column("Alternate for", "B", "C", "A"), "Materials!C4", "A → B → C → A")


def test_an_alternate_meets_the_need_and_has_none_of_its_own():
    inputs = read(book("Material|Demand|Alternate for\nA|10\nB||A\nC||B"))
    quotes = inputs.problem.quotes
    assert inputs.issues == ()
    assert sorted(quotes.part_bought[quotes.material == 0]) == [0, 1, 2]
    assert inputs.place(Finding("", "quotes", 3, "unit_price")) == ("Quotes", "C3")


def test_a_repeated_need_is_one_need_among_bids_and_two_on_materials():
    bids = table("Part|Qty|Alternate for|Vendor|Price\nA|20||Alder|9\nB|20|A|Alder|7")
    assert read({"Bids": bids}).problem.material_demand.tolist() == [20, 0]
    inputs = column("Alternate for", None, "A")
    assert inputs.problem.material_demand.tolist() == [10, 10, 10] and inputs.caveats


def with_bom(rows):
    bom = f"Product|Material|Quantity|Alternate for\n{rows}"
    materials = "Material|Unit\nA|kg\nB|m\nC|l"
    return read(book(materials, Products="Product|Demand\nP|10\nQ|5", BOM=bom))


@pytest.mark.parametrize(("quantity", "units"), [("6", 3), ("", 1)])
def test_the_bom_says_how_many_of_an_alternate_replace_one(quantity, units):
    problem = with_bom(f"P|A|2\nP|B|{quantity}|A\nQ|C|1").problem
    assert problem.material_demand.tolist() == [20, 0, 5]
    assert problem.quotes.part_units.tolist() == [1, 1, 1, units]


def test_labels_cover_a_need_that_is_set_apart():
    inputs = with_bom("P|A|2\nP|B|2|A\nQ|A|1")
    assert inputs.problem.material_demand.tolist() == [5, 0, 0, 20]
    assert inputs.labels.units == ("kg", "m", "l", "kg")
    assert inputs.place(Finding("", "materials", 3, "names")) == ("Materials", "A2")


@pytest.mark.parametrize(
    ("rows", "cell"), [("P|A|1\nP|B|1|C\nQ|C|1", "D3"), ("P|A|1|B\nP|B|1|A\nQ|C|1", "D3")]
)
def test_an_alternate_on_the_bom_needs_something_to_replace(rows, cell):
    assert_issue(with_bom(rows), f"BOM!{cell}")


def test_the_settings_of_deliveries_and_service():
    typed = "Deliveries|shared\nOrder cycles|7, 14; 4 weeks\nService level|best\nUnmet needs|Yes"
    policy = read(book(settings=typed)).problem.policy
    assert policy.order_cycles == (7, 14, 28)
    assert policy.shared_deliveries and policy.best_service and policy.unmet_needs
    assert read(book(settings="Fill rate|98%")).problem.policy.fill_rate == 0.98
    assert_issue(read(book(settings="Service level|Best\nFill rate|98%")), "Settings!B3", "Fill")


@pytest.mark.parametrize(
    ("demand", "spread", "periods", "spread_periods"),
    [
        ("Daily demand", "Daily std dev", 365, 365),
        ("Demand per week", "Demand std dev per month", 365 / 7, 12),
        ("Weekly demand", "Std dev", 365 / 7, 365 / 7),
        ("Monthly demand", "Std dev", 12, 1),
    ],
)
def test_demand_by_the_day_week_or_month(demand, spread, periods, spread_periods):
    inputs = read(book(f"Material|{demand}|{spread}\nA|10|3\nB|0\nC|0"))
    materials = inputs.problem.materials
    assert materials.annual_demand[0] == pytest.approx(10 * periods)
    assert materials.demand_std_dev[0] == pytest.approx(3 * sqrt(spread_periods))
    assert bool(inputs.issues) == (spread == "Std dev")


def test_a_scenario_moves_a_date():
    scenarios = "Scenario|Item|Column|Change\nWait|A|Need by|2031-03-20"
    sheets = book(Scenarios=scenarios)
    sheets["Scenarios"][1][3] = Date("2031-03-20")
    (scenario,) = read(sheets).scenarios
    assert scenario.problem.materials.need_within_days.tolist() == [17, inf, inf]
