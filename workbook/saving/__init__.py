"""Puts result sheets into a workbook file, and leaves the rest of it byte for byte."""

from workbook.saving.files import SaveError, Snapshot, save

__all__ = ["SaveError", "Snapshot", "save"]
