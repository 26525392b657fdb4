"""File -> cells (`load`), and cells -> Problem (`interpret`)."""

from collections.abc import Iterable
from os import PathLike

from workbook.cells import Sheet
from workbook.reading.inputs import Inputs, Settings

__all__ = ["Inputs", "Settings", "interpret", "is_input_sheet", "load"]


def load(path: str | PathLike[str]) -> list[Sheet]:
    """Every sheet of a file; only input sheets have rows. Raises `workbook.issues.InputError`."""
    raise NotImplementedError


def is_input_sheet(name: str) -> bool:
    """Whether `interpret` needs the cells of a sheet, and not just its name."""
    raise NotImplementedError


def interpret(sheets: Iterable[Sheet]) -> Inputs:
    """The problem, settings and scenarios in `sheets`, with every issue found."""
    raise NotImplementedError
