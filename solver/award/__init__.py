"""The engine for materials that are ordered on their own: it chooses the set of vendors."""

from solver.award.compiling import tender_of
from solver.award.engine import optimise
from solver.award.linearisation import Sizer
from solver.award.selecting import Selected, select

__all__ = ["Selected", "Sizer", "optimise", "select", "tender_of"]
