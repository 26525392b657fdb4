"""Tiny random problems, and their optima by trying every choice of quotes.

Quantities come from scipy and costs from the referee, so nothing is shared with the search.
"""

import itertools
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog, minimize

from solver import Bom, FreightBasis, Materials, Plan, Problem, Products, Quotes, Rules, Vendors
from solver.problem import Buying, Currencies, Policy, Rebates
from solver.referee import judge

RULE_NAMES = (
    "min_vendors",
    "max_vendors",
    "max_switches",
    "required",
    "excluded",
    "max_share",
    "min_spend",
    "locked_vendor",
    "split",
    "order_multiple",
)


def tiny_problem(seed, rules=False, full=False, terms=False):
    """Sparse, with tight limits and price breaks. `rules` is True for a random mix, or names.

    A `full` one has four to six products, and nearly every material goes into each. With
    `terms` it has a random mix of the quote terms that count With products.
    """
    rng = np.random.default_rng(seed)
    vendors, products, materials = rng.integers(3, 5), rng.integers(1, 4), rng.integers(2, 5)
    products += 3 * full
    filled = 0.9 if full else 0.6
    usage = rng.integers(1, 8, (materials, products)) * (rng.random((materials, products)) < filled)
    demand = rng.uniform(200, 2000, products)
    own = rng.uniform(200, 2000, materials) * ((rng.random(materials) < 0.15) | ~usage.any(axis=1))
    yearly = usage @ demand + own
    order = usage @ (demand * rng.uniform(0.05, 0.3, products)) + own * 0.2
    basis = list(FreightBasis)[rng.integers(3)]
    top_rate = {"Published": 0.002, "Per unit": 0.01, "Per delivery": 5}[basis]
    rows = []
    for material, vendor in itertools.product(range(materials), range(vendors)):
        if rng.random() < 0.75:
            price, rate = rng.uniform(4, 7), rng.uniform(0, top_rate) * (rng.random() < 0.9)
            least = order[material] * rng.uniform(0.2, 1.4) * (rng.random() < 0.6)
            most = max(least, 0.3 * order[material]) * rng.uniform(1.2, 3)
            rows.append(
                (material, vendor, price, rate, least, most if rng.random() < 0.8 else np.inf)
            )
            if rng.random() < 0.15:
                rows.append((material, vendor, 0.93 * price, rate, most, 2 * most))
    problem = Problem(
        Vendors(
            [f"V{row}" for row in range(vendors)],
            fixed_cost=rng.uniform(0, 6000, vendors),
            distance=rng.uniform(10, 200, vendors),
            capacity=np.where(
                rng.random(vendors) < 0.3, 1e12, yearly.sum() * rng.uniform(0.4, 1, vendors)
            ),
        ),
        Materials(
            [f"M{row}" for row in range(materials)],
            holding_cost=rng.uniform(0.2, 2, materials),
            annual_demand=own,
            order_cost=rng.uniform(20, 200, materials),
        ),
        Quotes(*zip(*rows, strict=True)) if rows else Quotes(),
        Products(
            [f"P{row}" for row in range(products)],
            demand,
            demand * rng.uniform(0, 0.3, products),
            *(
                rng.uniform(*span, products)
                for span in [(0, 30), (50, 300), (2, 10), (15, 20), (5, 20)]
            ),
        ),
        Bom(*np.nonzero(usage.T), usage.T[np.nonzero(usage.T)]),
        basis,
    )
    if rules is True:
        rules = [name for name in RULE_NAMES if rng.random() < 0.25]
    for name in rules or ():
        problem = _with_rule(problem, name, rng)
    return _with_terms(problem, rng) if terms else problem


