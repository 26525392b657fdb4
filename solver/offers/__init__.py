"""Packages and alternates, which become further rows of the quotes.

A plan thus stays a choice of rows. Add the alternates first, and then the packages.
"""

from solver.offers.alternates import Alternate, with_alternates
from solver.offers.packages import with_packages

__all__ = ["Alternate", "with_alternates", "with_packages"]
