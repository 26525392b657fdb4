"""Award rules and packages: the cost and the proven gap at the default limit, on public instances
and fresh draws, and the race with plain HiGHS to within 0.5% on the largest."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path

import workbook
from benchmarks import harness, ruled_draws
from benchmarks.harness import percent, seconds
from benchmarks.textbook import trace_textbook
from benchmarks.traces import Time, Trace, speedup, trace
from solver import Problem

TIME_LIMIT, QUICK_TIME_LIMIT = 10.0, 1.0
GOOD = 5e-3  # "within 0.5% of the best known"
SOONER = 20  # HiGHS gets a little more than this many times our time to a good plan.
# By the start of a name, the first that fits: the most above the best known, and the widest gap.
TARGETS = {
    "8-30-country-cap": (1e-3, 5e-3),
    "8-30": (1e-6, 1e-4),
    "16-200": (1e-3, 5e-3),
    "40-1500-category-winners": (1e-3, 5e-3),
    "40-1500-one-a-lot": (1e-3, 5e-3),
    "40-1500": (inf, 0.015),
    "pmed": (0.02, inf),
    "s": (0.01, inf),
}


@dataclass(frozen=True)
class Row:
    """`best` is the known optimum, or else our own cost. `highs` is its time to a good plan."""

    name: str
    best: float
    known: bool
    trace: Trace
    highs: Time | None

    @property
    def ours(self) -> Time:
        return self.trace.time_to(self.best * (1 + GOOD))

    @property
    def met(self) -> bool:
        above, gap = next(TARGETS[start] for start in TARGETS if self.name.startswith(start))
        run = self.trace
        if not self.known and gap == inf:  # Then only the bound can show that the plan is near.
            gap = above
        if run.cost is None or run.gap is None:
            return run.ending == "finished"  # A draw may provably have no plan.
        return run.gap <= gap and (not self.known or run.cost / self.best - 1 <= above)


def main(argv: Sequence[str] | None = None) -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--seeds", nargs="*", type=int, default=[], help="of fresh draws")
    arguments = parser.parse_args(argv)
    limit, rows = QUICK_TIME_LIMIT if arguments.quick else TIME_LIMIT, []
    for name, problem, answer in _cases(arguments.data, arguments.seeds):
        rows.append(_measured(name, problem, answer, limit))
        harness.note(" ".join(_cells(rows[-1])))
        if arguments.quick:
            break
    harness.save(arguments.output, "rules", rows)
    harness.table(
        f"With a limit of {limit:g} s on one thread. A > marks a run that ended first.",
        [
            "Instance",
            "Above the optimum",
            "Proven gap",
            "Solving, s",
            "To 0.5%, s",
            "HiGHS, s",
            "Ratio",
            "Target",
        ],
        map(_cells, rows),
    )
    for row in rows:
        row.trace.check_bound(row.best)


def _cases(folder: Path, seeds: Sequence[int]) -> Iterator[tuple[str, Problem, float | None]]:
    for kind in ("rules", "published"):
        with (folder / kind / "answers.csv").open(newline="", encoding="utf-8") as file:
            for row in csv.DictReader(file):
                book = folder / kind / row["workbook"]
                yield book.stem, workbook.read(book), float(row["total_cost"] or 0) or None
    for seed in seeds:
        for shape in ((8, 30), (16, 200), (40, 1500)):
            for kind in ruled_draws.KINDS:
                name = f"{shape[0]}-{shape[1]}-{kind}, fresh {seed}"
                yield name, ruled_draws.ruled(*shape, kind, seed), None
        yield f"pmed, fresh {seed}", ruled_draws.p_median(100, seed), None
        yield f"set covering, fresh {seed}", ruled_draws.covering(300, 3000, 0.02, seed), None
        yield f"set partitioning, fresh {seed}", ruled_draws.partitioning(20, 400, seed), None


def _measured(name: str, problem: Problem, answer: float | None, limit: float) -> Row:
    ours = trace(problem, time_limit=limit, threads=1, explain=False)
    best, highs = answer or ours.cost or inf, None
    if name.startswith("40-") and ours.cost:
        good = best * (1 + GOOD)
        highs = trace_textbook(problem, 1.25 * SOONER * ours.time_to(good).seconds, good).time_to(
            good
        )
    return Row(name, best, answer is not None, ours, highs)


def _cells(row: Row) -> list[str]:
    run = row.trace
    return [
        row.name,
        percent(run.excess(row.best)) if row.known else "",
        "no plan" if run.cost is None else percent(run.gap) if run.proof.censored else "proven",
        seconds(run.seconds),
        str(row.ours),
        *((str(row.highs), speedup([row.highs], [row.ours])) if row.highs else ("", "")),
        "met" if row.met else "missed" if row.known else "not shown",
    ]


if __name__ == "__main__":
    main()
