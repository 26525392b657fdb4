"""One input cell that limits a plan: its name, its value, and the problem with it changed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from solver.problem import Buying, Problem
from solver.result import Finding


def amount(value: float) -> str:
    """A figure for a sentence.

    >>> amount(1234567.0), amount(1234.5), amount(0.012345)
    ('1,234,567', '1,234.5', '0.01235')
    """
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.4g}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """
    >>> listed(["A", "B", "C"]), listed(["A", "B", "C", "D"], most=2)
    ('A, B and C', 'A, B and 2 more')
    >>> listed(["OEG, Inc.", "B", "C"])
    'OEG, Inc.; B; and C'
    """
    comma, last = ("; ", "; and ") if any(", " in name for name in names) else (", ", " and ")
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return comma.join(names[:-1]) + last + names[-1] if len(names) > 1 else "".join(names)


def a_year(problem: Problem) -> str:
    """What follows an amount in a sentence."""
    return "" if problem.buying is Buying.ONE_PURCHASE else " a year"


@dataclass(frozen=True)
class Limit:
    """`problem.<table>.<column>[row]`; the tables `rules` and `policy` have no rows."""

    table: str
    row: int | None
    column: str

    @classmethod
    def of(cls, finding: Finding) -> "Limit":
        return cls(finding.table or "", finding.row, finding.column or "")

    def finding(self, message: str) -> Finding:
        return Finding(message, self.table, self.row, self.column)

    @property
    def heading(self) -> str:
        if self.column in ("required", "excluded"):
            return f"{self.column.capitalize()} status"
        if self.column == "available":
            return "Available quantity"
        return self.column.replace("_", " ").capitalize()

    @property
    def is_share(self) -> bool:
        return self.column in ("max_share", "min_share")

    def name(self, problem: Problem) -> str:
        """Such as `the Max order of Steel at Acme`."""
        if self.row is None:
            return self.heading
        if self.table == "quotes":
            material = problem.materials.names[problem.quotes.material[self.row]]
            vendor = problem.vendors.names[problem.quotes.vendor[self.row]]
            return f"the {self.heading} of {material} at {vendor}"
        return f"the {self.heading} of {getattr(problem, self.table).names[self.row]}"

    def value(self, problem: Problem) -> float:
        values = getattr(getattr(problem, self.table), self.column)
        return float(values if self.row is None else values[self.row])

    def spell(self, value: float) -> str:
        return f"{amount(100 * value)}%" if self.is_share else amount(value)

    def set_to(self, problem: Problem, value: float) -> Problem:
        table = getattr(problem, self.table)
        changed: Any
        if self.row is None:
            changed = value if self.table == "policy" else round(value)
            changed = None if value == math.inf else changed
        else:
            changed = getattr(table, self.column).copy()
            changed[self.row] = value
        return replace(problem, **{self.table: replace(table, **{self.column: changed})})


SPLITS = Limit("policy", None, "splits")


def splitting(problem: Problem) -> dict[Limit, float | None]:
    """The setting Splits, where it is off and would count."""
    return {} if problem.policy.splits or problem.buying is Buying.WITH_PRODUCTS else {SPLITS: None}
