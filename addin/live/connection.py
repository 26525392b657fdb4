"""Finds the workbook that was clicked in, and reaches our VBA."""

import atexit
import sys
import time
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any, TypeVar

import xlwings

from addin.values import END, flattened, unlisted
from addin.versions import ADD_IN, DOCTOR, EARLIER_TASKS, TASKS
from workbook.cells import address, area
from workbook.report.layout import quoted

Step = Sequence[object]  # a name that Tasks.bas knows, then its arguments
Answer = TypeVar("Answer")

_NOT_PERMITTED, _NOT_UNDERSTOOD, _GONE = "-1743", "-1708", ("-600", "-609")
# Requests and replies stay at tens of kilobytes, well inside an Apple event's minute.
_STEPS_A_CALL, _CELLS_A_CALL = 100, 2000
_SECONDS_TO_WAIT, _SECONDS_BETWEEN_TRIES = 600, 0.5  # for a buyer who is editing a cell


class ExcelError(Exception):
    """Says what Excel refused, in words for the buyer."""


class Excel:
    """An open workbook, with the name of the file that holds our VBA."""

    def __init__(self, book: xlwings.Book, host: str) -> None:
        self.book, self.app = book, book.app
        self._name, self._host = book.name, host
        self.on_mac = self.app.hwnd is None
        self.tasks = TASKS  # the version of the macros in use

    def sheet_names(self) -> list[str]:
        """Sheets are kept by name: on a Mac an xlwings sheet from a loop is only a position."""
        return [sheet.name for sheet in self.book.sheets]

    def use_current_macros(self) -> None:
        """An earlier VendorPlan.xlsm borrows the add-in's VBA, or else makes do with its own."""
        if self.patiently(lambda: self._ask("", [("version", TASKS)])) == END:
            return
        others = (ADD_IN, TASKS), (self._host, EARLIER_TASKS), (ADD_IN, EARLIER_TASKS)
        for self._host, self.tasks in others:
            with suppress(Exception):  # The add-in may not be loaded.
                if self._ask("", [("version", self.tasks)]) == END:
                    return
        raise ExcelError(
            "These macros are from another version of VendorPlan. Close Excel and install "
            "VendorPlan again (python -m addin install). The buttons will then work."
        )

    def run(self, sheet: str, steps: Iterable[Step]) -> str:
        """Have Tasks.bas carry out `steps` in a few calls, and give its last reply."""
        reply, waiting = END, iter(steps)
        while batch := list(islice(waiting, _STEPS_A_CALL)):
            reply = self.patiently(partial(self._ask, sheet, batch))
            if reply.rpartition("\n")[2] != END:
                place = f"the sheet {sheet}" if sheet else self._name
                raise ExcelError(f"Excel could not work on {place}. {reply[:300]}")
        return reply

    def lines(self, sheet: str, step: Step) -> list[str]:
        return self.run(sheet, [step]).split("\n")[:-1]

    def read(self, sheet: str, cells: str) -> list[Any]:
        """Value2 of a range, row by row. Value would cut currency to four decimals."""
        if not self.on_mac:
            return flattened(self.book.sheets[sheet].range(cells).api.Value2)
        # Asked for a range that holds an error, AppleScript drops that cell or crashes Excel.
        whole, found = area(cells), []
        rows = max(1, _CELLS_A_CALL // (whole.right - whole.left + 1))
        for top in range(whole.top, whole.bottom + 1, rows):
            last = address(min(top + rows - 1, whole.bottom), whole.right)
            found += self.lines(sheet, ("values", f"{address(top, whole.left)}:{last}"))
        return [unlisted(line) for line in found]

    def call(self, macro: str, *arguments: str) -> Any:
        name = f"{quoted(self._host)}!{macro}"
        try:
            return self.app.macro(name)(*arguments)
        except Exception as error:
            if not (self.on_mac and _is_mac_error(error, _NOT_UNDERSTOOD)):
                raise
        # Excel's dictionary has this command under two event codes, and xlwings tries only one.
        numbered = {f"arg{place}": each for place, each in enumerate(arguments, 1)}
        return self.app.api.run_VB_Macro(name, **numbered)

    def patiently(self, action: Callable[[], Answer]) -> Answer:
        """Excel for Mac refuses all while a cell is being edited. On Windows, xlwings waits."""
        try:
            return action()
        except Exception:
            if not self.on_mac:
                raise
        self.wait_until_free()
        return action()

    def wait_until_free(self) -> None:
        deadline = time.monotonic() + _SECONDS_TO_WAIT
        while self.on_mac:
            try:
                if isinstance(self.call("VendorPlanTask", self._name, "", END), str):
                    return
            except Exception as error:
                if _is_mac_error(error, _NOT_PERMITTED, *_GONE):
                    raise
            if time.monotonic() > deadline:
                raise ExcelError("Excel stayed busy. Finish editing the cell, and click again.")
            time.sleep(_SECONDS_BETWEEN_TRIES)

    def _ask(self, sheet: str, steps: Iterable[Step]) -> str:
        lines = ["\t".join(map(_field, step)) for step in steps]
        return str(self.call("VendorPlanTask", self._name, sheet, "\n".join([*lines, END])))


def _field(value: object) -> str:
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def _is_mac_error(error: Exception, *numbers: str) -> bool:
    return any(f"OSERROR: {number}" in str(error) for number in numbers)


def connect(name: str, host: str) -> Excel:
    """The workbook called `name`. Its path is never asked for, as OneDrive makes that a URL.

    `Book.caller()` takes the name from the command line, where quotes and `=` break it.
    """
    if xlwings.engines.active is None:
        raise ExcelError(f"xlwings cannot reach Excel. {DOCTOR}")
    windows = [int(word[7:]) for word in sys.argv if word.startswith("--hwnd=")]
    apps = [xlwings.App(impl=xlwings._xlwindows.App(xl=hwnd)) for hwnd in windows] or xlwings.apps
    for app in apps:
        for found in [book.name for book in app.books]:
            if unicodedata.normalize("NFC", found) == unicodedata.normalize("NFC", name):
                return Excel(app.books[found], host)
    raise ExcelError(f"{name} is no longer open in Excel.")


def leave_other_excels_alone() -> None:
    """At exit, xlwings on Windows runs taskkill on every Excel that shows no workbook.

    On a Mac it runs whichever macro is called CleanUp, which may be the buyer's own.
    """
    for name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if engine := sys.modules.get(name):
            atexit.unregister(engine.cleanup)


def clean_up_at_exit(host: str) -> None:
    """On a Mac, xlwings' CleanUp in our own file shows what Python wrote to standard error."""

    def clean_up() -> None:
        for app in xlwings.apps:  # Only those that are running, so none is started.
            with suppress(Exception):
                app.macro(f"{quoted(host)}!xlwings.CleanUp")()

    if "xlwings._xlmac" in sys.modules:
        atexit.register(clean_up)


def explained(error: Exception) -> str:
    """A failure in a sentence, with its mend where that is known."""
    if isinstance(error, ExcelError):
        return str(error)
    if _is_mac_error(error, _NOT_PERMITTED):
        return (
            f"macOS does not let Python control Excel (error {_NOT_PERMITTED}). Allow it under "
            "System Settings > Privacy & Security > Automation."
        )
    return f"Something went wrong: {' '.join(str(error).split())[:300] or type(error).__name__}"
