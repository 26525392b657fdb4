"""Whatever goes wrong during a save, the original stays whole."""

import errno
import os
import stat
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.workbook import books
from workbook.report.blocks import Text
from workbook.report.compose import compose
from workbook.saving import SaveError, Snapshot, placing, save

PAGES = [compose("Summary", [Text("New results")])]
ROOT = Path(__file__).parents[3]


@pytest.fixture
def book(tmp_path):
    return Snapshot.take(books.small(tmp_path))


def assert_untouched(book):
    assert book.path.read_bytes() == book.data
    assert list(book.path.parent.iterdir()) == [book.path]


def run_with(prelude, path):
    script = f"{prelude}\nimport sys, workbook.command\nsys.exit(workbook.command.main())"
    command = [sys.executable, "-B", "-c", script, path]
    return subprocess.Popen(command, cwd=ROOT, text=True, stdout=-1, stderr=-1)


@pytest.mark.parametrize("step", ["shutil.copyfileobj", "os.fsync", "os.replace"])
def test_a_kill_during_the_save_leaves_the_original_whole(book, step, capsys):
    pause = "lambda *_: (print('saving', flush=True), time.sleep(600))"
    with run_with(f"import os, shutil, time\n{step} = {pause}", book.path) as process:
        assert process.stdout.readline() == "saving\n"
        process.kill()
    assert book.path.read_bytes() == book.data
    assert books.run(capsys, book.path)[0] == 0


def test_a_full_disk_leaves_the_original_whole(book):
    pytest.importorskip("resource", reason="only POSIX can limit the size of a file")
    limit = "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))"
    with run_with(limit, book.path) as process:
        message = process.communicate()[1]
    assert process.returncode == 1
    assert "could not be saved" in message and "Traceback" not in message
    assert_untouched(book)


def test_a_disk_that_fills_at_the_last_moment(book, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(SaveError, match="No space left"):
        save(book, PAGES)
    assert_untouched(book)


def test_a_faulty_part_of_ours_never_replaces_the_original(book, monkeypatch):
    monkeypatch.setattr(placing, "worksheet", lambda *_, **__: "<worksheet>")
    with pytest.raises(SaveError):
        save(book, PAGES)
    assert_untouched(book)


def test_damage_in_a_part_that_is_only_copied_is_not_passed_on(book):
    with zipfile.ZipFile(book.path, "a") as archive:
        archive.writestr("xl/media/image1.png", b"a picture")
    book.path.write_bytes(book.path.read_bytes().replace(b"a picture", b"a pitcher"))
    damaged = Snapshot.take(book.path)
    with pytest.raises(SaveError, match="damaged"):
        save(damaged, PAGES)
    assert_untouched(damaged)


@pytest.mark.parametrize(
    ("obstruct", "reason"),
    [
        (lambda path: path.with_name(f"~${path.name}").touch(), "open in Excel"),
        (lambda path: path.with_name(f".~lock.{path.name}#").touch(), "open in LibreOffice"),
        (lambda path: path.chmod(0o444), "read-only"),
        (lambda path: books.small(path.parent, vendors=("New", "Names")), "changed during the run"),
    ],
)
def test_results_go_beside_a_file_that_must_not_be_replaced(book, obstruct, reason):
    obstruct(book.path)
    theirs = book.path.read_bytes()
    first, second = save(book, PAGES), save(book, PAGES)
    assert book.path.read_bytes() == theirs
    assert (first.path.name, second.path.name) == ("small (results).xlsx", "small (results 2).xlsx")
    assert reason in first.notes[0] and first.path.name in first.notes[0]
    assert "New results" in books.text(first.path, "Summary")


def test_results_go_beside_a_file_that_windows_holds_open(book, monkeypatch):
    def locked(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "replace", locked)
    assert "New results" in books.text(save(book, PAGES).path, "Summary")
    assert book.path.read_bytes() == book.data


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes, and links need rights")
def test_a_link_and_the_mode_of_the_file_are_kept(book):
    book.path.chmod(0o640)
    link = book.path.with_name("link.xlsx")
    link.symlink_to(book.path)
    save(Snapshot.take(link), PAGES)
    assert link.is_symlink()
    assert stat.S_IMODE(book.path.stat().st_mode) == 0o640
    assert "New results" in books.text(book.path, "Summary")
