"""Opens the zip package, says what any other file is, and parses XML parts safely."""

import posixpath
import zipfile
from collections.abc import Callable, Iterator
from typing import BinaryIO, NoReturn
from urllib.parse import unquote
from xml.parsers import expat

from workbook.reading.file import limits
from workbook.reading.file.limits import Unreadable, damaged, too_large

Attributes = dict[str, str]

_CHUNK = 1 << 19
_SAVE_AS = "Open it in Excel or LibreOffice and save it as an Excel Workbook (.xlsx)."
_OTHER_PACKAGES = {
    "xl/workbook.bin": f"This is a binary Excel workbook (.xlsb). {_SAVE_AS}",
    "content.xml": "This is an OpenDocument file. Rename it to end in .ods.",
    "index/document.iwa": "This is an Apple Numbers file. Use File > Export To > Excel (.xlsx).",
    "word/document.xml": "This is a Word document. Give an Excel workbook (.xlsx).",
    "ppt/presentation.xml": "This is a PowerPoint file. Give an Excel workbook (.xlsx).",
}


def _what_else(file: BinaryIO) -> Unreadable:
    file.seek(0)
    head = file.read(_CHUNK)
    if not head:
        return Unreadable("The file is empty (0 bytes). Save or download the workbook again.")
    if head.startswith(b"PK"):
        return damaged("it is cut short, or its list of parts is broken")
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        # The directory of a compound file is near one of its ends.
        file.seek(max(0, file.seek(0, 2) - _CHUNK))
        if any("Encrypt".encode("utf-16-le") in part for part in (head, file.read())):
            return Unreadable(
                "The workbook is encrypted. Remove its password or sensitivity label in Excel "
                "(File > Info > Protect Workbook) and save it as .xlsx."
            )
        return Unreadable(
            "This is an old Excel 97-2003 file, or one with a password. Rename it to end in .xls, "
            "or open it in Excel and save it as an Excel Workbook (.xlsx)."
        )
    if head.startswith(b"%PDF"):
        return Unreadable("This is a PDF file. Give an Excel workbook (.xlsx).")
    if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        return Unreadable(f"This is a web page or an XML file, not a workbook. {_SAVE_AS}")
    if b"\0" not in head or head.startswith((b"\xff\xfe", b"\xfe\xff")):
        return Unreadable(
            "This is a text file, such as CSV, not a workbook. Rename it to end in .csv."
        )
    return Unreadable(f"This is not an Excel workbook, or it is damaged. {_SAVE_AS}")


def _refuse_doctype(*_: object) -> NoReturn:
    raise Unreadable(
        f"The file declares an XML document type (DTD), which is unsafe to read. {_SAVE_AS}"
    )


def local(name: str) -> str:
    """A tag without its prefix. Ignoring namespaces lets strict Open XML be read too."""
    return name.rpartition(":")[2]


class Archive:
    """The parts of a package, read within the limits."""

    def __init__(self, file: BinaryIO) -> None:
        try:
            self._zip = zipfile.ZipFile(file)
        except zipfile.BadZipFile:
            raise _what_else(file) from None
        self._parts = {
            info.filename.replace("\\", "/").lstrip("/").lower(): info
            for info in self._zip.infolist()
        }
        self._bytes = self._elements = 0

    def main_part(self) -> str:
        """The part that lists the sheets."""
        for part, message in _OTHER_PACKAGES.items():
            if part in self._parts:
                raise Unreadable(message)
        for kind, part in self.relationships("").values():
            if kind == "officeDocument":
                return part
        if "xl/workbook.xml" in self._parts:
            return "xl/workbook.xml"
        raise Unreadable(
            "This is a zip file with no workbook in it. Unpack it, and give the .xlsx."
        )

    def relationships(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the target part of each relationship of `part`, by its id."""
        folder, name = posixpath.split(part)
        source = posixpath.join(folder, "_rels", f"{name}.rels")
        if source.lower() not in self._parts:
            return {}
        found = {}
        for _, link in self.elements(source, "Relationship"):
            target = posixpath.join(folder, link["Target"].replace("\\", "/"))
            kind = link["Type"].rpartition("/")[2]
            found[link["Id"]] = kind, posixpath.normpath(target).lstrip("/")
        return found

    def elements(self, part: str, *tags: str) -> list[tuple[str, Attributes]]:
        """The elements of a small part that have one of `tags`, in order."""
        found: list[tuple[str, Attributes]] = []

        def start(name: str, attributes: Attributes) -> None:
            if local(name) in tags:
                found.append((local(name), attributes))
                if len(found) > limits.ROWS:
                    raise too_large(f"{limits.ROWS:,} styles or sheets")

        self.parse(part, start)
        return found

    def size(self, part: str) -> int:
        """The unpacked size, which zipfile never reads beyond."""
        size = self._info(part).file_size
        if self._bytes + size > limits.UNPACKED_BYTES:
            raise too_large(f"{limits.UNPACKED_BYTES // 10**6} MB of input when unpacked")
        return size

    def chunks(self, part: str) -> Iterator[bytes]:
        info = self._info(part)
        if info.flag_bits & 1:
            raise Unreadable("The file is an encrypted zip. Save it as .xlsx without a password.")
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged("it is packed in a way that Excel does not use")
        with self._zip.open(info) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
        shortcut: Callable[[bytes], bytes] = lambda chunk: chunk,
    ) -> None:
        """Stream a part through the handlers.

        `shortcut` may take whole elements out of each chunk, and gives the rest for the parser.
        """
        self._bytes += self.size(part)
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = parser.EntityDeclHandler = _refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        fed = depth = 0
        for whole in self.chunks(part):
            chunk = shortcut(whole)
            # Counting bytes bounds expat's time and memory at no cost for each element.
            closed = chunk.count(b"</")
            opened = chunk.count(b"<") - closed
            self._elements += opened
            if b"\0" not in chunk:
                depth += opened - closed - chunk.count(b"/>")
            if self._elements > limits.XML_ELEMENTS:
                raise too_large(f"{limits.XML_ELEMENTS:,} XML elements")
            if depth > limits.XML_DEPTH or fed - parser.CurrentByteIndex > limits.XML_TOKEN_BYTES:
                raise damaged(f"{part} is not spreadsheet XML")
            parser.Parse(chunk, False)
            fed += len(chunk)
        parser.Parse(b"", True)

    def _info(self, part: str) -> zipfile.ZipInfo:
        info = self._parts.get(part.lower()) or self._parts.get(unquote(part).lower())
        if info is None:
            raise damaged(f"{part} is missing")
        return info
