"""Shared deliveries at the default limit, and beside plain HiGHS in the time to within 0.1%."""

import csv
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

import workbook
from benchmarks import harness
from benchmarks.stages import _peak_mib
from benchmarks.traces import NEAR, Time, Trace, speedup, trace
from solver import Buying, Materials, Policy, Problem, Quotes, Vendors, solve
from solver.arrays import Floats
from solver.award.linearisation import Linearisation
from solver.programs.program import Program

# The optima that plain HiGHS proved are in the data's answers.csv.
PUBLIC = ("4-8", "5-25", "6-60", "8-150", "12-400", "30-1500")
DRAWS = ((8, 150, 1), (12, 400, 2))
RACED = ("8-150", "12-400")
HEAD_START = 20  # HiGHS gets this many times our time


@dataclass(frozen=True)
class Row:
    name: str
    ours: Trace
    best: float | None
    separate: float | None
    peak_mib: float | None


def drawn(vendors: int, materials: int, seed: int) -> Problem:
    """Like the public cases: 60% of the pairs are quoted, and some have packs or a price break."""
    rng = np.random.default_rng(seed)
    need = np.exp(rng.normal(5.8, 1.1, materials)).round() + 1
    worth = np.exp(rng.normal(1.5, 1, materials))
    quoted = rng.random((materials, vendors)) < 0.6
    quoted[np.arange(materials), rng.integers(vendors, size=materials)] = True
    material, vendor = np.nonzero(quoted)
    price = worth[material] * rng.uniform(0.93, 1.07, len(material))
    price *= rng.uniform(0.98, 1.02, vendors)[vendor]
    pack = rng.choice([0, 0, 0, 6, 10, 24], len(material))
    breaks = np.flatnonzero(rng.random(len(material)) < 0.3)
    rows = np.append(np.arange(len(material)), breaks)
    least = np.append(
        0 * price, (need[material] * rng.uniform(0.1, 0.4, len(price)))[breaks].round()
    )

    def for_some(chance: float, low: float, high: float, count: int, blank: float = 0) -> Floats:
        return np.where(rng.random(count) < chance, rng.uniform(low, high, count), blank)

    total = worth @ need
    return Problem(
        Vendors(
            [f"V{row}" for row in range(vendors)],
            fixed_cost=rng.uniform(0, 0.001 * total, vendors),
            lead_time_days=rng.uniform(2, 30, vendors).round(),
            delivery_charge=rng.uniform(30, 150, vendors),
            free_delivery_over=for_some(0.6, 0.006 * total, 0.03 * total, vendors, np.inf),
            min_order_value=for_some(0.3, 0.003 * total, 0.009 * total, vendors),
            order_cost=for_some(0.6, 10, 50, vendors),
        ),
        Materials(
            [f"M{row}" for row in range(materials)],
            annual_demand=need,
            order_cost=rng.uniform(1, 6, materials),
            demand_std_dev=need * rng.uniform(0.03, 0.12, materials),
            shortage_cost=worth * for_some(0.4, 0.1, 1, materials),
        ),
        Quotes(
            material[rows],
            vendor[rows],
            np.append(price, price[breaks] * rng.uniform(0.93, 0.98, len(breaks))),
            min_order=least,
            pack_size=pack[rows],
        ),
        policy=Policy(Buying.REPEAT_ORDERS, holding_rate=0.22, shared_deliveries=True),
    )


