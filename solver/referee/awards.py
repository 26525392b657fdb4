"""What each award of a plan costs, term by term."""

from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.problem import DAYS_A_YEAR, TOLERANCE, Buying, FreightBasis, Problem
from solver.referee.service import losses, safety_factors
from solver.result import Plan
from solver.tables import stock_level
from solver.terms import carries_free_stock


def no_entries() -> Floats:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class AwardCosts:
    """One entry an award, in the plan's order. Amounts are for a year, or for the one purchase.

    `volume` is the award's share of the need, and `bought` the good units paid for, any surplus
    included. `quantity` is one order, and `orders` their number. `list_price` (before the
    discount), `net_price` and `landed_cost` are home money a unit: the order's mean, where tiers
    are incremental. `safety_stock` and `reorder_point` are units. From `spend` to `shortage`
    all is money, and so is `preference_credit`. An award on its vendor's cycle is ordered every
    `review_days`, up to `order_up_to` units; both are 0 for any other. `safety_factor` is z, and
    `units_short` the expected shortage between two orders.
    """

    volume: Floats
    bought: Floats
    quantity: Floats
    orders: Floats
    list_price: Floats
    net_price: Floats
    landed_cost: Floats
    safety_stock: Floats
    reorder_point: Floats
    spend: Floats
    duty: Floats
    rejects: Floats
    unit_freight: Floats
    distance_freight: Floats
    delivery: Floats
    ordering: Floats
    cycle_holding: Floats
    safety_holding: Floats
    shortage: Floats
    preference_credit: Floats = field(default_factory=no_entries)
    review_days: Floats = field(default_factory=no_entries)
    order_up_to: Floats = field(default_factory=no_entries)
    safety_factor: Floats = field(default_factory=no_entries)
    units_short: Floats = field(default_factory=no_entries)


def cost_awards(problem: Problem, plan: Plan) -> AwardCosts:
    """Each award is costed as it stands, whether or not it is allowed."""
    quotes, materials, rows, buying = problem.quotes, problem.materials, plan.quotes, problem.buying
    material, vendor = quotes.material[rows], quotes.vendor[rows]
    repeated, stocked = buying is Buying.REPEAT_ORDERS, buying is not Buying.ONE_PURCHASE
    need = problem.material_demand[material]
    volume, quantity = plan.shares * need, _quantities(problem, plan)
    on_cycle = cycle_days(problem, plan)[vendor] > 0

    listed = quotes.unit_price * problem.exchange_rate / quotes.price_per
    list_price = _mean_price(problem, rows, quantity, listed)
    net_price = _mean_price(problem, rows, quantity, listed * (1 - problem.term("discount")))
    duty, carriage = problem.term("duty")[rows], problem.term("freight_per_unit")[rows]
    good = 1 - problem.term("defect_rate")[rows]
    landed_cost = (net_price * (1 + duty) + carriage) / good
    holding = materials.holding_cost[material]
    holding = stocked * (holding + repeated * problem.holding_rate[material] * landed_cost)

    bought: Floats
    if buying is Buying.WITH_PRODUCTS:
        bought, (orders, hauled) = volume, _with_products(problem, plan)
    else:
        bought = quantity
        if repeated:
            carried = (holding > 0) | _carried_free(problem, rows, volume) | on_cycle
            bought = np.where(carried, volume, np.maximum(volume, quantity))
        orders = np.divide(bought, quantity, out=np.zeros(len(rows)), where=quantity > 0)
        hauled = bought * orders
    charged = {
        FreightBasis.PUBLISHED: hauled,
        FreightBasis.PER_UNIT: bought,
        FreightBasis.PER_DELIVERY: orders,
    }[problem.freight_basis]

    lead_time = problem.term("lead_time_days")[rows] / DAYS_A_YEAR
    lateness = problem.term("lead_time_std_dev_days")[rows] / DAYS_A_YEAR
    review = np.divide(quantity, volume, out=np.zeros(len(rows)), where=on_cycle & (volume > 0))
    variance = problem.demand_variance(material, lead_time + review) + (need * lateness) ** 2
    spread = stocked * plan.shares * np.sqrt(variance)
    shortage_cost = repeated * materials.shortage_cost[material]
    z = safety_factors(problem, quantity, spread, holding, shortage_cost * volume)
    short = spread * losses(z)
    # An order on a cycle is rounded up to whole packs, which adds half a pack on average.
    rounding = on_cycle * np.maximum(quotes.pack_size[rows] - 1, 0)
    order_cost = materials.order_cost[material] + ~on_cycle * problem.vendors.order_cost[vendor]
    spend, whole = net_price * bought, materials.whole_stock[material]
    return AwardCosts(
        volume=volume,
        bought=bought,
        quantity=quantity,
        orders=orders,
        list_price=list_price,
        net_price=net_price,
        landed_cost=landed_cost,
        safety_stock=z * spread,
        reorder_point=stock_level(stocked * volume * lead_time + z * spread, whole),
        spend=spend,
        duty=spend * duty,
        rejects=spend * (1 + duty) * (1 / good - 1),
        unit_freight=carriage * bought / good,
        distance_freight=quotes.freight_rate[rows] * problem.vendors.distance[vendor] * charged,
        delivery=_delivery_charges(problem, plan, net_price * quantity, spend) * orders,
        ordering=repeated * order_cost * orders,
        cycle_holding=holding * (quantity + rounding) / 2,
        safety_holding=holding * z * spread,
        shortage=shortage_cost * short * orders,
        preference_credit=problem.preference[rows] * landed_cost * bought,
        review_days=review * DAYS_A_YEAR,
        order_up_to=on_cycle * stock_level(volume * (lead_time + review) + z * spread, whole),
        safety_factor=z,
        units_short=short,
    )


