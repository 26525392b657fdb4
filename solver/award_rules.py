"""A rule on the award as the buyer states it, in one row of the Rules sheet.

"At least 30% of the spend in each category goes to small businesses" is

>>> small = Condition(Attribute("vendors", "Size"), "=", "Small")
>>> category = Attribute("materials", "Category")
>>> rule = AwardRule(Measure.SHARE_OF_SPEND, at_least=0.3, vendors=(small,), for_each=(category,))

`solver.coverage` finds the quotes that a rule is about, and `solver.rules` compiles it.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Measure(StrEnum):
    """What a rule limits. Units are an award's share of the need, without any surplus.

    Spend is net price × units. An award is one material from one vendor.
    """

    VENDORS = "Vendors"
    MATERIALS = "Materials"
    SPEND = "Spend"
    UNITS = "Units"
    SHARE_OF_SPEND = "Share of spend"
    SHARE_OF_UNITS = "Share of units"
    TOTAL = "Total X"
    AVERAGE = "Average X"
    AVERAGE_BY_SPEND = "Average X by spend"

    @property
    def needs_figure(self) -> bool:
        """Whether the measure is of a column of figures, X."""
        return "X" in self.value.split()


class Attribute(NamedTuple):
    """A column of `vendors`, `materials` or `quotes`.

    `column` is a heading among the table's `attributes`, or else a field such as `names`.
    """

    table: str
    column: str


VENDOR = Attribute("vendors", "names")
MATERIAL = Attribute("materials", "names")
OPERATORS = ("=", "<>", "<", ">", "<=", ">=")


class Condition(NamedTuple):
    """Such as Size = Small. Texts are equal whatever their case, and None is a blank."""

    attribute: Attribute
    operator: str
    value: str | float | None


@dataclass(frozen=True)
class AwardRule:
    """The `measure` of the awards that `materials` and `vendors` choose must lie within limits.

    Among conditions, values that one column must equal mean any of them; all else must all hold.
    `figure` is the X of the measure. The rule is repeated `for_each` combination of values of
    those columns; a blank is in no group. A lower limit for each vendor binds only vendors that
    win something in the group. A share or an average of nothing meets any limit.
    """

    measure: Measure
    at_least: float | None = None
    at_most: float | None = None
    materials: tuple[Condition, ...] = ()
    vendors: tuple[Condition, ...] = ()
    for_each: tuple[Attribute, ...] = ()
    figure: Attribute | None = None
    name: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "measure", Measure(self.measure))
        for name in ("materials", "vendors", "for_each"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if self.at_least is None and self.at_most is None:
            raise ValueError("a rule needs at_least or at_most")
        if self.measure.needs_figure != (self.figure is not None):
            raise ValueError("a figure goes with a total or an average, and with no other measure")
        if any(each.operator not in OPERATORS for each in (*self.materials, *self.vendors)):
            raise ValueError(f"an operator must be one of {', '.join(OPERATORS)}")
