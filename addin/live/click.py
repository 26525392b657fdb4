"""What the buttons run."""

import sys
import traceback
from contextlib import suppress
from pathlib import Path
from tempfile import gettempdir

import xlwings

from addin.escaping import unescaped
from addin.live.connection import (
    Excel,
    ExcelError,
    clean_up_at_exit,
    connect,
    explained,
    leave_other_excels_alone,
)
from addin.live.escape import escape_key
from addin.live.reading import read_sheets
from addin.live.showing import show, show_mapping
from addin.live.state import only_run, watched
from addin.signs import interpreted
from addin.versions import mismatch
from solver.result import Ending, Result, Status
from workbook import pipeline
from workbook.cells import Sheet
from workbook.issues import InputError, Issue, Level
from workbook.pipeline import Outcome
from workbook.reading import Inputs

_LOG = "vendorplan-error.log"
_STOPPED = "The run was stopped before it had a plan. Click Optimize to start again."


def main(action: str, book: str, host: str) -> None:
    """Commands.bas calls this, with the escaped names of the workbook and of its own file.

    What cannot be said on the Issues sheet goes to standard error, which xlwings shows in a box.
    """
    leave_other_excels_alone()
    clean_up_at_exit(unescaped(host))
    if problem := mismatch(xlwings.__version__):
        sys.exit(problem)
    try:
        excel = connect(unescaped(book), unescaped(host))
        with only_run(excel.app):
            excel.use_current_macros()
            if action in ("request", "feedback", "collect", "orders"):
                from addin.live import bidding  # Optimize need not pay for its imports.

                bidding.click(excel, action)
            else:
                click(excel, action)
    except Exception as error:
        sys.exit(_reported(error))


def click(excel: Excel, action: str) -> None:
    """`action` is optimize, check or mapping."""
    try:
        outcome, read = _outcome(excel, check=action != "optimize")
        first = excel.patiently(lambda: show(excel, outcome))
        if read:
            excel.patiently(lambda: show_mapping(excel, *read, outcome, first, action == "mapping"))
    finally:
        with suppress(Exception):  # It must not hide why the click failed.
            excel.app.status_bar = False


def _outcome(excel: Excel, check: bool) -> tuple[Outcome, tuple[list[Sheet], Inputs] | None]:
    """The outcome and, if it came that far, the sheets with their reading."""
    try:
        escaped = escape_key(excel)
        excel.app.status_bar = "VendorPlan: reading the workbook"
        sheets = excel.patiently(lambda: read_sheets(excel))
        inputs = interpreted(sheets)
        planned: list[Result] = []
        outcome = watched(
            excel.app,
            lambda progress, stop: pipeline.run(
                inputs,
                check=check,
                progress=progress,
                stop=stop,
                threads=1,  # With more, scenarios would be solved in child processes.
                on_plan=lambda first: planned.extend(filter(None, [first.result])),
            ),
            escaped,
            planned,
        )
    except InputError as error:
        return pipeline.refusal(error.issues), None
    except Exception as error:
        return pipeline.refusal([Issue(Level.ERROR, None, None, _reported(error))]), None
    result = outcome.result
    if result and result.status is Status.UNKNOWN and result.ending is Ending.INTERRUPTED:
        # As in the command, earlier results are worth more than none.
        return pipeline.refusal([Issue(Level.ERROR, None, None, _STOPPED), *outcome.issues]), None
    return outcome, (sheets, inputs)


def _reported(error: Exception) -> str:
    """The buyer gets a sentence, and whoever helps them gets the traceback in a file."""
    message, log = explained(error), Path(gettempdir(), _LOG)
    with suppress(OSError):
        log.write_text("".join(traceback.format_exception(error)), "utf-8")
        if not isinstance(error, ExcelError):
            return f"{message}\nThe details are in {log}."
    return message
