"""The column Need by, and the lead times that it relies on."""

import re
from datetime import date

import numpy as np

from solver.problem import Buying, Problem
from workbook.reading.data import Data
from workbook.reading.fields import Field
from workbook.reading.log import Log
from workbook.reading.looks import means_nothing, unusable
from workbook.reading.text.dates import possible_dates
from workbook.reading.text.spelling import quoted, text_of
from workbook.reading.values import read_values

_LIKE_A_DATE = re.compile(r"\d+\W\w+\W\d+")


def read_need_by(data: Data, log: Log) -> None:
    field = data.records.get("materials", {}).get("need_by")
    if field and "need_by" not in data.tables["materials"]:
        data.tables["materials"]["need_by"] = days_needed(field, log)


def days_needed(field: Field, log: Log) -> list[date | None]:
    """The dates. A column with nothing like one is the buyer's own, as Required by may be people.

    One odd word under our own heading is a fault.
    """
    cells = {cell for cell in field.values if not means_nothing(cell)}
    has_dates = any(
        possible_dates(c) or unusable(c) or _LIKE_A_DATE.search(text_of(c)) for c in cells
    )
    is_ours = len(cells) < (2 if field.heading.rank <= 1 else 1)
    if has_dates or is_ours or field.heading.told:
        return read_values(field, log)
    message = f"The column {quoted(field.heading.text)} holds no dates, so it is not read."
    log.warn(field.place(0), message, f"{field.heading.text} on {field.sheet.name} was not used")
    return [None] * len(field.values)


def check_lead_times(typed: Problem, data: Data, log: Log) -> None:
    """A quote without a lead time is never late, which may be all that it wins by."""
    quotes, dated = typed.quotes, np.isfinite(typed.materials.need_within_days)
    if not dated.any() or typed.buying is not Buying.ONE_PURCHASE:
        return
    usual = np.array(data.column("vendors", "lead_time_days"), float)[quotes.vendor]
    blank = np.isnan(quotes.lead_time_days) & np.isnan(usual)
    rows = np.flatnonzero(blank & (dated & (typed.net_demand > 0))[quotes.material])
    if len(rows):
        more = f" So are {len(rows) - 1:,} more." * (len(rows) > 1)
        log.warn(
            data.cell("quotes", "lead_time_days", int(rows[0])),
            f"This quote has no Lead time days, so it is taken to be in time for Need by.{more}",
            "quotes without a lead time were taken to be in time",
        )
