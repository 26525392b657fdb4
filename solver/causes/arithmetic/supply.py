"""A need that its own quotes cannot supply, whatever happens to the others."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, max_by, min_by, sum_by
from solver.causes.arithmetic.cause import MOST_TRIED, Cause, Offers
from solver.causes.limits import SPLITS, Limit, Mends, a_year, amount, switches
from solver.problem import NO_VENDOR, TOLERANCE, Buying
from solver.referee.awards import smallest_order, steps
from solver.rules import AT_MOST, Amount, Constraint
from solver.terms import MONTHS_A_YEAR

_ROOM = 1 + 2 * TOLERANCE
_MOST_NAMED = 3


def unquoted(offers: Offers) -> Iterator[Cause]:
    """A material has no quote that may win, or too few for its Split."""
    problem, materials, quotes = offers.problem, offers.problem.materials, offers.problem.quotes
    short, sellers = ~offers.quoted, np.zeros(len(materials), int)
    if materials.split:
        leading = quotes.material[offers.unbarred(np.ones(len(materials), bool))]
        short = np.bincount(leading, minlength=len(materials)) == 0
        sellers = np.bincount(offers.pairs[0], minlength=len(materials))
    few = [row for row, shares in materials.split.items() if sellers[row] < len(shares)]
    offered = np.bincount(quotes.material, offers.offered, len(materials)) > 0
    for row in sorted({*np.flatnonzero(short).tolist(), *few}):
        if not (demand := problem.material_demand[row]):
            continue
        name, at, own = (
            materials.names[row],
            Limit("materials", row, "names"),
            quotes.material == row,
        )
        need = f"{name}, of which {amount(demand)} units are needed{a_year(problem)}."
        if not offered[row]:
            withdrawn = " A Max order of 0 withdraws a quote." * bool(own.any())
            yield Cause(f"Nobody quotes {need}{withdrawn}", "Add a quote for it.", at)
            continue
        (bars, mends), message = offers.bars(own), f"No vendor that may be used quotes {need}"
        if not short[row]:
            at, wanted = Limit("materials", row, "split"), len(materials.shares(row))
            message = f"The Split of {name} needs {wanted} vendors, but it can be bought from only"
            message, mends = f"{message} {sellers[row]}.", {at: None, **mends}
        elif materials.locked_vendor[row] != NO_VENDOR:
            at = Limit("materials", row, "locked_vendor")
            unquoting = materials.locked_vendor[row] not in quotes.vendor[own & offers.offered]
            bars += " That vendor does not quote it." * unquoting
        yield Cause(message + bars, "Add a quote, or clear what bars one.", at, mends)


def short_supply(offers: Offers) -> Iterator[Cause]:
    """Available, order limits, packs, Max cover, Min share or a limit on units is in the way."""
    problem, quotes = offers.problem, offers.problem.quotes
    need, limits = offers.largest_share * problem.material_demand, _on_units(offers)
    capped = np.isfinite(quotes.available).any() or np.isfinite(quotes.max_order).any()
    capped |= any(c.weight is not None or c.limit.min() < need.max() for c in limits)
    if not capped and problem.policy.max_cover is None:
        return
    reach = _Reach(offers)
    largest = max_by(offers.material, reach.most[offers.open], len(need))
    short = offers.quoted & (largest * _ROOM < need)
    rows = offers.open[short[offers.material]]
    rows = rows[np.lexsort((reach.smallest[rows], -reach.most[rows]))]
    furthest: dict[int, dict[int, int]] = {}  # By material, the best row of each offer.
    for row in rows.tolist():
        own = furthest.setdefault(int(problem.quotes.material[row]), {})
        own.setdefault(int(problem.quotes.pair[row]), row)
    for material, own in sorted(furthest.items()):
        together = reach.together(best := list(own.values()), need[material])
        if not problem.splittable[material] or together * _ROOM < need[material]:
            yield _cause(offers, reach, best, together)


def _on_units(offers: Offers) -> list[Constraint]:
    """The constraints that limit the units of any one award."""
    found = (c for c in offers.limits if c.amount in (Amount.UNITS, Amount.BOUGHT))
    found = (c for c in found if c.sign == AT_MOST and not c.is_ratio)
    return [c for c in found if c.weight is None or (c.weight > 0).all()]


class _Reach:
    """By quote: `most` is what it can supply at best, and `smallest` its least order."""

    def __init__(self, offers: Offers) -> None:
        self.problem = problem = offers.problem
        quotes, once = problem.quotes, problem.buying is Buying.ONE_PURCHASE
        self.need = (offers.largest_share * problem.material_demand)[quotes.material]
        rows = np.arange(len(quotes))
        self.smallest, step = smallest_order(problem, rows, 0.0 * rows), steps(problem, rows)
        if problem.policy.shared_deliveries and not once:  # On a cycle, packs need not be whole.
            self.smallest = np.maximum(quotes.min_order, step)
        self.cover = np.full(len(quotes), np.inf)
        if problem.buying is Buying.REPEAT_ORDERS and problem.policy.max_cover is not None:
            self.cover = self.need * problem.policy.max_cover / MONTHS_A_YEAR

        self.limits = _on_units(offers)
        self.caps = [problem.available, quotes.max_order if once else np.full(len(rows), np.inf)]
        for each in self.limits:
            cap = np.append(each.limit, np.inf)[each.group]
            self.caps.append(cap if each.weight is None else cap / each.weight)
        self.most: Floats = np.minimum.reduce(self.caps)
        top = np.minimum(quotes.max_order, self.cover)
        if once:
            # A limit on the units of the need leaves room for a surplus.
            bought = [True, True, *(each.amount is Amount.BOUGHT for each in self.limits)]
            top = np.minimum.reduce([cap for cap, on in zip(self.caps, bought, strict=True) if on])
            packs = np.where(step > 0, step, 1)
            packed = np.where(step > 0, packs * np.floor(top * _ROOM / packs), top)
            packed[self.smallest > top * _ROOM] = 0
            others = np.minimum.reduce(self.caps[:1] + self.caps[2:])
            self.most = np.minimum(others, self._mixed(packed))
        else:
            self.most[self.smallest > top * _ROOM] = 0

    def _mixed(self, most: Floats) -> Floats:
        """Rows of one offer that differ in Pack size may be bought together."""
        quotes = self.problem.quotes
        if not quotes.pack_size.any():
            return most
        low, high, total = (
            by(quotes.pair, values, len(most))[quotes.pair]
            for by, values in (
                (min_by, quotes.pack_size),
                (max_by, quotes.pack_size),
                (sum_by, most),
            )
        )
        return np.where(low < high, total, most)

    def together(self, rows: list[int], need: float) -> float:
        """The most that they supply in parts of at least Min share."""
        least, most = self.problem.policy.min_share, self.most[rows]
        parts = int(_ROOM / least) if least else None
        return float(most[most * _ROOM >= least * need][:parts].sum())

    def obstacle(self, row: int, wanted: float) -> tuple[str, Mends]:
        """What keeps a quote from supplying `wanted`, and the cells that may mend it."""
        problem, quotes, smallest = self.problem, self.problem.quotes, self.smallest[row]
        name, unit = problem.vendors.names[quotes.vendor[row]], quotes.part_units[row]
        if quotes.part_bought[row] != quotes.material[row]:
            name += f", in {problem.materials.names[quotes.part_bought[row]]},"
        pack, least, most = quotes.pack_size[row], quotes.min_order[row], quotes.max_order[row]
        size = Limit("quotes", row, "min_order" if least > pack else "pack_size")
        floor = f"{size.heading} of {amount(max(least, pack) * unit)}"
        if pack and smallest > least > pack:
            floor += f" ({amount(smallest * unit)} in whole packs)"
        if smallest > most * _ROOM:
            words = f"{name} has a {floor}, above its Max order of {amount(most * unit)}"
            return words, {Limit("quotes", row, "max_order"): smallest * unit, size: None}
        if smallest > self.cover[row] * _ROOM:
            words = f"{name} has a {floor}, where Max cover allows {amount(self.cover[row] * unit)}"
            months = MONTHS_A_YEAR * smallest / self.need[row]
            return words, {Limit("policy", None, "max_cover"): months, size: None}
        cap, lowest = min((cap[row], place) for place, cap in enumerate(self.caps))
        limit, words = (
            Limit("quotes", row, "max_order"),
            f"{name} has a Max order of {amount(cap * unit)}",
        )
        if lowest == 0:
            given = (quotes.pair == quotes.pair[row]) & (quotes.available == cap)
            limit = Limit("quotes", row if given[row] else int(given.argmax()), "available")
            words = f"{name} has {amount(cap * unit)} Available"
        elif lowest > 1:
            constraint = self.limits[lowest - 2]
            cell = constraint.source(constraint.group[row])
            limit, words = Limit.of(cell), f"{cell.message} is {amount(wanted - cap)} too few"
            unit = 1 if constraint.weight is None else constraint.weight[row]
            if cap >= wanted:  # Only the packs or the Min order do not fit.
                words = f"{cell.message} leaves room for {amount(cap)}"
        if smallest > cap * _ROOM and (least or pack) and problem.buying is Buying.ONE_PURCHASE:
            words += f", below its {floor}"
        elif pack and self.most[row] < cap:
            whole, pack = self.most[row] * unit, pack * unit
            words += f", which is {amount(whole)} in whole packs of {amount(pack)}"
        return words, {limit: wanted * unit}


def _cause(offers: Offers, reach: _Reach, rows: list[int], together: float) -> Cause:
    problem = offers.problem
    material, need = int(problem.quotes.material[rows[0]]), reach.need[rows[0]]
    free, total = problem.splittable[material], reach.most[rows].sum()
    obstacles = [
        reach.obstacle(row, need - free * (total - reach.most[row])) for row in rows[:MOST_TRIED]
    ]
    named = list(dict.fromkeys(words for words, _ in obstacles[:_MOST_NAMED]))
    if len(rows) > _MOST_NAMED:
        named.append(f"and {len(rows) - _MOST_NAMED:,} more can do no better")
    limits = {limit: value for _, cells in obstacles for limit, value in cells.items()}
    bars, cleared = offers.bars(problem.quotes.material == material)
    but, advice = "no vendor can supply that", "Relax one of these limits, or add a quote."
    if free:
        but = f"all vendors together can supply only {amount(together)}"
        if together < total:
            least = Limit("policy", None, "min_share")
            but += f" in parts of at least the Min share of {least.spell(problem)}"
            limits = dict.fromkeys([least, *limits])
    elif together * _ROOM >= need and offers.largest_share[material] == 1:
        advice = "Split the material, or relax one of these limits."
        if SPLITS in switches(problem):
            limits[SPLITS] = None
            advice = "Set Splits to Allowed on Settings, or relax one of these limits."
    message = (
        f"{offers.part(material)} needs {amount(need)} units{a_year(problem)}, but {but}: "
        f"{'; '.join(named)}.{bars}"
    )
    return Cause(message, advice, Limit("materials", material, "names"), limits | cleared)
