"""What a number format says about a number: that it is a date, a percentage or money."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from workbook.cells import Date, Money, Percent, Value
from workbook.reading.file.archive import Archive
from workbook.reading.text.currencies import find_currency

Wrapper = Callable[[float], Value]

_BUILT_IN = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47), "d"),
    **dict.fromkeys((*range(50, 59), *range(71, 82)), "d"),
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)


def _date(epoch: datetime, serial: float) -> Date:
    try:
        moment = epoch + timedelta(days=serial)
    except (OverflowError, ValueError):
        return Date(f"day {serial:g}")
    return Date(f"{moment:%H:%M}" if 0 <= serial < 1 else moment.date().isoformat())


def wrapper(code: str, from_1904: bool) -> Wrapper | None:
    """What to wrap a number in that is shown in the format `code`; None for a plain number."""
    bare = _LITERALS.sub("", code).lower()
    if re.search("[dmyhs]", bare) and not re.search(r"[#?]|(?<![s.0])0", bare):
        return partial(_date, datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30))
    if "%" in bare:
        return Percent
    # [$€-407] shows a euro sign, but [$-407] only names a locale, and _€ only leaves a gap.
    shown = re.sub(r"\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].", lambda m: f" {m[1] or ''} ", code)
    currency = find_currency(shown.replace("\\", "").replace('"', " "))
    return partial(Money, currency=currency) if currency else None


def read_styles(archive: Archive, part: str, from_1904: bool) -> dict[str, Wrapper]:
    """For each cell style whose format means something, what to wrap its numbers in."""
    codes, formats, section = dict(_BUILT_IN), [], ""
    sections = ("numFmts", "cellStyleXfs", "cellXfs", "dxfs")
    for tag, attributes in archive.elements(part, "numFmt", "xf", *sections):
        if tag in sections:
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")[:255]
        elif (section, tag) == ("cellXfs", "xf"):
            formats.append(int(attributes.get("numFmtId", 0)))
    wrappers = {number: wrapper(codes.get(number, ""), from_1904) for number in set(formats)}
    return {str(style): wrap for style, number in enumerate(formats) if (wrap := wrappers[number])}
