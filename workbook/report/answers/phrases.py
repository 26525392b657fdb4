"""Words and small sums that several of the comparisons share."""

from solver.answers.plans import vendors_by_material, vendors_used
from solver.causes.limits import listed
from solver.model.units import unit_costs
from solver.problem import Problem
from solver.result import Plan, Result, Status
from workbook.report.blocks import Fact
from workbook.report.wording import Voice


def with_share(value: float, whole: float, voice: Voice) -> str:
    """
    >>> with_share(1200, 50_000, Voice()), with_share(10, 50_000, Voice(yearly=False))
    ('1,200 a year (2.4%)', '10 (under 0.1%)')
    """
    words = f"{voice.sum(value)}{voice.a_year}"
    if not whole:
        return words
    return f"{words} ({'under 0.1%' if abs(value / whole) < 0.001 else f'{value / whole:.1%}'})"


def about(main: Result, other: Result | None) -> str:
    """A difference between two plans is exact only if both are proven to be the best."""
    return "" if other and other.status is main.status is Status.OPTIMAL else "about "


def has_unit_terms(problem: Problem) -> bool:
    """Whether some unit's landed cost is not its quoted price."""
    quotes = problem.quotes
    landed = unit_costs(problem).landed_cost
    return bool((landed != quotes.unit_price).any() or quotes.incremental.any())


def vendor_names(problem: Problem, rows: tuple[int, ...] | list[int], most: int = 5) -> str:
    return listed([problem.vendors.names[row] for row in rows], most)


def vendor_changes(problem: Problem, before: Plan, after: Plan) -> list[Fact]:
    old, new = set(vendors_used(problem, before)), set(vendors_used(problem, after))
    return [
        Fact(label, vendor_names(problem, sorted(rows), 10))
        for label, rows in (("Vendors added", new - old), ("Vendors dropped", old - new))
        if rows
    ]


def moves(
    problem: Problem, before: Plan, after: Plan
) -> list[tuple[int, tuple[int, ...], tuple[int, ...]]]:
    """Each material that both plans buy, but from other vendors, with the old and the new."""
    old, new = vendors_by_material(problem, before), vendors_by_material(problem, after)
    return [(row, old[row], new[row]) for row in old if new.get(row, old[row]) != old[row]]
