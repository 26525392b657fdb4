"""One input cell that limits a plan: its name, its value, and the problem with it changed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.problem import NO_ROW, Buying, Problem
from solver.result import Finding
from solver.rules import constraints, lift, with_limit

_HEADINGS = {
    "required": "Required status",
    "excluded": "Excluded status",
    "available": "Available quantity",
    "need_within_days": "Need by",
}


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
    """`problem.<table>.<column>[row]`; the tables `rules` and `policy` have no rows.

    A quote's limit is in units of the part that is bought, as it was typed.
    """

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
        return _HEADINGS.get(self.column) or self.column.replace("_", " ").capitalize()

    def is_share(self, problem: Problem) -> bool:
        if self.table == "award_rules":
            return problem.award_rules[self.row or 0].measure.startswith("Share")
        return self.column in ("max_share", "min_share")

    def name(self, problem: Problem) -> str:
        """Such as `the Max order of Steel at Acme`."""
        if self.row is None:
            return self.heading
        if self.table == "quotes":
            material = problem.materials.names[problem.quotes.part_bought[self.row]]
            vendor = problem.vendors.names[problem.quotes.vendor[self.row]]
            return f"the {self.heading} of {material} at {vendor}"
        if self.table == "award_rules":
            rules = (c for c in constraints(problem) if Limit.of(c.source()) == self)
            return f'the {self.heading} of the rule "{next(rules).name}"'
        return f"the {self.heading} of {getattr(problem, self.table).names[self.row]}"

    def value(self, problem: Problem) -> float:
        if self.table == "award_rules":
            return float(getattr(problem.award_rules[self.row or 0], self.column))
        values = getattr(getattr(problem, self.table), self.column)
        if self.table == "quotes":
            values = values * problem.quotes.part_units
        return float(values if self.row is None else values[self.row])

    def spell(self, problem: Problem, value: float | None = None) -> str:
        """A value of this cell in words; by default, its own."""
        value = self.value(problem) if value is None else value
        return f"{amount(100 * value)}%" if self.is_share(problem) else amount(value)

    def set_to(self, problem: Problem, value: float) -> Problem:
        """A quote's limit changes on all the rows that were made from the same typed one."""
        if self.table == "quotes":
            quotes, values = problem.quotes, getattr(problem.quotes, self.column).copy()
            typed = np.where(quotes.source == NO_ROW, np.arange(len(quotes)), quotes.source)
            own = values * quotes.part_units
            same = (typed == typed[self.row]) & np.isclose(own, own[self.row])
            values[same] = value / quotes.part_units[same]
            return replace(problem, quotes=replace(quotes, **{self.column: values}))
        if self.row is None and value == math.inf:
            return lift(problem, [self.finding("")])
        return with_limit(
            problem, self.finding(""), round(value) if self.table == "rules" else value
        )


# Cells that are worth relaxing, each with the value that it must at least reach, if that is known.
Mends = dict[Limit, float | None]

SPLITS, SHARED = Limit("policy", None, "splits"), Limit("policy", None, "shared_deliveries")


def switches(problem: Problem) -> Mends:
    """The settings that are off, and would allow more plans."""
    policy, buying = problem.policy, problem.buying
    pooled = buying is Buying.REPEAT_ORDERS and problem.vendors.min_order_value.any()
    off = {
        SPLITS: not policy.splits and buying is not Buying.WITH_PRODUCTS,
        SHARED: not policy.shared_deliveries and pooled,
    }
    return {limit: None for limit, counts in off.items() if counts}
