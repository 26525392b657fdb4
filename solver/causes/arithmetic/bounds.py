"""Constraints that no plan can meet, shown by bounds on their sums, as in a solver's presolve.

Each material is taken alone, at the quote that suits the constraint best.
"""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints, max_by, min_by, sum_by
from solver.causes.arithmetic.cause import MOST_TRIED, Cause, Offers
from solver.causes.limits import Limit, Mends, listed, switches
from solver.problem import NO_VENDOR, TOLERANCE
from solver.rules import AT_LEAST, AT_MOST, Amount, Constraint

_ROOM = 1 + 2 * TOLERANCE
_MOST_ROUNDS = 8  # Each strikes out dearer quotes than the next, and the first few do nearly all.


def out_of_reach(offers: Offers) -> Iterator[Cause]:
    """A limit that its group's sum passes, or falls short of, whoever wins."""
    for each in offers.limits:
        if each.winners_only:  # A group that cannot reach its limit need only win nothing.
            continue
        if each.amount is Amount.VENDORS:
            least = _fewest_vendors(offers, each) if each.sign == AT_MOST else -_seats(offers, each)
        else:
            least = _least_sums(offers, each, len(each), *each.terms(offers.awards))
        gross = np.abs(least) + np.abs(each.bound)
        if each.pool_of is not None and (each.sign == AT_LEAST or least.any()):
            pools = _least_sums(offers, each, each.pools, *each.pool_terms(offers.awards))
            least = least + np.maximum(each.limit, 0) * pools[each.pool_of]
        broken = least - each.bound > 2 * TOLERANCE * (gross + offers.rounding(each))
        for group in np.flatnonzero(broken).tolist():
            figure = None if each.is_ratio else each.offset + each.sign * least[group] + 0.0
            if cause := _unreached(offers, each, group, figure):
                yield cause


def _unreached(offers: Offers, each: Constraint, group: int, figure: float | None) -> Cause | None:
    """The cause in words, given the best `figure` that the group can reach."""
    problem, at, inside = offers.problem, Limit.of(each.source(group)), each.group == group
    tied = offers.confined(each.group) == group
    if each.offset:  # Those materials count that no quote can take off the sum.
        tied = (problem.materials.current_vendor != NO_VENDOR) & offers.quoted
        tied[offers.material[inside[offers.open]]] = False
    if figure is None:
        why = "No choice of quotes reaches it"
    elif each.sign == AT_LEAST:
        why = f"The quotes allow at most {at.spell(problem, figure)}"
        why = why if figure else "Nothing that is needed can be bought there"
    elif each.amount is Amount.VENDORS:
        why, (material, vendor) = f"It takes at least {figure:g} to quote everything", offers.pairs
        sole = np.unique(vendor[(np.bincount(material)[material] == 1) & tied[material]])
        names = listed([problem.vendors.names[row] for row in sole])
        why += f", and only {names} can supply some of it" * bool(names)
    elif tied.sum() == 1 and each.amount is Amount.BOUGHT:
        return None  # `short_supply` says it better.
    else:
        why = f"It comes to at least {at.spell(problem, figure)}"
        why += f", as there is no other way to buy {offers.names(tied)}" * bool(tied.any())
    bars, mends = offers.bars(inside | tied[problem.quotes.material])
    message = f"This cannot hold: {_stated(each, group)}. {why}.{bars}"
    return Cause(message, "Relax it, or add a quote.", at, {at: figure, **mends})


