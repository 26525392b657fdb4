"""What the Optimize and Check data buttons run."""

import sys
import traceback
from contextlib import suppress
from pathlib import Path
from tempfile import gettempdir

import xlwings

from addin.escaping import unescaped
from addin.live.connection import Excel, ExcelError, connect, explained, leave_other_excels_alone
from addin.live.placing import mark_out_of_date, place
from addin.live.reading import read_sheets, read_tops
from addin.live.state import only_run, quiet, watched
from addin.versions import mismatch
from workbook import pipeline
from workbook.issues import InputError, Issue, Level
from workbook.report.ownership import claim, our_sheets
from workbook.usage import ExitCode

_LOG = "vendorplan-error.log"


def main(action: str, book: str, host: str) -> None:
    """Commands.bas calls this, with the escaped names of the workbook and of its own file.

    What cannot be said on the Issues sheet goes to standard error, which xlwings shows in a box.
    """
    leave_other_excels_alone()
    if problem := mismatch(xlwings.__version__):
        sys.exit(problem)
    try:
        excel = connect(unescaped(book), unescaped(host))
        with only_run(excel.app):
            click(excel, check=action == "check")
    except Exception as error:
        sys.exit(_reported(error))


def click(excel: Excel, *, check: bool) -> None:
    try:
        outcome = _outcome(excel, check)
        with quiet(excel.app):
            _show(excel, outcome)
    finally:
        excel.app.status_bar = False


def _outcome(excel: Excel, check: bool) -> pipeline.Outcome:
    try:
        excel.app.status_bar = "VendorPlan: reading the workbook"
        sheets = read_sheets(excel)
        # With more than one thread, scenarios would be solved in child processes.
        return watched(
            excel.app,
            lambda progress, stop: pipeline.run(
                sheets, check=check, progress=progress, stop=stop, threads=1
            ),
        )
    except InputError as error:
        return pipeline.refusal(error.issues)
    except Exception as error:
        return pipeline.refusal([Issue(Level.ERROR, None, None, _reported(error))])


def _show(excel: Excel, outcome: pipeline.Outcome) -> None:
    tops = read_tops(excel)
    pages = claim(outcome.pages, tops, clear_others=outcome.result is not None)
    # Also before good results, so that a write that fails halfway leaves no old figure unmarked.
    if outcome.result is not None or outcome.exit_code != ExitCode.DONE:
        for name in our_sheets(tops):
            mark_out_of_date(excel, name)
    place(excel, pages)
    excel.run(pages[0].name, [("view", pages[0].frozen_rows)])


def _reported(error: Exception) -> str:
    """The buyer gets a sentence, and whoever helps them gets the traceback in a file."""
    message, log = explained(error), Path(gettempdir(), _LOG)
    with suppress(OSError):
        log.write_text("".join(traceback.format_exception(error)), "utf-8")
        if not isinstance(error, ExcelError):
            return f"{message}\nThe details are in {log}."
    return message