def main(argv: Sequence[str] | None = None) -> None:
    arguments = harness.parser(__doc__).parse_args(argv)
    folder, quick = arguments.data / "deliveries", arguments.quick
    with (folder / "answers.csv").open(encoding="utf-8") as file:
        optima = {row["workbook"]: row["total_cost"] for row in csv.DictReader(file)}
    problems = {
        name: workbook.read(folder / f"{name}.xlsx") for name in PUBLIC[: 2 if quick else 9]
    }
    problems |= {f"{v}-{m}, drawn": drawn(v, m, seed) for v, m, seed in DRAWS[: 0 if quick else 9]}
    rows = [_solved(name, each, optima.get(f"{name}.xlsx")) for name, each in problems.items()]
    raced = rows[-1:] if quick else [row for row in rows if row.name.startswith(RACED)]
    races = {row.name: _raced(row, problems[row.name]) for row in raced}
    harness.save(arguments.output, "deliveries", {"runs": rows, "races": races})
    harness.table(
        "At the default limit. Memory is the most that the process has taken so far.",
        [
            "Instance",
            "Cost",
            "Above the optimum",
            "Gap",
            "Seconds",
            "Separate costs more by",
            "MiB",
        ],
        map(_cells, rows),
    )
    harness.table(
        "Seconds to come within 0.1% of the best known. A > marks a run that ended first.",
        ["Instance", "hybrid", "HiGHS", "Ratio"],
        ([name, ours, theirs, speedup([theirs], [ours])] for name, (ours, theirs) in races.items()),
    )


def _solved(name: str, problem: Problem, optimum: str | None) -> Row:
    harness.note(name)
    ours = trace(problem)
    peak_mib = _peak_mib()
    alone = replace(problem, policy=replace(problem.policy, shared_deliveries=False))
    separate = solve(alone, time_limit=2).total_cost
    return Row(name, ours, float(optimum) if optimum else None, separate, peak_mib)


def _cells(row: Row) -> list[str]:
    cost = row.ours.cost
    return [
        *(row.name, harness.money(cost)),
        harness.percent(row.ours.excess(row.best)) if row.best else "",
        *(harness.percent(row.ours.gap), harness.seconds(row.ours.seconds)),
        harness.percent(row.separate / cost - 1 if row.separate and cost else None),
        f"{row.peak_mib:,.0f}" if row.peak_mib else "",
    ]


def _raced(row: Row, problem: Problem) -> tuple[Time, Time]:
    harness.note(f"{row.name}, HiGHS")
    good = (row.best or row.ours.cost or 0) * (1 + NEAR)
    ours = row.ours.time_to(good)
    return ours, plain_highs(problem, HEAD_START * ours.seconds, good).time_to(good)


def plain_highs(problem: Problem, seconds: float, enough: float) -> Trace:
    """A column for each vendor's cycle, and for each quote on it, until a plan costs `enough`.

    HiGHS is given our costs of those columns, and its clock starts once it has them.
    """
    linearisation, no = Linearisation(problem), np.zeros(len(problem.quotes), bool)
    deals, awards = linearisation.segments(*linearisation.lots.quoted(problem), no, no)
    program = Program(0.0, 1.0)
    used = program.add_columns("deal", deals.fixed, whole=True)
    wins = program.add_columns("award", awards.cost[0], whole=True)
    program.put(program.add_rows("once", len(linearisation.lots), 1, 1)[awards.lot], wins, 1.0)
    program.put(program.add_rows("vendor", len(problem.vendors), 0, 1)[deals.vendor], used, 1.0)
    links = program.add_rows("link", len(awards), -np.inf, 0)
    program.put(links, wins, 1.0)
    program.put(links, used[awards.deal], -1.0)
    spend = program.add_rows("spend", len(deals), 0, np.inf)
    program.put(spend[awards.deal], wins, awards.spend[0])
    program.put(spend, used, -deals.least)
    history: list[tuple[float, float]] = []
    started = time.perf_counter()

    def watch(bound: float, values: Floats | None) -> None:
        if values is not None:
            cost = deals.fixed @ values[used] + awards.cost[0] @ values[wins]
            history.append((time.perf_counter() - started, float(cost)))

    answer = program.solve(seconds, lambda: any(c <= enough for _, c in history), watch=watch)
    watch(answer.bound, answer.values)
    return Trace(history, answer.bound, time.perf_counter() - started, "")


if __name__ == "__main__":
    main()
