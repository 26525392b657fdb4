"""Hybrid against the known answers, against exact on new instances, and under buying rules."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks import data, harness
from benchmarks.harness import money, percent, seconds
from benchmarks.traces import Trace, solve_traced, trace
from solver import Rules
from solver.instances import CLASSES, generate

# By size: hybrid's seconds, exact's seconds, and how far above the reference hybrid may end.
TARGETS = {"small": (5, 6, 1e-4), "medium": (5, 25, 1e-4), "large": (10, 20, 2e-3)}
RULES_TIME_LIMIT, QUICK_TIME_LIMIT = 10, 2


@dataclass(frozen=True)
class Check:
    name: str
    reference: float | None
    source: str
    allowed: float | None
    trace: Trace

    @property
    def verdict(self) -> str:
        cost, bound = self.trace.cost, self.trace.lower_bound
        if cost is None:
            return "NO PLAN"
        if self.reference is None or self.allowed is None:
            return "ok"
        if bound is not None and bound > self.reference * (1 + 1e-6):
            return "INVALID BOUND"
        return "ok" if cost <= self.reference * (1 + self.allowed) else "MISSED"


def main(argv: Sequence[str] | None = None) -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--seeds", nargs="*", type=int, default=[1], help="of the new instances")
    arguments = parser.parse_args(argv)
    checks = []
    for source in (
        _known(arguments.data, arguments.quick),
        _generated(arguments.seeds, arguments.quick),
        _with_rules(QUICK_TIME_LIMIT if arguments.quick else RULES_TIME_LIMIT),
    ):
        for check in source:
            harness.note(f"{check.name}: {check.verdict}")
            checks.append(check)
    harness.save(arguments.output, "accuracy", checks)
    harness.table(
        "Hybrid against a reference cost: 5 s for small and medium classes, otherwise 10 s.",
        ["Instance", "Cost", "Reference", "Above it", "Allowed", "Proven gap", "Seconds", "Check"],
        map(_row, checks),
    )
    if failed := [check.name for check in checks if check.verdict != "ok"]:
        raise SystemExit(f"Failed: {', '.join(failed)}")


def _known(folder: Path, quick: bool) -> Iterator[Check]:
    targets = {each.name: TARGETS[each.size] for each in CLASSES}
    for group in ("paper", "catalogue", "usaid"):
        for name in list(data.answers(folder / group))[: 1 if quick else None]:
            _, problem, answer = data.case(folder / group, name)
            limit, _, allowed = targets.get(name, (10, 0, 1e-4))
            run = trace(problem, time_limit=limit)
            yield Check(f"{group}/{name}", answer, "known answer", allowed, run)


def _generated(seeds: Sequence[int], quick: bool) -> Iterator[Check]:
    for each in CLASSES[: 1 if quick else None]:
        limit, exact_limit, allowed = TARGETS[each.size]
        for seed in seeds:
            problem = generate(*each[:3], seed)
            # Another seed, or exact would begin by repeating the run that it is to check.
            exact = trace(problem, method="exact", time_limit=exact_limit, seed=1)
            source = "exact, " + (f"gap {percent(exact.gap)}" if exact.proof.censored else "proven")
            run = trace(problem, time_limit=limit)
            yield Check(f"{each.name} seed {seed}", exact.cost, source, allowed, run)


def _with_rules(limit: float) -> Iterator[Check]:
    """A tenth of the materials split; then also Max vendors, at 2/3 of what that plan uses."""
    problem = generate(25, 50, 100, seed=1)
    split: dict[int, tuple[float, ...]] = dict.fromkeys(range(0, 100, 10), (0.7, 0.3))
    problem = replace(problem, materials=replace(problem.materials, split=split))
    result, run = solve_traced(problem, time_limit=limit)
    yield Check("25-50-100, 10 split", None, "none", None, run)
    if result.plan is not None:
        used = len(np.unique(problem.quotes.vendor[result.plan.quotes]))
        capped = replace(problem, rules=Rules(max_vendors=2 * used // 3))
        name = f"25-50-100, 10 split, Max vendors {capped.rules.max_vendors} in place of {used}"
        yield Check(name, run.cost, "without Max vendors", None, trace(capped, time_limit=limit))


def _row(check: Check) -> list[str]:
    run = check.trace
    return [
        check.name,
        money(run.cost),
        check.source,
        percent(run.excess(check.reference)) if check.reference else "",
        percent(check.allowed) if check.allowed else "",
        percent(run.gap),
        seconds(run.seconds),
        check.verdict,
    ]


if __name__ == "__main__":
    main()
