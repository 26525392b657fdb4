"""The problem as arrays of lots, options and lines."""

from typing import TYPE_CHECKING

if not TYPE_CHECKING:
    Model = object  # solver.rules names it while it is still being imported.

from solver.model.compiled import Lines, Model, Options

__all__ = ["Lines", "Model", "Options"]
