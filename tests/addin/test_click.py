"""The built workbook's buttons, pressed in LibreOffice."""

import csv
import json
import pickle
import re
import shutil
from unittest.mock import patch
from zipfile import ZipFile

import pytest
from openpyxl import Workbook
from pyopenvba import ExcelFile

from addin.live.connection import connect
from addin.live.reading import read_sheets
from addin.versions import EARLIER_TASKS, TASKS
from tests.addin.libreoffice.office import use_stand_in
from tests.addin.windows import windows_engine
from tests.workbook import books
from workbook import bids, pipeline, template
from workbook.reading import interpret, load
from workbook.report.ownership import KEPT, OUT_OF_DATE

XLSX = "Calc MS Excel 2007 XML"
AUTOMATIC, MANUAL = -4105, -4135


def opened(office, source, path):
    shutil.copy(source, path)
    use_stand_in(path)
    return office.open(path)


def cells(book, sheet, address):
    return book.Worksheets(sheet).Range(address).cells


def active(book):
    return book.document.CurrentController.ActiveSheet.Name


def comparable(rows):
    """The filled cells by position, without the row that has the time of the run."""
    return {
        (r, c): pytest.approx(value, rel=1e-9, abs=1e-9) if isinstance(value, float) else value
        for r, row in enumerate(rows)
        for c, value in enumerate(row)
        if value not in (None, "") and row[0] != "Time"
    }


def assert_same_as_headless(book, path):
    """Save the live workbook, run the command's pipeline on the file, and compare every cell."""
    book.export(path.as_uri(), XLSX)
    outcome = pipeline.run(load(path))
    live = {sheet.name: sheet for sheet in load(path, wanted=lambda name: True)}
    for page in outcome.pages:
        sheet = live[page.name]
        assert (sheet.first_row, sheet.first_column) == (1, 1)
        assert comparable(sheet.rows) == comparable(page.rows), page.name
    return outcome


def click(office, book, label="Optimize"):
    record = office.click(book, label)
    assert record["error"] is None
    assert record["processes"] == []
    return record


def test_clicks_give_the_headless_report_as_the_buyer_edits(office, built, tmp_path):
    book, saved = opened(office, built[0], tmp_path / "Zoë's $bid=1.xlsm"), tmp_path / "saved.xlsx"
    names = [row[0] for row in cells(book, "Settings", "A1:A60").DataArray]
    cells(book, "Settings", f"B{names.index('Time limit') + 1}").setValue(300)  # No clock decides.
    record = click(office, book)
    first = assert_same_as_headless(book, saved)
    names = [sheet.Name for sheet in book.Worksheets]
    assert active(book) == "Summary"
    assert names[-len(first.pages) :] == [page.name for page in first.pages]
    assert {"Savings", "Scenario results", "Why"} <= set(names)
    for page in first.pages:
        drawn = list(book.Worksheets(page.name).ChartObjects)
        assert [chart.drawn.Title.String for chart in drawn] == [c.title for c in page.charts]
    chart, source = book.Worksheets("Summary").ChartObjects(1), first.pages[0].charts[0].source
    amounts = [row[1] for row in first.pages[0].rows[source.row + 1 : source.row + source.height]]
    assert [bar[0] for bar in chart.drawn.Data.Data] == pytest.approx(amounts)
    # One read for each input sheet, and one of A1:A2 for each of those and Start.
    assert record["calls"].count(["Value2"]) == 2 * (len(names) - len(first.pages)) - 1
    assert record["calls"].count(["Value", None]) == len(first.pages)
    assert ["StatusBar", "VendorPlan: writing Summary"] in record["calls"]
    assert [call for call in record["calls"] if call[0] == "StatusBar"][-1] == ["StatusBar", False]
    assert office.application.Calculation == AUTOMATIC

    # A price that is changed through a formula, unsaved, while calculation is manual.
    cells(book, "Start", "F1").setValue(1)
    for row in range(2, 23):
        price = cells(book, "Quotes", f"C{row}")
        price.setFormula(f"={price.getValue()}*Start.F1")
    office.application.Calculation = MANUAL
    cells(book, "Start", "F1").setValue(1.5)
    click(office, book)
    dearer = assert_same_as_headless(book, saved)
    assert dearer.result.costs.material_purchase > 1.4 * first.result.costs.material_purchase
    assert [sheet.Name for sheet in book.Worksheets] == names
    assert book.Worksheets("Summary").ChartObjects.Count == 1
    assert office.application.Calculation == MANUAL
    office.application.Calculation = AUTOMATIC

    # A bad cell.
    cells(book, "Quotes", "C3").setFormula("=1/0")
    click(office, book)
    refused = assert_same_as_headless(book, saved)
    assert [(issue.sheet, issue.cell) for issue in refused.issues] == [("Quotes", "C3")]
    assert active(book) == "Issues"
    for page in first.pages[:-1]:
        assert cells(book, page.name, "A2").String == OUT_OF_DATE
    with ZipFile(saved) as package:
        issues = package.read(f"xl/worksheets/sheet{len(names)}.xml").decode()
    assert re.search(r'<hyperlink [^>]*location="(&apos;)?Quotes(&apos;)?!C3"', issues)

    # Fewer rows, over a sheet on which the buyer has hidden some.
    cells(book, "Quotes", "C3").setValue(5)
    cells(book, "Assignments", "A7:A9").Rows.IsVisible = False
    cells(book, "Scenarios", "A2:F20").clearContents(31)
    for row in range(3, 6):
        cells(book, "Products", f"B{row}").setValue(0)
    click(office, book)
    fewer = assert_same_as_headless(book, saved)
    assert 0 < len(fewer.result.plan.quotes) < len(first.result.plan.quotes)
    assert active(book) == "Summary"
    assert cells(book, "Assignments", "A8").Rows.IsVisible
    assert book.Worksheets("Scenario results").ChartObjects.Count == 0
    assert "nothing to show" in cells(book, "Scenario results", "A4").String


