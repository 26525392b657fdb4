"""An openpyxl workbook as a file that passes an Open XML validator."""

import io
import re
import zipfile

from openpyxl import Workbook

_FONT = re.compile(rb"(?<=<font>).*?(?=</font>)|(?<=<rPr>).*?(?=</rPr>)")
_FONT_ORDER = (b"b", b"i", b"u", b"sz", b"color", b"name", b"rFont", b"family", b"scheme")


def to_bytes(book: Workbook) -> bytes:
    """openpyxl lists the properties of a font in another order than the Open XML SDK demands."""
    saved, packed = io.BytesIO(), io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(packed, "w") as target:
        for member in source.infolist():
            target.writestr(member, _FONT.sub(_in_order, source.read(member)))
    return packed.getvalue()


def _in_order(font: re.Match[bytes]) -> bytes:
    properties = {match[1]: match[0] for match in re.finditer(rb"<(\w+)[^>]*/>", font[0])}
    known = [properties.pop(name) for name in _FONT_ORDER if name in properties]
    return font[0] if properties else b"".join(known)
