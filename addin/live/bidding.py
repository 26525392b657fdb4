"""What the buttons for bid sheets and orders run."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from addin.escaping import escaped
from addin.live import dialogs
from addin.live.connection import Excel, Step
from addin.live.placing import add_sheet, styled
from addin.live.reading import read_sheets
from addin.live.showing import show
from addin.live.state import quiet
from addin.signs import spelled, wrapper_of
from addin.values import Survey
from workbook import bids, orders, pipeline
from workbook.cells import Area, Date, Value, area
from workbook.converting.cells import meaning, serial
from workbook.issues import InputError
from workbook.report import layout

_HEADING = layout.Style(bold=True, color=layout.WHITE, fill=layout.NAVY)
_NEW_WIDTH = 22  # characters, for the columns of a sheet that is added
_CELLS_A_STEP = 1000


def click(excel: Excel, action: str) -> None:
    try:
        if action in ("request", "feedback"):
            _request(excel, feedback=action == "feedback")
        else:
            (_orders if action == "orders" else _collect)(excel)
    except InputError as error:
        if any(issue.sheet for issue in error.issues):
            show(excel, pipeline.refusal(error.issues))
        else:
            text = "\n".join(issue.message for issue in error.issues)
            dialogs.tell(excel, text.replace(", or add --force", ""))
    except OSError as error:
        dialogs.tell(excel, f"{error.filename or 'A file'} could not be written: {error.strerror}.")


def _request(excel: Excel, feedback: bool) -> None:
    for folder in dialogs.choose(excel, "Choose a folder for the bid sheets", folder=True):
        sent = bids.request(read_sheets(excel), folder, feedback=feedback)
        dialogs.tell(excel, "\n".join([sent.headline, "", *sent.lines]))


def _orders(excel: Excel) -> None:
    for folder in dialogs.choose(excel, "Choose a folder for the orders", folder=True):
        sent = orders.write_orders(read_sheets(excel, orders.sheets_for_orders), folder)
        dialogs.tell(excel, "\n".join([sent.headline, "", *sent.lines]))


def _collect(excel: Excel) -> None:
    files = dialogs.choose(excel, "Choose the bid sheets that vendors returned", folder=False)
    if not files:
        return
    present = excel.sheet_names()

    @cache
    def fixed(sheet: str) -> list[Area]:
        return [area(line) for line in excel.lines(sheet, ("fixed",))] if sheet in present else []

    def is_fixed(sheet: str, row: int, column: int) -> bool:
        return any(a.top <= row <= a.bottom and a.left <= column <= a.right for a in fixed(sheet))

    found = bids.read_returns(read_sheets(excel, bids.sheets_to_collect), files, is_fixed)
    by_sheet = defaultdict(list)
    for edit in found.edits:
        by_sheet[edit.sheet].append(edit)
    with quiet(excel.app):
        # Whatever Excel may refuse comes first, so that no bid is entered by halves.
        for name in sorted(by_sheet, key=lambda name: name not in present):
            if name not in present:
                add_sheet(excel, name, following=())
            excel.run(name, [("unprotected",)])
        for name, edits in by_sheet.items():
            excel.app.status_bar = f"VendorPlan: writing {name}"
            excel.run(name, list(_entries(excel, name, edits, is_new=name not in present)))
    saving = ["The workbook has not been saved; Bid log lists every change."] * bool(by_sheet)
    dialogs.tell(excel, "\n".join([found.headline, *saving, "", *found.lines]))


def _entries(excel: Excel, name: str, edits: Sequence[bids.Edit], is_new: bool) -> Iterator[Step]:
    from_1904 = Survey.parse(excel.run(name, [("survey",)])).from_1904
    figures = [edit.cell for edit in edits if isinstance(edit.value, float | Date)]
    formats: dict[str, str] = {}
    for start in range(0, len(figures), _CELLS_A_STEP):
        cells = figures[start : start + _CELLS_A_STEP]
        lines = excel.lines(name, ("formats", *cells))
        formats |= {cell: line[1:] for cell, line in zip(cells, lines, strict=True)}
    for edit in edits:
        keeps = edit.cell not in formats or _suits(formats[edit.cell], edit.value)
        code = "" if keeps else escaped(spelled(edit.number_format))
        yield "enter", edit.cell, _coded(edit.value, from_1904), code
    headings = [layout.Area(edit.row - 1, edit.column - 1) for edit in edits if edit.heading]
    yield from styled(headings, _HEADING)
    if is_new:
        yield from (("width", heading.address, _NEW_WIDTH) for heading in headings)


def _suits(code: str, value: Value) -> bool:
    """Whether a cell's own format keeps the meaning of `value`, such as its currency."""
    wrap = wrapper_of(code, False)
    return code != layout.TEXT and meaning(wrap(2.0) if wrap else 2.0) == meaning(value)


def _coded(value: Value, from_1904: bool) -> str:
    if isinstance(value, Date):
        value = serial(value, from_1904)
    if isinstance(value, float | int) and not isinstance(value, bool):
        return f"n{float(value)!r}"
    return "" if value is None else f"s{escaped(str(value))}"
