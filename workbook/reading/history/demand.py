"""Fills the blanks under Annual demand and Demand std dev from a forecast of the History."""

from statistics import median

import numpy as np

from solver.forecasting import PERIOD_DAYS, History, forecast
from workbook.reading.data import Data
from workbook.reading.fields import Records
from workbook.reading.history.usage import Usage, read_usage
from workbook.reading.log import Log

FEW_PERIODS = 6  # With fewer, even the size of the spread is a guess.
_FAR = 1.5  # A forecast this many times above or below the last year's usage is worth a look.


def read_history(records: Records, data: Data, log: Log) -> None:
    """Set `data.history`, and the figures that it gives."""
    usage = read_usage(records, data, log)
    if usage is None or (usage := _of_own_demand(usage, data, log)) is None:
        return
    tables = ("products", "vendors", "quotes")
    days = [each for table in tables for each in data.column(table, "lead_time_days") if each]
    fitted = forecast(usage.series, median(days or [0]) / PERIOD_DAYS[usage.period])
    blank = {
        name: np.array([*data.column("products", name), *data.column("materials", name)], float)
        for name in ("annual_demand", "demand_std_dev")
    }
    gave_demand, gave_spread = (np.isnan(typed)[usage.lines] for typed in blank.values())
    history = History(usage.period, usage.lines, usage.series, fitted, gave_demand, gave_spread)
    data.history = history
    is_whole = np.nansum(usage.series % 1, axis=1) == 0
    for attribute, values, given in (
        ("annual_demand", history.demand, gave_demand),
        ("demand_std_dev", history.std_dev, gave_spread),
        ("demand_drift", fitted.drift * history.periods_a_year, gave_spread),
        ("history_period", np.full(len(is_whole), 1 / history.periods_a_year), gave_spread),
        ("whole_stock", is_whole, gave_spread),
    ):
        _fill(
            attribute,
            dict(zip(usage.lines[given].tolist(), values[given].tolist(), strict=True)),
            data,
        )
    _report_doubts(history, usage, log)


def _of_own_demand(usage: Usage, data: Data, log: Log) -> Usage | None:
    """Without the series that have no figure, or whose usage the BOM accounts for already."""
    count = data.count("products")
    built = np.isin(
        usage.lines - count, [row for row in data.column("bom", "material") if row is not None]
    )
    for row in np.flatnonzero(built).tolist():
        log.warn_alike(
            "materials of the BOM on History",
            usage.places[row],
            "This usage is not read, as the BOM gives the need from the demand for the products. "
            "Type what is bought on top of that as Annual demand on Materials.",
            "the History of materials on the BOM was not used",
        )
    rows = np.flatnonzero(~built & ~np.isnan(usage.series).all(axis=1))
    names, places = [usage.names[row] for row in rows], [usage.places[row] for row in rows]
    return (
        Usage(usage.period, usage.lines[rows], usage.series[rows], names, places)
        if places
        else None
    )


def _fill(attribute: str, by_line: dict[int, float], data: Data) -> None:
    for table, first in (("products", 0), ("materials", data.count("products"))):
        if typed := data.column(table, attribute):
            filled = (by_line.get(line, value) for line, value in enumerate(typed, first))
            data.tables[table][attribute] = list(filled)


def _report_doubts(history: History, usage: Usage, log: Log) -> None:
    demand, last_year = history.demand, history.last_year
    since_first_use = usage.series.shape[1] - (usage.series > 0).argmax(axis=1)
    periods = np.minimum(history.periods, since_first_use)
    few = (history.gave_demand | history.gave_spread) & (periods < FEW_PERIODS)
    for row in np.flatnonzero(few).tolist():
        log.warn_alike(
            "series with too few periods",
            usage.places[row],
            f"{usage.names[row]} has too few periods for a sound forecast: "
            f"{periods[row]}. Add older usage, or type its Annual demand and Demand std dev.",
            f"some demand was forecast from fewer than {FEW_PERIODS} {usage.period}s",
        )
    for row in np.flatnonzero(history.gave_demand & (demand == 0)).tolist():
        message = f"{usage.names[row]} has no usage at all, so none is bought."
        log.warn_alike("series without usage", usage.places[row], message)
    # Small counts differ by chance: a Poisson count's standard deviation is its square root.
    far = np.maximum(demand, last_year) > _FAR * np.minimum(demand, last_year)
    far &= history.gave_demand & (abs(demand - last_year) > 3 * np.sqrt(demand + last_year))
    for row in np.flatnonzero(far).tolist():
        log.warn_alike(
            "forecasts far from the last year's usage",
            usage.places[row],
            f"{usage.names[row]} is forecast at {demand[row]:,.0f} a year, but the "
            f"last year's usage was {last_year[row]:,.0f}. The forecast follows the latest "
            f"{usage.period}s, and knows no seasons. To overrule it, type an Annual demand.",
            "some forecasts are far from the last year's usage",
        )
