import sys
from dataclasses import replace
from pathlib import Path

import pytest
import xlwings
from pyopenvba import ExcelFile

import workbook
from addin.command import main
from addin.escaping import escaped, unescaped
from addin.installing import doctor, probe
from addin.installing.places import places
from addin.installing.setup import install
from tests.addin.libreoffice.office import CHECKOUT

SANDBOX = "Library/Containers/com.microsoft.Excel/Data"
SCRIPT = "Library/Application Scripts/com.microsoft.Excel/xlwings-0.37.8.applescript"
KINDS = ("", " tender", " purchase", " stock")
OWN = ("interpreter.txt", *(f"{n}{kind}.xlsx" for n in ("Template", "Example") for kind in KINDS))
LAYOUTS = {
    "win32": {
        "Roaming/Microsoft/Excel/XLSTART/VendorPlan.xlam",
        *(f".vendorplan/{n}" for n in OWN),
    },
    "darwin": {
        "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/"
        "Excel/VendorPlan.xlam",
        SCRIPT,
        *(f"{SANDBOX}/.vendorplan/{name}" for name in (*OWN, "added-script")),
    },
}


@pytest.fixture
def home(tmp_path, monkeypatch):
    folder = tmp_path / "Zoë علی"
    (folder / SANDBOX).mkdir(parents=True)
    monkeypatch.setattr(Path, "home", lambda: folder)
    monkeypatch.setenv("APPDATA", str(folder / "Roaming"))
    monkeypatch.setenv("PYTHONPATH", str(CHECKOUT))
    return folder


def files(home):
    return {path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file()}


def broken(found):
    return {link.name.split(":")[0]: link.mend for link in doctor.examine(found) if link.mend}


@pytest.mark.parametrize("platform", LAYOUTS)
def test_uninstall_undoes_install(platform, home, capsys):
    assert main(["install"], platform) == main(["install"], platform) == 0
    assert files(home) == LAYOUTS[platform]
    found = places(platform, home, {"APPDATA": str(home / "Roaming")})
    assert unescaped(found.interpreter.read_text("ascii")) == sys.executable
    assert len(workbook.read(found.example).quotes) > 0

    found.add_in.with_name("PERSONAL.XLSB").touch()
    assert main(["uninstall"], platform) == 0
    assert [Path(name).name for name in files(home)] == ["PERSONAL.XLSB"]
    assert not found.folder.exists()
    assert main(["uninstall"], platform) == 0
    assert "was not installed" in capsys.readouterr().out


def test_a_mac_script_that_another_add_in_uses_stays(home):
    (home / SCRIPT).parent.mkdir(parents=True)
    (home / SCRIPT).touch()
    assert main(["install"], "darwin") == main(["uninstall"], "darwin") == 0
    assert files(home) == {SCRIPT}


def test_a_mac_on_which_excel_never_ran_is_left_alone(home, capsys):
    (home / SANDBOX).rmdir()
    assert main(["install"], "darwin") == 1
    assert "Open it once" in capsys.readouterr().err
    assert files(home) == set()


def test_a_python_that_a_click_could_not_use_is_not_installed(home, monkeypatch, capsys):
    (home / "addin.py").write_text("raise ImportError('No module named addin')")
    monkeypatch.setenv("PYTHONPATH", str(home))
    assert main(["install"], "win32") == 1
    assert "-m pip install ." in capsys.readouterr().err
    assert not (home / ".vendorplan").exists()


def test_an_add_in_that_excel_has_locked(home, monkeypatch, capsys):
    def locked(source, target):
        raise PermissionError(13, "Access is denied", str(source), None, str(target))

    monkeypatch.setattr(Path, "replace", locked)
    assert main(["install"], "win32") == 1
    assert "VendorPlan.xlam cannot be used. Close Excel" in capsys.readouterr().err
    assert files(home) == set()


@pytest.mark.parametrize("command", ["install", "uninstall", "doctor"])
def test_linux_is_pointed_to_the_headless_command(command, home, capsys):
    assert main([command], "linux") == 1
    assert "python -m solver" in capsys.readouterr().err
    assert files(home) == set()


def test_doctor_before_install(home, capsys):
    assert main(["doctor"], "darwin") == 1
    assert capsys.readouterr().out.count("python -m addin install") == 4


@pytest.mark.skipif(sys.platform != "linux", reason="it would talk to this machine's Excel")
def test_doctor_follows_the_chain_and_names_each_broken_link(home, monkeypatch):
    found = places("darwin", home, {})
    install(found, sys.executable)
    assert set(broken(found)) == {"Connection to Excel"}

    monkeypatch.setenv("PYTHONPATH", str(home))
    (home / "xlwings.py").write_text("raise ImportError('No module named xlwings')")
    assert "No module named xlwings" in broken(found)["VendorPlan in that Python"]

    found.interpreter.write_text(escaped(str(home / "gone" / "python")))
    found.script.unlink()
    found.template.unlink()
    with ExcelFile(found.add_in) as package:
        package.set_module("Tasks", "Option Explicit\r\n")
        package.save()
    faults = broken(found)
    assert set(faults) == {"Add-in", "Template and example", "Script that starts Python", "Python"}
    assert "another version" in faults["Add-in"]
    assert "has moved" in faults["Python"]

    found.add_in.write_bytes(b"not a workbook")
    assert "damaged" in broken(found)["Add-in"]


def test_doctor_on_windows_looks_for_the_dlls_and_the_store_folder(home, monkeypatch):
    monkeypatch.setattr(doctor, "_probed", lambda interpreter: ())
    python = home / "venv" / "Scripts" / "python.exe"
    python.parent.mkdir(parents=True)
    python.touch()
    found = places("win32", home, {})
    install(found, str(python))
    assert set(broken(found)) == {"Library for worksheet functions"}
    for bits in (32, 64):
        (home / "venv" / f"xlwings{bits}-0.37.8.dll").touch()
    assert broken(found) == {}

    (home / "LocalCache").mkdir()
    private = found.add_in.rename(home / "LocalCache" / "VendorPlan.xlam")
    assert "Microsoft Store" in broken(replace(found, add_in=private))["Add-in"]


def test_doctor_explains_a_mac_that_forbids_automation(monkeypatch):
    class Forbidden:
        @property
        def version(self):
            raise RuntimeError("Command failed:\n\t\tOSERROR: -1743\n\t\tMESSAGE: declined")

    monkeypatch.setattr(xlwings.engines, "active", object())
    monkeypatch.setattr(xlwings, "apps", [Forbidden()])
    assert "Privacy & Security > Automation" in probe._excel()
