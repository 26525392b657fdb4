"""One table of bids, in the shapes in which agencies, distributors and buyers keep them."""

import pytest

from tests.workbook.reading.books import assert_issue, offers, read, said, table
from workbook.cells import Sheet
from workbook.reading import interpret, wanted_sheets

NEEDS = {"Fence": 200, "Gate": 2}
PRICES = {
    ("Fence", "Alder"): 30,
    ("Fence", "Birch"): 28,
    ("Gate", "Alder"): 900,
    ("Gate", "Birch"): 1300,
}

SHAPES = {
    "a list with a row number, ranks and totals": """
        #|Item|Qty|Bidder|Rank|Unit Price|Amount
        1|Fence|200|Alder|2|30|6000
        2|Fence|200|Birch|1|28|5600
        3|Gate|2|Alder|1|900|1800
        4|Gate|2|Birch|2|1300|2600
        ||||Grand total||16000""",
    "a list by bidder, each with its total": """
        Contractor|Description|Est. Qty|Unit Bid|Extension
        Alder|Fence|200|30|6000
        Alder|Gate|2|900|1800
        Alder|Total bid|||7800
        Birch|Fence|200|28|5600
        Birch|Gate|2|1300|2600
        Birch|Total bid|||8200""",
    "a list in which each vendor has its own code": """
        Supplier|SKU|Description|Quantity|Price
        Alder|A-17|Fence|200|30
        Alder|A-18|Gate|2|900
        Birch|99120|Fence|200|28
        Birch|99121|Gate|2|1300""",
    "a list that names each item once": """
        Item|Qty|Vendor|Price
        Fence|200|Alder|30
        ||Birch|28
        Gate|2|Alder|900
        ||Birch|1300""",
    "a list under group headings": """
        Item|Qty|Vendor|Price
        Fence|200
        ||Alder|30
        ||Birch|28
        Gate|2
        ||Alder|900
        ||Birch|1300""",
    "a list with the estimate as a bidder": """
        Product|Qty|Company|Rate
        Fence|200|Engineer's Estimate|25
        Fence|200|Alder|30
        Fence|200|Birch|28
        Gate|2|Engineer's Estimate|800
        Gate|2|Alder|900
        Gate|2|Birch|1300""",
    "a list with totals and no quantities": """
        Item|Vendor|Unit price|Total
        Fence|Alder|30|6000
        Fence|Birch|28|5600
        Gate|Alder|900|1800
        Gate|Birch|1300|2600""",
    "a bare grid with what was worked out from it": """
        Fence quotes, May
        Item|Qty|Unit|Last price|Alder|Birch|Lowest|Average|Winner|Vendor
        Fence|200|m|31|30|28|28|29|Birch|Birch
        Gate|2|ea|950|900|1300|900|1100|Alder|Alder
        Total||||7800|8200""",
    "a bare grid without a corner, and the quantity last": """
        |Alder|Birch|Quantity
        Fence|$30.00|$28.00|200 m
        Gate|$900.00|$1,300.00|2""",
    "vendors before the item": """
        Birch|Alder|Units|Item
        28|30|200|Fence
        1300|900|2|Gate""",
    "vendors down the side": """
        Supplier|Fence|Gate
        Quantity|200|2
        Alder|30|900
        Birch|28|1300""",
    "names within the headings": """
        Part|Qty|Weight|Alder unit price|Alder total|Birch unit price|Birch total
        Fence|200|4|30|6000|28|5600
        Gate|2|90|900|1800|1300|2600""",
    "names after the headings": """
        Part|Qty|Price (Alder)|Price - Birch
        Fence|200|30|28
        Gate|2|900|1300""",
    "a total beside each name": """
        Item|Qty|Alder|Total|Birch|Total
        Fence|200|30|6000|28|5600
        Gate|2|900|1800|1300|2600""",
    "all prices, then all totals": """
        ||Unit prices||Totals
        Item|Qty|Alder|Birch|Alder|Birch
        Fence|200|30|28|6000|5600
        Gate|2|900|1300|1800|2600""",
    "numbered pairs": """
        Item|Qty|Vendor 1|Price 1|Vendor 2|Price 2|Vendor 3|Price 3
        Fence|200|Alder|30|Birch|28
        Gate|2|Birch|1300|Alder|900""",
    "repeated pairs": """
        Item|Qty|Supplier|Price|Supplier|Price
        Fence|200|Alder|30|Birch|28
        Gate|2|Birch|1300|Alder|900""",
    "ranks above the names, and addresses below": """
        CITY OF OAKVALE|||BID TABULATION
        |||Low Bidder||Bidder No. 2
        |||Alder||Birch
        |||12 Mill Road||PO Box 9
        |||Oakvale, OR 97000||Elmton, WA
        |||(555) 010-0100||bids@example.com
        Description|Qty|Unit|Unit Price|Amount|Unit Price|Amount
        Fence|200|LF|30|6000|28|5600
        Gate|2|EA|900|1800|1300|2600
        TOTAL BASE BID (ITEMS 1-2)||||7800||8200
        Bid bond||||Yes||Yes
        Addenda acknowledged||||2||2""",
    "labelled rows about each bidder": """
        |Contact:|Kim Lee||Sam Roe
        |Company:|Alder||Birch
        |Quote date:|2031-01-02||2031-01-03
        Item|Quantity|Price|Extension|Price|Extension
        Fence|200|30|6000|28|5600
        Gate|2|900|1800|1300|2600""",
    "headings in two rows, and names over the totals": """
        ||||Alder||Birch
        Item|Estimated||Unit|Total|Unit|Total
        Description|Quantity|Unit|Price|Price|Price|Price
        Fence|200|LF|30|6000|28|5600
        Gate|2|EA|900|1800|1300|2600""",
    "the item's headings beside the names": """
        Description|Approx. Qty Required|Alder||Birch
        ||Unit|Total|Unit|Total
        Fence|200|30|6000|28|5600
        Gate|2|900|1800|1300|2600""",
    "spare columns of a form, and an average": """
        ||Alder||Birch||Name of Contractor 3||||Average
        Item|Qty|Price|Total|Price|Total|Price|Total|Price|Total|Price
        Fence|200|30|6000|28|5600||0|0|0|29
        Gate|2|900|1800|1300|2600||0|0|0|1100""",
    "sections with their totals above them": """
        |||Alder||Birch
        Section Title|Item Description|Quantity|Unit Price|Extension|Unit Price|Extension
        Site||||6000||5600
        |Fence|200|30|6000|28|5600
        Entry||||1800||2600
        |Gate|2|900|1800|1300|2600
        Base Bid Total:||||7800||8200""",
    "a second page with the bidders in another order": """
        ||Alder||Birch
        Item|Qty|Price|Total|Price|Total
        Fence|200|30|6000|28|5600
        Page 2
        ||Birch||Alder
        Item|Qty|Price|Total|Price|Total
        Gate|2|1300|2600|900|1800""",
    "a second page with other bidders": """
        ||Alder||Estimate
        Item|Qty|Price|Total|Price|Total
        Fence|200|30|6000|25|5000
        Gate|2|900|1800|800|1600
        ||Birch
        Item|Qty|Price|Total
        Fence|200|28|5600
        Gate|2|1300|2600""",
    "headings again without the names": """
        ||Alder||Birch
        Item|Qty|Price|Total|Price|Total
        Fence|200|30|6000|28|5600
        Item|Qty|Price|Total|Price|Total
        Gate|2|900|1800|1300|2600""",
    "a bare grid twice, in another order": """
        Item|Qty|Alder|Birch
        Fence|200|30|28
        Item|Qty|Birch|Alder
        Gate|2|1300|900""",
    "only totals": """
        ||Alder|Birch
        Item|Qty|Amount|Amount
        Fence|200|6000|5600
        Gate|2|1800|2600""",
    "each bidder repeats the quantity": """
        ||Alder||||Birch
        Description|Quantity|Quantity|Price|Total Cost|Bid Rank|Quantity|Price|Total Cost|Bid Rank
        Fence|200|200|30|6000|2|200|28|5600|1
        Gate|2|2|900|1800|1|2|1300|2600|2""",
    "a list price and a net price each": """
        ||Alder||Birch
        Item|Qty|List price|Unit price|List price|Unit price
        Fence|200|35|30|40|28
        Gate|2|990|900|1500|1300""",
    "one bidder below the other": """
        Bidder: Alder
        Item|RFQ Qty|Unit Price|Total
        Fence|200|30|6000
        Gate|2|900|1800
        Bidder:|Birch
        Item|RFQ Qty|Unit Price|Total
        Fence|200|28|5600
        Gate|2|1300|2600""",
    "the item's headings two rows up, and money off": """
        Item|Qty|Est. Unit Price|Bidder 1||Bidder 2
        |||Alder||Birch
        |||Unit Price|Total|Unit Price|Total
        Fence|200|25|30|6000|28|5600
        Gate|2|800|900|1800|1300|2600
        Discount||||50||0""",
    "a list of totals alone": """
        Item|Required|Vendor account|Total price
        Fence|200|Alder|6000
        Fence|200|Birch|5600
        Gate|2|Alder|1800
        Gate|2|Birch|2600""",
    "a grid with earlier prices and a row of shipping": """
        Description|Qty|2025 price|PY cost|Alder|Birch
        Fence|200|25|26|30|28
        Gate|2|800|810|900|1300
        Shipping & Handling||||Free|45""",
    "names below the headings": """
        Item|Qty|Unit price|Total|Unit price|Total
        ||Alder||Birch
        Fence|200|30|6000|28|5600
        Gate|2|900|1800|1300|2600""",
    "totals named by their vendors": """
        Item|Qty|Alder total|Birch total
        Fence|200|6000|5600
        Gate|2|1800|2600""",
    "prices by the case, for a need in cases": """
        Item|Est. Qty|Alder||||Birch
        ||Brand|Pack Size|Case Price|Ext. Price|Brand|Pack Size|Case Price|Ext. Price
        Fence|200|Oak|25|30|6000|Elm|50|28|5600
        Gate|2|Oak|6|900|1800|Elm|6|1300|2600""",
    "gaps between the bidders": """
        |||Alder|||Birch
        Item|Qty||Unit cost|Total||Unit cost|Total
        Fence|200||30|6000||28|5600
        Gate|2||900|1800||1300|2600""",
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name", ["Sheet1", "Quotes"])
def test_a_shape_gives_the_same_bids(shape, name):
    inputs = read({name: table(SHAPES[shape])})
    assert inputs.problem, inputs.issues
    assert offers(inputs) == PRICES
    materials = inputs.problem.materials
    assert dict(zip(materials.names, materials.annual_demand, strict=True)) == NEEDS
    assert sorted(inputs.problem.vendors.names) == ["Alder", "Birch"]
    assert not inputs.yearly
    assert set(inputs.problem.quotes.price_per) == {1}
    assert not inputs.problem.vendors.discount.any()


@pytest.mark.parametrize("shape", [s for s in SHAPES if s not in ("vendors down the side",)])
def test_a_shape_beside_lists_of_its_names(shape):
    lists = {
        "Vendors": table("Vendor\nAlder\nBirch"),
        "Materials": table("Item|Qty\nFence|200\nGate|2"),
    }
    inputs = read(lists | {"Quotes": table(SHAPES[shape])})
    assert inputs.problem, inputs.issues
    assert offers(inputs) == PRICES
    assert not inputs.problem.quotes.min_order.any()


@pytest.mark.parametrize("name", ["Items", "BOM", "Suppliers", "Options"])
def test_the_only_table_may_have_the_name_of_another(name):
    assert offers(read({name: table(SHAPES["repeated pairs"])})) == PRICES


def tabulation(*above, lines="1|Fence|200|LF|30|6000|28|5600\n2|Gate|2|EA|900|1800|1300|2600"):
    headings = "Item No.|Description|Qty|Unit|Unit Price|Total|Unit Price|Total"
    return table("\n".join([*(f"||||{row}" for row in above or ["Alder||Birch"]), headings, lines]))


@pytest.mark.parametrize(
    ("above", "names"),
    [
        (
            ["Alder Valley||Birch &", "Construction, Inc.||Sons"],
            ["Alder Valley Construction, Inc.", "Birch & Sons"],
        ),
        (["Alder Sand and", "Gravel||Birch"], ["Alder Sand and Gravel", "Birch"]),
        (["Alder Valley", "Paving LLC||Birch"], ["Alder Valley Paving LLC", "Birch"]),
        (["Alder||Birch", "Paving||Hughes"], ["Alder Paving", "Birch Hughes"]),
        (["Alder||Birch", "Kim Lee||Sam Roe"], ["Alder", "Birch"]),
        (["Budget Blinds||Global", "", "7800||8200"], ["Budget Blinds", "Global"]),
        (["Bidder 1||Bidder 2"], ["Bidder 1", "Bidder 2"]),
        (["Bidder: Alder||84 Lumber"], ["Alder", "84 Lumber"]),
    ],
)
def test_names_above_the_headings(above, names):
    assert list(read({"Tab": tabulation(*above)}).problem.vendors.names) == names


def test_a_name_and_its_address_in_one_merged_cell():
    rows = [[], *tabulation("x")]
    rows[0], rows[1] = [None] * 4 + ["Alder\nFencing\n12 Mill Road", None, "Birch"], [None] * 7
    inputs = read({"Tab": rows}, {"Tab": ["E1:F2", "G1:H2"]})
    assert list(inputs.problem.vendors.names) == ["Alder Fencing", "Birch"]


@pytest.mark.parametrize(
    "above",
    [
        ["Alder||Engineer's", "||Estimate"],
        ["Alder||OPCC"],
        ["Alder||Engineer's Opinion of Cost"],
        ["Alder||Budget"],
    ],
)
def test_an_estimate_is_no_bidder(above):
    inputs = read({"Tab": tabulation(*above)})
    assert list(inputs.problem.vendors.names) == ["Alder"]
    assert inputs.labels.estimates == (28, 1300)
    assert "not as a bidder" in said(inputs)


def test_lines_are_known_by_number_and_described():
    inputs = read({"Tab": tabulation()})
    assert list(inputs.problem.materials.names) == ["1", "2"]
    assert (inputs.labels.descriptions, inputs.labels.units) == (("Fence", "Gate"), ("LF", "EA"))
    (reading,) = inputs.readings
    assert (reading.sheet, reading.rows, inputs.issues) == ("Tab", 2, ())
    assert reading.columns[6] == ("G2", "Unit Price", "Unit price of Birch")


def test_what_bidders_write_in_place_of_a_price():
    lines = """1|Fence|200|LF|30|6000|No Bid|0
        2|Gate|2|EA|0|0|1300|2600
        3|Setting out||LS||500||450
        4|Cleaning|LS||Included||90*|90
        5|Posts|10|EA|see letter||4|40
        6|Signs|5|EA
        7|Salvage|1|LS|-50|-50|-20|-20
        |Sales tax||||624||656"""
    inputs = read({"Tab": tabulation(lines=lines)})
    assert offers(inputs) == {
        ("1", "Alder"): 30, ("2", "Birch"): 1300, ("3", "Alder"): 500, ("3", "Birch"): 450,
        ("4", "Alder"): 0, ("4", "Birch"): 90, ("5", "Birch"): 4,
    }  # fmt: skip
    assert inputs.problem.materials.annual_demand.tolist() == [200, 2, 1, 1, 10, 0]
    assert [issue.cell for issue in inputs.issues] == ["A9", "A10", "E4", "E7", "A8"]


def test_names_that_have_slipped_sideways():
    assert_issue(read({"Tab": tabulation("||Alder||Birch")}), "Tab!E2", "do not stand above")


def test_a_bid_that_its_name_marks_as_withdrawn():
    inputs = read({"Tab": tabulation("Alder||Birch (Non-responsive)")})
    assert offers(inputs) == {("1", "Alder"): 30, ("2", "Alder"): 900}
    assert "left out" in inputs.caveats[0]


def test_a_sheet_for_each_vendor():
    rows = "Item|Qty|Price ex VAT\nFence|200|{}\nGate|2|{}"
    assert (
        offers(read({"Alder": table(rows.format(30, 900)), "Birch": table(rows.format(28, 1300))}))
        == PRICES
    )


def test_the_needs_on_a_sheet_of_any_name():
    inputs = read(
        {
            "Wanted": table("Part|Qty\nFence|200"),
            "Offers": table("Part|Vendor|Price\nFence|Alder|30"),
        }
    )
    assert inputs.problem.materials.annual_demand.tolist() == [200]
    assert_issue(inputs, "Wanted", "read as Materials", level="warning")


def test_a_line_that_is_numbered_as_an_alternate():
    lines = "1|Fence|200|LF|30|6000|28|5600\n1 ALT|Hedge|200|LF|20|4000|21|4200"
    assert read({"Tab": tabulation(lines=lines)}).caveats == ("alternate lines are included",)


def test_a_quantity_that_cannot_be_read_is_not_taken_as_one():
    rows = table("Item|Usage per shift|Vendor|Price\nBolt|3|Alder|4")
    assert_issue(read({"Sheet1": rows}), "Sheet1", "how much to buy")


def test_a_description_that_wraps():
    inputs = read({"Tab": tabulation(lines="1|Remove curb and\n|gutter|300|LF|4|1200|6|1800")})
    assert (list(inputs.problem.materials.names), inputs.issues) == (["1"], ())
    assert inputs.labels.descriptions == ("Remove curb and gutter",)


def test_a_lone_table_is_told_what_it_lacks():
    rows = table("Item|Qty|Price|Weight|Length\nBolt|3|4|5|6")
    assert_issue(read({"Sheet1": rows}), "Sheet1!D1", "no Vendor column")


def test_an_extension_that_disagrees():
    inputs = read({"Tab": tabulation(lines="1|Fence|200|LF|30|6000|28|5060")})
    assert_issue(inputs, "Tab!H3", "Birch", "5,060.00", "5,600.00", level="warning")
    assert offers(inputs)["1", "Birch"] == 28


def test_numbers_that_start_again_under_an_alternate():
    lines = "1|Fence|200|LF|30|6000|28|5600\nAlternate A\n1|Gate|2|EA|900|1800|1300|2600"
    inputs = read({"Tab": tabulation(lines=lines)})
    assert list(inputs.problem.materials.names) == ["1", "1 (Alternate A)"]
    assert_issue(inputs, "Tab!A5", "Alternate A", "bought with the rest", level="warning")


def test_a_parts_list_with_its_own_best_price():
    inputs = read({"BOM": table("""
        |||Board Qty:|100|||||40|2 of 4 found|||||60|2 of 4 found
        Global Part Info|||||Alder||||||Birch
        Refs|Manf#|Qty|Unit$|Ext$|Avail|Purch|Unit$|MOQ|Ext$|Cat#|Avail|Purch|Unit$|MOQ|Ext$|Cat#
        C1|X5R|400|0.1|40|NonStk||0.1|1|40|a-1|900||0.12|5|48|7001
        C2|X5R|100|0.1|10|50||0.1|1|10|a-1|900||0.12|5|12|7001
        J1||100
        J2|PIN|100|0.3|30|NonStk||0.3|1|30|a-2|NonStk|||250||7002""")})  # fmt: skip
    problem = inputs.problem
    assert (list(problem.vendors.names), list(problem.materials.names)) == (
        ["Alder", "Birch"],
        ["C1", "C2", "J1", "J2"],
    )
    assert problem.materials.annual_demand.tolist() == [400, 100, 0, 0]
    assert problem.quotes.available.tolist() == [0, 900, 50, 900, 0]
    assert problem.quotes.min_order.tolist() == [1, 5, 1, 5, 1]


@pytest.mark.parametrize(
    "text",
    [
        "Part|Need|Distributor|1+|100+\nDiode|150|Alder|0.3|0.2\n||Birch|0.35|0.25",
        "Part|Need|Distributor|1|100\nDiode|150|Alder|0.3|0.2\nDiode|150|Birch|0.35|0.25",
        "Part|Need|Vendor|Price @ 1|Price @ 100\nDiode|150|Alder|0.3|0.2\n||Birch|0.35|0.25",
        "||Alder||Birch\nPart|Qty|1+|100+|1+|100+\nDiode|150|0.3|0.2|0.35|0.25",
        "Part|Need|Vendor|Qty 1|Price 1|Qty 2|Price 2\nDiode|150|Alder|1|0.3|100|0.2\n"
        "Diode|150|Birch|1|0.35|100|0.25",
        "Part|Need|Break|Alder|Birch\nDiode|150|1|0.3|0.35\n||100|0.2|0.25",
        "Part|Need|Vendor|Qty|Price\nDiode|150|Alder|1|0.3\n|||100|0.2\nDiode|150|Birch|1|0.35\n|||100|0.25",
    ],
)
def test_grids_of_price_breaks(text):
    inputs = read({"Sheet1": table(text)})
    assert inputs.problem, inputs.issues
    quotes = inputs.problem.quotes
    found = sorted(zip(quotes.vendor, quotes.min_order, quotes.unit_price, strict=True))
    assert found == [(0, 0, 0.3), (0, 100, 0.2), (1, 0, 0.35), (1, 100, 0.25)]
    assert inputs.problem.materials.annual_demand.tolist() == [150]


def test_quantities_that_differ_do_not_make_a_need():
    rows = table("Item|Vendor|Qty|Price\nLamp|Alder|25|30\nLamp|Birch|1|36")
    assert_issue(read({"Sheet1": rows}), "Sheet1!C3", "need is not known", "Quantity needed")


def test_rows_of_terms_under_a_grid():
    inputs = read({"Sheet1": table("""
        Item|Qty|Alder|Birch
        Cap|5|2|3
        Shipping||9|Free
        Free shipping over||50
        Lead time||2 weeks|3 days
        Discount||5%
        VAT||20%|20%""")})  # fmt: skip
    vendors = inputs.problem.vendors
    assert list(inputs.problem.materials.names) == ["Cap"]
    assert (vendors.delivery_charge.tolist(), vendors.free_delivery_over[0]) == ([9, 0], 50)
    assert (vendors.lead_time_days.tolist(), vendors.discount.tolist()) == ([14, 3], [0.05, 0])
    assert inputs.caveats == ("VAT on Sheet1 was not used",)


def test_a_grid_without_quantities_buys_one_of_each():
    inputs = read(
        {"Sheet1": table("Item|Alder|Birch\nTotal station|900|950\nCap|2|3\nTotal cost|902|953")}
    )
    assert list(inputs.problem.materials.names) == ["Total station", "Cap"]
    assert inputs.caveats == ("one of each was assumed",)


def test_figures_that_may_be_for_the_whole_line():
    rows = table("Item|Qty|Alder|Birch\nFence|200|6000|5600\nGate|2|1800|2600\nTotal||7800|8200")
    assert read({"Sheet1": rows}).caveats == ("the figures were taken as unit prices",)


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [("Alder Inc.", "ALDER", True), ("Alder & Co", "Alder and Co", True),
     ("Alderton", "Aldertn", True),
     ("Vendor A", "Vendor B", False), ("Depot 11", "Depot 12", False)],
)  # fmt: skip
def test_names_that_are_nearly_the_same(first, second, alike):
    inputs = read({"Bids": table(f"Item|Qty|Vendor|Price\nFence|9|{first}|30\nGate|2|{second}|90")})
    assert len(inputs.problem.vendors) == 2
    assert ("nearly the same" in said(inputs)) == alike


