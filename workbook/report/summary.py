"""Summary: the one sheet that a manager reads."""

import math
import time
from dataclasses import asdict

import numpy as np

from solver.answers import Study
from solver.causes.limits import listed
from solver.problem import NO_PACKAGE, NO_ROW, Problem
from solver.result import Result, Status
from workbook.reading import Inputs
from workbook.report import answers
from workbook.report.assumptions import assumptions
from workbook.report.blocks import PERCENT, Block, Column, Fact, Heading, Table, Text, Tone
from workbook.report.compose import compose
from workbook.report.figures import Figures
from workbook.report.issues import tally
from workbook.report.layout import Page
from workbook.report.limits import limits
from workbook.report.plan import forecast, needs
from workbook.report.plan.breakdown import parts
from workbook.report.plan.lines import last_order_days, order_today
from workbook.report.wording import COMPONENTS, ENDINGS, Voice, counted, names, verdict

_GOOD_GAP = 0.05
_MOST_NAMED = 6
_MOST_CHARTED = 8
_MOST_CAUSES = 12
_NEARLY_ALL = 0.8  # Where purchases are this much of the total, a chart by vendor says more.
_MENTIONED = ("duty", "rejects", "surplus", "delivery")


def summary(
    problem: Problem,
    study: Study,
    figures: Figures | None,
    inputs: Inputs,
    voice: Voice,
    seconds: float,
) -> Page:
    """The status is always in A4 and the total in B6, for the user's own formulas.

    `inputs` has every issue and caveat of the run, which has taken so many `seconds`.
    """
    result, total = study.result, f"Total cost{voice.a_year}"
    sure = result.gap is not None and result.gap <= _GOOD_GAP and not inputs.caveats
    sure &= bool(problem.gross_demand.any()) or result.status is Status.OPTIMAL
    tone = Tone.BAD if result.status is Status.INFEASIBLE else Tone.GOOD if sure else Tone.WARNING
    blocks: list[Block] = [
        Text(verdict(result, inputs.caveats, problem), tone),
        Fact(total, result.total_cost, voice.money, True) if figures else Fact(total, "No plan"),
        *(_evaluated(result, voice) if figures else ()),
        *answers.headline_facts(problem, study, voice),
    ]
    if figures:
        blocks += [*_estimate(figures), *_key_facts(figures, result), *_supply(figures)]
        blocks += forecast.summary(figures)
        blocks += [Fact("The reading", inputs.confirmed)] * bool(inputs.confirmed)
        blocks += _costs(figures)
        blocks += [Heading("What limits the plan"), *limits(figures)] * bool(figures.vendors)
    elif result.findings:
        blocks += [Heading("What stands in the way")]
        blocks += [Text(finding.message) for finding in result.findings[:_MOST_CAUSES]]
        blocks += [Text("Issues lists the causes with links to their cells.", Tone.NOTE)]
    blocks += answers.summary_blocks(problem, study, voice)
    blocks += [Heading("What was assumed"), *assumptions(problem, voice)]
    return compose("Summary", [*blocks, *_about(problem, result, inputs, seconds)])


def _evaluated(result: Result, voice: Voice) -> list[Block]:
    note = (
        "That is the total less the preferences. Plans are compared by it: the proof, the cost of "
        "rules, Vendor count and Why. Savings and scenarios are in what is paid."
    )
    facts: list[Block] = [Fact(voice.compared, result.evaluated_cost, voice.money), Fact("", note)]
    return facts * voice.evaluated


def _supply(figures: Figures) -> list[Block]:
    """The needs that are left out or late, the alternates that win, and what is due today."""
    problem, awards, names = figures.problem, figures.awards, figures.named.materials.names

    def some(rows: np.ndarray) -> str:
        return listed([names[row] for row in dict.fromkeys(rows.tolist())], _MOST_NAMED)

    said = {}
    if problem.unmet.any():
        said["Not supplied"] = f"{some(np.flatnonzero(problem.unmet))}. See {needs.TITLE}."
    if figures.late.any():
        said["Late"] = f"{some(awards.material[figures.late])}. See Orders."
    if (other := awards.part != awards.material).any():
        pairs = dict.fromkeys(zip(awards.material[other], awards.part[other], strict=True))
        swaps = [f"{names[part]} for {names[need]}" for need, part in pairs]
        said["Alternates bought"] = f"{listed(swaps, _MOST_NAMED // 2)}."
    days = [day for day in last_order_days(figures) if day and day >= figures.order_date]
    if days:
        said["Order by"] = (
            f"{min(days)} for the most urgent line; Orders has each line's day. "
            f"Lead times count from {figures.order_date}."
        )
    if np.isfinite(today := order_today(figures)).any():
        value = figures.voice.sum(np.nansum(today * awards.terms.net_price))
        due = len({*awards.material[today > 0].tolist()})
        said["To order today"] = (
            f"{counted(due, 'material')}, for {value}. See Orders." if due else "Nothing."
        )
    return [Fact(label, words) for label, words in said.items()]


