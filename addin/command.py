"""The command that builds, installs and checks the Excel side."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from addin.building import ADD_IN, WORKBOOK, build, worked_in
from addin.errors import BuildError
from addin.installing.doctor import examine, unreachable
from addin.installing.places import Places, places
from addin.installing.setup import install, uninstall
from workbook.usage import spelled

_NO_EXCEL = (
    "Excel does not run on this system, so there is no add-in to set up, remove or check. "
    f"The same plan comes from: {spelled('solver')} workbook.xlsx"
)


def main(arguments: Sequence[str] | None = None, platform: str = sys.platform) -> int:
    """Run one command, and give its exit code."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A path may not fit the code page.
    try:
        if options.command == "build":
            return _build(options.folder, options.force)
        if options.command == "bundle":
            return _bundle(options.out, options.source)
        if options.command == "page":
            return _page(options.out, options.source)
        found = places(platform, Path.home(), os.environ)
        action = {"install": _install, "uninstall": _uninstall, "doctor": _doctor}[options.command]
        return action(found) if found else _fail(_NO_EXCEL)
    except BuildError as error:
        return _fail(str(error))
    except PermissionError as error:
        advice = "Close Excel, check that you may write there, and try again."
        if platform == "darwin":
            advice += " If macOS asks whether the terminal may access other apps' data, allow it."
        return _fail(f"{error.filename2 or error.filename} cannot be used. {advice}")
    except OSError as error:
        return _fail(f"{error.filename2 or error.filename or 'A file'}: {error.strerror}.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(spelled("addin"), description="VendorPlan in Excel.")
    commands = parser.add_subparsers(dest="command", required=True)
    builder = commands.add_parser("build", help=f"write {WORKBOOK} and {ADD_IN}")
    builder.add_argument("folder", type=Path, metavar="FOLDER")
    builder.add_argument(
        "--force", action="store_true", help=f"replace a {WORKBOOK} that has been worked in"
    )
    for name, out, purpose in (
        ("bundle", "OUT.zip", "write a folder for 64-bit Windows, with its own Python"),
        ("page", "OUT.html", "write one web page that solves in a browser"),
    ):
        packer = commands.add_parser(name, help=purpose)
        packer.add_argument("out", type=Path, metavar=out)
        packer.add_argument(
            "--from",
            dest="source",
            type=Path,
            metavar="FOLDER",
            help="take the runtimes from this folder, and download nothing",
        )
    commands.add_parser("install", help="add the VendorPlan tab to Excel, for this user")
    commands.add_parser("uninstall", help="remove it again")
    commands.add_parser("doctor", help="check the set-up, and say how to mend it")
    return parser


def _build(folder: Path, force: bool) -> int:
    if not force and worked_in(folder / WORKBOOK):
        return _fail(
            f"{folder / WORKBOOK} has been changed since it was built, and may hold your data. "
            "Choose another folder, or add --force to replace it."
        )
    for path in build(folder):
        print(f"Wrote {path}")
    return 0


def _bundle(out: Path, source: Path | None) -> int:
    from addin.bundle.building import build as build_bundle

    for warning in build_bundle(out, source):
        print(warning, file=sys.stderr)
    print(f"Wrote {out}")
    return 0


def _page(out: Path, source: Path | None) -> int:
    from addin.page import build as build_page

    for warning in build_page(out, source):
        print(warning, file=sys.stderr)
    print(f"Wrote {out}")
    return 0


def _install(found: Places) -> int:
    if mend := unreachable(Path(sys.executable)):
        return _fail(f"Excel could not use this Python, so nothing was installed. {mend}")
    for path in install(found, sys.executable):
        print(f"Wrote {path}")
    doctor = f"{spelled('addin')} doctor"
    print(f"Restart Excel to see the VendorPlan tab. To check the set-up: {doctor}")
    return 0


def _uninstall(found: Places) -> int:
    removed = [f"Removed {path}" for path in uninstall(found)]
    print("\n".join(removed) or "VendorPlan was not installed for this user.")
    return 0


def _doctor(found: Places) -> int:
    broken = False
    for link in examine(found):
        print(f"BROKEN  {link.name}\n        {link.mend}" if link.mend else f"ok      {link.name}")
        broken = broken or bool(link.mend)
    print(
        "Excel's own macro settings cannot be seen from here. If the tab is missing or a button "
        "does nothing, look under File > Options > Trust Center (Preferences > Security on a Mac)."
    )
    return int(broken)


def _fail(message: str) -> int:
    print(message, file=sys.stderr)
    return 1
