"""`python -m workbook mapping`, `request`, `collect` and `orders`.

Each imports what it alone needs, so that the others do not wait for it.
"""

import argparse
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from workbook import converting
from workbook.cells import Sheet
from workbook.command.arguments import expand
from workbook.command.terminal import printable, tolerate_any_name
from workbook.issues import InputError, Level, refusal
from workbook.mapping import SHEET, Mapping, load_mapping, mapping_rows
from workbook.reading import interpret, load
from workbook.report.mapping import mapping_page
from workbook.saving import SaveError, Snapshot, save
from workbook.saving.files import write_file
from workbook.sending import Sent, csv_file
from workbook.usage import (
    ExitCode,
    add_mapping_flag,
    add_sheet_flag,
    as_argument,
    mapping_advice,
    spelled,
)

_MOST_ERRORS = 50


def add_commands(commands: Any) -> None:
    """`commands` is what `add_subparsers` gave."""
    for name, perform, purpose in (
        ("mapping", _mapping, "how your file was read, for you to correct"),
        ("request", _request, "a bid sheet for each vendor"),
        ("collect", _collect, "the returned bids into your workbook"),
        ("orders", _orders, "the plan's orders, and notices to the other vendors"),
    ):
        parser = commands.add_parser(name, help=purpose, description=f"Write {purpose}.")
        parser.set_defaults(perform=perform)
        add = parser.add_argument
        add("book", metavar="BOOK", type=Path, help="your workbook")
        if name == "mapping":
            add("-o", "--output", metavar="OUT", help="write a .csv file, or a copy of BOOK")
        elif name == "collect":
            meaning = (
                "a returned file, or a folder of them; a vendor's later file replaces its earlier"
            )
            add("files", metavar="FILE", nargs="+", help=meaning)
            add("-o", "--output", metavar="OUT", help="leave BOOK alone, and write a copy")
        else:
            add("folder", metavar="FOLDER", type=Path, help="where the files go")
            add("--force", action="store_true", help="replace files that exist")
        if name == "request":
            add("--feedback", action="store_true", help="show each vendor its rank on each line")
        add_sheet_flag(parser)
        add_mapping_flag(parser)