@pytest.mark.parametrize("other", ["Bolt zinc", "<b>Bolt</b>", "Hex bolt", "Bolts", "Blot"])
def test_an_item_that_a_rival_spells_differently(other):
    rows = f"Item|Qty|Vendor|Price\nBolt|9|Alder|3\n{other}|9|Birch|2\nNut|9|Alder|1\nNut|9|Birch|1"
    assert_issue(read({"Bids": table(rows)}), "Bids!A3", "nearly the same", level="warning")


def test_items_that_have_no_rivals_at_all():
    rows = table("Item|Qty|Vendor|Price\nA-17|9|Alder|3\n99120|9|Birch|2")
    assert read({"Bids": rows}).caveats == ("no item has rival bids",)


def test_columns_of_a_vendor_or_a_material_in_the_one_table():
    inputs = read({"Bids": table("""
        Item|Annual demand|Holding cost|Current vendor|Vendor|Fixed cost|Price
        Fence|200|25%|Birch|Alder|100|30
        Fence|200|25%|Birch|Birch|50|28""")})  # fmt: skip
    materials = inputs.problem.materials
    assert (materials.holding_rate[0], materials.current_vendor[0]) == (0.25, 1)
    assert (inputs.problem.vendors.fixed_cost.tolist(), inputs.yearly) == ([100, 50], True)


