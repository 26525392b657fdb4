"""An irreducible infeasible set of rules, limits and packages, by QuickXplain (Junker, 2004)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, zip_longest

import numpy as np

from solver.causes.arithmetic.cause import Offers
from solver.causes.limits import Limit, a_year, amount, listed
from solver.causes.oracle import Oracle
from solver.problem import Problem
from solver.result import Finding
from solver.rules import lift, stated
from solver.terms import TERMS
from solver.variants import bought_as

_MOST_NAMED = 8
_NAMED_OF_A_KIND = 3
_QUOTES_A_MATERIAL = 3
# Each with the value that is no limit.
_ORDER_LIMITS = {"min_order": 0.0, "max_order": np.inf, "available": np.inf, "pack_size": 0.0}
_POLICY_LIMITS = ("max_cover", "min_share")
_VENDOR_LIMITS = {"capacity": np.inf, "min_order_value": 0.0}


@dataclass(frozen=True, eq=False)
class Conflict:
    """`problem` has no plan even without the `others`. `minimal`: every member is needed.

    An order limit is a member for all the quotes of a material at once, on table `materials`.
    """

    problem: Problem
    members: list[Finding]
    others: list[Finding]
    minimal: bool

    def alone(self) -> Problem:
        return _without(self.problem, self.others)

    def removed(self) -> Problem:
        return _without(self.problem, [m for m in self.members if m.column != "split"])

    def limits(self) -> Iterator[Limit]:
        """The cells behind the members, each kind in turn; of order limits, the mildest few."""
        for member in filter(None, chain(*zip_longest(*_by_kind(self.members)))):
            if member.column in _ORDER_LIMITS:
                rows = _limited_quotes(self.problem, member)[:_QUOTES_A_MATERIAL]
                yield from (Limit("quotes", row, member.column) for row in rows)
            elif member.table != "packages":
                yield Limit.of(member)

    def message(self) -> str:
        named: list[str] = []
        for members in _by_kind(self.members):
            shown = members if len(self.members) <= _MOST_NAMED else members[:_NAMED_OF_A_KIND]
            named += map(self._name, shown)
            if more := len(members) - len(shown):
                named[-1] += f" (and {more:,} more of this kind)"
        lead = (
            "These cannot all hold"
            if len(self.members) > 1
            else "These quotes allow no plan with this"
        )
        text = f"{lead}: {'; '.join(named)}.{self._crowding()}"
        if not self.minimal:
            text += " Time ran out before this list was narrowed, so some may play no part."
        return text

    def _name(self, member: Finding) -> str:
        problem, limit = self.problem, Limit.of(member)
        if member.column in (*_VENDOR_LIMITS, *_POLICY_LIMITS):
            return f"{limit.name(problem)} is {limit.spell(problem)}"
        if member.column not in _ORDER_LIMITS:
            return member.message.rstrip(".")
        quotes, vendor = problem.quotes, problem.quotes.vendor
        values = getattr(quotes, limit.column) * quotes.part_units
        offers = [
            f"{amount(values[row])} at {problem.vendors.names[vendor[row]]}"
            for row in _limited_quotes(problem, member)
        ]
        return f"{limit.name(problem)} is {listed(offers, _QUOTES_A_MATERIAL)}"

    def _crowding(self) -> str:
        """What only the members' vendors can supply, against their capacities."""
        alone = self.alone()
        capped, offers = np.isfinite(alone.vendors.capacity), Offers(alone)
        captive = offers.confined(capped[alone.quotes.vendor] - 1) == 0
        if not (self.minimal and capped.any() and captive.any()):
            return ""
        names = offers.names(captive)
        need, room = alone.material_demand[captive].sum(), alone.vendors.capacity[capped].sum()
        text = (
            f" No other vendor can supply {names}: {amount(need)} units{a_year(self.problem)}, "
            f"against a Capacity of {amount(room)}"
        )
        if need > room:
            return f"{text}."
        if capped.sum() == len(self.members) and not alone.splittable[captive].any():
            return f"{text}, but a material comes whole from one vendor unless it is Split."
        return ""


