"""Stock lists: the public cases, and drawn purchases from eight distributors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from benchmarks import data, harness
from solver import Buying, Materials, Policy, Problem, Quotes, Vendors, solve
from solver.offers import Alternate, with_alternates

DISTRIBUTORS = 8
SIZES, QUICK_SIZES = (200, 2000), (30,)
SEEDS = 3
# Singles, a small pack and a large one; and the price breaks of each, in packs.
PACKS = ((1,), (5, 10, 12, 25), (50, 100, 250))
BREAKS = ((0, 10, 100), (0, 10), (0,))


@dataclass(frozen=True)
class Row:
    name: str
    quotes: int
    cost: float | None
    gap: float | None
    seconds: float
    answer: float | None = None


def drawn(parts: int, seed: int) -> Problem:
    """A fifth of the parts have an alternate, and each distributor sells 70% of all.

    Most have a Min order value, of up to twice an even share of the spend, so that it binds.
    """
    rng = np.random.default_rng(seed)
    replaced = np.flatnonzero(rng.random(parts) < 0.2)
    need = np.append(np.exp(rng.uniform(1.5, 7, parts)).round(), np.zeros(len(replaced)))
    worth = np.exp(rng.normal(0.5, 1, parts))
    total, worth = float(worth @ need[:parts]), np.append(worth, worth[replaced])
    level, rows = rng.uniform(0.96, 1.04, DISTRIBUTORS), []
    sold = rng.random((len(need), DISTRIBUTORS)) < 0.7
    sold[np.arange(len(need)), rng.integers(DISTRIBUTORS, size=len(need))] = True
    for part, vendor in np.argwhere(sold).tolist():
        single = worth[part] * level[vendor] * rng.uniform(0.92, 1.08)
        for rank, (sizes, breaks) in enumerate(zip(PACKS, BREAKS, strict=True)):
            pack, price = (
                sizes[rng.integers(len(sizes))],
                single * (1 - rng.uniform(0.05, 0.1) * rank),
            )
            for step, packs in enumerate(breaks):
                rows.append((part, vendor, round(price * 0.96**step, 3), pack, packs * pack))
    material, vendor, price, pack, least = np.array(rows).T

    def for_some(chance: float, most: float, blank: float) -> np.ndarray:
        amounts = (rng.uniform(0.1, 1, DISTRIBUTORS) * most).round()
        return np.where(rng.random(DISTRIBUTORS) < chance, amounts, blank)

    problem = Problem(
        Vendors(
            [f"V{row}" for row in range(DISTRIBUTORS)],
            delivery_charge=for_some(0.8, 80, 0),
            free_delivery_over=for_some(0.5, total / DISTRIBUTORS, np.inf),
            min_order_value=for_some(0.7, 2 * total / DISTRIBUTORS, 0),
        ),
        Materials([f"P{row}" for row in range(len(need))], annual_demand=need),
        Quotes(material.astype(int), vendor.astype(int), price, min_order=least, pack_size=pack),
        policy=Policy(Buying.ONE_PURCHASE),
    )
    alternates = [Alternate(part, parts + row) for row, part in enumerate(replaced.tolist())]
    return with_alternates(problem, alternates)


def main(argv: Sequence[str] | None = None) -> None:
    arguments = harness.parser(__doc__).parse_args(argv)
    folder = arguments.data / "needs"
    names = list(data.answers(folder))[: 2 if arguments.quick else None]
    public = [_solved(*data.case(folder, name)) for name in names]
    draws = [
        _solved(f"{parts} parts, seed {seed}", drawn(parts, seed))
        for parts in (QUICK_SIZES if arguments.quick else SIZES)
        for seed in range(1 if arguments.quick else SEEDS)
    ]
    harness.save(arguments.output, "needs", {"public": public, "drawn": draws})
    right = sum(abs((row.cost or 0) - (row.answer or 0)) < 0.01 for row in public)
    slowest = harness.seconds(max(row.seconds for row in public))
    print(
        f"{right} of {len(public)} public answers are met to the cent, each within {slowest} s.\n"
    )
    harness.table(
        "Breaks, three pack sizes, alternates and minimum order values, at the default limit.",
        ["Purchase", "Quotes", "Cost", "Gap", "Seconds"],
        (
            [
                row.name,
                f"{row.quotes:,}",
                harness.money(row.cost),
                harness.percent(row.gap),
                harness.seconds(row.seconds),
            ]
            for row in draws
        ),
    )


def _solved(name: str, problem: Problem, answer: float | None = None) -> Row:
    harness.note(name)
    result = solve(problem)
    return Row(name, len(problem.quotes), result.total_cost, result.gap, result.seconds, answer)


if __name__ == "__main__":
    main()
