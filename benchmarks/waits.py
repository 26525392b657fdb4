"""The buyer's wait, from start to saved file, beside an earlier release in the same run.

Each time is that of a new process, with its bytecode compiled beforehand. The two take turns.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks import harness
from benchmarks.harness import money, percent, seconds
from workbook import template

TENDERS = {"40-1500": 0.5, "40-1500-max12-capacity": 0.5, "100-4000-max10": 0.7}  # most ratios
QUOTES_BOOK, READING_TARGET, START_TARGET = "100-4000-max10", 0.5, 2
_HERE = Path(__file__).parents[1]
_IMPORTS = "import numpy, openpyxl, highspy"
_READING = """
import json, sys, time
import workbook.reading
start = time.perf_counter()
quotes = len(workbook.read(sys.argv[1]).quotes)
print(json.dumps({"reading": time.perf_counter() - start, "quotes": quotes}))
"""


class Timing(NamedTuple):
    seconds: float
    printed: dict[str, Any]


def main(argv: Sequence[str] | None = None) -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("release", type=Path, help="a checkout of the release to compare with")
    parser.add_argument("--repeats", type=int, default=1, help="runs of each tender (default: 1)")
    arguments = parser.parse_args(argv)
    checkouts, tenders = (arguments.release, _HERE), arguments.data / "tenders"
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def solving(book: Path) -> list[object]:
            return ["-m", "solver", book, "--json", "-o", folder / "out.xlsx"]

        def in_turn(repeats: int, *commands: tuple[Path, Sequence[object]]) -> list[Timing]:
            runs = [[_timed(*command, folder) for command in commands] for _ in range(repeats)]
            return [
                sorted(each, key=lambda run: run.seconds)[(repeats - 1) // 2]
                for each in zip(*runs, strict=True)
            ]

        small = tenders / "20-300-max5.xlsx"
        warming = [(checkout, solving(small)) for checkout in checkouts]
        in_turn(1, *warming, (_HERE, ["-c", _IMPORTS]))
        whole, starts = {}, {}
        for name in list(TENDERS)[: 1 if arguments.quick else None]:
            harness.note(name)
            commands = ((one, solving(tenders / f"{name}.xlsx")) for one in checkouts)
            whole[name] = in_turn(arguments.repeats, *commands)
        book = small if arguments.quick else tenders / f"{QUOTES_BOOK}.xlsx"
        readings = in_turn(arguments.repeats, *((one, ["-c", _READING, book]) for one in checkouts))
        for kind in template.KINDS:
            harness.note(f"the {kind} example")
            (book := folder / f"{kind}.xlsx").write_bytes(
                template.to_bytes(template.example(kind=kind))
            )
            repeats = 1 if arguments.quick else 2 + arguments.repeats
            starts[kind] = in_turn(repeats, (_HERE, ["-c", _IMPORTS]), (_HERE, solving(book)))
    harness.save(arguments.output, "waits", {"whole": whole, "reading": readings, "starts": starts})

    def ratio(label: str, base: float, ours: float, target: float) -> list[object]:
        return [label, seconds(base), seconds(ours), f"{ours / base:.2f}", target]

    rows = [
        ratio(f"Whole run, {name}", then.seconds, now.seconds, TENDERS[name])
        + [
            " → ".join(show(run.printed[key]) for run in (then, now))
            for key, show in (("total_cost", money), ("gap", percent))
        ]
        for name, (then, now) in whole.items()
    ]
    label = f"Reading {readings[0].printed['quotes']:,} quotes"
    before, after = (run.printed["reading"] for run in readings)
    harness.table(
        "Seconds, beside the release.",
        ["Measure", "The release", "This one", "Ratio", "Target", "Cost", "Proven gap"],
        [*rows, [*ratio(label, before, after, READING_TARGET), "", ""]],
    )
    harness.table(
        f"Seconds from start to saved file, beside `{_IMPORTS}`.",
        ["Example", "The imports", "The run", "Ratio", "Target"],
        [
            ratio(kind, base.seconds, run.seconds, START_TARGET)
            for kind, (base, run) in starts.items()
        ],
    )


def _timed(checkout: Path, arguments: Sequence[object], scratch: Path) -> Timing:
    """A new interpreter in `checkout`, which keeps its bytecode under `scratch`."""
    environment = os.environ | {
        "PYTHONPATH": str(checkout.resolve()),
        "PYTHONPYCACHEPREFIX": str(scratch),
    }
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command, started = [sys.executable, *map(str, arguments)], time.perf_counter()
    done = subprocess.run(command, cwd=checkout, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed in {checkout}:\n{done.stderr}")
    return Timing(time.perf_counter() - started, json.loads(done.stdout or "{}"))


if __name__ == "__main__":
    main()
