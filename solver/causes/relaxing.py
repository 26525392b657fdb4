"""The least change to one cell that gives a problem a plan, found by bisection."""

import math
from dataclasses import dataclass
from itertools import islice

from solver.award_rules import Measure
from solver.causes.limits import SHARED, SPLITS, Limit, Mends
from solver.causes.oracle import Oracle
from solver.problem import Buying, Problem
from solver.rules import lift

_MOST_TRIED = 12
_MOST_SHOWN = 3
_CEILINGS: tuple[str, ...] = ("capacity", "max_order", "max_share", "max_vendors", "max_switches")
_CEILINGS += ("available", "max_cover", "at_most")
_FLOORS = ("min_order", "min_spend", "min_vendors", "min_share", "min_order_value", "at_least")
_SWITCHES = {SPLITS: "Splits to Allowed", SHARED: "Deliveries to Shared"}


@dataclass(frozen=True)
class Change:
    """A change that was shown to give a plan. `least`: one step less was shown not to.

    `size` is the change relative to the larger value, so clearing a cell counts as 1.
    """

    limit: Limit
    words: str
    size: float
    least: bool = True


def least_changes(problem: Problem, limits: Mends, oracle: Oracle) -> list[Change]:
    """The smallest few. A limit maps to a value that arithmetic says it must at least reach."""
    changes = []
    for limit, needed in islice(limits.items(), _MOST_TRIED):
        if limit.column in _CEILINGS + _FLOORS:
            change = _move(problem, limit, needed, oracle)
        else:
            change = _switch(problem, limit, oracle)
        if change:
            changes.append(change)
    return sorted(changes, key=lambda change: change.size)[:_MOST_SHOWN]


def _switch(problem: Problem, limit: Limit, oracle: Oracle) -> Change | None:
    """A cell that has no nearer value to try."""
    words = f"clear {limit.name(problem)}"
    if limit in _SWITCHES:
        changed, words = limit.set_to(problem, True), f"set {_SWITCHES[limit]} on Settings"
    elif limit.column == "pack_size":
        changed = limit.set_to(problem, 0)
    else:
        changed = lift(problem, [limit.finding("")])
    return Change(limit, words, 1.0) if oracle.confirms(changed) else None


def _move(problem: Problem, limit: Limit, needed: float | None, oracle: Oracle) -> Change | None:
    def works(value: float) -> bool:
        return oracle.confirms(limit.set_to(problem, value))

    # Search whole steps, signed so that more is always looser: what is shown is what was tried.
    now, up, loosest = limit.value(problem), limit.column in _CEILINGS, _loosest(problem, limit)
    step = _step(problem, limit, now if needed is None else needed) * (1 if up else -1)
    unanswered, low = oracle.unanswered, math.floor(now / step + 1e-9)
    last = math.ceil(min(loosest / step, 1e18) - 1e-9)
    high = low + 1 if needed is None else max(low + 1, math.ceil(needed / step - 1e-9))
    low, stride = high - 1, max(1, abs(high) // 2)
    if high > last:
        return None
    if not works(high * step):
        if not works(loosest):
            return None
        # Small changes are the ones worth knowing, so come at the answer from their side.
        low, high = high, min(last, high + stride)
        while high < last and not works(high * step):
            low, high, stride = high, min(last, high + 2 * stride), 2 * stride
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if works(middle * step) else (middle, high)
    least = oracle.unanswered == unanswered
    if high == last and (math.isinf(loosest) or not least):
        return Change(limit, f"clear {limit.name(problem)}", 1.0, least=False)
    value = high * step + 0.0
    words = (
        f"{'raise' if up else 'lower'} {limit.name(problem)} "
        f"from {limit.spell(problem)} to {limit.spell(problem, value)}"
    )
    size = abs(value - now) / (max(abs(value), abs(now)) or 1)
    return Change(limit, words, size, least)


def _loosest(problem: Problem, limit: Limit) -> float:
    """A value at which the limit no longer limits anything."""
    # Where materials have orders of their own, a surplus can take a vendor past the need.
    exact = problem.buying is Buying.WITH_PRODUCTS and (problem.quotes.part_units == 1).all()
    return {
        "capacity": math.ceil(problem.material_demand.sum()) if exact else math.inf,
        **dict.fromkeys(("max_order", "available", "max_cover"), math.inf),
        "at_most": 1.0 if limit.is_share(problem) else math.inf,
        "max_share": 1.0,
        "max_vendors": len(problem.vendors),
        "max_switches": len(problem.materials),
    }.get(limit.column, 0.0)


def _step(problem: Problem, limit: Limit, near: float) -> float:
    """Whole units, but about three figures for small amounts."""
    if limit.is_share(problem):
        return 0.001
    rule = problem.award_rules[limit.row or 0] if limit.table == "award_rules" else None
    counts = rule is not None and rule.measure in (Measure.VENDORS, Measure.MATERIALS)
    if limit.row is None or counts or near <= 0:
        return 1.0
    return min(1.0, 10.0 ** (math.floor(math.log10(near)) - 2))
