"""Summary's lines on what preferences and dates cost, and on shared deliveries and packages."""

from typing import Any, NamedTuple

import numpy as np

from solver.answers import Study
from solver.answers.plans import noise
from solver.answers.variations import MOST_PACKAGES, Change, Variation, days_late, ranked_packages
from solver.problem import Problem
from solver.referee import judge
from solver.result import Result, Status
from workbook.report.answers.phrases import about, with_share
from workbook.report.blocks import Block, Fact, Text, Tone
from workbook.report.wording import Voice, counted

_UNKNOWN = "Not worked out in the time allowed."


class Delay(NamedTuple):
    """With Need by moved so many `days`, a plan is found that is cheaper by `saving`."""

    days: int
    saving: float
    result: Result


def _of(study: Study, *changes: Change) -> list[Variation]:
    return [one for one in study.variations if one.change in changes]


def preference_cost(study: Study) -> float | None:
    """How much more is paid than in the best plan found without preferences."""
    for one in _of(study, Change.NO_PREFERENCES):
        if one.result and one.result.total_cost is not None:
            more = (study.result.total_cost or 0) - one.result.total_cost
            return more if more > noise(one.result.total_cost) else 0.0
    return None


def sharing_saving(study: Study) -> float | None:
    savings = [one.saving(study.result) or 0 for one in _of(study, Change.SHARED_DELIVERIES)]
    return next((saving for saving in savings if saving > 0), None)


def delays(study: Study) -> list[Delay]:
    """The shorter first, and a longer one only where it saves more."""
    late, found = np.where(study.problem.late, days_late(study.problem), 0), []
    for one in _of(study, Change.DELAY):
        if one.result and one.result.plan and (saving := one.saving(study.result) or 0) > 0:
            days = np.ceil(late[one.result.plan.quotes].max())
            found += [Delay(int(days), saving, one.result)] * bool(days)
    found.sort(key=lambda each: (each.days, -each.saving))
    return found[:1] + [one for one in found[1:] if one.saving > found[0].saving * (1 + 1e-9)]


def headline_facts(study: Study, voice: Voice) -> list[Fact]:
    said = {
        "What preferences cost": _preferences(study, voice),
        "What the dates cost": _dates(study, voice),
        "With shared deliveries": _sharing(study, voice),
    }
    return [Fact(label, words) for label, words in said.items() if words]


def _preferences(study: Study, voice: Voice) -> str:
    if not (found := _of(study, Change.NO_PREFERENCES)):
        return ""
    cost, plain = preference_cost(study), found[0].result
    if cost is None or plain is None or plain.total_cost is None:
        return _UNKNOWN
    if not cost:
        return "Nothing: no plan that pays less was found without them."
    more = about(study.result, plain) + with_share(cost, plain.total_cost, voice)
    without = f"the best plan without them, which costs {voice.sum(plain.total_cost)}"
    return f"{more.capitalize()} more is paid than in {without}."


def _dates(study: Study, voice: Voice) -> str:
    if not (tried := _of(study, Change.DELAY)):
        return ""
    main = study.result
    if not (found := delays(study)):
        if tried[0].saving(main) is None:
            return _UNKNOWN
        return "Nothing: no cheaper plan was found with the quotes that come after Need by."
    parts = [
        f"waiting {'a week' if one.days == 7 else counted(one.days, 'day')} saves "
        + about(main, one.result)
        + with_share(one.saving, main.evaluated_cost or 0, voice)
        for one in found
    ]
    return f"{', and '.join(parts).capitalize()}. Why shows the lines that are too late."


def _sharing(study: Study, voice: Voice) -> str:
    if not (saving := sharing_saving(study)):
        return ""
    main, shared = study.result, _of(study, Change.SHARED_DELIVERIES)[0].result
    least = "at least " * bool(about(main, shared))
    amount = with_share(saving, main.evaluated_cost or 0, voice)
    return (
        f"Sending each vendor one order for all its materials would save {least}{amount}. "
        "To plan so, set Deliveries to Shared on Settings."
    )


class Offer(NamedTuple):
    """A package. `spend` is what the plan buys under it, or None if it is not taken."""

    row: int
    spend: float | None
    variation: Variation | None


def offers(study: Study) -> list[Offer]:
    problem, plan = study.problem, study.result.plan
    if not problem.packages or plan is None:
        return []
    under, each = problem.quotes.package[plan.quotes], judge(problem, plan).awards
    spend = {row: float(each.spend[under == row].sum()) for row in set(under.tolist())}
    tried = {one.number: one for one in _of(study, Change.WITHOUT_PACKAGE, Change.WITH_PACKAGE)}
    return [Offer(row, spend.get(row), tried.get(row)) for row in ranked_packages(problem, plan)]


def _difference(offer: Offer, main: Result) -> float | None:
    """How much dearer the best plan found is with the opposite choice."""
    expected = Change.WITH_PACKAGE if offer.spend is None else Change.WITHOUT_PACKAGE
    one = offer.variation  # A later comparison may have changed the plan, and with it the choice.
    saving = one.saving(main) if one and one.change is expected else None
    return saving and max(-saving, 0.0)


def packages(study: Study, voice: Voice) -> list[Block]:
    every, problem = offers(study), study.problem
    blocks: list[Block] = [
        Fact(
            problem.packages[one.row].name,
            f"{_terms(problem, one, voice)} {_worth(one, study, voice)}",
        )
        for one in every[:MOST_PACKAGES]
    ]
    if rest := every[MOST_PACKAGES:]:
        taken = sum(one.spend is not None for one in rest)
        words = f"Of {counted(len(rest), 'more package')}, the plan takes {taken or 'none'}"
        blocks.append(Text(words + ": see Assignments" * bool(taken) + ".", Tone.NOTE))
    return blocks


def _terms(problem: Problem, offer: Offer, voice: Voice) -> str:
    package = problem.packages[offer.row]
    lines = counted(len(package.materials), "material")
    words = f"{100 * package.discount:.4g}% off {lines}"
    if package.price is not None:
        words = f"{lines} for {voice.sum(package.price)}"
    taken = "Not taken" if offer.spend is None else "Taken"
    if offer.spend is not None and package.price is None:
        taken += f", for {voice.sum(offer.spend)}"
    return f"{taken}: {words} from {problem.vendors.names[package.vendor].rstrip('.')}."


def _worth(offer: Offer, study: Study, voice: Voice) -> str:
    other, taken = offer.variation.result if offer.variation else None, offer.spend is not None
    if other and other.status is Status.INFEASIBLE:
        return "There is no plan without it." if taken else "No plan can take it."
    if (difference := _difference(offer, study.result)) is None:
        return "Its worth was not worked out in the time allowed."
    amount = f"{about(study.result, other)}{voice.sum(difference)}{voice.a_year}"
    if not difference:
        return f"A plan {'without' if taken else 'with'} it costs the same."
    return f"It saves {amount}." if taken else f"Taking it would cost {amount} more."


def json_fields(study: Study) -> dict[str, Any]:
    problem = study.problem
    return {
        "preference_cost": preference_cost(study),
        "delays": [{"days": one.days, "saving": one.saving} for one in delays(study)],
        "sharing_saving": sharing_saving(study),
        "packages": [
            {
                "package": problem.packages[one.row].name,
                "vendor": problem.vendors.names[problem.packages[one.row].vendor],
                "taken": one.spend is not None,
                "spend": one.spend,
                "difference": _difference(one, study.result),
            }
            for one in offers(study)
        ],
    }
