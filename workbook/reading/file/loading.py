"""From a path to its sheets."""

import zipfile
import zlib
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from xml.parsers.expat import ExpatError

from workbook.cells import Sheet
from workbook.issues import InputError, Issue, Level
from workbook.reading.file.archive import Archive, local
from workbook.reading.file.formats import read_styles
from workbook.reading.file.limits import Unreadable, damaged
from workbook.reading.file.worksheet import CellReader
from workbook.reading.roles import is_input_sheet

_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, ExpatError, LookupError, ValueError,
    NotImplementedError, OSError,
)  # fmt: skip


def _refusal(message: object, sheet: str | None = None) -> InputError:
    return InputError([Issue(Level.ERROR, sheet, None, str(message))])


def load(path: str | PathLike[str], wanted: Callable[[str], bool] = is_input_sheet) -> list[Sheet]:
    """Every worksheet of a file, with rows for the `wanted` ones. Raises `InputError`."""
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
        try:
            return _sheets(Archive(file), wanted)
        except InputError:
            raise
        except Unreadable as error:
            if path.name.startswith("~$"):
                message = "This is the lock file that Excel keeps beside an open workbook."
                raise _refusal(f"{message} Give {path.name[2:]} instead.") from None
            raise _refusal(error) from None
        except _DAMAGE as error:
            raise _refusal(damaged(error)) from None


def _sheets(archive: Archive, wanted: Callable[[str], bool]) -> list[Sheet]:
    main = archive.main_part()
    links = archive.relationships(main)
    parts = dict(links.values())
    elements = archive.elements(main, "sheet", "workbookPr", "calcPr")

    def is_set(flag: str) -> bool:
        return any(attributes.get(flag) in ("1", "true") for _, attributes in elements)

    styles = read_styles(archive, parts["styles"], is_set("date1904")) if "styles" in parts else {}
    reader = CellReader(archive, styles, is_set("fullCalcOnLoad"))
    sheets = []
    for attributes in (attributes for tag, attributes in elements if tag == "sheet"):
        name = attributes["name"]
        link = next((value for key, value in attributes.items() if local(key) == "id"), "")
        if not wanted(name):
            sheets.append(Sheet(name))
            continue
        try:
            kind, part = links[link]
            if kind == "worksheet":
                sheets.append(reader.read(name, part))
        except Unreadable as error:
            raise _refusal(error, name) from None
        except _DAMAGE as error:
            raise _refusal(damaged(error), name) from None
    reader.fill_strings(parts.get("sharedStrings"))
    return sheets
