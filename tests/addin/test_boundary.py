"""What only COM and AppleScript do, met through xlwings' own Windows and Mac code."""

import atexit
import sys
import threading
from decimal import Decimal
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
import xlwings

from addin.live import click, state
from addin.live.connection import ExcelError, connect, leave_other_excels_alone
from addin.live.placing import place
from addin.live.reading import read_sheets
from solver.result import Progress
from tests.addin.mac import k, mac_engine
from tests.addin.windows import ComError, windows_engine
from workbook.cells import Date, ErrorValue, Money, Percent
from workbook.issues import InputError
from workbook.report.blocks import Column, Table
from workbook.report.compose import compose

AUTOMATIC, MANUAL = -4105, -4135


@pytest.fixture
def com(monkeypatch, tmp_path):
    """Excel's COM objects, with one workbook of one sheet whose ranges are all `com.cells`."""
    application, book, sheet = MagicMock(Hwnd=7, Calculation=AUTOMATIC), MagicMock(), MagicMock()
    application.ScreenUpdating = application.EnableEvents = True
    book.Name, book.Application, sheet.Name = "Bids.xlsx", application, "Quotes"
    del book.FullName  # a URL on OneDrive, which nothing may need
    for collection, member in ((application.Workbooks, book), (book.Worksheets, sheet)):
        collection.return_value, collection.Count = member, 1
        collection.__iter__.side_effect = lambda member=member: iter([member])
    application.Run.return_value = "end"
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=none", "--from_xl=1", "--hwnd=7"])
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with windows_engine(application) as engine:
        yield SimpleNamespace(
            application=application, book=book, cells=sheet.Range.return_value, engine=engine
        )


def read(com, extent, values, *formats):
    com.application.Run.return_value = "\n".join([f"extent\t{extent}", *formats, "end"])
    com.cells.Value2 = values
    return read_sheets(connect("Bids.xlsx", "VendorPlan.xlam"))[0]


def test_every_error_code_that_xlwings_lists_and_the_newer_ones(com):
    errors = {**com.engine.cell_errors, -2146826243: "#SPILL!", -2146826238: "#CALC!"}
    sheet = read(com, f"A1:A{len(errors)}", tuple((code,) for code in errors))
    assert sheet.rows == [[ErrorValue(text)] for text in errors.values()]
    assert read(com, "A1", -2146826281.0).rows == [[-2146826281.0]]


def test_currency_keeps_its_decimals_and_formats_their_meaning(com):
    com.cells.Value = ((Decimal("0.0000"),),)
    formats = ("format\t$A$1\t$#,##0.00", "format\t$B$1\t0%", "format\t$C$1:$D$1\tm/d/yyyy")
    (row,) = read(com, "A1:D1", ((0.000049, 0.2, 45352.0, "text"),), *formats).rows
    assert row == [0.000049, 0.2, Date("2024-03-01"), "text"]
    assert [type(value) for value in row[:2]] == [Money, Percent]


@pytest.mark.parametrize(
    ("extent", "values", "rows"),
    [
        ("$C$5", "Vendor", [["Vendor"]]),
        ("$C$5", None, [[None]]),
        ("$C$5:$D$5", (("a", 17.0),), [["a", 17.0]]),
        ("$C$5:$C$7", (("a",), (None,), (True,)), [["a"], [None], [True]]),
    ],
)
def test_one_cell_row_or_column(com, extent, values, rows):
    sheet = read(com, extent, values)
    assert (sheet.rows, sheet.address(0, 0)) == (rows, "C5")


def test_a_stray_cell_far_away_is_named_and_not_read(com):
    with pytest.raises(InputError, match="Quotes!XFD1048576: The workbook is too large"):
        read(com, "A1:XFD1048576", None)


def test_nan_is_written_as_a_blank_and_text_as_text(com):
    page = compose("Quotes", [])
    page.rows = [[float("nan"), float("inf"), None, 2**40, "007", "=A1", "'t"]]
    place(connect("Bids.xlsx", "VendorPlan.xlam"), [page])
    assert com.cells.Value == [["", "", "", 2.0**40, "'007", "'=A1", "''t"]]


def test_excel_is_restored_and_the_buyer_gets_a_sentence_when_a_write_fails(com, tmp_path):
    def run(macro, book, sheet, request):
        assert macro == "'O''Neil.xlsm'!VendorPlanTask"
        if "reset" in request:
            assert (com.application.Calculation, com.application.ScreenUpdating) == (MANUAL, False)
            raise ComError("Call was rejected")
        return "extent\tA1\nend"

    com.application.Run.side_effect = run
    com.cells.Value2 = ((None,), (None,))
    com.book.Worksheets.Add.return_value = com.book.Worksheets.return_value
    com.book.Worksheets.return_value.Index = 1
    with pytest.raises(SystemExit, match="Call was rejected") as stop:
        click.main("optimize", "Bids~002Exlsx", "O~0027Neil~002Exlsm")
    assert "Traceback" not in stop.value.code
    assert "Traceback" in (tmp_path / "vendorplan-error.log").read_text()
    excel = com.application
    assert (excel.Calculation, excel.ScreenUpdating, excel.EnableEvents) == (AUTOMATIC, True, True)
    assert excel.StatusBar is False


