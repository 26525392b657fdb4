"""The sheets on runners-up and on the order limits that are worth negotiating."""

import math

from solver.answers import Study
from solver.answers.plans import mixes_packs
from solver.answers.variations import days_late
from solver.answers.why import EASING, NOT_WORKED_OUT, ORDER_LIMITS, RunnerUp, handicaps
from solver.answers.why.obstacles import AVAILABLE, MIN_ORDER_VALUE, NEED_BY, PACKAGE
from solver.problem import NO_CURRENCY, NO_PACKAGE, NO_ROW, Buying, Problem
from workbook.report.answers.phrases import has_unit_terms
from workbook.report.blocks import (
    PERCENT,
    PRICE,
    QUANTITY,
    Block,
    Cell,
    Column,
    Fact,
    Figure,
    Table,
    Text,
    Tone,
)
from workbook.report.wording import Voice, amount, counted

_FINE_PRICE = "#,##0.0000"
_HANDICAPS = {
    "Excluded status": "is Excluded",
    "Locked vendor": "the material is locked",
    "Capacity": "has no capacity left",
    "Required status": "the winner is Required",
    AVAILABLE: "has too little available",
    MIN_ORDER_VALUE: "an order would fall below a Min order value",
    PACKAGE: "the package would be lost",
    handicaps.PREFERENCE: "is less preferred",
    handicaps.FIXED_COST: "adds fixed costs",
    handicaps.FREIGHT: "adds freight",
    handicaps.DELIVERY: "adds delivery charges",
    handicaps.DUTY: "adds duty",
    handicaps.REJECTS: "adds rejects",
    handicaps.SURPLUS: "adds a surplus",
    handicaps.TOP_UP: "needs a surplus to reach its Min order value",
    handicaps.STOCK: "adds ordering and stock costs",
    handicaps.REBATE: "costs a rebate",
    ORDER_LIMITS: "its order limits do not suit",
    NOT_WORKED_OUT: "there was no time to weigh it; raise the Time limit",
}


def runners_up_sheet(problem: Problem, study: Study, voice: Voice) -> list[Block]:
    if all(one.quote is None for one in study.runners_up):
        return []
    landed, mixes = has_unit_terms(problem), mixes_packs(problem).any()
    noun = "landed cost" if landed else "price"
    # The price that wins is the one to type into Quotes, so it stands beside the one that is there.
    quoted = [Column("Runner-up's quoted price", PRICE), Column("Quoted in")]
    quoted = quoted[: 2 if _has_price_units(problem) else int(landed or mixes)]
    columns = [
        Column("Material"),
        Column("Winner"),
        Column(f"Winner's {noun}", PRICE),
        Column("Runner-up"),
        Column(f"Runner-up's {noun}", PRICE),
        Column(f"Switching costs{voice.a_year}", voice.money),
        *quoted,
        Column("Wins below a price of", _FINE_PRICE),
        Column("Price cut needed", PERCENT),
        Column("Why the lowest price loses, and notes"),
    ]
    held = "Order quantities are re-optimised; every other award is held as it is."
    if problem.buying is not Buying.WITH_PRODUCTS:
        held = (
            "It takes its best order there, and any change in rebates or delivery is counted; "
            "every other award and order is held as it is."
        )
    text = (
        "Each row moves one material to the vendor where that costs least and breaks no limit. "
        f"{held} With other materials moving too, a runner-up may win at a higher price than shown."
    )
    if voice.evaluated:
        text += " Switching is in evaluated cost, so it counts the preferences."
    if mixes:
        text += " A vendor's pack sizes may be mixed, and the price cut is then for them all."
    notes = _Notes(problem, voice)
    rows = [_row(problem, one, len(quoted), notes.on(one)) for one in study.runners_up]
    return [Text(text, Tone.NOTE), Table(columns, rows)]


def _has_price_units(problem: Problem) -> bool:
    return bool((problem.exchange_rate != 1).any() or (problem.quotes.price_per != 1).any())


def _price_unit(problem: Problem, row: int) -> str:
    """Such as `EUR per 100`."""
    quotes, currency = problem.quotes, problem.quotes.currency[row]
    if currency == NO_CURRENCY:
        currency = problem.vendors.currency[quotes.vendor[row]]
    name = "" if currency == NO_CURRENCY else problem.currencies.names[currency]
    units = quotes.price_per[row] * quotes.part_units[row]
    per = "each" if math.isclose(units, 1) else f"per {units:,.10g}"
    return f"{name} {per}".strip()


