"""This checkout beside release 8faab36, on the paper's classes, tenders and facility location.

Each solve runs in a child that imports one checkout, and uses only what every release has. It
fails if a bound of this checkout lies above a known plan.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from benchmarks import data, harness
from benchmarks.harness import percent, seconds
from benchmarks.traces import NEAR, Trace, speedup
from solver.instances import CLASSES

TIME_LIMIT, HOLMBERG_LIMIT, QUICK_COUNT = 10, 30, 2
RELEASE = "8faab36"
_CHILD = """
import json, sys
from pathlib import Path
import solver
from benchmarks import data
from solver.instances import generate
solver.solve(generate(3, 3, 3, 0))  # so that no run pays for an import
folder, limit, names = Path(sys.argv[1]), float(sys.argv[2]), sys.argv[3:]
if folder.name == "facility":
    cases = [case for case in data.facility_cases(folder) if case.name in names]
else:
    cases = [data.case(folder, name) for name in names] or data.holmberg_cases(folder)
for name, problem, answer in cases:
    seen = []
    note = lambda at: at.cost and seen.append((at.seconds, at.cost))
    found = lambda: not names and bool(seen) and seen[-1][1] < answer + 0.5
    result = solver.solve(problem, time_limit=limit, progress=note, stop=found,
                          method="hybrid" if names else "exact")
    seen.append((result.seconds, result.total_cost))
    trace = seen, result.lower_bound, result.seconds, result.ending
    print(json.dumps([name, answer, trace]))
"""


def main(argv: Sequence[str] | None = None) -> None:
    parser = harness.parser(__doc__)
    parser.add_argument(
        "release", type=Path, nargs="?", help=f"a checkout to compare with; by default {RELEASE}"
    )
    arguments, here = parser.parse_args(argv), Path(__file__).parents[1]
    with tempfile.TemporaryDirectory() as folder:
        _compare(arguments, (arguments.release or _exported(here, Path(folder, RELEASE)), here))


def _exported(repository: Path, folder: Path) -> Path:
    """The release's files, from the repository's history."""
    archive = folder.with_suffix(".zip")
    subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=repository, check=True)
    shutil.unpack_archive(archive, folder)
    return folder


def _compare(arguments: argparse.Namespace, checkouts: tuple[Path, Path]) -> None:
    names = {
        "paper": [each.name for each in CLASSES],
        "tenders": list(data.answers(arguments.data / "tenders")),
        "facility": [case.name for case in data.facility_cases(arguments.data / "facility")],
    }
    pairs = [
        [_solved(one, arguments.data / folder, TIME_LIMIT, name)[0] for one in checkouts]
        for folder in names
        for name in names[folder][: QUICK_COUNT if arguments.quick else None]
    ]
    holmberg = (
        []
        if arguments.quick
        else [_solved(one, arguments.data / "holmberg", HOLMBERG_LIMIT) for one in checkouts]
    )
    harness.save(arguments.output, "release", {"pairs": pairs, "holmberg": holmberg})

    rows = []
    for (name, answer, then), (_, _, now) in pairs:
        best = min(answer, then.cost or answer, now.cost or answer)
        now.check_bound(best)
        figures = (
            [
                percent(run.excess(best)),
                run.time_to(best * (1 + NEAR)),
                seconds(run.seconds),
                percent(run.gap),
            ]
            for run in (then, now)
        )
        rows.append([name, *(f"{a} → {b}" for a, b in zip(*figures, strict=True))])
    harness.table(
        f"With hybrid and {TIME_LIMIT} s: the release → this checkout.",
        ["Instance", "Above the best known", "To 0.1%, s", "Solving, s", "Proven gap"],
        rows,
    )
    for _, answer, run in holmberg[-1] if holmberg else ():
        run.check_bound(answer)
    times = [[run.time_to(answer + 0.5) for _, answer, run in runs] for runs in holmberg]
    if times:
        harness.table(
            f"Seconds to find the optima of Holmberg's instances. Mean ratio: {speedup(*times)}.",
            ["Checkout", "Optima found", "Median", "Most"],
            [
                [
                    label,
                    sum(not one.censored for one in each),
                    seconds(median(one.seconds for one in each)),
                    max(each),
                ]
                for label, each in zip(("The release", "This one"), times, strict=True)
            ],
        )


def _solved(
    checkout: Path, folder: Path, limit: float, *names: str
) -> list[tuple[str, float, Trace]]:
    harness.note(f"{checkout.name} {folder.name} {' '.join(names)}")
    command = [sys.executable, "-c", _CHILD, str(folder), str(limit), *names]
    env = os.environ | {"PYTHONPATH": str(checkout.resolve())}
    printed = subprocess.run(
        command, cwd=checkout, env=env, stdout=subprocess.PIPE, text=True, check=True
    )
    lines = map(json.loads, printed.stdout.splitlines())
    return [(name, answer, Trace(*fields)) for name, answer, fields in lines]


if __name__ == "__main__":
    main()
