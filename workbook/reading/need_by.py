"""The column Need by, and the lead times that it relies on."""

import numpy as np

from solver.problem import Buying, Problem
from workbook.reading.data import Data
from workbook.reading.log import Log
from workbook.reading.text.dates import possible_dates
from workbook.reading.text.spelling import quoted
from workbook.reading.values import read_values


def read_need_by(data: Data, log: Log) -> None:
    """It is read if it holds dates, or is headed beyond doubt."""
    field = data.records.get("materials", {}).get("need_by")
    if field is None or "need_by" in data.tables["materials"]:
        return
    filled = [value for value in field.values if value is not None]
    if (
        filled
        and field.heading.rank > 1
        and not field.heading.told
        and not any(map(possible_dates, filled))
    ):
        # Required by may as well name a person.
        message = f"The column {quoted(field.heading.text)} holds no dates, so it is not read."
        log.warn(field.place(0), message, f"{field.heading.text} was not used")
    else:
        data.tables["materials"]["need_by"] = read_values(field, log)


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