def base_and_alternate(*settings):
    book = {
        "Cover": table("Fence renewal"),
        "Alternate 1": tabulation(lines="1|Posts|10|EA|5|50|4|40"),
        "Base bid": tabulation(),
    }
    return book | ({"Settings": [["Setting", "Value"], *settings]} if settings else {})


def test_several_sheets_are_listed_and_the_base_is_read():
    inputs = read(base_and_alternate())
    assert_issue(inputs, "Alternate 1", '"Base bid"', "--sheet", level="warning")
    assert (inputs.picked, inputs.candidates) == (("Base bid",), ("Alternate 1", "Base bid"))
    assert inputs.caveats == ("the sheet Alternate 1 was not read",)


def test_a_setting_or_an_argument_picks_sheets():
    book = base_and_alternate(["Sheets", "base bid, Alternate 1"])
    inputs = read(book)
    assert list(inputs.problem.materials.names) == ["1 (Base bid)", "2", "1 (Alternate 1)"]
    assert not inputs.issues
    sheets = [Sheet(name, rows) for name, rows in book.items()]
    assert offers(interpret(sheets, ["Alternate 1"])) == {("1", "Alder"): 5, ("1", "Birch"): 4}
    assert_issue(read(base_and_alternate(["Sheets", "Alternate"])), "Settings!B2", "Did you mean")


