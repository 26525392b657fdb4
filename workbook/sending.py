"""Files that leave the buyer's desk: named after vendors, and never written over unasked."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from workbook.issues import refusal
from workbook.saving.files import write_file

_LONGEST_BYTES = 100  # of a file's name, which leaves Windows' 260 characters room for the folder
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d|conin|conout)(?=$|[. ])", re.IGNORECASE)
_AS_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")


@dataclass(frozen=True)
class Sent:
    """`files` has the path of each vendor's file, and `lines` what else there is to say."""

    headline: str
    lines: tuple[str, ...]
    files: dict[str, Path]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def file_names(vendors: Sequence[str]) -> Iterator[str]:
    """A plain name for each, which differs from the others on every file system."""
    taken: set[str] = set()
    for vendor in vendors:
        kept = "".join(
            sign if unicodedata.category(sign)[0] in "LMN" or sign in "-_&+,.()" else " "
            for sign in unicodedata.normalize("NFKC", vendor)
        )
        plain = " ".join(kept.replace("..", " ").split()).encode()[:_LONGEST_BYTES]
        stem = plain.decode(errors="ignore").strip(" .-") or "Vendor"
        stem = f"Vendor {stem}" if _DEVICES.match(stem) else stem
        options = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
        name = next(option for option in options if option.upper().casefold() not in taken)
        taken.add(name.upper().casefold())
        yield f"{name}.xlsx"


def check_free(paths: Iterable[Path], force: bool, keep: Path | None, what: str) -> None:
    """Raise `InputError` if a file exists and `force` is off, or if it is `keep`, the workbook.

    `what` says what such a file may be.
    """
    there = [path for path in paths if os.path.lexists(path)]
    if keep and any(path.exists() and path.samefile(keep) for path in there):
        raise refusal(f"A new file would replace {keep.name} itself. Choose another folder.")
    if there and not force:
        raise refusal(
            f"{there[0].parent} already holds {there[0].name}{' and others' * (len(there) > 1)}, "
            f"which may be {what}. Choose another folder, or add --force."
        )


def deliver(path: Path, data: bytes) -> None:
    """Write a file, and never through a link to one outside its folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.is_symlink():
        path.unlink()
    write_file(path, data)


def csv_file(rows: Iterable[Sequence[object]]) -> bytes:
    """In UTF-8 as Excel knows it. Text that would pass for a formula starts with an apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and _AS_FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig", "replace")
