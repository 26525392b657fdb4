"""Finds the workbook that was clicked in, and reaches our VBA. The platforms differ only here."""

import atexit
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

import xlwings

from addin.values import END, flattened
from workbook.cells import ErrorValue
from workbook.report.layout import quoted

Step = Sequence[object]  # a name that Tasks.bas knows, then its arguments

_NOT_PERMITTED = "-1743"


class ExcelError(Exception):
    """Says what Excel refused, in words for the buyer."""


class Excel:
    """An open workbook, with the name of the file that holds our VBA."""

    def __init__(self, book: xlwings.Book, host: str) -> None:
        self.book, self.app = book, book.app
        self._name = book.name
        self._task = self.app.macro(f"{quoted(host)}!VendorPlanTask")
        self.on_mac = self.app.hwnd is None

    def sheet_names(self) -> list[str]:
        """Sheets are kept by name: on a Mac an xlwings sheet from a loop is only a position."""
        return [sheet.name for sheet in self.book.sheets]

    def run(self, sheet: str, steps: Iterable[Step]) -> str:
        """Have Tasks.bas carry out `steps` in one call, and give its reply."""
        lines = ["\t".join(map(_field, step)) for step in steps]
        reply = str(self._task(self._name, sheet, "\n".join([*lines, END])))
        if reply.rpartition("\n")[2] != END:
            raise ExcelError(f"Excel could not work on the sheet {sheet}. {reply[:300]}")
        return reply

    def read(self, sheet: str, address: str) -> list[Any]:
        """Value2 of a range, row by row. Value would cut currency to four decimals."""
        cells = self.book.sheets[sheet].range(address).api
        if not self.on_mac:
            return flattened(cells.Value2)
        # AppleScript has no error value, so only the text that is shown tells one from a blank.
        # xlwings' err_to_str does the same, but fails on more than one row.
        pairs = zip(flattened(cells.value2.get()), flattened(cells.string_value.get()), strict=True)
        return [_from_applescript(value, shown) for value, shown in pairs]


def _field(value: object) -> str:
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def _from_applescript(value: object, shown: object) -> object:
    if isinstance(value, str | float | int) and value != "":
        return value
    return ErrorValue(shown) if isinstance(shown, str) and shown.startswith("#") else None


def connect(name: str, host: str) -> Excel:
    """The workbook called `name`. Its path is never asked for, as OneDrive makes that a URL.

    `Book.caller()` takes the name from the command line, where quotes and `=` break it.
    """
    if xlwings.engines.active is None:
        raise ExcelError("xlwings cannot reach Excel. In a terminal, run: python -m addin doctor")
    windows = [int(word[7:]) for word in sys.argv if word.startswith("--hwnd=")]
    apps = [xlwings.App(impl=xlwings._xlwindows.App(xl=hwnd)) for hwnd in windows] or xlwings.apps
    for app in apps:
        for found in [book.name for book in app.books]:
            if unicodedata.normalize("NFC", found) == unicodedata.normalize("NFC", name):
                return Excel(app.books[found], host)
    raise ExcelError(f"{name} is no longer open in Excel.")


def leave_other_excels_alone() -> None:
    """At exit, xlwings on Windows runs taskkill on every Excel that shows no workbook."""
    if engine := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(engine.cleanup)


def explained(error: Exception) -> str:
    """A failure in a sentence, with its mend where that is known."""
    if isinstance(error, ExcelError):
        return str(error)
    if f"OSERROR: {_NOT_PERMITTED}" in str(error):
        return (
            f"macOS does not let Python control Excel (error {_NOT_PERMITTED}). Allow it under "
            "System Settings > Privacy & Security > Automation."
        )
    return f"Something went wrong: {' '.join(str(error).split())[:300] or type(error).__name__}"
