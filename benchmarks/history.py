"""How often reorder points from a History cover later lead times, and what reading one costs.

Each series is cut at every third period of its second half. The periods before the cut are the
History of a workbook, which is solved, and its reorder points are tried on the six periods after.
"""

import csv
import time
import tracemalloc
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from statistics import NormalDist

import numpy as np

import solver
from benchmarks import harness
from solver.arrays import Floats
from solver.forecasting import PERIOD_DAYS
from solver.referee import judge
from workbook.cells import Sheet, Value
from workbook.reading import interpret

SETS = {"hospital": ("month", 36), "carparts": ("month", 36), "jewelry": ("week", 72)}
LEAD_TIMES, PERIODS_TRIED, SERVICE_LEVEL = (1, 3), 6, 0.95
Z = NormalDist().inv_cdf(SERVICE_LEVEL)

# From past usage and a lead time in periods: by series, its forecast and the reorder point.
Method = Callable[[Floats, int], tuple[Floats, Floats]]


def textbook(usage: Floats, lead_time: int) -> tuple[Floats, Floats]:
    mean = usage.mean(axis=1) * lead_time
    return mean, mean + Z * usage.std(axis=1, ddof=1) * np.sqrt(lead_time)


def smoothing(usage: Floats, lead_time: int) -> tuple[Floats, Floats]:
    """Plain exponential smoothing, with the spread of its errors over the lead time, rounded up."""
    alphas = np.array([[0.05], [0.1], [0.2], [0.3], [0.5]])
    steps = [np.tile(usage[:, :6].mean(axis=1), (len(alphas), 1))]
    for used in usage.T:
        steps.append(steps[-1] + alphas * (used - steps[-1]))
    tried = np.stack(steps, axis=2)
    best = ((tried[:, :, :-1] - usage) ** 2).sum(axis=2).argmin(axis=0)
    forecasts = tried[best, np.arange(len(usage))] * lead_time
    errors = _sums(usage, lead_time) - forecasts[:, :-lead_time]
    return forecasts[:, -1], np.ceil(forecasts[:, -1] + Z * np.sqrt((errors**2).mean(axis=1)))


def product(period: str) -> Method:
    def method(usage: Floats, lead_time: int) -> tuple[Floats, Floats]:
        problem = interpret(workbook(usage, period, lead_time)).problem
        assert problem is not None
        points, plan = np.zeros(len(usage)), solver.solve(problem).plan
        assert plan is not None
        points[problem.quotes.material[plan.quotes]] = judge(problem, plan).awards.reorder_point
        return problem.material_demand * lead_time * PERIOD_DAYS[period] / 365, points

    return method


def workbook(usage: Floats, period: str, lead_time: int) -> list[Sheet]:
    """One vendor for all the series, and no demand but their History."""
    names, count = [f"M{row}" for row in range(len(usage))], usage.shape[1]
    months = [f"{2000 + at // 12}-{at % 12 + 1:02}" for at in range(count)]
    weeks = [str(date(2000, 1, 3) + timedelta(weeks=at)) for at in range(count)]
    sheets: dict[str, list[list[Value]]] = {
        "Vendors": [["Vendor", "Lead time days"], ["V", lead_time * PERIOD_DAYS[period]]],
        "Materials": [["Material", "Order cost"], *([name, 10.0] for name in names)],
        "Quotes": [["Material", "Vendor", "Unit price"], *([name, "V", 5.0] for name in names)],
        "Settings": [["Holding rate", 0.2], ["Service level", SERVICE_LEVEL]],
        "History": [
            ["Material", *(months if period == "month" else weeks)],
            *([name, *used] for name, used in zip(names, usage.tolist(), strict=True)),
        ],
    }
    return [Sheet(name, rows) for name, rows in sheets.items()]


def _sums(usage: Floats, periods: int) -> Floats:
    return np.lib.stride_tricks.sliding_window_view(usage, periods, axis=1).sum(axis=2)


def trial(method: Method, usage: Floats, fitted: int, lead_time: int) -> tuple[float, float]:
    """The share of later lead times that were covered, and the mean safety stock."""
    covered, stock = [], []
    for cut in range(usage.shape[1] // 2, usage.shape[1] - PERIODS_TRIED + 1, 3):
        mean, point = method(usage[:, max(cut - fitted, 0) : cut], lead_time)
        covered.append(_sums(usage[:, cut : cut + PERIODS_TRIED], lead_time) <= point[:, None])
        stock.append(point - mean)
    return float(np.mean(covered)), float(np.mean(stock))


def cover(folder: Path, quick: bool) -> list[list[object]]:
    rows: list[list[object]] = []
    for name, (period, fitted) in SETS.items():
        with (folder / f"{name}.csv").open(encoding="utf-8") as file:
            usage = np.array([row[1:] for row in list(csv.reader(file))[1:]], float)
        usage = usage[:: 20 if quick else 1]
        for lead_time in LEAD_TIMES:
            harness.note(f"{name}, {lead_time}")
            methods = textbook, smoothing, product(period)
            covers, stocks = zip(
                *(trial(m, usage, fitted, lead_time) for m in methods), strict=True
            )
            shares = (f"{share:.1%}" for share in covers)
            rows.append([name, f"{lead_time} × {period}", *shares, f"{stocks[2] / stocks[1]:.2f}"])
    return rows


def growth(sizes: tuple[int, ...], weeks: int = 104) -> list[list[object]]:
    rows: list[list[object]] = []
    for size in sizes:
        usage = np.random.default_rng(size).poisson(20, (size, weeks)).astype(float)
        sheets, start = workbook(usage, "week", 1), time.process_time()
        interpret(sheets)
        seconds = time.process_time() - start
        tracemalloc.start()
        interpret(sheets)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        each = f"{1e6 * seconds / usage.size:.1f}", f"{peak / usage.size:.0f}"
        rows.append([f"{size:,} × {weeks}", harness.seconds(seconds), *each])
    return rows


def main() -> None:
    arguments = harness.parser(__doc__).parse_args()
    covers = cover(arguments.data / "history", arguments.quick)
    costs = growth((50, 200) if arguments.quick else (1250, 2500, 5000))
    harness.save(arguments.output, "history", {"cover": covers, "growth": costs})
    harness.table(
        f"Later lead times that a reorder point for {SERVICE_LEVEL:.0%} covered",
        [
            "Series",
            "Lead time",
            "Mean and σ √L",
            "Smoothing",
            "VendorPlan",
            "Its safety stock ÷ smoothing's",
        ],
        covers,
    )
    harness.table(
        "From a History's cells to the problem",
        ["Materials × weeks", "Seconds", "µs a cell", "Bytes a cell"],
        costs,
    )


if __name__ == "__main__":
    main()
