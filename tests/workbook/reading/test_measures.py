"""Prices by a measure, and the words and figures beside a price that change what it means."""

import pytest

import solver
from tests.workbook.reading.books import read, said, table


def bids(text):
    return read({"Bids": table(text)})


def cost(inputs):
    assert inputs.problem, inputs.issues
    return pytest.approx(solver.solve(inputs.problem).total_cost)


@pytest.mark.parametrize("unit", ["m2", "m²", "M3", "ft2", "sq m", "MT", "cwt", "sheet", "pair"])
def test_a_measure_is_one_unit(unit):
    assert cost(bids(f"Item|Vendor|Qty|Price per {unit}\nTile|Alder|100|40")) == 4000
    assert cost(bids(f"Item|Vendor|Qty|Price|Per\nTile|Alder|100|40|{unit}")) == 4000


@pytest.mark.parametrize(
    ("headings", "cells", "total", "warning"),
    [
        ("Quantity (kg)|Price per tonne", "2000|900", 1800, "the price of 1,000 kg"),
        ("Annual volume (tonnes)|Price per kg", "2|2", 4000, "the price of 0.001 tonne"),
        ("Qty|Unit|Price per tonne", "2000|kg|900", 1800, "the price of 1,000 kg"),
        ("Qty (tonnes)|Price|UOM", "2|30|25 kg bag", 2400, "the price of 0.025 tonne"),
        ("Qty|Unit|Price per sq yd", "90|SF|5", 50, "the price of 9 sf"),
        ("Qty|Price per 25kg bag", "100|40", 160, "the need is read in kg"),
        ("Qty (cases)|Price per case|Units per case", "10|40|24", 400, "both by the case"),
        ("Qty (cases)|Price|UOM", "10|40|Case of 24", 400, "both by the case"),
        ("Qty|UOM|Price per cwt", "2000|lb|50", 1000, "the price of 100 lb"),
        ("Qty (lb)|Price per ton", "2|900", 1800, "compared as they stand"),
        ("Qty|Price|Min order ($)", "10|1|500", 500, "given as money"),
        ("Qty|Price|Min order", "10|1|$500", 500, "given as money"),
        ("Qty|List price|Discount|Net price", "10|12|25%|9", 90, "not taken off again"),
        ("Qty|Discount|Net price", "12|25%|9", 81, "the Discount is taken off"),
        ("Qty|Price|Minimum yearly amount", "10|1|500", 10, '"Min spend" on Vendors'),
    ],
)
def test_the_reading_is_said(headings, cells, total, warning):
    inputs = bids(f"Item|Vendor|{headings}\nResin|Alder|{cells}")
    assert cost(inputs) == total
    assert warning in said(inputs)


def test_a_lump_sum_has_its_price_under_the_total():
    tabulation = """
        ||||Alder||Birch
        Item|Description|Qty|Unit|Unit Price|Total|Unit Price|Total
        1|Asphalt|100|TON|12|1200|13|1300
        2|Mobilization|1|LS|Lump Sum|6000|L.S.|5000"""
    assert cost(bids(tabulation)) == 6200


@pytest.mark.parametrize(
    ("first", "second", "warned"),
    [("No", "Yes", True), ("", "Y", True), ("EXW", "DDP Leeds", True), ("Yes", "Yes", False),
     ("Red", "Blue", False)],
)  # fmt: skip
def test_answers_that_differ_are_no_plain_description(first, second, warned):
    inputs = bids(f"Item|Qty|Vendor|Price|Check\nPump|1|Alder|9|{first}\nPump|1|Birch|10|{second}")
    assert ('"Check" is not read' in said(inputs)) == warned


def test_freight_as_a_share_of_the_price():
    assert '"Duty"' in said(bids("Item|Qty|Vendor|Price|Freight\nPump|1|Alder|100|12%"))


def test_an_alternate_line_in_a_list():
    inputs = bids("Item|Qty|Vendor|Price\n1|2|Alder|10\n1|2|Birch|9\n1 ALT|2|Alder|8")
    assert inputs.caveats == ("alternate lines are included",)


@pytest.mark.parametrize("headings", ["Role|Agency|Qty|Hourly rate", "Lane|Carrier|Volume|Rate"])
def test_a_tender_for_services(headings):
    assert cost(bids(f"{headings}\nNorth|Alder|40|50\nNorth|Birch|40|55")) == 2000


def test_a_carrier_beside_the_vendor_is_no_bidder():
    rows = "Pump|Swift|Alder|2|10\nPump|Swift|Birch|2|9"
    inputs = bids(f"Item|Carrier|Supplier|Qty|Price\n{rows}")
    assert list(inputs.problem.vendors.names) == ["Alder", "Birch"]
    assert cost(inputs) == 18
