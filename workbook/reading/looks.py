"""What one cell looks like: a figure, a blank in words, or something that cannot be used."""

import re

from workbook.cells import Date, ErrorValue, Money, Percent, Uncalculated, Value
from workbook.reading.text import numbers
from workbook.reading.text.headings import TIME_UNITS
from workbook.reading.text.languages import english, fold, foreign
from workbook.reading.text.ranges import break_bounds
from workbook.reading.text.spelling import squash, text_of
from workbook.reading.text.units import read_unit
from workbook.schema import QUOTES, Column, Kind

_LONGEST_FIGURE = 80
_NOTHING = {"", "na", "npera", "none", "nil", "null", "notapplicable", "blank"}
_FREE = {"free", "included", "incl", "nocharge", "nc", "nperc", "freeshipping", "freedelivery"}
_IN_STOCK = {"instock", "stock", "exstock", "fromstock", "immediate"}
# Words that stand for a figure, by the column's attribute. None is a blank.
WORDS_FOR: dict[str, dict[str, float | None]] = {
    "unit_price": dict.fromkeys(_FREE, 0.0),
    "delivery_charge": dict.fromkeys(_FREE, 0.0),
    "freight_per_unit": dict.fromkeys(_FREE, 0.0),
    "lead_time_days": dict.fromkeys(_IN_STOCK, 0.0),
    "free_delivery_over": {"never": None, "no": None, "alway": 0.0},
    "pack_size": dict.fromkeys(("each", "ea", "single", "loose", "bulk")),
    "available": dict.fromkeys((*_IN_STOCK, "ye", "y", "available"))
    | dict.fromkeys(("no", "n", "none", "nil", "nonstk", "outofstock", "nostock", "soldout"), 0.0),
}
# What may stand around the figure of a lead time or a stock, and adds nothing to it.
_PADDING = re.compile(
    r"^(>=?|≥|~|approx\.?|about|within)\s*|\s*(\+|a\.?r\.?o\.?|in stock)$|calendar ", re.IGNORECASE
)
TIME_SPAN = re.compile(r"\d+ ?(?:-|–|to) ?(?=\d)")
WORKING_DAYS = re.compile(r"(?:working|business|work) ?(?=days?)", re.IGNORECASE)
_ERROR_TEXT = re.compile(r"#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#+)")
_CHOICES = {
    "Required": "require, mandatory, must use",
    "Excluded": "exclude, blocked, banned, lost",
    "Published": "as published, paper",
    "Per unit": "unit",
    "Per delivery": "delivery, per shipment",
    "All units": "all, all unit discount, retroactive, whole order",
    "Incremental": "marginal, graduated, stepped, banded",
    "With products": "products, production",
    "Repeat orders": "repeat, repeated orders, recurring",
    "One purchase": "once, one off, one time, single purchase, one order, spot",
    "Allowed": "allow, yes, true, on, any",
    "Not allowed": "no, false, off, never",
    "Yes": "y, true, on",
    "No": "n, false, off",
}


def unusable(value: Value) -> str | None:
    """Why a cell can be neither a name nor a number, worded to follow the name of its column."""
    if isinstance(value, ErrorValue) or (isinstance(value, str) and _ERROR_TEXT.fullmatch(value)):
        return f"shows the error {text_of(value)}. Mend the formula, or type the value."
    if isinstance(value, Uncalculated):
        return (
            "is a formula that was never calculated. "
            "Open the workbook in Excel or LibreOffice, let it calculate, and save it."
        )
    if isinstance(value, Date):
        return (
            f"is a date or time ({value.text}): Excel may have turned what was typed into one. "
            "Format the cell as Number, or as Text for a name or a split, and type it again."
        )
    return None


def is_figure(value: Value) -> bool:
    """Whether a cell holds a number, typed as one or as text."""
    if isinstance(value, str):
        return numbers.parse(value) is not None
    return isinstance(value, int | float) and not isinstance(value, bool)


def figure_of(value: Value) -> float | None:
    if isinstance(value, str):
        written = numbers.parse(value)
        return written.value(".") if written else None
    return float(value) if isinstance(value, int | float) else None


def suits(value: Value, column: Column) -> bool:
    """Whether a cell looks like what a column holds."""
    if column.kind is Kind.CHOICE:
        return choice_named(squash(text_of(value)), column) is not None
    if column.attribute == "price_break":
        return break_bounds(value) is not None
    if column.kind is Kind.PER:
        return is_figure(value) or read_unit(text_of(value)).known
    if column.kind not in (Kind.AMOUNT, Kind.FRACTION, Kind.WHOLE):
        return column.attribute != "unit" or not text_of(value).replace(".", "", 1).isdigit()
    if not isinstance(value, str):
        if not isinstance(value, int | float) or isinstance(value, bool):
            return False
        # A Tariff of 8471.30 is a customs code, and a Discount of $5 no percentage.
        in_range = value <= 100 * column.most and not isinstance(value, Money)
        return column.kind is not Kind.FRACTION or in_range
    written = numbers.parse(bare_figure(value, column))
    if written is None:
        return squash(value) in WORDS_FOR.get(column.attribute, ())
    if column.kind is Kind.FRACTION:
        return not written.currency and (written.value(".") or 0) <= 100 * column.most
    return column.unit in TIME_UNITS or written.unit not in numbers.DAYS


def is_percentage(value: Value) -> bool:
    if isinstance(value, str):
        return bool((written := numbers.parse(value)) and written.percent)
    return isinstance(value, Percent)


def bare_figure(text: str, column: Column) -> str:
    """A figure without the words that vendors put around it. Of `2-3 weeks` the longer is left."""
    if column.attribute in ("unit_price", "extension"):
        return text.strip("* ")  # a footnote's mark
    if column.attribute == "pack_size" and (size := read_unit(text).size):
        return text if numbers.parse(text) else f"{size:g}"
    if column.attribute not in ("lead_time_days", "available") or len(text) > _LONGEST_FIGURE:
        return text
    text = _PADDING.sub("", text_of(text))
    return TIME_SPAN.sub("", WORKING_DAYS.sub("", text), 1) if column.unit == "days" else text


def means_nothing(value: Value, column: Column | None = None) -> bool:
    """Whether a cell is blank, or says so in words: a dash, n/a, no bid, no limit."""
    if not isinstance(value, str):
        return value is None
    key, text = squash(value), text_of(value)
    if not key:
        is_limit = column is not None and column.blank == "no limit"
        return bool(re.fullmatch(r"[$€£]? ?[-–—−‐_.]* ?[$€£]?", text)) or (is_limit and text == "∞")
    if column and key in WORDS_FOR.get(column.attribute, ()):
        return WORDS_FOR[column.attribute][key] is None
    if key in _NOTHING or column is None:
        return key in _NOTHING
    declines = key in english("No bid") or (key.isalpha() and fold(value) in foreign("No bid"))
    if declines and (column.term or column in QUOTES.columns[2:]):
        return key != "x" or column.required or column.attribute == "extension"
    return key in english("No limit") and (
        column.blank == "no limit" or column.attribute == "min_order"
    )


def choice_named(key: str, column: Column) -> str | None:
    for choice in column.choices:
        if key in map(squash, (choice, *filter(None, _CHOICES.get(choice, "").split(", ")))):
            return choice
    return next((c for c in ("Yes", "No") if c in column.choices and fold(key) in foreign(c)), None)
