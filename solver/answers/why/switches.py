"""Every way to move one award to another vendor, costed at once with the rest of the plan held."""

from dataclasses import fields, replace
from typing import NamedTuple

import numpy as np

from solver.answers.plans import (
    alternatives,
    award_numbers,
    freight_costs,
    freight_rates,
    goods_costs,
    mixes_packs,
    one_entry_each,
    seats,
    with_orders,
)
from solver.answers.repricing import best_orders
from solver.answers.why.baskets import Baskets
from solver.arrays import Bools, Floats, Ints, min_by, ranges, sum_by
from solver.award.linearisation import Orders, Sizer
from solver.model.units import unit_costs
from solver.problem import NO_PACKAGE, TOLERANCE, Buying, FreightBasis, Problem
from solver.referee import AwardCosts, judge
from solver.referee.awards import cycle_days, smallest_order
from solver.result import Plan
from solver.variants import with_columns, with_quotes

_SLACK = 1 + TOLERANCE


def at_limit(order: Floats, limit: Floats) -> Bools:
    return np.abs(order - limit) <= 1e-6 * order


class Moved(NamedTuple):
    """Awards at their new vendors. `price` is the mean net price; `extra` is the plan's change."""

    extra: Floats
    order: Floats
    bought: Floats
    price: Floats


