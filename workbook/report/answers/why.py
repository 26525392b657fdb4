"""The sheets on runners-up and on the order limits that are worth negotiating."""

import math

from solver.answers import Study
from solver.answers.why import EASING, NOT_WORKED_OUT, ORDER_LIMITS, RunnerUp
from solver.problem import Problem
from workbook.report.answers.phrases import money
from workbook.report.blocks import (
    MONEY,
    PERCENT,
    PRICE,
    QUANTITY,
    Block,
    Cell,
    Column,
    Fact,
    Table,
    Text,
    Tone,
)
from workbook.report.wording import amount, counted

_FINE_PRICE = "#,##0.0000"
_HANDICAPS = {
    "Excluded status": "is Excluded",
    "Locked vendor": "the material is locked",
    "Capacity": "has no capacity left",
    "Required status": "the winner is Required",
    "Fixed cost": "adds fixed costs",
    "Freight": "adds freight",
    ORDER_LIMITS: "its order limits do not suit",
    NOT_WORKED_OUT: "there was no time to weigh it; raise the Time limit",
}


def runners_up_sheet(problem: Problem, study: Study) -> list[Block]:
    if all(one.quote is None for one in study.runners_up):
        return []
    columns = [
        Column("Material"),
        Column("Winner"),
        Column("Winner's price", PRICE),
        Column("Runner-up"),
        Column("Runner-up's price", PRICE),
        Column("Switching costs a year", MONEY),
        Column("Wins below a price of", _FINE_PRICE),
        Column("Price cut needed", PERCENT),
        Column("Why the lowest price loses, and notes"),
    ]
    held = (
        "Each row moves one material to the vendor where that costs least and breaks no limit. "
        "Order quantities are re-optimised; every other award is held as it is. With other "
        "materials moving too, a runner-up may win at a higher price than shown."
    )
    rows = [_row(problem, one) for one in study.runners_up]
    return [Text(held, Tone.NOTE), Table(columns, rows)]


def _row(problem: Problem, one: RunnerUp) -> list[Cell]:
    quotes, vendors = problem.quotes, problem.vendors.names
    name = problem.materials.names[quotes.material[one.won]]
    winner: list[Cell] = [
        name if one.share == 1 else f"{name} ({100 * one.share:.4g}%)",
        vendors[quotes.vendor[one.won]],
        quotes.unit_price[one.won],
    ]
    if one.quote is None:
        return [*winner, *[None] * 5, "No other vendor quotes it."]
    price = quotes.unit_price[one.quote]
    return [
        *winner,
        vendors[quotes.vendor[one.quote]],
        price,
        one.extra_cost,
        None if one.winning_price is None else _rounded_down(one.winning_price),
        1 - one.winning_price / price if one.winning_price is not None and price else None,
        " ".join(_notes(problem, one)),
    ]


def _rounded_down(price: float) -> float:
    """To the places shown, so that any price below the figure on the sheet does win."""
    return math.floor(round(price * 1e4, 6)) / 1e4 if price >= 0.01 else price


def _notes(problem: Problem, one: RunnerUp) -> list[str]:
    notes = []
    if one.lowest is not None:
        vendor = problem.vendors.names[problem.quotes.vendor[one.lowest]]
        reason = _HANDICAPS.get(one.lowest_loses_on or "", f"{one.lowest_loses_on} forbids it")
        notes.append(f"{vendor} quotes less, but {reason}.")
    if one.extra_cost is None:
        if one.obstacle == NOT_WORKED_OUT:
            notes.append("Not worked out in the time allowed.")
        elif one.obstacle == ORDER_LIMITS:
            notes.append("No order quantities were found that fit the runner-up's limits.")
        else:
            notes.append(f"It cannot move on its own ({one.obstacle}).")
        return notes
    if one.winning_price is None:
        notes.append(
            f"A price low enough to win would break {one.obstacle}."
            if one.obstacle
            else "No price wins this material alone."
        )
    if not one.reoptimised:
        notes.append("Order quantities held: it may cost less.")
    elif not one.all_weighed:
        notes.append("Not every rival was worked out.")
    return notes


def limits_sheet(problem: Problem, study: Study) -> list[Block]:
    if not study.eased_limits:
        return []
    quotes = problem.quotes
    columns = [
        *(Column(name) for name in ("Material", "Vendor", "Limit")),
        Column("Now", QUANTITY),
        Column("Ask for", QUANTITY),
        Column("Saving a year", MONEY),
    ]
    rows = [
        (
            problem.materials.names[quotes.material[one.quote]],
            problem.vendors.names[quotes.vendor[one.quote]],
            one.limit.heading,
            one.now,
            one.eased,
            one.saving,
        )
        for one in study.eased_limits
    ]
    text = (
        f"The order limits of the winning quotes that are worth most when eased by {EASING:.0%}. "
        "Each row eases one limit and re-optimises the order quantities; awards and prices are "
        "held as they are. The savings need not add up."
    )
    if study.untried_limits:
        text += f" Not tried: {counted(study.untried_limits, 'other limit')} that orders reach."
    return [Text(text, Tone.NOTE), Table(columns, rows)]


def summary(problem: Problem, study: Study) -> list[Block]:
    if not study.eased_limits:
        untried = f"There was no time to weigh {counted(study.untried_limits, 'order limit')}."
        return [Fact("Worth negotiating", untried)] if study.untried_limits else []
    best = study.eased_limits[0]
    words = (
        f"{'Raising' if best.eased > best.now else 'Lowering'} {best.limit.name(problem)} from "
        f"{amount(best.now)} to {amount(best.eased)} saves {money(best.saving)} a year."
    )
    return [Fact("Worth negotiating", words)]
