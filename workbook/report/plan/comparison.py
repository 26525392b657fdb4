"""Bid comparison: materials by vendors at landed cost, shaded from cheap to dear."""

import numpy as np

from solver.answers.plans import vendors_by_material
from solver.arrays import Bools, Ints, max_by, sum_by
from solver.problem import Buying
from solver.referee import TOLERANCE
from workbook.report.blocks import CENTS, PERCENT, TICK, Block, Cell, Figure, Table, Text, Tone
from workbook.report.figures import Figures
from workbook.report.plan.bids import Bids, bids_of
from workbook.report.tables import Columns, price_decimals, unless, with_decimals
from workbook.report.wording import names

# The most by which a bid may lie above the lowest, for each fill. Fixed steps let rows be compared.
_STEPS = (0.0, 0.05, 0.10, 0.25)
_FILLS = ("9FD39A", "DDEFD3", "FFF4C9", "FCDDBD", "F5B7B0")
_OUT_OF_REACH, _PACKAGED = "E4E4E4", "D6E4F7"
_SURPLUS, _ALTERNATE = "†", "‡"
# A larger grid takes seconds to write and to read again, and nobody reads across it.
_MOST_CELLS = 100_000
_FEWEST_VENDORS, _MOST_VENDORS = 5, 200


def bid_comparison(figures: Figures) -> list[Block]:
    problem, bids = figures.problem, bids_of(figures)
    materials = np.flatnonzero(problem.material_demand > 0)
    if not len(materials):
        return [Text("Nothing is needed, so there are no bids to compare.")]
    bidders = _bidders(figures, bids)
    shown = bidders[: np.clip(_MOST_CELLS // len(materials), _FEWEST_VENDORS, _MOST_VENDORS)]

    table = Columns()
    table.materials(figures, materials)
    frozen = len(table.columns)
    table.quantity(f"Need{figures.voice.a_year}", problem.material_demand[materials])
    table.units(figures, materials)
    _outcome(table, figures, bids, materials, in_full=len(shown) < len(bidders))
    estimates = figures.estimates[materials]
    table.price("Estimate", estimates, shown=figures.against_estimate)
    totals = _totals(figures, bids, shown)
    total: list[Cell] = ["Whole bid", *[None] * (len(table.columns) - 1), *totals]
    if figures.against_estimate and not np.isnan(estimates).any():
        total[len(table.columns) - 1] = Figure(figures.against_estimate[0], figures.voice.money)
    for vendor, cells in zip(shown.tolist(), _grid(figures, bids, materials, shown), strict=True):
        table.add(problem.vendors.names[vendor], cells, CENTS)

    note = _note(figures, bids, any(totals))
    if len(shown) < len(bidders):
        note += (
            f" Of {len(bidders):,} bidders, {len(shown):,} have a column: first the winners, then "
            "those who are most often lowest. The columns on the left take in every bidder."
        )
    grid = Table(table.columns, table.rows, total if any(totals) else None, frozen_columns=frozen)
    return [Text(note, Tone.NOTE), grid]


def _bidders(figures: Figures, bids: Bids) -> Ints:
    """The winners by their spend, and then the others by how often they are lowest."""
    count = len(figures.problem.vendors)
    quoted = np.bincount(bids.vendor, minlength=count)
    lowest = np.bincount(bids.vendor[bids.open & (bids.premium == 0)], minlength=count)
    ranked = np.lexsort((-quoted, -lowest))
    others = ranked[(quoted[ranked] > 0) & ~np.isin(ranked, figures.vendors)]
    return np.concatenate([np.array(figures.vendors, int), others])


def _outcome(table: Columns, figures: Figures, bids: Bids, materials: Ints, in_full: bool) -> None:
    """Who won and at what premium; `in_full`, also what a grid without every bidder would hide."""
    problem, awards, count = figures.problem, figures.awards, len(figures.problem.materials)
    winners = vendors_by_material(problem, figures.plan).values()
    table.add(
        "Awarded to", [names([problem.vendors.names[row] for row in rows]) for rows in winners]
    )
    paid = sum_by(awards.material, awards.landed, count)[materials]
    paid /= problem.material_demand[materials]
    lowest = bids.lowest[materials]
    ordinary = ~np.isin(materials, bids.material[bids.packaged])
    premium = np.where(
        ordinary & (paid > lowest * (1 + TOLERANCE)), paid / unless(lowest) - 1, np.nan
    )
    table.add("Above lowest", premium, PERCENT, shown=np.isfinite(premium).any())
    if in_full:
        cheapest = np.flatnonzero(bids.open & (bids.premium == 0))
        first = np.full(count, -1)  # None is lowest where only a package offers the material.
        first[bids.material[cheapest[::-1]]] = cheapest[::-1]
        first = first[materials]
        won = sum_by(awards.material, awards.share * awards.terms.landed_cost, count)
        table.price("Winning bid", won[materials])
        table.price("Lowest bid", np.append(bids.cost, np.nan)[first])
        table.names(
            "Lowest bidder", [*problem.vendors.names, ""], np.append(bids.vendor, -1)[first]
        )


def _grid(figures: Figures, bids: Bids, materials: Ints, shown: Ints) -> list[list[Cell]]:
    """A list of cells for each vendor that is shown."""
    place = np.full(len(figures.problem.vendors), -1)
    place[shown] = np.arange(len(shown))
    kept = np.flatnonzero(place[bids.vendor] >= 0)
    shade = np.where(bids.open, np.searchsorted(_STEPS, bids.premium - TOLERANCE), len(_FILLS))
    shade[bids.packaged] = len(_FILLS) + 1
    marks = ["", *(f'"{mark} "' for mark in (_SURPLUS, _ALTERNATE, _SURPLUS + _ALTERNATE))]
    own = price_decimals(bids.cost).astype(float)
    decimals = max_by(bids.material, own, len(bids.lowest))[bids.material]
    fills, row = (*_FILLS, _OUT_OF_REACH, _PACKAGED), np.searchsorted(materials, bids.material)
    marked = _forced(bids) + 2 * bids.alternate
    facts = place[bids.vendor], row, bids.cost, decimals.astype(int), marked, shade, bids.won
    columns: list[list[Cell]] = [[None] * len(materials) for _ in shown]
    material, vendor = materials.tolist(), shown.tolist()
    for column, line, cost, places, mark, step, won in zip(
        *(fact[kept].tolist() for fact in facts), strict=True
    ):
        number_format = marks[mark] + with_decimals(places)
        bid = material[line], vendor[column]
        columns[column][line] = Figure(cost, number_format, fills[step], won, bid)
    return columns


def _forced(bids: Bids) -> Bools:
    return bids.open & (bids.paid > bids.cost * (1 + TOLERANCE))


def _totals(figures: Figures, bids: Bids, shown: Ints) -> list[Cell]:
    """What the whole need costs at each vendor that can supply all of it."""
    need, count = figures.problem.material_demand, len(figures.problem.vendors)
    covered = np.bincount(bids.vendor[bids.whole], minlength=count)
    total = sum_by(bids.vendor, bids.paid * need[bids.material], count)
    complete = covered == np.count_nonzero(need)
    return [Figure(total[row], figures.voice.money) if complete[row] else None for row in shown]


def _note(figures: Figures, bids: Bids, totalled: bool) -> str:
    problem = figures.problem
    what = "landed cost a unit" if figures.has_landed_costs else "unit price"
    if np.bincount(problem.quotes.pair).max() > 1:
        once = problem.buying is Buying.ONE_PURCHASE
        what += f", at its {'best break for the need' if once else 'break for the planned order'}"
    light, yellow, orange = (f"{step:.0%}" for step in _STEPS[1:])
    notes = [
        f"Each vendor's {what}. {TICK} marks the winner. Green is the lowest; pale green is within "
        f"{light} of it, yellow {yellow}, orange {orange}, and red is dearer."
    ]
    if not (bids.open | bids.packaged).all():
        late = " too late," * bool(problem.late.any())
        notes.append(f"Grey is excluded,{late} or cannot supply the whole need.")
    if problem.packages:
        notes.append(
            "Blue is a price within a package that won, and is not ranked. Summary has the others."
            if bids.packaged.any()
            else "Packages are not shown here: see Summary."
        )
    if bids.alternate.any():
        notes.append(f"{_ALTERNATE} is for an alternate part.")
    if _forced(bids).any():
        notes.append(f"{_SURPLUS} comes with a surplus, which its shade takes into account.")
    if (bids.premium[bids.won & bids.open] > 0).any():
        preferred = ", on a preference" * figures.voice.evaluated
        notes.append(f"A dearer bid can win on other costs{preferred} or on a limit.")
    if totalled:
        notes.append("Whole bid is for the vendors that can supply every line.")
    return " ".join(notes)
