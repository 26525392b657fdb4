"""What the population, the local search and seeding from the bound each add to hybrid."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from statistics import fmean

import numpy as np

import workbook
from benchmarks import data, harness
from benchmarks.traces import Trace, trace
from solver import Problem
from solver.instances import generate
from solver.search import SearchParts

VARIANTS = {
    "Everything": SearchParts(),
    "No population": SearchParts(population=False),
    "No local search": SearchParts(local_search=False),
    "No seeding": SearchParts(seeding=False),
}
# The hardest instances of each engine: first those of orders tied to products.
INSTANCES = (
    "tight capacity",
    "shares and spends",
    "50-100-100",
    "delmaire-33",
    "yang-18",
    "pmedcap20",
    "40-1500-country-cap-2",
)
# With four variants, the default run takes two minutes at most.
SEEDS, SECONDS = 3, 1.4


def main(argv: Sequence[str] | None = None) -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--seeds", type=int, default=SEEDS, help="how many runs of each variant")
    parser.add_argument("--seconds", type=float, default=SECONDS, help="the limit of each run")
    arguments = parser.parse_args(argv)
    seeds, limit = (1, 0.5) if arguments.quick else (arguments.seeds, arguments.seconds)
    problems = {
        case.name: case.problem for case in data.facility_cases(arguments.data / "facility")
    }
    problems |= _rugged()
    trace(problems[INSTANCES[0]], time_limit=0.1)  # No variant is to pay for imports.
    results, rows = {}, []
    for name in INSTANCES[: 1 if arguments.quick else None]:
        harness.note(name)
        problem = problems.get(name) or workbook.read(next(arguments.data.glob(f"*/{name}.xlsx")))
        results[name] = runs = {
            variant: [trace(problem, time_limit=limit, seed=s, search=parts) for s in range(seeds)]
            for variant, parts in VARIANTS.items()
        }
        every = [run for each in runs.values() for run in each]
        best = min(run.cost or inf for run in every)
        for run in every:
            run.check_bound(best)
        rows.append([name, *(_cell(each, best) for each in runs.values())])
    harness.save(arguments.output, "ablation", results)
    harness.table(
        f"Hybrid with one part switched off, {seeds} seeds of {limit:g} s: the mean cost above the "
        "best of all runs, and in brackets the least and the most.",
        ["Instance", *VARIANTS],
        rows,
    )


def _rugged() -> dict[str, Problem]:
    """Medium instances with many local optima: capacity 6% above demand, and rules on spend."""
    first, second = generate(15, 20, 30, 15), generate(20, 20, 30, 15)
    capacity = first.vendors.capacity
    capacity = 1.06 * first.material_demand.sum() * capacity / capacity.sum()
    least = np.full(20, second.material_demand.sum() / 5)
    ruled = replace(second.vendors, max_share=np.full(20, 0.11), min_spend=least)
    return {
        "tight capacity": replace(first, vendors=replace(first.vendors, capacity=capacity)),
        "shares and spends": replace(second, vendors=ruled),
    }


def _cell(runs: Sequence[Trace], best: float) -> str:
    costs = [run.cost for run in runs if run.cost is not None]
    if len(costs) < len(runs):
        return "no plan"
    mean, least, most = (harness.percent(of(costs) / best - 1) for of in (fmean, min, max))
    return f"{mean} ({least} to {most})"


if __name__ == "__main__":
    main()
