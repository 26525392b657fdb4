"""The problem as arrays of lots, options and lines."""

from solver.model.compiled import Lines, Model, Options

__all__ = ["Lines", "Model", "Options"]
