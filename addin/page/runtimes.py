"""What the page carries of other projects: the pinned files, and their licences."""

from dataclasses import dataclass
from importlib import metadata, resources
from pathlib import Path

from addin.runtimes import Runtime, licences, members

_NPM = "https://registry.npmjs.org"
_NUMPY = "numpy-2.0.2-cp312-cp312-pyodide_2024_0_wasm32.whl"


def _pure_wheel(name: str, version: str, sha256: str, python: str = "py3") -> Runtime:
    file = f"{name}-{version}-{python}-none-any.whl"
    url = f"https://files.pythonhosted.org/packages/{python}/{name[0]}/{name}/{file}"
    return Runtime(file, url, sha256)


PYODIDE = Runtime(
    "pyodide-0.27.7.tgz",
    f"{_NPM}/pyodide/-/pyodide-0.27.7.tgz",
    "89d5d952675eb08e11286e52c7238f1248ce71726e896db9703e73bef23dc343",
)
HIGHS = Runtime(
    "highs-1.15.4.tgz",
    f"{_NPM}/highs/-/highs-1.15.4.tgz",
    "a4a0b519778019c0ac31a66358348e4361afc5576576cad782e606633281def1",
)
WHEELS = (
    Runtime(
        _NUMPY,
        f"https://cdn.jsdelivr.net/pyodide/v0.27.7/full/{_NUMPY}",
        "ebb61241d962b98b21597d7ce43b67668a6d5bab3acec4fbe958657320d7cd08",
    ),
    _pure_wheel(
        "threadpoolctl", "3.8.0", "f1b49c82704d50f13ffae019c727b0fa4f6791a58f48f06a09c45face1be66da"
    ),
    _pure_wheel(
        "chardet", "7.7.0", "11cf9b719ea3675a2a7d8a3071bbe4d7ea24b26bfe39a51588d515ddd05cacad"
    ),
    _pure_wheel(
        "xlrd",
        "2.0.2",
        "ea762c3d29f4cca48d82df517b6d89fbce4db3107f9d78713e48cd321d5c9aa9",
        "py2.py3",
    ),
)
RUNTIMES = (PYODIDE, HIGHS, *WHEELS)

_PYODIDE_NOTICE = (
    "Pyodide's files are unchanged, but for being packed anew. Its source code is at "
    "https://github.com/pyodide/pyodide\n\n"
    "Pyodide and highs-js are compiled with Emscripten (Copyright (c) 2010-2014 Emscripten "
    "authors) and its C library musl (Copyright (c) 2005-2020 Rich Felker, et al.). Both are under "
    "the MIT licence, whose terms stand under HiGHS.\n\n"
)


@dataclass(frozen=True)
class Runtimes:
    """The files of each runtime, by their paths in its archive."""

    files: dict[Runtime, dict[str, bytes]]

    @classmethod
    def fetch(cls, source: Path | None) -> "Runtimes":
        return cls({runtime: members(runtime.fetch(source)) for runtime in RUNTIMES})

    def licences(self) -> dict[str, str]:
        """The licence texts of each project. The npm packages lack those of what they compile."""
        kept = resources.files("addin.page") / "licences"
        highs = {str(path): path.read_binary() for path in _licence_files("highspy")}
        return {
            _title(PYODIDE): _PYODIDE_NOTICE + (kept / "MPL-2.0.txt").read_text("utf-8"),
            "Python 3.12": "\n\n".join(
                (kept / name).read_text("utf-8")
                for name in ("Python.txt", "Python-incorporated.txt")
            ),
            "HiGHS": _joined(highs),
            f"{_title(HIGHS)} (highs-js)": _joined(licences(self.files[HIGHS])),
            **{_title(wheel): _joined(licences(self.files[wheel])) for wheel in WHEELS},
        }


def _licence_files(distribution: str) -> list[metadata.PackagePath]:
    return [path for path in metadata.files(distribution) or () if "licenses" in path.parts]


def _title(runtime: Runtime) -> str:
    return " ".join(runtime.file.removesuffix(".tgz").split("-")[:2])


def _joined(files: dict[str, bytes]) -> str:
    return "\n\n".join(
        f"{path}\n\n{content.decode('utf-8', 'replace')}" for path, content in sorted(files.items())
    )
