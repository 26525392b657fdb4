"""Small problems with shared deliveries, and their least cost by trying every choice."""

from functools import cache
from itertools import product

import numpy as np
from scipy.special import ndtr, ndtri

from solver import Buying, Materials, Policy, Problem, Quotes, Rebates, Rules, Vendors

INF, NAN = np.inf, np.nan
SERVICES = ({}, {"best_service": True}, {"fill_rate": 0.98})
_Z = np.linspace(0, 6, 60_001)


def drawn(seed, materials=3, vendors=3, splits=False):
    """Repeat orders, in which each term is used now and then."""
    rng = np.random.default_rng(seed)

    def some(chance, low, high, count, blank=0):
        values = rng.uniform(low, high, count).round(3)
        return np.where((rng.random() < chance) & (rng.random(count) < 0.7), values, blank)

    need = np.exp(rng.uniform(3, 7.5, materials)).round()
    rows = []
    for material, vendor in product(range(materials), range(vendors)):
        if vendor == material % vendors or rng.random() < 0.75:
            price, pack = rng.uniform(4, 5), rng.choice([0, 0, 6, 24])
            rows.append((material, vendor, price, pack, 0))
            if rng.random() < 0.3:
                rows.append((material, vendor, 0.96 * price, pack, need[material] * rng.random()))
    material, vendor, price, pack, least = map(np.array, zip(*rows, strict=True))
    count, total = len(rows), 4.5 * need.sum()
    rebated = np.flatnonzero(some(0.25, 1, 1, vendors))
    return Problem(
        Vendors(
            [f"V{row}" for row in range(vendors)],
            fixed_cost=some(0.4, 0, 60, vendors),
            distance=np.ones(vendors),
            capacity=some(0.2, 0.6 * need.sum(), 1.1 * need.sum(), vendors, INF),
            max_share=some(0.15, 0.6, 0.95, vendors, 1),
            duty=some(0.2, 0, 0.1, vendors),
            lead_time_days=rng.integers(0, 30, vendors),
            lead_time_std_dev_days=some(0.2, 0, 4, vendors),
            delivery_charge=some(0.8, 10, 90, vendors),
            free_delivery_over=some(0.5, 0.03 * total, 0.3 * total, vendors, INF),
            preference=some(0.2, -0.05, 0.1, vendors),
            min_order_value=some(0.4, 0.01 * total, 0.2 * total, vendors),
            order_cost=some(0.6, 5, 40, vendors),
            order_cycle_days=some(0.15, 10, 60, vendors),
        ),
        Materials(
            [f"M{row}" for row in range(materials)],
            annual_demand=need,
            order_cost=rng.uniform(1, 6, materials),
            demand_std_dev=some(0.9, 0.02, 0.2, materials) * need,
            shortage_cost=some(0.8, 0.2, 8, materials),
        ),
        Quotes(
            material,
            vendor,
            price,
            freight_rate=some(0.15, 0, 0.02, count),
            min_order=least.round(),
            max_order=(least + some(0.25, 0.1, 0.6, count, INF) * need[material]).round(),
            pack_size=pack,
            delivery_charge=some(0.2, 0, 15, count, NAN),
        ),
        freight_basis=rng.choice(["Per unit", "Per delivery", "Published"]),
        rules=Rules(max_vendors=1 if rng.random() < 0.1 else None),
        rebates=Rebates(rebated, rng.uniform(0.3, 0.9, len(rebated)) * total, 0.04),
        policy=Policy(
            Buying.REPEAT_ORDERS,
            holding_rate=0.22,
            max_cover=9 if rng.random() < 0.2 else None,
            splits=splits,
            shared_deliveries=True,
            **SERVICES[seed % 3],
        ),
    )


def _loss(z):
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * ndtr(-z)


_LOSSES = _loss(_Z)


