"""Shows a run's outcome in the open workbook, around the buyer's own work."""

from collections.abc import Sequence
from dataclasses import replace

from addin.live import dialogs
from addin.live.connection import Excel
from addin.live.placing import mark_out_of_date, place, view
from addin.live.reading import read_tops
from addin.live.state import quiet
from workbook.cells import Sheet
from workbook.issues import InputError, Level
from workbook.mapping import SHEET as MAPPING
from workbook.mapping import is_mapping
from workbook.pipeline import Outcome
from workbook.reading import Inputs
from workbook.report.layout import Page, quoted
from workbook.report.mapping import mapping_page
from workbook.report.ownership import KEPT, REFRESH_PIVOTS, allot, our_sheets, warned
from workbook.usage import ExitCode

_ERRORS_ON_MAPPING = 2  # The notice is above the frozen rows, and must leave room for the rest.


def show(excel: Excel, outcome: Outcome) -> Page:
    """Gives the page that is left in front."""
    excel.wait_until_free()
    with quiet(excel.app):
        tops = read_tops(excel)
        earlier = our_sheets(tops)
        added = {name: [*dict.fromkeys(excel.lines(name, ("additions",)))] for name in earlier}
        allotted = allot(outcome.pages, tops, added, clear_others=outcome.result is not None)
        pages = allotted.pages
        sheets = tuple(f"{name}!" for page in pages for name in (page.name, quoted(page.name)))
        if any(source.startswith(sheets) for source in excel.lines("", ("pivots",))):
            pages[0] = warned(pages[0], [REFRESH_PIVOTS])
        # Also before good results: a write that fails halfway must leave no old figure unmarked.
        if outcome.result is not None or outcome.exit_code != ExitCode.DONE:
            for name in earlier:
                mark_out_of_date(excel, name)
        for name in allotted.kept:
            mark_out_of_date(excel, name, KEPT)
        place(excel, pages)
        excel.run(pages[0].name, [view(pages[0])])
    if excel.app.calculation == "manual":
        excel.app.calculate()  # Or the buyer's formulas would go on showing the earlier results.
    return pages[0]


def show_mapping(
    excel: Excel,
    sheets: Sequence[Sheet],
    inputs: Inputs,
    outcome: Outcome,
    first: Page,
    asked: bool,
) -> None:
    """Bring up the Mapping sheet if it is `asked` for or in doubt, and keep one of ours current."""
    earlier = next(filter(is_mapping, sheets), None)
    is_ours = earlier is not None and earlier.rows[0][0] == MAPPING
    if not (asked or is_ours or inputs.mapping.doubtful):
        return
    errors = [issue for issue in outcome.issues if issue.level is Level.ERROR]
    if earlier and any(error.sheet == earlier.name for error in errors):
        return  # Issues points at the buyer's entry, which must stay as they typed it.
    try:
        page = mapping_page(sheets, inputs)
    except InputError as error:  # The buyer has a sheet of that name.
        if asked or errors:
            dialogs.tell(excel, f"The mapping cannot be shown. {error}")
        return
    page = replace(page, name=earlier.name if earlier else page.name)
    if inputs.mapping.doubtful:
        told = [str(error) for error in errors[:_ERRORS_ON_MAPPING]]
        verdict = f"{outcome.headline} The plan is on {first.name}."
        notice = [verdict if outcome.figures else outcome.headline, *told]
        narrow = replace(page, widths=page.widths[: page.merges[0].width])  # as the notice is
        page = replace(warned(narrow, notice), widths=page.widths)
    # Whoever has seen the doubts, and gets a plan, is left on Summary.
    stays = asked or (inputs.mapping.doubtful and (errors or not earlier))
    with quiet(excel.app):
        place(excel, [page])
        if not stays:
            excel.run(first.name, [view(first)])