def _with_terms(problem, rng):
    vendors, quotes, need = problem.vendors, problem.quotes, problem.material_demand

    def some(table, low, high, blank):
        count = len(table)
        return np.where(rng.random(count) < 0.4, rng.uniform(low, high, count), blank)

    tops = {"discount": 0.1, "duty": 0.2, "freight_per_unit": 1, "defect_rate": 0.05}
    tops |= {"lead_time_days": 90, "lead_time_std_dev_days": 20}
    per = np.where(rng.random(len(quotes)) < 0.2, 100, 1)
    tiers = [
        (vendor, 6 * need.sum() * rng.uniform(0, 0.9), rng.uniform(0, 0.2), incremental)
        for vendor, incremental in enumerate(rng.random(len(vendors)) < 0.4)
        for _ in range(rng.integers(4))
    ]
    return replace(
        problem,
        vendors=replace(
            vendors,
            currency=rng.integers(-1, 1, len(vendors)),
            **{name: some(vendors, 0, top, 0) for name, top in tops.items()},
        ),
        quotes=replace(
            quotes,
            unit_price=quotes.unit_price * per,
            price_per=per,
            available=need[quotes.material] * some(quotes, 0.6, 3, np.inf),
            **{name: some(quotes, 0, top, np.nan) for name, top in tops.items()},
        ),
        materials=replace(problem.materials, demand_std_dev=need * some(need, 0, 0.3, 0)),
        currencies=Currencies(["EUR"], rng.uniform(0.9, 1.1)),
        rebates=Rebates(*zip(*tiers, strict=True)) if tiers else Rebates(),
        policy=Policy(Buying.WITH_PRODUCTS),
    )


def _with_rule(problem, name, rng):
    vendors, materials, products = problem.vendors, problem.materials, problem.products
    one_vendor = np.arange(len(vendors)) == rng.integers(len(vendors))
    one_material = np.arange(len(materials)) == rng.integers(len(materials))
    if name in ("min_vendors", "max_vendors", "max_switches"):
        limit = int(rng.integers(1, 3)) + {"min_vendors": 1, "max_switches": -1}.get(name, 0)
        current = rng.integers(-1, len(vendors), len(materials))
        rules = Rules(**{**vars(problem.rules), name: limit})
        return replace(problem, rules=rules, materials=replace(materials, current_vendor=current))
    if name == "order_multiple":
        multiple = np.round(products.annual_demand / 12, -1) * (np.arange(len(products)) < 2)
        return replace(problem, products=replace(products, order_multiple=multiple))
    if name == "split":
        split = {int(one_material.argmax()): [(0.7, 0.3), (0.5, 0.5)][rng.integers(2)]}
        return replace(problem, materials=replace(materials, split=split))
    if name == "locked_vendor":
        locked = np.where(one_material, one_vendor.argmax(), -1)
        return replace(problem, materials=replace(materials, locked_vendor=locked))
    value = {
        "max_share": rng.uniform(0.3, 0.9, len(vendors)),
        "min_spend": rng.uniform(0, 3, len(vendors)) * problem.material_demand.sum(),
    }.get(name, one_vendor)
    return replace(problem, vendors=replace(vendors, **{name: value}))


def optimum(problem):
    """The least evaluated cost, or None where there is no valid plan."""
    awards = []
    for material in np.flatnonzero(problem.material_demand > 0):
        shares = problem.materials.shares(material)
        offers = np.flatnonzero(problem.quotes.material == material)
        picks = itertools.permutations(offers, len(shares))
        awards.append([list(zip(pick, shares, strict=True)) for pick in picks])
    candidates = []
    for combination in itertools.product(*awards):
        quotes, shares = (
            np.array(part) for part in zip(*itertools.chain(*combination), strict=True)
        )
        plan = Plan(quotes, shares, problem.line_demand)
        verdict = judge(problem, plan)
        on_orders = ("min_order", "max_order", "order_multiple")
        if all(violation.column in on_orders for violation in verdict.violations):
            costs = verdict.costs
            floor = costs.vendor_fixed + costs.material_purchase + costs.product_purchase
            floor -= verdict.preference_credit
            candidates.append((floor, plan))
    best = np.inf
    for floor, plan in sorted(candidates, key=lambda candidate: candidate[0]):
        if floor < best:
            best = min(best, cost_of_awards(problem, plan.quotes, plan.shares, best))
    return None if best == np.inf else best


