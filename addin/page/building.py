"""Puts the markup, the scripts, the workbooks and the runtimes into one HTML file."""

import base64
import gzip
import hashlib
import re
from html import escape
from importlib import resources
from pathlib import Path
from string import Template

from openpyxl import Workbook

from addin.errors import BuildError
from addin.page.bytecode import WITHOUT_NODE, node
from addin.page.payload import payload
from addin.page.runtimes import Runtimes
from workbook import template
from workbook.saving.files import write_file

# Each stands after those that it imports.
_MODULES = ("dom", "engine", "meeting", "tables", "sheets", "grid", "reading", "round", "main")
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# Nothing may be fetched or sent. The workers and their scripts are made from the page itself.
_POLICY = (
    "default-src 'none'; script-src {script} blob: 'wasm-unsafe-eval'; worker-src blob: data:; "
    "style-src {style}; img-src data:; base-uri 'none'; form-action 'none'"
)


def build(out: Path, source: Path | None = None) -> list[str]:
    """Write the page, with runtimes from the folder `source` or else downloaded. Gives warnings."""
    if out.suffix.lower() not in (".html", ".htm"):
        raise BuildError(f"{out} must end in .html")
    if not out.parent.is_dir():
        raise BuildError(f"There is no folder {out.parent}. Make it, or choose another.")
    write_file(out, _page(Runtimes.fetch(source)).encode())
    return [] if node() else [WITHOUT_NODE]


def _page(runtimes: Runtimes) -> str:
    style, script = _web("page.css"), _script()
    return Template(_web("page.html")).substitute(
        policy=_POLICY.format(script=_hash(script), style=_hash(style)),
        style=style,
        script=script,
        relay=_web("relay.js"),
        worker=_web("worker.js"),
        kinds=_kinds(),
        licences="\n".join(
            f"<details><summary>{escape(name)}</summary><pre>{escape(text)}</pre></details>"
            for name, text in runtimes.licences().items()
        ),
        payload="\n".join(
            f'<script type="application/gzip" data-file="{name}">'
            f"{_base64(gzip.compress(content, mtime=0))}</script>"
            for name, content in payload(runtimes).items()
        ),
    )


def _web(name: str) -> str:
    return (resources.files("addin.page") / "web" / name).read_text("utf-8")


def _script() -> str:
    """The modules as one script, as a page opened from disk can import nothing."""
    scopes = []
    for module in _MODULES:
        source = _web(f"{module}.js")
        names = ", ".join(re.findall(r"^export (?:async )?\w+ (\w+)", source, re.MULTILINE))
        bare = re.sub(r"^import [^;]*;\n|^export ", "", source, flags=re.MULTILINE)
        scopes.append(f"const {{{names}}} = (() => {{\n{bare}return {{{names}}};\n}})();\n")
    return f'"use strict";\n(() => {{\n{"".join(scopes)}}})();\n'


def _kinds() -> str:
    """A card for each kind of buying. Its workbooks are links, which need no engine."""
    card = Template(_web("kind.html"))
    return "".join(
        card.substitute(
            kind=kind,
            title=escape(kind.capitalize()),
            purpose=escape(purpose),
            example=_address(template.example(kind=kind)),
            template=_address(template.blank(kind=kind)),
        )
        for kind, purpose in template.KINDS.items()
    )


def _address(book: Workbook) -> str:
    return f"data:{_XLSX};base64,{_base64(template.to_bytes(book))}"


def _hash(text: str) -> str:
    return f"'sha256-{_base64(hashlib.sha256(text.encode()).digest())}'"


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
