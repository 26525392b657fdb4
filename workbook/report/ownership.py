"""Which sheets of a workbook are results that a run may replace, judged by their top cells.

A sheet is ours when A2 starts with `MARK` and its name is one that we would give the title in A1.
Cells survive any program's save, and read the same from a file and from Excel. A copy or a renamed
result sheet fails the test, so that is how a buyer keeps one. One that holds the buyer's own work
is kept as well, for as long as that work is on it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from workbook.reading.text.spelling import listed
from workbook.report.blocks import Text
from workbook.report.compose import MARK, compose
from workbook.report.layout import Area, Page, Style
from workbook.report.measure import height

# After bad input, a live workbook's earlier results get this text and style in this cell.
NOTICE_CELL = Area(1, 0)
OUT_OF_DATE = f"{MARK} OUT OF DATE: these results are from an earlier run. See Issues."
OUT_OF_DATE_STYLE = Style(bold=True, color="FFFFFF", fill="C00000")
KEPT = f"{MARK} OUT OF DATE: earlier results, kept because your own work is on this sheet."
REFRESH_PIVOTS = "A pivot table reads results, and shows earlier ones until Data > Refresh All."
CHART_NAME = "VendorPlan chart"  # and a number; Additions.bas spells it too

Tops = Mapping[str, Sequence[object]]  # the name of every sheet, with the values of A1 and A2

_LONGEST_NAME = 31
_MOST_NAMES = 100
_WARNING_STYLE = Style(wrap=True, bold=True, size=10, color="7F6000", fill="FFF2CC")


def sheet_names(title: str) -> list[str]:
    endings = ["", " (VendorPlan)", *(f" (VendorPlan {n})" for n in range(2, _MOST_NAMES))]
    return [title[: _LONGEST_NAME - len(ending)] + ending for ending in endings]


def our_sheets(tops: Tops) -> dict[str, str]:
    """The name of each of our sheets, with its title."""
    return {
        name: title
        for name, (title, notice) in tops.items()
        if isinstance(title, str)
        and isinstance(notice, str)
        and notice.startswith(MARK)
        and name in sheet_names(title)
    }


def claim(pages: Sequence[Page], tops: Tops, *, clear_others: bool = True) -> list[Page]:
    """`pages` under the names to write them to: a sheet of ours, or one that does not exist yet.

    With `clear_others`, each other sheet of ours gets an empty page. Deleting it would break the
    user's formulas that point at it, and leaving it would pass old results off as new.
    """
    ours = our_sheets(tops)
    taken = {name.casefold() for name in tops}
    claimed = []
    for page in pages:
        names = sheet_names(page.name)
        name = next((name for name in names if ours.get(name) == page.name), None)
        name = name or next(name for name in names if name.casefold() not in taken)
        ours.pop(name, None)
        taken.add(name.casefold())
        claimed.append(replace(page, name=name))
    if clear_others:
        nothing = [Text("The latest run has nothing to show here. See Summary.")]
        claimed += [replace(compose(title, nothing), name=name) for name, title in ours.items()]
    return claimed


@dataclass(frozen=True)
class Allotment:
    """The pages to write, the sheets to mark as `KEPT`, and what to tell the buyer."""

    pages: list[Page]
    kept: list[str]
    notes: list[str]


def allot(
    pages: Sequence[Page],
    tops: Tops,
    additions: Mapping[str, Sequence[str]],
    *,
    clear_others: bool = True,
) -> Allotment:
    """As `claim`, but around each sheet of ours that has `additions`, such as "a table".

    New rows under the buyer's note or chart would change what it says, so the whole sheet stays.
    """
    titles, wanted = our_sheets(tops), {page.name for page in pages}
    kept = [
        name for name in titles if additions.get(name) and (clear_others or titles[name] in wanted)
    ]
    claimed = claim(pages, {**tops, **dict.fromkeys(kept, ("", ""))}, clear_others=clear_others)
    names = {page.name: named.name for page, named in zip(pages, claimed, strict=False)}
    warnings = []
    for name in kept:
        latest = names.get(titles[name])
        warnings.append(
            f"{name} has {listed(additions[name], 'and')}, so it was kept as it is"
            + (f", and the new results are on {latest}. " if latest else ". ")
            + f"Formulas, charts and pivot tables that read {name} still show the earlier results. "
            "Rename the sheet to keep it for good, or take your work off it and run again."
        )
    moved = {name: names[titles[name]] for name in kept if titles[name] in names}
    claimed = [_relinked(page, moved) for page in claimed]
    if warnings:
        claimed[0] = warned(claimed[0], warnings)
    displaced = [
        f"The sheet {title} is your own and was left alone; ours is called {name}."
        for title, name in names.items()
        if name != title and title not in titles
    ]
    return Allotment(claimed, kept, warnings + displaced)


def warned(page: Page, warnings: Sequence[str]) -> Page:
    """`page` with `warnings` in its notice, where they are seen first and move no figure."""
    rows, row = [list(values) for values in page.rows], NOTICE_CELL.row
    rows[row][0] = text = "\n".join([str(rows[row][0]), *warnings])
    return replace(
        page,
        rows=rows,
        styles=[*page.styles, (Area(row, 0, 1, len(page.widths)), _WARNING_STYLE)],
        heights=page.heights | {row: height(text, sum(page.widths), _WARNING_STYLE)},
    )


def _relinked(page: Page, moved: Mapping[str, str]) -> Page:
    links = [replace(link, sheet=moved.get(link.sheet, link.sheet)) for link in page.links]
    return replace(page, links=links)
