"""What is wrong with a workbook, or worth a second look, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Level(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"  # how something was read, where no figure is at stake


@dataclass(frozen=True)
class Issue:
    """`message` says what was found and how to mend it. `cell` is an address such as `C7`."""

    level: Level
    sheet: str | None
    cell: str | None
    message: str

    def __str__(self) -> str:
        place = "!".join(part for part in (self.sheet, self.cell) if part)
        return f"{place}: {self.message}" if place else self.message


class InputError(ValueError):
    """A workbook that cannot be used, with every issue that was found in it."""

    def __init__(self, issues: Iterable[Issue]) -> None:
        self.issues = tuple(issues)
        super().__init__(self.issues)

    def __str__(self) -> str:
        return "\n".join(str(issue) for issue in self.issues if issue.level == Level.ERROR)


def refusal(message: str) -> InputError:
    """An error that is about no one cell."""
    return InputError([Issue(Level.ERROR, None, None, message)])