def cost_of_awards(problem, quotes, shares, cutoff=np.inf):
    """The cost at the best quantities; infinite if none fit."""
    lines = np.flatnonzero(problem.line_demand > 0)
    demand, unit = problem.line_demand[lines], np.eye(len(problem.line_demand))[lines]

    def total(years):
        return judge(problem, Plan(quotes, shares, (years * demand) @ unit)).evaluated_cost

    # The cost is c + Σ a / t + b · t in each line's years of demand t; three points give a and b.
    ones, base = np.ones(len(lines)), total(np.ones(len(lines)))
    up, down = (
        np.array([total(ones + k * e) - base for e in np.eye(len(lines))]) for k in (1, -0.5)
    )
    a, b = (2 * up + 4 * down) / 3, (4 * up + 2 * down) / 3
    constant = base - a.sum() - b.sum()
    material = problem.quotes.material[quotes]
    usage = np.array([shares * problem.explode(row)[material] for row in unit * demand[:, None]]).T
    least, most = problem.quotes.min_order[quotes], problem.quotes.max_order[quotes]
    if not most.all():
        return np.inf
    rows = np.vstack(
        [
            usage[most < np.inf] / most[most < np.inf, None],
            -usage[least > 0] / least[least > 0, None],
        ]
    )
    limits = np.concatenate([np.ones((most < np.inf).sum()), -np.ones((least > 0).sum())])
    multiple = np.append(problem.products.order_multiple, np.zeros(len(problem.materials)))
    step = multiple[lines] / demand

    def branch(low, high, best):
        if (low > high).any() or constant + 2 * np.sqrt(np.abs(a * b)).sum() >= best:
            return best
        years = _best_years(a, b, rows, limits, low, high)
        cost = np.inf if years is None else constant + a @ (1 / years) + b @ years
        if cost >= best:
            return best
        for line in np.flatnonzero(step):
            steps = years[line] / step[line]
            if abs(steps - round(steps)) > 1e-6:
                below, above = high.copy(), low.copy()
                below[line], above[line] = np.floor(steps) * step[line], np.ceil(steps) * step[line]
                return branch(above, high, branch(low, below, best))
        return cost

    cost = branch(np.maximum(step, 1e-7), 1e3 * ones, cutoff)
    return cost if cost < cutoff else np.inf


def _best_years(a, b, rows, limits, low, high):
    """The t in a box that minimises Σ a / t + b · t with `rows` · t ≤ `limits`; None if none fits.

    SLSQP is quick, but now and then fails or finds no way in. Cutting planes always end.
    """
    free = np.clip(np.sqrt(np.maximum(a, 0) / np.maximum(b, 1e-30)), low, high)
    if (rows @ free <= limits).all():
        return free
    scale = 20 * np.sqrt(np.abs(a * b)).sum()
    found = minimize(
        lambda z: (a @ np.exp(-z) + b @ np.exp(z)) / scale,
        np.log(np.clip(1e-3, free, high)),
        jac=lambda z: (b * np.exp(z) - a * np.exp(-z)) / scale,
        bounds=np.log([low, high]).T,
        constraints={
            "type": "ineq",
            "fun": lambda z: limits - rows @ np.exp(z),
            "jac": lambda z: -rows * np.exp(z),
        },
        method="SLSQP",
        options={"ftol": 1e-13, "maxiter": 60},
    )
    years = np.exp(found.x)
    if found.status == 0 and (rows @ years <= limits + 1e-9).all():
        return years

    # The second half of the columns stands for a / t, and lies above its tangents.
    box = [*zip(low, high, strict=True)] + [(0, None)] * len(a)
    rows, point, best = np.hstack([rows, 0 * rows]), free, np.inf
    for _ in range(200):
        rows = np.vstack([rows, -np.hstack([np.diag(a / point**2), np.eye(len(a))])])
        limits = np.append(limits, -2 * a / point)
        relaxed = linprog(np.append(b, np.ones(len(a))), rows, limits, bounds=box)
        if relaxed.status == 2:
            return None
        trial = relaxed.x[: len(a)]
        if (cost := a @ (1 / trial) + b @ trial) < best:
            best, years = cost, trial
        if best - relaxed.fun < 1e-8 * best:
            break
        point = np.maximum(trial, point / 4)
    return years
