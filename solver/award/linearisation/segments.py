"""Lots, and the segments in which quotes can supply them.

A *lot* is one fixed share of a material, usually all of it. A *segment* is a quote for a lot over a
range of shares and of order quantities, within which every figure is linear, or is bounded by a
line. Most segments are a single point: the whole lot, at its best order quantity.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from solver.arrays import Bools, Floats, Ints, ranges, sum_by
from solver.model.economic import SLACK
from solver.model.units import unit_costs
from solver.problem import NO_PACKAGE, Problem
from solver.terms import SMALLEST_PART

LOW, NOMINAL, HIGH = range(3)  # The rows of `Segments.price`.
NO_DEAL = -1
_NONE: Any = None  # a column that is filled in when the table is made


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
        materials, counts = problem.materials, 1 * (problem.material_demand > 0)
        splits = {row: materials.shares(row) for row in materials.split if counts[row]}
        counts[list(splits)] = [len(shares) for shares in splits.values()]
        material, share = np.repeat(np.arange(len(counts)), counts), np.ones(counts.sum())
        for first, shares in zip(
            np.searchsorted(material, list(splits)), splits.values(), strict=True
        ):
            share[first : first + len(shares)] = shares
        volume = share * problem.material_demand[material]
        return cls(material, share, volume, problem.splittable[material])

    def quoted(self, problem: Problem) -> tuple[Ints, Ints]:
        """Every (lot, quote) of the same material."""
        order = np.argsort(problem.quotes.material, kind="stable")
        lot, row = matches(self.material, problem.quotes.material[order])
        return lot, order[row]

    def divisible(self, problem: Problem, lot: Ints, quote: Ints) -> Bools:
        """The pairs in which the quote may supply a part of the lot. A package takes all of it."""
        return self.free[lot] & (problem.quotes.package[quote] == NO_PACKAGE)


@dataclass(frozen=True, eq=False)
class Table:
    """Columns whose last axis is the row."""

    def subset(self, keep: Bools | Ints) -> Self:
        rows = np.flatnonzero(keep) if keep.dtype == bool else keep
        return type(self)(**{name: getattr(self, name).take(rows, -1) for name in _names(self)})

    def joined(self, *others: Self) -> Self:
        columns = {name: [getattr(one, name) for one in (self, *others)] for name in _names(self)}
        return type(self)(**{name: np.concatenate(parts, -1) for name, parts in columns.items()})


@dataclass(frozen=True, eq=False)
class Spans(Table):
    """What segments range over. `cover`, the part of the lot, and `quantity` have a row an end.

    In a mix of packs, `quantity` is bought on `quote`, on top of `mixed_units` on each of
    `mixed_quotes`; those have a row for each larger pack size. A `bounding` span stands for many
    mixes, at figures that none of them beats and none may reach.
    """

    lot: Ints
    quote: Ints
    deal: Ints
    cover: Floats
    quantity: Floats
    mixed_quotes: Ints = field(default=_NONE, kw_only=True)
    mixed_units: Floats = field(default=_NONE, kw_only=True)
    bounding: Bools = field(default=_NONE, kw_only=True)

    def __post_init__(self) -> None:
        if self.mixed_quotes is None:
            object.__setattr__(self, "mixed_quotes", np.zeros((0, len(self)), int))
            object.__setattr__(self, "mixed_units", np.zeros((0, len(self))))
        if self.bounding is None:
            object.__setattr__(self, "bounding", np.zeros(len(self), bool))

    def __len__(self) -> int:
        return len(self.lot)

    def spans(self, **changed: Any) -> "Spans":
        """The spans alone, with some columns `changed`."""
        return Spans(**{name: getattr(self, name) for name in _names(Spans)} | changed)

    def at(self, position: Floats) -> "Spans":
        """The spans, with their covers pinned at `position`."""
        return self.spans(cover=np.tile(between(self.cover, position), (2, 1)))

    def priced(self, **figures: Any) -> "Segments":
        """The segments that have these figures."""
        return Segments(**{name: getattr(self, name) for name in _names(Spans)} | figures)


@dataclass(frozen=True, eq=False)
class Segments(Spans):
    """`cost`, `load`, `spend` and `order` have a row an end.

    `steps` counts the packs from end to end, and is 0 where any amount will do. `price` is the net
    price a unit: its lowest, nominal and highest value, which differ only under incremental tiers
    and in a mix of packs.
    """

    cost: Floats
    load: Floats
    spend: Floats
    order: Floats
    price: Floats
    steps: Floats

    @property
    def varies(self) -> Bools:
        rises = (self.load[1] > self.load[0]) | (self.spend[1] > self.spend[0])
        return rises | (self.cover[1] > self.cover[0])

    @property
    def loosely_priced(self) -> Bools:
        return self.price[HIGH] > self.price[LOW] * (1 + SLACK)


class Entries(NamedTuple):
    """The entries of a plan: the part of its lot that each covers, and its order."""

    lot: Ints
    quote: Ints
    cover: Floats
    order: Floats


def _names(table: Any) -> list[str]:
    return list(table.__dataclass_fields__)


def whole_spans(lot: Ints, quote: Ints, low: Floats, high: Floats) -> Spans:
    deal, cover = np.full(len(lot), NO_DEAL), np.ones((2, len(lot)))
    return Spans(lot, quote, deal, cover, np.array([low, high]))


def share_spans(problem: Problem, lots: Lots, lot: Ints, quote: Ints, smallest: Floats) -> Spans:
    """Spans over every share that a quote may supply, in orders from the `smallest` up."""
    spans = whole_spans(lot, quote, smallest, problem.quotes.bands[1][quote])
    free, room = lots.divisible(problem, lot, quote), unit_costs(problem).room[quote]
    spans.cover[0, free] = smallest_share(problem)
    spans.cover[1, free] = np.minimum(1, room / lots.volume[lot])[free]
    return spans.subset(spans.cover[0] <= spans.cover[1] * (1 + SLACK))


def cut_at(spans: Spans, at: Floats, where: Bools) -> Spans:
    """The spans, with some cut in two at a cover."""
    where = where & (spans.cover[0] < at) & (at < spans.cover[1])
    if not where.any():
        return spans
    below = spans.subset(where)
    below.cover[1] = spans.cover[0, where] = at[where]
    return spans.joined(below)


def smallest_share(problem: Problem) -> float:
    return max(problem.policy.min_share, SMALLEST_PART)


def between(ends: Floats, position: Floats) -> Floats:
    return ends[0] + position * (ends[1] - ends[0])


def matches(keys: Ints, sorted_keys: Ints) -> tuple[Ints, Ints]:
    """Every (i, j) for which `keys[i] == sorted_keys[j]`, in order."""
    first = np.searchsorted(sorted_keys, keys)
    counts = np.searchsorted(sorted_keys, keys, "right") - first
    return np.repeat(np.arange(len(keys)), counts), ranges(first, counts)


def band_premiums(problem: Problem, net_price: Floats) -> Floats:
    """By quote, what an order that ends in its band costs beyond that band's price on all."""
    quotes, premium = problem.quotes, np.zeros(len(net_price))
    rows = np.flatnonzero(quotes.incremental)
    if not len(rows):
        return premium
    rows = rows[np.lexsort((quotes.min_order[rows], quotes.pair[rows]))]
    start, end = quotes.bands
    rank = np.arange(len(rows)) - np.searchsorted(quotes.pair[rows], quotes.pair[rows])
    band, below = np.repeat(rows, rank), rows[ranges(np.arange(len(rows)) - rank, rank)]
    dearer = (end[below] - start[below]) * (net_price[below] - net_price[band])
    return premium + sum_by(band, dearer, len(premium))
