"""What goes out to a vendor, and under which name."""

import re

import openpyxl
import pytest

from tests.workbook import books
from tests.workbook.bids.support import HEADING_ROW, cells, send, simple
from workbook.__main__ import main
from workbook.cells import Percent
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