def _estimate(figures: Figures) -> list[Block]:
    if figures.against_estimate is None:
        return []
    (estimate, cost), money = figures.against_estimate, figures.voice.sum
    needed = figures.problem.material_demand > 0
    covered = int((needed & ~np.isnan(figures.estimates)).sum())
    text = "The materials cost"
    if covered < needed.sum():
        text = f"The {covered:,} of {needed.sum():,} materials that have one cost"
    name = " ".join(figures.labels.estimate_name.split())
    against = "the estimate" if name.casefold() in ("", "estimate") else f'"{name}"'
    if money(cost) == money(estimate):
        return [Fact("Against the estimate", f"{text} {money(cost)}, the same as {against}.")]
    share = f" ({abs(cost / estimate - 1):.1%})" if estimate else ""
    text += f" {money(cost)}: {money(abs(cost - estimate))}{share} "
    text += f"{'below' if cost < estimate else 'above'} {against} of {money(estimate)}."
    return [Fact("Against the estimate", text)]


def _key_facts(figures: Figures, result: Result) -> list[Block]:
    vendors, used, voice = figures.problem.vendors, figures.vendors, figures.voice
    winners = names([vendors.names[row] for row in used], _MOST_NAMED)
    facts: list[Block] = []
    if (
        used
        and result.status is not Status.OPTIMAL
        and result.lower_bound
        and result.lower_bound > 0
    ):
        bound = result.lower_bound
        floor = math.floor(100 * bound) / 100 if voice.cents else math.floor(bound)
        facts.append(
            Fact(
                "No evaluated cost is below" if voice.evaluated else "No plan costs less than",
                floor,
                voice.money,
            )
        )
    chosen = f"{len(used):,} of {len(vendors):,}: {winners}" if used else "None"
    return [*facts, Fact("Vendors to use", chosen)]


def _costs(figures: Figures) -> list[Block]:
    costs, voice = figures.costs, figures.voice
    if not (total := costs.total):
        return []
    ranked = sorted(asdict(costs).items(), key=lambda item: -item[1])
    heading, rows = "Cost", [(COMPONENTS[key][0], cost) for key, cost in ranked if cost]
    if costs.material_purchase >= _NEARLY_ALL * total and not len(figures.problem.products):
        heading, rows = "Vendor", _by_vendor(figures)
    amount = Column("Per year" if voice.yearly else "Amount", voice.money)
    table = Table(
        [Column(heading), amount, Column("Share", PERCENT)],
        [(name, cost, cost / total) for name, cost in rows],
        ("Total", total, 1.0),
        chart=f"Cost{voice.a_year}" if len(rows) > 1 else None,
    )
    return [Heading("Where the money goes"), table, *_terms(figures)]


def _by_vendor(figures: Figures) -> list[tuple[str, float]]:
    names, paid, costs = figures.problem.vendors.names, figures.vendor_costs, figures.costs
    rows = sorted(((names[row], paid[row]) for row in figures.vendors), key=lambda row: -row[1])
    if len(rows) > _MOST_CHARTED:
        rows, rest = rows[: _MOST_CHARTED - 1], rows[_MOST_CHARTED - 1 :]
        rows.append((f"{len(rest):,} others", sum(cost for _, cost in rest)))
    stock = costs.material_holding + costs.ordering + costs.shortage
    return [*rows, ("Stock and ordering", stock)] if stock else rows


def _terms(figures: Figures) -> list[Block]:
    money = figures.voice.sum
    found = [part for part in parts(figures) if part.key in _MENTIONED]
    said = [f"{part.name.lower()} of {money(part.amount)}" for part in found]
    clauses = [f"includes {listed(said, len(said))}"] if said else []
    if rebates := figures.rebate.sum():
        clauses.append(f"is after rebates of {money(rebates)}")
    return [Text(f"The total {', and '.join(clauses)}.", Tone.NOTE)] if clauses else []


def _about(problem: Problem, result: Result, inputs: Inputs, seconds: float) -> list[Block]:
    settings, issues, quotes = inputs.settings, inputs.issues, problem.quotes
    counts = {
        "vendor": len(problem.vendors),
        "material": int((problem.materials.source == NO_ROW).sum()),
        "product": len(problem.products),
        "quote": int(((quotes.part == NO_ROW) & (quotes.package == NO_PACKAGE)).sum()),
        "package": len(problem.packages),
    }
    size = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    used = f"Method {settings.method}, time limit {settings.time_limit:g} s, seed {settings.seed}"
    return [
        Heading("About this run"),
        Fact("Data", f"{size}; {tally(issues)}{' (see Issues)' if issues else ''}."),
        Fact("Settings", f"{used}."),
        Fact(
            "Time",
            f"{time.strftime('%Y-%m-%d %H:%M')}. The run took {seconds:,.2f} s. "
            f"The search for the plan took {result.seconds:,.2f} s and {ENDINGS[result.ending]}.",
        ),
    ]
