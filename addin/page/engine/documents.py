"""The files that the page hands out: the workbook with its results, bid sheets and orders.

Each is made by the command's own code, when it is asked for.
"""

import shutil
import zipfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from addin.page.engine.book import Book
from workbook import bids, converting
from workbook.issues import InputError
from workbook.orders import write_orders_of
from workbook.report.figures import Figures
from workbook.report.layout import Page
from workbook.report.mapping import mapping_page
from workbook.saving import Snapshot, save

_BESIDE = Path("..")  # Messages name the book as it is called, so its folder holds nothing else.


class Document(NamedTuple):
    """The file at `path` is saved as `name`, and the `lines` say what is in it."""

    name: str
    path: str
    lines: Sequence[str]


def workbook(book: Book, pages: Sequence[Page]) -> Document:
    """The buyer's file with `pages` in it, and with its mapping if they corrected that."""
    lines: list[str] = []
    usual = Path(converting.result_name(book.path.name))
    if book.is_corrected:
        try:
            pages = [*pages, mapping_page(book.sheets(), book.inputs)]
        except InputError as error:
            lines.append(f"Your corrections are not in this file. {error}")
    original, target, notes = converting.prepare(Snapshot.take(book.path), _BESIDE / "results.xlsx")
    saved = save(original, pages, target)
    name = f"{_stem(book)} (results){usual.suffix}"
    return Document(name, str(saved.path.resolve()), [*lines, *notes, *saved.notes])


def bid_sheets(book: Book, feedback: bool) -> Document:
    def write(folder: Path) -> bids.Sent:
        return bids.request(book.sheets(), folder, feedback=feedback, mapping=book.mapping)

    return _zipped(f"{_stem(book)} bid sheets.zip", write)


def orders(book: Book, figures: Figures) -> Document:
    return _zipped(f"{_stem(book)} orders.zip", lambda folder: write_orders_of(figures, folder))


def collect(book: Book, returned: Mapping[str, bytes]) -> tuple[Book, list[str]]:
    """The book with the `returned` files' bids in it, which is `book` itself if none were taken."""
    folder = _emptied("returned")
    for name, content in returned.items():
        (folder / name).write_bytes(content)
    files = [folder / name for name in returned]
    output = _emptied("collected") / converting.result_name(book.path.name)
    found = bids.collect(book.path, files, output, mapping=book.mapping)
    lines = [found.headline, *(line for line in found.lines if str(output) not in line)]
    if found.output is None:
        return book, lines
    return book.edited(output.name, found.output.read_bytes()), lines


def _zipped(name: str, write: Callable[[Path], bids.Sent]) -> Document:
    folder, path = _emptied("documents"), _BESIDE / "documents.zip"
    sent = write(folder)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(folder.rglob("*.*")):
            archive.write(file, file.relative_to(folder))
    lines = [line.replace(str(folder), name) for line in (sent.headline, *sent.lines)]
    return Document(name, str(path.resolve()), lines)


def _emptied(name: str) -> Path:
    shutil.rmtree(folder := _BESIDE / name, ignore_errors=True)
    folder.mkdir()
    return folder


def _stem(book: Book) -> str:
    return Path(converting.result_name(book.path.name)).stem.removesuffix(" (results)")
