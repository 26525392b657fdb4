"""Lots, and the pieces in which quotes can supply them.

A *lot* is one fixed share of a material, usually all of it. A *piece* is a quote for a lot over a
range of shares and of order quantities, within which every figure is linear, or is bounded by a
line. Most pieces are a single point: the whole lot, at its best order quantity.
"""

from dataclasses import dataclass, fields
from typing import Protocol, Self

import numpy as np

from solver.arrays import Bools, Floats, Ints, ranges, sum_by
from solver.problem import Problem

LOW, NOMINAL, HIGH = range(3)  # The rows of `Pieces.price`.


@dataclass(frozen=True, eq=False)
class Lots:
    """`volume` is the units needed. The optimiser may share a `free` lot among vendors."""

    material: Ints
    share: Floats
    volume: Floats
    free: Bools

    def __len__(self) -> int:
        return len(self.material)

    @classmethod
    def of(cls, problem: Problem) -> "Lots":
        bought = np.flatnonzero(problem.material_demand > 0)
        shares = [problem.materials.shares(material) for material in bought.tolist()]
        material = np.repeat(bought, np.array([len(split) for split in shares], int))
        share = np.array([part for split in shares for part in split], float)
        volume = share * problem.material_demand[material]
        return cls(material, share, volume, problem.splittable[material])

    def quoted(self, problem: Problem) -> tuple[Ints, Ints]:
        """Every (lot, quote) of the same material that no rule forbids outright."""
        quotes = problem.quotes
        order = np.argsort(quotes.material, kind="stable")
        starts = np.searchsorted(quotes.material[order], self.material)
        counts = np.searchsorted(quotes.material[order], self.material, "right") - starts
        lot, quote = np.repeat(np.arange(len(self)), counts), order[ranges(starts, counts)]
        # A locked vendor gets the largest share, which is a material's first lot.
        locked = problem.materials.locked_vendor[self.material]
        locked[1:][self.material[1:] == self.material[:-1]] = -1
        vendor = quotes.vendor[quote]
        keep = ((locked[lot] < 0) | (locked[lot] == vendor)) & ~problem.vendors.excluded[vendor]
        return lot[keep], quote[keep]


@dataclass(frozen=True, eq=False)
class Spans:
    """What pieces range over. `cover`, the part of the lot, and `quantity` have a row an end."""

    lot: Ints
    quote: Ints
    deal: Ints
    cover: Floats
    quantity: Floats

    def __len__(self) -> int:
        return len(self.lot)

    def subset(self, keep: Bools | Ints) -> Self:
        rows = np.flatnonzero(keep) if keep.dtype == bool else keep
        return type(self)(*(getattr(self, part.name).take(rows, -1) for part in fields(self)))

    def joined(self, *others: Self) -> Self:
        names = [part.name for part in fields(self)]
        return type(self)(
            *(np.concatenate([getattr(one, name) for one in (self, *others)], -1) for name in names)
        )

    def spans(self) -> "Spans":
        return Spans(self.lot, self.quote, self.deal, self.cover, self.quantity)

    def at(self, position: Floats) -> "Spans":
        """The spans, with their covers pinned at `position`."""
        cover = np.tile(between(self.cover, position), (2, 1))
        return Spans(self.lot, self.quote, self.deal, cover, self.quantity)


@dataclass(frozen=True, eq=False)
class Pieces(Spans):
    """`cost`, `load`, `spend` and `order` have a row an end.

    `steps` counts the packs from end to end, and is 0 where any amount will do. `price` is the net
    price a unit: its lowest, nominal and highest value, which differ only under incremental tiers.
    """

    cost: Floats
    load: Floats
    spend: Floats
    order: Floats
    price: Floats
    steps: Floats

    @property
    def varies(self) -> Bools:
        return (self.cover[1] > self.cover[0]) | (self.load[1] > self.load[0])


class Way(Protocol):
    """A way of buying."""

    def spans(self, lots: Lots, lot: Ints, quote: Ints) -> Spans:
        """Spans that hold every award that is worth making on these quotes."""

    def pieces(self, lots: Lots, spans: Spans) -> Pieces:
        """The figures of those spans that are not empty."""

    def narrowed(self, lots: Lots, pieces: Pieces, position: Floats) -> Pieces:
        """Pieces that hold the same awards, and are exact or nearly so at `position`."""


def whole_spans(lot: Ints, quote: Ints, low: Floats, high: Floats) -> Spans:
    return Spans(lot, quote, np.full(len(lot), -1), np.ones((2, len(lot))), np.array([low, high]))


def between(ends: Floats, position: Floats) -> Floats:
    return ends[0] + position * (ends[1] - ends[0])


def band_premiums(problem: Problem, net_price: Floats) -> Floats:
    """By quote, what an order that ends in its band costs beyond that band's price on all."""
    quotes, premium = problem.quotes, np.zeros(len(net_price))
    rows = np.flatnonzero(quotes.incremental)
    rows = rows[np.lexsort((quotes.min_order[rows], quotes.pair[rows]))]
    start, end = quotes.bands
    rank = np.arange(len(rows)) - np.searchsorted(quotes.pair[rows], quotes.pair[rows])
    band, below = np.repeat(rows, rank), rows[ranges(np.arange(len(rows)) - rank, rank)]
    dearer = (end[below] - start[below]) * (net_price[below] - net_price[band])
    return premium + sum_by(band, dearer, len(premium))
