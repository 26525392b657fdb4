"""What the results and the orders show beside the problem: descriptions, dates and addresses."""

from typing import Any

from solver.problem import NO_ROW, Problem
from workbook.reading.data import Data
from workbook.reading.inputs import Labels
from workbook.reading.log import Log
from workbook.reading.sharing import own_currency, shared_texts
from workbook.reading.text.spelling import text_of


def read_labels(data: Data, problem: Problem | None, log: Log) -> Labels:
    """With `problem`, they cover the rows that it has added for alternates and packages too."""

    def by_row(table: str, typed: tuple[Any, ...], blank: object) -> tuple[Any, ...]:
        if problem is None or not typed or table == "vendors":
            return typed
        sources = getattr(problem, table).source[len(typed) :].tolist()
        return (*typed, *(blank if row == NO_ROW else typed[row] for row in sources))

    def texts(table: str, attribute: str) -> tuple[str, ...]:
        field = data.records.get(table, {}).get(attribute)
        found = tuple(map(text_of, field.values)) if field else ()
        return by_row(table, found, "") if any(found) else ()

    estimates, estimate_name = _estimates(data)
    days = tuple(day or data.setting("need_by") for day in data.column("materials", "need_by"))
    return Labels(
        descriptions=texts("materials", "description"),
        units=texts("materials", "unit"),
        estimates=by_row("materials", estimates, None),
        estimate_name=estimate_name,
        need_by=by_row("materials", days, None) if any(days) else (),
        order_date=data.setting("order_date"),
        vendor_parts=texts("quotes", "vendor_part"),
        addresses=texts("vendors", "address"),
        buyer=data.setting("buyer_name") or "",
        address=data.setting("buyer_address") or "",
        order_number=data.setting("order_number") or "",
        stock_counted=any(
            units is not None
            for name in ("on_hand", "on_order")
            for units in data.column("materials", name)
        ),
        history=data.history,
        sent_descriptions=by_row("materials", shared_texts(data, log, "description"), ""),
        sent_units=by_row("materials", shared_texts(data, log, "unit"), ""),
        currency=own_currency(data, log),
    )


def _estimates(data: Data) -> tuple[tuple[float | None, ...], str]:
    columns = (data.column("materials", name) for name in ("estimate", "budget", "annual_demand"))
    estimates = tuple(
        budget / need if price is None and budget is not None and need else price
        for price, budget, need in zip(*columns, strict=True)
    )
    if not any(estimates):
        return (), ""
    name = "Estimate" if "estimate" in data.records["materials"] else "Budget"
    return estimates, data.estimate_name or name


def is_yearly(data: Data) -> bool:
    """Whether the need was headed as a year's."""
    need = data.records.get("materials", {}).get("annual_demand")
    forecast = data.history and data.history.gave_demand.any()
    return bool(data.count("products") or forecast or (need and need.heading.yearly))
