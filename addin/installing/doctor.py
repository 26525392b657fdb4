"""Checks each link from Excel's button to the solver, in the order that a click follows them."""

import json
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from zipfile import BadZipFile

from pyopenvba import ExcelFile, PyOpenVBAError

from addin.building.modules import modules
from addin.errors import BuildError
from addin.escaping import fits_code_page, unescaped
from addin.installing.places import Places
from addin.installing.setup import mac_script
from addin.versions import XLWINGS, mismatch
from workbook.usage import spelled

_INSTALL = f"Close Excel, and run: {spelled('addin')} install"
_PROBE = "from addin.installing.probe import main; main()"
_PROBE_SECONDS = 120


@dataclass(frozen=True)
class Link:
    """One link of the chain, with its `mend` if it is broken."""

    name: str
    mend: str | None = None


def examine(places: Places) -> Iterator[Link]:
    yield Link(f"Add-in: {places.add_in}", _add_in(places.add_in))
    copies = all(path.is_file() for pair in places.starters.values() for path in pair)
    yield Link("Template and example", None if copies else f"They are missing. {_INSTALL}")
    if places.script:
        same = places.script.is_file() and places.script.read_bytes() == mac_script()
        mend = None if same else f"It is missing or altered. {_INSTALL}"
        yield Link(f"Script that starts Python: {places.script}", mend)
    if not places.interpreter.is_file():
        yield Link("Python", f"None is recorded. {_INSTALL}")
        return
    interpreter = Path(unescaped(places.interpreter.read_text("ascii", "replace").strip()))
    if not interpreter.is_file():
        yield Link(f"Python: {interpreter}", f"It has moved or was removed. {_INSTALL}")
        return
    yield Link(f"Python: {interpreter}")
    if places.script is None:
        yield Link("Library for worksheet functions", _libraries(interpreter))
    yield from _probed(interpreter)


def _add_in(path: Path) -> str | None:
    if not path.is_file():
        return f"It is missing. {_INSTALL}"
    if "LocalCache" in path.resolve().parts:
        return (
            "Python from the Microsoft Store wrote it to a private folder that Excel cannot see. "
            f"Copy {path.resolve()} to {path.parent} in File Explorer, or use python.org's Python."
        )
    try:
        with ExcelFile(path) as package:
            found = package.vba_modules()
        wanted = modules(sys.executable, ribbon=True)
    except (BadZipFile, PyOpenVBAError):
        return f"It is damaged, or antivirus has removed its macros. {_INSTALL}"
    except BuildError as error:
        return str(error)
    if any(_code(found.get(name, "")) != _code(source) for name, source in wanted.items()):
        return f"It is from another version of VendorPlan. {_INSTALL}"
    return None


def _code(source: str) -> list[str]:
    """A module's lines, apart from those that differ between builds of one version."""
    lines = (line.strip() for line in source.splitlines())
    return [line for line in lines if line and not line.startswith(("Attribute ", 'recorded = "'))]


def _libraries(interpreter: Path) -> str | None:
    """xlwings' VBA looks beside the interpreter, then one folder up."""
    if not fits_code_page(str(interpreter)):
        return (
            "xlwings cannot load it from a path with letters outside this Windows' code page, and "
            "the disk has no short names. The buttons work without it. Move Python to a plain path."
        )
    names = [f"xlwings{bits}-{XLWINGS}.dll" for bits in (32, 64)]
    folders = interpreter.parents[:2]
    if all(any((folder / name).is_file() for folder in folders) for name in names):
        return None
    return (
        f"{' and '.join(names)} must be in {folders[0]}. The buttons work without them. Install "
        "VendorPlan in a virtual environment, not with pip's --user, or copy them there."
    )


def unreachable(interpreter: Path) -> str | None:
    """The mend if a click could not import VendorPlan, as when it runs from a checkout."""
    return _run(interpreter, "import addin.live.click; print('ok')")[1]


def _run(interpreter: Path, code: str) -> tuple[str, str | None]:
    """The last line printed, or a mend. It runs away from the current folder, as a click does."""
    try:
        done = subprocess.run(
            [interpreter, "-c", code],
            cwd=interpreter.parent,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_PROBE_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return "", f"It did not run ({error}). Ask IT to allow {interpreter}."
    if done.returncode or not done.stdout.strip():
        cause = (done.stderr.strip().splitlines() or ["It stopped without a message"])[-1]
        return "", f'{cause}. In VendorPlan\'s folder, run: "{interpreter}" -m pip install .'
    return done.stdout.splitlines()[-1], None


def _probed(interpreter: Path) -> Iterator[Link]:
    printed, mend = _run(interpreter, _PROBE)
    yield Link("VendorPlan in that Python", mend)
    if mend:
        return
    found = json.loads(printed)
    yield Link(f"xlwings {XLWINGS}", mismatch(found["xlwings"]))
    yield Link("Solver", found["solver"])
    if "functions" in found:
        yield Link("Worksheet functions", found["functions"])
    yield Link("Connection to Excel", found["excel"])
