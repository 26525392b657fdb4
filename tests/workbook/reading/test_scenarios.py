"""Each scenario gives the problem that editing the workbook itself would give."""

import pytest

from tests.workbook.reading.books import (
    assert_issue,
    assert_same,
    clean,
    contents,
    edited,
    read,
    with_column,
)
from workbook import schema
from workbook.cells import Date, Percent

HEADINGS = [column.heading for column in schema.SCENARIOS.columns]
MORE_DEMAND = edited(Products_B2=1440, Products_B3=2880)
DEARER_ACME = edited(Quotes_C2=4.41, Quotes_C5=0.126)
NO_ACME = with_column("Vendors", "Status", "Excluded")


def what_if(*rows, book=None, **options):
    return read((book or clean()) | {"Scenarios": [HEADINGS, *rows]}, **options)


@pytest.mark.parametrize(
    ("row", "book"),
    [
        (["Products", None, "Annual demand", "+20%"], MORE_DEMAND),
        ([None, "all", "demand", "up 20 %"], MORE_DEMAND),
        (["PRODUCT", None, "δ_i", "x1.2"], MORE_DEMAND),
        (["Products", "desk", "Annual demand", Percent(-0.05)], edited(Products_B2=1140)),
        (["Products", "Desk", "Annual demand", "+300"], edited(Products_B2=1500)),
        (["Products", "Desk", "Lead time weeks", 3], edited(Products_D2=21)),
        (["Vendors", "Acme", "Status", "Excluded"], NO_ACME),
        ([None, "Acme", None, "excluded"], NO_ACME),
        (["Vendors", "Acme", "Capacity", "none"], edited(Vendors_D2=None)),
        (["Vendors", None, "Capacity", "-10%"], edited(Vendors_D2=45000, Vendors_D4=1125000)),
        (["Vendors", "Acme", "Max share", Percent(0.4)], with_column("Vendors", "Max share", 0.4)),
        (["Quotes", "Acme", "Unit price", "+5%"], DEARER_ACME),
        (["Suppliers", "Acme", "prices", "+5%"], DEARER_ACME),
        (["Quotes", "Steel / Acme", "Unit price", 0.9], edited(Quotes_C2=0.9)),
        (["Quotes", "Acme, Steel", "Unit price", "to 3,9"], edited(Quotes_C2=3.9)),
        (["Quotes", "Steel from Acme", "Unit price", "no bid"], edited(Quotes_E2=0, Quotes_F2=0)),
        (["Quotes", "Paint", "MOQ", 50], edited(Quotes_E7=50, Quotes_E8=50)),
        (["BOM", "Chair / Steel", "Quantity", 3], edited(BOM_C5=3)),
        (["Materials", "Steel", "Split", "60/40"], with_column("Materials", "Split", "60/40")),
        (
            [None, "Steel", "Locked vendor", "cato"],
            with_column("Materials", "Locked vendor", "Cato"),
        ),
        (["Settings", None, "Max vendors", 2], edited(Settings_A4="Max vendors", Settings_B4=2)),
        ([None, None, "Service level", Percent(0.99)], edited(Settings_B2=0.99)),
        ([None, "Chair", "Service level", "99%"], edited(Products_I3=0.99)),
        (["Products", None, "Service level", 99], edited(Products_I2=0.99, Products_I3=0.99)),
        (["Settings", None, "Freight basis", "per delivery"], edited(Settings_B3="Per delivery")),
    ],
)
def test_one_change(row, book):
    inputs = what_if(["If", *row])
    assert_same(inputs)
    (scenario,) = inputs.scenarios
    assert contents(scenario.problem) == contents(read(book).problem)


def test_rows_with_one_name_combine_and_scenarios_stay_apart():
    both, dearer = what_if(
        ["Both", "Products", None, "Annual demand", "+20%"],
        ["Dearer", "Quotes", "Acme", "Unit price", "+5%"],
        ["both ", "Quotes", "Steel / Acme", "Unit price", 4],
        [None, "Quotes", "Steel / Acme", "Unit price", "-50%"],
    ).scenarios
    expected = edited(Products_B2=1440, Products_B3=2880, Quotes_C2=2)
    assert contents(both.problem) == contents(read(expected).problem)
    assert contents(dearer.problem) == contents(read(DEARER_ACME).problem)
    assert (both.name, dearer.name) == ("Both", "Dearer")
    assert both.changes == (
        "Annual demand of all products +20%",
        "Unit price of Steel / Acme set to 4",
        "Unit price of Steel / Acme -50%",
    )


def test_demand_without_a_sheet_covers_products_and_materials():
    book = with_column("Materials", "Annual demand", 100)
    (scenario,) = what_if(["Up", None, None, "Demand", "+20%"], book=book).scenarios
    assert scenario.problem.line_demand.tolist() == [1440, 2880, 120, 0, 0]


def test_a_rise_that_excel_stored_as_a_percentage_says_how_it_was_read():
    inputs = what_if(["Up", "Products", None, "Annual demand", Percent(0.2)])
    assert_issue(inputs, "Scenarios!E2", "read as +20%", level="warning")
    assert contents(inputs.scenarios[0].problem) == contents(read(MORE_DEMAND).problem)


def test_without_number_formats_a_fraction_is_refused():
    row = ["Up", "Quotes", "Acme", "Unit price"]
    assert_issue(what_if([*row, 0.05], formats_known=False), "Scenarios!E2", "+5%")
    assert_same(what_if([*row, "+5%"], ["Few", None, None, "Max vendors", 1], formats_known=False))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["Products", None, "Annual demand", 1.2], "far below"),
        (["Vendors", "Borg Metals", "Capacity", "+10%"], "changes nothing"),
    ],
)
def test_doubtful_changes(row, words):
    assert_issue(what_if(["If", *row]), "Scenarios!E2", words, level="warning")


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ([None, "Products", None, "Annual demand", "+5%"], "A", "name"),
        (["If", "Prodcts", None, "Annual demand", "+5%"], "B", 'Did you mean "Products"'),
        (["If", "Vendors", "Acne", "Status", "Excluded"], "C", 'Did you mean "Acme"'),
        (["If", "Quotes", "Steel / Acne", "Unit price", 4], "C", 'Did you mean "Acme"'),
        (["If", "Quotes", "Paint / Acme", "Unit price", 4], "C", "no row"),
        (["If", "Settings", "Acme", "Max vendors", 2], "C", "Clear the Item"),
        (["If", "Vendors", None, "Capacty", "+5%"], "D", 'Did you mean "Capacity"'),
        (["If", "Settings", None, "Method", "exact"], "D", "every scenario"),
        (["If", "Products", None, "Annual demand", None], "E", "blank"),
        (["If", "Products", None, "Annual demand", "20%"], "E", "+20% or -20%"),
        (["If", "Products", None, "Annual demand", "-120%"], "E", "0 or more"),
        (["If", "Products", None, "Annual demand", -5], "E", "-5% or minus 5"),
        (["If", "Products", None, "Annual demand", "more"], "E", "not a number"),
        (["If", "Settings", None, "Service level", "+2%"], "E", "points"),
        (["If", "Settings", None, "Service level", Percent(0.02)], "E", "from 50%"),
        (["If", "Materials", "Steel", "Split", Date("2024-01-02")], "E", "date"),
    ],
)
def test_faults_name_their_cell(row, column, words):
    inputs = what_if(row)
    assert_issue(inputs, f"Scenarios!{column}2", words)
    assert inputs.scenarios == ()
