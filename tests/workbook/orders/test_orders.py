"""The files that `orders` writes: what they say, add up to, and never replace."""

import csv
from datetime import date, datetime

import openpyxl
import pytest

from tests.workbook import books
from tests.workbook.bids.support import cells, simple
from workbook.__main__ import main
from workbook.cells import Date, Percent


def solved(capsys, folder, **sheets):
    quotes = [["Material", "Vendor", "Price"], ["Bolt", "Acme", 1], ["Bolt", "Borg", 2]]
    usual = {
        "Materials": [["Material", "Quantity"], ["Bolt", 100], ["Nut", 50]],
        "Quotes": [*quotes, ["Nut", "Acme", 3]],
    }
    path = simple(folder, **usual | sheets)
    code, [record], said = books.run(capsys, path)
    assert code == 0, said
    return path, record


def orders(path, *flags):
    return main(["orders", str(path), str(path.parent / "out"), *flags])


def lines(path):
    with (path.parent / "out" / "orders.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def document(path, name):
    """The filled cells of each row."""
    sheet = openpyxl.load_workbook(path.parent / "out" / f"{name}.xlsx").active
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight == 0
    return [[value for value in row if value is not None] for row in sheet.values]


def test_an_order_is_in_the_vendors_own_terms(tmp_path, capsys):
    path, record = solved(
        capsys,
        tmp_path,
        Vendors=[
            ["Vendor", "Currency", "Delivery charge", "Lead time days", "Duty", "Fixed cost"],
            ["Acme", "EUR", 7, 10, Percent(0.1), 5],
            ["Borg"],
        ],
        Quotes=[
            ["Material", "Vendor", "Price", "Price per", "Pack size", "Discount", "Vendor part"],
            ["Bolt", "Acme", 50, 100, 40, Percent(0.1), "007"],
            ["Bolt", "Borg", 9, 1],
            ["Nut", "Acme", 3, 1],
        ],
        Currencies=[["Currency", "Rate"], ["EUR", 1.2], ["USD", 1]],
        Settings=[
            ["Setting", "Value"],
            *(["Buyer name", "Oak Ltd"], ["Buyer address", "1 Mill Lane"]),
            *(["Order date", Date("2031-03-01")], ["Order number", "P7"]),
        ],
    )
    assert orders(path) == 0
    rows, due = document(path, "Acme"), datetime(2031, 3, 11)
    for row in (
        ["Purchase order P7-01"], ["Oak Ltd"], ["1 Mill Lane"],
        ["Bolt", "007", due, 3, 40, 120, 50, 100, 0.1, 54], ["Nut", due, 50, 3, 150],
        ["Total in EUR", 204], ["Delivery", 7], ["Total in USD", 7],
    ):  # fmt: skip
        assert row in rows
    bolt, *_ = listed = lines(path)
    assert [bolt[name] for name in ("Quantity", "Unit price", "Currency", "Amount")] == [
        "120", "0.45", "EUR", "64.8",
    ]  # fmt: skip
    assert [row["Material"] for row in listed] == ["Bolt", "Nut", "Delivery", "Duty"]
    assert sum(float(row["Amount"]) for row in listed) == pytest.approx(record["total_cost"] - 5)
    assert ["Borg"] in document(path, "not awarded/Borg")
    assert not books.audit_errors(tmp_path / "out" / "Acme.xlsx")


def test_a_package_price_is_one_sum(tmp_path, capsys):
    offer = [["Package", "Vendor", "Material", "Package price"], ["Lot", "Borg", "Bolt", 199]]
    path, _ = solved(capsys, tmp_path, Packages=[*offer, ["Lot", "Borg", "Nut"]])
    orders(path)
    figures = {v for row in document(path, "Borg") for v in row if isinstance(v, int | float)}
    assert figures == {100, 50, 199}
    assert sum(float(row["Amount"]) for row in lines(path)) == pytest.approx(199)


def test_a_years_award_is_a_notice_and_with_stock_an_order_for_today(tmp_path, capsys):
    headings = ["Material", "Annual demand", "Order cost", "Holding cost", "On hand"]
    rows = [headings, ["Bolt", 3650, 20, 3.65, 10], ["Nut", 3650, 20, 3.65, 900]]
    vendors = [["Vendor", "Lead time days"], ["Acme", 5], ["Borg", 5]]
    path, _ = solved(capsys, tmp_path, Vendors=vendors, Materials=[row[:4] for row in rows])
    orders(path)
    assert document(path, "Acme")[0] == [f"Notice of award AW-{date.today():%Y%m%d}-01"]
    assert [row["Quantity"] for row in lines(path)] == ["3650", "3650"]
    solved(capsys, tmp_path, Vendors=vendors, Materials=rows)
    orders(path, "--force")
    [line] = lines(path)
    assert (line["Material"], float(line["Quantity"])) == ("Bolt", pytest.approx(200))
    assert document(path, "Acme")[0][0].startswith("Purchase order")


def test_without_a_plan_or_after_a_change_nothing_is_written(tmp_path, capsys):
    assert orders(simple(tmp_path)) == 2 and "no current plan" in capsys.readouterr().err
    path, _ = solved(capsys, tmp_path)
    books.edit(path, lambda file: file["Quotes"].cell(3, 3, 2.01))
    assert orders(path) == 2 and "other input" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
    books.edit(path, lambda file: file["Quotes"].cell(3, 3, 2))
    assert orders(path) == 0


def test_no_file_is_replaced_unasked_and_none_of_an_earlier_plan_stays(tmp_path, capsys):
    path, _ = solved(capsys, tmp_path)
    assert orders(path) == 0 and orders(path) == 2 and "--force" in capsys.readouterr().err
    quotes = [["Material", "Vendor", "Price"], ["Bolt", "Borg", 1], ["Nut", "Borg", 1]]
    solved(capsys, tmp_path, Quotes=[*quotes, ["Nut", "Acme", 3]])
    assert orders(path, "--force") == 0
    out = tmp_path / "out"
    found = {each.relative_to(out).as_posix() for each in out.rglob("*.xlsx")}
    assert found == {"Borg.xlsx", "not awarded/Acme.xlsx"} and (out / "Acme.xlsx.old").exists()


def test_text_stays_text_and_a_name_is_no_path(tmp_path, capsys):
    vendor, names = "../=Acme()", ["=1+1", "-Nut", "@A", "007", 'a,"b']
    path, _ = solved(
        capsys,
        tmp_path,
        Vendors=[["Vendor"], [vendor]],
        Materials=[["Material", "Quantity"], *([name, 1] for name in names)],
        Quotes=[["Material", "Vendor", "Price"], *([name, vendor, 1e-7] for name in names)],
    )
    orders(path)
    assert [row["Material"] for row in lines(path)] == ["'=1+1", "'-Nut", "'@A", "007", 'a,"b']
    assert lines(path)[0]["Amount"] == "0.0000001"
    [order] = (tmp_path / "out").glob("*.xlsx")
    assert {vendor, *names} <= set(cells(order).values())
    assert not any(b"<f>" in part for part in books.parts(order).values())
