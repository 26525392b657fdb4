"""The capacities and order limits that a plan runs into, as sentences."""

import numpy as np

from solver.arrays import min_by
from solver.problem import NO_VENDOR
from solver.referee import TOLERANCE
from workbook.report.blocks import Block, Fact, Text
from workbook.report.figures import Figures
from workbook.report.wording import amount, counted

_MOST_LISTED = 4
_FULL = 0.99


def limits(figures: Figures) -> list[Block]:
    awards = figures.awards
    blocks: list[Block] = [
        *_listed("Capacity", _capacities(figures), "vendor", "Selected vendors"),
        *_listed("Max order", _orders(figures, awards.at_max), "material", "Assignments"),
        *_listed("Min order", _orders(figures, awards.at_min), "material", "Assignments"),
    ]
    return blocks or [Text("No vendor in the plan is full, and no order is at a limit.")]


def _listed(label: str, sentences: list[str], noun: str, sheet: str) -> list[Fact]:
    if len(sentences) > _MOST_LISTED:
        more = counted(len(sentences) - _MOST_LISTED + 1, f"more {noun}")
        sentences = [*sentences[: _MOST_LISTED - 1], f"Likewise for {more}: see {sheet}."]
    return [Fact("" if index else label, text) for index, text in enumerate(sentences)]


def _capacities(figures: Figures) -> list[str]:
    """Materials are awarded whole, so a capacity can bind long before it is all used."""
    problem, awards = figures.problem, figures.awards
    vendors, materials, quotes = problem.vendors, problem.materials, problem.quotes
    load = figures.by_vendor(awards.volume)
    paid = min_by(awards.material, quotes.unit_price[awards.quote], len(materials))
    volume = min_by(awards.material, awards.volume, len(materials))
    pair = quotes.material * len(vendors) + quotes.vendor
    shut_out = (
        np.isfinite(paid[quotes.material])
        & (quotes.unit_price < paid[quotes.material])
        & (materials.locked_vendor[quotes.material] == NO_VENDOR)
        & (
            load[quotes.vendor] + volume[quotes.material]
            > vendors.capacity[quotes.vendor] * (1 + TOLERANCE)
        )
    )
    awarded = set(pair[awards.quote].tolist())
    missed: dict[int, int] = {}
    rows = np.flatnonzero(shut_out)
    gain = (paid[quotes.material[rows]] - quotes.unit_price[rows]) * volume[quotes.material[rows]]
    for quote in rows[np.argsort(-gain, kind="stable")].tolist():
        if pair[quote] not in awarded:
            missed.setdefault(int(quotes.vendor[quote]), int(quotes.material[quote]))

    sentences = []
    for row in figures.vendors:
        used = load[row] / vendors.capacity[row]
        text = f"{vendors.names[row]} is {used:.0%} full"
        if row in missed:
            material = materials.names[missed[row]]
            sentences.append(f"{text}, with no room for {material}, which it quotes lower.")
        elif used >= _FULL:
            sentences.append(f"{text}, at {amount(load[row])} units a year.")
    return sentences


def _orders(figures: Figures, at_limit: np.ndarray) -> list[str]:
    problem, awards = figures.problem, figures.awards
    return [
        f"{problem.materials.names[awards.material[award]]} is ordered "
        f"{amount(awards.order_quantity[award])} at a time, the limit of the quote from "
        f"{problem.vendors.names[awards.vendor[award]]}."
        for award in sorted(np.flatnonzero(at_limit), key=lambda award: -awards.purchase[award])
    ]
