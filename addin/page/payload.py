"""The files that the page's worker starts from: the runtimes, and VendorPlan's own Python."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

import solver
import workbook
from addin.page import engine
from addin.page.bytecode import compiled
from addin.page.runtimes import HIGHS, PYODIDE, WHEELS, Runtimes
from addin.runtimes import members

_PYODIDE_FILES = ("pyodide.asm.js", "pyodide.js", "pyodide-lock.json", "pyodide.asm.wasm")
# Type stubs and what compilers need would add a megabyte that never runs. The templates are
# written when the page is built, so that it needs no openpyxl.
_UNUSED_ENDINGS = (".pyi", ".h", ".a", ".pxd")
_UNUSED = ("numpy/f2py/", "numpy/distutils/", "numpy/random/_examples/", "workbook/template/")


def payload(runtimes: Runtimes) -> dict[str, bytes]:
    """Each file by the name under which `web/worker.js` asks for it, in that order."""
    pyodide, highs = runtimes.files[PYODIDE], runtimes.files[HIGHS]
    libraries = {
        path: content
        for wheel in WHEELS
        for path, content in runtimes.files[wheel].items()
        if not path.endswith(_UNUSED_ENDINGS) and not path.startswith(_UNUSED)
    }
    own, standard = _own_source(), members(pyodide["package/python_stdlib.zip"])
    standard["sitecustomize.py"] = own.pop("addin/page/engine/sitecustomize.py")
    runtime = {name: pyodide[f"package/{name}"] for name in _PYODIDE_FILES}
    sources = {"python_stdlib.zip": _stored(standard), "packages.zip": _stored(libraries | own)}
    bytecode = compiled(runtime | sources, own)

    def swapped(files: Mapping[str, bytes]) -> dict[str, bytes]:
        """Bytecode takes the place of its source, as NAME.pyc."""
        return dict((f"{p}c", bytecode[p]) if p in bytecode else (p, c) for p, c in files.items())

    return {
        **runtime,
        "python_stdlib.zip": _stored(swapped(standard)),
        "packages.zip": _stored(swapped(libraries | own)),
        **{name: highs[f"package/build/{name}"] for name in ("highs.js", "highs.wasm")},
    }


def _own_source() -> dict[str, bytes]:
    """The very files that the command runs. Of `addin`, only the engine comes along."""
    files = {"addin/__init__.py": b"", "addin/page/__init__.py": b""}
    for package in (solver, workbook, engine):
        folder, place = Path(package.__path__[0]), package.__name__.replace(".", "/")
        for path in (*folder.rglob("*.py"), *folder.rglob("*.txt")):
            files[f"{place}/{path.relative_to(folder).as_posix()}"] = path.read_bytes()
    files["highspy.py"] = files.pop("addin/page/engine/highs.py")
    return {path: content for path, content in files.items() if not path.startswith(_UNUSED)}


def _stored(files: Mapping[str, bytes]) -> bytes:
    """A zip without compression or dates: it packs better as a whole, and alike on every build."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, content in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(path), content)
    return buffer.getvalue()
