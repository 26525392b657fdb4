"""Time and memory from workbook to workbook at 1 and 10 times the size."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks import draws, harness, stages
from benchmarks.harness import percent, seconds
from workbook import template

TENDERS, MAX_VENDORS, SEED = ((32, 1200), (100, 4000)), 10, 101  # some 20,000 and 200,000 quotes
CATALOGUES = ("20-100-200", "200-1000-2000")
TIME_LIMIT, QUICK_TIME_LIMIT = 10, 2
MEASURES = (
    ("Reading, s", "reading", seconds),
    ("Solving to a gap of 1%, s", "tight", seconds),
    ("Solving, s", "solving", seconds),
    ("Analysis and report, s", "reporting", seconds),
    ("Writing, s", "writing", seconds),
    ("Whole process, s", "process", seconds),
    ("Peak memory, MiB", "peak_mib", "{:,.0f}".format),
)


def main(argv: Sequence[str] | None = None) -> None:
    arguments = harness.parser(__doc__).parse_args(argv)
    limit = QUICK_TIME_LIMIT if arguments.quick else TIME_LIMIT
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.xlsx")
        pairs = {
            "Tenders, vendors-materials": [_tender(Path(folder), *size) for size in TENDERS],
            "Catalogues, vendors-products-materials": [
                arguments.data / f"scale/{name}.xlsx" for name in CATALOGUES
            ],
        }
        runs = {
            kind: {book.stem: stages.in_new_process(book, output, limit) for book in books}
            for kind, books in pairs.items()
        }
    harness.save(arguments.output, "scale", runs)

    for kind, books in runs.items():
        small, large = books.values()
        rows = [
            [label, show(small[key]), show(large[key]), f"{large[key] / small[key]:.1f}"]
            for label, key, show in MEASURES
            if small[key] is not None and large[key] is not None
        ]
        rows.append(["Proven gap", percent(small["gap"]), percent(large["gap"]), ""])
        caption = f"From workbook to workbook with a limit of {limit} s, each in a new process."
        harness.table(caption, [kind, *books, "Growth"], rows)


def _tender(folder: Path, vendors: int, materials: int) -> Path:
    book = folder / f"{vendors}-{materials}.xlsx"
    template.write(book, draws.tender(vendors, materials, SEED, MAX_VENDORS), kind="tender")
    return book


if __name__ == "__main__":
    main()