class Switches:
    """Columns by switch, sorted by `award`, which is a place in the plan. Costs are differences.

    `held` is the evaluated cost with the product orders held under With products. Otherwise the
    award that moves takes its best order, on its new vendor's cycle if that has one, and every
    other award keeps its own. Prices are net prices. `plan` has one entry for each award.
    """

    def __init__(self, problem: Problem, entries: Plan) -> None:
        self.problem, self._entries = problem, entries
        self.plan = plan = one_entry_each(problem, entries)
        self.awards = each = _award_costs(problem, entries)
        quotes, vendors = problem.quotes, problem.vendors
        self.tied = problem.buying is Buying.WITH_PRODUCTS
        self.award, self.quote = _pairs(problem, plan)
        self.starts = np.searchsorted(self.award, np.arange(len(plan.quotes) + 1))
        old, new, share = plan.quotes[self.award], self.quote, plan.shares[self.award]
        self.material, self.share = quotes.material[new], share
        self.loser, self.gainer = quotes.vendor[old], quotes.vendor[new]
        self.volume = share * problem.material_demand[self.material]
        self.old_price, self.markup = each.net_price[self.award], unit_costs(problem).markup[new]

        winner = quotes.vendor[plan.quotes]
        wins = np.bincount(winner, minlength=len(vendors))
        self.plan = plan = replace(plan, cycles=cycle_days(problem, plan) * (wins > 0))
        self.baskets = Baskets(problem, plan, each, entries.quotes)
        self.closes = wins[self.loser] == 1
        fixed = vendors.fixed_cost + vendors.order_cost * self.baskets.orders * (not self._once)
        self.fixed = (wins == 0)[self.gainer] * fixed[self.gainer] - self.closes * fixed[self.loser]
        self.load = sum_by(winner, each.bought * quotes.part_units[plan.quotes], len(vendors))
        leaving = np.add(*self.baskets.change(plan.quotes, each.spend, each.orders, -1))
        self._leaving = self.fixed + (leaving - self._own_costs())[self.award]
        self.moved = self._moved(problem, new, np.arange(len(new)))
        self.held, self.order, self.bought, self.price = self.moved

        self.fits, self.settled = np.isfinite(self.held), np.ones(len(new), bool)
        self.floor = self.held.copy()
        if self.tied:
            self._weigh_product_orders(old)

    @property
    def _once(self) -> bool:
        return self.problem.buying is Buying.ONE_PURCHASE

    def _own_costs(self) -> Floats:
        """By award, what it costs apart from its vendor's basket and any product's order."""
        each = self.awards
        cost = each.landed_cost * each.bought - each.preference_credit
        cost += each.distance_freight + each.safety_holding
        if self.problem.buying is Buying.REPEAT_ORDERS:
            alone = self.baskets.orders[self.problem.quotes.vendor[self.plan.quotes]] == 0
            cost += alone * each.delivery + each.ordering + each.cycle_holding + each.shortage
        return cost

    def _weigh_product_orders(self, old: Ints) -> None:
        problem, quotes, new, order = self.problem, self.problem.quotes, self.quote, self.order
        share, quantities = self.share, self.plan.order_quantities
        self.rate = freight_rates(problem, new, share) - freight_rates(problem, old, share)
        self.freight = freight_costs(problem, new, share, quantities)
        self.freight -= freight_costs(problem, old, share, quantities)
        self.fits = (quotes.min_order[new] <= order * _SLACK) & (
            order <= quotes.max_order[new] * _SLACK
        )
        # The held quantities stay the best if their costs are unchanged and no limit is let go.
        pressed = at_limit(order, quotes.min_order[old]) | at_limit(order, quotes.max_order[old])
        if problem.products.order_multiple.any():
            pressed = (quotes.min_order[old] > 0) | np.isfinite(quotes.max_order[old])
        unchanged = (self.rate == 0) | (problem.freight_basis is FreightBasis.PER_UNIT)
        self.settled = self.fits & unchanged & ~pressed
        self.floor = np.where(unchanged & ~pressed, self.held, -np.inf)

    def _moved(self, priced: Problem, rows: Ints, at: Ints) -> Moved:
        """The switches `at`, whose quotes are `rows` of the problem `priced`."""
        share, volume, price = self.share[at], self.volume[at], unit_costs(priced).net_price[rows]
        bought: Floats
        cost: Floats
        order: Floats
        spend: Floats
        if self.tied:
            quantities, bought = self.plan.order_quantities, volume
            cost = share * goods_costs(priced)[rows] + freight_costs(
                priced, rows, share, quantities
            )
            order, spend = share * priced.explode(quantities)[self.material[at]], price * volume
        else:
            days = cycle_days(self.problem, self.plan)[self.gainer[at]]
            cost, order, bought, spend = best_orders(priced, rows, share, days)
            fits = np.isfinite(cost)
            bought, spend = np.where(fits, bought, volume), np.where(fits, spend, price * volume)
        orders = np.divide(bought, order, out=np.ones(len(at)), where=order > 0)
        if not self._once:  # The basket says whether a cycle's charges are due.
            cost = cost - self.baskets.own_charges(self.quote[at], orders)
        extra = cost + np.add(*self.baskets.change(self.quote[at], spend, orders, 1))
        least = Orders(cost, order.copy(), bought.copy(), spend.copy())
        for goal in self.baskets.goals:
            near, more = self._topped_up(priced, rows, at, least, goal)
            vendor, too_small = self.gainer[at[near]], self.baskets.too_small
            dearer = more.cost + np.add(
                *self.baskets.change(self.quote[at[near]], more.spend, orders[near], 1)
            )
            pays = ~too_small(vendor, more.spend)
            pays &= (dearer < extra[near]) | too_small(vendor, spend[near])
            near = near[pays]
            extra[near], spend[near] = dearer[pays], more.spend[pays]
            order[near] = bought[near] = more.load[pays]
        return Moved(self._leaving[at] + extra, order, bought, spend / bought)

    def _topped_up(
        self, priced: Problem, rows: Ints, at: Ints, least: Orders, goal: Floats
    ) -> tuple[Ints, Orders]:
        """Which of the `least` purchases a surplus on their row can take to their vendor's `goal`,
        and the purchases that do."""
        units, quotes = unit_costs(priced), priced.quotes
        wanted = (goal - self.baskets.spend)[self.gainer[at]]
        short = np.isfinite(least.cost) & np.isfinite(wanted) & (wanted > least.spend)
        near = np.flatnonzero(short & (units.net_price[rows] > 0))
        rows, at, price = rows[near], at[near], units.net_price[rows[near]]
        # Incremental tiers add to the least purchase. Any other row is bought alone, with no mix.
        cost, _, bought, spend = (figure[near] * quotes.incremental[rows] for figure in least)
        cost += units.freight_per_delivery[rows] * ~quotes.incremental[rows]
        needed = np.maximum(bought + (wanted[near] - spend) / price, self.volume[at])
        order = smallest_order(priced, rows, needed)
        room = (priced.vendors.capacity - self.load)[self.gainer[at]] / quotes.part_units[rows]
        fits = order <= np.minimum.reduce([quotes.bands[1][rows], priced.available[rows], room])
        unit_cost = (units.evaluated_cost + units.freight - units.freight_per_delivery)[rows]
        cost, spend = cost + unit_cost * (order - bought), spend + price * (order - bought)
        return near[fits], Orders(cost[fits], order[fits], order[fits], spend[fits])

    def repriced(self, chosen: Ints, factor: Floats) -> Moved:
        """Some switches of different awards, with their quoted prices multiplied by `factor`.

        That is the price of the one row, or where packs may be mixed those of all the offer's rows.
        """
        moved, waiting = np.empty((len(Moved._fields), len(chosen))), np.arange(len(chosen))
        while len(waiting):  # The parts of a split may have the same rival, each at its own price.
            now = waiting[np.unique(self.material[chosen[waiting]], return_index=True)[1]]
            rows, award = alternatives(self.problem, self.quote[chosen[now]])
            part, own = (
                with_quotes(self.problem, rows),
                np.searchsorted(rows, self.quote[chosen[now]]),
            )
            factors = np.ones(len(rows))
            factors[own] = factor[now]
            factors = np.where(mixes_packs(part), factor[now][award], factors)
            part = with_columns(part, "quotes", unit_price=part.quotes.unit_price * factors)
            moved[:, now] = self._moved(part, own, chosen[now])
            waiting = np.setdiff1d(waiting, now, assume_unique=True)
        return Moved(*moved)

    def best_breaks(self) -> Bools:
        """The switches to the row that a rival would supply on. With products any row may be it."""
        if self.tied:
            return np.ones(len(self.quote), bool)
        rival = np.cumsum(
            (np.diff(self.award, prepend=0) != 0) | (np.diff(self.gainer, prepend=0) != 0)
        )
        return self.held <= min_by(rival, self.held, len(rival) + 1)[rival]

    def of(self, award: int) -> Ints:
        return np.arange(self.starts[award], self.starts[award + 1])

    def quotes_after(self, switch: int | Ints) -> Ints:
        quotes = self.plan.quotes.copy()
        quotes[self.award[switch]] = self.quote[switch]
        return quotes

    def plan_after(self, chosen: Ints) -> Plan:
        """The plan with some switches of different awards made, as `held` costs them.

        A new award that mixes packs is left to `resized_after`.
        """
        problem, entries = self.problem, self._entries
        if self.tied:
            return replace(entries, quotes=self.quotes_after(chosen))
        stays = ~np.isin(award_numbers(problem, entries)[1], self.award[chosen])
        plan = replace(
            self.plan,
            quotes=np.append(entries.quotes[stays], self.quote[chosen]),
            shares=np.append(entries.shares[stays], self.share[chosen]),
            cycles=None if entries.cycles is None else self.plan.cycles,
        )
        orders = judge(problem, entries).awards.quantity[stays]
        return with_orders(problem, plan, np.append(orders, self.order[chosen]))

    def resized_after(self, chosen: Ints) -> Plan | None:
        """The same with every order worked out anew, where materials have orders of their own."""
        return Sizer(self.problem).plan(self.quotes_after(chosen), self.plan.shares)


