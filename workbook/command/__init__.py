"""The batch command, `python -m solver`."""

from workbook.command.batch import main

__all__ = ["main"]
