"""Runs in the Python that Excel starts, and prints for the doctor what works there."""

import json
import sys

import xlwings

import solver
from addin.live.connection import explained, leave_other_excels_alone


def main() -> None:
    leave_other_excels_alone()
    print(json.dumps({"xlwings": xlwings.__version__, "solver": _solver(), "excel": _excel()}))


def _solver() -> str | None:
    from solver.instances import generate

    try:
        result = solver.solve(generate(3, 2, 3, 1), time_limit=5, threads=1)
    except Exception as error:
        return f"It failed ({error}). Install VendorPlan again in a new virtual environment."
    return None if result.plan else "It found no plan for a small test. Run doctor again."


def _excel() -> str | None:
    if xlwings.engines.active is None:
        needed = "pywin32" if sys.platform == "win32" else "appscript psutil"
        return (
            f"xlwings cannot load {needed}. Run: python -m pip install --force-reinstall {needed}"
        )
    try:
        answered = [app.version for app in xlwings.apps]
    except Exception as error:
        return explained(error)
    return None if answered else "Excel is not running. Open a workbook, and run doctor again."