def _award_costs(problem: Problem, entries: Plan) -> AwardCosts:
    """The referee's costs, with the entries of mixed packs put together."""
    each, (first, award) = judge(problem, entries).awards, award_numbers(problem, entries)
    if len(first) == len(award):
        return each
    sums = {f.name: sum_by(award, getattr(each, f.name), len(first)) for f in fields(AwardCosts)}
    for price in ("list_price", "net_price", "landed_cost"):
        sums[price] = sum_by(award, getattr(each, price) * each.bought, len(first)) / sums["bought"]
    return AwardCosts(**sums | {"orders": each.orders[first]})


def _pairs(problem: Problem, plan: Plan) -> tuple[Ints, Ints]:
    """Each award with each ordinary bid for its material from a vendor who has no share of it."""
    quotes = problem.quotes
    seat, taken = seats(problem), np.zeros(len(quotes), bool)
    taken[seat[plan.quotes]] = True
    rival = (quotes.max_order > 0) & (quotes.package == NO_PACKAGE) & ~taken[seat]
    rivals = np.flatnonzero(rival)
    rivals = rivals[np.argsort(quotes.pair[rivals], kind="stable")]
    material = quotes.material[plan.quotes]
    starts = np.searchsorted(quotes.material[rivals], material)
    counts = np.searchsorted(quotes.material[rivals], material, "right") - starts
    counts *= plan.shares > 0  # A part that is all surplus has nothing to hand over.
    return np.repeat(np.arange(len(material)), counts), rivals[ranges(starts, counts)]