def too_little_in_all(offers: Offers) -> Iterator[Cause]:
    """Upper limits that together hold less than must be bought, from all vendors or the most
    that another constraint allows."""
    problem, counts = offers.problem, offers.vendor_counts(AT_MOST)
    fewest = min(counts, key=lambda each: each.limit[0], default=None)
    for each in offers.limits:
        if each.sign != AT_MOST or len(each) < 2 or each.amount is Amount.VENDORS or each.average:
            continue
        inside, group, terms = each.terms(offers.awards)
        if len(inside) < len(offers.open) or (terms < 0).any():
            continue
        need = float(min_by(offers.material, terms, len(offers.quoted))[offers.quoted].sum())
        if each.is_ratio:
            need = float(need > 0 and each.pools == 1)
        ranked = np.flatnonzero(np.bincount(group))
        ranked = ranked[np.argsort(-each.limit[ranked], kind="stable")]
        reach, allowed = np.cumsum(each.limit[ranked]), len(ranked)
        vendor_has = np.zeros(len(problem.vendors), int)
        vendor_has[offers.vendor] = group
        if (
            len(ranked)
            and fewest
            and (vendor_has[offers.vendor] == group).all()
            and reach[-1] * _ROOM >= need
        ):
            allowed = int(np.clip(fewest.limit[0], 1, allowed))
        if len(ranked) < 2 or (room := reach[allowed - 1]) * _ROOM >= need:
            continue
        cells = [Limit.of(each.source(row)) for row in ranked[:MOST_TRIED].tolist()]
        at, spell = cells[0], lambda value, at=cells[0]: at.spell(problem, value)
        mends: Mends = {
            cell: cell.value(problem) + need - room if len(set(cells)) > 1 else None
            for cell in cells
        }
        names = listed([each.labels[row] for row in ranked[:allowed].tolist()])
        bars, cleared = offers.bars(~np.isin(problem.quotes.vendor, offers.vendor))
        lead = f"There is too little room under {each.name}:"
        if fewest and allowed < len(ranked):
            at, names = Limit.of(fewest.source()), f"the largest ({names})"
            lead = f"{fewest.source().message} leaves too little room under {each.name}:"
            mends = {at: 1 + int(np.searchsorted(reach * _ROOM, need)), **mends}
        message = (
            f"{lead} {names} can take only {spell(room)} of the {spell(need)} needed, which is "
            f"{spell(need - room)} too little.{bars}"
        )
        yield Cause(message, "Raise a limit, or add a vendor.", at, mends | cleared)


def too_much_spend(offers: Offers) -> Iterator[Cause]:
    """A material whose spend alone is above an upper limit, wherever it goes.

    Its share is least when all else is bought at its dearest. A quote that breaks its limit even
    then, such as a placeholder price, is struck out, and the rest are weighed again.
    """
    problem, material, count = offers.problem, offers.material, len(offers.quoted)
    for each in offers.limits:
        on_spend = each.amount is Amount.SPEND and each.sign == AT_MOST and each.weight is None
        if not on_spend or (offers.confined(each.group) >= 0)[offers.quoted].all():
            continue
        awards, group, part = offers.awards, each.group[offers.open], offers.largest_share[material]
        low, high = (
            awards.spend * part * ~problem.splittable[material],
            -awards.amounts(each.amount, -1),
        )
        limit, figure, fits = np.append(each.limit, np.inf)[group], low, np.ones(len(low), bool)
        for _ in range(_MOST_ROUNDS):
            if each.pool is not None:
                # A smaller share of a Split may fit where the largest does not.
                dearest = np.maximum(max_by(material, high * (fits | (part < 1)), count), 0)
                pool = each.pool[offers.open] + 1
                pools = sum_by(
                    max_by(material, 1.0 * pool, count).clip(0).astype(int), dearest, count + 1
                )
                total = low + pools[pool] - part * dearest[material]
                figure = np.divide(low, total, out=np.zeros(len(low)), where=total > 0)
            before, fits = fits, figure <= limit * _ROOM
            stuck = offers.quoted & (np.bincount(material, fits, count) == 0)
            if stuck.any() or (fits == before).all():
                break
        for row in np.flatnonzero(stuck).tolist():
            own = np.flatnonzero(material == row)
            own = own[np.argsort((figure - limit)[own], kind="stable")]
            cells = [Limit.of(each.source(one)) for one in group[own[:MOST_TRIED]].tolist()]
            least = cells[0].spell(problem, np.floor(1000 * figure[own[0]]) / 1000)
            bars, mends = offers.bars(problem.quotes.material == row)
            message = (
                f"{offers.part(row)} alone is too much spend for any vendor who may supply it. At "
                f"best it comes to {least}, against {_stated(each, group[own[0]])}.{bars}"
            )
            mends = {**dict.fromkeys(cells), **mends, **switches(problem)}
            at = Limit("materials", row, "names")
            yield Cause(message, "Raise that limit, or Split the material.", at, mends)


