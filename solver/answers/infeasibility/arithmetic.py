"""The common causes of having no plan, which adding and dividing are enough to show."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from solver.answers.limits import Limit, amount, listed
from solver.arrays import Bools, Ints, max_by, min_by, sum_by
from solver.problem import NO_VENDOR, Problem
from solver.referee import TOLERANCE

_MOST_OF_A_KIND = 5
_MOST_VENDORS_TRIED = 4


@dataclass(frozen=True)
class Cause:
    """`advice` is needed but may not be enough. `limits` are cells whose easing is worth a try,
    each with the value that it must at least reach, where that is known."""

    message: str
    advice: str
    at: Limit
    limits: dict[Limit, float | None] = field(default_factory=dict)


def evident_causes(problem: Problem) -> list[Cause]:
    """A few of each kind; the last of them counts those that are left out."""
    quotes = problem.quotes
    usable = (problem.material_demand[quotes.material] > 0) & _offered(problem)
    usable &= ~problem.vendors.excluded[quotes.vendor]
    causes: list[Cause] = []
    for kind in (_unquoted, _vendor_rules, _switches, _oversized, _total_capacity, _order_limits):
        found = list(kind(problem, usable))
        causes += found[:_MOST_OF_A_KIND]
        if more := found[_MOST_OF_A_KIND:]:
            names = [_subject(problem, cause.at) for cause in more]
            message = f"There is a like fault with {listed(names, 20)}."
            causes.append(Cause(message, "Mend each in the same way.", more[0].at))
    return causes


def _offered(problem: Problem) -> Bools:
    """A Max order of 0 withdraws a quote."""
    return problem.quotes.max_order > 0


def _subject(problem: Problem, at: Limit) -> str:
    if at.row is None:
        return at.heading
    if at.table == "quotes":
        return problem.materials.names[problem.quotes.material[at.row]]
    return getattr(problem, at.table).names[at.row]


def _pairs(problem: Problem, rows: Bools) -> tuple[Ints, Ints]:
    """The distinct materials and vendors of some quotes, whatever their price breaks."""
    quotes, count = problem.quotes, max(1, len(problem.vendors))
    return np.divmod(np.unique(quotes.material[rows] * count + quotes.vendor[rows]), count)


def _excluded(problem: Problem, rows: Bools) -> tuple[str, dict[Limit, float | None]]:
    """A sentence on the Excluded vendors among some quotes, and their Status cells."""
    vendors = np.unique(problem.quotes.vendor[rows])
    vendors = vendors[problem.vendors.excluded[vendors]].tolist()
    names = listed([problem.vendors.names[vendor] for vendor in vendors])
    words = f" {names} {'is' if len(vendors) == 1 else 'are'} Excluded." if vendors else ""
    return words, {Limit("vendors", vendor, "excluded"): None for vendor in vendors}


def _unquoted(problem: Problem, usable: Bools) -> Iterator[Cause]:
    materials, quotes, demand = problem.materials, problem.quotes, problem.material_demand
    sellers = np.bincount(_pairs(problem, usable)[0], minlength=len(materials))
    for row in np.flatnonzero(demand > 0).tolist():
        name, locked = materials.names[row], int(materials.locked_vendor[row])
        wanted = len(materials.shares(row))
        if sellers[row] >= wanted and locked == NO_VENDOR:
            continue
        own = (quotes.material == row) & _offered(problem)
        need = f"{amount(demand[row])} units are needed a year"
        excluded, statuses = _excluded(problem, own)
        if not own.any():
            message = f"Nobody quotes {name}, of which {need}."
            message += " A Max order of 0 withdraws a quote." if row in quotes.material else ""
            yield Cause(message, "Add a quote for it.", Limit("materials", row, "names"))
        elif not sellers[row]:
            message = f"No vendor that may be used quotes {name}, of which {need}.{excluded}"
            advice = "Add a quote from another vendor, or clear a Status."
            yield Cause(message, advice, Limit("materials", row, "names"), statuses)
        elif sellers[row] < wanted:
            at = Limit("materials", row, "split")
            message = (
                f"The Split of {name} needs {wanted} vendors, but it can be bought from only "
                f"{sellers[row]}.{excluded}"
            )
            yield Cause(message, "Add a quote, or clear the Split.", at, {at: None, **statuses})
        elif locked not in quotes.vendor[own]:
            message = f"{name} is locked to {problem.vendors.names[locked]}, who does not quote it."
            advice = "Add that quote, or clear the Locked vendor."
            yield Cause(message, advice, Limit("materials", row, "locked_vendor"))
        elif problem.vendors.excluded[locked]:
            at = Limit("materials", row, "locked_vendor")
            message = f"{name} is locked to {problem.vendors.names[locked]}, who is Excluded."
            limits = dict.fromkeys([at, Limit("vendors", locked, "excluded")])
            yield Cause(message, "Clear the Locked vendor or the Status.", at, limits)


def _vendor_rules(problem: Problem, usable: Bools) -> Iterator[Cause]:
    vendors, fewest, most = problem.vendors, problem.rules.min_vendors, problem.rules.max_vendors
    sells = np.bincount(problem.quotes.vendor[usable], minlength=len(vendors)) > 0
    for row in np.flatnonzero(vendors.required & ~sells).tolist():
        why = "also Excluded" if vendors.excluded[row] else "quotes nothing that is needed"
        message = f"{vendors.names[row]} is Required, but {why}."
        advice = "Clear its Status, or add a quote from it."
        yield Cause(message, advice, Limit("vendors", row, "required"))

    floor, ceiling = Limit("rules", None, "min_vendors"), Limit("rules", None, "max_vendors")
    if fewest is not None and most is not None and fewest > most:
        message = f"Min vendors is {fewest}, but Max vendors is {most}."
        advice = f"Lower the first to {most}, or raise the second to {fewest}."
        yield Cause(message, advice, floor, {floor: most, ceiling: fewest})
    elif fewest is not None and fewest > (count := int(sells.sum())):
        excluded, statuses = _excluded(problem, np.ones_like(usable))
        message = f"Min vendors is {fewest}, but only {count} can supply anything.{excluded}"
        yield Cause(message, f"Lower it to {count} or less.", floor, {floor: count, **statuses})

    required = np.flatnonzero(vendors.required).tolist()
    if most is not None and len(required) > most:
        names = listed([vendors.names[row] for row in required])
        message = f"Max vendors is {most}, but more are Required: {names}."
        advice = f"Raise it to {len(required)} or more, or clear a Status."
        statuses = {Limit("vendors", row, "required"): None for row in required}
        yield Cause(message, advice, ceiling, {ceiling: len(required), **statuses})


def _switches(problem: Problem, usable: Bools) -> Iterator[Cause]:
    materials, quotes, most = problem.materials, problem.quotes, problem.rules.max_switches
    forced = (materials.current_vendor != NO_VENDOR) & (problem.material_demand > 0)
    theirs = quotes.vendor == materials.current_vendor[quotes.material]
    forced[quotes.material[usable & theirs]] = False
    if most is not None and (count := int(forced.sum())) > most:
        names = listed([materials.names[row] for row in np.flatnonzero(forced).tolist()])
        excluded, statuses = _excluded(problem, theirs & forced[quotes.material])
        message = (
            f"Max switches is {most}, but {count} must switch, having no usable quote from the "
            f"Current vendor: {names}.{excluded}"
        )
        at = Limit("rules", None, "max_switches")
        yield Cause(message, f"Raise it to {count} or more.", at, {at: count, **statuses})


def _oversized(problem: Problem, usable: Bools) -> Iterator[Cause]:
    materials, quotes, vendors = problem.materials, problem.quotes, problem.vendors
    material, vendor = _pairs(problem, usable)
    largest = max_by(material, vendors.capacity[vendor], len(materials))
    share = np.array([materials.shares(row)[0] for row in range(len(materials))])
    need = share * problem.material_demand
    for row in np.flatnonzero((largest >= 0) & (need > largest * (1 + TOLERANCE))).tolist():
        sellers = sorted(vendor[material == row].tolist(), key=lambda j: -vendors.capacity[j])
        excluded, statuses = _excluded(problem, quotes.material == row)
        name, biggest = materials.names[row], vendors.names[sellers[0]]
        subject = name if share[row] == 1 else f"The {share[row]:.0%} share of {name}"
        message = (
            f"{subject} needs {amount(need[row])} units a year from one vendor, but the largest "
            f"Capacity among those who quote it is {amount(largest[row])}, at {biggest}: "
            f"{amount(need[row] - largest[row])} too few.{excluded}"
        )
        advice = f"Raise that Capacity to at least {amount(need[row])}, or Split the material."
        limits = {Limit("vendors", j, "capacity"): need[row] for j in sellers[:_MOST_VENDORS_TRIED]}
        yield Cause(message, advice, Limit("materials", row, "names"), {**limits, **statuses})


def _total_capacity(problem: Problem, usable: Bools) -> Iterator[Cause]:
    vendors = problem.vendors
    material, vendor = _pairs(problem, usable)
    bought, sellers = np.unique(material), np.unique(vendor)
    need, capacity = problem.material_demand[bought].sum(), vendors.capacity[sellers].sum()
    if need <= capacity * (1 + TOLERANCE):
        return
    excluded, statuses = _excluded(problem, np.ones_like(usable))
    short = need - capacity
    message = (
        f"There is too little Capacity in all: {amount(need)} units are needed a year, and the "
        f"vendors who quote them can supply {amount(capacity)}, which is {amount(short)} too few."
        f"{excluded}"
    )
    # More capacity helps most where the most is quoted beyond today's.
    quoted = sum_by(vendor, problem.material_demand[material], len(vendors))
    likely = sellers[np.argsort((vendors.capacity - quoted)[sellers], kind="stable")].tolist()
    limits: dict[Limit, float | None] = {
        Limit("vendors", row, "capacity"): vendors.capacity[row] + short
        for row in likely[:_MOST_VENDORS_TRIED]
    }
    advice = f"Add at least {amount(short)} units of Capacity, or another vendor."
    yield Cause(message, advice, next(iter(limits)), {**limits, **statuses})


def _order_limits(problem: Problem, usable: Bools) -> Iterator[Cause]:
    """Max orders cap each line's order, and so the order of every other material that it uses."""
    quotes, usage, names = problem.quotes, problem.usage, problem.materials.names
    # Where a rule takes part, the search for a conflict names it.
    rows = np.flatnonzero(
        ~np.isin(quotes.material, list(problem.materials.split)) & _offered(problem)
    )
    floor = min_by(quotes.material[rows], quotes.min_order[rows], len(names))
    ceiling = max_by(quotes.material[rows], quotes.max_order[rows], len(names))
    allowed = np.where(ceiling < 0, np.inf, ceiling)[usage.material] / usage.quantity
    cap = min_by(usage.product, allowed, len(problem.line_names))
    reach = problem.explode(cap)
    stuck = np.isfinite(floor) & (problem.material_demand > 0) & (floor > reach * (1 + TOLERANCE))

    def cell(material: int, column: str, value: float) -> Limit:
        matches = (quotes.material == material) & (getattr(quotes, column) == value)
        matches &= _offered(problem)
        return Limit("quotes", int(np.argmax(matches * (1 + usable))), column)

    for row in np.flatnonzero(stuck).tolist():
        lines = usage.product[usage.material == row]
        capping = np.isin(usage.product, lines) & (allowed == cap[usage.product])
        caps = [cell(m, "max_order", ceiling[m]) for m in np.unique(usage.material[capping])]
        least = cell(row, "min_order", floor[row])
        named = listed([f"{c.name(problem)} ({amount(c.value(problem))})" for c in caps], 3)
        orders = listed([f"{amount(cap[line])} {problem.line_names[line]}" for line in lines], 3)
        message = (
            f"Order limits conflict: {least.name(problem)} is {amount(floor[row])}, and no quote "
            f"for it asks less. But {named} allow{'s' if len(caps) == 1 else ''} orders of at "
            f"most {orders}, which take only {amount(reach[row])} {names[row]}."
        )
        advice = f"Lower that Min order to {amount(reach[row])} or less, or raise a Max order."
        limits = {least: reach[row], **dict.fromkeys(caps[:_MOST_VENDORS_TRIED])}
        yield Cause(message, advice, least, limits)
