"""The hybrid genetic algorithm."""

from solver.search.genetic import Genetic, Settings

__all__ = ["Genetic", "Settings"]