def small_workbook(path):
    """Has what a live read could get wrong, and a sheet of the user's called Summary."""
    book = template.blank()
    for name in book.sheetnames[1:]:
        del book[name]
    tables = {
        "Summary": [["My own notes"]],
        "Vendors": [["Vendor", "Distance"], ["007", 100], ["'t Hoekje", 100]],
        "Materials": [["Material", "Annual demand"], ["x", 1000], ["1/2", 500]],
        "Quotes": [
            [],
            [None, "Material", "Vendor", "Unit price", "Freight rate"],
            [None, "x", "007", 2, 0.000049],
            [None, None, "'t Hoekje", 3],
            [],
            [None, "1/2", "'t Hoekje", 4],
        ],
        "Settings": [["Setting", "Value"], ["Freight basis", "Per unit"]],
        "Scenarios": [
            ["Scenario", "Sheet", "Item", "Column", "Change"],
            ["Busy", "Materials", None, "Annual demand", 0.2],
        ],
    }
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cell in (book["Materials"]["A2"], book["Quotes"]["B3"]):
        cell.value, cell.data_type = "=SUM(1,2)", "s"
    book["Quotes"].merge_cells("B3:B4")
    book["Quotes"]["E3"].number_format = '"$"#,##0.00'
    book["Scenarios"]["E2"].number_format = "0%"
    book.save(path)
    return path


def test_the_ribbon_works_on_a_plain_workbook_and_text_stays_text(office, built, tmp_path):
    add_in = opened(office, built[1], tmp_path / "VendorPlan.xlam")
    book = office.open(small_workbook(tmp_path / "plain.xlsx"))
    add_in.run("VendorPlanRibbonOptimize", book.document)
    assert office.wait_for_python()["error"] is None

    assert active(book) == "Summary (VendorPlan)"
    assert cells(book, "Summary", "A1").String == "My own notes"
    rows = cells(book, "Assignments", "A1:B12").DataArray
    assert ("=SUM(1,2)", "007") in rows
    assert ("1/2", "'t Hoekje") in rows
    totals = dict(cells(book, "Scenario results", "A1:B12").DataArray)
    assert totals["Busy"] == pytest.approx(1.2 * (2000 + 2000 + 1000 * 100 * 0.000049))

    # The buyer's note and chart stay, with the rows that they are about.
    noted = book.Worksheets("Assignments").sheet.Annotations
    noted.insertNew(cells(book, "Assignments", "A7").CellAddress, "Ask again")
    book.Worksheets("Scenario results").ChartObjects.Add(0, 300, 200, 100)
    cells(book, "Quotes", "D3").setValue(9)
    add_in.run("VendorPlanRibbonOptimize", book.document)
    assert office.wait_for_python()["error"] is None
    assert (noted.Count, book.Worksheets("Scenario results").ChartObjects.Count) == (1, 2)
    assert cells(book, "Assignments", "A1:B12").DataArray[2:] == rows[2:]
    assert cells(book, "Assignments", "A2").String == KEPT
    assert "007" not in str(cells(book, "Assignments (VendorPlan)", "A1:B12").DataArray)
    told = cells(book, active(book), "A2").String
    assert "Assignments has a note" in told and "Scenario results has a chart" in told


