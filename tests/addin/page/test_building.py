"""The command that builds the page, and what it puts in."""

import base64
import gzip
import re
import shutil
from pathlib import Path

import pytest

import solver
from addin.command import main
from addin.page import building
from addin.page.bytecode import node
from addin.page.payload import payload
from addin.page.runtimes import HIGHS, RUNTIMES, Runtimes
from addin.runtimes import members


@pytest.mark.parametrize(
    ("out", "said"),
    [
        ("book.xlsx", "must end in .html"),
        ("nowhere/page.html", "There is no folder"),
        ("page.html", f"has no {RUNTIMES[0].file}"),
    ],
)
def test_a_build_that_cannot_work_says_why_and_writes_nothing(tmp_path, capsys, out, said):
    assert main(["page", str(tmp_path / out), "--from", str(tmp_path)]) == 1
    assert said in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_changed_runtime_is_refused_and_the_old_page_kept(runtimes, tmp_path, capsys):
    for runtime in RUNTIMES:
        shutil.copy(runtimes / runtime.file, tmp_path)
    with (tmp_path / HIGHS.file).open("ab") as file:
        file.write(b"\0")
    (out := tmp_path / "page.html").write_text("old")
    assert main(["page", str(out), "--from", str(tmp_path)]) == 1
    assert HIGHS.sha256 in capsys.readouterr().err
    assert out.read_text() == "old"


def test_the_page_carries_every_module_as_bytecode_and_every_word_list(page_file):
    packed = re.search(r'data-file="packages.zip">([^<]*)', page_file.read_text("utf-8"))[1]
    files = members(gzip.decompress(base64.b64decode(packed)))
    top, ending = Path(solver.__file__).parents[1], "c" if node() else ""
    for path in (*top.glob("solver/**/*.py"), *top.glob("workbook/reading/**/*.py")):
        assert path.relative_to(top).as_posix() + ending in files
    assert f"numpy/__init__.py{ending}" in files
    for path in top.glob("workbook/**/*.txt"):
        assert files[path.relative_to(top).as_posix()] == path.read_bytes()


def test_without_node_the_page_carries_the_source_and_says_so(runtimes, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    files = members(payload(Runtimes.fetch(runtimes))["packages.zip"])
    assert files["solver/__init__.py"] == Path(solver.__file__).read_bytes()
    monkeypatch.setattr(building, "_page", lambda _: "")
    assert "install Node.js" in building.build(tmp_path / "page.html", runtimes)[0]


def test_every_runtime_comes_with_its_licence(page_file):
    found = re.findall(r"<summary>([^<]*)</summary><pre>([^<]*)", page_file.read_text("utf-8"))
    texts = {name.split()[0].lower(): text for name, text in found}
    assert {"python", *(runtime.file.split("-")[0] for runtime in RUNTIMES)} <= set(texts)
    assert all(part in texts["python"] for part in ("expat", "libffi", "libmpdec"))
    assert all(re.search("warrant", text, re.IGNORECASE) for _, text in found)
