"""The Lagrangian master: the cheapest vendors, within the count and with room for the need."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.award.proof.covers import counted_cover, cover, covers


class Selection:
    """`value` is by vendor, and infinite where a vendor is ruled out."""

    def __init__(self, forced: Bools, counts: tuple[int, int], room: Floats, need: float) -> None:
        self._forced, self._room, used = forced, room, int(forced.sum())
        self._fewest, self._most = max(counts[0] - used, 0), counts[1] - used
        self._need = need - room[forced].sum()

    def best(self, value: Floats) -> tuple[float, Bools]:
        """A lower bound on the total, and vendors that reach it.

        Where room is short, they may be too few, or if they are very many, too many.
        """
        ranked, count = self._ranked(value)
        chosen, values, room = self._forced.copy(), value[ranked], self._room[ranked]
        if count < 0:
            return np.inf, chosen
        total, taken = values[:count].sum(), np.arange(len(ranked)) < count
        if room[:count].sum() < self._need:
            found = None if self._crowded(values) else cover(values, room, self._need)
            if found is None or found[1].sum() > self._most:
                found = counted_cover(values, room, self._need, self._most) or found
            if found and found[0] >= total:
                total, taken = found
        chosen[ranked[taken]] = True
        return value[self._forced].sum() + total, chosen

    def with_and_without(self, value: Floats) -> tuple[Floats, Floats]:
        """By vendor, lower bounds on the total if it is used, and if it is not."""
        ranked, count = self._ranked(value)
        values = value[ranked]
        last = values[count - 1] if count else -np.inf
        following = values[count] if count < len(ranked) else np.inf
        bounds = np.full((2, len(ranked)), values[:count].sum())
        bounds[0, count:] += values[count:] - (last if count >= self._most else max(last, 0))
        bounds[1, :count] += (following if count <= self._fewest else min(following, 0)) - values[
            :count
        ]
        if self._need > 0 and len(ranked):
            for most in {None, self._most if self._most < len(ranked) else None}:
                bounds = np.maximum(bounds, covers(values, self._room[ranked], self._need, most))
        both = np.full((2, len(value)), np.inf)
        both[:, ranked] = value[self._forced].sum() + bounds
        both[0, self._forced] = both[1, np.isinf(value)] = self.best(value)[0]
        return both[0], both[1]

    def _crowded(self, values: Floats) -> bool:
        """Whether more vendors are worth having than may be used."""
        return self._most < len(values) and values[self._most] < 0

    def _ranked(self, value: Floats) -> tuple[Ints, int]:
        """The undecided vendors, best first, and how many to take: -1 if no count will do."""
        undecided = np.flatnonzero(~self._forced & (value < np.inf))
        ranked = undecided[np.argsort(value[undecided], kind="stable")]
        if self._fewest > min(self._most, len(ranked)):
            return ranked, -1
        return ranked, min(max(int(value[ranked].searchsorted(0)), self._fewest), self._most)
