"""The child process of `scale`: one run from BOOK to OUT, with each stage timed, as JSON."""

import json
import sys
import time
from pathlib import Path

from solver import Progress
from workbook import pipeline
from workbook.reading import load
from workbook.saving import Snapshot, save


def measure(book: Path, output: Path, time_limit: float) -> dict[str, object]:
    solve_started: list[float] = []

    def notice(progress: Progress) -> None:
        solve_started.append(time.perf_counter() - progress.seconds)

    started = time.perf_counter()
    sheets, original = load(book), Snapshot.take(book)
    outcome = pipeline.run(sheets, time_limit=time_limit, progress=notice)
    if outcome.result is None:
        raise SystemExit(f"{book.name}: {outcome.headline}")
    reported = time.perf_counter()
    save(original, outcome.pages, output)
    return {
        "reading": solve_started[0] - started,
        "solving": outcome.result.seconds,
        "reporting": reported - solve_started[0] - outcome.result.seconds,
        "writing": time.perf_counter() - reported,
        "peak_mib": _peak_mib(),
        "cost": outcome.result.total_cost,
        "gap": outcome.result.gap,
    }


def _peak_mib() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    peaks = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(peak.ru_maxrss for peak in peaks) / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3]))))
