"""Seeded tenders with award rules and packages, and the shapes of three published problems."""

from dataclasses import replace

import numpy as np

from solver import (
    Attribute,
    AwardRule,
    Condition,
    Materials,
    Measure,
    Problem,
    Quotes,
    Rules,
    Vendors,
)
from solver.offers import with_packages
from solver.problem import Package

CATEGORY, LOT = Attribute("materials", "Category"), Attribute("materials", "Lot")
COUNTRY, QUALITY = Attribute("vendors", "Country"), Attribute("vendors", "Quality")
SMALL = (Condition(Attribute("vendors", "Size"), "=", "Small"),)
KINDS = {
    "category-winners": [AwardRule(Measure.VENDORS, at_most=2, for_each=(CATEGORY,))],
    "one-a-lot": [AwardRule(Measure.VENDORS, at_most=1, for_each=(LOT,))],
    "small-business": [AwardRule(Measure.SHARE_OF_SPEND, 0.3, vendors=SMALL)],
    "country-cap": [AwardRule(Measure.SHARE_OF_SPEND, at_most=0.5, for_each=(COUNTRY, CATEGORY))],
    "quality": [AwardRule(Measure.AVERAGE_BY_SPEND, 82, figure=QUALITY)],
    "packages": [],
    "policy": [
        AwardRule(Measure.VENDORS, at_most=3, for_each=(CATEGORY,)),
        AwardRule(Measure.SHARE_OF_SPEND, 0.2, vendors=SMALL),
        AwardRule(Measure.SHARE_OF_SPEND, at_most=0.45, for_each=(COUNTRY,)),
        AwardRule(Measure.AVERAGE_BY_SPEND, 78, figure=QUALITY),
    ],
}


def ruled(vendors: int, materials: int, kind: str, seed: int) -> Problem:
    """A tender for a quarter of the vendors, with the rules of one of `KINDS`.

    Three dear vendors of high quality quote everything, and the others some of the categories.
    """
    rng, categories = np.random.default_rng(seed), min(12, materials // 10)
    demand, price = np.ceil(rng.lognormal(5.5, 1.1, materials)), rng.lognormal(2.5, 1, materials)
    category, level = np.arange(materials) % categories, rng.uniform(0.9, 1.1, vendors)
    quoted = (rng.random((categories, vendors)) < 0.55)[category]
    quoted &= rng.random((materials, vendors)) < 0.85
    quoted[:, :3], level[:3] = True, 1.13
    material, vendor = np.nonzero(quoted)
    strength = rng.lognormal(0, 0.055, (categories, vendors))[category[material], vendor]
    unit_price = price[material] * level[vendor] * strength * rng.lognormal(0, 0.08, len(vendor))
    rank = np.arange(vendors)
    traits = {
        "Size": np.where((rank == 1) | (rng.random(vendors) < 0.25), "Small", "Large").tolist(),
        "Country": np.where(rank < 3, rank, rng.choice(3, vendors, p=[0.5, 0.3, 0.2])).tolist(),
        "Quality": np.where(
            rank < 3, 90, 75 + 80 * (level - 1) + rng.normal(0, 5, vendors)
        ).tolist(),
    }
    lot = category + categories * (np.arange(materials) // (4 * categories))
    problem = Problem(
        Vendors(
            _names("V", vendors),
            np.rint(demand @ price * rng.uniform(0.001, 0.003, vendors)),
            attributes=traits,
        ),
        Materials(
            _names("M", materials),
            annual_demand=demand,
            attributes={"Category": category.tolist(), "Lot": lot.tolist()},
        ),
        Quotes(material, vendor, unit_price.round(4)),
        rules=Rules(max_vendors=max(4, vendors // 4)),
        award_rules=tuple(KINDS[kind]),
    )
    packages = []
    for _ in range(materials * 2 // 5 * (kind == "packages")):
        seller = int(rng.integers(vendors))
        own = np.flatnonzero(quoted[:, seller] & (category == rng.integers(categories)))
        if len(chosen := rng.permutation(own)[: rng.integers(3, 11)]) > 1:
            packages.append(Package("P", seller, tuple(chosen.tolist()), rng.uniform(0.03, 0.1)))
    return with_packages(problem, packages)


def p_median(sites: int, seed: int) -> Problem:
    """Osman and Christofides' capacitated p-median: each site may serve, at its distance."""
    rng = np.random.default_rng(seed)
    place, demand = rng.integers(1, 101, (sites, 2)), 1.0 * rng.integers(1, 21, sites)
    distance = np.floor(np.linalg.norm(place[:, None] - place, axis=2))
    material, vendor = np.divmod(np.arange(sites**2), sites)
    capacity = np.full(sites, max(120, np.ceil(demand.sum() / (0.95 * (sites // 10)))))
    return Problem(
        Vendors(_names("V", sites), capacity=capacity),
        Materials(_names("M", sites), annual_demand=demand),
        Quotes(material, vendor, distance.ravel() / demand[material]),
        rules=Rules(max_vendors=sites // 10),
    )


def covering(rows: int, columns: int, density: float, seed: int) -> Problem:
    """Beasley's set covering: a vendor has a fixed cost from 1 to 100, and no prices."""
    rng = np.random.default_rng(seed)
    covers = rng.random((rows, columns)) < density
    covers[np.arange(rows), rng.integers(columns, size=rows)] = True
    material, vendor = np.nonzero(covers)
    return Problem(
        Vendors(_names("V", columns), 1.0 * rng.integers(1, 101, columns)),
        Materials(_names("M", rows), annual_demand=np.ones(rows)),
        Quotes(material, vendor),
    )


def partitioning(rows: int, columns: int, seed: int) -> Problem:
    """Set partitioning: all-or-none bids from nine vendors, of which a few fit together."""
    rng, problem = np.random.default_rng(seed), covering(rows, 9, 0, seed)
    sets = [rng.permutation(rows)[: rng.integers(2, 8)] for _ in range(columns)]
    sets += np.array_split(rng.permutation(rows), rows // 4)
    bids = [
        Package("P", row % 9, tuple(own.tolist()), price=float(rng.integers(300, 900) * len(own)))
        for row, own in enumerate(sets)
    ]
    bare = replace(problem, vendors=Vendors(_names("V", 9)), quotes=Quotes())
    return with_packages(bare, bids)


def _names(letter: str, count: int) -> list[str]:
    return [f"{letter}{row + 1}" for row in range(count)]
