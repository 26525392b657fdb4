"""Packages as a bid sheet has them: a row a material, and none of the buyer's own columns."""

from collections import defaultdict
from dataclasses import astuple, replace

from workbook.bids import form
from workbook.bids.form import Terms
from workbook.reading.data import Data
from workbook.reading.log import Log
from workbook.reading.rules.columns import Finder
from workbook.reading.rules.packages import read_packages
from workbook.reading.rules.wording import means_all

_TABLES = ("packages", "package_rows")  # the Packages sheet, and the rows under a grid


def packages_of(data: Data, log: Log) -> dict[int, list[Terms]]:
    """The rows by vendor. A choice such as `Category = Film` becomes the materials' names."""
    names = data.column("materials", "names")
    data = replace(data, tables={name: dict(columns) for name, columns in data.tables.items()})
    found: dict[int, list[Terms]] = defaultdict(list)
    for records in filter(None, map(data.records.get, _TABLES)):
        data.packages = []
        read_packages(records, Finder(data, log), log)
        start, typed = records.get("package", records["vendor"]), records.get("material")
        cells = enumerate(typed.values if typed else [None] * len(start.values))
        wholes = {start.place(at) for at, cell in cells if means_all(cell) and cell not in names}
        for package, place in data.packages:
            name, vendor, materials, off, price = astuple(package)
            figure = {"discount": off} if price is None else {"package_price": price}
            chosen = [form.EVERYTHING] if place in wholes else [names[row] for row in materials]
            found[vendor] += [{"package": name, "material": each} | figure for each in chosen]
    return found
