"""Returned files: what is taken, what is said, and what stays as it was."""

import shutil
from datetime import date

import openpyxl
import pytest
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.table import Table

import workbook
from tests.workbook import books
from tests.workbook.bids.support import HEADING_ROW, book, cells, fill, line, prices, send, simple
from workbook import bids, template
from workbook.__main__ import main
from workbook.cells import Money, Percent, address
from workbook.reading import interpret, load
from workbook.reading.file import limits

BEFORE = [("Acme", "Bolt", 1), ("Acme", "Nut", 3), ("Borg", "Bolt", 2)]


@pytest.fixture
def path(tmp_path):
    return simple(tmp_path)


@pytest.fixture
def sent(path):
    return send(path)


def collect(path, *files):
    return "\n".join(bids.collect(path, files).lines)


def test_a_second_round_replaces_the_first(path, sent):
    said = collect(path, fill(sent["Acme"], line("Bolt", 0.9), line("Bolt", 0.8, min_order=50)))
    assert prices(path) == [("Acme", "Bolt", 0.8), ("Acme", "Bolt", 0.9), ("Borg", "Bolt", 2)]
    for words in ("Bolt: Unit price 1 -> 0.9", "Nut: Unit price 3 -> no bid", "No file from Borg"):
        assert words in said
    collect(path, fill(sent["Acme"], line("Nut", 2.5)))
    assert prices(path) == [("Acme", "Nut", 2.5), ("Borg", "Bolt", 2)]
    rows = books.values(path, "Quotes")
    assert len(rows) == 5 and rows[3][:4] == ("Nut", "Acme", 2.5, "slow")
    history = [row[3:] for row in books.values(path, "Bid log")]
    assert {("Bolt", "Unit price", 1, 0.9), ("Nut", "Unit price", 3, "no bid")} <= set(history)
    assert "Acme (answered 20" in collect(path, sent["Borg"]) and not books.audit_errors(path)


def test_of_two_files_from_one_vendor_the_later_counts(path, sent):
    first = shutil.copy(fill(sent["Borg"], line("Nut", 7)), path.with_name("first.xlsx"))
    assert "replaces it" in collect(path, first, fill(sent["Borg"], line("Bolt", 8)))
    assert prices(path) == [*BEFORE[:2], ("Borg", "Bolt", 8)]


def test_one_bad_file_does_not_stop_the_rest(path, sent, tmp_path, capsys):
    fill(sent["Acme"], line("Bolt", 0.5), line("Nut", "call us"))
    fill(sent["Borg"], line("Bolt", "1,75"))
    (tmp_path / "out" / "cut.xlsx").write_bytes(sent["Borg"].read_bytes()[:900])
    books.small(tmp_path / "out", "other.xlsx")
    out, before = tmp_path / "copy.xlsx", path.read_bytes()
    assert main(["collect", str(path), str(tmp_path / "out"), "gone.xlsx", "-o", str(out)]) == 2
    said = capsys.readouterr().err
    assert "Acme.xlsx, from Acme. Not taken." in said and "error: Bid!C9" in said
    assert "damaged" in said and "does not exist" in said and "4 files could not" in said
    assert prices(out) == [*BEFORE[:2], ("Borg", "Bolt", 1.75)] and path.read_bytes() == before


def test_without_a_good_file_nothing_is_saved(path, sent, monkeypatch):
    before = path.read_bytes()
    assert "holds no price" in collect(path, fill(sent["Acme"], line("Bolt", None)))
    monkeypatch.setattr(limits, "ROWS", 20)
    assert "too large" in collect(path, fill(sent["Acme"], *[line("Bolt", 1)] * 30))
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (line("Bolts", 4), 'Did you mean "Bolt"'),
        (line(None, 4), "has no Material"),
        (line("Prices exclude tooling", None), "Prices exclude tooling"),
        (line("Nut", 4, notes="Net 10 only"), "Net 10 only"),
        (line("Nut", 4, tooling=500), "Tooling"),
        (line("Nut", 4, need_a_year=5), "50"),
        (line("Nut", 4, valid_until=date(2020, 1, 1)), "2020-01-01"),
        (line("Nut", 4, pack_size=50), "for the pack of 50"),
        (line("Nut", "€4"), "your own currency"),
    ],
)
def test_nothing_that_a_vendor_adds_passes_in_silence(path, sent, row, words):
    found = bids.collect(path, [fill(sent["Borg"], line("Bolt", 2), row)])
    [issue] = found.answers[0].issues
    assert words in issue.message and issue.cell and found.answers[0].is_taken
    assert words in books.text(path, "Bid log")


