"""The buyer's words for the solver's terms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from solver.causes.limits import listed as listed
from solver.problem import Buying, Problem
from solver.result import Ending, Result, Status
from workbook.report.blocks import CENTS, CHANGE, MONEY

_MOST_CAVEATS = 3
_SMALL_TOTAL = 100_000  # Below this a buyer checks the sums against the quotes, to the cent.

COMPONENTS = {
    "vendor_fixed": ("Vendor fixed costs", "The yearly fixed cost of each vendor that is used."),
    "freight": ("Freight", "Freight rate × distance, charged on the freight basis in force."),
    "material_purchase": ("Material purchases", "Unit price × yearly quantity."),
    "material_holding": ("Material holding", "Keeping half an order of each material in stock."),
    "ordering": ("Ordering", "Order cost × orders a year."),
    "product_holding": ("Product holding", "Keeping half an order, plus safety stock, in stock."),
    "product_purchase": ("Product unit costs", "Unit cost × demand; the same in every plan."),
    "shortage": ("Shortages", "Shortage cost × the units expected to be late."),
}

UNDECIDED = "A blank order quantity means that no cost depends on it, so none is advised."

ENDINGS = {
    Ending.FINISHED: "ran to its end",
    Ending.STALLED: "stopped when it no longer found anything better",
    Ending.TIME_LIMIT: "stopped at the time limit",
    Ending.INTERRUPTED: "was stopped by hand",
}


@dataclass(frozen=True)
class Voice:
    """How all the sheets of a run speak of money: by the year or not, and with cents or not.

    >>> once = Voice(yearly=False, cents=True)
    >>> f"It saves {once.sum(1234.5)}{once.a_year}.", f"{Voice().sum(1234.4)}{Voice().a_year}"
    ('It saves 1,234.50.', '1,234 a year')
    """

    yearly: bool = True
    cents: bool = False
    evaluated: bool = False  # whether preferences set what is compared apart from what is paid

    @property
    def a_year(self) -> str:
        return " a year" if self.yearly else ""

    @property
    def compared(self) -> str:
        """The heading of the cost that plans are compared by."""
        return f"{'Evaluated' if self.evaluated else 'Total'} cost{self.a_year}"

    @property
    def money(self) -> str:
        """The number format of an amount of money."""
        return CENTS if self.cents else MONEY

    @property
    def change(self) -> str:
        """The same with a sign."""
        return f"+{CENTS};-{CENTS};0.00" if self.cents else CHANGE

    def sum(self, value: float) -> str:
        """An amount of money for a sentence."""
        return f"{value:,.2f}" if self.cents or 0 < abs(value) < 10 else f"{value:,.0f}"


def voice_of(problem: Problem, total: float | None, yearly_need: bool = True) -> Voice:
    """One purchase is reported by the year only where a yearly need was taken to be one."""
    guessed = yearly_need and problem.policy.buying is None
    yearly = guessed or problem.buying is not Buying.ONE_PURCHASE
    return Voice(
        yearly, total is not None and abs(total) < _SMALL_TOTAL, bool(problem.preference.any())
    )


def gap_text(gap: float) -> str:
    """A gap rounded up, so that "no plan is more than this much cheaper" stays true.

    >>> gap_text(0.003001), gap_text(0.0), gap_text(0.04201)
    ('0.31%', '0.01%', '4.3%')
    """
    places = 2 if gap < 0.01 else 1
    steps = max(1, math.ceil(round(gap * 10 ** (places + 2), 9)))
    return f"{steps / 10**places:.{places}f}%"


def amount(value: float) -> str:
    """A number for a sentence, with decimals only where they matter.

    >>> amount(12345.678), amount(2.5), amount(0.00123)
    ('12,346', '2.5', '0.00123')
    """
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "error"), counted(1200, "error")
    ('1 error', '1,200 errors')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def names(every: Sequence[str], most: int | None = None) -> str:
    """A plain list of names, which may have commas of their own.

    >>> names(["Alder", "Birch", "Cedar"], most=2), names(["OEG, Inc.", "Alder"])
    ('Alder, Birch, and 1 more', 'OEG, Inc.; Alder')
    """
    shown = list(every[:most])
    if more := len(every) - len(shown):
        shown.append(f"and {more:,} more")
    return ("; " if any("," in name for name in every[:most]) else ", ").join(shown)


def verdict(result: Result, caveats: Sequence[str] = (), problem: Problem | None = None) -> str:
    """The status in plain words, and what it leaves out."""
    scope = scope_of(caveats)
    weighed = " in evaluated cost" if problem and problem.preference.any() else ""
    claim = f"no plan is more than {gap_text(result.gap or 0)} cheaper{weighed}."
    if result.status is Status.INFEASIBLE:
        text = "No plan can meet all of the limits in this workbook."
    elif result.plan is None and result.ending is Ending.INTERRUPTED:
        text = "The run was stopped before it found a plan."
    elif result.plan is None:
        text = "No plan was found in the time allowed. One may still exist: raise the Time limit."
    elif not len(result.plan.quotes) and result.status is not Status.OPTIMAL:
        text = _nothing_to_buy(problem)
    elif result.gap is None or result.gap >= 1:
        text = f"A plan that meets every limit{scope} was found. "
        text += "How close it is to the best is not proven."
    elif result.status is Status.OPTIMAL:
        text = f"This is the best plan{scope}: it is proven that {claim}"
    else:
        text = f"This plan meets every limit, and{scope} it is proven that {claim}"
    return with_caveats(text, caveats)


def _nothing_to_buy(problem: Problem | None) -> str:
    if problem and problem.unmet.any():
        return "Nothing is bought: none of what is needed can be supplied."
    if problem and problem.gross_demand.any():
        return "Nothing to buy: what is on hand and on order covers every need."
    return "Nothing to buy: no material has a demand. Check the quantities that are needed."


def scope_of(caveats: Sequence[str]) -> str:
    """What a claim still holds for."""
    if any("not used" in caveat for caveat in caveats):
        return " for the columns read"
    return " for the data as read" if caveats else ""


def with_caveats(text: str, caveats: Sequence[str]) -> str:
    """
    >>> with_caveats("Done.", ["Tooling on Quotes was not used"])
    'Done. Tooling on Quotes was not used (see Issues).'
    """
    if not caveats:
        return text
    said = "; ".join(caveats[:_MOST_CAVEATS])
    if more := len(caveats[_MOST_CAVEATS:]):
        said += f"; and {more:,} more"
    return f"{text} {said[0].upper()}{said[1:]} (see Issues)."
