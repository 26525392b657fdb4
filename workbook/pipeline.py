"""One run, from cells to report: the line that the command and the button share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from solver.result import Progress, Result, Status
from workbook.cells import Sheet
from workbook.issues import Issue
from workbook.report.layout import Page


class ExitCode(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_PLAN = 4


@dataclass(frozen=True)
class Outcome:
    """What a run found, and the sheets that say so.

    After bad input or a check, `result` is None and `pages` holds Issues alone. Otherwise it
    starts with Summary. Pass `pages` through `ownership.claim` before placing them.
    """

    status: Status
    exit_code: ExitCode
    headline: str  # one sentence, for a status bar or a terminal
    issues: tuple[Issue, ...] = ()
    result: Result | None = None
    pages: tuple[Page, ...] = ()
    record: dict[str, Any] = field(default_factory=dict)  # the fields of `--json`


def run(
    sheets: Sequence[Sheet],
    *,
    method: str | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    check: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    threads: int | None = None,
) -> Outcome:
    """Read, solve and report. Arguments that are None come from the Settings sheet."""
    raise NotImplementedError
