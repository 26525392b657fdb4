"""Numbers that were typed or pasted as text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from workbook.reading.text.currencies import meanings
from workbook.reading.text.spelling import ascii_digits, clean

DAYS = {"day": 1.0, "week": 7.0, "month": 365 / 12, "year": 365.0}
SECONDS = {"second": 1.0, "minute": 60.0, "hour": 3600.0}
_UNIT_SPELLINGS = {
    "day": "d day days", "week": "w wk wks week weeks", "month": "month months",
    "year": "yr yrs year years", "second": "s sec secs second seconds",
    "minute": "min mins minute minutes", "hour": "h hr hrs hour hours",
    "km": "km", "mile": "mi mile miles", "kg": "kg", "lb": "lb lbs",
    "unit": "unit units pc pcs piece pieces ea each",
}  # fmt: skip
UNITS = {word: unit for unit, spellings in _UNIT_SPELLINGS.items() for word in spellings.split()}

_SIGNS = str.maketrans("−–٪％，．،’", "--%%,.,'")
_RATE = re.compile(r"(?:/|\bper )\s?(unit|pc|piece|ea|each|kg|lb|km|mile)\.?$", re.IGNORECASE)
_PARTS = re.compile(
    r"(?P<before>[^\d.,٫]*?(?:(?<=[^\W\d])\. ?)?)"
    r"(?P<digits>[.,٫]?\d(?:[\d.,٫٬' ]*\d)?\.?)(?P<power>[eE][+-]?\d{1,3})?(?P<after>\D*)"
)


def _style(decimal: str, groups: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?P<mark>[{groups}' ٬])\d{{3}}(?:(?P=mark)\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if groups == "," else ""
    return re.compile(rf"(?P<whole>\d*|{western}{indian})(?:[{decimal}٫](?P<part>\d*))?")


_POINT, _COMMA = _style(".", ","), _style(",", ".")


@dataclass(frozen=True)
class Written:
    """A text's value if the decimal mark is a point, and if it is a comma; None where it can't be.

    The values of a percentage are already divided by 100.
    """

    with_point: float | None
    with_comma: float | None
    digits: str
    percent: bool = False
    currency: str = ""
    unit: str = ""

    @property
    def ambiguous(self) -> bool:
        return None not in (self.with_point, self.with_comma) and self.with_point != self.with_comma

    def value(self, decimal_mark: str | None) -> float | None:
        """None if it takes a `decimal_mark` to tell, and none is known."""
        if self.ambiguous:
            return {".": self.with_point, ",": self.with_comma, None: None}[decimal_mark]
        return self.with_comma if self.with_point is None else self.with_point


def parse(text: str) -> Written | None:
    """Read `1.234,50 €`, `(12)`, `۹۵٪` or `2 weeks`. None if `text` is not one number."""
    text = ascii_digits(clean(text)).translate(_SIGNS).removeprefix("'")
    text = re.sub(r"(?<=\d)[.,]--?(?!\d)", "", text)  # 12,- is a round 12
    text = _RATE.sub(r" \1", text)
    parts = _PARTS.fullmatch(text) if len(text) < 80 else None
    if parts is None:
        return None
    around = f"{parts['before']} {parts['after']}"
    negative = "-" in around or ("(" in parts["before"] and ")" in parts["after"])
    percent, currency, unit = "%" in around, "", ""
    if around.count("(") != around.count(")") or ("(" in parts["after"]):
        return None
    for word in re.sub(r"[-+()%]", " ", around).split():
        if meanings(word) and word != "KGS" and not percent:
            currency = word
        elif word.lower().rstrip(".") in UNITS and word in parts["after"] and not unit:
            unit = UNITS[word.lower().rstrip(".")]
        else:
            return None
    power = int((parts["power"] or "e0")[1:]) - 2 * percent

    def value(style: re.Pattern[str]) -> float | None:
        if not (match := style.fullmatch(parts["digits"])):
            return None
        whole = re.sub(r"\D", "", match["whole"])
        return float(f"{'-' * negative}0{whole}.{match['part'] or 0}e{power}")

    written = Written(value(_POINT), value(_COMMA), parts["digits"], percent, currency, unit)
    if written.ambiguous and (percent or parts["power"]):  # these never group thousands
        only = value(_POINT if "." in written.digits else _COMMA)
        return Written(only, only, written.digits, percent, currency, unit)
    return None if written.with_point is None and written.with_comma is None else written


def decimal_mark(column: Iterable[Written], counted: bool) -> str | None:
    """The decimal mark that a column's texts agree on, if they show one.

    A `counted` column holds quantities or yearly sums, which seldom have decimals.
    """
    column = list(column)
    marks = {"." for text in column if text.with_comma is None}
    marks |= {"," for text in column if text.with_point is None}
    if not marks:
        # Beside a bare 250, 1,500 is no decimal: that would be 250,000 and 1,500, or 250 and 1,5.
        # But beside a price of 2 it may well be 1.5.
        whole = [int(text.digits) for text in column if text.digits.isdigit()]
        bare = max((number for number in whole if number < 1000), default=0)
        for text in (text for text in column if text.ambiguous):
            as_thousands = int(re.sub(r"\D", "", text.digits))
            in_scale = bare and (counted or as_thousands <= 30 * bare)
            if in_scale and text.digits.endswith("00"):
                marks.add("." if "," in text.digits else ",")
            elif text.currency in ("$", "US$", "£") and "," in text.digits:
                marks.add(".")
    return marks.pop() if len(marks) == 1 else None


def mark_among_counts(column: Iterable[Written], counts: list[float]) -> str | None:
    """Beside true whole numbers such as 500 and 800, the text 1,000 is a thousand and not 1."""
    column = list(column)
    doubtful = [text for text in column if text.ambiguous]
    marks = {"." if "," in text.digits else "," for text in doubtful}
    if len(marks) != 1 or not counts or not all(float(count).is_integer() for count in counts):
        return None
    (mark,) = marks
    if any(text.with_point is None if mark == "." else text.with_comma is None for text in column):
        return None
    smallest = min(abs(text.value(mark) or 0) for text in doubtful)
    return mark if smallest <= 10 * max(counts) else None
