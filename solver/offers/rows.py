"""Adds changed copies of its own rows to the table of quotes."""

from dataclasses import replace
from typing import Any

import numpy as np

from solver.arrays import Ints
from solver.tables import NO_ROW, Quotes


def with_copies(quotes: Quotes, rows: Ints, **changed: Any) -> Quotes:
    """`quotes`, and then a copy of each of `rows` with the `changed` columns."""
    source = np.where(quotes.source[rows] == NO_ROW, rows, quotes.source[rows])
    longer = quotes.take(np.append(np.arange(len(quotes)), rows))
    columns = {}
    for name, values in ({"source": source} | changed).items():
        columns[name] = getattr(longer, name).copy()
        columns[name][len(quotes) :] = values
    return replace(longer, **columns)


def rows_by(key: Ints) -> dict[int, list[int]]:
    """The rows that have each value of `key`."""
    rows: dict[int, list[int]] = {}
    for row, value in enumerate(key.tolist()):
        rows.setdefault(value, []).append(row)
    return rows