def find_conflict(problem: Problem, oracle: Oracle) -> Conflict:
    """Narrow down a problem that has no plan. Only a proof ever drops a member."""
    everything = _constraints(problem)
    # A Split is no plain restriction: lifting it can itself overload a vendor. So splits stay
    # while the rest is narrowed, and are then named only if they take part.
    splits = [each for each in everything if each.column == "split"]
    plain = [each for each in everything if each.column != "split"]

    def others(kept: list[Finding]) -> list[Finding]:
        keep = set(kept)
        return [each for each in everything if each not in keep]

    def refuted(kept: list[Finding]) -> bool:
        if not oracle.seconds_left:
            oracle.unanswered += 1
            return False
        return oracle.refutes(_without(problem, others(kept)))

    # Whole kinds go first, and order limits first of all: without them each question is quick.
    ordering = [each for each in plain if each.column in _ORDER_LIMITS]
    for kind in (ordering, *reversed(_by_kind(plain))):
        dropped = set(kind)
        rest = [each for each in plain if each not in dropped]
        if 0 < len(rest) < len(plain) and refuted(splits + rest):
            plain = rest
    members = _narrow(splits, plain, refuted)
    if splits and not refuted(members):
        members = _narrow(members, splits, refuted) + members
    return Conflict(problem, members, others(members), minimal=not oracle.unanswered)


def _by_kind(constraints: list[Finding]) -> list[list[Finding]]:
    kinds: dict[str | None, list[Finding]] = {}
    for each in constraints:
        kinds.setdefault(each.column, []).append(each)
    return list(kinds.values())


def _narrow(
    kept: list[Finding], candidates: list[Finding], refuted: Callable[[list[Finding]], bool]
) -> list[Finding]:
    """The candidates that conflict together with `kept`, given that all of them do."""
    if len(candidates) <= 1:
        return candidates
    half = len(candidates) // 2
    first, second = candidates[:half], candidates[half:]
    if refuted(kept + first):
        return _narrow(kept, first, refuted)
    second = _narrow(kept + first, second, refuted)
    if refuted(kept + second):
        return second
    return _narrow(kept + second, first, refuted) + second


def _constraints(problem: Problem) -> list[Finding]:
    """Rules come first, so that rules which conflict among themselves are named alone."""
    quotes, demand = problem.quotes, problem.material_demand
    found = [cell for _, cells in stated(problem) for cell in cells]
    unused = {term.column for term in TERMS if problem.buying not in term.ways}
    for row, package in enumerate(problem.packages):
        if len(package.materials) > 1:
            words = f"the package {package.name} of {problem.vendors.names[package.vendor]}"
            found.append(Finding(f"{words} is all or none", "packages", row, "name"))
    for column, blank in _VENDOR_LIMITS.items():
        rows = np.flatnonzero(getattr(problem.vendors, column) != blank).tolist()
        found += [Finding("", "vendors", row, column) for row in rows if column not in unused]
    for column in _POLICY_LIMITS:
        if getattr(problem.policy, column) and column not in unused:
            found.append(Finding("", "policy", None, column))
    for column, blank in _ORDER_LIMITS.items():
        if column in unused:
            continue
        limited = np.unique(quotes.material[getattr(quotes, column) != blank]).tolist()
        found += [Finding("", "materials", row, column) for row in limited if demand[row] > 0]
    return found


def _limited_quotes(problem: Problem, member: Finding) -> list[int]:
    column = member.column or ""
    values = getattr(problem.quotes, column)
    rows = np.flatnonzero(
        (problem.quotes.material == member.row) & (values != _ORDER_LIMITS[column])
    )
    return sorted(rows.tolist(), key=values.__getitem__, reverse=_ORDER_LIMITS[column] > 0)


def _without(problem: Problem, constraints: list[Finding]) -> Problem:
    def rows(column: str) -> list[int]:
        return [each.row for each in constraints if each.column == column and each.row is not None]

    quotes, materials = problem.quotes, problem.materials
    limits = {
        column: np.where(np.isin(quotes.material, rows(column)), blank, getattr(quotes, column))
        for column, blank in _ORDER_LIMITS.items()
    }
    relaxed = replace(problem, quotes=replace(quotes, **limits))
    if problem.late.any():  # Lifting a limit must not make another quote the soonest.
        days = np.maximum(materials.need_within_days, problem.soonest)
        relaxed = replace(relaxed, materials=replace(materials, need_within_days=days))
    cells = [c for c in constraints if c.column not in _ORDER_LIMITS and c.table != "packages"]
    return bought_as(problem, lift(_unbundled(relaxed, rows("name")), cells))


def _unbundled(problem: Problem, packages: list[int]) -> Problem:
    """The problem with each material of some packages as a package of its own."""
    quotes, rows = problem.quotes, np.isin(problem.quotes.package, packages)
    if not rows.any():
        return problem
    items, item = np.unique(
        [quotes.package[rows], quotes.material[rows]], axis=1, return_inverse=True
    )
    single = (
        replace(problem.packages[k], materials=(material,)) for k, material in items.T.tolist()
    )
    package = quotes.package.copy()
    package[rows] = len(problem.packages) + item.ravel()
    return replace(
        problem, quotes=replace(quotes, package=package), packages=(*problem.packages, *single)
    )
