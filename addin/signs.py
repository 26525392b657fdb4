"""Currency signs, between VBA and the reader.

In VBA's NumberFormat, `$` stands for the PC's own currency: £10 has the format `$#,##0` on a
British PC. Only `[$$-409]` is surely a dollar. NumberFormatLocal has the sign that the buyer sees.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from addin.escaping import unescaped
from workbook.cells import Money, Sheet, address
from workbook.issues import Issue, Level
from workbook.reading import Inputs, interpret
from workbook.reading.file.formats import Wrapper, wrapper

_BRACKETED = re.compile(r"\[[^\]]*\]")
# Japanese and Korean Windows spell their own sign as a backslash.
_YEN_OR_WON = re.compile(r"\\[#0*]")
_CAVEAT = "a currency sign could not be read, and was taken for your own currency"
_IN_DOUBT = (
    "This amount, like others, shows a currency sign that the macros could not tell from a dollar "
    "sign. It was read in its Currency, or where that is blank in your own. If that is wrong, fill "
    "in Currency. The macros of the current add-in read the sign: install VendorPlan again."
)


class MoneyInDoubt(Money):
    """Shown with a dollar sign, or with the sign of the PC's own currency."""

    __slots__ = ()


def wrapper_of(codes: str, from_1904: bool) -> Wrapper | None:
    """As `wrapper`, for what `FormatOf` in Survey.bas gives. Earlier macros give no local code."""
    code, _, local = codes.partition("\t")
    wrap = wrapper(code, from_1904)
    if not (_is_money(wrap) and "$" in _BRACKETED.sub("", code)):
        return wrap
    if not (local := unescaped(local)) or _YEN_OR_WON.search(local):
        return partial(MoneyInDoubt, currency="$")
    wrap = wrapper(local, from_1904)
    return wrap if _is_money(wrap) else None


def _is_money(wrap: Wrapper | None) -> bool:
    return wrap is not None and isinstance(wrap(1.0), Money)


def spelled(code: str) -> str:
    """A file's number format for VBA, so that a dollar sign stays one on every PC."""
    return code.replace('"$"', "[$$-409]")


def interpreted(sheets: Sequence[Sheet]) -> Inputs:
    """As `interpret`. Where there are several currencies, a sign in doubt decides nothing."""
    inputs = interpret(sheets)
    if inputs.problem and not len(inputs.problem.currencies):
        return inputs
    places = (
        (sheet.name, address(row, column))
        for sheet in sheets
        for row, cells in enumerate(sheet.rows, sheet.first_row)
        for column, cell in enumerate(cells, sheet.first_column)
        if isinstance(cell, MoneyInDoubt)
    )
    if (first := next(places, None)) is None:
        return inputs
    inputs = interpret([_without_doubts(sheet) for sheet in sheets])
    issues = (*inputs.issues, Issue(Level.WARNING, *first, _IN_DOUBT))
    return replace(inputs, issues=issues, caveats=(*inputs.caveats, _CAVEAT))


def _without_doubts(sheet: Sheet) -> Sheet:
    rows = [[float(c) if isinstance(c, MoneyInDoubt) else c for c in row] for row in sheet.rows]
    return replace(sheet, rows=rows)
