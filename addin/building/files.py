"""Puts the modules, the buttons and the ribbon into their packages."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from openpyxl import Workbook
from pyopenvba import ExcelFile

from addin.building.modules import modules, source_file
from addin.versions import ADD_IN, WORKBOOK
from workbook import template
from workbook.cells import area

_TYPES, _BUTTONS, _RIBBON = (
    "[Content_Types].xml",
    "xl/drawings/buttons.vml",
    "customUI/customUI.xml",
)
_PLAIN_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_MACRO_TYPE = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_VML_TYPE = "application/vnd.openxmlformats-officedocument.vmlDrawing"
_RIBBON_TYPE = "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"


def build(folder: Path) -> tuple[Path, Path]:
    """Write the example with its buttons, and the add-in, into `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    write_workbook(folder / WORKBOOK, template.example(buttons=True))
    write_add_in(folder / ADD_IN)
    return folder / WORKBOOK, folder / ADD_IN


def worked_in(path: Path) -> bool:
    """Whether there is a file that is not just as it was built."""
    try:
        with ZipFile(path) as package:
            return package.comment != _seal(package)
    except FileNotFoundError:
        return False
    except BadZipFile:
        return True


def _seal(package: ZipFile) -> bytes:
    return b"built %x" % sum(part.CRC for part in package.infolist())


def write_workbook(path: Path, book: Workbook, interpreter: str = sys.executable) -> None:
    """Save a template with working buttons on its first sheet."""
    book.worksheets[0].legacy_drawing = _BUTTONS
    with _draft(path) as draft:
        draft.write_bytes(template.to_bytes(book))
        with _parts(draft) as parts:
            row = area(template.BUTTON_CELLS).top - 1
            parts[_BUTTONS] = source_file("buttons.vml").format(row=row).encode()
            _replace(parts, _TYPES, re.escape(_PLAIN_TYPE), _MACRO_TYPE)
            if _VML_TYPE.encode() not in parts[_TYPES]:
                default = f'<Default Extension="vml" ContentType="{_VML_TYPE}"/>'
                _replace(parts, _TYPES, "(?=<Default )", default)
        with ExcelFile(draft) as package:
            project = package.add_vba_project()
            for name, source in modules(interpreter, ribbon=False).items():
                project.add_module(name, source)
            package.save()
        with ZipFile(draft, "a") as archive:
            archive.comment = _seal(archive)


def write_add_in(path: Path, interpreter: str = sys.executable) -> None:
    """Save the add-in. It starts from a blank one that Excel made, which pyopenvba carries."""
    with _draft(path) as draft:
        with ExcelFile.create_new(draft) as package:
            project = package.vba_project()
            project.delete_module("Module1")
            for name, source in modules(interpreter, ribbon=True).items():
                project.add_module(name, source)
            package.save()
        with _parts(draft) as parts:
            parts[_RIBBON] = source_file("ribbon.xml").encode()
            relation = f'<Relationship Id="ribbon" Type="{_RIBBON_TYPE}" Target="{_RIBBON}"/>'
            _replace(parts, "_rels/.rels", "(?=</Relationships>)", relation)
            for author in ("dc:creator", "cp:lastModifiedBy"):
                _replace(parts, "docProps/core.xml", f"(?<=<{author}>)[^<]*", "VendorPlan")


@contextmanager
def _draft(path: Path) -> Iterator[Path]:
    """A file that takes the place of `path` once it is whole."""
    with TemporaryDirectory() as folder:
        draft = Path(folder, path.name)
        yield draft
        # Written beside its place, so that it gets that folder's permissions.
        beside = path.with_name(f"{path.name}.tmp")
        try:
            beside.write_bytes(draft.read_bytes())
            beside.replace(path)
        finally:
            beside.unlink(missing_ok=True)


@contextmanager
def _parts(path: Path) -> Iterator[dict[str, bytes]]:
    with ZipFile(path) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    yield parts
    with ZipFile(path, "w", ZIP_DEFLATED) as package:
        for name, content in parts.items():
            package.writestr(name, content)


def _replace(parts: dict[str, bytes], name: str, pattern: str, new: str) -> None:
    parts[name] = re.sub(pattern, new, parts[name].decode(), count=1).encode()
