"""Compiles the rule columns, the settings and the rows of the Rules sheet to constraints."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by
from solver.award_rules import AwardRule, Measure
from solver.coverage import Coverage, coverage
from solver.problem import NO_PACKAGE, NO_ROW, NO_VENDOR, Buying, Problem
from solver.rules.constraint import AT_LEAST, AT_MOST, Amount, Constraint

# Each measure's amount, and what its sum is divided by: nothing, its pool's sum, or its own.
_MEASURES = {
    Measure.VENDORS: (Amount.VENDORS, "sum"),
    Measure.MATERIALS: (Amount.AWARDS, "sum"),
    Measure.SPEND: (Amount.SPEND, "sum"),
    Measure.UNITS: (Amount.UNITS, "sum"),
    Measure.SHARE_OF_SPEND: (Amount.SPEND, "share"),
    Measure.SHARE_OF_UNITS: (Amount.UNITS, "share"),
    Measure.TOTAL: (Amount.UNITS, "sum"),
    Measure.AVERAGE: (Amount.UNITS, "average"),
    Measure.AVERAGE_BY_SPEND: (Amount.SPEND, "average"),
}


def constraints(problem: Problem) -> tuple[Constraint, ...]:
    """Every limit on who may win what."""
    found = (*_of_settings(problem), *_of_vendors(problem), *_of_materials(problem))
    return (*filter(len, found), *_of_shared_stock(problem), *_of_award_rules(problem))


def barred(problem: Problem, quote: Ints, largest_share: Bools) -> Bools:
    """The candidate awards that a constraint forbids outright, or a package cannot have.

    `largest_share` marks those for the whole of a material, or for the first share of its Split.
    """
    quotes = problem.quotes
    split = problem.materials.fixed_splits
    found = (quotes.package[quote] != NO_PACKAGE) & np.isin(quotes.material[quote], split)
    for constraint in constraints(problem):
        if constraint.reserves:
            reserved = np.isin(quotes.material[quote], np.asarray(constraint.rows))
            found |= reserved & largest_share & (constraint.group[quote] < 0)
        elif constraint.bars:
            found |= constraint.group[quote] >= 0
    return found


def _of_settings(problem: Problem) -> Iterator[Constraint]:
    quotes, current = problem.quotes, problem.materials.current_vendor

    def setting(name: str, amount: Amount, sign: int, covered: Bools, **more: Any) -> Any:
        column = name.lower().replace(" ", "_")
        if (limit := getattr(problem.rules, column)) is not None:
            cell = name, "rules", column, None, lambda _: f"{name} of {limit}"
            limits, group = np.array([limit], float), np.where(covered, 0, -1)
            yield Constraint(*cell, amount, sign, limits, group, quotes.vendor, **more)

    every = np.ones(len(quotes), bool)
    yield from setting("Min vendors", Amount.VENDORS, AT_LEAST, every)
    yield from setting("Max vendors", Amount.VENDORS, AT_MOST, every)
    # Every material that has a current vendor switches, less those of which it wins a share.
    placed = float(((current != NO_VENDOR) & (problem.material_demand > 0)).sum())
    stays = current[quotes.material] == quotes.vendor
    yield from setting(
        "Max switches", Amount.AWARDS, AT_MOST, stays, weight=-1.0 * every, offset=placed
    )


def _of_vendors(problem: Problem) -> Iterator[Constraint]:
    vendors, vendor = problem.vendors, problem.quotes.vendor

    def column(name: str, words: str, limit: Floats, used: Bools, *form: Any, **more: Any) -> Any:
        def wording(row: int) -> str:
            return vendors.names[row] + words.format(limit[row], percent=100 * limit[row])

        if len(rows := np.flatnonzero(used)):
            cell = name, "vendors", name.lower().replace(" ", "_"), rows, wording
            amount, sign = form
            labels, group = [vendors.names[row] for row in rows.tolist()], _numbered(used)[vendor]
            yield Constraint(*cell, amount, sign, limit[rows], group, vendor, labels=labels, **more)

    ones, share, least = np.ones(len(vendors)), vendors.max_share, vendors.min_spend
    yield from column("Required", " is Required", ones, vendors.required, Amount.AWARDS, AT_LEAST)
    yield from column(
        "Excluded", " is Excluded", 0 * ones, vendors.excluded, Amount.AWARDS, AT_MOST
    )
    one_pool = {"pool": np.zeros(len(vendor), int), "pool_of": np.zeros((share != 1).sum(), int)}
    words = "'s Max share of {percent:.4g}%"
    yield from column("Max share", words, share, share != 1, Amount.SPEND, AT_MOST, **one_pool)
    words = "'s Min spend of {:,.0f}"
    yield from column(
        "Min spend", words, least, least > 0, Amount.SPEND, AT_LEAST, winners_only=True
    )
    # Where materials have orders of their own, a surplus can take a vendor past the need.
    most = problem.material_demand.sum() if problem.buying is Buying.WITH_PRODUCTS else np.inf
    words, capacity = "'s Capacity of {:,.0f}", vendors.capacity
    parts = None if (problem.quotes.part_units == 1).all() else problem.quotes.part_units
    used = capacity < (most if parts is None else np.inf)
    yield from column("Capacity", words, capacity, used, Amount.BOUGHT, AT_MOST, weight=parts)


def _of_materials(problem: Problem) -> Iterator[Constraint]:
    materials, quotes, need = problem.materials, problem.quotes, problem.material_demand
    locked = materials.locked_vendor

    def column(
        name: str, field: str, wording: Callable[[int], str], used: Bools, covered: Bools
    ) -> dict[str, Any]:
        rows, group = np.flatnonzero(used), np.where(covered, _numbered(used)[quotes.material], -1)
        cell = {"name": name, "table": "materials", "column": field, "rows": rows}
        labels = [materials.names[row] for row in rows.tolist()]
        return cell | {
            "wording": wording,
            "group": group,
            "vendor": quotes.vendor,
            "labels": labels,
        }

    def lock(row: int) -> str:
        return f"{materials.names[row]} is locked to {problem.vendors.names[locked[row]]}"

    def date(row: int) -> str:
        return f"{materials.names[row]} is needed within {materials.need_within_days[row]:g} days"

    if (used := (locked != NO_VENDOR) & (need > 0)).any():
        largest = need[used] * [materials.shares(row)[0] for row in np.flatnonzero(used).tolist()]
        own = locked[quotes.material] == quotes.vendor
        cell = column("Locked vendor", "locked_vendor", lock, used, own)
        yield Constraint(amount=Amount.UNITS, sign=AT_LEAST, limit=largest, reserves=True, **cell)
    if problem.late.any():
        used = (np.bincount(quotes.material, problem.late, len(materials)) > 0) & (need > 0)
        cell = column("Need by", "need_within_days", date, used, problem.late)
        yield Constraint(amount=Amount.AWARDS, sign=AT_MOST, limit=np.zeros(used.sum()), **cell)


def _of_shared_stock(problem: Problem) -> Iterator[Constraint]:
    """A part that can meet several needs has one Available for them all."""
    quotes = problem.quotes
    if (quotes.part == NO_ROW).all():
        return
    key = quotes.part_bought.astype(np.int64) * len(problem.vendors) + quotes.vendor
    _, first, offer = np.unique(key, return_index=True, return_inverse=True)
    stock = max_by(offer, problem.available * quotes.part_units, len(first))
    serves_others = quotes.material != quotes.material[first][offer]
    used = (np.bincount(offer, serves_others) > 0) & np.isfinite(stock)

    def wording(row: int) -> str:
        part = problem.materials.names[quotes.part_bought[row]]
        return f"{problem.vendors.names[quotes.vendor[row]]} has {stock[offer[row]]:,.0f} of {part}"

    if used.any():
        cell = "Available", "quotes", "available", first[used], wording
        form = Amount.BOUGHT, AT_MOST, stock[used], _numbered(used)[offer], quotes.vendor
        yield Constraint(*cell, *form, weight=quotes.part_units)


def _of_award_rules(problem: Problem) -> Iterator[Constraint]:
    for row, rule in enumerate(problem.award_rules):
        sides = {AT_LEAST: rule.at_least, AT_MOST: rule.at_most}
        limits = {sign: one for sign, one in sides.items() if one is not None and np.isfinite(one)}
        if limits and (covered := coverage(problem, rule)).labels:
            yield from (_of_row(problem, row, covered, *side) for side in limits.items())


def _of_row(problem: Problem, row: int, covered: Coverage, sign: int, limit: float) -> Constraint:
    rule, count = problem.award_rules[row], len(covered.labels)
    (amount, divisor), words = _MEASURES[rule.measure], _described(rule, sign, limit)
    pool = np.where(covered.pool > covered.pool_of.max(), -1, covered.pool)
    return Constraint(
        name=rule.name or words,
        table="award_rules",
        column="at_most" if sign == AT_MOST else "at_least",
        rows=np.full(count, row),
        wording=lambda _: f"{rule.name} ({words})" if rule.name else words,
        amount=amount,
        sign=sign,
        limit=np.full(count, float(limit)),
        group=covered.group,
        vendor=problem.quotes.vendor,
        weight=None if covered.figure is None else np.nan_to_num(covered.figure),
        average=divisor == "average",
        pool=pool if divisor == "share" else None,
        pool_of=covered.pool_of if divisor == "share" else None,
        winners_only=covered.winners_only and sign == AT_LEAST,
        labels=covered.labels,
    )


def _described(rule: AwardRule, sign: int, limit: float) -> str:
    """Such as "Share of spend at least 30% for Size = Small, for each Category"."""

    def heading(attribute: Any) -> str:
        if attribute.column == "names":
            return attribute.table[:-1].capitalize()
        return attribute.column[:1].upper() + attribute.column[1:].replace("_", " ")

    measure = rule.measure.value.replace("X", heading(rule.figure) if rule.figure else "")
    figure = f"{100 * limit:.4g}%" if _MEASURES[rule.measure][1] == "share" else f"{limit:,.10g}"
    words = f"{measure} at {'most' if sign == AT_MOST else 'least'} {figure}"
    scope = [
        f"{heading(each.attribute)} {each.operator} "
        + (f"{each.value:g}" if isinstance(each.value, float) else str(each.value or "blank"))
        for each in (*rule.materials, *rule.vendors)
    ]
    words += f" where {', '.join(scope)}" * bool(scope)
    return words + f" for each {' and '.join(map(heading, rule.for_each))}" * bool(rule.for_each)


def _numbered(used: Bools) -> Ints:
    """0, 1, 2… for the rows that are `used`, and -1 for the others."""
    return np.where(used, np.cumsum(used) - 1, -1)
