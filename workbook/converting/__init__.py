"""Results cannot go into a CSV, .xls or .ods file, so they go into an .xlsx copy beside it."""

import io
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from workbook.reading.file.loading import HEAD_BYTES, Format, format_of, load_file
from workbook.report.layout import Page
from workbook.saving import Snapshot

__all__ = [
    "READABLE",
    "as_xlsx",
    "checked_output",
    "output_in",
    "prepare",
    "result_name",
]

_CONVERTED = (".csv", ".tsv", ".tab", ".txt", ".xls", ".ods")
READABLE = (".xlsx", ".xlsm", *_CONVERTED)
_VALUES_ONLY = "The copy holds the values of {}, without its formulas and formatting."


def as_xlsx(name: str, data: bytes) -> bytes:
    """`data` itself if it is a workbook, or else a new one with its cells. Raises `InputError`."""
    if format_of(name, data) is Format.OPEN_XML:
        return data
    from workbook.converting.copies import packed

    return packed(load_file(io.BytesIO(data), name, lambda _: True), name)


def result_name(book: str) -> str:
    """The name of the file that holds the results of `book`: bids.xlsx for bids.csv."""
    path = Path(book)
    needs_copy = path.suffix.lower() in _CONVERTED
    if path.suffix.lower() not in READABLE and path.is_file():
        with suppress(OSError), path.open("rb") as file:
            needs_copy = format_of(path.name, file.read(HEAD_BYTES)) is not Format.OPEN_XML
    return path.with_suffix(".xlsx").name if needs_copy else path.name


def output_in(folder: str, book: str) -> Path | None:
    """The copy of `book` in `folder`. None in its own folder, where the usual name may be taken."""
    is_own = Path(folder).resolve() == Path(book).parent.resolve()
    return None if is_own else Path(folder, result_name(book))


def checked_output(book: str, output: str) -> Path:
    """`output` as the name of a copy of `book`. Raises `ValueError` if its ending would mislead."""
    suffix = Path(result_name(book)).suffix.lower()
    if suffix in (".xlsx", ".xlsm") and Path(output).suffix.lower() != suffix:
        raise ValueError(f"-o must end in {suffix}, or Excel will not open it")
    return Path(output)


def prepare(
    original: Snapshot, target: Path | None = None, extras: Sequence[Page] = ()
) -> tuple[Snapshot, Path | None, tuple[str, ...]]:
    """The workbook to save into, where to save it, and what to say of that.

    A workbook passes through. Any other file gets a name beside it that is free, or that holds
    its earlier results untouched: bids.xlsx may well be what bids.csv was exported from.
    The copy also gets the `extras`, such as the mapping that the file is read by.
    """
    source = original.path
    found = format_of(source.name, original.data)
    if found is Format.OPEN_XML:
        return original, target, ()
    from workbook.converting.copies import is_untouched_copy
    from workbook.saving.new import with_pages

    data = as_xlsx(source.name, original.data)
    copy = Snapshot(source, with_pages(data, extras) if extras else data)
    notes = [] if found is Format.DELIMITED else [_VALUES_ONLY.format(source.name)]
    if target is not None and target.resolve() != source.resolve():
        return copy, target, tuple(notes)
    usual = source.with_suffix(".xlsx")
    endings = ({0: "", 1: " (results)"}.get(number, f" (results {number})") for number in count())
    paths = (usual.with_stem(usual.stem + ending) for ending in endings)
    target = next(p for p in paths if not p.exists() or is_untouched_copy(p, source.name))
    if target != usual:
        notes.append(f"{usual.name} is your own and was left alone; ours is called {target.name}.")
    return copy, target, tuple(notes)
