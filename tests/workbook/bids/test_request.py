"""What goes out to a vendor, and under which name."""

import re

import openpyxl
import pytest

from tests.workbook import books
from tests.workbook.bids.support import HEADING_ROW, book, cells, send, simple
from workbook import bids
from workbook.__main__ import main
from workbook.cells import Percent
from workbook.reading import load
from workbook.sending import file_names


def test_a_sheet_holds_its_own_quotes_and_no_secret(tmp_path):
    path = simple(
        tmp_path,
        Vendors=[
            ["Vendor", "Fixed cost", "Capacity", "Min spend", "Duty", "Discount", "Currency"],
            ["Acme", 71001, 71002, 71003, Percent(0.071004), Percent(0.05)],
            ["Borg", 71005, None, None, None, Percent(0.071006), "KRW"],
        ],
        Materials=[
            ["Material", "Annual demand", "Holding cost", "Current vendor", "Estimate", "Unit"],
            ["Bolt", 100, 71007, "Borg", 71008, "kg"],
            ["Nut", 0],
            ["Rod", None],
        ],
        Products=[["Product", "Annual demand", "Unit cost"], ["Secret", 20, 71009]],
        BOM=[["Product", "Material", "Quantity"], ["Secret", "Bolt", 2], ["Secret", "Rod", 3]],
        Quotes=[
            ["Material", "Vendor", "Unit price", "Defect rate", "Status", "Freight rate", "Note"],
            ["Bolt", "Acme", 1.25, Percent(0.07101), "Rejected", None, "Secret"],
            ["Bolt", "Borg", 71011, None, None, 71012],
        ],
        Currencies=[["Currency", "Rate"], ["KRW", 71013]],
        Rebates=[["Vendor", "Spend from", "Rebate"], ["Borg", 71014, Percent(0.02)]],
    )
    sent = send(path)["Acme"]
    everything = b"".join(books.parts(sent).values())
    for secret in (b"7100", b"7101", b"Borg", b"Secret", b"KRW", b"Rejected", b"Freight rate"):
        assert secret not in everything
    assert not re.search(rb'<(row|col|sheet) [^>]*(hidden="1|[hH]idden")', everything)
    table = [row[:4] for row in books.values(sent, "Bid")[HEADING_ROW - 1 : HEADING_ROW + 2]]
    assert table == [
        ("Material", "Unit", "Need a year", "Unit price"),
        ("Bolt", "kg", 140, 1.25),
        ("Rod", None, 60, None),
    ]
    assert 0.05 in cells(sent).values() and not books.audit_errors(sent)
    rules = openpyxl.load_workbook(sent)["Bid"].data_validations.dataValidation
    assert any(rule.type == "decimal" and "D8" in rule.sqref for rule in rules)


def test_names_stay_text(tmp_path):
    names = ["=1+1", "_x0041_"]
    path = simple(
        tmp_path,
        Vendors=[["Vendor"], ["=cmd|' /C calc'!A0"]],
        Materials=[["Material", "Quantity"], *([name, 1] for name in names)],
        Quotes=None,
    )
    [sent] = send(path).values()
    assert {*names, "=cmd|' /C calc'!A0"} <= set(cells(sent).values())
    assert b"<f>" not in books.parts(sent)["xl/worksheets/sheet1.xml"]


def test_a_name_is_no_path():
    names = ["../../etc/x", "C:\\a", "a/b", "A\\B", "CON", "nul.txt", "..", "-rf", "~$x", "螺" * 99]
    assert [name.removesuffix(".xlsx") for name in file_names(names)] == [
        "etc x", "C a", "a b", "A B (2)", "Vendor CON", "Vendor nul.txt", "Vendor", "rf", "x",
        "螺" * 33,
    ]  # fmt: skip