def test_a_vendors_text_stays_text(path, sent):
    fill(sent["Borg"], line("Bolt", 2, valid_until='=HYPERLINK("x")', notes="@SUM(1)\x9b2J"))
    collect(path, sent["Borg"].rename(path.with_name("=1+1.xlsx")))
    assert {'=HYPERLINK("x")', "=1+1.xlsx"} <= set(cells(path).values())
    assert not any(b"<f>" in part for part in books.parts(path).values())


@pytest.mark.parametrize(
    ("typed", "words", "taken"),
    [
        ({"B2": "Borg GmbH"}, 'is read as "Borg"', True),
        ({"B2": "Acme"}, "who sent it", False),
        ({"B2": "Cole", "B3": None}, "no vendor of the workbook", False),
        ({"B2": None, "B3": None}, "Only the file's name", True),
    ],
)
def test_whose_file_it_is(path, sent, typed, words, taken):
    def retype(file):
        del file["Terms"]
        for cell, value in typed.items():
            file["Bid"][cell] = value

    assert words in collect(path, fill(sent["Borg"], line("Bolt", 9), change=retype))
    assert prices(path) == [*BEFORE[:2], ("Borg", "Bolt", 9 if taken else 2)]


def test_a_currency_needs_a_rate(tmp_path):
    quotes = [["Material", "Vendor", "Price"], ["Bolt", "Acme", Money(1, "£")], ["Nut", "Acme", 1]]
    path = simple(tmp_path, Quotes=quotes)
    answer = fill(send(path)["Borg"], line("Bolt", 2), terms={"Currency": "EUR"})
    assert "error: Terms!B6" in collect(path, answer)
    simple(tmp_path, Quotes=quotes, Currencies=[["Currency", "Rate"], ["EUR", 0.8], ["GBP", 1]])
    collect(path, answer)
    assert workbook.read(path).exchange_rate.tolist() == [1, 1, 0.8]


def test_the_buyers_columns_outlast_a_new_price(tmp_path):
    quotes = [
        ["Material", "Vendor", "Price", "Duty", "Status"],
        ["Bolt", "Acme", 1, Percent(0.2), "Expired"],
        ["Nut", "Acme", 3, None, "Rejected"],
        ["Nut", "Borg", 4],
    ]
    path = simple(tmp_path, Quotes=quotes)
    rows = line("Bolt", 1.1), line("Bolt", 1, min_order=50), line("Nut", 2)
    collect(path, fill(send(path)["Acme"], *rows))
    assert prices(path) == [("Acme", "Bolt", 1), ("Acme", "Bolt", 1.1), ("Borg", "Nut", 4)]
    assert workbook.read(path).term("duty").tolist() == [0.2, 0, 0.2]


def test_a_formula_is_never_written_over(path, sent):
    sheet = "xl/worksheets/input3.xml"
    parts = books.parts(path)
    parts[sheet] = parts[sheet].replace(b"<v>2</v>", b"<f>4/2</f><v>2</v>")
    books.pack(path, parts)
    assert "Returned bids" in collect(path, fill(sent["Borg"], line("Bolt", 5)))
    collect(path, fill(sent["Borg"], line("Bolt", 6), line("Nut", 7)))
    assert prices(path) == [*BEFORE[:2], ("Borg", "Bolt", 6), ("Borg", "Nut", 7)]
    after = books.parts(path)
    assert all(after[name] == parts[name] for name in parts.keys() - books.INDEX_PARTS)


def test_extensions_that_are_formulas_follow_their_prices(tmp_path):
    rows = [[None, None, "Acme", None, "Borg"], ["Item", "Qty", *["Unit price", "Total"] * 2]]
    rows += [["Fence", 20, 3, 60, 4, 80], ["Gate", 2, 9, 18, 7, 14]]
    path, sheet = book(tmp_path / "book.xlsx", Tab=rows), "xl/worksheets/input1.xml"
    parts = books.parts(path)
    for formula, value in ((b"B3*C3", b"<v>60</v>"), (b"B4*C4", b"<v>18</v>")):
        parts[sheet] = parts[sheet].replace(value, b"<f>%b</f>%b" % (formula, value))
    books.pack(path, parts)
    collect(path, fill(send(path)["Acme"], line("Fence", 2.5)))
    assert [row[2:4] for row in books.values(path, "Tab")[2:]] == [(2.5, 50), (None, 0)]
    assert books.parts(path)[sheet].count(b"<f>") == 2 and not interpret(load(path)).issues


def test_a_lone_table_that_gives_vendors_costs_takes_a_discount(tmp_path):
    rows = [["Item", "Qty", "Vendor", "Price", "Fixed cost"], ["Bolt", 5, "Acme", 1, 3]]
    path = book(tmp_path / "book.xlsx", Export=[*rows, ["Bolt", 5, "Borg", 2, 4]])
    collect(path, fill(send(path)["Borg"], terms={"Discount": 0.05}))
    problem = workbook.read(path)
    assert problem.term("discount").tolist() == [0, 0.05] and problem.vendors.fixed_cost[1] == 4


