"""A page as a worksheet part. Its text is inline, so the shared strings stay as they are."""

from collections.abc import Iterator, Mapping
from functools import cache

from workbook.report.layout import NAVY, Area, Check, Page, Style, column_letters
from workbook.saving.markup import DECLARATION, escape
from workbook.saving.package import MAIN, RELATED

_FOOTER = "&L&8&F: &A&R&8Page &P of &N"
_LONGEST_TITLE, _LONGEST_MESSAGE = 32, 255  # of a check; Excel calls a file with more damaged


def worksheet(
    page: Page,
    positions: Mapping[Style, int],
    *,
    drawing: str | None,
    code_name: str | None,
    selected: bool,
) -> str:
    """`drawing` is the id of the charts' relation, and `code_name` ties the sheet to its macros."""
    named = f' codeName="{escape(code_name)}"' if code_name else ""
    columns = "".join(
        f'<col min="{number}" max="{number}" width="{width + 0.7:.1f}" customWidth="1"'
        + (' hidden="1"/>' if number - 1 in page.hidden_columns else "/>")
        for number, width in enumerate(page.widths, 1)
    )
    merges = "".join(f'<mergeCell ref="{area.address}"/>' for area in page.merges)
    links = "".join(
        f'<hyperlink ref="{link.at.address}" location="{escape(link.location)}"/>'
        for link in page.links
    )
    checks = "".join(map(_check, page.checks))
    whole = Area(0, 0, len(page.rows), len(page.widths)).address
    orientation = "landscape" if page.landscape else "portrait"
    pieces = [
        f'{DECLARATION}<worksheet xmlns="{MAIN}" xmlns:r="{RELATED}">',
        f'<sheetPr{named}><tabColor rgb="FF{NAVY}"/><pageSetUpPr fitToPage="1"/></sheetPr>',
        f'<dimension ref="{whole}"/>',
        _view(page, selected),
        f'<sheetFormatPr defaultRowHeight="15"/><cols>{columns}</cols><sheetData>',
        *_rows(page, positions),
        "</sheetData>",
        f'<autoFilter ref="{page.filter.address}"/>' if page.filter else "",
        f'<mergeCells count="{len(page.merges)}">{merges}</mergeCells>' if merges else "",
        f'<dataValidations count="{len(page.checks)}">{checks}</dataValidations>' if checks else "",
        f"<hyperlinks>{links}</hyperlinks>" if links else "",
        '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.7" header="0.3" footer="0.3"/>',
        f'<pageSetup orientation="{orientation}" fitToHeight="0"/>',
        f"<headerFooter><oddFooter>{escape(_FOOTER)}</oddFooter></headerFooter>",
        f'<ignoredErrors><ignoredError sqref="{whole}" numberStoredAsText="1"/></ignoredErrors>',
        f'<drawing r:id="{drawing}"/>' if drawing else "",
        "</worksheet>",
    ]
    return "".join(pieces)


def _check(check: Check) -> str:
    given = {
        "type": check.kind,
        "operator": "greaterThanOrEqual" if len(check.formulas) == 1 else "between",
        "errorStyle": "stop" if check.strict else "warning",
        "allowBlank": "1",
        "showInputMessage": str(int(bool(check.help))),
        "showErrorMessage": str(int(bool(check.error))),
        "promptTitle": check.title[:_LONGEST_TITLE],
        "prompt": check.help[:_LONGEST_MESSAGE],
        "errorTitle": check.title[:_LONGEST_TITLE],
        "error": check.error[:_LONGEST_MESSAGE],
        "sqref": check.area.address,
    }
    if check.kind in ("none", "list"):
        del given["operator"]
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in given.items() if value)
    formulas = (f"<formula{n}>{escape(f)}</formula{n}>" for n, f in enumerate(check.formulas, 1))
    return f"<dataValidation{attributes}>{''.join(formulas)}</dataValidation>"


def _view(page: Page, selected: bool) -> str:
    rows, columns = page.frozen_rows, page.frozen_columns
    split, active = (f' xSplit="{columns}"', "bottomRight") if columns else ("", "bottomLeft")
    pane = (
        f'<pane{split} ySplit="{rows}" topLeftCell="{Area(rows, columns).address}"'
        f' activePane="{active}" state="frozen"/>'
    )
    return (
        f'<sheetViews><sheetView showGridLines="0" tabSelected="{selected:d}" workbookViewId="0">'
        f"{pane if page.frozen_rows else ''}</sheetView></sheetViews>"
    )


def _rows(page: Page, positions: Mapping[Style, int]) -> Iterator[str]:
    """A large page spends its time here, so the parts of a cell that repeat are spelled once."""
    starts = [f'<c r="{column_letters(column)}' for column in range(len(page.widths))]
    grid = [[""] * len(starts) for _ in page.rows]
    look, last = "", None
    for (top, left, height, width), style in page.styles:
        if style is not last:  # A shaded table repeats one style thousands of times.
            look, last = f' s="{positions[style]}"', style
        run = [look] * width
        for line in grid[top : top + height]:
            line[left : left + width] = run

    text = cache(_text)
    for number, (values, looks) in enumerate(zip(page.rows, grid, strict=True), 1):
        points, row = page.heights.get(number - 1), f'{number}"'
        cells = [
            f"{start}{row}{look}/>"
            if value is None
            else f"{start}{row}{look}{text(value)}"
            if isinstance(value, str)
            else f"{start}{row}{look}><v>{value!r}</v></c>"
            for start, value, look in zip(starts, values, looks, strict=True)
            if look or value is not None
        ]
        size = f' ht="{points:g}" customHeight="1"' if points else ""
        yield f'<row r="{row}{size}>{"".join(cells)}</row>'


def text_cell(address: str, text: str, position: int) -> str:
    """`position` is that of its style."""
    return f'<c r="{address}" s="{position}"{_text(text)}'


def _text(text: str) -> str:
    """What follows the style of a cell with this text."""
    inline = f' t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is></c>'
    return inline if text else "/>"
