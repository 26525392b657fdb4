"""The Packages sheet."""

import pytest

from solver.problem import Package
from solver.result import Finding
from tests.workbook.reading.books import assert_issue, read
from tests.workbook.reading.test_rules import book

HEADINGS = "Package|Vendor|Material|Discount|Package price"


def offered(*rows):
    return read(book(Packages="\n".join([HEADINGS, *rows])))


@pytest.mark.parametrize(
    "rows",
    [
        ["Wrap|Alder|Film|10%", "Wrap|Alder|Tape|10%"],
        ["Wrap|Alder|Film|10", "||Tape"],
        ["Wrap|Alder|all|0.1"],
        ["Wrap|Alder|Film; Tape|10%"],
        ["Wrap|Alder|Category = Wrap|10%"],
    ],
)
def test_the_ways_to_type_one_package(rows):
    assert offered(*rows).problem.packages == (Package("Wrap", 0, (0, 1), 0.1),)


def test_two_vendors_may_use_one_name():
    packages = offered("All|Alder|all|5%", "All|Cedar|all|7%").problem.packages
    assert [(each.vendor, each.materials) for each in packages] == [(0, (0, 1)), (2, (1, 2))]


def test_a_package_price_needs_no_quotes_and_its_rows_lead_back_to_it():
    sheets = book(Packages=f"{HEADINGS}\nA|Alder|Film; Tape; Box||99")
    del sheets["Quotes"]
    inputs = read(sheets)
    assert inputs.problem.quotes.unit_price @ inputs.problem.material_demand == pytest.approx(99)
    assert inputs.place(Finding("", "quotes", 2, "unit_price")) == ("Packages", "A2")


def test_a_line_that_only_a_package_offers_is_still_bought():
    bids = [
        ["Item", "Qty", "Vendor", "Price"],
        ["Film", 1, "Alder", 5],
        ["Tape", 2, "Alder", "no bid"],
    ]
    packages = [HEADINGS.split("|"), ["A", "Alder", "Film; Tape", None, 12]]
    assert read({"Bids": bids, "Packages": packages}).problem.material_demand.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        (["A|Alder|Film"], "A2", "neither"),
        (["A|Alder|Film|5%|80"], "A2", "both"),
        (["A|Alder|Film|5%", "A|Alder|Tape|6%"], "D3", "differs from D2"),
        (["A|Aldr|Film|5%"], "B2", "Alder"),
        (["A|Alder|Flim|5%"], "C2", "Film"),
        (["A|Alder||5%"], "C2", "blank"),
        (["A|Alder|Film|5%", "A|Alder|Box"], "C3", "no valid quote"),
        (["A|Alder|Film|120%"], "D2", "100%"),
        (["A|Alder|Film||-4"], "E2", "negative"),
    ],
)
def test_a_package_that_cannot_be_read_is_an_error_in_its_cell(rows, cell, words):
    assert_issue(offered(*rows), f"Packages!{cell}", words)


def test_a_package_that_its_vendor_cannot_win_is_left_out_aloud():
    inputs = offered("A|Cedar|Category = Wrap|5%")
    assert not inputs.problem.packages and "a package that cannot be won" in str(inputs.caveats)