def test_check_data_names_a_date_and_solves_nothing(office, built, tmp_path):
    book = opened(office, built[0], tmp_path / "check.xlsm")
    click(office, book, "Check data")
    assert [sheet.Name for sheet in book.Worksheets][-2:] == ["Scenarios", "Issues"]
    assert active(book) == "Issues"

    cells(book, "Quotes", "C4").NumberFormat = 36  # LibreOffice's built-in short date
    click(office, book, "Check data")
    refused = assert_same_as_headless(book, tmp_path / "saved.xlsx")
    assert [(issue.cell, "date" in issue.message) for issue in refused.issues] == [("C4", True)]

    book.Worksheets("Issues").sheet.protect("")
    assert "Issues. It is protected." in office.click(book, "Check data")["error"]
    assert office.application.Calculation == AUTOMATIC
    assert office.application.ScreenUpdating


def test_the_whole_round_goes_through_the_buttons_as_with_the_command(office, built, tmp_path):
    def press(button, *picked):
        (office.folder / "picked.json").write_text(json.dumps([*map(str, picked)]))
        add_in.run(f"VendorPlanRibbon{button}", book.document)
        record = office.wait_for_python()
        assert record["error"] is None
        return record.get("told")

    def answer(returned):
        for column in (column for sheet in returned for column in sheet.iter_cols()):
            if any(str(cell.value).startswith("Unit price") for cell in column):
                for cell in (cell for cell in column if cell.value in (1, 3)):
                    cell.value += 0.25

    def calculate_one_price(workbook):
        workbook["Quotes"]["C4"] = "=1+2"

    path = books.small(tmp_path, vendors=("=Acme", "007"))
    books.edit(path, calculate_one_price)
    add_in, book = opened(office, built[1], tmp_path / "VendorPlan.xlam"), office.open(path)
    book.export((before := tmp_path / "before.xlsx").as_uri(), XLSX)
    assert "Wrote 2 bid sheets" in press("Request", tmp_path / "out")
    files = sorted((tmp_path / "out").iterdir())
    assert "already holds" in press("Request", tmp_path / "out")
    for file in files:
        books.edit(file, answer)

    assert "Took the bids of 2 of 2" in press("Collect", *files)
    book.export((live := tmp_path / "live.xlsx").as_uri(), XLSX)
    bids.collect(before, files)
    assert cells(book, "Quotes", "C4").Formula == "=1+2"
    ours, theirs = ({s.name: s.rows for s in load(each, lambda _: True)} for each in (live, before))
    assert list(ours) == list(theirs) and "1.25" in str(ours["Bid log"])
    for name in set(ours) - {"Bid log"}:  # which has the time
        assert comparable(ours[name]) == comparable(theirs[name]), name

    press("Feedback", tmp_path / "second")
    assert "rank" in books.text(tmp_path / "second" / files[0].name, "Bid").lower()
    assert "no current plan" in press("Orders", tmp_path / "orders")
    press("Optimize")
    assert "orders.csv" in press("Orders", tmp_path / "orders")
    lines = csv.DictReader((tmp_path / "orders/orders.csv").read_text("utf-8-sig").splitlines())
    assert sum(float(line["Amount"]) for line in lines) == cells(book, "Summary", "B6").Value == 225
    cells(book, "Quotes", "C3").setValue(1.75)
    assert "other input" in press("Orders", tmp_path / "stale")
    assert not (tmp_path / "stale").exists()


