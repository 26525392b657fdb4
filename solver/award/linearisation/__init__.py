"""Piecewise linearisation: every term of a quote becomes the cost of some linear segment."""

from solver.award.linearisation.dealing import on_deals
from solver.award.linearisation.linearisation import Linearisation
from solver.award.linearisation.segments import HIGH, LOW, NOMINAL, Lots, Segments, between
from solver.award.linearisation.sizing import Orders, Sizer

__all__ = [
    "HIGH",
    "LOW",
    "NOMINAL",
    "Linearisation",
    "Lots",
    "Orders",
    "Segments",
    "Sizer",
    "between",
    "on_deals",
]
