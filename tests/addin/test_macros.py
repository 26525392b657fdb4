"""Our VBA, and xlwings' own Windows launcher, run in an interpreter."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from addin.escaping import escaped, unescaped
from addin.functions.catalogue import FUNCTIONS
from addin.values import Survey
from tests.addin.interpreter import excel
from workbook.cells import area


def state(application):
    names = ("Calculation", "ScreenUpdating", "EnableEvents", "StatusBar")
    return [application.evaluate(f"Application.{name}") for name in names]


def messages(application):
    return "".join(dialog[1] for dialog in application.dialogs)


@pytest.mark.parametrize(
    ("macro", "action"), [("VendorPlanOptimize", "optimize"), ("VendorPlanCheck", "check")]
)
def test_a_workbook_has_no_say_in_the_command(macro, action, tmp_path):
    book, name = Workbook(), "bid & 'x' $HOME %TEMP%;=é.xlsx"
    book.create_sheet("code.py")
    for title in ("xlwings.conf", "myaddin.conf", "vendorplan.conf"):
        book.create_sheet(title).append(["INTERPRETER_WIN", "C:\\other.exe"])
    book.save(tmp_path / name)
    application = excel(tmp_path / name)
    before = state(application)
    application.run(macro)

    line = application.run("Started")
    assert messages(application) == ""
    assert '"C:\\Zoë\\python.exe" -B -c' in line
    assert 'prepare_sys_path(\\"false;;;;;;\\")' in line
    called, coded, _ = line.split("click.main('")[1].split("')")[0].split("', '")
    assert (called, unescaped(coded)) == (action, name)
    assert coded.replace("~", "").isalnum()
    assert not any(text in line for text in ("other.exe", "embedded", "$HOME"))
    # The stand-in leaves Excel as a Python that was killed while writing would.
    assert state(application) == before


def test_a_blocked_start_restores_excel_and_says_what_to_do():
    application = excel(fails=True)
    before = state(application)
    application.run("VendorPlanOptimize")
    assert "python -m addin doctor" in messages(application)
    assert state(application) == before


@pytest.mark.parametrize("arranged", [{"there": False}, {"system": "Macintosh"}])
def test_a_missing_install_is_explained(arranged):
    application = excel(**arranged)
    application.run("VendorPlanOptimize")
    assert "python -m addin install" in messages(application)
    assert application.run("Started") == ""


def test_only_a_click_can_make_xlwings_start_a_program():
    application = excel()
    application.run("RunPython", "print(1)")
    assert application.run("Started") == ""


def test_the_ribbon_opens_a_copy_of_the_installed_files_and_gives_help():
    application = excel(there=False)
    application.add_module("Sub Press(name)\nApplication.Run name, Nothing\nEnd Sub", name="Hand")
    for button in ("Template", "Example", "Help"):
        application.run("Press", f"VendorPlanRibbon{button}")
    template, example, steps = (dialog[1] for dialog in application.dialogs)
    assert "python -m addin install" in template == example
    assert "Optimize" in steps
    assert len(steps) < 1024  # MsgBox cuts the rest


@pytest.fixture(scope="module")
def shared_excel():
    return excel()


@given(st.text(st.characters(max_codepoint=0xD7FF), max_size=12))
def test_vba_and_python_escape_alike(shared_excel, text):
    assert unescaped(shared_excel.run("Escaped", text)) == text
    assert shared_excel.run("Unescaped", escaped(text)) == text


@given(st.text())
def test_escaped_text_is_plain_ascii(text):
    assert unescaped(escaped(text)) == text
    assert escaped(text).isascii()
    assert '"' not in escaped(text)


def test_a_mac_interpreter_is_one_word_for_the_shell(shared_excel):
    assert shared_excel.run("ShellQuoted", "/Users/O'Neil Jr/python") == (
        "'/Users/O'\\''Neil Jr/python'"
    )


def test_the_survey_ends_at_the_last_value_and_a_reset_clears_the_filter(tmp_path):
    book = Workbook()
    sheet = book.active
    for row in (["Name", "Price"], ["a", 1], [None, 2], [], ["b", 3]):
        sheet.append(row)
    sheet["B3"].number_format = sheet["H90000"].number_format = "0%"
    sheet.merge_cells("A2:A3")
    sheet.auto_filter.ref = "A1:B5"
    sheet.row_dimensions[5].hidden = True
    book.save(tmp_path / "kept.xlsx")
    application = excel(tmp_path / "kept.xlsx")

    def task(request):
        return application.run("VendorPlanTask", "kept.xlsx", "Sheet", request)

    assert Survey.parse(task("survey\nend")) == Survey(
        area("A1:B5"), [(area("B3"), "0%")], [area("A2:A3")]
    )
    assert "cut short" in task("reset")
    assert "another version" in task("unheard of\nend")
    application.add_module('Sub Tidy()\nRange("H90000").Clear\nEnd Sub', name="Hand")
    application.run("Tidy")
    assert task("reset\nend") == "end"
    assert not application.evaluate("ActiveSheet.AutoFilterMode")
    assert not application.evaluate("ActiveSheet.Rows(5).Hidden")
    assert application.sheet(1).value("B5") is None


def test_a_wrapper_turns_two_answers_into_errors_and_never_raises():
    application = excel()
    for reply, shown in (("#NUM!", 2036), ("#VALUE!", 2015)):
        application.run("Answer", reply)
        assert application.evaluate("CStr(VP_EOQ(1, 2, 3))") == f"Error {shown}"
    application.run("Answer", 2.5)
    assert application.evaluate("VP_SAFETY_STOCK(1, 2)") == 2.5
    assert application.run("Received")[2] == ["VP_SAFETY_STOCK", [1, 2, None]]
    assert "Windows" in excel(system="Macintosh").evaluate("VP_EOQ(1, 2, 3)")
    assert "doctor" in excel(fails=True).evaluate("VP_EOQ(1, 2, 3)")


def test_every_function_is_described_with_all_its_arguments():
    application = excel(replaced={"    Describe entries": "    Sent = entries"})
    application.run("Auto_Open")
    assert application.run("Received") == [
        [each.name, each.help, [argument.help for argument in each.arguments]] for each in FUNCTIONS
    ]
