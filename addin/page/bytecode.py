"""Compiles the page's Python beforehand. From source, that is about half of the page's start.

Bytecode belongs to one version of Python, so the page's own Pyodide makes it, run by Node.js.
"""

import json
import re
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from addin.errors import BuildError
from addin.runtimes import members

Files = Mapping[str, bytes]

WITHOUT_NODE = (
    "Node.js is not installed, so this page holds its Python uncompiled, and takes about twice "
    "as long to start. For a page to hand out, install Node.js and build it again."
)

_IMPORT = re.compile(rb"^ *(?:from ([\w.]+) import|import ([\w.]+))", re.MULTILINE)
# What numpy and Python import only when it is first used.
_IMPORTED_LATE = (
    "numpy.random", "numpy.ma", "concurrent.futures.thread", "encodings.cp437", "sitecustomize",
)  # fmt: skip
_LAUNCHER = """
require("./pyodide.js").loadPyodide({ indexURL: __dirname }).then((python) => {
  python.mountNodeFS("/build", __dirname);
  python.runPython(require("fs").readFileSync(`${__dirname}/compile.py`, "utf8"));
}).catch((error) => {
  console.error(String(error));
  process.exit(1);
});
"""
_COMPILER = """
import contextlib, importlib, importlib.util, json, marshal, shutil, sys, zipfile

own, others = json.load(open("/build/wanted.json"))
shutil.unpack_archive("/build/packages.zip", "/packages")
sys.path.append("/packages")
sys.dont_write_bytecode = False
for name in others:
    with contextlib.suppress(ImportError):  # Some are for Windows, or for the browser alone.
        importlib.import_module(name)
used = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
header = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # never checked
with zipfile.ZipFile("/build/compiled.zip", "w") as out:
    for archive, home in (("python_stdlib.zip", sys.path[1]), ("packages.zip", "/packages")):
        with zipfile.ZipFile(f"/build/{archive}") as sources:
            for path in sources.namelist():
                if path.endswith(".py") and (path in own or f"{home}/{path}" in used):
                    try:
                        cached = importlib.util.cache_from_source(f"{home}/{path}")
                        code = marshal.loads(open(cached, "rb").read()[16:])
                    except OSError:
                        code = compile(sources.read(path), path, "exec", dont_inherit=True)
                    out.writestr(path, header + marshal.dumps(code))
"""


def node() -> str | None:
    return shutil.which("node")


def compiled(runtime: Files, own: Files) -> dict[str, bytes]:
    """Bytecode by the path of its source, for our `own` files and all that they import.

    `runtime` has Pyodide's files and packages.zip. Without Node.js there is none.
    """
    if not (program := node()):
        return {}
    tops = {path.partition("/")[0].removesuffix(".py") for path in own}
    named = {(a or b).decode() for source in own.values() for a, b in _IMPORT.findall(source)}
    others = sorted(name for name in named if name.partition(".")[0] not in tops)
    scripts = {
        "launch.js": _LAUNCHER,
        "compile.py": _COMPILER,
        "wanted.json": json.dumps([list(own), [*others, *_IMPORTED_LATE]]),
    }
    with TemporaryDirectory() as folder:
        for name, content in {**runtime, **{n: s.encode() for n, s in scripts.items()}}.items():
            Path(folder, name).write_bytes(content)
        ran = subprocess.run([program, Path(folder, "launch.js")], capture_output=True)
        if ran.returncode:
            said = ran.stderr.decode(errors="replace").strip()[-600:]
            raise BuildError(f"Node.js (18 or later is needed) could not compile the page: {said}")
        return members(Path(folder, "compiled.zip").read_bytes())
