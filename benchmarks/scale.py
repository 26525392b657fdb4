"""Time and memory from workbook to workbook at 1 and 10 times the size, and the example's time."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks import harness
from benchmarks.harness import money, percent, seconds

BOOKS = ("20-100-200", "200-1000-2000")
TIME_LIMIT, QUICK_TIME_LIMIT = 30, 2
REPEATS, QUICK_REPEATS = 15, 3
IMPORTS = "import numpy, openpyxl, highspy"
MEASURES = (
    ("Reading, s", "reading", seconds),
    ("Solving, s", "solving", seconds),
    ("Analysis and report, s", "reporting", seconds),
    ("Writing, s", "writing", seconds),
    ("Whole process, s", "process", seconds),
    ("Peak memory, MiB", "peak_mib", "{:,.0f}".format),
)


def main(argv: Sequence[str] | None = None) -> None:
    arguments = harness.parser(__doc__).parse_args(argv)
    limit, repeats = (QUICK_TIME_LIMIT, QUICK_REPEATS) if arguments.quick else (TIME_LIMIT, REPEATS)
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.xlsx")
        example = _time_example(Path(folder, "example.xlsx"), output, repeats)
        books = {n: _time_book(arguments.data / f"scale/{n}.xlsx", output, limit) for n in BOOKS}
    harness.save(arguments.output, "scale", {"books": books, "example": example})

    small, large = books.values()
    rows = [
        [label, show(small[key]), show(large[key]), f"{large[key] / small[key]:.1f}"]
        for label, key, show in MEASURES
        if small[key] is not None
    ]
    rows.append(["Cost", money(small["cost"]), money(large["cost"]), ""])
    rows.append(["Proven gap", percent(small["gap"]), percent(large["gap"]), ""])
    harness.table(
        f"From workbook to workbook with hybrid and a limit of {limit} s, each in a new process.",
        ["Vendors-products-materials", *BOOKS, "Growth"],
        rows,
    )
    run, imports = (median(example[key]) for key in ("run", "imports"))
    harness.table(
        f"The example from process start to saved file: medians of {repeats} alternating runs.",
        ["Command", "Seconds", "Ratio"],
        [
            [f'`python -c "{IMPORTS}"`', f"{imports:.3f}", "1.00"],
            ["`python -m solver example.xlsx -o out.xlsx`", f"{run:.3f}", f"{run / imports:.2f}"],
        ],
    )


def _time_book(book: Path, output: Path, limit: float) -> dict[str, Any]:
    harness.note(book.stem)
    elapsed, printed = _python("-m", "benchmarks.stages", book, output, limit)
    return json.loads(printed) | {"process": elapsed}


def _time_example(book: Path, output: Path, repeats: int) -> dict[str, list[float]]:
    _python("-m", "workbook", "example", book)
    commands = {"run": ("-m", "solver", book, "-o", output), "imports": ("-c", IMPORTS)}
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(1 + repeats):
        for name, command in commands.items():
            times[name].append(_python(*command)[0])
        output.unlink()
    return {name: each[1:] for name, each in times.items()}  # The first run compiles bytecode.


def _python(*arguments: object) -> tuple[float, str]:
    command, started = [sys.executable, *map(str, arguments)], time.perf_counter()
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
    return time.perf_counter() - started, done.stdout


if __name__ == "__main__":
    main()