def test_a_refusal_brings_up_the_mapping_and_optimize_obeys_it(office, built, tmp_path):
    def optimize():
        add_in.run("VendorPlanRibbonOptimize", book.document)
        assert office.wait_for_python()["error"] is None
        return active(book)

    def read_as(heading):
        rows = cells(book, "Mapping", "C1:C20").DataArray
        return cells(book, "Mapping", f"D{rows.index((heading,)) + 1}")

    (plain := Workbook()).active.append(["Qa", "Qb", "Qc", "Qd"])
    plain.active.append(["Bolt", "Acme", 1.5, 100])
    plain.active.append(["Nut", "Borg", 0.5, 200])
    plain.save(tmp_path / "odd.xlsx")
    add_in = opened(office, built[1], tmp_path / "VendorPlan.xlam")
    book = office.open(tmp_path / "odd.xlsx")
    assert optimize() == "Mapping"
    assert "cannot be used" in cells(book, "Mapping", "A2").String
    source = read_as("Qc").Validation.getFormula1()
    assert ("Unit price",) in cells(book, "Mapping", source.rpartition(".")[2]).DataArray

    meanings = {"Qa": "Material", "Qb": "Vendor", "Qc": "Unit price", "Qd": "Nonsense"}
    for heading, meaning in meanings.items():
        read_as(heading).String = meaning
    assert optimize() == "Issues"
    assert read_as("Qd").String == "Nonsense"
    read_as("Qd").String = "Annual demand"
    assert optimize() == "Summary"
    assert cells(book, "Summary", "B6").Value == 250
    assert read_as("Qc").String == "Unit price"
    assert "cannot be used" not in cells(book, "Mapping", "A2").String


def test_a_workbook_with_the_earlier_macros_keeps_its_button(office, built, tmp_path):
    shutil.copy(built[0], path := tmp_path / "earlier.xlsm")
    with ExcelFile(path) as package:
        for module, new, old in (
            ("Tasks", f'String = "{TASKS}"', f'String = "{EARLIER_TASKS}"'),
            ("Tasks", 'Case "choices"', 'Case "unknown then"'),
            ("Survey", "code = FormatOf(block)", "code = block.NumberFormat"),
        ):
            source = package.get_module(module)
            assert new in source
            package.set_module(module, source.replace(new, old))
        package.save()
    book = opened(office, path, tmp_path / "VendorPlan.xlsm")
    click(office, book, "Check data")
    assert active(book) == "Issues"


@pytest.mark.parametrize("kind", ["tender", "purchase"])
def test_the_other_examples_get_their_shading_and_charts(office, built, tmp_path, kind):
    (path := tmp_path / "book.xlsx").write_bytes(template.to_bytes(template.example(kind=kind)))
    add_in, book = opened(office, built[1], tmp_path / "VendorPlan.xlam"), office.open(path)
    add_in.run("VendorPlanRibbonOptimize", book.document)
    assert office.wait_for_python()["error"] is None
    pages = {page.name: page for page in assert_same_as_headless(book, tmp_path / "x.xlsx").pages}
    for name, page in pages.items():
        assert book.Worksheets(name).ChartObjects.Count == len(page.charts)
    for place, style in pages["Bid comparison"].styles[-10:]:
        shade = cells(book, "Bid comparison", place.address).CellBackColor
        assert not style.fill or f"{shade:06X}" == style.fill


def test_the_button_reads_buyers_files_as_the_command_does(office, built, public_data, tmp_path):
    def reading(sheets):
        inputs = interpret(sheets)
        return pickle.dumps(inputs.problem), [str(issue) for issue in inputs.issues]

    opened(office, built[1], tmp_path / "VendorPlan.xlam")
    for source in sorted((public_data / "field").glob("*.xlsx")):
        book = office.open(path := shutil.copyfile(source, tmp_path / source.name))
        with windows_engine(office.application), patch("sys.argv", ["--hwnd=1"]):
            live = read_sheets(connect(path.name, "VendorPlan.xlam"))
        book.document.close(True)
        assert reading(live) == reading(load(path)), path.name
