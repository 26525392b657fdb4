"""An Excel 97-2003 file (.xls), through xlrd, which tells an error cell from a blank."""

import io
from typing import Any

from workbook.cells import Area, Choice, ErrorValue, Sheet, Value
from workbook.reading.file import limits
from workbook.reading.file.formats import Wrapper, wrapper
from workbook.reading.file.limits import Unreadable, damaged, too_large

_SAVE_AS = "Open it in Excel or LibreOffice and save it as an Excel Workbook (.xlsx)"


def read_legacy(data: bytes, choose: Choice) -> list[Sheet]:
    """Every worksheet, with rows for the chosen ones. Raises `Unreadable`."""
    try:
        import xlrd  # Only such a file pays for the import.
    except ImportError:
        message = "This is an old Excel 97-2003 file (.xls), which cannot be read here."
        raise Unreadable(f"{message} {_SAVE_AS}.") from None
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            # Some exporters give one sector to two streams. Excel opens such files.
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),  # It would print to standard output, among the JSON.
        )
        return _sheets(book, choose)
    except Unreadable:
        raise
    except xlrd.XLRDError as error:
        raise Unreadable(
            f"This .xls file has a password, is damaged, or is no workbook ({error}). "
            f"{_SAVE_AS}, without a password."
        ) from None
    except Exception as error:  # On a damaged file xlrd fails in any way, even by assertion.
        raise damaged(f"{type(error).__name__} in an .xls file") from None


def _sheets(book: Any, choose: Choice) -> list[Sheet]:
    wrappers = {
        key: wrapper((form.format_str or "")[:255], book.datemode == 1)
        for key, form in book.format_map.items()
    }
    styles = [wrappers.get(style.format_key) for style in book.xf_list]
    sheets, cells, span, wanted = [], 0, 0, choose(book.sheet_names())
    for index, name in enumerate(book.sheet_names()):
        if name not in wanted:
            sheets.append(Sheet(name))
            continue
        sheet = book.sheet_by_index(index)
        rows, span = [], span + sum(map(sheet.row_len, range(sheet.nrows)))
        if span > limits.SPAN:
            raise too_large(f"{limits.SPAN:,} cells between column A and the ends of its rows")
        for row in sheet.get_rows():
            values = [_value(cell, styles, book.datemode == 1) for cell in row]
            while values and values[-1] is None:
                values.pop()
            rows.append(values)
            cells += len(values)
            if cells > limits.CELLS:
                raise too_large(f"{limits.CELLS:,} filled cells on its input sheets")
        merged = [
            Area(top + 1, left + 1, end, right) for top, end, left, right in sheet.merged_cells
        ]
        hidden = bool(sheet.visibility)
        sheets.append(Sheet(name, rows, merged=tuple(merged), formats_known=True, hidden=hidden))
        book.unload_sheet(index)
    return sheets


def _value(cell: Any, styles: list[Wrapper | None], from_1904: bool) -> Value:
    import xlrd

    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        is_date = cell.ctype == xlrd.XL_CELL_DATE
        wrap = styles[cell.xf_index] or (wrapper("d", from_1904) if is_date else None)
        return wrap(cell.value) if wrap else cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ErrorValue(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value or None
