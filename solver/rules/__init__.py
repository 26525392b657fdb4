"""Every rule as a `Constraint`, which gives its rows, its figure, its words and its lifting."""

from solver.rules.compiling import barred, constraints
from solver.rules.constraint import AT_LEAST, AT_MOST, Amount, Awards, Constraint
from solver.rules.lifting import lift, stated, with_limit
from solver.rules.rows import Rows, rows_of
from solver.rules.switching import breaks, forbidding, keeps, package_sizes

__all__ = [
    "AT_LEAST",
    "AT_MOST",
    "Amount",
    "Awards",
    "Constraint",
    "Rows",
    "barred",
    "breaks",
    "constraints",
    "forbidding",
    "keeps",
    "lift",
    "package_sizes",
    "rows_of",
    "stated",
    "with_limit",
]
