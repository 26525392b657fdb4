"""Which sheets of a workbook are results that a run may replace, judged by their top cells.

A sheet is ours when A2 starts with `MARK` and its name is one that we would give the title in A1.
Cells survive any program's save, and read the same from a file and from Excel. A copy or a renamed
result sheet fails the test, so that is how a buyer keeps one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from workbook.report.blocks import Text
from workbook.report.compose import MARK, compose
from workbook.report.layout import Area, Page, Style

# After bad input, a live workbook's earlier results get this text and style in this cell.
NOTICE_CELL = Area(1, 0)
OUT_OF_DATE = f"{MARK} OUT OF DATE: these results are from an earlier run. See Issues."
OUT_OF_DATE_STYLE = Style(bold=True, color="FFFFFF", fill="C00000")

Tops = Mapping[str, Sequence[object]]  # the name of every sheet, with the values of A1 and A2

_LONGEST_NAME = 31
_MOST_NAMES = 100


def _names(title: str) -> list[str]:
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
        and name in _names(title)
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
        names = _names(page.name)
        name = next((name for name in names if ours.get(name) == page.name), None)
        name = name or next(name for name in names if name.casefold() not in taken)
        ours.pop(name, None)
        taken.add(name.casefold())
        claimed.append(replace(page, name=name))
    if clear_others:
        nothing = [Text("The latest run has nothing to show here. See Summary.")]
        claimed += [replace(compose(title, nothing), name=name) for name, title in ours.items()]
    return claimed
