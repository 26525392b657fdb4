"""What a workbook says, and where it says it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from solver.problem import Problem
from solver.result import Finding
from workbook.issues import Issue, Level

if TYPE_CHECKING:
    from solver.answers.scenarios import Scenario

Place = tuple[str | None, str | None]


@dataclass(frozen=True)
class Settings:
    """How to solve, as the Settings sheet has it."""

    method: str = "hybrid"
    time_limit: float = 10.0
    seed: int = 0


@dataclass(frozen=True)
class Inputs:
    """`problem` is None when any of the `issues` is an error."""

    problem: Problem | None
    settings: Settings = Settings()
    issues: tuple[Issue, ...] = ()
    scenarios: tuple["Scenario", ...] = ()
    place: Callable[[Finding], Place] = field(default=lambda finding: (None, None), repr=False)

    def locate(self, finding: Finding, level: Level | str = Level.ERROR) -> Issue:
        """A finding of the solver, with the sheet and cell that it is about."""
        return Issue(Level(level), *self.place(finding), finding.message)
