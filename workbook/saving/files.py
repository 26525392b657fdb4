"""Saves so that the file is at every moment either the old one or the whole new one."""

import contextlib
import os
import shutil
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import IO, Self
from xml.parsers.expat import ExpatError

from workbook.report.layout import Page
from workbook.saving.package import Package
from workbook.saving.placing import place

_DAMAGE = (zipfile.BadZipFile, zlib.error, ExpatError, KeyError, ValueError, EOFError)


class SaveError(Exception):
    """Nothing was saved and nothing was changed. The message says why, and what to do."""


@dataclass(frozen=True)
class Snapshot:
    """A workbook's bytes at the start of a run: results are saved with the input they came from."""

    path: Path
    data: bytes

    @classmethod
    def take(cls, path: Path) -> Self:
        return cls(path, path.read_bytes())


@dataclass(frozen=True)
class Saved:
    """Where the results went, and a sentence for each thing that was not as asked."""

    path: Path
    notes: tuple[str, ...]


def save(original: Snapshot, pages: Sequence[Page], target: Path | None = None) -> Saved:
    """Write `original` with `pages` in it to `target`, by default over itself.

    If `target` cannot safely be replaced, the copy gets a new name beside it.
    """
    target = target or original.path
    try:
        package = Package(original.data)
        names = place(package, pages)
        with staged(target, package.store) as temporary:
            obstacle = _obstacle(target, original) or _replace(target, temporary)
            path = _beside(target) if obstacle else target
            if obstacle:
                shutil.move(temporary, path)
    except OSError as error:
        raise SaveError(
            f"The results could not be saved to {target}: {error.strerror or error}. "
            "The workbook is unchanged. Use -o to save them in another place."
        ) from error
    except _DAMAGE as error:
        raise SaveError(
            f"The results could not be saved, as a part of the workbook is damaged ({error}). "
            "The workbook is unchanged. Open it in Excel, save it, and run again."
        ) from error
    notes = [f"{target.name} {obstacle}, so the results are in {path.name}."] if obstacle else []
    notes += [
        f"The sheet {page.name} is your own and was left alone; ours is called {name}."
        for page, name in zip(pages, names, strict=True)
        if name != page.name
    ]
    return Saved(path, tuple(notes))


@contextlib.contextmanager
def staged(target: Path, write: Callable[[IO[bytes]], object]) -> Iterator[Path]:
    """A finished file on the same disk as `target`, which is removed unless it gets renamed."""
    temporary = target.resolve().with_name(f".vendorplan-{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("x+b") as file:
            if target.exists():  # A private workbook must not be readable even for a moment.
                temporary.chmod(stat.S_IMODE(target.stat().st_mode) | stat.S_IWUSR)
            write(file)
            file.flush()
            os.fsync(file.fileno())
        yield temporary
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def _obstacle(target: Path, original: Snapshot) -> str | None:
    if not target.exists():
        return None
    for path in (target, target.resolve()):
        if path.with_name(f"~${path.name}").exists():
            return "is open in Excel"
        if path.with_name(f".~lock.{path.name}#").exists():
            return "is open in LibreOffice"
    if not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        return "is read-only"
    if target.resolve() == original.path.resolve() and target.read_bytes() != original.data:
        return "was changed during the run"
    return None


def _replace(target: Path, temporary: Path) -> str | None:
    if target.exists() and hasattr(os, "chown"):
        old = target.stat()
        for owner in (-1, old.st_uid):  # Anyone may keep the group, but only root the owner.
            with contextlib.suppress(OSError):
                os.chown(temporary, owner, old.st_gid)
    try:
        os.replace(temporary, target.resolve())
    except PermissionError:  # How Windows says that the file is open.
        return "is in use by another program"
    return None


def _beside(target: Path) -> Path:
    """Never an earlier copy, which the user may have worked in since."""
    endings = (" (results)" if number == 1 else f" (results {number})" for number in count(1))
    paths = (target.with_stem(target.stem + ending) for ending in endings)
    return next(path for path in paths if not path.exists())
