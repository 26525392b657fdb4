"""The new plan against today's, and against taking the lowest price for each material."""

from dataclasses import asdict

import numpy as np

from solver.answers import Study
from solver.answers.plans import noise
from solver.answers.savings import Baseline, Today
from solver.arrays import Floats, sum_by
from solver.causes.limits import listed
from solver.checks import undecided_lines
from solver.problem import Buying, Problem
from solver.referee import Verdict, judge
from solver.result import Costs, Plan
from workbook.report.answers.phrases import (
    has_unit_terms,
    moves,
    vendor_changes,
    vendor_names,
    with_share,
)
from workbook.report.blocks import (
    PRICE,
    QUANTITY,
    Block,
    Column,
    Fact,
    Heading,
    Table,
    Text,
    Tone,
)
from workbook.report.wording import COMPONENTS, Voice, counted

_MOST_BREACHES = 15
_SEE = " (see Savings)"
_LOWEST = "taking the lowest price for each material"


def saving(baseline: Baseline, study: Study) -> float:
    """What the new plan saves. Negative if the baseline gets away with breaking limits."""
    total = baseline.verdict.costs.total
    difference = total - (study.result.total_cost or 0.0)
    return difference if abs(difference) > noise(total) else 0.0


def headline_facts(study: Study, voice: Voice) -> list[Fact]:
    if study.today is None:
        return []
    return [
        Fact("Saving against today", _in_words(study.today, study, "today's plan", _SEE, voice))
    ]


def summary(study: Study, voice: Voice) -> list[Block]:
    if study.lowest_price is None or not study.lowest_price.plan.quotes.size:
        return []
    words = _in_words(study.lowest_price, study, _LOWEST, _SEE, voice)
    return [Fact("Gain over lowest prices", words)]


def _in_words(baseline: Baseline, study: Study, name: str, see: str, voice: Voice) -> str:
    gain, total = saving(baseline, study), baseline.verdict.costs.total
    broken = len(baseline.verdict.violations)
    breaks = f"breaks {counted(broken, 'limit')}{see}"
    if gain > 0:
        text = f"{with_share(gain, total, voice)} less than {name}"
        text += f", which also {breaks}." if broken else "."
    else:
        less = f"{with_share(-gain, total, voice)} less" if gain else "the same"
        text = f"None: {name} costs {less}"
        unweighed = ", but leaves the preferences aside." if gain and voice.evaluated else "."
        text += f", but {breaks}." if broken else unweighed
    if isinstance(baseline, Today) and (unknown := len(baseline.unfilled + baseline.unquoted)):
        text += f" No change of vendor is counted for {counted(unknown, 'material')}."
    return text


def _banner(baseline: Baseline, study: Study, name: str, voice: Voice) -> Text:
    words = _in_words(baseline, study, name, "", voice)
    if saving(baseline, study) > 0:
        return Text(f"The new plan costs {words}", Tone.GOOD)
    return Text(words.replace("None:", "No saving:", 1), Tone.WARNING)


def sheet(problem: Problem, study: Study, voice: Voice) -> list[Block]:
    plan, today, lowest = study.result.plan, study.today, study.lowest_price
    if plan is None or lowest is None:
        return []
    if today is None and not saving(lowest, study) and not lowest.verdict.violations:
        return []
    new = judge(problem, plan)
    blocks: list[Block] = []
    if today:
        blocks += [
            Heading("Against today's plan"),
            _banner(today, study, "today's plan", voice),
            _components("Today", today.verdict.costs, new.costs, voice),
            Text(_assumptions(problem, today), Tone.NOTE),
            *_switches(problem, today, plan, new, voice),
            *_order_quantities(problem, today, plan),
            *_breaches("Limits that today's plan breaks", today),
        ]
    quantities = "with the best order quantities for those quotes."
    if not lowest.fitted:
        quantities = f"with order quantities {_unfitted(problem)} those quotes."
    blocks += [
        Heading("Against the lowest price for each material"),
        _banner(lowest, study, _LOWEST, voice),
        _components("Lowest prices", lowest.verdict.costs, new.costs, voice),
        Text(
            f"Each material goes to the vendor with the lowest net price, {quantities} "
            "Exclusions, locks, splits and dates are kept; capacities, packages and other rules "
            "are not.",
            Tone.NOTE,
        ),
        *_breaches("Limits that the lowest prices break", lowest),
    ]
    if today is None:
        hint = "Fill in Current vendor on Materials to see the saving against today's plan."
        blocks.append(Text(hint, Tone.NOTE))
    return blocks


