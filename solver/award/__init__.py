"""The engine for materials that are ordered on their own: facility location with side constraints.

`compiling` makes a `Tender` of a problem, with its terms from `linearisation` and its rules sorted
by `limits`. `engine` then runs the `search` for plans and the `proof` of a bound side by side.
"""

from solver.award.compiling import tender_of
from solver.award.engine import optimise
from solver.award.linearisation import Sizer
from solver.award.selecting import Selected, select

__all__ = ["Selected", "Sizer", "optimise", "select", "tender_of"]
