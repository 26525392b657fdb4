"""What only COM and AppleScript do, met through xlwings' own Windows and Mac code."""

import atexit
import os
import sys
import threading
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
import xlwings
from openpyxl import Workbook

from addin.live import click, connection, dialogs, escape, showing, state
from addin.live.connection import ExcelError, connect, leave_other_excels_alone
from addin.live.onedrive import local_path
from addin.live.placing import place
from addin.live.reading import read_sheets, read_tops
from solver.instances import generate
from solver.result import Ending, Progress, Result, Status
from tests.addin import interpreter
from tests.addin.mac import k, mac_engine
from tests.addin.windows import ComError, windows_engine
from workbook import template
from workbook.cells import Date, ErrorValue, Money, Percent
from workbook.issues import InputError
from workbook.reading import load
from workbook.report.blocks import Column, Table
from workbook.report.compose import compose
from workbook.report.layout import Area, Style
from workbook.report.ownership import REFRESH_PIVOTS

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
    assert isinstance(row[0], Money) and isinstance(row[1], Percent)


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
        return "extent\tA1\nend" if "survey" in request else "end"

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
    monkeypatch.setattr(showing, "place", placed := MagicMock())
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
    line = "VendorPlan: Searching  |  3 s of 10  |  best plan 2,000  |  proven gap 0.50%"
    assert shown[0] == ("status_bar", f"{line}  |  Esc stops", threading.current_thread())


def test_the_status_bar_has_the_plan_while_it_is_compared():
    plan = SimpleNamespace(status=Status.OPTIMAL, total_cost=2000.0)
    line = state.status_line(Progress("Comparing", 1, 10, 2000.0, 2000.0), plan)
    assert line.startswith("VendorPlan: the best plan costs 2,000, proven  |  Comparing")


@pytest.mark.parametrize("planned", [True, False])
def test_escape_in_excel_delivers_the_best_plan_so_far(com, monkeypatch, tmp_path, planned):
    template.write(path := tmp_path / "hard.xlsx", generate(15, 20, 30, 1), {"Time limit": 300})
    keyboard, pressed, run = MagicMock(), threading.Event(), click.pipeline.run
    keyboard.GetAsyncKeyState = lambda key: 0x8000 * (key == 27 and pressed.is_set())
    keyboard.GetWindowThreadProcessId = lambda _, to: setattr(to.contents, "value", os.getpid())

    def run_and_press(sheets, progress, stop, **others):
        if planned:
            return run(sheets, progress=lambda at: at.cost and pressed.set(), stop=stop, **others)
        result = Result(Status.UNKNOWN, ending=Ending.INTERRUPTED)
        return click.pipeline.Outcome(result.status, 4, "", result=result)

    monkeypatch.setattr(escape, "_keyboard", lambda: keyboard)
    monkeypatch.setattr(click, "read_sheets", lambda _: load(path))
    monkeypatch.setattr(click.pipeline, "run", run_and_press)
    monkeypatch.setattr(click, "show", shown := MagicMock())
    click.main("optimize", "Bids~002Exlsx", "VendorPlan~002Exlam")
    outcome = shown.call_args.args[1]
    if planned:
        assert outcome.result.plan and outcome.result.ending is Ending.INTERRUPTED
    else:  # Issues alone, so the earlier results stay.
        assert [page.name for page in outcome.pages] == ["Issues"]
        assert "stopped" in outcome.issues[0].message


def test_escape_in_another_program_stops_nothing():
    keyboard = MagicMock(**{"GetAsyncKeyState.return_value": 1})
    keyboard.GetWindowThreadProcessId = lambda _, to: setattr(to.contents, "value", 7)
    assert [escape._on_windows(keyboard, excel)() for excel in (7, 8)] == [True, False]


def test_a_workbook_with_earlier_macros_borrows_those_of_the_add_in(com):
    old = "This file is from another version of VendorPlan."
    com.application.Run.side_effect = lambda macro, *_: old if "xlsm" in macro else "end"
    excel = connect("Bids.xlsx", "VendorPlan.xlsm")
    excel.use_current_macros()
    assert excel.run("Quotes", [("additions",)]) == "end"
    com.application.Run.side_effect = [old, ComError("Cannot run the macro"), old, old]
    with pytest.raises(ExcelError, match="install"):
        connect("Bids.xlsx", "VendorPlan.xlsm").use_current_macros()


def test_a_pivot_table_on_results_gets_a_word_and_manual_formulas_are_calculated(com, monkeypatch):
    com.application.Calculation, com.cells.Value2 = MANUAL, ((None,), (None,))
    com.application.Run.return_value = "Issues!R4C1:R9C2\nend"
    monkeypatch.setattr(showing, "place", placed := MagicMock())
    showing.show(connect("Bids.xlsx", "VendorPlan.xlam"), click.pipeline.refusal([]))
    assert REFRESH_PIVOTS in placed.call_args.args[1][0].rows[1][0]
    com.application.Calculate.assert_called_once()


def test_a_shaded_table_takes_few_steps_and_no_address_is_too_long(com):
    page, shade = compose("Quotes", []), Style('"✓ "0', fill="E2F0D9")
    cells = [Area(row, column) for row in range(400) for column in (1, 3)]
    page.styles = [(cell, shade) for cell in cells]
    place(connect("Bids.xlsx", "VendorPlan.xlam"), [page])
    requests = "\n".join(call.args[3] for call in com.application.Run.call_args_list)
    steps = [line.split("\t") for line in requests.split("\n") if line.startswith("style")]
    assert ",".join(step[1] for step in steps) == ",".join(cell.address for cell in cells)
    assert len(steps) < 20 and max(len(step[1]) for step in steps) <= 255


