import re
import shutil
import subprocess
import sys
from itertools import chain
from zipfile import ZipFile

import pytest
import xlwings
from openxml_audit import OpenXmlValidator, ValidationSeverity
from pyopenvba import ExcelFile
from pyvbaanalysis import ConditionalCompilationEnvironment, analyze_workbook

from addin.command import main
from addin.functions.catalogue import FUNCTIONS
from addin.installing.places import places
from tests.addin.libreoffice.office import CHECKOUT


def parts(path):
    with ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def sources(path):
    with ExcelFile(path) as package:
        return package.vba_modules()


def audit_errors(path):
    found = OpenXmlValidator().validate(path).errors
    return [str(error) for error in found if error.severity == ValidationSeverity.ERROR]


@pytest.fixture(params=[0, 1], ids=["xlsm", "xlam"])
def file(request, built):
    return built[request.param]


def test_the_package_is_valid(file):
    assert audit_errors(file) == []
    assert b"macroEnabled.main+xml" in parts(file)["[Content_Types].xml"]


def test_the_analyser_finds_nothing_in_our_modules_and_no_error_in_xlwings(file):
    found = analyze_workbook(file)
    assert {"Commands", "Tasks", "Functions", "xlwings"} <= set(found)
    faults = [
        (module, finding.message)
        for module, findings in found.items()
        for finding in findings
        if module != "xlwings" or finding.severity.value == "error"
    ]
    assert faults == []


def test_the_mac_branches_of_the_changed_xlwings_module_have_no_error(built):
    mac = {"MAC": True, "WIN32": False, "WIN64": False, "MAC_OFFICE_VERSION": 16}
    environment = ConditionalCompilationEnvironment(compiler_constants=mac)
    found = analyze_workbook(built[1], only=["xlwings"], conditional_compilation=environment)
    assert [each.message for each in found["xlwings"] if each.severity.value == "error"] == []


def test_every_macro_that_a_button_or_the_ribbon_names_exists(built):
    workbook, add_in = ("".join(sources(path).values()) for path in built)
    buttons = re.findall(r"\[0\]!(\w+)", parts(built[0])["xl/drawings/buttons.vml"].decode())
    ribbon = parts(built[1])["customUI/customUI.xml"].decode()
    actions = re.findall(r'onAction="(\w+)"', ribbon)
    starters = chain(*places("win32", built[0].parent, {}).starters.values())
    assert sorted(re.findall(r'tag="([^"]+)"', ribbon)) == sorted(path.name for path in starters)
    assert (len(buttons), len(actions)) == (2, 16)
    assert all(f"Public Sub {name}()" in workbook for name in buttons)
    assert all(f"Public Sub {name}(control As Object)" in add_in for name in actions)
    assert b'Target="customUI/customUI.xml"' in parts(built[1])["_rels/.rels"]


def test_each_sheet_has_its_module_and_xlwings_keeps_its_licence(file):
    modules, text = sources(file), b"".join(parts(file).values()).decode("latin-1")
    assert set(re.findall(r'codeName="(\w+)"', text)) <= set(modules)
    assert "As Dictionary" not in modules["xlwings"]  # a class that is left out
    assert "BSD 3-clause license" in modules["xlwings"]
    assert max(len(line) for source in modules.values() for line in source.splitlines()) < 1024


def test_help_texts_fit_excel():
    texts = [each.help for function in FUNCTIONS for each in (function, *function.arguments)]
    assert all(0 < len(text) <= 255 and text.isascii() for text in texts)


def test_a_headless_run_keeps_the_buttons_and_macros(built, tmp_path):
    path = shutil.copy(built[0], tmp_path)
    subprocess.run([sys.executable, "-m", "solver", path], cwd=CHECKOUT, check=True)
    before, after = parts(built[0]), parts(path)
    for name in ("vbaProject.bin", "drawings/buttons.vml", "worksheets/sheet1.xml"):
        assert after[f"xl/{name}"] == before[f"xl/{name}"]
    assert b'name="Summary"' in after["xl/workbook.xml"]
    assert audit_errors(path) == []

    # That workbook now holds the buyer's work, which a new build must not replace unasked.
    assert main(["build", str(tmp_path)]) == 1
    assert parts(path) == after
    assert main(["build", str(tmp_path), "--force"]) == 0
    assert main(["build", str(tmp_path)]) == 0
    assert sorted(each.name for each in tmp_path.iterdir()) == [
        "VendorPlan.xlam",
        "VendorPlan.xlsm",
    ]


def test_another_xlwings_is_refused_with_the_mend(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(xlwings, "__version__", "0.30.0")
    assert main(["build", str(tmp_path)]) == 1
    assert "pip install xlwings==0.37.8" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_file_in_place_of_the_folder_is_named(tmp_path, capsys):
    (tmp_path / "taken").touch()
    assert main(["build", str(tmp_path / "taken")]) == 1
    assert "taken" in capsys.readouterr().err
