"""The page: the wait for its first result beside a release's, and its speed beside the command's.

For the wait, each page is opened from disk in a new browser, and the tender example is clicked at
once. The clock runs until the result is shown with every comparison.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks import harness
from benchmarks.browser import Visit, launched
from workbook import pipeline, template
from workbook.reading import interpret, load

_HERE = Path(__file__).parents[1]
_TENDER = "tenders/20-300-max5.xlsx"


@dataclass(frozen=True)
class Wait:
    """Seconds from opening a page to the tender example's result, for each visit in turn."""

    name: str
    megabytes: float
    seconds: list[float]


@dataclass(frozen=True)
class Timing:
    """Seconds from the problem to its report, for each run in turn."""

    name: str
    native: list[float]
    page: list[float]

    @property
    def cells(self) -> list[str]:
        native, page = statistics.median(self.native[1:]), statistics.median(self.page[1:])
        return [self.name, *map(harness.seconds, (native, page)), f"{page / native:.1f}"]


def _built(checkout: Path, page: Path, source: Path | None) -> Path:
    runtimes = ["--from", source.resolve()] if source else []
    command = [sys.executable, "-B", "-m", "addin", "page", page, *runtimes]
    subprocess.run([*map(str, command)], cwd=checkout, check=True, stdout=sys.stderr)
    return page


def _first_result(page: Path) -> float:
    with launched() as browser:
        visit = Visit(browser, "about:blank")
        started = time.perf_counter()
        visit.tab.goto(page.as_uri())
        visit.button("Try the example: tender").click()
        # A wait for a selector looks ever more seldom, and would be up to half a second late.
        visit.tab.wait_for_function("() => document.body.dataset.state != 'running'", polling=20)
        seconds = time.perf_counter() - started
        if (status := visit.finish()) != "optimal":
            harness.note(f"{page.name} ended {status}")
        return seconds


def _waits(pages: dict[str, Path], visits: int) -> list[Wait]:
    """The pages take turns, so that both meet the same machine."""
    waits = [Wait(name, page.stat().st_size / 1e6, []) for name, page in pages.items()]
    for _ in range(visits):
        for wait in waits:
            wait.seconds.append(_first_result(pages[wait.name]))
    return waits


def _time(visit: Visit, path: Path, runs: int) -> Timing:
    """The page and native Python take turns. Each must end with a proof."""
    timing = Timing(path.stem, [], [])
    for _ in range(runs):
        inputs = interpret(load(path))
        started = time.perf_counter()
        outcome = pipeline.run(inputs, progress=lambda _: None, stop=lambda: False, threads=1)
        timing.native.append(time.perf_counter() - started)
        statuses = {outcome.status.value, visit.solve(path)}
        if statuses != {"optimal"}:
            harness.note(f"{path.name} ended {statuses}: the time limit may have cut it short")
        timing.page.append(float(visit.told("seconds")))
    return timing


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("release", type=Path, nargs="?", help="a checkout to compare with")
    parser.add_argument("--from", dest="source", type=Path, help="a folder of the runtimes")
    given = parser.parse_args()
    checkouts = {"The release": given.release} if given.release else {}
    with tempfile.TemporaryDirectory() as scratch:
        pages = {
            name: _built(checkout, Path(scratch, f"{name}.html"), given.source)
            for name, checkout in (checkouts | {"This one": _HERE}).items()
        }
        waits = _waits(pages, 1 if given.quick else 3)
        kinds = ["tender"] if given.quick else list(template.KINDS)
        books = [Path(scratch, f"{kind} example.xlsx") for kind in kinds]
        for kind, path in zip(kinds, books, strict=True):
            path.write_bytes(template.to_bytes(template.example(kind=kind)))
        books += [] if given.quick else [given.data / _TENDER]
        with launched() as browser:
            visit, version = Visit(browser, pages["This one"].as_uri()), browser.version
            visit.wait_until_ready()
            timings = [_time(visit, path, 2 if given.quick else 3) for path in books]

    medians = [statistics.median(wait.seconds) for wait in waits]
    harness.table(
        f"From opening the page to the tender example's result, in Chromium {version}.",
        ["Page", "MB", "Median seconds", "Ratio"],
        [
            [wait.name, f"{wait.megabytes:.1f}", f"{median:.2f}", f"{median / medians[0]:.2f}"]
            for wait, median in zip(waits, medians, strict=True)
        ],
    )
    harness.table(
        "Seconds from the problem to its report, on one thread, after a first run.",
        ["Workbook", "Native", "Page", "Ratio"],
        [timing.cells for timing in timings],
    )
    harness.save(given.output, "page", {"browser": version, "waits": waits, "timings": timings})


if __name__ == "__main__":
    main()
