"""The comparisons of a `Study` as result sheets, blocks of Summary and JSON fields."""

from typing import Any

from solver.answers import Study

SHEET_NAMES = ("Savings", "Scenario results", "Why", "Negotiate")


def sheets(study: Study) -> list[Any]:
    """Those of `SHEET_NAMES` that the study has something to say on."""
    return []


def summary_blocks(study: Study) -> list[Any]:
    """What Summary says of savings, rules and scenarios."""
    return []


def json_fields(study: Study) -> dict[str, Any]:
    """The fields to add to the command's JSON object."""
    return {}