def contradictions(offers: Offers) -> Iterator[Cause]:
    """More vendors are wanted than are allowed."""
    for low in offers.vendor_counts(AT_LEAST):
        for high in offers.vendor_counts(AT_MOST):
            if low.limit[0] > high.limit[0]:
                floor, ceiling = Limit.of(low.source()), Limit.of(high.source())
                message = f"{low.source().message} is above {high.source().message}."
                mends: Mends = {floor: high.limit[0], ceiling: low.limit[0]}
                yield Cause(message, "Lower the first, or raise the second.", floor, mends)


def _least_sums(
    offers: Offers, constraint: Constraint, count: int, inside: Ints, group: Ints, terms: Floats
) -> Floats:
    """By group, the least that the `terms` of the open quotes `inside` can add up to."""
    material, materials = offers.material[inside], len(offers.quoted)
    by_quote = np.full(len(offers.problem.quotes), -1)
    by_quote[offers.open[inside]] = group
    # A term above 0 can be avoided, unless all its material's quotes are in the group.
    home, lowest = offers.confined(by_quote), min_by(material, terms, materials)
    forced = (home >= 0) & (lowest > 0)
    below = terms < 0
    key = group[below].astype(np.int64) * materials + material[below]
    keys, place = np.unique(key, return_inverse=True)
    best = min_by(place, terms[below], len(keys))
    if constraint.amount is Amount.AWARDS:  # A material that is shared has several.
        shared = (offers.problem.splittable | (offers.largest_share < 1))[keys % materials]
        best = np.where(shared, sum_by(place, terms[below], len(keys)), best)
    gains = sum_by((keys // materials).astype(int), best, count)
    return gains + sum_by(home[forced], lowest[forced], count)


def _seats(offers: Offers, constraint: Constraint) -> Floats:
    """By group, the number of vendors that may win something in it."""
    quote = offers.open[constraint.group[offers.open] >= 0]
    return 1.0 * np.bincount(constraint.seats(quote)[1], minlength=len(constraint))


def _fewest_vendors(offers: Offers, constraint: Constraint) -> Floats:
    """By group: every sole source, and enough others to quote the rest of its own materials."""
    (material, vendor), count = offers.pairs, len(offers.problem.vendors)
    home, fewest = offers.confined(constraint.group)[material], np.zeros(len(constraint))
    sole = np.bincount(material)[material] == 1
    order = np.argsort(home, kind="stable")
    starts = np.searchsorted(home[order], np.arange(len(constraint) + 1))
    for group in np.flatnonzero(np.diff(starts) > constraint.limit).tolist():
        own = order[starts[group] : starts[group + 1]]
        forced = np.bincount(vendor[own[sole[own]]], minlength=count) > 0
        left = own[np.bincount(material[own], forced[vendor[own]])[material[own]] == 0]
        reach = np.cumsum(np.append(0, np.sort(np.bincount(vendor[left]))[::-1]))
        needed = np.count_nonzero(np.bincount(material[left]))
        fewest[group] = forced.sum() + np.searchsorted(reach, needed)
    return fewest


def _stated(constraint: Constraint, group: int) -> str:
    """A group's limit in the buyer's words."""
    words = constraint.source(group).message
    is_group = constraint.table == "award_rules" and constraint.labels[group]
    return f"{words}, for {constraint.labels[group]}" if is_group else words