def run(given: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    tolerate_any_name()
    mapping = None
    try:
        mapping = load_mapping(given.mapping) if given.mapping else None
        return given.perform(given, mapping)
    except argparse.ArgumentTypeError as error:
        parser.error(str(error))
    except InputError as error:
        errors = [f"  error: {issue}" for issue in error.issues if issue.level is Level.ERROR]
        advice = [f"  {mapping_advice(given.book)}"] * _is_misread(given, mapping)
        _say([f"{given.book}: nothing was written.", *errors[:_MOST_ERRORS], *advice])
        return ExitCode.BAD_INPUT
    except SaveError as error:
        _say([str(error)])
    except OSError as error:
        _say([f"{error.filename or given.book}: {error.strerror or error}."])
    return ExitCode.FAILED


def _is_misread(given: argparse.Namespace, mapping: Mapping | None) -> bool:
    try:
        inputs = interpret(_sheets(given, mapping), given.picked, mapping)
    except InputError:
        return False
    return given.command != "mapping" and inputs.problem is None and inputs.mapping.doubtful


def _sheets(given: argparse.Namespace, mapping: Mapping | None) -> list[Sheet]:
    return load(given.book, picked=[*given.picked, *(mapping.sheets if mapping else ())])


def _mapping(given: argparse.Namespace, mapping: Mapping | None) -> int:
    is_csv = bool(given.output and given.output.lower().endswith(".csv"))
    if is_csv:
        earlier = _corrections_in(Path(given.output))
        mapping = mapping or earlier
    sheets = _sheets(given, mapping)
    original, inputs = Snapshot.take(given.book), interpret(sheets, given.picked, mapping)
    notes: tuple[str, ...] = ()
    if is_csv:
        write_file(Path(given.output), csv_file(mapping_rows(inputs.mapping)))
        what = given.output
        again = f"{as_argument(given.book)} --mapping {as_argument(given.output)}"
    else:
        page = mapping_page(sheets, inputs)
        original, target, notes = converting.prepare(original, _output(given))
        saved = save(original, [page], target)
        what, notes = f"the sheet {SHEET} of {saved.path}", (*notes, *saved.notes)
        again = as_argument(saved.path)
    start = ' Start with those that say "Check this".' * inputs.mapping.doubtful
    _say([f"Wrote {what}. Correct any row that is wrong.{start}", *notes])
    _say([f"Then run: {spelled('solver')} {again}"])
    return ExitCode.DONE


def _corrections_in(path: Path) -> Mapping | None:
    """What the buyer has said in a file that is to be written again. Raises `InputError`."""
    if not (path.exists() and path.stat().st_size):
        return None
    try:
        earlier = load_mapping(path)
    except InputError:
        raise refusal(f"{path} exists, and is no mapping. Choose another name.") from None
    return earlier if earlier.own else None


def _request(given: argparse.Namespace, mapping: Mapping | None) -> int:
    from workbook.bids import request

    sheets = _sheets(given, mapping)
    return _tell(request(sheets, given.folder, feedback=given.feedback, **_options(given, mapping)))


def _orders(given: argparse.Namespace, mapping: Mapping | None) -> int:
    from workbook.orders import sheets_for_orders, write_orders

    names = [sheet.name for sheet in load(given.book, lambda _: False)]
    if (copy := converting.result_name(str(given.book))) != given.book.name:
        raise refusal(
            f"This file holds no results. Optimise it, and give its copy, such as {copy}."
        )
    picked = [*given.picked, *(mapping.sheets if mapping else ())]
    sheets = load(given.book, sheets_for_orders(names, picked).__contains__)
    return _tell(write_orders(sheets, given.folder, **_options(given, mapping)))


def _options(given: argparse.Namespace, mapping: Mapping | None) -> dict[str, Any]:
    return {"force": given.force, "picked": given.picked, "keep": given.book, "mapping": mapping}


def _tell(sent: Sent) -> int:
    _say([sent.headline, *(f"  {line}" for line in sent.lines)])
    return ExitCode.DONE


def _output(given: argparse.Namespace) -> Path | None:
    if given.output and os.path.isdir(given.output):
        return converting.output_in(given.output, str(given.book))
    try:
        return converting.checked_output(str(given.book), given.output) if given.output else None
    except ValueError as error:
        raise argparse.ArgumentTypeError(error) from None


def _collect(given: argparse.Namespace, mapping: Mapping | None) -> int:
    from workbook.bids import collect

    output = _output(given)
    named = (path for pattern in given.files for name in expand(pattern) for path in _files(name))
    files = {path.resolve(): path for path in named}
    files.pop(given.book.resolve(), None)  # as in `collect book.xlsx *.xlsx`
    if output and output.resolve() in files:
        raise argparse.ArgumentTypeError(f"-o would replace the returned file {output}")
    if not files:
        raise argparse.ArgumentTypeError("there is no returned file among those named")
    found = collect(given.book, files.values(), output, given.picked, mapping)
    unsaved = [] if found.output else ["Nothing was saved."]
    _say([found.headline, *found.lines, *unsaved])
    is_bad = not found.output or any(answer.is_faulty for answer in found.answers)
    return ExitCode.BAD_INPUT if is_bad else ExitCode.DONE


def _files(name: str) -> list[Path]:
    """A folder's files come oldest first, so that a vendor's newest counts."""
    path = Path(name)
    if not path.is_dir():
        return [path]
    found = (
        each
        for each in path.iterdir()
        if each.suffix.lower() in converting.READABLE and each.is_file()
    )
    shown = (each for each in found if not each.name.startswith(("~$", ".")))
    return sorted(shown, key=lambda each: (each.stat().st_mtime, each.name))


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(printable(line), file=sys.stderr)
