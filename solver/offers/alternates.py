"""Alternates: a quote for one material becomes a quote for the need that it may meet."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.offers.rows import rows_by, with_copies
from solver.problem import NO_ROW, Buying, FreightBasis, Problem

# The parts that may meet a need, and the units of each that stand for one unit of it.
Parts = dict[int, float]


class Alternate(NamedTuple):
    """`units` of the material `part` may stand for one of `material`: in `product`, or anywhere."""

    material: int
    part: int
    units: float = 1.0
    product: int | None = None


def with_alternates(problem: Problem, alternates: Sequence[Alternate]) -> Problem:
    """The problem with a copy of each alternate's quotes for every need that it may meet.

    An alternate's own alternates count too. Where only some of a material's uses allow an
    alternate, those become a need of their own, in a new row of the materials.
    """
    if not alternates:
        return problem
    if not all(0 < each.units < np.inf for each in alternates):
        raise ValueError("an alternate's units must be more than 0")
    problem, parts = _needs(problem, alternates)
    quotes, quoted = problem.quotes, rows_by(problem.quotes.material)
    copies = [
        (row, need, part, units)
        for need, allowed in parts.items()
        for part, units in allowed.items()
        if part != need
        for row in quoted.get(part, ())
    ]
    if not copies:
        return problem
    rows, need, part, units = map(np.array, zip(*copies, strict=True))
    pack = quotes.pack_size[rows]
    if problem.buying is Buying.ONE_PURCHASE:  # A part that meets two units is not sold in halves.
        counted = problem.net_demand[need] % 1 == 0
        pack = np.where((pack == 0) & counted & (units != 1), 1, pack)
    longer = with_copies(
        quotes,
        rows,
        material=need,
        part=part,
        part_units=units,
        price_per=quotes.price_per[rows] / units,
        freight_rate=quotes.freight_rate[rows] * _freight_units(problem, units),
        freight_per_unit=problem.term("freight_per_unit")[rows] * units,
        min_order=quotes.min_order[rows] / units,
        max_order=quotes.max_order[rows] / units,
        available=quotes.available[rows] / units,
        pack_size=pack / units,
    )
    return replace(problem, quotes=longer)


def _freight_units(problem: Problem, units: np.ndarray) -> np.ndarray | float:
    return 1.0 if problem.freight_basis is FreightBasis.PER_DELIVERY else units


def _needs(problem: Problem, alternates: Sequence[Alternate]) -> tuple[Problem, dict[int, Parts]]:
    """The problem with a row for each need, and the parts that may meet each."""
    materials, bom = problem.materials, problem.bom
    listed: dict[int, list[Alternate]] = {}
    for each in alternates:
        listed.setdefault(each.material, []).append(each)
    uses, need_of = rows_by(bom.material), bom.material.copy()
    parts: dict[int, Parts] = {}
    sources: list[int] = []
    for material in listed:
        needs = [material]
        parts[material] = _parts(listed, material, None)
        by_use = {row: _parts(listed, material, bom.product[row]) for row in uses.get(material, ())}
        if by_use and materials.annual_demand[material] == 0:
            parts[material] = min(by_use.values(), key=len)
        for row, allowed in by_use.items():
            need = next((need for need in needs if parts[need] == allowed), None)
            if need is None:
                needs.append(need := len(materials) + len(sources))
                sources.append(material)
                parts[need] = allowed
            need_of[row] = need
    if sources:
        problem = _set_apart(problem, sources, need_of)
    return problem, parts


def _parts(listed: dict[int, list[Alternate]], material: int, product: int | None) -> Parts:
    """The material, its alternates in `product`, their alternates, and so on."""
    parts, waiting = {material: 1.0}, [material]
    for replaced in waiting:
        # The product's own figure for a part comes before the general one.
        for each in sorted(listed.get(replaced, ()), key=lambda each: each.product is None):
            if each.product in (None, product) and each.part not in parts:
                parts[each.part] = parts[replaced] * each.units
                waiting.append(each.part)
    return parts


def _set_apart(problem: Problem, sources: list[int], need_of: np.ndarray) -> Problem:
    """Add a row of the materials for each of `sources`, and move rows of the BOM to them.

    Stock goes first to the material's own row, which has the fewest alternates.
    """
    count, bom = len(problem.materials), replace(problem.bom, material=need_of)
    longer = problem.materials.take(np.append(np.arange(count), sources))
    names, typed = list(longer.names), np.arange(len(longer)) < count
    for need in range(count, len(longer)):
        products = [problem.products.names[row] for row in bom.product[need_of == need]]
        names[need] += f" in {' or '.join(products)}"
    longer = replace(
        longer,
        names=tuple(names),
        annual_demand=longer.annual_demand * typed,
        demand_std_dev=longer.demand_std_dev * typed,
        source=np.append(np.full(count, NO_ROW), sources),
    )
    problem = replace(problem, materials=longer, bom=bom)
    room = problem.gross_demand.copy()
    stocks = {"on_hand": longer.on_hand * typed, "on_order": longer.on_order * typed}
    for stock in stocks.values():
        for need, source in enumerate(sources, count):
            stock[need] = np.clip(stock[source] - room[source], 0, room[need])
            stock[source] -= stock[need]
        room = np.maximum(room - stock, 0)
    materials = replace(longer, on_hand=stocks["on_hand"], on_order=stocks["on_order"])
    return replace(problem, materials=materials)
