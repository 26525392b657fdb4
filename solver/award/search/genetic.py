"""A steady-state memetic algorithm. A chromosome is a set of deals, as in the paper's first block.

Each child of uniform crossover and mutation is improved by local search. The population also takes
in the sets that the Lagrangian subproblems choose, and nearly all good plans come of those.
"""

import numpy as np

from solver.arrays import Bools, Floats
from solver.award.incumbent import Incumbent
from solver.award.proof.ascent import Ascent
from solver.award.search.awarding import Awarder
from solver.award.search.moves import Bids, Duals, Moves
from solver.award.search.valuation import Valuation
from solver.result import Plan
from solver.search import SearchParts

# A child takes a descent, so only a few sets can be kept in play.
_POPULATION = 10
# Where limits bind, a move's price is only a guess. A descent ends after this many prove wrong.
_TRIALS = 4
# From this many vendors in a plan, building a set one at a time is too slow for a first plan.
_MANY_VENDORS = 30
_MOST_MUTATIONS = 3
# Of the sets that an ascent has come by, so many get the dearer of two guesses at their cost.
_CANDIDATES = 8


class Genetic:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator, parts: SearchParts) -> None:
        self._incumbent, self._run, self._rng, self._parts = incumbent, incumbent.run, rng, parts
        self._tender = tender = incumbent.tender
        self._bids = Bids(tender)
        self.awarder, self._moves = Awarder(incumbent, self._bids, rng), Moves(self._bids)
        self._duals = Duals.none(tender)
        self._allowed = np.ones(len(tender.deals), bool)
        self._descended: set[bytes] = set()
        self._population: list[Valuation] = []

    def begin(self, start: Plan | None, use: Floats | None) -> None:
        """A first plan, soon: from a linear program's `use` of each deal if there is one, or else
        from the deals that ask for no least spend."""
        if use is not None:
            self._admit(self.awarder.valuation(self._tender.most_used(use)))
            if self._run.best:
                return
        tender, bids, deals = self._tender, self._bids, self._tender.deals
        plain = deals.plain
        first, (fewest, most) = plain & tender.certain[deals.vendor], tender.vendor_range
        winners = first.copy()
        winners[bids.points.deal[bids.cheapest(bids.of(plain), bids.price)[0]]] = True
        if winners.sum() <= most and not tender.need:
            self._admit(self.awarder.valuation(first := winners))
        elif plain.sum() <= most and fewest >= _MANY_VENDORS:
            self._admit(self.awarder.valuation(plain))
            if self._run.best:
                return
        if start is not None:
            held = np.isin(deals.vendor, tender.problem.quotes.vendor[start.quotes])
            self._descend(plain & (held | tender.certain[deals.vendor]), plain, False)
        best = self._descend(first, plain, False)
        if not self._run.best and not self._run.halted():  # Try it with as much room as allowed.
            spare = np.flatnonzero(plain & ~best.deals)
            spare = spare[np.argsort(-tender.room[deals.vendor[spare]], kind="stable")]
            for count in (1, len(spare)):
                roomy = best.deals.copy()
                roomy[spare[: min(count, max(most - int(roomy.sum()), 0))]] = True
                if not self._run.best:
                    self._admit(self.awarder.valuation(roomy))

    def multipliers(self) -> tuple[Floats, Floats]:
        """What each lot costs in the best set, and that set's side duals: a start for the bound."""
        bids, best = self._bids, self._population[0]
        duals = best.duals if best.fits else Duals.none(self._tender)
        if best.value >= self._tender.ceiling:
            return self._tender.cheapest, duals.sides
        return bids.cheapest(bids.of(best.deals), bids.priced(duals).by_point)[1], duals.sides

    def learn(self, root: Ascent) -> None:
        """From now on, let the root's multipliers stand in for the rules."""
        multipliers, self.awarder.root = root.best.multipliers, root.best
        if multipliers.limits.any() or multipliers.sides.any():
            self._duals = Duals(multipliers.limits, multipliers.sides)
            self._moves = Moves(self._bids, self._duals)
            self.awarder.hint = self._moves.price
            self._descended.clear()

    def seed_from(self, ascent: Ascent, count: int, descend: bool) -> None:
        """Try the `count` most promising of the sets that an ascent has come by, and if
        asked, `descend` from them."""
        if not self._parts.seeding and self._run.best:
            return
        best, (fewest, most) = ascent.best, self._tender.vendor_range
        new = [deals for deals in ascent.sets.values() if not self.awarder.knows(deals)]
        new = [deals for deals in new if fewest <= deals.sum() <= most] or new[-1:] * descend
        rest = best.bound - best.worth[best.used].sum()
        new = sorted(new, key=lambda deals: best.worth[deals].sum())[:_CANDIDATES]
        guesses = [max(rest + best.worth[deals].sum(), self._moves.value(deals)) for deals in new]
        for place in np.argsort(guesses, kind="stable")[:count].tolist():
            if guesses[place] < self._incumbent.cutoff and not self._run.halted():
                self._admit(self.awarder.valuation(new[place]))
            if descend and not self._run.over():
                self._descend(new[place], self._allowed, True)

    def adopt(self, deals: Bools, seats: Bools) -> None:
        """Try a set that a program has found, with its seats."""
        self._admit(self.awarder.valuation(deals, seats))

    def breed(self) -> None:
        """One child: the deals that both parents have, half of the others, and a mutation."""
        rng, vendor, certain = self._rng, self._tender.deals.vendor, self._tender.certain
        parents = rng.integers(len(self._population), size=(2, 2)).min(axis=0)
        mother, father = (self._population[place].deals for place in parents)
        child = np.where((rng.random(len(certain)) < 0.5)[vendor], mother, father)
        for _ in range(rng.integers(1, _MOST_MUTATIONS + 1)):
            leaving = np.flatnonzero(child & ~certain[vendor])
            child[rng.permutation(leaving)[:1]] = False
            entering = rng.integers(len(child))
            child[vendor == vendor[entering]], child[entering] = False, True
        self._descend(child, self._allowed, True)

    def _descend(self, deals: Bools, allowed: Bools, careful: bool) -> Valuation:
        """Local search at the root's multipliers. If `careful`, it goes on at each set's own duals,
        which is slower, as it needs the value of every set that it tries."""
        searching = self._parts.local_search or not self._run.best
        while searching and not self._run.halted() and deals.tobytes() not in self._descended:
            self._descended.add(deals.tobytes())
            value, neighbours = self._moves.ranked(deals, allowed, 1)
            if not neighbours or neighbours[0][0] >= value - 1e-9 * abs(value):
                break
            deals = neighbours[0][1]
        valuation = self.awarder.valuation(deals)
        while self._admit(valuation) and searching and careful and not valuation.exact:
            if self._run.over() or (better := self._better(valuation, allowed)) is None:
                break
            valuation = better
        return valuation

    def _better(self, valuation: Valuation, allowed: Bools) -> Valuation | None:
        limits = np.where(valuation.deals, valuation.duals.limits, self._duals.limits)
        moves = Moves(self._bids, valuation.duals._replace(limits=limits))
        trials = 0
        for guess, deals in moves.ranked(valuation.deals, allowed, _POPULATION * _TRIALS)[1]:
            if max(guess, self.awarder.floor(deals), self._moves.value(deals)) >= valuation.value:
                continue
            trials += not self.awarder.knows(deals)
            if trials > _TRIALS or self._run.halted():
                break
            if (other := self.awarder.valuation(deals)).value < valuation.value:
                return other
        return None

    def _admit(self, valuation: Valuation) -> bool:
        """Whether the set is new to the population, and good enough to stay in it."""
        if any(member is valuation for member in self._population):
            return False
        members = sorted([*self._population, valuation], key=lambda member: member.value)
        self._population = members[: _POPULATION if self._parts.population else 1]
        return any(member is valuation for member in self._population)
