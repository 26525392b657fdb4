"""What the Change cell of a scenario means: a step up or down, or a new value."""

import re
from dataclasses import dataclass, replace
from typing import Any

from workbook.cells import Money, Percent
from workbook.reading.data import Data
from workbook.reading.fields import Field
from workbook.reading.log import Log
from workbook.reading.looks import means_nothing
from workbook.reading.scenarios.targets import Misfit
from workbook.reading.text import numbers
from workbook.reading.text.headings import takes_rate
from workbook.reading.text.spelling import quoted, squash, text_of
from workbook.reading.values import read_values
from workbook.schema import Column, Kind

_STEP = re.compile(
    r"(?:(?P<up>\+|plus|up|add|increase|raise)|(?P<down>[-−–]|minus|down|less|decrease|reduce|cut)"
    r"|(?P<times>[x×*]|times)) ?(?:by )?(?P<size>.*\d.*)",
    re.IGNORECASE,
)
_NEW_VALUE = re.compile(r"^(?:=|(?:set )?to |at (?:most|least) )\s*", re.IGNORECASE)
_AS_TEXT = "Format the cell as Text, and type"


@dataclass(frozen=True)
class Change:
    """Either a new `value` (None clears the cell), or `old × factor + step`."""

    words: str
    value: Any = None
    factor: float | None = None
    step: float = 0.0

    def apply(self, old: Any, blank: float | None) -> Any:
        """`blank` is what an empty cell counts as; one that is no number stays as it is."""
        if self.factor is None:
            return self.value
        if old is None:
            return blank + self.step if blank is not None and self.step else None
        return old * self.factor + self.step


def read_change(cell: Field, data: Data, log: Log) -> Change:
    """`cell` holds the one Change, under the heading of the column that it changes."""
    (value,), column = cell.values, cell.column
    if value is None:
        raise Misfit("change", "Change is blank. Type +20%, -5%, a new value, or none.")
    if column.attribute == "unit_price" and (
        means_nothing(value, column) or squash(text_of(value)) in ("excluded", "withdrawn")
    ):
        return Change("withdrawn")
    # A Preference of -3% is a value, and no step.
    if column.kind in (Kind.AMOUNT, Kind.WHOLE, Kind.FRACTION) and column.attribute != "preference":
        step = _from_text(value, cell, log) if isinstance(value, str) else _from_number(cell, log)
        if step:
            return step
    if isinstance(value, str) and column.kind is not Kind.REFERENCE:
        cell = replace(cell, values=[_NEW_VALUE.sub("", text_of(value))])
    if column.kind is Kind.REFERENCE:
        names = data.names[column.refers_to]
        (new,) = names.resolve(cell, log)
        return Change("cleared" if new is None else f"set to {names.names[new]}", new)
    (new,) = read_values(cell, log)
    if new is None and column.attribute == "rate":
        raise Misfit("change", "A Rate cannot be cleared. Type +10%, or the new rate.")
    if new is None:
        return Change("cleared")
    if isinstance(new, tuple):
        return Change("set to " + "/".join(f"{100 * share:.4g}" for share in new), new)
    if not isinstance(new, int | float):
        return Change(f"set to {new}", new)
    shown = f"{100 * new:.10g}%" if column.kind is Kind.FRACTION else f"{new:,.10g}"
    return Change(f"set to {shown}", new)


def _example(column: Column) -> str:
    return "99%" if column.attribute == "service_level" else "25%"


def _by_percent(fraction: float) -> Change:
    return Change(f"{100 * fraction:+.10g}%", factor=1 + fraction)


def _from_text(value: str, cell: Field, log: Log) -> Change | None:
    text, column = text_of(value), cell.column
    step = _STEP.fullmatch(text)
    written = numbers.parse(step["size"] if step else text)
    if written is None:
        return None
    if column.kind is Kind.FRACTION:
        if step:
            message = f"{quoted(text)} could mean points or a proportion."
            raise Misfit(
                "change", f"{message} Type the new {column.heading}, such as {_example(column)}."
            )
        return None
    if not step:
        if written.percent:
            message = f"{quoted(text)} does not say which way. Type +{text} or -{text}."
            message += " For a new rate, name the column Holding rate." * takes_rate(column)
            raise Misfit("change", message)
        return None
    size = written.value(None)
    if size is None or size < 0:
        raise Misfit("change", f"{quoted(text)} is ambiguous. Type it without a thousands mark.")
    if step["times"]:
        return Change(f"× {size:.10g}", factor=size)
    sign = 1 if step["up"] else -1
    if written.percent:
        return _by_percent(sign * size)
    (size,) = read_values(replace(cell, values=[step["size"]]), log)
    size = size or 0
    return Change(f"{'up' if sign > 0 else 'down'} by {size:,.10g}", factor=1, step=sign * size)


def _from_number(cell: Field, log: Log) -> Change | None:
    """Excel stores a typed +20% as 0.2 shown as 20%, and a typed +5 as 5."""
    (value,), column = cell.values, cell.column
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    percent = f"{100 * value:+.10g}%"
    if column.kind is Kind.FRACTION:
        if value < 0:
            message = (
                f"{column.heading} takes a new value, such as {_example(column)}, and not a step "
                "down."
            )
            raise Misfit("change", message)
        return None
    if isinstance(value, Percent):
        if value > 0:
            log.warn(
                cell.place(0),
                f"{percent[1:]} is read as {percent}, that is {1 + value:.10g} times as much. "
                f"{_AS_TEXT} {percent} to make that plain.",
            )
        return _by_percent(value)
    if value < 0:
        options = f"{percent if value >= -1 else f'{value:g}%'} or minus {-value:g}"
        raise Misfit(
            "change", f"{value:g} could be a percentage or an amount. {_AS_TEXT} {options}."
        )
    if not cell.sheet.formats_known and not isinstance(value, Money) and column.kind is Kind.AMOUNT:
        doubt = f"could be {percent} or the new value {value:g}. {_AS_TEXT} {percent} or {value:g}."
        if 0 < value < 1:
            raise Misfit("change", f"This {doubt}")
        if 1 <= value <= 5:
            log.warn(cell.place(0), f"This is read as a new value, but {doubt}")
    return None
