"""Array types, and the grouped operations that numpy lacks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def sum_by(group: Ints, values: Floats, size: int) -> Floats:
    """The sum of `values` in each of `size` groups."""
    return np.bincount(group, values, size).astype(float, copy=False)


def min_by(group: Ints, values: Floats, size: int) -> Floats:
    """The least of `values` in each group; infinity for an empty one."""
    least = np.full(size, np.inf)
    np.minimum.at(least, group, values)
    return least


def max_by(group: Ints, values: Floats, size: int) -> Floats:
    """The greatest of `values` in each group; minus infinity for an empty one."""
    return -min_by(group, -values, size)


def ranges(starts: Ints, counts: Ints) -> Ints:
    """The concatenation of `arange(start, start + count)` over all pairs."""
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