def _row(problem: Problem, one: RunnerUp, quoted: int, notes: str) -> list[Cell]:
    """`quoted` is how many of the columns on the quoted price are shown."""
    quotes = problem.quotes
    name = problem.materials.names[quotes.material[one.won]]
    winner: list[Cell] = [
        name if one.share == 1 else f"{name} ({100 * one.share:.4g}%)",
        _bidder(problem, one.won),
        one.landed_cost,
    ]
    if one.quote is None:
        return [*winner, *[None] * (5 + quoted), notes]
    price = quotes.unit_price[one.quote]
    return [
        *winner,
        _bidder(problem, one.quote),
        one.rival_landed_cost,
        one.extra_cost,
        *[price, _price_unit(problem, one.quote)][:quoted],
        None if one.winning_price is None else _rounded_down(one.winning_price),
        1 - one.winning_price / price if one.winning_price is not None and price else None,
        notes,
    ]


def _bidder(problem: Problem, row: int) -> str:
    """A quote's vendor, and the alternate if it offers one."""
    name, part = problem.vendors.names[problem.quotes.vendor[row]], problem.quotes.part[row]
    return name if part == NO_ROW else f"{name} ({problem.materials.names[part]})"


def _rounded_down(price: float) -> Cell:
    """To the places shown, so that a price just below the figure on the sheet does win."""
    places = max(4, 2 - math.floor(math.log10(price)))
    shown = math.floor(round(price * 10**places, 6)) / 10**places
    return shown if places == 4 else Figure(shown, f"0.{'0' * places}")


class _Notes:
    """The last column."""

    def __init__(self, problem: Problem, voice: Voice) -> None:
        self._problem, self._voice, self._days_late = problem, voice, days_late(problem)
        self._rules = {rule.name for rule in problem.award_rules}

    def on(self, one: RunnerUp) -> str:
        notes, package = [], self._problem.quotes.package[one.won]
        if package != NO_PACKAGE:
            notes.append(f"Won in the package {self._problem.packages[package].name}.")
        if one.quote is None:
            whole = "No other vendor quotes it" + " on its own" * bool(self._problem.packages)
            notes.append(f"{whole}." if one.share == 1 else "All who quote it have a share.")
            return " ".join(notes)
        if one.lowest is not None:
            reason = self._handicap(one, one.lowest)
            notes.append(f"{_bidder(self._problem, one.lowest)} quotes less, but {reason}.")
        explained = one.quote == one.lowest and one.obstacle == one.lowest_loses_on
        if not (explained or one.obstacle == PACKAGE):
            notes += _on_the_switch(one)
        return " ".join(notes)

    def _handicap(self, one: RunnerUp, lowest: int) -> str:
        if (name := one.lowest_loses_on or "") != NEED_BY:
            rule = f'the rule "{name}"' if name in self._rules else name
            return _HANDICAPS.get(rule, f"{rule} forbids it")
        words = f"would come {counted(math.ceil(self._days_late[lowest]), 'day')} after Need by"
        if one.lowest_saves:
            words += f": waiting saves {self._voice.sum(one.lowest_saves)}"
        return words


def _on_the_switch(one: RunnerUp) -> list[str]:
    if one.extra_cost is None:
        reasons = {
            NOT_WORKED_OUT: "Not worked out in the time allowed.",
            ORDER_LIMITS: "No order quantities were found that fit the runner-up's limits.",
            NEED_BY: "The runner-up would come after Need by.",
        }
        return [reasons.get(one.obstacle or "", f"It cannot move on its own ({one.obstacle}).")]
    notes = []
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


def limits_sheet(problem: Problem, study: Study, voice: Voice) -> list[Block]:
    if not study.eased_limits:
        return []
    quotes = problem.quotes
    columns = [
        *(Column(name) for name in ("Material", "Vendor", "Limit")),
        Column("Now", QUANTITY),
        Column("Ask for", QUANTITY),
        Column(f"Saving{voice.a_year}", voice.money),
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


def summary(problem: Problem, study: Study, voice: Voice) -> list[Block]:
    if not study.eased_limits:
        untried = f"There was no time to weigh {counted(study.untried_limits, 'order limit')}."
        return [Fact("Worth negotiating", untried)] if study.untried_limits else []
    best = study.eased_limits[0]
    words = (
        f"{'Raising' if best.eased > best.now else 'Lowering'} {best.limit.name(problem)} from "
        f"{amount(best.now)} to {amount(best.eased)} saves {voice.sum(best.saving)}{voice.a_year}."
    )
    return [Fact("Worth negotiating", words)]
