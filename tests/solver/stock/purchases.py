"""Small purchases with mixed packs, and two plain ways to solve them."""

from collections import defaultdict
from itertools import product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from solver import Buying, Materials, Policy, Problem, Quotes, Rebates, Rules, Vendors
from solver.offers import Alternate, with_alternates

INF, NAN = np.inf, np.nan


def drawn(seed, needs=4, vendors=3, largest=60, splits=False, spend_rules=False):
    """A purchase in which each term is used now and then."""
    rng = np.random.default_rng(seed)

    def some(chance, values, blank):
        """`values` in half of the problems or so, and there on half of the rows."""
        return np.where((rng.random() < chance) & (rng.random(len(values)) < 0.6), values, blank)

    def by_vendor(chance, low, high, blank=0):
        return some(chance, rng.uniform(low, high, vendors).round(2), blank)

    need = rng.integers(3, largest, needs) + (rng.random() < 0.15) * 0.5
    spare = np.flatnonzero(rng.random(needs) < 0.3 * (not spend_rules))
    rows = []
    for material, vendor in product(range(needs + len(spare)), range(vendors)):
        if vendor != material % vendors and rng.random() < 0.25:
            continue
        price = rng.uniform(4, 6)
        for pack in rng.choice([0, 2, 5, 12, 25], rng.integers(1, 4), replace=False):
            each = round(price * (1 - 0.008 * pack) * rng.uniform(0.95, 1.05), 2)
            rows.append((material, vendor, each, pack, 0))
            if rng.random() < 0.25 * (not spend_rules):
                rows.append(
                    (material, vendor, round(0.9 * each, 2), pack, rng.integers(5, largest))
                )
    material, vendor, price, pack, least = map(np.array, zip(*rows, strict=True))
    count, total = len(rows), 5 * need.sum()
    quotes = Quotes(
        material,
        vendor,
        price,
        freight_rate=some(0.15, rng.uniform(0, 0.5, count), 0),
        min_order=least,
        max_order=some(0.25, least + rng.integers(5, largest, count), INF),
        available=some(0.25, rng.integers(largest // 3, 2 * largest, count), INF),
        pack_size=pack,
        duty=some(0.2, rng.uniform(0, 0.2, count), NAN),
        delivery_charge=some(0.2, rng.uniform(0, 15, count), NAN),
    )
    terms = Vendors(
        [f"V{row}" for row in range(vendors)],
        fixed_cost=by_vendor(0.3, 0, 30),
        distance=np.ones(vendors),
        capacity=by_vendor(0.25, 0.4 * need.sum(), 1.1 * need.sum(), INF),
        freight_per_unit=by_vendor(0.3, 0, 0.6),
        delivery_charge=by_vendor(0.6, 5, 40),
        free_delivery_over=by_vendor(0.4, 0.2 * total, total, INF),
        min_order_value=by_vendor(0.6, 0.2 * total, 1.1 * total),
        preference=by_vendor(0.3, -0.1, 0.15),
        max_share=by_vendor(0.7 * spend_rules, 0.45, 0.8, 1),
        min_spend=by_vendor(0.7 * spend_rules, 0.2 * total, 0.7 * total),
    )
    rebated = np.flatnonzero(by_vendor(0.3, 1, 1))
    problem = Problem(
        terms,
        Materials(
            [f"M{row}" for row in range(needs + len(spare))],
            annual_demand=np.append(need, np.zeros(len(spare))),
        ),
        quotes,
        freight_basis=rng.choice(["Per unit", "Per delivery"]),
        rules=Rules(max_vendors=2 if rng.random() < 0.2 else None),
        rebates=Rebates(rebated, rng.uniform(0.3, 1, len(rebated)) * total, 0.08),
        policy=Policy(Buying.ONE_PURCHASE, splits=splits, min_share=splits * rng.choice([0, 0.2])),
    )
    units = rng.choice([1, 1, 2, 0.5], len(spare))
    alternates = [Alternate(m, needs + k, units[k]) for k, m in enumerate(spare.tolist())]
    return with_alternates(problem, alternates)


class _Rows:
    """What each row of the quotes costs, and the rows of each offer."""

    def __init__(self, problem):
        quotes, vendors = problem.quotes, problem.vendors
        self.need = problem.material_demand[quotes.material]
        self.price = quotes.unit_price / quotes.price_per
        landed = self.price * (1 + problem.term("duty")) + problem.term("freight_per_unit")
        once = problem.freight_basis == "Per delivery"
        self.each = landed * (1 - vendors.preference[quotes.vendor])
        self.each += quotes.freight_rate * (not once)
        self.fixed = quotes.freight_rate * once
        self.step = np.where(quotes.pack_size > 0, quotes.pack_size, self.need % 1 == 0)
        self.most = np.minimum(quotes.max_order, problem.available)
        self.offers = defaultdict(list)
        for row in np.flatnonzero(self.need > 0):
            self.offers[quotes.material[row], quotes.vendor[row], quotes.part[row]].append(row)


class _Program:
    def __init__(self):
        self.columns, self.rows = [], []

    def column(self, cost=0.0, top=1.0, whole=True):
        self.columns.append((cost, top, whole))
        return len(self.columns) - 1

    def row(self, terms, low=-INF, high=INF):
        self.rows.append((terms, low, high))

    def least(self):
        matrix = np.zeros((len(self.rows), len(self.columns)))
        for line, (terms, _, _) in zip(matrix, self.rows, strict=True):
            for column, value in terms:
                line[column] += value
        cost, top, whole = zip(*self.columns, strict=True)
        _, low, high = zip(*self.rows, strict=True)
        found = milp(
            cost,
            integrality=whole,
            bounds=Bounds(0, top),
            constraints=LinearConstraint(matrix, low, high),
            options={"mip_rel_gap": 1e-7},
        )
        return INF if found.x is None else found.fun


def by_program(problem):
    """The least evaluated cost, with a column for the packs of each row. No rule may read spend."""
    rows, quotes, vendors, program = _Rows(problem), problem.quotes, problem.vendors, _Program()
    column, row = program.column, program.row
    used = [column(cost) for cost in vendors.fixed_cost]
    free = [column() for _ in used]
    pays = [column(charge) for charge in vendors.delivery_charge]
    spend, load, shares = defaultdict(list), defaultdict(list), defaultdict(list)
    big = 12 * problem.material_demand.sum() + 60
    for (material, vendor, _), offer in rows.offers.items():
        wins, share = column(), column(whole=not problem.policy.splits)
        row([(wins, 1), (used[vendor], -1)], high=0)
        row([(share, 1), (wins, -1)], high=0)
        row([(share, 1), (wins, -problem.policy.min_share if problem.policy.splits else -1)], low=0)
        charge, units, sizes, room = column(1, INF, False), [], defaultdict(list), []
        for at in offer:
            step = rows.step[at] or 1
            taken = column(rows.fixed[at])
            packs = column(rows.each[at] * step, big / step, rows.step[at] > 0)
            row([(packs, step), (taken, -max(quotes.min_order[at], rows.step[at]))], low=0)
            row([(packs, step), (taken, -min(rows.most[at], big))], high=0)
            row([(taken, 1), (wins, -1)], high=0)
            if np.isnan(own := quotes.delivery_charge[at]):
                row([(pays[vendor], 1), (taken, -1), (free[vendor], 1)], low=0)
            else:
                row([(charge, 1), (taken, -own), (free[vendor], own)], low=0)
            largest = column()  # whether this row's Available is the one that holds for the mix
            row([(largest, 1), (taken, -1)], high=0)
            room.append((largest, -min(problem.available[at], big)))
            units.append((packs, step))
            sizes[quotes.pack_size[at]].append((taken, 1))
            spend[vendor].append((packs, step * rows.price[at]))
            load[vendor].append((packs, step * quotes.part_units[at]))
        for size in sizes.values():
            row(size, high=1)
        row([(largest, 1) for largest, _ in room], high=1)
        row(units + room, high=0)
        row([*units, (share, -problem.material_demand[material])], low=0)
        shares[material].append((share, 1))
    for material in np.flatnonzero(problem.material_demand):
        row(shares[material], 1, 1)
    for vendor, each in enumerate(used):
        row(load[vendor], high=vendors.capacity[vendor])
        row([*spend[vendor], (each, -vendors.min_order_value[vendor])], low=0)
        row([*spend[vendor], (free[vendor], -min(vendors.free_delivery_over[vendor], 1e5))], low=0)
    rebates = problem.rebates
    for vendor, start, rate in zip(rebates.vendor, rebates.spend_from, rebates.rebate, strict=True):
        reached, earning = column(), column(-rate, INF, False)
        row([*spend[vendor], (reached, -start)], low=0)
        row([*spend[vendor], (earning, -1)], low=0)
        row([(earning, 1), (reached, -10 * big)], high=0)
    row([(each, 1) for each in used], high=problem.rules.max_vendors or INF)
    return program.least()


def by_enumeration(problem, most_units):
    """The least evaluated cost of two needs, among all mixes of up to `most_units`."""
    rows, vendors = _Rows(problem), problem.vendors
    first, second = (_awards(problem, rows, material, most_units) for material in (0, 1))
    if not len(first) or not len(second):
        return INF
    both = first[:, None], second[None, :]
    cost = sum(award[..., 1] for award in both)
    measured_total, counted = sum(award[..., 4] for award in both), 0
    rebates = problem.rebates
    for vendor in range(len(vendors)):
        _, _, units, spend, measured, charges, due = np.moveaxis(
            sum(award * (award[..., :1] == vendor) for award in both), -1, 0
        )
        used = units > 0
        counted += used
        charges = charges + (due > 0) * vendors.delivery_charge[vendor]
        cost = cost + used * vendors.fixed_cost[vendor]
        cost += charges * (spend < vendors.free_delivery_over[vendor] - 1e-9)
        for tier in np.flatnonzero(rebates.vendor == vendor):
            cost -= rebates.rebate[tier] * spend * (spend >= rebates.spend_from[tier])
        fits = (spend >= vendors.min_order_value[vendor] - 1e-9) & (
            units <= vendors.capacity[vendor]
        )
        fits &= measured >= vendors.min_spend[vendor] - 1e-9
        fits &= measured <= vendors.max_share[vendor] * measured_total + 1e-9
        cost[used & ~fits] = INF
    return cost[counted <= (problem.rules.max_vendors or INF)].min(initial=INF)


def _awards(problem, rows, material, most_units):
    """Vendor, cost, units, spend, spend on the need, own charge, and if the vendor's is due."""
    quotes, found = problem.quotes, []
    for (own, vendor, _), offer in rows.offers.items():
        if own != material:
            continue
        offer = np.array(offer)
        amounts = [
            np.arange(0, min(most_units, rows.most[at]) + 0.1, rows.step[at] or 0.5) for at in offer
        ]
        units = np.array(list(product(*amounts)))
        total, taken, need = units.sum(axis=1), units > 0, problem.material_demand[material]
        room = np.where(taken, problem.available[offer], 0).max(axis=1)
        keep = (total >= need) & (total <= np.minimum(room, most_units))
        units, total, taken = units[keep], total[keep], taken[keep]
        spend, charges = units @ rows.price[offer], quotes.delivery_charge[offer]
        columns = (
            np.full(len(units), vendor),
            units @ rows.each[offer] + taken @ rows.fixed[offer],
            *(total, spend, spend / total * need),
            (taken * np.nan_to_num(charges)).max(axis=1),
            (taken & np.isnan(charges)).any(axis=1),
        )
        found.append(np.column_stack(columns))
    return np.vstack(found)
