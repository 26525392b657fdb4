"""What a workbook says, and where it says it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from solver.problem import Problem
from solver.result import Finding
from workbook.cells import Value
from workbook.issues import Issue, Level
from workbook.mapping import Mapping

if TYPE_CHECKING:
    from solver.answers.scenarios import Scenario
    from solver.forecasting import History

Place = tuple[str | None, str | None]
NOT_READ = "not read"  # the meaning of a column that has none


@dataclass(frozen=True)
class Settings:
    """How to solve, as the Settings sheet has it."""

    method: str = "hybrid"
    time_limit: float = 10.0
    seed: int = 0


class Use(NamedTuple):
    """The heading in `cell`, as it was typed, and what its column was read as."""

    cell: str
    heading: str
    meaning: str


@dataclass(frozen=True)
class Reading:
    """How one sheet was read: as which `table`, in which `form` (such as `a list`)."""

    sheet: str
    table: str
    form: str
    rows: int
    columns: tuple[Use, ...] = ()


@dataclass(frozen=True)
class Labels:
    """What the sheets say besides the problem. A tuple is empty where its column is.

    The first three, and `need_by`, go by material: `estimates` are the buyer's expected prices of
    one unit, which `estimate_name` heads. `vendor_parts` go by quote, and `addresses` by
    vendor. `order_date` is None where it is left blank, for today.
    """

    descriptions: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    estimates: tuple[float | None, ...] = ()
    estimate_name: str = ""
    need_by: tuple[date | None, ...] = ()
    order_date: date | None = None
    vendor_parts: tuple[str, ...] = ()
    addresses: tuple[str, ...] = ()
    buyer: str = ""
    address: str = ""
    order_number: str = ""
    stock_counted: bool = False  # whether On hand or On order is filled in anywhere, even with 0
    history: "History | None" = None
    sent_descriptions: tuple[str, ...] = ()  # by material, the words that may go to a vendor
    sent_units: tuple[str, ...] = ()
    currency: str = ""  # the buyer's own


@dataclass(frozen=True)
class Inputs:
    """`problem` is None when any of the `issues` is an error.

    `issues` has the errors and warnings, and `notes` the level below. `caveats` are short phrases
    for the verdict, on what was left unread or guessed. `yearly` tells whether the need was headed
    as a year's, and `stated` has the attributes of the settings that are not blank. Of the
    `candidates`, the sheets that could hold the bids, the `picked` ones were read. `mapping` says
    which cell was taken for what, and `confirmed` what shows that to be right. `rule_rows` are the
    rows of Rules as typed, with a cell for each of `schema.RULES.columns`.
    """

    problem: Problem | None
    settings: Settings = Settings()
    issues: tuple[Issue, ...] = ()
    scenarios: tuple["Scenario", ...] = ()
    place: Callable[[Finding], Place] = field(default=lambda finding: (None, None), repr=False)
    notes: tuple[Issue, ...] = ()
    caveats: tuple[str, ...] = ()
    readings: tuple[Reading, ...] = ()
    labels: Labels = Labels()
    yearly: bool = True
    stated: frozenset[str] = frozenset()
    picked: tuple[str, ...] = ()
    candidates: tuple[str, ...] = ()
    mapping: Mapping = field(default_factory=Mapping)
    confirmed: str = ""
    rule_rows: tuple[tuple[Value, ...], ...] = ()

    def locate(self, finding: Finding, level: Level | str = Level.ERROR) -> Issue:
        """A finding of the solver, with the sheet and cell that it is about."""
        return Issue(Level(level), *self.place(finding), finding.message)