def test_nothing_is_replaced_unasked(tmp_path, capsys):
    path = simple(tmp_path)
    line = ["request", str(path), str(tmp_path / "new" / "out")]
    before = path.read_bytes()
    assert main(line) == 0 and main(line) == 2 and "--force" in capsys.readouterr().err
    assert main([*line, "--force"]) == 0 and path.read_bytes() == before
    own = path.rename(tmp_path / "Acme.xlsx")
    assert main(["request", str(own), str(tmp_path), "--force"]) == 2
    assert own.read_bytes() == before


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"Quotes": [["Material", "Vendor", "Price"], ["Bolt", "Acme", -1]]}, "Quotes!C2"),
        ({"Vendors": [["Vendor"]], "Quotes": [["Material", "Vendor", "Price"]]}, "No vendor"),
    ],
)
def test_a_faulty_workbook_sends_nothing(tmp_path, capsys, sheets, words):
    assert main(["request", str(simple(tmp_path, **sheets)), str(tmp_path / "out")]) == 2
    assert words in capsys.readouterr().err and not (tmp_path / "out").exists()


LONE = ["Item", "Quantity", "Vendor", "Price", "Description"]


@pytest.mark.parametrize(
    ("sheets", "sent", "said"),
    [
        (
            {"Bids": [LONE, ["Bolt", 5, "Acme", 1, "List 9.99"], ["Bolt", 5, "Borg", 2, "M8"]]},
            None,
            "not sent",
        ),
        (
            {"Bids": [LONE, ["Bolt", 5, "Acme", 1, "List 9.99"], ["Bolt", 5, "Borg", 2]]},
            None,
            "not sent",
        ),
        (
            {"Bids": [LONE, ["Bolt", 5, "Acme", 1, "M8"], ["Bolt", 5, "Borg", 2, "M8"]]},
            "M8",
            '"Description" on Bids',
        ),
        (
            {"Bids": [["Item", "Description", "Qty", "Acme", "Borg"], ["Bolt", "M8", 5, 1, 2]]},
            "M8",
            "on Bids",
        ),
        (
            {
                "Materials": [["Material", "Name", "Quantity"], ["Bolt", "For Project X", 5]],
                "Quotes": [["Material", "Vendor", "Price"], ["Bolt", "Borg", 2]],
            },
            None,
            "not sent",
        ),
    ],
)
def test_only_the_buyers_description_is_sent_and_its_column_is_named(tmp_path, sheets, sent, said):
    found = bids.request(load(book(tmp_path / "book.xlsx", **sheets)), tmp_path / "out")
    headings, row = books.values(found.files["Borg"], "Bid")[HEADING_ROW - 1 : HEADING_ROW + 1]
    assert dict(zip(headings, row, strict=True)).get("Description") == sent
    assert said in " ".join(found.lines)


def test_feedback_gives_each_vendor_its_rank_by_what_the_need_would_cost(tmp_path):
    path = simple(
        tmp_path,
        Vendors=[["Vendor", "Discount"], ["Acme"], ["Borg", Percent(0.5)], ["Cole"]],
        Quotes=[
            ["Material", "Vendor", "Price", "Min order"],
            *(["Bolt", "Acme", 1.1], ["Bolt", "Borg", 2], ["Bolt", "Cole", 0.5, 1000]),
            *(["Nut", "Acme", 9], ["Nut", "Acme", 3, 50], ["Nut", "Borg", 6]),
        ],
    )
    assert main(["request", str(path), str(tmp_path), "--feedback"]) == 0
    ranks = {}
    for vendor in ("Acme", "Borg", "Cole"):
        headings, *rows = books.values(tmp_path / f"{vendor}.xlsx", "Bid")[HEADING_ROW - 1 :]
        ranks[vendor] = {row[0]: row[headings.index("Your rank")] for row in rows if row[0]}
    assert ranks == {
        "Acme": {"Bolt": 2, "Nut": 1},
        "Borg": {"Bolt": 1, "Nut": 1},
        "Cole": {"Bolt": 3, "Nut": None},
    }
    [answer] = bids.collect(path, [tmp_path / "Acme.xlsx"]).answers
    assert answer.is_taken and not answer.issues


def test_one_purchase_asks_for_what_the_stock_leaves_and_for_alternates(tmp_path):
    rows = [["Material", "Quantity", "On hand", "Alternate for"], ["Bolt", 100, 30], ["Nut", 5, 9]]
    path = simple(tmp_path, Materials=[*rows, ["Screw", None, None, "Bolt"]], Quotes=None)
    asked = books.values(send(path)["Acme"], "Bid")[HEADING_ROW:]
    assert [row[:2] for row in asked if row[0]] == [("Bolt", 70), ("Screw", 0)]
