"""New workbooks: the blank templates, the worked examples, and any problem as input sheets."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from openpyxl import Workbook

from solver.problem import Problem
from workbook.schema import HISTORY, SCENARIOS, SETTING_ROWS, SETTINGS
from workbook.template import garden_furniture, packaging_tender, sensor_parts, workshop_stock
from workbook.template.forms import FORMS, Form
from workbook.template.packing import to_bytes
from workbook.template.rows import by_column, problem_columns, problem_settings
from workbook.template.sheets import add_settings, add_table
from workbook.template.start import BUTTON_CELLS, fill_start
from workbook.template.validation import changeable

__all__ = ["BUTTON_CELLS", "KINDS", "blank", "example", "filled", "to_bytes", "write"]

KINDS = {kind: form.summary for kind, form in FORMS.items()}
_EXAMPLES = {
    "production": garden_furniture,
    "tender": packaging_tender,
    "purchase": sensor_parts,
    "stock": workshop_stock,
}
_LETTERHEAD = {"Buyer name": "Example Works", "Buyer address": "1 Sample Road, Anytown"}


def blank(*, buttons: bool = False, kind: str = "production") -> Workbook:
    """The template. With `buttons`, Start keeps `BUTTON_CELLS` free for them and speaks of them."""
    return filled(None, settings=_form(kind).presets, buttons=buttons, kind=kind)


def example(*, buttons: bool = False, kind: str = "production") -> Workbook:
    """The template, filled with a worked example."""
    presets, worked = _form(kind).presets, _EXAMPLES[kind]
    if worked is packaging_tender:  # Shared would double the wait; the stock example shows it.
        presets = {**presets, "Deliveries": "Separate"}
    return filled(
        worked.problem(),
        settings={**presets, **_LETTERHEAD},
        scenarios=worked.SCENARIOS,
        note=worked.STORY,
        buttons=buttons,
        kind=kind,
        labels=worked.LABELS,
        history=worked.history() if worked is workshop_stock else (),
        vendor_parts=worked.VENDOR_PARTS if worked is workshop_stock else (),
    )


def filled(
    problem: Problem | None,
    *,
    settings: Mapping[str, object] | None = None,
    scenarios: Sequence[Sequence[object]] = (),
    note: str = "",
    buttons: bool = False,
    kind: str = "production",
    labels: Mapping[str, Sequence[object]] | None = None,
    history: Sequence[Sequence[object]] = (),
    vendor_parts: Sequence[str] = (),
) -> Workbook:
    """The template holding `problem`, `settings` by their headings, and rows of Scenarios.

    `labels` has the materials' `description`, `unit` or `estimate`. `history` has rows of
    material, date and quantity, and `vendor_parts` the vendor's own number for each quote.
    """
    form, cells = _form(kind), problem_columns(problem) if problem else {}
    cells["Materials"] = {**cells.get("Materials", {}), **(labels or {})}
    cells[SCENARIOS.name] = by_column(SCENARIOS, scenarios)
    cells[HISTORY.name] = by_column(HISTORY, history)
    cells["Quotes"] = {
        **cells.get("Quotes", {}),
        **({"vendor_part": vendor_parts} if vendor_parts else {}),
    }
    given = {**(problem_settings(problem) if problem else {}), **(settings or {})}
    if unknown := set(given) - {row.heading for row in SETTING_ROWS}:
        raise ValueError(f"there is no setting called {', '.join(sorted(unknown))}")
    chosen = {
        row.attribute: given[row.heading]
        for row in SETTING_ROWS
        if given.get(row.heading, row.default) != row.default
    }
    tables, rows = form.tables(cells), form.settings({SETTINGS.name: chosen})
    headings = changeable(tables, rows)

    book = Workbook()
    book.properties.creator = "VendorPlan"
    fill_start(book.worksheets[0], form, tables, headings, note, buttons)
    for table in tables:
        if table.name == SETTINGS.name:
            add_settings(book, rows, given, chosen)
            continue
        values = cells.get(table.name, {})
        shown = max(
            place
            for place, column in enumerate(table.columns, 1)
            if form.shows(table.name, column) or column.attribute in values
        )
        add_table(book, table, values, shown, len(headings))
    return book


def write(
    path: str | PathLike[str],
    problem: Problem,
    settings: Mapping[str, object] | None = None,
    scenarios: Sequence[Sequence[object]] = (),
    kind: str = "production",
) -> None:
    """Write `problem` as a workbook that `workbook.read` gives back. Replaces `path`."""
    book = filled(problem, settings=settings, scenarios=scenarios, kind=kind)
    Path(path).write_bytes(to_bytes(book))


def _form(kind: str) -> Form:
    if kind not in FORMS:
        raise ValueError(f"kind must be one of {', '.join(FORMS)}, not {kind!r}")
    return FORMS[kind]
