"""The words that label a total."""

import re

from workbook.cells import Value
from workbook.reading.text.languages import fold, foreign
from workbook.reading.text.spelling import name_key, text_of

_TOTALS = (
    r"(?:(?:grand|sub|overall)[ -]?)?totals?|sum|average|count|summe|gesamt|gesamtergebnis|totaal"
    r"|totale|total général|итого|всего|合计|总计|合計|جمع|جمع کل|مجموع|المجموع|الإجمالی"
)
_TOTAL_WORD = re.compile(_TOTALS)  # quick to rule out
_TOTAL = re.compile(rf"\W*(?:{_TOTALS})\W*")
_NAMED_TOTAL = re.compile(rf"(?:{_TOTALS})\b.*|.*\b(?:{_TOTALS})\W*")
_ANY_TOTAL = re.compile(r"\b(sub-?)?totals?\b|\bbasis of (award|bid)\b")


def says_total(value: Value, alone: bool = True) -> bool:
    """Whether a cell is a word such as Total; unless `alone`, also as in `Steel Total`."""
    if not isinstance(value, str) or len(value) > 200:
        return False
    key = name_key(text_of(value))
    if _TOTAL_WORD.search(key) and (
        _TOTAL.fullmatch(key) or (not alone and _NAMED_TOTAL.fullmatch(key))
    ):
        return True
    return not key[-1:].isdigit() and fold(key) in foreign("Total")


def mentions_total(value: Value) -> bool:
    """Also as in `Base bid total (items 1-9)`: enough for a row that has no quantity."""
    return says_total(value, alone=False) or (
        isinstance(value, str) and bool(_ANY_TOTAL.search(value[:200].lower()))
    )
