"""Bid sheets: `request` writes one for each vendor, and `collect` reads them into the workbook.

For a workbook that is open in Excel, `read_returns` gives the same changes as a list of `Edit`s.
"""

from workbook.bids.collecting import Collected, collect, read_returns, sheets_to_collect
from workbook.bids.editing.edits import Edit
from workbook.bids.requesting import request
from workbook.sending import Sent

__all__ = [
    "Collected",
    "Edit",
    "Sent",
    "collect",
    "read_returns",
    "request",
    "sheets_to_collect",
]