@pytest.mark.skipif(sys.platform == "win32", reason="Excel for Windows waits for each click")
def test_a_second_click_waits_its_turn(com):
    app = SimpleNamespace(pid=1)
    with state.only_run(app), pytest.raises(ExcelError, match="still"), state.only_run(app):
        pass


def test_a_mac_gets_every_value_from_the_macros_and_none_from_applescript(tmp_path, monkeypatch):
    rows = [
        ["a\tb\nend", "~0041 é鋼", None],
        [0.1 + 0.2, -4.9e-25, 2.0**60],
        ["#DIV/0!", True, "#N/A"],
    ]
    book = Workbook()
    book.active.title = "Quotes"
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    macros = interpreter.excel(tmp_path / "book.xlsx", system="Macintosh")
    macros.add_module('Sub Add()\nRange("A2").Value = 0.1 + 0.2\nEnd Sub', name="Hand")
    macros.run("Add")
    monkeypatch.setattr(connection, "_CELLS_A_CALL", 6)

    def run(_, arg1, arg2, arg3):
        return macros.run("VendorPlanTask", "book.xlsx", arg2, arg3)

    with mac_engine(["Quotes"]) as mac:
        mac.answers = {("run_VB_macro",): run}
        excel = connect("Zoë.xlsx", "VendorPlan.xlam")
        (sheet,), tops = read_sheets(excel), read_tops(excel)
    assert sheet.rows == [*rows[:2], [ErrorValue("#DIV/0!"), True, ErrorValue("#N/A")]]
    assert tops == {"Quotes": [rows[0][0], rows[1][0]]}
    assert not any("value" in str(path) for path, _, _ in mac.events)


def test_a_mac_waits_for_a_cell_that_is_being_edited_but_not_for_a_closed_excel(monkeypatch):
    monkeypatch.setattr(connection, "_SECONDS_BETWEEN_TRIES", 0)
    busy, closed = RuntimeError("OSERROR: -50"), RuntimeError("OSERROR: -609")
    with mac_engine(["Quotes"]) as mac:
        excel = connect("Zoë.xlsx", "VendorPlan.xlam")
        replies = [busy, busy, k.missing_value, "end", "a\nend", busy, closed]
        mac.answers = {("run_VB_macro",): MagicMock(side_effect=replies)}
        assert excel.lines("Quotes", ("additions",)) == ["a"]
        with pytest.raises(RuntimeError, match="-609"):
            excel.run("Quotes", [("reset",)])


def test_a_mac_that_knows_only_the_other_spelling_of_run_is_asked_with_that():
    with mac_engine(["Quotes"]) as mac:
        unknown = MagicMock(side_effect=RuntimeError("OSERROR: -1708"))
        mac.answers = {("run_VB_macro",): unknown, ("run_VB_Macro",): True}
        assert escape.escape_key(connect("Zoë.xlsx", "VendorPlan.xlam"))() is True


def test_a_mac_click_ends_in_our_own_clean_up_and_no_other(monkeypatch):
    with mac_engine(["Quotes"]) as mac:
        hooks = [sys.modules["xlwings._xlmac"].cleanup]
        monkeypatch.setattr(atexit, "register", hooks.append)
        monkeypatch.setattr(atexit, "unregister", hooks.remove)
        with pytest.raises(SystemExit):
            click.main("check", "Gone", "VendorPlan~002Exlam")
        (hook,) = hooks
        hook()
    assert mac.events[-1][1] == ("'VendorPlan.xlam'!xlwings.CleanUp",)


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


def test_a_web_address_from_a_dialog_leads_to_the_synced_copy_or_is_explained(com, tmp_path):
    site = "https://firm.sharepoint.example/sites/Buying/Shared Documents/"
    (bids := tmp_path / "Buying - General" / "50% bids").mkdir(parents=True)
    libraries = [("https://d.docs.example/1a", tmp_path), (site, bids.parent)]
    for address in ("50% bids", "General/50%25%20bids"):
        assert local_path(site + address, libraries) == bids
    with pytest.raises(ExcelError, match="This PC"):
        local_path(f"{site}Other/50% bids", libraries)
    com.application.Run.return_value = f"{site}a.xlsx\nend"
    with pytest.raises(ExcelError, match="is on the web"):
        dialogs.choose(connect("Bids.xlsx", "VendorPlan.xlam"), "Choose", folder=False)


def test_names_reach_a_dialog_as_text(com, monkeypatch):
    com.application.Run.return_value = "C:~005C~0639.xlsx\nend"
    excel = connect("Bids.xlsx", "VendorPlan.xlam")
    assert dialogs.choose(excel, "Choose", folder=False) == [Path("C:\\ع.xlsx")]
    dialogs.tell(excel, 'a\t"b"\n' + "c" * 2000)
    assert com.application.Run.call_args.args[3] == "tell\ta~0009~0022b~0022~000A...\nend"

    excel.on_mac, run = True, MagicMock(**{"return_value.stdout": "/a b\n/c\n\n"})
    monkeypatch.setattr(dialogs.subprocess, "run", run)
    assert dialogs.choose(excel, "Choose", folder=False) == [Path("/a b"), Path("/c")]
    dialogs.tell(excel, '-O"Neil')
    *script, text = run.call_args.args[0]
    assert text == '-O"Neil' and "Neil" not in str(script)
