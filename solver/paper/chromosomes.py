"""The paper's chromosome and its operators, applied to a whole population at once."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Ints
from solver.problem import Problem


class Chromosomes(NamedTuple):
    """One row an individual: a bit for each vendor, and a gene for each material with demand.

    The paper's gene is a vendor. Ours is one of that vendor's quotes, as a position in
    `Breeder.quotes`, which is the same thing until there are price breaks.
    """

    selected: Bools
    genes: Ints

    def take(self, rows: Ints) -> "Chromosomes":
        return Chromosomes(self.selected[rows], self.genes[rows])


def join(*groups: Chromosomes) -> Chromosomes:
    return Chromosomes(*map(np.concatenate, zip(*groups, strict=True)))


class Breeder:
    """Makes chromosomes. Every material with demand must have a quote."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        material = problem.quotes.material
        useful = np.flatnonzero(problem.material_demand[material] > 0)
        self.quotes = useful[np.argsort(material[useful], kind="stable")]
        _, self._first, self._gene, self._choices = np.unique(
            material[self.quotes], return_index=True, return_inverse=True, return_counts=True
        )
        self._vendor = problem.quotes.vendor[self.quotes]
        self._vendors = len(problem.vendors)
        self._by_vendor = np.argsort(self._vendor, kind="stable")
        self._offers = np.bincount(self._vendor, minlength=self._vendors)
        covered = np.cumsum(np.sort(problem.vendors.capacity)[::-1])
        self.fewest_vendors = int(np.searchsorted(covered, problem.material_demand.sum())) + 1
        self._rng = rng

    def random(self, count: int) -> Chromosomes:
        """Each with a random number of random vendors, and its materials spread among them."""
        most = min(self._vendors, len(self._first))
        wanted = self._rng.integers(min(self.fewest_vendors, most), most + 1, count)
        genes = self._first + self._rng.integers(self._choices, size=(count, len(self._first)))
        return Chromosomes(self._random_subsets(wanted, self._vendors), genes)

    def cross(self, mothers: Chromosomes, fathers: Chromosomes) -> Chromosomes:
        """Uniform crossover on both blocks: two complementary children a couple."""
        blocks = []
        for mother, father in zip(mothers, fathers, strict=True):
            mask = self._rng.random(mother.shape) < 0.5
            blocks.append(np.concatenate(np.where([mask, ~mask], mother, father)))
        return Chromosomes(*blocks)

    def mutate(self, parents: Chromosomes, rate: float) -> Chromosomes:
        """Change from one position up to `rate` of them: flip a bit, or draw a gene again."""
        length = self._vendors + len(self._first)
        counts = self._rng.integers(1, np.ceil(rate * length) + 1, len(parents.genes))
        flipped, redrawn = np.hsplit(self._random_subsets(counts, length), [self._vendors])
        selected = parents.selected ^ flipped
        return Chromosomes(selected, self._redraw(selected, parents.genes, redrawn))

    def mend(self, chromosomes: Chromosomes) -> Chromosomes:
        """Make genes name only selected vendors, and every selected vendor named."""
        selected, genes = chromosomes
        rows = np.arange(len(genes))[:, None]
        rank = (self._rng.random(selected.shape) - selected).argsort(1).argsort(1)
        selected = selected | (rank < self.fewest_vendors)
        genes = self._redraw(selected, genes, ~selected[rows, self._vendor[genes]])

        row, idle = np.nonzero(selected & ~self._named(genes) & (self._offers > 0))
        first_offer = np.cumsum(self._offers) - self._offers
        given = self._by_vendor[first_offer[idle] + self._rng.integers(self._offers[idle])]
        genes[row, self._gene[given]] = given
        return Chromosomes(self._named(genes), genes)

    def _named(self, genes: Ints) -> Bools:
        named = np.zeros((len(genes), self._vendors), bool)
        np.put_along_axis(named, self._vendor[genes], True, axis=1)
        return named

    def _random_subsets(self, sizes: Ints, length: int) -> Bools:
        return self._rng.permuted(np.arange(length) < sizes[:, None], axis=1)

    def _redraw(self, selected: Bools, genes: Ints, where: Bools) -> Ints:
        """Give genes a random quote of a selected vendor, or of any if none of those quotes."""
        row, gene = np.nonzero(where)
        allowed = np.flatnonzero(selected[:, self._vendor])
        start = row * len(self.quotes) + self._first[gene]
        low, high = np.searchsorted(allowed, [start, start + self._choices[gene]])
        drawn = self._first[gene] + self._rng.integers(self._choices[gene])
        some = low < high
        drawn[some] = allowed[self._rng.integers(low[some], high[some])] % len(self.quotes)
        genes = genes.copy()
        genes[row, gene] = drawn
        return genes