def award_cost(problem, row, share, days, waived):
    """The least that an award costs on a cycle of so many days, or on its own at 0."""
    quotes, vendors, materials, policy = (
        problem.quotes, problem.vendors, problem.materials, problem.policy
    )  # fmt: skip
    material, vendor, pack = quotes.material[row], quotes.vendor[row], quotes.pack_size[row]
    need, price = materials.annual_demand[material], quotes.unit_price[row]
    volume, own = share * need, quotes.delivery_charge[row]
    low = max(quotes.min_order[row], pack, 0 if days else vendors.min_order_value[vendor] / price)
    high = min(quotes.max_order[row], volume * (policy.max_cover or INF) / 12)
    free_from = vendors.free_delivery_over[vendor] / price
    if days:
        order = volume * days / 365 * np.arange(1, 3000 + low * 365 / (volume * days))
    elif pack:
        order = pack * np.arange(1, 3000)
    else:
        order = np.append(volume * np.geomspace(1e-3, 100, 6000), [low, high, free_from])
    order = order[(order >= max(low, 1e-9) * (1 - 1e-9)) & (order <= min(high * (1 + 1e-9), 1e9))]
    if days:
        charge = 0 if waived or np.isnan(own) else own
    else:
        charge = vendors.delivery_charge[vendor] if np.isnan(own) else own
        charge = charge * (order < free_from * (1 - 1e-9)) + vendors.order_cost[vendor]

    landed = price * (1 + vendors.duty[vendor])
    holding, shortage = policy.holding_rate * landed, materials.shortage_cost[material]
    exposed = vendors.lead_time_days[vendor] / 365 + bool(days) * order / volume
    late = need * vendors.lead_time_std_dev_days[vendor] / 365
    spread = share * np.sqrt(materials.demand_std_dev[material] ** 2 * exposed + late**2)
    z = ndtri(policy.service_level)
    if policy.fill_rate:
        z = np.interp(-(1 - policy.fill_rate) * order / np.maximum(spread, 1e-99), -_LOSSES, _Z)
    elif policy.best_service and shortage:
        z = -ndtri(np.clip(holding * order / (shortage * volume), 1e-9, 0.5))
    orders = volume / order
    hauled = {"Per unit": volume, "Per delivery": orders, "Published": volume * orders}
    cost = (materials.order_cost[material] + charge + shortage * spread * _loss(z)) * orders
    cost += holding * (order / 2 + z * spread + bool(days) * max(pack - 1, 0) / 2)
    cost += quotes.freight_rate[row] * hauled[problem.freight_basis]
    return landed * (1 - vendors.preference[vendor]) * volume + cost.min(initial=INF)


def by_enumeration(problem, shares=()):
    """The least evaluated cost. Two vendors may also divide a material in one of `shares`."""
    quotes, vendors, rebates = problem.quotes, problem.vendors, problem.rebates
    cost_of = cache(lambda *award: award_cost(problem, *award))
    need = problem.material_demand[quotes.material]

    @cache
    def vendor_cost(vendor, awards):
        spend = sum(quotes.unit_price[row] * need[row] * share for row, share in awards)
        if sum(need[row] * share for row, share in awards) > vendors.capacity[vendor]:
            return INF, spend
        due = any(np.isnan(quotes.delivery_charge[row]) for row, _ in awards)
        costs = [sum(cost_of(*award, 0, False) for award in awards)]
        own = vendors.order_cycle_days[vendor]
        for days in (
            [own] if own else problem.policy.order_cycles
        ) * problem.policy.shared_deliveries:
            if spend * days / 365 >= vendors.min_order_value[vendor]:
                free = bool(spend * days / 365 >= vendors.free_delivery_over[vendor])
                each = vendors.order_cost[vendor] + vendors.delivery_charge[vendor] * (due > free)
                costs.append(each * 365 / days + sum(cost_of(*one, days, free) for one in awards))
        reached = (rebates.vendor == vendor) & (rebates.spend_from <= spend)
        return vendors.fixed_cost[vendor] + min(costs) - spend * rebates.rebate[
            reached
        ].sum(), spend

    choices = []
    for material in range(len(problem.materials)):
        rows = np.flatnonzero(quotes.material == material).tolist()
        pairs = [(a, b) for a, b in product(rows, rows) if quotes.vendor[a] < quotes.vendor[b]]
        parts = [((a, share), (b, 1 - share)) for a, b in pairs for share in shares]
        choices.append([((row, 1),) for row in rows] + parts)
    best = INF
    for choice in product(*choices):
        by_vendor = {}
        for award in sum(choice, ()):
            vendor = quotes.vendor[award[0]]
            by_vendor[vendor] = (*by_vendor.get(vendor, ()), award)
        cost, spend = np.array([vendor_cost(*each) for each in by_vendor.items()]).T
        if (spend <= vendors.max_share[list(by_vendor)] * spend.sum()).all():
            best = min(best, cost.sum() if len(cost) <= (problem.rules.max_vendors or INF) else INF)
    return best
