"""What all benchmarks share: their arguments, Markdown tables and the file of raw results."""

import argparse
import json
import os
import platform
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any


def parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=_folder, help="the folder of public instances")
    parser.add_argument("--quick", action="store_true", help="few instances and short limits")
    parser.add_argument(
        "--output", type=Path, default=Path("build/benchmarks"), help="the folder for raw results"
    )
    return parser


def _folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"there is no folder {text}")
    return Path(text).resolve()


def note(text: str) -> None:
    """Progress goes to standard error, which leaves standard output as pure Markdown."""
    print(text, file=sys.stderr, flush=True)


def hardware(*packages: str) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = model[1] if model else platform.processor() or platform.machine()
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "highspy", *packages))
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, {versions}"
    )


def save(folder: Path, name: str, results: Any, *packages: str) -> None:
    """Write the raw results to NAME.json, and print what they were measured on."""
    machine = hardware(*packages)
    folder.mkdir(parents=True, exist_ok=True)
    text = json.dumps({"hardware": machine, "results": results}, default=asdict, indent=1)
    (folder / f"{name}.json").write_text(text, encoding="utf-8")
    print(f"Measured on {machine}.\n")


def table(caption: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"{caption}\n")
    for row in (headings, ["---", *["--:"] * (len(headings) - 1)], *rows):
        print("|", " | ".join(map(str, row)), "|")
    print()


def money(cost: float | None) -> str:
    return "no plan" if cost is None else f"{cost:,.0f}"


def percent(share: float | None) -> str:
    # Adding 0.0 turns the -0.0 of a rounded tiny difference into 0.0.
    return "none" if share is None else f"{round(share, 5) + 0.0:.3%}"


def seconds(value: float) -> str:
    return f"{value:.{3 if value < 0.1 else 2 if value < 10 else 1}f}"
