"""Headings, settings and names, however they are spelt."""

import pytest

from tests.workbook.reading.books import (
    assert_issue,
    assert_same,
    clean,
    edited,
    own_issues,
    read,
    with_column,
)
from workbook import schema
from workbook.reading.text.headings import vocabulary


@pytest.mark.parametrize(
    "columns", [*(table.known for table in schema.TABLES), schema.SETTING_ROWS]
)
def test_every_declared_spelling_names_its_own_column(columns):
    for column in columns:
        with_units = [f"{column.label}\n{column.unit}", f"{column.heading} ({column.unit})"]
        for text in filter(
            None,
            (column.heading, column.symbol, *column.aliases, *column.last_resorts, *with_units),
        ):
            heading = vocabulary(columns).read(text.upper())
            assert heading.column is column, text
            assert (heading.fault, heading.unknown_words) == ("", False), text
            assert heading.factor == (7 if "weeks" in text else 1), text


@pytest.mark.parametrize(
    "cells",
    [
        {
            "Vendors_A1": "Supplier Name",
            "Vendors_B1": "F_j",
            "Vendors_C1": "dj",
            "Vendors_D1": "Pⱼ",
        },
        {"Quotes_A1": "Part #", "Quotes_C1": "c_mj", "Quotes_D1": "r_mj", "Quotes_E1": "MOQ"},
        {"Quotes_C1": "Price/unit ($)", "Quotes_E1": "Minimum order qty", "BOM_C1": "n_mi"},
        {"Quotes_C1": "UNIT_PRICE", "Quotes_D1": "FreightRate", "Quotes_F1": " max\u00a0order* "},
        {"Vendors_B1": "Annual fixed cost, USD", "Vendors_C1": "Distance [km]"},
        {"Vendors_D1": "Supplier capacity", "Products_F1": "Product holding cost"},
        {"Products_D1": "Lead time (weeks)", "Products_D2": 2, "Products_D3": 1},
        {"Products_D1": "Lead time years", "Products_D2": 14 / 365, "Products_D3": 7 / 365},
        {"Products_D1": "Lead time", "Products_D2": "2 weeks", "Products_D3": "7 days"},
        {
            "Products_B1": "Monthly demand",
            "Products_B2": 100,
            "Products_B3": 200,
            "Products_C1": "Std dev per year",
        },
        {"Products_I1": "Service level (%)", "Products_I3": 90},
        {"Settings_A3": "FREIGHT  basis:", "Settings_B3": " per-UNIT\u00a0", "Settings_B2": "97 %"},
        {"Quotes_B2": " ACME ", "Quotes_B3": "borg\u00a0 metals", "BOM_B2": "\ufeffsteel\u200b"},
    ],
)
def test_respelt_cells(cells):
    assert_same(read(edited(**cells)))


@pytest.mark.parametrize(
    ("cell", "heading", "words"),
    [
        ("Quotes!E1", "MQO", 'Did you mean "Min order"'),
        ("Vendors!D1", "Capacty", 'Did you mean "Capacity"'),
        ("Products!H1", "Shortgae cost", 'Did you mean "Shortage cost"'),
        ("Vendors!B1", "Fixed cost ($000)", "in full"),
        ("Vendors!D1", "Capacity per day", "units per year"),
        ("Vendors!D1", "Fixed cost", "both mean"),
        ("Quotes!C1", "Unit prise", 'Did you mean "Unit price"'),
        ("Quotes!C1", "Price ($000)", "in full"),
        ("Quotes!C1", "Unit price (cents)", "in full"),
        ("Products!F1", "Holding cost %", "not a percentage"),
        ("Products!D1", "Lead time days (weeks)", "two units"),
    ],
)
def test_refused_headings(cell, heading, words):
    assert_issue(read(edited(**{cell.replace("!", "_"): heading})), cell, words)


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("Unit price 2023", "Unit price"),
        ("Cost", "Only"),
        ("Surcharge %", "not read"),
        ("Capacity", "Vendors"),
        (None, "no heading"),
    ],
)
def test_columns_that_are_not_read_in_silence(heading, words):
    inputs = read(with_column("Quotes", heading, 1, 2, 3, 4, 5, 6, 7))
    assert_issue(inputs, "Quotes!G1", words, level="warning")
    assert_same(inputs, warnings=1)


