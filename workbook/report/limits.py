"""The capacities and order limits that a plan runs into, as sentences."""

import numpy as np

from solver.arrays import min_by
from solver.problem import DAYS_A_YEAR, NO_VENDOR, TOLERANCE, Buying
from workbook.report.blocks import Block, Fact, Text
from workbook.report.figures import Figures
from workbook.report.plan.bids import bids_of
from workbook.report.wording import amount, counted

_MOST_LISTED = 4
_FULL = 0.99
# Single orders swing around their mean, so within this many times a threshold some will miss it.
_NEAR_THRESHOLD = 1.5


def limits(figures: Figures) -> list[Block]:
    blocks: list[Block] = [*_listed("Capacity", _capacities(figures), "vendor", "Selected vendors")]
    for limit, reached in figures.limits_reached.items():
        blocks += _listed(limit, _orders(figures, limit, reached), "material", "Assignments")
    blocks += _listed("Min order value", _order_values(figures), "vendor", "Orders")
    blocks += _listed("Mean order", _mean_orders(figures), "vendor", "Orders")
    return blocks or [Text("No vendor in the plan is full, and no order is at a limit.")]


def _listed(label: str, sentences: list[str], noun: str, sheet: str) -> list[Fact]:
    if len(sentences) > _MOST_LISTED:
        more = counted(len(sentences) - _MOST_LISTED + 1, f"more {noun}")
        sentences = [*sentences[: _MOST_LISTED - 1], f"Likewise for {more}: see {sheet}."]
    return [Fact("" if index else label, text) for index, text in enumerate(sentences)]


def _capacities(figures: Figures) -> list[str]:
    """Materials are awarded whole, so a capacity can bind long before it is all used."""
    problem, awards = figures.problem, figures.awards
    vendors, materials = problem.vendors, figures.named.materials
    if not np.isfinite(vendors.capacity).any():
        return []
    load, bids = figures.by_vendor(awards.terms.bought * awards.part_units), bids_of(figures)
    paid = min_by(bids.material[bids.won], bids.paid[bids.won], len(materials))[bids.material]
    volume = min_by(awards.material, awards.volume, len(materials))[bids.material]
    shut_out = np.flatnonzero(
        (bids.whole & ~bids.won & (bids.paid < paid))
        & (materials.locked_vendor[bids.material] == NO_VENDOR)
        & (load[bids.vendor] + volume > vendors.capacity[bids.vendor] * (1 + TOLERANCE))
    )
    gain = ((paid - bids.paid) * volume)[shut_out]
    missed: dict[int, int] = {}
    for bid in shut_out[np.argsort(-gain, kind="stable")].tolist():
        missed.setdefault(int(bids.vendor[bid]), int(bids.material[bid]))

    sentences = []
    for row in figures.vendors:
        used = load[row] / vendors.capacity[row]
        text = f"{vendors.names[row]} is {used:.0%} full"
        if row in missed:
            material = materials.names[missed[row]]
            sentences.append(f"{text}, with no room for {material}, which it quotes lower.")
        elif used >= _FULL:
            sentences.append(f"{text}, at {amount(load[row])} units{figures.voice.a_year}.")
    return sentences


def _order_values(figures: Figures) -> list[str]:
    """The vendors from which one purchase takes a surplus, and only just reaches their least."""
    vendors, awards = figures.problem.vendors, figures.awards
    spend = figures.by_vendor(awards.terms.spend)
    needed = figures.by_vendor(awards.terms.net_price * awards.volume)
    return [
        f"{vendors.names[row]}'s order comes to {figures.voice.sum(spend[row])}, of which "
        f"{figures.voice.sum(needed[row])} is needed. It takes no order below "
        f"{vendors.min_order_value[row]:,.10g}."
        for row in figures.vendors
        if figures.problem.buying is Buying.ONE_PURCHASE
        and needed[row] < vendors.min_order_value[row] * (1 - TOLERANCE)
    ]


def _mean_orders(figures: Figures) -> list[str]:
    """The vendors on a cycle whose single orders may miss what their mean order reaches."""
    vendors, money, days = figures.problem.vendors, figures.voice.sum, figures.cycles
    mean = figures.by_vendor(figures.awards.terms.spend) * days / DAYS_A_YEAR
    sentences = []
    for row in (row for row in figures.vendors if days[row]):
        free, least = vendors.free_delivery_over[row], vendors.min_order_value[row]
        text = f"{vendors.names[row]}'s is {money(mean[row])}, and"
        mend = "Some orders will fall short: top them up with what is due next"
        charges = vendors.delivery_charge[row] * DAYS_A_YEAR / days[row]
        if charges and free * (1 - TOLERANCE) <= mean[row] < _NEAR_THRESHOLD * free:
            text += f" delivery is free from {free:,.10g}. {mend}"
            sentences.append(f"{text}, or pay up to {money(charges)} a year more.")
        elif mean[row] < _NEAR_THRESHOLD * least:
            sentences.append(f"{text} its Min order value is {least:,.10g}. {mend}.")
    return sentences


def _orders(figures: Figures, limit: str, reached: np.ndarray) -> list[str]:
    problem, awards = figures.problem, figures.awards
    sentences = []
    for award in sorted(np.flatnonzero(reached), key=lambda award: -awards.purchase[award]):
        material = figures.named.materials.names[awards.material[award]]
        vendor = problem.vendors.names[awards.vendor[award]]
        quantity, bought = amount(awards.order_quantity[award]), amount(awards.terms.bought[award])
        if limit == "Available":
            text = f"{material} takes all {bought} that {vendor} has."
        elif limit == "Max cover":
            text = f"{material} is ordered {quantity} at a time, the most that it allows."
        elif problem.buying is Buying.ONE_PURCHASE:
            need = amount(problem.material_demand[awards.material[award]])
            extreme = "least" if limit == "Min order" else "most"
            text = f"{material}: {bought} for a need of {need}, the {extreme} that {vendor} sells "
            text += "at this price."
        else:
            text = (
                f"{material} is ordered {quantity} at a time, the limit of the quote from {vendor}."
            )
        sentences.append(text)
    return sentences
