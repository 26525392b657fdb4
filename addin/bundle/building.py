"""Puts the bundle together, on any system and without running any of it."""

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import addin
from addin import entry
from addin.bundle import layout, pins
from addin.errors import BuildError
from addin.runtimes import licences, members
from workbook.saving.files import write_file

Files = dict[str, bytes]

_OUR_PACKAGES = ("addin", "solver", "workbook")
_SOURCE = (".py", ".bas", ".vml", ".xml", ".txt")
_PROGRAMS = {
    layout.INSTALL: "install",
    layout.UNINSTALL: "uninstall",
    layout.OPTIMIZE: "optimize",
    layout.DOCTOR: "doctor",
}
# The whole of sys.path. Without `import site`, no other Python on the computer has a say in it.
_SEARCHED = (
    f"python{pins.PYTHON_TAG}.zip",
    ".",
    *(layout.PACKAGES + folder for folder in ("", "/win32", "/win32/lib")),
)
_REPACKED = (
    "The Python in this bundle is a third party's repack, which is meant for tests. "
    f"For a bundle to hand out, build from python.org's {pins.PYTHON.file}."
)
_READ_ME = """\
VendorPlan {version} for 64-bit Windows 10 and 11

1. Extract the whole zip: right-click it, and choose Extract All.
2. Close Excel, and double-click Install. It needs no admin rights and no network.
   If Windows says that it protected your PC, choose More info, then Run anyway.
3. Open Excel. On the VendorPlan tab, click Example, then Optimize.

Without macros: save and close a workbook, and drop it on Optimize, here or on the desktop.
The results are written into the workbook. This works without Install too.

To upgrade, double-click Install in the newer bundle. To remove VendorPlan, double-click
Uninstall, or use Settings > Apps. If something does not work, double-click Doctor.

The folder Licences has the terms of Python and of the libraries in this bundle.
"""


def build(out: Path, source: Path | None = None) -> list[str]:
    """Write the zip, with runtimes from the folder `source` or else downloaded. Gives warnings."""
    if not out.parent.is_dir() or out.is_dir():
        raise BuildError(f"{out} cannot be written. Name a .zip file in a folder that exists.")
    python, warnings = _python(source)
    files = _under(layout.LICENCES + "/Python", licences(python))
    for wheel in pins.LIBRARIES:
        content = members(wheel.fetch(source))
        files |= _licences(wheel, content)
        python |= _installed(wheel, content)
    launcher = members(pins.LAUNCHER.fetch(source))
    files |= _licences(pins.LAUNCHER, launcher)
    for name, action in _PROGRAMS.items():
        files[name] = _program(launcher["distlib/t64.exe"], action)

    version = entry.version()
    python |= _under(layout.PACKAGES, dict(_our_source()))
    python[f"python{pins.PYTHON_TAG}._pth"] = _text("\n".join(_SEARCHED).replace("/", "\\"))
    python[layout.VERSION] = _text(version)
    files[layout.READ_ME] = _text("\n".join([_READ_ME.format(version=version), *warnings]))
    write_file(out, _zipped(_under(layout.FOLDER, files | _under(layout.PYTHON, python))))
    return warnings


def _python(source: Path | None) -> tuple[Files, list[str]]:
    official, repacked = pins.PYTHON, pins.REPACKED_PYTHON
    if source and not (source / official.file).exists() and (source / repacked.file).exists():
        found = members(repacked.fetch(source))
        return {path.partition("/")[2]: content for path, content in found.items()}, [_REPACKED]
    return members(official.fetch(source)), []


def _installed(wheel: pins.Wheel, content: Files) -> Files:
    """Where pip would put a wheel's files. DLLs that Windows must find go beside python.exe."""
    placed = {}
    for path, data in content.items():
        top, *rest = PurePosixPath(path).parts
        if path.startswith(wheel.unused) or "tests" in rest:
            continue
        if top == "pywin32_system32" or (top.endswith(".data") and rest[0] == "data"):
            placed[rest[-1]] = data
        elif not top.endswith(".data"):
            placed[f"{layout.PACKAGES}/{path}"] = data
    return placed


def _licences(wheel: pins.Wheel, content: Files) -> Files:
    found = {
        path.partition(".dist-info/")[2].removeprefix("licenses/"): text
        for path, text in licences(content).items()
        if ".dist-info/" in path
    }
    if not found:
        raise BuildError(f"{wheel.file} has no licence, so it cannot be passed on.")
    return _under(f"{layout.LICENCES}/{wheel.name}", found)


def _program(launcher: bytes, action: str) -> bytes:
    """Not a script: Explorer leaves a dropped R&D.xlsx unquoted, and cmd would split it."""
    script = f"from addin.bundle.programs import main\nraise SystemExit(main({action!r}))\n"
    interpreter = f"#!<launcher_dir>\\{layout.PYTHON}\\python.exe\r\n"
    return launcher + interpreter.encode() + _zipped({"__main__.py": script.encode()})


def _our_source() -> Iterator[tuple[str, bytes]]:
    root = Path(addin.__file__).parents[1]
    for package in _OUR_PACKAGES:
        for path in (root / package).rglob("*"):
            name = path.relative_to(root).as_posix()
            if path.suffix in _SOURCE and not name.startswith("addin/page/"):
                yield name, path.read_bytes()


def _under(folder: str, files: Files) -> Files:
    return {f"{folder}/{path}": content for path, content in files.items()}


def _text(text: str) -> bytes:
    return f"{text.rstrip()}\n".replace("\n", "\r\n").encode()


def _zipped(files: Files) -> bytes:
    """Sorted and undated, so that the same sources give the same bytes on any system."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for path in sorted(files):
            member = zipfile.ZipInfo(path)
            member.create_system = 0
            archive.writestr(member, files[path], zipfile.ZIP_DEFLATED)
    return stream.getvalue()