def test_a_fault_on_a_second_sheet_is_placed_there():
    book = base_and_alternate(["Sheets", "Base bid; Alternate 1"])
    book["Alternate 1"][2][6] = "4 or 5"
    assert_issue(read(book), "Alternate 1!G3", "not a number")


def test_a_fault_in_a_turned_grid_keeps_its_cell():
    rows = table(SHAPES["vendors down the side"].replace("900", "-9"))
    assert_issue(read({"Sheet1": rows}), "Sheet1!C3", "negative")


@pytest.mark.parametrize(
    "text",
    ["Month|North|South\nMay|3|4\nJune|5|6", "Part|Gauge|Bends|Area\nLid|0.5|12|900",
     "Material|Annual demand|Holding cost|Order cost\nBolt|3|4|5"],
)  # fmt: skip
def test_other_tables_are_not_taken_for_bids(text):
    assert_issue(read({"Sheet1": table(text)}), "Quotes", "no Quotes sheet")


def test_which_sheets_are_opened():
    assert wanted_sheets(["Vendors", "Materials", "Quotes", "Sales", "Alt 1"]) == {
        "Vendors",
        "Materials",
        "Quotes",
        "Alt 1",
    }
    assert wanted_sheets(["Settings", "Sheet1", "Summary"]) == {"Settings", "Sheet1", "Summary"}
