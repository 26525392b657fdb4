"""Summary's lines on each rule: its figure, whether it binds, and what it costs."""

from solver.answers import Study
from solver.answers.rule_costs import Lifted
from solver.answers.standings import Standing, standings
from solver.causes.limits import listed
from solver.result import Result, Status
from workbook.report.answers.phrases import about, with_share
from workbook.report.blocks import Block, Fact, Text, Tone
from workbook.report.wording import Voice


def rule_standings(study: Study) -> list[Standing | None]:
    """One for each of `study.rules.each`."""
    assert study.rules and study.result.plan
    return standings(study.problem, study.result.plan, [one.rules for one in study.rules.each])


def summary(study: Study, voice: Voice) -> list[Block]:
    """A line for each rule, the dearest first."""
    if study.rules is None:
        return []
    main, each = study.result, study.rules.each
    blocks: list[Block] = [Fact("All rules together", _together(study.rules.together, main, voice))]
    pairs = zip(each, rule_standings(study), strict=True)
    for one, standing in sorted(pairs, key=lambda pair: -(pair[0].cost(main) or 0)):
        label, words = _finding(one, main, voice)
        blocks.append(Fact(label, f"{_name(one)}{_figure(one, standing)}. {words}"))
    if len(each) > 1:
        note = "Each rule is lifted with the others kept, so the figures need not add up."
        blocks.append(Text(note, Tone.NOTE))
    return blocks


def _finding(lifted: Lifted, main: Result, voice: Voice) -> tuple[str, str]:
    cost, binds = lifted.cost(main), lifted.binds(main)
    if cost:
        saved = f"{about(main, lifted.result)}{voice.sum(cost)}{voice.a_year}"
        return "Binds", f"Lifting it saves {saved}."
    if binds is False:
        return "Does not bind", "Lifting it saves nothing."
    if cost is None:
        return "Not worked out", "No plan without it was found in the time allowed."
    return "Does not seem to bind", "No cheaper plan was found, but that is not proven."


def _name(lifted: Lifted) -> str:
    if len(lifted.rules) == 1:
        return lifted.rules[0].message.rstrip(".")
    return f"{lifted.name} (all {len(lifted.rules):,})"


def _figure(lifted: Lifted, standing: Standing | None) -> str:
    """Such as `: the plan has 31.2%`."""
    if standing is None or lifted.rules[0].column == "required":
        return ""

    def spelled(value: float) -> str:
        if standing.is_share:
            return f"{100 * value:.4g}%"
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"

    if standing.groups == 1 == len(lifted.rules):
        return f": the plan has {spelled(standing.figure)}"
    figure, extreme = spelled(standing.figure), "highest" if standing.is_most else "lowest"
    if len(lifted.rules) == 1:
        return f": the plan's {extreme} is {figure} ({standing.group})"
    return f": {standing.group} comes nearest, with {figure} against {spelled(standing.limit)}"


def _together(lifted: Lifted, main: Result, voice: Voice) -> str:
    cost, free = lifted.cost(main), lifted.result
    if free is not None and free.status is Status.INFEASIBLE:
        return "Nothing: without the splits there is no plan at all."
    if free is not None and free.status is Status.INVALID:
        return f"Not known. Without them: {listed([f.message for f in free.findings], 1)}"
    if cost is None or free is None or free.evaluated_cost is None:
        return "Not worked out in the time allowed."
    if cost:
        words = about(main, free) + with_share(cost, free.evaluated_cost, voice)
        its = (
            f"{'is evaluated at' if voice.evaluated else 'costs'} {voice.sum(free.evaluated_cost)}"
        )
        return f"{words.capitalize()} more than the plan with no rules, which {its}."
    if lifted.binds(main) is False:
        return "Nothing: the best plan with no rules is no cheaper."
    return "Nothing that could be found: no cheaper plan turned up without them."
