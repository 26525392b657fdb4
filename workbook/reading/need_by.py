"""The column Need by, which is read only if it holds dates or is headed beyond doubt."""

from workbook.reading.data import Data
from workbook.reading.log import Log
from workbook.reading.text.dates import possible_dates
from workbook.reading.text.spelling import quoted
from workbook.reading.values import read_values


def read_need_by(data: Data, log: Log) -> None:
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
