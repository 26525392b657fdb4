"""The comparisons of a `Study` as result sheets, blocks of Summary and JSON fields."""

from typing import Any

from solver.answers import Study
from solver.problem import Problem
from workbook.report.blocks import Block, Fact
from workbook.report.layout import Page


def pages(problem: Problem, study: Study) -> list[Page]:
    return []


def headline_facts(problem: Problem, study: Study) -> list[Fact]:
    return []


def summary_blocks(problem: Problem, study: Study) -> list[Block]:
    return []


def json_fields(problem: Problem, study: Study) -> dict[str, Any]:
    return {}
