"""`python -m workbook`: start a workbook, correct its reading, and deal with the vendors."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from workbook.command import exchange
from workbook.saving.files import write_file
from workbook.usage import ExitCode, as_argument, number, spelled

_MOST_ROWS = 200_000
_COMMANDS = {
    "template": "a blank template",
    "example": "the template, filled with a worked example",
    "generate": "a random instance from the ranges of the published model",
}


def _size(text: str) -> tuple[int, int, int]:
    if not (match := re.fullmatch(r"([1-9]\d{0,8})-([1-9]\d{0,8})-([1-9]\d{0,8})", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not vendors-products-materials, as 6-10-15")
    vendors, products, materials = map(int, match.groups())
    if max(vendors, products) * materials > _MOST_ROWS:
        raise argparse.ArgumentTypeError(f"{text} needs over {_MOST_ROWS:,} rows on one sheet")
    return vendors, products, materials


def _parser(is_exchange: bool) -> argparse.ArgumentParser:
    """The templates need openpyxl, which the commands of `exchange` should not wait for."""
    description = "Start a workbook, correct its reading, ask for bids, or write the orders."
    parser = argparse.ArgumentParser(spelled("workbook"), description=description)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose in _COMMANDS.items():
        add = commands.add_parser(name, help=purpose, description=f"Write {purpose}.").add_argument
        add("output", metavar="OUT.xlsx", type=Path, help="the file to write")
        add("--force", action="store_true", help="replace the file if it exists")
        if name == "generate":
            meaning = "vendors-products-materials (default: 6-10-15)"
            add("--size", metavar="V-P-M", type=_size, default=(6, 10, 15), help=meaning)
            meaning = "the same seed gives the same instance (default: 0)"
            add("--seed", metavar="N", type=number(int, 0), default=0, help=meaning)
        elif not is_exchange:
            from workbook import template

            kinds = " ".join(f"{kind}: {line}" for kind, line in template.KINDS.items())
            meaning = f"{kinds} (default: production)"
            add(
                "--kind", type=str.lower, choices=template.KINDS, default="production", help=meaning
            )
    exchange.add_commands(commands)
    return parser


def _build(given: argparse.Namespace) -> bytes:
    from solver.instances import generate
    from workbook import template

    if given.command != "generate":
        make = template.blank if given.command == "template" else template.example
        return template.to_bytes(make(kind=given.kind))
    vendors, products, materials = given.size
    note = f"A random instance of size {vendors}-{products}-{materials}, from seed {given.seed}."
    problem = generate(vendors, products, materials, given.seed)
    return template.to_bytes(template.filled(problem, note=note))


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = _parser(is_exchange=not _COMMANDS.keys() & arguments[:1])
    given = parser.parse_args(arguments)
    if given.command not in _COMMANDS:
        return exchange.run(given, parser)
    output: Path = given.output
    if output.suffix.lower() != ".xlsx":
        parser.error(f"{output} must end in .xlsx")
    if os.path.exists(output) and not given.force:
        print(f"{output} exists already. Choose another name, or add --force.", file=sys.stderr)
        return ExitCode.BAD_INPUT
    data = _build(given)
    try:
        write_file(output, data)
    except OSError as error:
        print(f"{output} could not be written: {error.strerror or error}.", file=sys.stderr)
        return ExitCode.FAILED
    step = "Fill it in, then run" if given.command == "template" else "Now run"
    print(f"Wrote {output}. {step}: {spelled('solver')} {as_argument(output)}", file=sys.stderr)
    return ExitCode.DONE


if __name__ == "__main__":
    sys.exit(main())
