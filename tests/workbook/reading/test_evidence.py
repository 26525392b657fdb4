"""What the reader makes of cells whose headings are foreign, misleading or unknown."""

import string

import pytest

from tests.workbook.reading.books import assert_issue, offers, read, said, table
from tests.workbook.reading.test_forms import drawn
from tests.workbook.reading.test_mapping import assert_faithful, mapped, needs
from workbook import schema
from workbook.cells import Sheet
from workbook.reading import interpret
from workbook.reading.text.currencies import find_currency
from workbook.reading.text.languages import dictionary, languages

VENDORS = ("Alder", "Birch", "Cedar")
LINES = {"Fence": (200, 30, 28, 29), "Gate": (2, 900, 1300, 950), "Post": (40, 12, 11.5, 13)}
NEEDS = {item: line[0] for item, line in LINES.items()}
PRICES = {
    (item, v): p for item, line in LINES.items() for v, p in zip(VENDORS, line[1:], strict=True)
}
TOTALS = "|Total||8280||8660||8220"


def as_list(headings, row):
    cells = (
        {"i": i, "v": v, "p": p, "q": NEEDS[i], "t": p * NEEDS[i]} for (i, v), p in PRICES.items()
    )
    return "\n".join([headings, *(row.format(**each) for each in cells)])


def as_grid(headings, start, bid, end=""):
    rows = [
        start.format(i=item, q=need)
        + "".join(bid.format(p=p, t=p * need, v=v) for p, v in zip(prices, VENDORS, strict=True))
        + end.format(low=min(prices), gap=prices[1] - prices[0])
        for item, (need, *prices) in LINES.items()
    ]
    return "\n".join([headings, *rows])


def tab(headings="Item|Qty" + "|Price|Total" * 3, totals=TOTALS[1:], names="||Alder||Birch||Cedar"):
    return table(
        as_grid(f"{names}\n{headings}", "{i}|{q}", "|{p}|{t}")
        + "\n"
        + totals.replace("Total||", "Total|||")
    )


def assert_read(inputs, caveats=0):
    assert (offers(inputs), needs(inputs)) == (PRICES, NEEDS)
    assert len(inputs.caveats) == caveats, inputs.caveats
    assert inputs.mapping.doubtful == bool(caveats)


@pytest.mark.parametrize(
    "headings",
    [
        "Artículo|Cantidad|Proveedor|Precio unitario",
        "PRODUTO|Qtde|Fornecedor|Preco unitario (R$)",
        "Désignation|Qté|Fournisseur|Prix unitaire",
        "Artikel|Menge|Lieferant|Einzelpreis",
        "Articolo|Quantità|Fornitore|Prezzo unitario",
        "MALZEME|MİKTAR|TEDARİKÇİ|BİRİM FİYAT",
        "كالا|تعداد|تامين كننده|قيمت واحد",
        "الصنف|الكمية|المورد|سعر الوحدة",
        "物料名称|数量|供应商|单价(元)",
        "品名|数量|仕入先|単価",
        "MATNR|MENGE|LIFNR|NETPR",
        "order_line/product_id|product_qty|partner_id/name|price_unit",
        "Item Code (Items)|Quantity (Items)|Supplier|Rate (Items)",
        "Bid item description|Bid item quantity|Vendor name|Bid item unit price amount",
    ],
)
def test_headings_in_other_languages_and_systems(headings):
    assert_read(read({"Sheet1": table(as_list(headings, "{i}|{q}|{v}|{p}"))}))


def test_the_word_lists_name_only_what_exists():
    columns = {c.heading for t in schema.TABLES for c in t.known} | {"Product"}
    for language in languages():
        for section, known in (("columns", columns), ("sheets", {t.name for t in schema.TABLES})):
            meant = {ours for found in dictionary(language, section).values() for ours, _ in found}
            assert meant <= known, language


@pytest.mark.parametrize(
    ("text", "code"),
    [("Price (XOF)", "XOF"), ("Preis BGN", "BGN"), ("Price (ALL)", "ALL"), ("PRICE FOR ALL", "")],
)
def test_any_currency_code(text, code):
    assert find_currency(text) == code


def test_a_list_under_random_headings_is_read_with_a_caveat():
    for seed in range(30):
        rng, vendors, wanted, _ = drawn(seed)
        wanted = {item: float(rng.randint(2, 900)) for item in [*wanted, "Sand", "Lime"]}
        usual = {item: 10 ** rng.uniform(0, 3) for item in wanted}
        prices = {
            (i, v): round(usual[i] * rng.uniform(0.8, 1.3), 2) for i in wanted for v in vendors
        }
        rows = [[i, v, p, wanted[i], round(p * wanted[i], 2)] for (i, v), p in prices.items()]
        rows.insert(0, ["".join(rng.choices(string.ascii_lowercase, k=7)) for _ in range(5)])
        order = rng.sample(range(5), 5)
        inputs = read({"S": [[row[at] for at in order] for row in rows]})
        assert (offers(inputs), needs(inputs)) == (prices, wanted), seed
        assert inputs.caveats == ("columns of S were guessed from their cells",), seed


