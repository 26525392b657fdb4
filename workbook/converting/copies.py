"""Sheets of values as a new .xlsx, which can tell later whether anyone has worked in it."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from workbook.cells import Sheet, address
from workbook.converting.cells import cell_xml, number_format
from workbook.reading.text.spelling import text_of
from workbook.report.layout import TEXT, Style
from workbook.report.measure import length
from workbook.saving import styles
from workbook.saving.markup import DECLARATION, Markup
from workbook.saving.new import NO_STYLES, PROPERTIES, SHEET_PART, zipped
from workbook.saving.package import MAIN

_WIDTHS = (10, 48)  # in characters
_MEASURED_ROWS = 200


def packed(sheets: Sequence[Sheet], source: str) -> bytes:
    """`source` is the name of the file that the sheets came from."""
    formats = dict.fromkeys(number_format(v) for sheet in sheets for row in sheet.rows for v in row)
    looks = {code: Style(code, "left" if code == TEXT else "right") for code in formats}
    markup = Markup(NO_STYLES)
    registered = styles.register(markup, looks.values())
    positions = {code: registered[look] for code, look in looks.items()}
    parts = ["".join(_worksheet(sheet, positions)).encode() for sheet in sheets]
    stamp = _stamp(source, [zlib.crc32(part) for part in parts])
    names = _names(sheets)
    hidden = [name for name, sheet in zip(names, sheets, strict=True) if sheet.hidden]
    return zipped(dict(zip(names, parts, strict=True)), markup.render(), stamp, hidden)


def is_untouched_copy(path: Path, source: str) -> bool:
    """Whether `path` was made from `source`, and neither saved by a program nor collected into."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open(PROPERTIES) as properties:
            prefix = SHEET_PART.partition("{")[0]
            sums = [part.CRC for part in archive.infolist() if part.filename.startswith(prefix)]
            return _stamp(source, sums).encode() in properties.read(1024)
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False


def _stamp(source: str, checksums: list[int]) -> str:
    """Every spreadsheet program replaces this name of the application when it saves."""
    digest = zlib.crc32(ascii((source, checksums)).encode())
    return f"VendorPlan {digest:08x}"


def _names(sheets: Sequence[Sheet]) -> list[str]:
    """OpenDocument allows names that Excel does not."""
    names: dict[str, str] = {}
    for sheet in sheets:
        name = re.sub(r"[\[\]:*?/\\]", "_", sheet.name).strip("'") or "Sheet"
        options = (f"{name[:26]} ({n})" if n > 1 else name[:31] for n in count(1))
        free = next(option for option in options if option.casefold() not in names)
        names[free.casefold()] = free
    return list(names.values())


def _worksheet(sheet: Sheet, positions: dict[str, int]) -> Iterator[str]:
    yield f'{DECLARATION}<worksheet xmlns="{MAIN}">'
    widths: dict[int, int] = {}
    for row in sheet.rows[:_MEASURED_ROWS]:
        if sum(value is not None for value in row) > 1:  # A title may run over its neighbours.
            for column, value in enumerate(row, sheet.first_column):
                widths[column] = max(widths.get(column, _WIDTHS[0]), length(text_of(value)) + 2)
    if widths:
        yield "<cols>"
        for column, width in sorted(widths.items()):
            size = f'width="{min(width, _WIDTHS[1])}" customWidth="1"'
            yield f'<col min="{column}" max="{column}" {size}/>'
        yield "</cols>"
    yield "<sheetData>"
    for number, row in enumerate(sheet.rows, sheet.first_row):
        if cells := "".join(
            cell_xml(address(number, column), value, positions[number_format(value)])
            for column, value in enumerate(row, sheet.first_column)
            if value is not None
        ):
            yield f'<row r="{number}">{cells}</row>'
    yield "</sheetData>"
    if sheet.merged:
        ranges = (f"{address(a.top, a.left)}:{address(a.bottom, a.right)}" for a in sheet.merged)
        yield "<mergeCells>" + "".join(f'<mergeCell ref="{r}"/>' for r in ranges) + "</mergeCells>"
    yield "</worksheet>"
