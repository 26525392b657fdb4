"""One instance's runs by every method, and the tables that compare them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median

from benchmarks.harness import money, percent, seconds, table
from benchmarks.traces import NEAR, Time, Trace, speedup

PAPER, HYBRID, EXACT = "paper", "hybrid", "exact"
PRINTED, STRONG = "SCIP printed", "SCIP stronger"
METHODS = (PAPER, HYBRID, EXACT, PRINTED, STRONG)


@dataclass(frozen=True)
class Comparison:
    """`traces` has the paper's runs joined into one, and `answer` is None for a new instance."""

    name: str
    size: str
    answer: float | None
    paper_runs: Sequence[Trace]
    traces: dict[str, Trace]

    @property
    def best_known(self) -> float:
        costs = (self.answer, *(trace.cost for trace in self.traces.values()))
        return min(cost for cost in costs if cost is not None)

    def time_to_near(self, method: str) -> Time:
        return self.traces[method].time_to(self.best_known * (1 + NEAR))


def one_after_another(runs: Sequence[Trace]) -> Trace:
    """The best of several runs, on one clock."""
    history: list[tuple[float, float]] = []
    elapsed = 0.0
    for run in runs:
        to_beat = history[-1][1] if history else float("inf")
        history += [(elapsed + when, cost) for when, cost in run.history if cost < to_beat]
        elapsed += run.seconds
    return Trace(history, None, elapsed, runs[-1].ending)


def print_tables(rows: Sequence[Comparison]) -> None:
    def by_method(
        caption: str, methods: Sequence[str], cell: Callable[[Comparison, str], object]
    ) -> None:
        body = ([row.name, *(cell(row, method) for method in methods)] for row in rows)
        table(caption, ["Instance", *methods], body)

    table(
        f"Cost above the best known; {PAPER} is the best of {len(rows[0].paper_runs)} runs. "
        "A * marks a best known that this run improved.",
        ["Instance", "Best known", *METHODS],
        map(_costs, rows),
    )
    by_method(
        "Proven gap, and the seconds that the proof took or after which the run ended without one.",
        METHODS[1:],
        lambda row, method: _proof(row.traces[method]),
    )
    by_method(
        "Seconds to come within 0.1% of the best known. A > marks a run that ended first.",
        METHODS,
        Comparison.time_to_near,
    )
    table(
        f"Does {HYBRID} beat the best {PAPER} run within the time of one? "
        f"A tie means that {PAPER} is within 0.01% of the best known, and {HYBRID} there in time.",
        ["Instance", "Median run, s", "Runs cut off", f"{HYBRID}, s", "Beats it"],
        map(_against_paper, rows),
    )
    table(
        "Geometric mean of SCIP's time over ours. A > means that limits cut SCIP short, so the "
        "true ratio is higher; < that they cut ours short; undecided, both.",
        ["Measure", "Instances", "Ratio", "SCIP cut off", "Ours cut off"],
        _ratios(rows),
    )


def _costs(row: Comparison) -> list[str]:
    improved = row.answer is not None and row.best_known < row.answer * (1 - 1e-6)
    excesses = (row.traces[method].excess(row.best_known) for method in METHODS)
    cells = ("no plan" if excess is None else percent(excess) for excess in excesses)
    return [row.name, money(row.best_known) + " *" * improved, *cells]


def _proof(trace: Trace) -> str:
    if not trace.proof.censored:
        return f"proven in {trace.proof}"
    mishap = f", {trace.ending}" if trace.ending in ("crashed", "overran") else ""
    return f"{percent(trace.gap)} at {seconds(trace.seconds)}{mishap}"


def _against_paper(row: Comparison) -> list[object]:
    one_run = median(run.seconds for run in row.paper_runs)
    cut_off = sum(run.ending == "time limit" for run in row.paper_runs)
    cost = row.traces[PAPER].cost or float("inf")
    beatable = cost > row.best_known * (1 + 1e-4)
    time = row.traces[HYBRID].time_to(cost * (1 - 1e-9) if beatable else row.best_known * 1.0001)
    verdict = "no" if time.censored or time.seconds > one_run else "yes" if beatable else "tie"
    return [row.name, seconds(one_run), cut_off, time, verdict]


def _ratios(rows: Sequence[Comparison]) -> list[list[object]]:
    def proof(row: Comparison, method: str) -> Time:
        return row.traces[method].proof

    ratios: list[list[object]] = []
    for measure, time, theirs, ours, sizes in (
        ("To within 0.1%", Comparison.time_to_near, PRINTED, HYBRID, ("medium", "large")),
        ("To within 0.1%", Comparison.time_to_near, STRONG, HYBRID, ("medium", "large")),
        ("To within 0.1%", Comparison.time_to_near, PRINTED, HYBRID, ("medium",)),
        ("To within 0.1%", Comparison.time_to_near, STRONG, HYBRID, ("medium",)),
        ("To proof", proof, STRONG, EXACT, ("small", "medium")),
    ):
        if chosen := [row for row in rows if row.size in sizes]:
            times = [[time(row, method) for row in chosen] for method in (theirs, ours)]
            cut_off = (sum(each.censored for each in side) for side in times)
            instances = f"{' and '.join(sizes)} ({len(chosen)})"
            ratios.append([f"{measure}: {theirs} / {ours}", instances, speedup(*times), *cut_off])
    return ratios
