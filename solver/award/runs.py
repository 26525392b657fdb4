"""Operations on sorted rows."""

import numpy as np

from solver.arrays import Floats, Ints


def runs(*keys: Ints) -> Ints:
    """A rising number for each stretch of rows in which none of the keys changes."""
    changes = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    return np.concatenate([np.zeros(min(len(keys[0]), 1), int), np.cumsum(changes)])


def least_of_runs(run: Ints, values: Floats) -> Ints:
    """The first row with the least value in each stretch of equal numbers in `run`."""
    if not len(run):
        return run
    new = np.concatenate([[True], run[1:] != run[:-1]])
    if new.all():
        return np.arange(len(run))
    place = np.cumsum(new) - 1
    ties = np.flatnonzero(values <= np.minimum.reduceat(values, np.flatnonzero(new))[place])
    return ties[np.concatenate([[True], place[ties[1:]] != place[ties[:-1]]])]


def median(values: Floats) -> float:
    """The upper median. `np.median`, like a plain `np.unique`, imports all of `numpy.ma`."""
    return float(np.sort(values)[len(values) // 2])


def distinct(numbers: Ints) -> Ints:
    """The different numbers, in order."""
    return np.unique(numbers, return_index=True)[0]