def test_a_fault_in_the_solver_lands_on_issues(com, monkeypatch):
    monkeypatch.setattr(click, "read_sheets", lambda excel: [])
    monkeypatch.setattr(click.pipeline, "run", MagicMock(side_effect=MemoryError()))
    monkeypatch.setattr(click, "place", placed := MagicMock())
    com.cells.Value2 = ((None,), (None,))
    click.main("optimize", "Bids~002Exlsx", "VendorPlan~002Exlam")
    (page,) = placed.call_args.args[1]
    assert page.name == "Issues"
    assert "MemoryError" in str(page.rows)


def test_a_closed_workbook_and_another_xlwings_are_explained(com, monkeypatch):
    with pytest.raises(SystemExit, match="Gone is no longer open"):
        click.main("check", "Gone", "Gone")
    monkeypatch.setattr(xlwings, "__version__", "0.38.0")
    with pytest.raises(SystemExit, match=r"needs xlwings 0\.37\.8"):
        click.main("check", "Bids~002Exlsx", "VendorPlan~002Exlam")


def test_xlwings_does_not_get_to_kill_hidden_excels(com, monkeypatch):
    monkeypatch.setattr(atexit, "unregister", unregister := MagicMock())
    leave_other_excels_alone()
    unregister.assert_called_once_with(com.engine.cleanup)


def test_progress_reaches_the_status_bar_from_the_thread_that_connected():
    shown, seen = [], threading.Event()

    class App:
        def __setattr__(self, name, value):
            shown.append((name, value, threading.current_thread()))
            seen.set()
            raise ComError("Excel is busy")

    def work(progress, stop):
        progress(Progress("Searching", 3.2, 10.0, 2000.0, 1990.0))
        return seen.wait(60) and not stop()

    assert state.watched(App(), work) is True
    line = "VendorPlan: Searching  |  3 s of 10  |  best plan 2,000 a year  |  proven gap 0.50%"
    assert shown[0] == ("status_bar", line, threading.current_thread())


@pytest.mark.skipif(sys.platform == "win32", reason="Excel for Windows waits for each click")
def test_a_second_click_waits_its_turn(com):
    app = SimpleNamespace(pid=1)
    with state.only_run(app), pytest.raises(ExcelError, match="still"), state.only_run(app):
        pass


@pytest.mark.parametrize(
    ("extent", "values", "shown", "rows"),
    [
        ("A1", 0.000049, "$0.00", [[0.000049]]),
        ("A1:B1", ["a", ""], ["a", ""], [["a", None]]),
        ("A1:A2", [["#1"], [5.0]], [["#1"], ["####"]], [["#1"], [5.0]]),
        (
            "A1:B2",
            [[k.missing_value, ""], [k.missing_value, 0.0]],
            [["#DIV/0!", "#WERT!"], ["", "0"]],
            [[ErrorValue("#DIV/0!"), ErrorValue("#WERT!")], [None, 0.0]],
        ),
    ],
)
def test_a_mac_gives_flat_rows_and_errors_as_blanks(extent, values, shown, rows):
    with mac_engine(["Quotes"]) as mac:
        mac.answers = {
            ("run_VB_macro",): f"extent\t{extent}\nend",
            ("value2", "get"): values,
            ("string_value", "get"): shown,
        }
        assert read_sheets(connect("Zoë.xlsx", "VendorPlan.xlam"))[0].rows == rows


def test_a_mac_is_sent_only_terms_of_its_dictionary():
    table = Table([Column("Cost"), Column("Amount", "0")], [["Freight", 2**40]], chart="Costs")
    page = compose("Summary", [table])
    with mac_engine(["Quotes"]) as mac:
        excel = connect("Zoë.xlsx", "VendorPlan.xlam")
        with state.quiet(excel.app):
            place(excel, [page])
    assert mac.sheets == ["Quotes", "Summary"]
    sets = {path[-2]: arguments[0] for path, arguments, _ in mac.events if path[-1] == "set"}
    assert ["'Freight", 2.0**40] in [row[:2] for row in sets["value"]]
    assert (sets["chart_title_text"], sets["chart_type"]) == ("Costs", k.bar_clustered)
    assert (sets["calculation"], sets["screen_updating"]) == (k.calculation_automatic, True)
