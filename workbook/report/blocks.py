"""What a result sheet says, from top to bottom. `compose` works out where it all goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from workbook.report.layout import TEXT, Value

MONEY = "#,##0"
CENTS = "#,##0.00"
CHANGE = "+#,##0;-#,##0;0"
PRICE = "#,##0.00##"
COUNT = "#,##0"
QUANTITY = "#,##0.0"
PERCENT = "0.0%"
FINE_PERCENT = "0.00%"
PERCENT_CHANGE = "+0.0%;-0.0%;0.0%"
TICK = "✓"
LINK_HINT = "Click a cell's address to go there."


class Tone(Enum):
    PLAIN = auto()
    NOTE = auto()
    GOOD = auto()
    WARNING = auto()
    BAD = auto()


@dataclass(frozen=True)
class Link:
    """A table cell that jumps to a cell of an input sheet."""

    text: str
    sheet: str
    cell: str


@dataclass(slots=True)  # A frozen one takes four times as long to make, and a grid has 100,000.
class Figure:
    """A table cell with a number format of its own. A `marked` one is bold, after a `TICK`."""

    value: Value
    number_format: str
    fill: str | None = None  # RRGGBB
    marked: bool = False
    bid: tuple[int, int] | None = None  # on Bid comparison, the rows of its material and vendor


Cell = Value | Link | Figure  # numpy's numbers will do; NaN and infinity become blanks


class Subtotal(list[Cell]):
    """A table row that sums the ones above it, and is set like a total."""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    """A paragraph across the page. GOOD, WARNING and BAD make it a coloured banner."""

    text: str
    tone: Tone = Tone.PLAIN


@dataclass(frozen=True)
class Fact:
    """A label and its value, on one row. A text value may be a whole paragraph."""

    label: str
    value: Value
    number_format: str = TEXT
    strong: bool = False


@dataclass(frozen=True)
class Column:
    """Its width follows its content, and long text wraps."""

    heading: str
    number_format: str = TEXT


@dataclass(frozen=True)
class Table:
    """`chart` is the title of a bar chart of the second column against the first.

    The first `frozen_columns` stay in view where the headings do.
    """

    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    total: Sequence[Cell] | None = None
    chart: str | None = None
    frozen_columns: int = 0


Block = Heading | Text | Fact | Table