def test_lead_times_without_a_unit():
    assert_issue(read(edited(Products_D1="Lead time")), "Products!D2", "as days", level="warning")
    book = edited(Products_D1="LT_i", Products_D2=0.04, Products_D3=0.02)
    assert_issue(read(book), "Products!D2", "look like years")


def with_vendor(listed, *quoted):
    cells = dict(zip(("Quotes_B2", "Quotes_B5"), quoted * 2, strict=False))
    return read(edited(Vendors_A2=listed, **cells))


@pytest.mark.parametrize(
    ("listed", "quoted"),
    [
        (1001.0, "1001"),
        ("1001", 1001),
        ("007", 7.0),
        (7, "007"),
        (17, "17.0"),
        ("۱۲", 12),
        ("شرکت یزد", "شركت يزد"),
        ("Müller", "MU\u0308LLER"),
        ("東京商事", "東京商事\u3000"),
        ("O'Neil", "O’Neil"),
        ("İzmir", "izmir"),
        ("=SUM(1,2)", "=sum(1,2)"),
    ],
)
def test_names_that_are_the_same(listed, quoted):
    problem = with_vendor(listed, quoted).problem
    assert problem.quotes.vendor.tolist() == [0, 1, 2, 0, 2, 1, 2]
    assert problem.vendors.names[0] == str(listed).removesuffix(".0")


@pytest.mark.parametrize(("first", "second"), [("A-B", "A B"), ("007", "7"), ("1.1", "1.10")])
def test_names_that_differ(first, second):
    problem = read(
        edited(Vendors_A5=first, Vendors_A6=second, Quotes_B2=second, Quotes_B5=first)
    ).problem
    assert problem.quotes.vendor[[0, 3]].tolist() == [4, 3]


def test_an_unknown_name_gets_a_guess():
    assert_issue(read(edited(Quotes_B3="Borg Metal")), "Quotes!B3", 'Did you mean "Borg Metals"')
    assert_issue(read(edited(BOM_B3="Bolt-M8")), "BOM!B3", 'Did you mean "Bolt M8"')


def test_a_code_and_a_name_both_refer_to_a_vendor():
    book = with_column("Vendors", "Vendor ID", "V1", "V2", "V3")
    assert_same(read(edited(book, Quotes_B2="V1", Quotes_B3="v2")))


def test_duplicates():
    assert_issue(read(edited(Vendors_A5="ACME")), "Vendors!A5", "duplicate", "A2")
    assert_issue(read(edited(BOM_B3="Steel")), "BOM!C3", "duplicate", "C2")
    assert_issue(read(edited(Settings_A4="Service level", Settings_B4=0.9)), "Settings!B4", "B2")
    book = clean()
    book["Quotes"].append(book["Quotes"][1])
    assert_issue(read(book), "Quotes!C9", "duplicate", "C2", level="warning")


def test_settings():
    rows = [["Method", "EXACT"], ["Time limit (minutes)", 2], ["Seed", "7"], ["Max suppliers", 2.0]]
    for header in ([["Parameter", "Value", "Notes"]], [], [["My settings"]]):
        inputs = read(clean() | {"Settings": header + rows})
        assert (inputs.settings.method, inputs.settings.time_limit) == ("exact", 120)
        assert (inputs.settings.seed, inputs.problem.rules.max_vendors) == (7, 2)
        assert not own_issues(inputs)


@pytest.mark.parametrize(
    ("name", "value", "cell", "words"),
    [
        ("Max vendros", 2, "A4", 'Did you mean "Max vendors"'),
        ("Max vendors", 2.5, "B4", "whole number"),
        ("Method", "hybird", "B4", 'Did you mean "hybrid"'),
        ("Time limit", 0, "B4", "more than 0"),
        (None, 3, "A4", "blank"),
    ],
)
def test_refused_settings(name, value, cell, words):
    assert_issue(read(edited(Settings_A4=name, Settings_B4=value)), f"Settings!{cell}", words)


def test_an_unknown_setting_is_mentioned():
    book = edited(Settings_A4="Prepared by", Settings_B4="Purchasing")
    assert_issue(read(book), "Settings!A4", "not a setting", level="warning")


def test_settings_without_headings_whose_values_stand_apart():
    rows = [["Service level", None, 0.97], ["Freight basis", None, "Per unit"]]
    assert_same(read(clean() | {"Settings": rows}))
