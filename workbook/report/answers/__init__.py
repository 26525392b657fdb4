"""The comparisons of a `Study` as result sheets, blocks of Summary and JSON fields."""

from solver.answers import Study
from solver.problem import Problem
from workbook.report.answers import rules, savings, scenarios, why
from workbook.report.answers.record import json_fields
from workbook.report.answers.savings import headline_facts
from workbook.report.blocks import Block, Heading, Text, Tone
from workbook.report.compose import compose
from workbook.report.layout import Page

__all__ = ["headline_facts", "json_fields", "pages", "summary_blocks"]


def pages(problem: Problem, study: Study) -> list[Page]:
    """Only the sheets that have something to say."""
    sheets = {
        "Savings": savings.sheet(problem, study),
        "Scenario results": scenarios.sheet(problem, study),
        "Why": why.runners_up_sheet(problem, study),
        "Negotiate": why.limits_sheet(problem, study),
    }
    return [compose(name, blocks) for name, blocks in sheets.items() if blocks]


def summary_blocks(problem: Problem, study: Study) -> list[Block]:
    sections = {
        "What the rules cost": rules.summary(study),
        "Comparisons": [*savings.summary(study), *why.summary(problem, study)],
        "Scenarios": scenarios.summary(study),
    }
    blocks = [
        block for title, body in sections.items() if body for block in (Heading(title), *body)
    ]
    if study.interrupted and study.result.plan:
        blocks.append(Text("The run was stopped, so some comparisons may be missing.", Tone.NOTE))
    return blocks