def _components(heading: str, old: Costs, new: Costs, voice: Voice) -> Table:
    pairs = zip(asdict(old).items(), asdict(new).values(), strict=True)
    return Table(
        [
            Column(f"Cost{voice.a_year}"),
            *(Column(name, voice.money) for name in (heading, "New plan", "Saving")),
        ],
        [(COMPONENTS[key][0], was, now, was - now) for (key, was), now in pairs if was or now],
        ("Total", old.total, new.total, old.total - new.total),
    )


def _unfitted(problem: Problem) -> str:
    tied = problem.buying is Buying.WITH_PRODUCTS
    return f"{'taken from the new plan' if tied else 'the nearest'}, as none were found that fit"


def _assumptions(problem: Problem, today: Today) -> str:
    def names(rows: tuple[int, ...]) -> str:
        return listed([problem.materials.names[row] for row in rows])

    parts = ["Both plans are costed in the same way, at the prices on Quotes."]
    if today.given:
        parts.append(f"Current order quantity is used for {counted(len(today.given), 'product')}.")
    tied = problem.buying is Buying.WITH_PRODUCTS
    if not tied or len(today.given) < (problem.line_demand > 0).sum():
        which = "The other order quantities" if today.given else "Today's order quantities"
        parts.append(
            f"{which} are taken to be the best for today's vendors, so the real saving may be more."
            if today.fitted
            else f"{which} are {_unfitted(problem)} today's quotes."
        )
    if today.unfilled:
        parts.append(f"Bought as in the new plan, with no Current vendor: {names(today.unfilled)}.")
    if today.unquoted:
        parts.append(
            "Bought as in the new plan, because Quotes has no price from the Current vendor: "
            f"{names(today.unquoted)}."
        )
    return " ".join(parts)


def _switches(
    problem: Problem, today: Today, plan: Plan, new: Verdict, voice: Voice
) -> list[Block]:
    def by_material(of: Plan, values: Floats) -> Floats:
        return sum_by(problem.quotes.material[of.quotes], values, len(problem.materials))

    def price(of: Plan, verdict: Verdict) -> Floats:
        return by_material(of, verdict.awards.landed_cost * of.shares)

    old = today.verdict
    was, now = price(today.plan, old), price(plan, new)
    gain = by_material(today.plan, old.purchase + old.freight)
    gain -= by_material(plan, new.purchase + new.freight)
    noun = "landed cost" if has_unit_terms(problem) else "unit price"
    rows = [
        (
            problem.materials.names[row],
            vendor_names(problem, before),
            vendor_names(problem, after),
            was[row],
            now[row],
            gain[row],
        )
        for row, before, after in sorted(
            moves(problem, today.plan, plan), key=lambda m: -gain[m[0]]
        )
    ]
    columns = [
        *(Column(name) for name in ("Material", "From", "To")),
        *(Column(name, PRICE) for name in (f"{noun.capitalize()} today", f"New {noun}")),
        Column("Saving on price and freight", voice.money),
    ]
    body = Table(columns, rows) if rows else Text("No material changes vendor.")
    return [Heading("What switches"), *vendor_changes(problem, today.plan, plan), body]


def _order_quantities(problem: Problem, today: Today, plan: Plan) -> list[Block]:
    was, now = today.plan.order_quantities, plan.order_quantities
    changes = ~np.isclose(was, now, rtol=1e-4) & ~undecided_lines(problem, plan)
    rows = [(problem.line_names[row], was[row], now[row]) for row in today.given if changes[row]]
    if not rows:
        return []
    columns = [Column("Product"), Column("Today", QUANTITY), Column("New plan", QUANTITY)]
    return [Heading("Order quantities that change"), Table(columns, rows)]


def _breaches(title: str, baseline: Baseline) -> list[Block]:
    broken = baseline.verdict.violations
    blocks: list[Block] = [Text(finding.message) for finding in broken[:_MOST_BREACHES]]
    if more := broken[_MOST_BREACHES:]:
        blocks.append(Text(f"And {len(more):,} more."))
    return [Heading(title), *blocks] if blocks else []
