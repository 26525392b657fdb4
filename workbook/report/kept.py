"""The plan, kept out of sight on the Orders sheet, so that orders can be written from it later.

Cells survive any program's save, and read the same from a file and from Excel. They hold the plan
as compressed JSON, with a fingerprint of the problem that it was made for.
"""

import json
import re
import zlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from solver.columns import Table
from solver.problem import Problem
from solver.result import Plan
from workbook.cells import Sheet
from workbook.issues import InputError, refusal
from workbook.reading.inputs import Inputs, Labels
from workbook.report.compose import NOTICE
from workbook.report.figures import Figures, figures_of
from workbook.report.layout import WHITE, Area, Page, Style
from workbook.report.ownership import sheet_names

TITLE = "Orders"
_ROW = 2  # The gap under the notice. What does not fit there goes below the last row.
_PIECE = 8000  # characters: Excel takes no longer text within an array
_PATTERN = re.compile(r"plan (\d+): ([0-9a-f]+)")
_UNSEEN = Style(";;;", color=WHITE)
_BITS = 32  # of a figure that count: the last few differ between machines
_AGAIN = "Run the optimisation again, and then write the orders."


def keep(page: Page, figures: Figures) -> None:
    """Add the plan to the Orders page."""
    plan = [getattr(figures.plan, part.name) for part in fields(Plan)]
    lists = [None if values is None else np.asarray(values).tolist() for values in plan]
    content = json.dumps([fingerprint(figures.problem, figures.labels), lists])
    text, width = zlib.compress(content.encode(), 1).hex(), len(page.widths)
    pieces = [
        f"plan {at // _PIECE}: {text[at : at + _PIECE]}" for at in range(0, len(text), _PIECE)
    ]
    for start in range(0, len(pieces), width):
        cells, row = pieces[start : start + width], len(page.rows) if start else _ROW
        page.rows[row : row + 1] = [[*cells, *[None] * (width - len(cells))]]
        page.styles.append((Area(row, 0, 1, len(cells)), _UNSEEN))


def sheets_with_plan(names: Collection[str]) -> set[str]:
    """Those of a workbook's sheets that `recall` must be given."""
    return set(names).intersection(sheet_names(TITLE))


def recall(sheets: Sequence[Sheet], inputs: Inputs) -> Figures:
    """The figures of the plan that is kept. Raises `InputError` unless it is for `inputs`."""
    if (problem := inputs.problem) is None:
        raise InputError(inputs.issues)
    names = sheets_with_plan([sheet.name for sheet in sheets])
    found = [kept for sheet in sheets if sheet.name in names and (kept := _kept(sheet))]
    if not found:
        raise refusal(f"This workbook has no current plan on its {TITLE} sheet. {_AGAIN}")
    made_for, plan = found[0]
    if made_for != fingerprint(problem, inputs.labels):
        message = "The plan was made for other input than the workbook has now"
        raise refusal(f"{message}: something was changed, or a quote has expired. {_AGAIN}")
    if problem.late[plan.quotes].any():
        raise refusal(f"By now, part of the plan would come after its Need by. {_AGAIN}")
    return figures_of(problem, plan, inputs.labels, inputs.yearly)


def _kept(sheet: Sheet) -> tuple[int, Plan] | None:
    """None if the sheet is the buyer's own, is marked as out of date, or has lost a piece."""
    texts = [cell for row in sheet.rows for cell in row if isinstance(cell, str)]
    if not any(text.startswith(NOTICE) for text in texts[:2]):
        return None
    pieces = sorted((int(found[1]), found[2]) for found in map(_PATTERN.fullmatch, texts) if found)
    try:
        content = zlib.decompress(bytes.fromhex("".join(piece for _, piece in pieces)))
        made_for, (quotes, *others) = json.loads(content)
    except (ValueError, zlib.error):
        return None
    figures: list[Any] = [None if values is None else np.array(values, float) for values in others]
    return made_for, Plan(np.array(quotes, int), *figures)


def fingerprint(problem: Problem, labels: Labels) -> int:
    """A checksum of all that a plan depends on.

    Need by counts as a date, so that it stays the same overnight. Whole units do not count, as
    one method sets them aside.
    """
    multiple = problem.products.order_multiple
    steady = {
        "materials": replace(
            problem.materials, need_within_days=np.full(len(problem.materials), 0)
        ),
        "products": replace(problem.products, order_multiple=multiple * (multiple != 1)),
    }
    parts = [steady.get(part.name, getattr(problem, part.name)) for part in fields(Problem)]
    checksum = 0
    for content in _contents([*parts, labels.need_by]):
        checksum = zlib.crc32(content, checksum)
    return checksum


def _contents(value: Any) -> Iterator[bytes]:
    """Bytes that are the same on every machine, and from a file as from Excel."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        fraction, exponent = np.frexp(np.nan_to_num(value.astype(float) + 0.0, nan=-np.pi))
        yield (np.rint(np.ldexp(fraction, _BITS)) + np.ldexp(1.0, _BITS + 2) * exponent).tobytes()
    elif is_dataclass(value):
        for part in fields(value):
            own = getattr(value, part.name)
            if not (isinstance(value, Table) and _is_blank(own, part.metadata.get("blank"))):
                yield part.name.encode()
                yield from _contents(own)
    elif isinstance(value, np.ndarray):
        yield from _contents([value[name].tolist() for name in value.dtype.names or ()])
    elif isinstance(value, list | tuple | dict):
        for each in value.items() if isinstance(value, dict) else value:
            yield from _contents(each)
    else:
        text = f"{value:.10g}," if isinstance(value, int | float) else f"{value},"
        yield text.encode(errors="replace")


def _is_blank(values: Any, blank: float | None) -> bool:
    return blank is not None and bool(
        (values == blank if blank == blank else values != values).all()
    )
