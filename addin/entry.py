"""The `vendorplan` command: those of `solver`, `workbook` and `addin` under one name."""

import sys
from collections.abc import Sequence
from pathlib import Path

from workbook.usage import ExitCode, as_process

_COMMANDS = {
    "workbook.command": {"solve": "find the cheapest plan, and write it into the workbook"},
    "workbook.__main__": {
        "template": "write a blank workbook",
        "example": "write a workbook with a worked example",
        "generate": "write a random instance of the published model",
        "mapping": "show how your file was read, for you to correct",
        "request": "write a bid sheet for each vendor",
        "collect": "read the returned bid sheets into your workbook",
        "orders": "write the plan's orders, and notices to the other vendors",
    },
    "addin.command": {
        "page": "write one web page that solves in a browser",
        "install": "add the VendorPlan tab to Excel",
        "uninstall": "remove it again",
        "doctor": "check the set-up of Excel",
        "build": "write the workbook with buttons, and the add-in",
        "bundle": "write a folder for Windows, with its own Python",
    },
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Carry out a command line, and give its exit code. `vendorplan BOOK` solves it."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    first = given[0] if given else ""
    if first in ("--version", "-h", "--help"):
        print(f"vendorplan {version()}" if first == "--version" else _usage())
        return ExitCode.DONE
    for module, commands in _COMMANDS.items():
        if first in commands:
            return as_process(module, given[1:] if first == "solve" else given)
    if first.isalpha() and not Path(first).exists():
        print(f"There is no command {first}.\n", file=sys.stderr)
    elif first:
        return as_process("workbook.command", given)
    print(_usage(), file=sys.stderr)
    return ExitCode.BAD_INPUT


def version() -> str:
    """That of the Windows bundle or the checkout, if this is one, or else of the package."""
    from configparser import ConfigParser
    from importlib import metadata

    from addin.bundle.layout import VERSION

    if (bundled := Path(sys.prefix, VERSION)).exists():
        return bundled.read_text("utf-8").strip()
    settings = ConfigParser()
    settings.read(Path(__file__).parents[1] / "setup.cfg", encoding="utf-8")
    if settings.get("metadata", "name", fallback="") == "vendorplan":
        return settings["metadata"]["version"]
    return metadata.version("vendorplan")


def _usage() -> str:
    lines = (f"  {name:<11}{what}" for each in _COMMANDS.values() for name, what in each.items())
    head = "usage: vendorplan COMMAND ...\n       vendorplan --version\n"
    return "\n".join([head, *lines, "", "For a command's arguments: vendorplan COMMAND --help"])
