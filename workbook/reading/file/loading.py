"""From a path to its sheets."""

import zipfile
import zlib
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from enum import Enum, auto
from os import PathLike
from pathlib import Path, PurePath
from typing import BinaryIO
from xml.parsers.expat import ExpatError

from workbook.cells import Choice, Sheet
from workbook.issues import InputError, Issue, Level
from workbook.reading.file import limits
from workbook.reading.file.archive import Archive, local
from workbook.reading.file.formats import read_styles
from workbook.reading.file.limits import Unreadable, damaged, too_large
from workbook.reading.file.worksheet import CellReader
from workbook.reading.roles import wanted_sheets

_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, ExpatError, LookupError, ValueError,
    NotImplementedError, OSError,
)  # fmt: skip
HEAD_BYTES = 4096
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OPENDOCUMENT = b"application/vnd.oasis.opendocument.spreadsheet"


class Format(Enum):
    OPEN_XML = auto()  # and anything unknown, which `Archive` refuses by what it is
    OPENDOCUMENT = auto()
    LEGACY = auto()
    DELIMITED = auto()


def _refusal(message: object, sheet: str | None = None) -> InputError:
    return InputError([Issue(Level.ERROR, sheet, None, str(message))])


def load(
    path: str | PathLike[str],
    wanted: Callable[[str], bool] | None = None,
    picked: Collection[str] = (),
) -> list[Sheet]:
    """Every worksheet of a file, with rows for the `wanted` ones. Raises `InputError`.

    By default those are what `interpret` needs, given the sheets of bids that are `picked`.
    """
    path = Path(path)
    try:
        if not path.exists():
            raise _refusal(f"The file {path} does not exist. Check its name and folder.")
        if not path.is_file():
            raise _refusal(f"{path} is a folder or a device, not a file. Give a workbook (.xlsx).")
        file = path.open("rb")
    except OSError as error:
        raise _refusal(
            f"{path} cannot be opened ({error.strerror}). "
            "Check that you may read it, and that no other program has locked it."
        ) from None
    with file:
        return load_file(file, path.name, wanted, picked)


def load_file(
    file: BinaryIO,
    name: str,
    wanted: Callable[[str], bool] | None = None,
    picked: Collection[str] = (),
) -> list[Sheet]:
    """As `load`, from the content of a file called `name`."""

    def choose(names: Sequence[str]) -> Collection[str]:
        return set(filter(wanted, names)) if wanted else wanted_sheets(names, picked)

    try:
        if name.startswith("~$") and not zipfile.is_zipfile(file):
            message = "This is the lock file that Excel keeps beside an open workbook."
            raise Unreadable(f"{message} Give {name[2:]} instead.")
        return _read(file, name, choose)
    except InputError:
        raise
    except Unreadable as error:
        raise _refusal(error) from None
    except _DAMAGE as error:
        raise _refusal(damaged(error)) from None


def format_of(name: str, head: bytes) -> Format:
    """By the first bytes, since ERP systems call any export .xls.

    A file called .xlsx has to be one: Excel would not open it otherwise.
    """
    if PurePath(name).suffix.lower() in (".xlsx", ".xlsm"):
        return Format.OPEN_XML
    if head.startswith(_COMPOUND_FILE):
        return Format.LEGACY
    if head.startswith(b"PK\x03\x04"):
        is_ods = _OPENDOCUMENT in head[:128] or name.lower().endswith(".ods")
        return Format.OPENDOCUMENT if is_ods else Format.OPEN_XML
    from workbook.reading.file.delimited import is_text

    return Format.DELIMITED if is_text(head[:HEAD_BYTES]) else Format.OPEN_XML


def _read(file: BinaryIO, name: str, choose: Choice) -> list[Sheet]:
    """A workbook does not pay for importing the readers of the other formats."""
    file.seek(0)
    found = format_of(name, file.read(HEAD_BYTES))
    if found is Format.OPEN_XML:
        return _sheets(Archive(file), choose)
    if found is Format.OPENDOCUMENT:
        from workbook.reading.file.opendocument import read_opendocument

        return read_opendocument(Archive(file), choose)
    if file.seek(0, 2) > limits.UNPACKED_FILE_BYTES:
        raise too_large(f"{limits.UNPACKED_FILE_BYTES // 10**6} MB")
    file.seek(0)
    if found is Format.LEGACY:
        from workbook.reading.file.legacy import read_legacy

        return read_legacy(file.read(), choose)
    from workbook.reading.file.delimited import read_delimited, sheet_name

    return [read_delimited(file.read(), sheet_name(name))]


def _sheets(archive: Archive, choose: Choice) -> list[Sheet]:
    main = archive.main_part()
    links = archive.relationships(main)
    parts = dict(links.values())
    elements = archive.elements(main, "sheet", "workbookPr", "calcPr")

    def is_set(flag: str) -> bool:
        return any(attributes.get(flag) in ("1", "true") for _, attributes in elements)

    styles = read_styles(archive, parts["styles"], is_set("date1904")) if "styles" in parts else {}
    reader = CellReader(archive, styles, is_set("fullCalcOnLoad"))
    entries = [attributes for tag, attributes in elements if tag == "sheet"]
    sheets, wanted = [], choose([attributes["name"] for attributes in entries])
    for attributes in entries:
        name = attributes["name"]
        link = next((value for key, value in attributes.items() if local(key) == "id"), "")
        is_hidden = attributes.get("state", "visible") != "visible"
        if name not in wanted:
            sheets.append(Sheet(name, hidden=is_hidden))
            continue
        try:
            kind, part = links[link]
            if kind == "worksheet":
                sheets.append(replace(reader.read(name, part), hidden=is_hidden))
        except Unreadable as error:
            raise _refusal(error, name) from None
        except _DAMAGE as error:
            raise _refusal(damaged(error), name) from None
    reader.fill_strings(parts.get("sharedStrings"))
    return sheets
