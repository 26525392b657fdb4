"""The sheets of VendorPlan: `read(path)` gives the `Problem` in a workbook."""

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING

from workbook.issues import InputError

if TYPE_CHECKING:
    from solver.problem import Problem
    from workbook.mapping import Mapping

__all__ = ["InputError", "read"]


def read(
    path: str | PathLike[str],
    picked: Sequence[str] = (),
    mapping: "Mapping | str | PathLike[str] | None" = None,
) -> "Problem":
    """The problem in an .xlsx, .xlsm, .xls, .ods, CSV or TSV file.

    `picked` names the sheets that hold the bids. `mapping` says which cell means what, and may be
    the path of its table. Raises `InputError`, which lists every fault.
    """
    from workbook.mapping import load_mapping  # importing the package alone stays cheap
    from workbook.reading import interpret, load

    mapping = load_mapping(mapping) if isinstance(mapping, str | PathLike) else mapping
    sheets = load(path, picked=[*picked, *(mapping.sheets if mapping else ())])
    inputs = interpret(sheets, picked, mapping)
    if inputs.problem is None:
        raise InputError(inputs.issues)
    return inputs.problem
