"""The paper's results table, redone: its algorithm, hybrid, exact, and SCIP on two models."""

import time
from collections.abc import Sequence
from typing import NamedTuple

from benchmarks import data, harness, plot
from benchmarks.comparison import (
    EXACT,
    HYBRID,
    PAPER,
    PRINTED,
    STRONG,
    Comparison,
    one_after_another,
    print_tables,
)
from benchmarks.scip import GRACE_SECONDS, run_scip
from benchmarks.traces import trace
from solver import Problem
from solver.instances import CLASSES, generate


class Limits(NamedTuple):
    """Seconds for one run. SCIP's are scaled to fit the time that the others leave."""

    paper: float
    hybrid: float
    exact: float
    scip: float


LIMITS = {
    "small": Limits(2, 5, 6, 6),
    "medium": Limits(4, 5, 25, 25),
    "large": Limits(12, 10, 50, 35),
}
QUICK_LIMITS = dict.fromkeys(LIMITS, Limits(1, 2, 3, 3))
QUICK_CLASSES = ("6-10-15", "15-20-30")
PAPER_RUNS, QUICK_PAPER_RUNS = 10, 2
MINUTES = 22.0


def main(argv: Sequence[str] | None = None) -> None:
    parser = harness.parser(__doc__)
    names = [each.name for each in CLASSES]
    parser.add_argument("--only", nargs="+", choices=names, metavar="CLASS", help="e.g. 6-10-15")
    parser.add_argument("--generated", type=int, default=0, help="further instances a class")
    parser.add_argument("--minutes", type=float, help="the time for everything; SCIP gets the rest")
    arguments = parser.parse_args(argv)
    quick, started = arguments.quick, time.perf_counter()
    limits = QUICK_LIMITS if quick else LIMITS
    wanted = arguments.only or (QUICK_CLASSES if quick else names)

    rows, problems = [], []
    for each in (each for each in CLASSES if each.name in wanted):
        instances: list[tuple[str, Problem, float | None]] = [
            data.case(arguments.data / "paper", each.name)
        ]
        for seed in range(1, arguments.generated + 1):
            instances.append((f"{each.name} seed {seed}", generate(*each[:3], seed), None))
        for name, problem, answer in instances:
            harness.note(f"{name}: paper, hybrid, exact")
            limit = limits[each.size]
            seeds = range(QUICK_PAPER_RUNS if quick else PAPER_RUNS)
            runs = [trace(problem, method=PAPER, time_limit=limit.paper, seed=s) for s in seeds]
            traces = {
                PAPER: one_after_another(runs),
                HYBRID: trace(problem, method=HYBRID, time_limit=limit.hybrid),
                EXACT: trace(problem, method=EXACT, time_limit=limit.exact),
            }
            rows.append(Comparison(name, each.size, answer, runs, traces))
            problems.append(problem)

    if arguments.minutes or not (quick or arguments.only):
        minutes = arguments.minutes or MINUTES * (1 + arguments.generated)
        left = 60 * minutes - (time.perf_counter() - started)
        limits = fit_scip(limits, [row.size for row in rows], left)
    for row, problem in zip(rows, problems, strict=True):
        harness.note(f"{row.name}: SCIP, {limits[row.size].scip:g} s a model")
        known = row.best_known
        for method in (PRINTED, STRONG):
            row.traces[method] = run_scip(problem, known, method == STRONG, limits[row.size].scip)
        for method in (HYBRID, EXACT):
            row.traces[method].check_bound(row.best_known)

    by_size = {size: limit._asdict() for size, limit in limits.items()}
    harness.save(arguments.output, "classes", {"limits": by_size, "rows": rows}, "pyscipopt")
    harness.table(
        "Time limits in seconds. SCIP and paper run on one core; hybrid and exact may use all.",
        ["Size", "paper, a run", HYBRID, EXACT, "SCIP, a model"],
        ([size, *(f"{value:g}" for value in limit)] for size, limit in limits.items()),
    )
    print_tables(rows)
    plot.draw([row for row in rows if row.answer is not None], arguments.output / "classes.png")
    harness.note(f"Done in {(time.perf_counter() - started) / 60:.1f} minutes.")


def fit_scip(limits: dict[str, Limits], sizes: Sequence[str], seconds: float) -> dict[str, Limits]:
    """Give SCIP the longest limits that fit, since every run cut short censors a ratio."""
    each_model = seconds / 2 - len(sizes) * GRACE_SECONDS
    factor = each_model / sum(limits[size].scip for size in sizes)
    return {size: at._replace(scip=max(1, int(factor * at.scip))) for size, at in limits.items()}


if __name__ == "__main__":
    main()
