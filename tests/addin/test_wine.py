"""The bundle on Windows Python under Wine, from Install to Uninstall. The tests run in order."""

import re
import shutil
import time
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

from addin.escaping import escaped, unescaped
from tests.addin import interpreter
from tests.addin.libreoffice.office import CHECKOUT
from tests.addin.test_click import comparable
from tests.addin.wine import Wine, adapt, unpack_test_tools, windows_path
from workbook import template
from workbook.command import main
from workbook.reading import load

LISTING = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\VendorPlan"
# What Formulas.bas and xlwings' module do, through the DLL's own interface.
FUNCTION = """
import ctypes, pathlib, sys, pythoncom, win32com.client
library = ctypes.WinDLL(str(pathlib.Path(sys.prefix, "xlwings64-0.37.8.dll")))
variant = (ctypes.c_uint64 * 3)()
command = pathlib.Path(sys.argv[1]).read_text("utf-8").encode("mbcs")
if library.XLPyDLLActivateAuto(variant, command, 1):
    sys.exit(ctypes.wstring_at(variant[1]))
server = pythoncom.ObjectFromAddress(variant[1], pythoncom.IID_IDispatch)
call = "addin.functions.server", "calculate", ("VP_EOQ", (1300.0, 8.0, 0.225)), None, None
print(win32com.client.dynamic.DumbDispatch(server).CallUDF(*call))
"""


@pytest.fixture(scope="module")
def pc(runtimes, tmp_path_factory, request):
    folder = tmp_path_factory.mktemp("pc")
    wine = Wine(folder)
    request.addfinalizer(wine.stop)
    with ZipFile(request.getfixturevalue("bundle")) as archive:
        archive.extractall(folder / "Down & out 鋼")
    download = folder / "Down & out 鋼/VendorPlan"
    adapt(download / "python", runtimes)
    done = wine.run(download / "Install.exe")
    assert done.code == 0 and "refused" not in done.text, done.text
    home = wine.profile / "AppData/Local/Programs/VendorPlan"
    return SimpleNamespace(run=wine.run, profile=wine.profile, download=download, home=home)


def ours(pc):
    """Wine links the desktop to a folder outside the profile."""
    places = [*pc.profile.rglob("*"), *(pc.profile / "Desktop").iterdir()]
    return {
        path.name for path in places if re.match(r"\.?vendorplan(\.xlam| .*)?$", path.name, re.I)
    }


def test_install_sets_up_the_ribbon_and_installing_again_upgrades(pc):
    shortcuts = {"VendorPlan Optimize.lnk", "VendorPlan Doctor.lnk"}
    assert ours(pc) == {"VendorPlan", ".vendorplan", "VendorPlan.xlam", *shortcuts}
    (pc.home / "python/outdated.py").touch()
    (pc.download / "python/vendorplan-version.txt").write_text("9.9")
    assert pc.run(pc.download / "Install.exe").code == 0
    assert not (pc.home / "python/outdated.py").exists()
    assert [path.name for path in pc.home.glob("python*")] == ["python"]
    assert "9.9" in pc.run("reg", "query", LISTING).text


def test_doctor_misses_only_excel(pc):
    shutil.rmtree(pc.download)  # The install must not need it.
    found = pc.run(pc.home / "Doctor.exe").text
    assert re.findall(r"BROKEN +(.*)\r", found) == ["Connection to Excel"], found
    assert "ok      Worksheet functions" in found and "Excel is not running" in found


def test_dropped_examples_get_the_same_cells_as_on_linux(pc, tmp_path):
    # As Explorer does, Wine quotes a path only if it has a space.
    names = ["R&D^%OS%.xlsx", "my bids (1) & more.xlsx", "فولاد鋼.xlsx", "stock.xlsx"]
    (here := tmp_path / "linux").mkdir()
    for kind, name in zip(template.KINDS, names, strict=True):
        (tmp_path / name).write_bytes(template.to_bytes(template.example(kind=kind)))
        assert main([shutil.copy(tmp_path / name, here)]) == 0
    done = pc.run(pc.home / "Optimize.exe", *(tmp_path / name for name in names))
    assert done.code == 0, done.text
    for name in names:
        found, wanted = (load(folder / name, lambda _: True) for folder in (tmp_path, here))
        assert "Summary" in [sheet.name for sheet in found]
        for sheet, expected in zip(found, wanted, strict=True):
            assert comparable(sheet.rows) == comparable(expected.rows), (name, sheet.name)


def test_the_commands_of_our_macros_start_the_function_server_and_a_click(pc, tmp_path):
    recorded = (pc.profile / ".vendorplan/interpreter.txt").read_text()
    temporary = escaped(windows_path(pc.profile / "Temp"))
    real = {"stream.ReadAll": f'"{recorded}"', 'FolderIn("TEMP")': f'Unescaped("{temporary}")'}
    macros = interpreter.excel(replaced=real | {"disk.FileExists(filePath)": "True"})
    command = macros.run("XLPyCommand")
    assert unescaped(recorded) in command
    (tmp_path / "solver.py").write_text("raise SystemExit('a stray file was run')")

    def call(line):
        (tmp_path / "command").write_text(line, "utf-8")
        return pc.run(pc.home / "python/python.exe", "-c", FUNCTION, "command", cwd=tmp_path).text

    assert "304.04" in call(command)
    # Not "Could not activate", which is what xlwings says after its two minutes.
    assert "process exited" in call(command.replace("import xlwings.utils", "import removed"))

    # A button's command gets as far as looking for Excel's window, which is not there.
    macros.run("VendorPlanOptimize")
    line = macros.run("Started").rpartition(" 2> ")[0]
    (tmp_path / "command").write_text(line, "utf-8")
    start = "import subprocess; subprocess.run(open('command', encoding='utf-8').read())"
    told = pc.run(pc.home / "python/python.exe", "-c", start, cwd=tmp_path).text
    assert "vendorplan-error.log" in told


def test_saving_and_the_command_pass_their_tests_on_windows_python(pc, runtimes, tmp_path):
    unpack_test_tools(tmp_path, runtimes)
    shutil.copytree(CHECKOUT / "tests", tmp_path / "tests", ignore=shutil.ignore_patterns("*.pyc"))
    start = "import os, sys; sys.path.append(os.getcwd()); import pytest; sys.exit(pytest.main())"
    tests = ("tests/workbook/saving", "tests/workbook/command", "-v", "-rsf", "--tb=short")
    done = pc.run(pc.home / "python/python.exe", "-c", start, *tests, cwd=tmp_path)
    print(done.text)
    assert done.code == 0
    assert "test_real_locks PASSED" in done.text and "hidden_attribute PASSED" in done.text


def test_uninstall_leaves_nothing(pc):
    done = pc.run(pc.home / "Uninstall.exe")
    assert done.code == 0, done.text
    for _ in range(1800):  # The last files go once the program has ended.
        if not pc.home.exists():
            break
        time.sleep(0.1)
    assert ours(pc) == set()
    assert pc.run("reg", "query", LISTING).code != 0