def cycle_days(problem: Problem, plan: Plan) -> Floats:
    """By vendor, the days between its orders; 0 where each material is ordered on its own."""
    if plan.cycles is None or problem.buying is not Buying.REPEAT_ORDERS:
        return np.zeros(len(problem.vendors))
    return np.asarray(plan.cycles, float)


def joint_orders(problem: Problem, plan: Plan) -> Floats:
    """By vendor, the number of orders that its awards share: a year's, or the one purchase."""
    days = cycle_days(problem, plan)
    if problem.buying is Buying.ONE_PURCHASE:
        return np.ones(len(days))
    return np.divide(DAYS_A_YEAR, days, out=np.zeros(len(days)), where=days > 0)


def order_values(problem: Problem, plan: Plan, own: Floats, spend: Floats) -> Floats:
    """The value of the order that each award is on: its `own`, or its vendor's mean joint one."""
    vendor = problem.quotes.vendor[plan.quotes]
    joint = joint_orders(problem, plan)[vendor]
    whole = sum_by(vendor, spend, len(problem.vendors))[vendor]
    return np.divide(whole, joint, out=np.array(own, float), where=joint > 0)


def steps(problem: Problem, rows: Ints) -> Floats:
    """What an order on each quote must be a whole multiple of; 0 for any amount."""
    pack = problem.quotes.pack_size[rows] * (problem.buying is not Buying.WITH_PRODUCTS)
    need = problem.material_demand[problem.quotes.material[rows]]
    whole = np.isclose(need, np.rint(need), 1e-12, 0) & (problem.buying is Buying.ONE_PURCHASE)
    return np.where(pack > 0, pack, whole)


def _quantities(problem: Problem, plan: Plan) -> Floats:
    material = problem.quotes.material[plan.quotes]
    if plan.award_quantities is not None and problem.buying is not Buying.WITH_PRODUCTS:
        return np.asarray(plan.award_quantities, float)
    if problem.buying is not Buying.ONE_PURCHASE:
        return plan.shares * problem.explode(plan.order_quantities)[material]
    return smallest_order(problem, plan.quotes, plan.shares * problem.material_demand[material])


def smallest_order(problem: Problem, rows: Ints, units: Floats) -> Floats:
    """The smallest order of at least `units` that each quote's Min order and packs allow."""
    step = steps(problem, rows)
    least = np.maximum(np.maximum(units, step), problem.quotes.min_order[rows])
    count = np.ceil(least / np.where(step > 0, step, 1) * (1 - 1e-12))
    return np.where(step > 0, step * count, least)


def _mean_price(problem: Problem, rows: Ints, quantity: Floats, price: Floats) -> Floats:
    """The price a unit of an order, over all its bands where the tiers are incremental."""
    quotes = problem.quotes
    if problem.buying is Buying.WITH_PRODUCTS or not quotes.incremental[rows].any():
        return price[rows]
    ordered, (start, end) = np.zeros(len(quotes)), quotes.bands
    ordered[quotes.pair[rows]] = quantity
    units = quotes.incremental * np.clip(ordered[quotes.pair] - start, 0, end - start)
    value = sum_by(quotes.pair, units * price, len(quotes))[quotes.pair[rows]]
    return np.divide(
        value, quantity, out=price[rows], where=quotes.incremental[rows] & (quantity > 0)
    )


def _carried_free(problem: Problem, rows: Ints, volume: Floats) -> Bools:
    quotes = problem.quotes
    capped = (quotes.min_order[rows] <= volume) & np.isfinite(quotes.max_order[rows])
    return capped & carries_free_stock(problem)


def _with_products(problem: Problem, plan: Plan) -> tuple[Floats, Floats]:
    """Each award's deliveries a year, and the units that the Published basis charges.

    Every vendor of a split material delivers its part of every order.
    """
    quantity, usage = plan.order_quantities, problem.usage
    material = problem.quotes.material[plan.quotes]
    orders = np.zeros(len(quantity))
    np.divide(problem.line_demand, quantity, out=orders, where=quantity > 0)
    deliveries = sum_by(usage.material, orders[usage.product], len(problem.materials))
    hauled = plan.shares * problem.explode(problem.line_demand * orders)[material]
    return deliveries[material], hauled


def _delivery_charges(problem: Problem, plan: Plan, own_value: Floats, spend: Floats) -> Floats:
    """What each award pays for one delivery. On a joint order, that is only a charge of its own."""
    rows, vendor = plan.quotes, problem.quotes.vendor[plan.quotes]
    if problem.buying is Buying.WITH_PRODUCTS:
        return np.zeros(len(rows))
    own = np.nan_to_num(problem.quotes.delivery_charge[rows])
    joint = joint_orders(problem, plan)[vendor] > 0
    charge = np.where(joint, own, problem.term("delivery_charge")[rows])
    value = order_values(problem, plan, own_value, spend)
    return charge * (value < problem.vendors.free_delivery_over[vendor] * (1 - TOLERANCE))
