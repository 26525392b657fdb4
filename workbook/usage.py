"""What the commands share: their names, exit codes, and the flags that say how to read a file."""

import argparse
import gc
import importlib
import math
import sys
from collections.abc import Callable, Sequence
from enum import IntEnum
from pathlib import Path

# Python looks for cycles after each 700 new objects, which costs a large workbook a fifth more.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class ExitCode(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_PLAN = 4


def as_process(module: str, arguments: Sequence[str] | None = None) -> int:
    """Call the `main` of `module` in a process that does nothing else, and give its exit code."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        return importlib.import_module(module).main(arguments)
    finally:
        gc.freeze()  # The process ends next, and need not look for cycles first.


def spelled(module: str) -> str:
    """How to call the commands of `module`, in the form that this process was started in."""
    if Path(sys.argv[0] if sys.argv else "").stem != "vendorplan":
        return f"python -m {module}"
    return "vendorplan solve" if module == "solver" else "vendorplan"


def as_argument(path: object) -> str:
    """A path as it would be typed in a shell."""
    is_plain = all(sign.isalnum() or sign in "_./\\:-" for sign in str(path))
    return str(path) if is_plain else f'"{path}"'


def mapping_advice(book: object) -> str:
    return (
        f"To see how the file was read, and correct it: {spelled('workbook')} mapping "
        f"{as_argument(book)} -o mapping.csv. Then run again with --mapping mapping.csv."
    )


def number(kind: type, least: float, most: float = math.inf) -> Callable[[str], float]:
    """An argparse type that says what it wants."""

    def convert(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not least <= value <= most or value == math.inf:
            noun = "whole number" if kind is int else "number"
            limits = f"from {least:g} to {most}" if most < value else f"of {least:g} or more"
            raise argparse.ArgumentTypeError(f"{text!r} is not a {noun} {limits}")
        return value

    return convert


def add_sheet_flag(parser: argparse.ArgumentParser) -> None:
    meaning = "the sheet that holds the bids, where several could; repeat it to read more than one"
    parser.add_argument(
        "--sheet", metavar="NAME", dest="picked", action="append", default=[], help=meaning
    )


def add_mapping_flag(parser: argparse.ArgumentParser) -> None:
    meaning = "a CSV file or workbook that says which cell means what, in place of a Mapping sheet"
    parser.add_argument("--mapping", metavar="FILE", type=Path, help=meaning)
