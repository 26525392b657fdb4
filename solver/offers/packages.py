"""Packages: each becomes rows of the quotes that are open only all together."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

from solver.arrays import Floats, Ints, min_by, sum_by
from solver.offers.rows import rows_by, with_copies
from solver.problem import NO_PACKAGE, NO_ROW, Buying, Package, Problem, Quotes


def with_packages(problem: Problem, packages: Sequence[Package]) -> Problem:
    """The problem with a row of the quotes for each package and material, at the package's price.

    In `problem.packages`, a package's materials are the needs that it must win: those of which
    nothing is bought are dropped, and an alternate gives way to the need that it meets.
    """
    if not packages:
        return problem
    if not all(0 <= each.discount <= 1 and (each.price or 0) >= 0 for each in packages):
        raise ValueError("a package needs a discount from 0 to 1, and a price of 0 or more")
    typed, needed = len(problem.quotes), problem.net_demand > 0
    quotes = _with_stand_ins(problem, packages)
    width = len(problem.vendors)
    offers = rows_by(quotes.part_bought.astype(np.int64) * width + quotes.vendor)
    rows: list[int] = []
    number: list[int] = []
    added = list(problem.packages)
    for package in packages:
        own, needs = [], set()
        for material in dict.fromkeys(package.materials):
            found = offers.get(material * width + package.vendor, [])
            found = [row for row in found if quotes.package[row] == NO_PACKAGE]
            own += [row for row in found if row < typed or package.price is not None]
            needs |= {material, *quotes.material[found].tolist()}
        own = [row for row in own if needed[quotes.material[row]]]
        if package.price is not None and problem.buying is Buying.ONE_PURCHASE:
            own = list({quotes.pair[row]: row for row in reversed(own)}.values())[::-1]
        rows += own
        number += [len(added)] * len(own)
        added.append(replace(package, materials=tuple(sorted(m for m in needs if needed[m]))))
    staged = replace(problem, quotes=quotes, packages=tuple(added))
    longer = _repriced(staged, typed, np.array(rows, int), np.array(number, int))
    kept = np.append(np.arange(typed), np.arange(len(quotes), len(longer)))
    longer = replace(longer, source=np.where(longer.source < typed, longer.source, NO_ROW))
    return replace(staged, quotes=longer.take(kept))


def _with_stand_ins(problem: Problem, packages: Sequence[Package]) -> Quotes:
    """The quotes, and a blank one wherever a Package price covers what its vendor did not quote."""
    quotes = problem.quotes
    quoted = set(zip(quotes.part_bought.tolist(), quotes.vendor.tolist(), strict=True))
    priced = (each for each in packages if each.price is not None)
    lacking = sorted({(row, each.vendor) for each in priced for row in each.materials} - quoted)
    blank = Quotes(
        np.array([material for material, _ in lacking], int),
        np.array([vendor for _, vendor in lacking], int),
        attributes=dict.fromkeys(quotes.attributes.dtype.names or (), [None] * len(lacking)),
    )
    columns = [each.name for each in fields(Quotes)]
    return Quotes(*(np.append(getattr(quotes, name), getattr(blank, name)) for name in columns))


def _repriced(problem: Problem, typed: int, rows: Ints, number: Ints) -> Quotes:
    """The quotes, and a copy of each of `rows` on the terms of its package."""
    quotes, packages = problem.quotes, problem.packages
    discount = np.array([each.discount for each in packages])[number]
    priced = np.array([each.price is not None for each in packages], bool)[number]
    # A Package price is for the needs as they are, so one purchase buys no surplus under it.
    exact = priced & (problem.buying is Buying.ONE_PURCHASE)
    unit_price = _unit_prices(problem, typed, rows, number) / problem.exchange_rate[rows]
    both = 1 - (1 - problem.term("discount")[rows]) * (1 - discount)
    return with_copies(
        quotes,
        rows,
        package=number,
        unit_price=np.where(priced, unit_price, quotes.unit_price[rows]),
        price_per=np.where(priced, 1, quotes.price_per[rows]),
        discount=np.where(priced, 0, both),
        incremental=quotes.incremental[rows] & ~priced,
        min_order=np.where(exact, 0, quotes.min_order[rows]),
        max_order=np.where(exact, np.inf, quotes.max_order[rows]),
        pack_size=np.where(exact, 0, quotes.pack_size[rows]),
        available=problem.available[rows],
    )


def _unit_prices(problem: Problem, typed: int, rows: Ints, number: Ints) -> Floats:
    """Each Package price, spread over its needs in proportion to their lowest quoted prices.

    Where one of them has no price, each need takes an equal part.
    """
    quotes, need, count = problem.quotes, problem.net_demand, len(problem.materials)
    net = quotes.unit_price * problem.exchange_rate / quotes.price_per
    net *= 1 - problem.term("discount")
    lowest = min_by(quotes.material[:typed], net[:typed], count)
    lowest[lowest == np.inf] = 0
    material = quotes.material[rows]
    _, first = np.unique(number.astype(np.int64) * count + material, return_index=True)
    worth = (lowest * need)[material]
    all_priced = min_by(number, worth, len(problem.packages))[number] > 0
    worth = np.where(all_priced, worth, 1.0)
    whole = sum_by(number[first], worth[first], len(problem.packages))[number]
    price = np.array([each.price or 0.0 for each in problem.packages])[number]
    return price * worth / whole / need[material]
