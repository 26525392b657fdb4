"""Proven gaps at the default limit: the paper's large classes, a full BOM, and tenders with a BOM.

It fails if a bound lies above a known plan. A target that is missed is marked in the table.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import data, harness
from benchmarks.harness import money, percent, seconds
from benchmarks.traces import NEAR, trace
from solver import (
    Attribute,
    AwardRule,
    Bom,
    Condition,
    FreightBasis,
    Materials,
    Measure,
    Package,
    Problem,
    Products,
    Quotes,
    Rules,
    Vendors,
    with_packages,
)
from solver.instances import generate

TIME_LIMIT, QUICK_TIME_LIMIT = 10, 1
# The gap that each is to reach. The last has no public instance.
TARGETS = {"25-50-100": 0.005, "25-100-100": 0.005, "50-50-100": 0.005, "50-100-100": 0.02}
TARGETS |= {"60-80-200": 0.055}


def bom_tender(vendors: int, products: int, materials: int, most: int | None, seed: int) -> Problem:
    """Each material goes into two products. Half the pairs are quoted, some with a Min order.

    One dear vendor quotes everything, and at `most` so many may be used.
    """
    rng = np.random.default_rng(seed)
    demand, price = rng.lognormal(7, 1, products), rng.lognormal(0, 1, materials)
    user = np.concatenate([rng.choice(products, 2, replace=False) for _ in price])
    need = demand[user].reshape(-1, 2).sum(axis=1)
    material, vendor = np.nonzero(rng.random((materials, vendors)) < [1] + [0.5] * (vendors - 1))
    least = need[material] * rng.lognormal(-2, 1, len(vendor)) * (vendor % 2)
    quoted = price[material] * rng.lognormal(0, 0.08, len(vendor)) * np.where(vendor, 1, 1.2)
    each_vendor, each_product = np.ones(vendors), np.ones(products)
    return Problem(
        Vendors(
            [f"V{row}" for row in range(vendors)],
            0.004 * need @ price * each_vendor,
            100 * each_vendor,
        ),
        Materials([f"M{row}" for row in range(materials)], holding_cost=0.2 * price),
        Quotes(material, vendor, quoted, rng.uniform(0.01, 0.05, len(vendor)), least),
        Products(
            [f"P{row}" for row in range(products)],
            demand,
            order_cost=300 * each_product,
            holding_cost=2 * each_product,
        ),
        Bom(user, np.repeat(np.arange(materials), 2), np.ones(len(user))),
        FreightBasis.PER_DELIVERY,
        Rules(max_vendors=most),
    )


def with_award_rules(problem: Problem, seed: int) -> Problem:
    """Three vendors in each of five categories, 40% to small vendors, and a package a vendor."""
    rng, quotes = np.random.default_rng(seed), problem.quotes
    vendors, materials = len(problem.vendors), len(problem.materials)
    sizes = ["Large" if row % 4 < 3 else "Small" for row in range(vendors)]
    small = Condition(Attribute("vendors", "Size"), "=", "Small")
    problem = replace(
        problem,
        vendors=replace(problem.vendors, attributes={"Size": sizes}),
        materials=replace(
            problem.materials, attributes={"Category": [row % 5 for row in range(materials)]}
        ),
        award_rules=(
            AwardRule(Measure.VENDORS, at_most=3, for_each=(Attribute("materials", "Category"),)),
            AwardRule(Measure.SHARE_OF_SPEND, at_least=0.4, vendors=(small,)),
        ),
    )
    quoted = (rng.permutation(quotes.material[quotes.vendor == row]) for row in range(vendors))
    offers = [
        Package(f"K{row}", row, tuple(own[:5].tolist()), 0.1) for row, own in enumerate(quoted)
    ]
    return with_packages(problem, offers)


TENDERS: dict[str, Callable[[int], Problem]] = {
    "16-10-200, at most 4 vendors": partial(bom_tender, 16, 10, 200, 4),
    "40-50-1500, at most 8 vendors": partial(bom_tender, 40, 50, 1500, 8),
    "16-10-200, rules and packages": lambda s: with_award_rules(
        bom_tender(16, 10, 200, None, s), s
    ),
}


def main(argv: Sequence[str] | None = None) -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--generated", type=int, default=0, help="further instances of each kind")
    arguments = parser.parse_args(argv)
    limit, rows, runs = QUICK_TIME_LIMIT if arguments.quick else TIME_LIMIT, [], {}
    for kind, name, problem, answer in _cases(arguments.data / "paper", arguments.generated):
        harness.note(name)
        runs[name] = run = trace(problem, time_limit=limit)
        run.check_bound(answer)
        best, target = min(answer, run.cost or np.inf), TARGETS.get(kind)
        missed = target is not None and (run.gap is None or run.gap > target)
        aim = "" if target is None else f"{target:.1%}" + ", missed" * missed
        reached = run.time_to(best * (1 + NEAR))
        rows.append([name, money(run.cost), reached, percent(run.gap), aim, seconds(run.seconds)])
    harness.save(arguments.output, "with_products", runs)
    harness.table(
        f"With products, by hybrid in {limit} s. Names give vendors-products-materials.",
        ["Instance", "Cost", "To 0.1%, s", "Proven gap", "Target", "Solving, s"],
        rows,
    )


def _of_class(name: str, seed: int) -> Problem:
    vendors, products, materials = map(int, name.split("-"))
    return generate(vendors, products, materials, seed)


def _cases(folder: Path, generated: int) -> Iterator[tuple[str, str, Problem, float]]:
    """Each instance's kind, name, problem and best known cost."""
    for kind in (*TARGETS, *TENDERS):
        draw = TENDERS.get(kind) or partial(_of_class, kind)
        if (folder / f"{kind}.xlsx").exists():
            yield kind, *data.case(folder, kind)
        else:
            yield kind, kind, draw(0), np.inf
        for seed in range(1, generated + 1):
            yield kind, f"{kind}, seed {seed}", draw(seed), np.inf


if __name__ == "__main__":
    main()
