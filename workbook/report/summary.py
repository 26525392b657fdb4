"""Summary: the one sheet that a manager reads."""

import math
import time
from collections.abc import Sequence
from dataclasses import asdict

from solver.answers import Study
from solver.problem import Problem
from solver.result import Costs, Result, Status
from workbook.issues import Issue
from workbook.reading import Settings
from workbook.report import answers
from workbook.report.blocks import MONEY, PERCENT, Block, Column, Fact, Heading, Table, Text, Tone
from workbook.report.compose import compose
from workbook.report.figures import Figures
from workbook.report.layout import Page
from workbook.report.limits import limits
from workbook.report.tables import tally
from workbook.report.wording import COMPONENTS, ENDINGS, FREIGHT_BASES, counted, verdict

_GOOD_GAP = 0.05
_MOST_NAMED = 6
_MOST_CAUSES = 12


def summary(
    problem: Problem,
    study: Study,
    figures: Figures | None,
    settings: Settings,
    issues: Sequence[Issue],
) -> Page:
    """The status is always in A4 and the total in B6, for the user's own formulas."""
    result = study.result
    tone = Tone.GOOD if result.gap is not None and result.gap <= _GOOD_GAP else Tone.WARNING
    blocks: list[Block] = [
        Text(verdict(result), Tone.BAD if result.status is Status.INFEASIBLE else tone),
        Fact("Total cost a year", result.total_cost, MONEY, strong=True)
        if figures
        else Fact("Total cost a year", "No plan"),
        *answers.headline_facts(problem, study),
    ]
    if figures:
        basis = problem.freight_basis
        blocks += [*_key_facts(figures, result), *_costs(figures.costs)]
        blocks += [Fact("Freight basis", f"{basis}. {FREIGHT_BASES[basis]}")]
        blocks += [Heading("What limits the plan"), *limits(figures)]
    elif result.findings:
        blocks += [Heading("What stands in the way")]
        blocks += [Text(finding.message) for finding in result.findings[:_MOST_CAUSES]]
        blocks += [Text("Issues lists the causes with links to their cells.", Tone.NOTE)]
    blocks += answers.summary_blocks(problem, study)
    return compose("Summary", [*blocks, *_about(problem, study, settings, issues)])


def _key_facts(figures: Figures, result: Result) -> list[Block]:
    vendors, used = figures.problem.vendors, figures.vendors
    names = [vendors.names[row] for row in used[:_MOST_NAMED]]
    if len(used) > _MOST_NAMED:
        names.append(f"and {len(used) - _MOST_NAMED:,} more")
    facts: list[Block] = []
    if result.status is not Status.OPTIMAL and result.lower_bound and result.lower_bound > 0:
        facts.append(Fact("No plan costs less than", math.floor(result.lower_bound), MONEY))
    chosen = f"{len(used):,} of {len(vendors):,}: {', '.join(names)}" if used else "None"
    return [*facts, Fact("Vendors to use", chosen)]


def _costs(costs: Costs) -> list[Block]:
    if not costs.total:
        return []
    ranked = sorted(asdict(costs).items(), key=lambda item: -item[1])
    table = Table(
        [Column("Cost"), Column("Per year", MONEY), Column("Share", PERCENT)],
        [(COMPONENTS[key][0], cost, cost / costs.total) for key, cost in ranked if cost],
        ("Total", costs.total, 1.0),
        chart="Cost a year",
    )
    return [Heading("Where the money goes"), table]


def _about(
    problem: Problem, study: Study, settings: Settings, issues: Sequence[Issue]
) -> list[Block]:
    tables = {
        "vendor": problem.vendors,
        "material": problem.materials,
        "product": problem.products,
        "quote": problem.quotes,
    }
    size = ", ".join(counted(len(table), noun) for noun, table in tables.items() if len(table))
    result = study.result
    used = f"Method {settings.method}, time limit {settings.time_limit:g} s, seed {settings.seed}"
    if levels := sorted(set(problem.products.service_level.tolist())):
        used += f", service level {100 * levels[0]:g}%"
        used += f" to {100 * levels[-1]:g}%" if len(levels) > 1 else ""
    return [
        Heading("About this run"),
        Fact("Data", f"{size}; {tally(issues)}{' (see Issues)' if issues else ''}."),
        Fact("Settings", f"{used}."),
        Fact(
            "Time",
            f"{time.strftime('%Y-%m-%d %H:%M')}. The search took {result.seconds:,.2f} s "
            f"and {ENDINGS[result.ending]}.",
        ),
    ]