def test_an_excel_table_grows_with_its_rows(path, sent):
    books.edit(path, lambda file: file["Quotes"].add_table(Table(displayName="Q", ref="A1:D4")))
    faults = books.audit_errors(path)
    collect(path, fill(sent["Borg"], line("Bolt", 2), line("Nut", 4, lead_time_days=7)))
    table = openpyxl.load_workbook(path)["Quotes"].tables["Q"]
    assert (table.ref, table.autoFilter.ref) == ("A1:E5", "A1:E5")
    assert table.column_names[-1] == "Lead time days" and books.audit_errors(path) == faults


@pytest.mark.parametrize(
    "quotes",
    [
        [["Item", "Acme", "Borg"], ["Bolt"], ["Nut"]],
        [["Material", "Vendor", "Price"], ["Bolt", "Acme"], ["Nut", "Acme"], ["Nut", "Borg"]],
    ],
)
def test_a_table_that_awaits_its_prices_is_filled_in(tmp_path, quotes):
    path = simple(tmp_path, Quotes=quotes)
    sent = send(path)
    collect(path, fill(sent["Acme"], line("Bolt", 1)))
    collect(path, fill(sent["Borg"], line("Nut", 2)))
    assert prices(path) == [("Acme", "Bolt", 1), ("Borg", "Nut", 2)]
    assert len(books.values(path, "Quotes")) == len(quotes)


def test_a_delivery_row_and_a_sheet_of_min_orders_are_kept_up(tmp_path):
    grid = [["Item", "Acme", "Borg"], ["Bolt", 1, 2], ["Nut", 3, 4]]
    path = simple(tmp_path, Quotes=[*grid, ["Delivery", 9, 8]], **{"Min orders": grid})
    rows = line("Bolt", 2, min_order=20), line("Nut", 4, min_order=4)
    collect(path, fill(send(path)["Borg"], *rows, terms={"Delivery charge": 5}))
    assert cells(path)["Quotes", "C4"] == 5 and cells(path)["Min orders", "C2"] == 20


def test_lines_that_share_a_name(tmp_path):
    rows = [["Lot", "Item", "Qty", "Bidder", "Price"], ["N", "Sand", 5, "Acme", 1]]
    rows += [["S", "Sand", 7, "Acme", 2], ["N", "Sand", 5, "Borg", 3]]
    path = book(tmp_path / "book.xlsx", Export=rows)
    collect(path, fill(send(path)["Borg"], line("Sand (N)", 3), line("Sand (S)", 4)))
    assert books.values(path, "Export")[-1] == ("S", "Sand", 7, "Borg", 4)


def test_a_csv_gets_a_workbook_that_a_later_run_leaves_alone(tmp_path, capsys):
    path = tmp_path / "bids.csv"
    path.write_text("Item;Qty;Vendor;Price\nBolt;10;Acme;1,5\nBolt;10;Borg;2\n")
    collect(path, fill(send(path)["Borg"], line("Bolt", 1)))
    assert books.run(capsys, path)[1][0]["output"] == str(tmp_path / "bids (results).xlsx")
    assert prices(tmp_path / "bids.xlsx") == [("Acme", "Bolt", 1.5), ("Borg", "Bolt", 1)]


@books.needs_libreoffice
def test_a_template_is_filled_from_a_sheet_that_libreoffice_saved(tmp_path):
    file, path = template.blank(kind="purchase"), tmp_path / "book.xlsx"
    file["Vendors"]["A2"], file["Materials"]["A2"] = "Acme", "Bolt"
    file.save(path)
    answer = fill(send(path)["Acme"], line("Bolt", 2, valid_until=date(2099, 1, 2)))
    said = collect(path, books.through_libreoffice(answer, tmp_path / "saved"))
    assert "warning" not in said and books.values(path, "Quotes")[1][:3] == ("Bolt", "Acme", 2)


def test_a_hidden_column_is_shown_once_it_is_filled(path, sent):
    def hide(file):
        file["Quotes"]["E1"], file["Quotes"]["F1"] = "Max order", "Min order"
        file["Quotes"].column_dimensions.group("E", "G", hidden=True)

    books.edit(path, hide)
    collect(path, fill(sent["Borg"], line("Bolt", 2, min_order=5)))
    columns = openpyxl.load_workbook(path)["Quotes"].column_dimensions
    assert [columns[letter].hidden for letter in "EFG"] == [True, False, True]


def test_words_beside_the_terms_are_reported(path, sent):
    def write(file):
        file["Terms"]["C10"], file["Bid"]["F1"] = "per pallet", "Valid 10 days"

    said = collect(path, fill(sent["Borg"], terms={"Delivery charge": 40}, change=write))
    assert "Terms!C10" in said and "Bid!F1" in said and "Delivery charge blank -> 40" in said


