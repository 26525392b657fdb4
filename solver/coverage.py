"""Which quotes a rule is about, and how they fall into its groups."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, Ints
from solver.award_rules import VENDOR, Attribute, AwardRule, Condition
from solver.problem import Problem

NO_GROUP = -1
_ORDERINGS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}


@dataclass(frozen=True, eq=False)
class Coverage:
    """By quote, `group` is where the rule counts it, and `pool` the whole that it is part of.

    Either may be `NO_GROUP`. A group's share is of its pool, `pool_of[group]`: all that is bought
    of the rule's materials in the group, from any vendor. `labels` name the groups, and `figure`
    is X by quote, NaN where it is blank. With `winners_only`, a lower limit binds only the groups
    that win something. A group may have no quotes, as where no small business bids in a category.
    """

    group: Ints
    pool: Ints
    pool_of: Ints
    labels: tuple[str, ...]
    figure: Floats | None
    winners_only: bool


# A problem never changes, and the referee asks again for every plan.
_KNOWN: WeakKeyDictionary[Problem, dict[AwardRule, Coverage]] = WeakKeyDictionary()


def coverage(problem: Problem, rule: AwardRule) -> Coverage:
    """Quotes for materials of which nothing is bought are in no group and no pool."""
    known = _KNOWN.setdefault(problem, {})
    if rule not in known:
        known[rule] = _coverage(problem, rule)
    return known[rule]


def _coverage(problem: Problem, rule: AwardRule) -> Coverage:
    pooled = matching(problem, rule.materials)
    pooled &= problem.material_demand[problem.quotes.material] > 0
    covered = pooled & matching(problem, rule.vendors)
    keys = [_coded(problem, attribute) for attribute in rule.for_each]
    on_materials = [attribute.table == "materials" for attribute in rule.for_each]
    pool, first = _grouped(pooled, [k[0] for k, on in zip(keys, on_materials, strict=True) if on])
    if all(on_materials):
        group = np.where(covered, pool, NO_GROUP)
    else:
        group, first = _grouped(covered, [codes for codes, _ in keys])
    labels = tuple(" / ".join(words[codes[row]] for codes, words in keys) for row in first.tolist())
    figure = None if rule.figure is None else figures(problem, rule.figure)
    return Coverage(group, pool, pool[first], labels, figure, VENDOR in rule.for_each)


def matching(problem: Problem, conditions: Sequence[Condition]) -> Bools:
    """The quotes that meet the conditions."""
    met = np.ones(len(problem.quotes), bool)
    for attribute in dict.fromkeys(condition.attribute for condition in conditions):
        values, rows = _column(problem, attribute)
        met &= meeting(values, [each for each in conditions if each.attribute == attribute])[rows]
    return met


def meeting(values: Sequence[Any], conditions: Sequence[Condition]) -> Bools:
    """Which of one column's `values` meet the conditions on that column."""
    wanted = {_key(each.value) for each in conditions if each.operator == "="}
    barred = {_key(each.value) for each in conditions if each.operator == "<>"}
    keys = [_key(value) for value in values]
    met = np.array([(not wanted or key in wanted) and key not in barred for key in keys], bool)
    for each in conditions:
        if each.operator in _ORDERINGS:
            met &= _ORDERINGS[each.operator](_numbers(values), _numbers([each.value]))
    return met


def figures(problem: Problem, attribute: Attribute) -> Floats:
    """A column's number for each quote; NaN for a blank or a text."""
    values, rows = _column(problem, attribute)
    return _numbers(values)[rows]


def _column(problem: Problem, attribute: Attribute) -> tuple[Sequence[Any], Ints]:
    """A column's values, and each quote's row among them."""
    quotes, table, name = problem.quotes, getattr(problem, attribute.table), attribute.column
    by_table = {"vendors": quotes.vendor, "materials": quotes.material}
    rows = by_table.get(attribute.table, np.arange(len(quotes)))
    values: NDArray | Sequence[Any]
    if name in (table.attributes.dtype.names or ()):
        values = table.attributes[name]
    elif not hasattr(table, name):
        raise ValueError(f"{attribute.table} has no column {name!r}")
    elif table is quotes and hasattr(problem.vendors, name) and name != "currency":
        values = problem.term(name)
    else:
        values = getattr(table, name)
    return values.tolist() if isinstance(values, np.ndarray) else values, rows


def _key(value: Any) -> Any:
    """What two values share if they are equal; None for a blank."""
    if isinstance(value, str):
        return " ".join(value.casefold().split()) or None
    return None if value != value else value


def _numbers(values: Sequence[Any]) -> Floats:
    return np.array([each if isinstance(each, int | float) else np.nan for each in values], float)


def _coded(problem: Problem, attribute: Attribute) -> tuple[Ints, list[str]]:
    """By quote, a number for each distinct value, or `NO_GROUP`; and the words for each number."""
    values, rows = _column(problem, attribute)
    by_name = attribute.column == "names"  # Two vendors are two groups, however alike their names.
    first: dict[Any, int] = {None: NO_GROUP}
    codes = [row if by_name else first.setdefault(_key(v), row) for row, v in enumerate(values)]
    words = [f"{value:.15g}" if isinstance(value, float) else str(value) for value in values]
    return np.array(codes, int)[rows], words


def _grouped(chosen: Bools, keys: list[Ints]) -> tuple[Ints, Ints]:
    """Number the chosen quotes' combinations of keys; also gives a quote of each combination."""
    rows = np.flatnonzero(np.logical_and.reduce([chosen, *(key != NO_GROUP for key in keys)]))
    number, first = np.zeros(len(rows), np.int64), np.arange(min(len(rows), 1))
    for key in keys:
        joined = number.astype(np.int64) * (int(key.max(initial=0)) + 1) + key[rows]
        _, first, number = np.unique(joined, return_index=True, return_inverse=True)
    group = np.full(len(chosen), NO_GROUP)
    group[rows] = number
    return group, rows[first]


def mix_groups(problem: Problem) -> Ints:
    """By quote, a number shared by the rows whose packs one award of One purchase may mix.

    They are of one offer, without incremental tiers, and no rule tells them apart.
    """
    quotes = problem.quotes
    keys = [quotes.pair, np.where(quotes.incremental, 1 + np.arange(len(quotes)), 0)]
    for rule in problem.award_rules:
        named = [each.attribute for each in (*rule.materials, *rule.vendors)]
        for attribute in (*named, *rule.for_each, rule.figure):
            if attribute and attribute.table == "quotes":
                keys.append(_coded(problem, attribute)[0] - NO_GROUP)
    return _grouped(np.ones(len(quotes), bool), keys)[0]
