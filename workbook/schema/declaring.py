"""What a column and a table are, and short ways to declare them."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

BELOW_ALL = 1 - 1e-9  # the `most` of a fraction that may not be 100%
OWN = "own:"  # stands before the heading of one of the buyer's own columns, as its attribute
# The Problem's fields that are typed under another attribute, by their table.
TYPED_AS = {
    ("vendors", "order_cost"): "vendor_order_cost",
    ("materials", "need_within_days"): "need_by",
}


class Kind(Enum):
    """What a cell holds."""

    NAME = auto()  # the name of the row's own item
    REFERENCE = auto()  # a name from the sheet `refers_to`
    AMOUNT = auto()
    FRACTION = auto()  # 0.95, 95% or 95; or one of `choices`
    WHOLE = auto()
    CHOICE = auto()  # one of `choices`
    SPLIT = auto()  # shares such as 70/30, best kept in a cell formatted as text
    TEXT = auto()  # best kept in a cell formatted as text
    DATE = auto()
    PER = auto()  # a number of units, or a word such as `pack`


@dataclass(frozen=True)
class Column:
    """A column or a setting. `attribute` is its name in the Problem, or in the Settings.

    `blank` says in words what an empty cell means, and `default` is that value where it is not
    the Problem's own. `advanced` marks the buying rules and comparisons. `synonyms` lists the
    other accepted headings, with commas between them, and `fallbacks` those that count only where
    the table has no better one. A `term` refines the published model; a column under such a
    heading that holds something else is left unread, and not refused.
    """

    heading: str
    attribute: str
    kind: Kind
    help: str
    symbol: str = ""
    unit: str = ""
    synonyms: str = ""
    required: bool = False
    advanced: bool = False
    blank: str = "0"
    default: Any = None
    least: float = 0.0
    most: float = math.inf
    choices: tuple[str, ...] = ()
    refers_to: str = ""
    money: bool = False
    term: bool = False
    fallbacks: str = ""
    idle: bool = False  # Its faults count only once something puts it to use.

    def __hash__(self) -> int:
        return hash(self.heading)  # The reader looks whole tables up often.

    @property
    def label(self) -> str:
        """The heading with its symbol, as in `Fixed cost (F_j)`."""
        return f"{self.heading} ({self.symbol})" if self.symbol else self.heading

    @property
    def aliases(self) -> tuple[str, ...]:
        return tuple(filter(None, self.synonyms.split(", ")))

    @property
    def last_resorts(self) -> tuple[str, ...]:
        return tuple(filter(None, self.fallbacks.split(", ")))


@dataclass(frozen=True)
class Table:
    """An input sheet. `attribute` is the table's name in the Problem.

    The Problem holds the `columns`. The `extras` only guide the reading, or the report. The cells
    of a `worded` table hold words that would be headings elsewhere.
    """

    name: str
    attribute: str
    help: str
    columns: tuple[Column, ...]
    aliases: tuple[str, ...] = ()
    required: bool = False
    extras: tuple[Column, ...] = ()
    worded: bool = False

    @property
    def known(self) -> tuple[Column, ...]:
        """Every column that is read."""
        return self.columns + self.extras

    def column(self, attribute: str) -> Column:
        return next(column for column in self.known if column.attribute == attribute)


def field_of(table: Table, column: Column) -> str:
    """A column's name in the Problem."""
    renamed = {(name, typed): field for (name, field), typed in TYPED_AS.items()}
    return renamed.get((table.attribute, column.attribute), column.attribute)


def _namings(nouns: str) -> list[str]:
    ends = ("", "name", "code", "ID", "no")
    return [f"{noun} {end}".strip() for noun in nouns.split(", ") if noun for end in ends]


def key(heading: str, sheet: str, synonyms: str, fallbacks: str = "") -> Column:
    return Column(
        heading, heading.lower(), Kind.REFERENCE, f"A name from the {sheet} sheet.",
        synonyms=", ".join(_namings(f"{heading}, {synonyms}")[1:]), required=True, refers_to=sheet,
        fallbacks=", ".join(_namings(fallbacks)),
    )  # fmt: skip


def own(column: Column, help: str) -> Column:
    synonyms = f"{column.synonyms}, Name, Code, ID"
    return replace(
        column, attribute="names", kind=Kind.NAME, help=help, synonyms=synonyms, refers_to=""
    )


def terms(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, term=True) for column in columns)


def also(column: Column, fallbacks: str) -> Column:
    return replace(column, fallbacks=", ".join((*column.last_resorts, fallbacks)))
