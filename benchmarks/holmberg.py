"""The 71 instances of Holmberg, Rönnqvist and Yuan (1999) with exact, against their optima."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from statistics import median

from benchmarks import data, harness
from benchmarks.harness import percent, seconds
from benchmarks.traces import Time, Trace, trace

TIME_LIMIT, QUICK_TIME_LIMIT, QUICK_COUNT = 60, 5, 3


@dataclass(frozen=True)
class Row:
    name: str
    size: tuple[int, int]
    optimum: float
    trace: Trace

    @property
    def found(self) -> Time:
        return self.trace.time_to(self.optimum + 0.5)  # Costs are whole numbers.


def main(argv: Sequence[str] | None = None) -> None:
    arguments = harness.parser(__doc__).parse_args(argv)
    limit, count = (QUICK_TIME_LIMIT, QUICK_COUNT) if arguments.quick else (TIME_LIMIT, None)
    rows = []
    for name, problem, optimum in islice(data.holmberg_cases(arguments.data / "holmberg"), count):
        size = len(problem.vendors), len(problem.materials)
        rows.append(Row(name, size, optimum, trace(problem, method="exact", time_limit=limit)))
        harness.note(f"{name}: found in {rows[-1].found} s, proven in {rows[-1].trace.proof} s")

    harness.save(arguments.output, "holmberg", rows)
    groups = {
        "{} × {}".format(*size): [row for row in rows if row.size == size]
        for size in sorted({row.size for row in rows})
    }
    harness.table(
        f"Holmberg instances with exact, {limit} s each. Proven means a gap of at most 0.01%.",
        [
            *("Facilities × customers", "Instances", "Optima found", "Proven"),
            *("Median s to find", "Most s to find", "Median s in all", "Widest gap"),
        ],
        (_summary(*group) for group in (groups | {"All": rows}).items()),
    )
    missed = [row.name for row in rows if row.found.censored]
    unproven = [row.name for row in rows if row.trace.proof.censored]
    print(f"Not found: {', '.join(missed) or 'none'}. Not proven: {', '.join(unproven) or 'none'}.")
    for row in rows:
        if (row.trace.lower_bound or 0) > row.optimum + 0.5:
            raise SystemExit(f"The bound for {row.name} is above its published optimum.")


def _summary(label: str, rows: Sequence[Row]) -> list[object]:
    found = sorted((row.found for row in rows), key=lambda time: (time.censored, time.seconds))
    gaps = [row.trace.gap for row in rows if row.trace.gap is not None]
    return [
        label,
        len(rows),
        sum(not time.censored for time in found),
        sum(not row.trace.proof.censored for row in rows),
        found[len(found) // 2],
        found[-1],
        seconds(median(row.trace.seconds for row in rows)),
        percent(max(gaps) if len(gaps) == len(rows) else None),
    ]


if __name__ == "__main__":
    main()
