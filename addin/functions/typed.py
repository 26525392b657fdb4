"""Reads the plan that a buyer typed for VP_PLAN_COST."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Floats
from solver.problem import Problem
from solver.result import Plan
from workbook.cells import Sheet, Value
from workbook.issues import InputError, Issue, Level
from workbook.reading.text.spelling import did_you_mean, is_blank, name_key, quoted, squash, text_of

_AWARDS, _ORDERS = ("material", "vendor", "share"), ("product", "orderquantity")

Cell = tuple[Value, str]  # with its address


def refusal(message: str, cell: str | None = None) -> InputError:
    return InputError([Issue(Level.ERROR, None, cell, message)])


def typed_awards(problem: Problem, sheet: Sheet) -> Plan:
    """A quote for each row. Its price break and the order quantities are yet to be chosen."""
    materials, vendors, quotes = problem.materials, problem.vendors, problem.quotes
    pairs = zip(quotes.material.tolist(), quotes.vendor.tolist(), strict=True)
    quote_of = {pair: row for row, pair in enumerate(pairs)}
    find_material, find_vendor = _Finder(materials.names), _Finder(vendors.names)
    awards: dict[int, float] = {}
    seen: Counter[int] = Counter()
    for material_cell, vendor_cell, share_cell in _rows(sheet, _AWARDS):
        material = find_material(material_cell)
        if problem.material_demand[material] == 0:
            continue
        vendor, name = find_vendor(vendor_cell), materials.names[material]
        row, shares = quote_of.get((material, vendor)), materials.shares(material)
        if row is None:
            raise refusal(f"{vendors.names[vendor]} does not quote {name}.", vendor_cell[1])
        if row in awards or seen[material] == len(shares):
            message = f"{name} is listed too often. To share it out, give it a Split on Materials."
            raise refusal(message, material_cell[1])
        awards[row] = _amount(share_cell) or shares[seen[material]]
        seen[material] += 1
    for material in np.flatnonzero(problem.material_demand > 0).tolist():
        if not seen[material]:
            raise refusal(f"The plan gives {materials.names[material]} no vendor. Add a row.")
    return Plan(np.array(list(awards), int), np.array(list(awards.values())), problem.line_demand)


def typed_orders(problem: Problem, sheet: Sheet) -> Floats:
    """An order quantity by line, and NaN where none is typed."""
    given, find = np.full(len(problem.line_names), np.nan), _Finder(problem.line_names)
    for product_cell, quantity_cell in _rows(sheet, _ORDERS):
        line = find(product_cell)
        if not np.isnan(given[line]):
            raise refusal(f"{problem.line_names[line]} is listed twice.", product_cell[1])
        if problem.line_demand[line] > 0:
            given[line] = _amount(quantity_cell) or np.nan
        elif line >= len(problem.products):
            message = f"{problem.line_names[line]} is ordered with its products. List those."
            raise refusal(message, product_cell[1])
    return given


def _rows(sheet: Sheet, headings: Sequence[str]) -> Iterator[list[Cell]]:
    """Columns go by their headings, or else by position. VP_OPTIMIZE's spill can be read too."""
    titles = [[squash(text_of(v)) if v is not None else "" for v in row] for row in sheet.rows]
    top = next((n for n, row in enumerate(titles) if set(headings[:2]) <= set(row)), -1)
    places = {title: n for n, title in enumerate(headings if top < 0 else titles[top])}
    columns = [places.get(heading, len(titles[0])) for heading in headings]
    for index, row in enumerate(sheet.rows[top + 1 :], top + 1):
        if set(_ORDERS) <= set(titles[index]):
            return
        cells = [(row[n] if n < len(row) else None, sheet.address(index, n)) for n in columns]
        if not all(is_blank(value) for value, _ in cells):
            yield cells


def _amount(cell: Cell) -> float | None:
    value, address = cell
    if is_blank(value):
        return None
    if not isinstance(value, float) or value <= 0:
        raise refusal(f"{quoted(value)} must be a number above 0, or blank.", address)
    return float(value)


class _Finder:
    """Finds the row of a name, in any letter case and spacing."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._rows = {name_key(name): row for row, name in reversed(list(enumerate(names)))}

    def __call__(self, cell: Cell) -> int:
        value, address = cell
        if is_blank(value):
            raise refusal("A name is missing from the plan.", address)
        row = self._rows.get(name_key(text_of(value)))
        if row is None:
            guess = did_you_mean(text_of(value), self._names)
            raise refusal(f"{quoted(value)} is not in the input tables.{guess}", address)
        return row