def offer(path, *rows):
    def write(file):
        file["Packages"].delete_rows(HEADING_ROW + 1, 99)
        for number, row in enumerate(rows, HEADING_ROW + 1):
            for column, value in enumerate(row, 1):
                file["Packages"].cell(number, column, value)

    books.edit(path, write)
    return path


def packages(path):
    return [
        (p.name, p.vendor, p.materials, p.discount, p.price) for p in workbook.read(path).packages
    ]


def test_packages_are_offered_changed_and_withdrawn(path, sent):
    said = collect(path, offer(sent["Acme"], ["Both", "all", 0.1]))
    assert "Package Both blank -> 10% off all" in said and "warning" not in said
    all_or_none = offer(sent["Borg"], ["Lot", "Bolt", None, 190], [None, "Nut"])
    collect(path, fill(all_or_none, line("Bolt", None)))
    assert packages(path) == [("Both", 0, (0, 1), 0.1, None), ("Lot", 1, (0, 1), 0, 190)]
    again = send(path, path.parent / "again")
    assert 190 in cells(again["Borg"]).values() and 190 not in cells(again["Acme"]).values()
    assert {edit.sheet for edit in bids.collect(path, again.values()).edits} == {"Bid log"}
    collect(path, offer(again["Acme"]))
    assert packages(path) == [("Lot", 1, (0, 1), 0, 190)] and not books.audit_errors(path)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["P", "Bolt", 0.1], ["P", "Nut"]], "Packages!B9: This vendor has no valid quote"),
        ([["P", "Category = Film", 0.1]], "Packages!B8"),
        ([["P", "Bolt"]], "neither a Discount"),
        ([["P", "Bolt", "some"]], "Packages!C8"),
    ],
)
def test_a_faulty_package_keeps_the_file_out(path, sent, rows, words):
    before = path.read_bytes()
    assert words in collect(path, offer(sent["Borg"], *rows)) and path.read_bytes() == before


def test_a_choice_of_materials_is_sent_as_their_names_and_outlasts_an_older_sheet(tmp_path):
    path = simple(
        tmp_path,
        Materials=[
            ["Material", "Quantity", "Site"],
            ["Bolt", 100, "Secret"],
            ["Nut", 50, "Secret"],
        ],
        Packages=[
            ["Package", "Vendor", "Material", "Discount"],
            ["P", "Acme", "Site = Secret", 0.1],
        ],
    )
    sent = send(path)["Acme"]
    assert [row[1] for row in books.values(sent, "Packages")[HEADING_ROW:][:2]] == ["Bolt", "Nut"]
    fill(sent, line("Bolt", 1), line("Nut", 2), change=lambda file: file.remove(file["Packages"]))
    collect(path, sent)
    assert cells(path)["Packages", "C2"] == "Site = Secret" and ("Acme", "Nut", 2) in prices(path)


def test_a_sheet_that_the_last_release_sent_out(tmp_path, public_data):
    folder = public_data / "released" / "2"
    found = bids.collect(
        folder / "tender.xlsx", [folder / "returned-bid.xlsx"], tmp_path / "a.xlsx"
    )
    assert found.answers[0].is_taken and not found.answers[0].issues


@pytest.mark.parametrize("merged", ["A5:C5", "B5:B6", "E2:F3", "C4:C6"])
def test_merged_cells_take_no_value_and_no_table_grows_over_them(path, sent, merged):
    def dress(file):
        file["Quotes"].merge_cells(merged)
        if merged != "C4:C6":
            file["Quotes"].add_table(Table(displayName="Q", ref="A1:D4"))

    books.edit(path, dress)
    collect(path, fill(sent["Borg"], line("Bolt", 2), line("Nut", 4, lead_time_days=7)))
    covered = CellRange(merged)
    tables = openpyxl.load_workbook(path)["Quotes"].tables.values()
    assert all(CellRange(table.ref).isdisjoint(covered) for table in tables)
    assert not any(("Quotes", address(*cell)) in cells(path) for cell in list(covered.cells)[1:])
    assert ("Borg", "Nut", 4) in prices(path)


def test_a_printed_total_follows_its_prices(tmp_path):
    rows = [[None, None, "Acme", None, "Borg"], ["Item", "Qty", *["Unit price", "Total"] * 2]]
    rows += [
        ["Fence", 20, 3, 60, 4, 80],
        ["Gate", 2, 9, 18, 7, 14],
        ["Total", None, None, 78, None, 94],
    ]
    path = book(tmp_path / "book.xlsx", Tab=rows)
    collect(path, fill(send(path)["Acme"], line("Fence", 2.5), line("Gate", 9)))
    assert books.values(path, "Tab")[-1][3:] == (68, None, 94) and not interpret(load(path)).caveats
