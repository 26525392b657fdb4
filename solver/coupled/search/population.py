"""The population: survival and parenthood go by cost and by difference from the others."""

import numpy as np

from solver.arrays import Floats
from solver.coupled.search.local_search import Individual

# As in Vidal's hybrid genetic search: so many of the cheapest always survive, and novelty is the
# distance to so many of the nearest members.
_ELITE = 4
_NEIGHBOURS = 3


class Population:
    def __init__(self, size: int) -> None:
        self.size = size
        self.members: list[Individual] = []
        self._fitness: Floats = np.zeros(0)

    def add(self, individual: Individual | None) -> None:
        """Take in a newcomer, unless it is a clone; past the size, the least fit one leaves."""
        if individual is None or any((individual.choice == m.choice).all() for m in self.members):
            return
        self.members.append(individual)
        self._rank()
        if len(self.members) > self.size:
            del self.members[int(self._fitness.argmax())]
            self._rank()

    def parent(self, rng: np.random.Generator) -> Individual:
        """The fitter of two members drawn at random."""
        pair = rng.integers(len(self.members), size=2)
        return self.members[pair[self._fitness[pair].argmin()]]

    def _rank(self) -> None:
        """Vidal's biased fitness (lower is fitter), which never costs the elite their place."""
        choices = np.array([member.choice for member in self.members])
        distance = np.sort((choices[:, None] != choices).sum(axis=2), axis=1)
        novelty = distance[:, 1 : 1 + _NEIGHBOURS].sum(axis=1)
        by_cost = np.argsort([member.cost for member in self.members], kind="stable").argsort()
        by_novelty = np.argsort(-novelty, kind="stable").argsort()
        self._fitness = by_cost + max(0.0, 1 - _ELITE / len(self.members)) * by_novelty
