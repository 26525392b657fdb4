"""The comparisons of a `Study` as result sheets, blocks of Summary and JSON fields."""

from solver.answers import Study
from solver.problem import Problem
from workbook.report.answers import (
    rules,
    savings,
    scenarios,
    splits,
    variations,
    vendor_counts,
    why,
)
from workbook.report.answers.record import json_fields
from workbook.report.blocks import Block, Fact, Heading, Text, Tone
from workbook.report.compose import compose
from workbook.report.layout import Page
from workbook.report.wording import Voice

__all__ = ["headline_facts", "json_fields", "pages", "summary_blocks"]

_YEARLY = Voice()


def pages(problem: Problem, study: Study, voice: Voice = _YEARLY) -> list[Page]:
    """Only the sheets that have something to say."""
    sheets = {
        "Savings": savings.sheet,
        "Vendor count": vendor_counts.sheet,
        "Scenario results": scenarios.sheet,
        "Why": why.runners_up_sheet,
        "Negotiate": why.limits_sheet,
    }
    blocks = {name: sheet(problem, study, voice) for name, sheet in sheets.items()}
    return [compose(name, body) for name, body in blocks.items() if body]


def headline_facts(problem: Problem, study: Study, voice: Voice = _YEARLY) -> list[Fact]:
    """What stands right under the total."""
    return [
        *savings.headline_facts(study, voice),
        *splits.headline_facts(problem, study, voice),
        *variations.headline_facts(study, voice),
    ]


def summary_blocks(problem: Problem, study: Study, voice: Voice = _YEARLY) -> list[Block]:
    sections = {
        "What the rules cost": rules.summary(study, voice),
        "Packages": variations.packages(study, voice),
        "Comparisons": [
            *savings.summary(study, voice),
            *vendor_counts.summary(study, voice),
            *why.summary(problem, study, voice),
        ],
        "Scenarios": scenarios.summary(study, voice),
    }
    blocks = [
        block for title, body in sections.items() if body for block in (Heading(title), *body)
    ]
    if study.interrupted and study.result.plan:
        blocks.append(Text("The run was stopped, so some comparisons may be missing.", Tone.NOTE))
    return blocks
