"""Packages as a bid sheet has them: a row a material, and none of the buyer's own columns."""

from collections import defaultdict
from dataclasses import replace

from workbook.bids import form
from workbook.bids.form import Terms
from workbook.reading.data import Data
from workbook.reading.log import Log
from workbook.reading.rules.columns import Finder
from workbook.reading.rules.packages import read_packages
from workbook.reading.rules.wording import means_all
from workbook.reading.text.spelling import text_of

TABLES = ("packages", "package_rows")  # the Packages sheet, and the rows under a grid


def packages_of(data: Data, log: Log) -> dict[int, list[Terms]]:
    """The rows by vendor. A choice such as `Category = Film` becomes the materials' names."""
    names = data.column("materials", "names")
    data = replace(data, tables={name: dict(columns) for name, columns in data.tables.items()})
    found: dict[int, list[Terms]] = defaultdict(list)
    for records in filter(None, map(data.records.get, TABLES)):
        data.packages = []
        read_packages(records, Finder(data, log), log)
        start, typed = records.get("package", records["vendor"]), records.get("material")
        cells = typed.values if typed else [None] * len(start.values)
        wholes = {
            start.place(at)
            for at, cell in enumerate(cells)
            if means_all(cell) and text_of(cell) not in names
        }
        for package, place in data.packages:
            is_priced = package.price is not None
            figure = (
                {"package_price": package.price} if is_priced else {"discount": package.discount}
            )
            chosen = [form.EVERYTHING] if place in wholes else [names[m] for m in package.materials]
            found[package.vendor] += [
                {"package": package.name, "material": m} | figure for m in chosen
            ]
    return found