BY_VENDOR = "\n".join(
    f"{v}\n" + "\n".join(f"{i}|{NEEDS[i]}|{PRICES[i, v]}" for i in LINES) for v in VENDORS
)
SHAPES = {
    "an unknown quantity among bare names": (
        as_grid("Item|Batch|Alder|Birch|Cedar", "{i}|{q}", "|{p}"),
        1,
    ),
    "columns that are worked out": (
        as_grid("Item|Qty|Alder|Birch|Cedar|Pick|Xx", "{i}|{q}", "|{p}", "|{low}|{gap}"),
        0,
    ),
    "currency signs in columns of their own": (
        as_grid("||Alder||Birch||Cedar\nItem|Qty" + "|Price|" * 3, "{i}|{q}", "|$|{p}"),
        0,
    ),
    "names over brands, above questions": (
        as_grid(
            "||Alder|||Birch|||Cedar\nAny deviation?||No|||None taken|||No\nItem|Qty"
            + "|Brand|Part #|Price" * 3,
            "{i}|{q}",
            "|Oak|{v}-1|{p}",
        ),
        0,
    ),
    "vendors as captions": (f"Item|Qty|Unit price\n{BY_VENDOR}", 1),
    "a transport table": (
        "Cost|Fence|Gate|Post\nAlder|30|900|12\nBirch|28|1300|11.5\nCedar|29|950|13\nDemand|200|2|40",
        0,
    ),
    "stacked names without headings": (
        "Item|Qty|Alder|Birch\nFence|200|30|28\nGate|2|900|1300\nPost|40|12|11.5\n||Cedar\nFence|200|29\nGate|2|950\nPost|40|13",
        0,
    ),
    "each vendor's whole bid on its rows": (
        as_list("Item|Qty|Vendor|Price|Bid total|Bid rank|Bid ID", "{i}|{q}|{v}|{p}|8000|1|77"),
        0,
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_that_only_their_cells_show(shape):
    text, caveats = SHAPES[shape]
    assert_read(read({"S": table(text)}), caveats)
    assert not assert_faithful({"S": table(text)}).caveats


def test_vendors_that_go_by_a_letter():
    rows = table(
        as_grid("Item|Qty|Vendor A Price|Vendor B Price|Vendor C Price", "{i}|{q}", "|{p}")
    )
    assert read({"S": rows}).problem.vendors.names == ("Vendor A", "Vendor B", "Vendor C")


def test_a_column_of_another_size_is_no_bid():
    rows = table(
        "Item|Qty|Density|Alder|Birch|Cedar\nFence|200|7.8|30|28|29\nGate|2|2.7|900|1300|950\nPost|40|1.1|12|11.5|13"
    )
    assert_read(read({"S": rows}), 1)


def test_printed_totals_confirm_a_guess():
    headings = "Aa|Bb" + "|Cc|Dd" * 3
    assert_read(inputs := read({"S": tab(headings)}))
    assert "all 3 bidders" in inputs.confirmed and not inputs.issues
    assert not read({"S": tab(headings, totals="")}).confirmed


def test_a_printed_total_that_differs():
    inputs = read({"S": tab(totals="Total||8280||8700||8220")})
    assert_issue(inputs, "S!F6", "Birch", "40.00 less", level="warning")
    assert (inputs.confirmed, inputs.caveats) == ("", ("a printed total differs from ours",))


@pytest.mark.parametrize(
    "remarks",
    [
        "Birch|8660*\nAlder|8280\n* Non-responsive",
        "Birch|Disqualified",
        "The bid of Birch was rejected as late.",
    ],
)
def test_a_bidder_that_is_clearly_ruled_out(remarks):
    book = {"Tab": tab(), "Notes": table(remarks)}
    assert {vendor for _, vendor in offers(read(book))} == {"Alder", "Cedar"}
    assert read(book).caveats == ("Birch was left out",)
    assert_read(mapped(book, "|||Included|Birch"))


def test_a_footnote_that_marks_nobody():
    inputs = read({"Tab": tab(), "Notes": table("Birch|8660\n* Non-responsive")})
    assert offers(inputs) == PRICES and "not applied" in inputs.caveats[0]


def test_sheets_of_more_bidders_more_lines_copies_and_old_bids():
    def sheet(name, lines, hidden=False):
        return Sheet(name, table(lines), hidden=hidden)

    head = "||{}||{}\nItem|Qty|Price|Total|Price|Total\n".format
    first = head("Alder", "Birch") + "Fence|200|30|6000|28|5600"
    inputs = interpret(
        [
            sheet("Bids", head("Alder", "Birch") + "Fence|200|3|600|2|400", hidden=True),
            sheet("Lot A", first),
            sheet("Lot A 2", head("Cedar", "Dunn") + "Fence|200|29|5800|31|6200"),
            sheet("Lot B", head("Alder", "Birch") + "Gate|2|900|1800|1300|2600"),
            sheet("Print", first),
        ]
    )
    assert needs(inputs) == {"Fence": 200, "Gate": 2}
    assert sorted(offers(inputs).values()) == [28, 29, 30, 31, 900, 1300]
    assert inputs.caveats == ("Lot B is included",)


def test_the_needs_under_unknown_headings():
    prices = table(as_list("Item|Vendor|Price", "{i}|{v}|{p}"))
    assert_read(read({"Products": table("Xx|Qty\nFence|200\nGate|2\nPost|40"), "Prices": prices}))


@pytest.mark.parametrize("lists", [{}, {"Materials": table("Item|Qty\nFence|9")}])
def test_a_price_of_0_is_no_bid(lists):
    inputs = read(
        lists | {"Bids": table("Item|Qty|Vendor|Price\nFence|9|Alder|3\nFence|9|Birch|0")}
    )
    assert (offers(inputs), len(inputs.caveats)) == ({("Fence", "Alder"): 3}, 1)


def test_token_prices_are_named_once_and_blame_nobody_else():
    rows = table(
        "Item|Qty|Alder price|Birch price|Cedar price\nFence|9|0.01|0.01|30\nGate|2|1|900|950"
    )
    assert_issue(read({"S": rows}), "S!C2", "3 in all", level="warning")
    assert "a factor of" not in said(read({"S": rows}))


def test_a_stock_that_every_vendor_has_is_the_buyers():
    own = read({"S": table(as_list("Item|Qty|Vendor|Price|In stock", "{i}|{q}|{v}|{p}|1"))})
    assert (own.problem.materials.on_hand.tolist(), len(own.caveats)) == ([1, 1, 1], 1)
    theirs = read({"S": table(as_list("Item|Qty|Vendor|Price|In stock", "{i}|{q}|{v}|{p}|{t}"))})
    assert not theirs.problem.materials.on_hand.any()


def test_a_discount_for_winning_everything_is_a_package():
    rows = table(
        as_grid("Item|Qty|Alder|Birch|Cedar", "{i}|{q}", "|{p}")
        + "\nDiscount if all items awarded|||10%"
    )
    problem = read({"S": rows}).problem
    assert [(each.vendor, each.discount) for each in problem.packages] == [(1, 0.1)]
    assert not problem.vendors.discount.any()


def test_columns_and_rows_that_a_rule_names_are_read_unwarned():
    rows = table(
        as_grid("Item|Qty|CO2|Alder|Birch|Cedar", "{i}|{q}|25", "|{p}") + "\nQuality|||80|90|70"
    )
    rules = table("Measure|At least|At most\nTotal CO2||99999\nAverage Quality|75")
    inputs = read({"S": rows, "Rules": rules})
    assert_read(inputs)
    assert len(inputs.problem.award_rules) == 2


def test_a_bidder_that_is_answered_as_not_responsive():
    inputs = read({"Tab": tab(names="||Alder||Birch||Cedar\nResponsive?||Yes||No||Yes")})
    assert inputs.caveats == ("Birch was left out",)


def test_names_that_may_be_no_bidders_are_caveats():
    grid = as_grid("Item|Qty|Alder|Birch|Shelf average", "{i}|{q}", "|{p}")
    assert read({"S": table(grid)}).caveats == ('"Shelf average" was taken as a bidder',)
    rows = as_list("Item|Qty|Vendor|Price", "{i}|{q}|{v}|{p}") + "\nFence|200|Low bid|27"
    assert_read(read({"S": table(rows)}), 1)


def test_a_bare_column_that_is_lowest_on_every_line_is_a_caveat():
    rows = "a|7|30|28|25.1\nb|2|90|95|83.7\nc|5|12|13|11.5\nd|9|25|24|20.2"
    grid = f"Item|Qty|Alder|Birch|Stawka\n{rows}"
    assert read({"S": table(grid)}).caveats == ('"Stawka" was taken as a bidder',)
    assert not read({"S": table(grid.replace("11.5", "12.5"))}).caveats
