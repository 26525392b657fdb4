"""The command line, as a list of jobs. A usage error ends the process with exit code 2."""

import argparse
import glob
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from workbook.command.job import Job
from workbook.converting import checked_output, output_in, result_name
from workbook.schema import SETTING_ROWS
from workbook.usage import add_mapping_flag, add_sheet_flag, number, spelled

_SETTINGS = {setting.attribute: setting for setting in SETTING_ROWS}
_EXIT_CODES = """\
exit codes (the highest, for several workbooks):
  0  a plan was written, or --check found no error
  1  anything else, such as a file that cannot be written
  2  bad input or usage
  3  no plan can meet the limits
  4  no plan was found in the time allowed

To get a workbook to try: {} example example.xlsx"""


@dataclass(frozen=True)
class Request:
    jobs: list[Job]
    workers: int
    json: bool


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=spelled("solver"),
        description="Find the cheapest sourcing and ordering plan, and write it into the workbook.",
        epilog=_EXIT_CODES.format(spelled("workbook")),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add, method, seed = parser.add_argument, _SETTINGS["method"], _SETTINGS["seed"]
    add("books", metavar="BOOK", nargs="+", help="an .xlsx, .xlsm, .xls, .ods, CSV or TSV file")
    add("-o", "--output", metavar="OUT", help="write a copy to this file, or into this folder")
    add("--method", type=str.lower, choices=method.choices, help=method.help)
    seconds = number(float, _SETTINGS["time_limit"].least)
    add("--time-limit", metavar="S", type=seconds, help="seconds to search, for each workbook")
    add("--seed", metavar="N", type=number(int, 0, seed.most), help=seed.help)
    add(
        "--jobs", metavar="N", type=number(int, 1), help="workbooks at a time (default: one a core)"
    )
    add_sheet_flag(parser)
    add_mapping_flag(parser)
    add("--check", action="store_true", help="check the data; solve and write nothing")
    add("--json", action="store_true", help="print one JSON object a workbook, one to a line")
    return parser


def parse(arguments: Sequence[str] | None) -> Request:
    parser = _parser()
    given = parser.parse_intermixed_args(arguments)
    books: dict[str, str] = {}
    for book in (book for pattern in given.books for book in expand(pattern)):
        books.setdefault(os.path.normcase(os.path.realpath(book)), book)
    try:
        outputs = _outputs(list(books.values()), None if given.check else given.output)
    except ValueError as error:
        parser.error(str(error))
    options = given.method, given.time_limit, given.seed, given.check, tuple(given.picked)
    jobs = [
        Job(book, output, *options, given.mapping)
        for book, output in zip(books.values(), outputs, strict=True)
    ]
    # The results of bids.csv and bids.ods would race for the name bids.xlsx.
    stems = {os.path.splitext(path)[0] for path in books}
    workers = min(given.jobs or _cores(), len(jobs)) if len(stems) == len(jobs) else 1
    return Request(jobs, workers, given.json)


def expand(pattern: str) -> list[str]:
    """Windows shells leave `*.xlsx` to the program. Excel's lock files are no workbooks."""
    if os.path.exists(pattern) or not any(sign in pattern for sign in "*?"):
        return [pattern]
    found = [path for path in glob.glob(pattern) if not os.path.basename(path).startswith("~$")]
    return sorted(found) or [pattern]


def _outputs(books: list[str], output: str | None) -> list[Path | None]:
    if output is None:
        return [None] * len(books)
    if os.path.isdir(output) or output.endswith(("/", os.sep)):
        names = [result_name(book) for book in books]
        if len({name.casefold() for name in names}) < len(names):
            raise ValueError(f"two workbooks have the same name, and would collide in {output}")
        return [output_in(output, book) for book in books]
    if len(books) > 1:
        raise ValueError("with several workbooks, -o must be a folder that exists")
    return [checked_output(books[0], output)]


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
