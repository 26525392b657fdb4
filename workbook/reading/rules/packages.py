"""The Packages sheet: offers that hold only if their vendor wins the whole of several materials."""

from dataclasses import replace

import numpy as np

from solver.coverage import meeting
from solver.problem import Package
from workbook.cells import Value
from workbook.reading.data import Data, PackageRows
from workbook.reading.fields import Field, Records
from workbook.reading.log import Log
from workbook.reading.names import Names
from workbook.reading.rules.columns import Finder
from workbook.reading.rules.scopes import read_scope
from workbook.reading.text.spelling import name_key, quoted, text_of
from workbook.reading.values import Fault, read_values
from workbook.schema import MATERIALS, OWN, PACKAGES, VENDORS

_FIGURES = ("discount", "package_price")


def read_packages(records: Records, finder: Finder, log: Log) -> None:
    """Add to `data.packages`. Without a column of materials, each is for all its vendor quotes."""
    data, errors = finder.data, log.errors
    vendors = _vendors(_filled_down(records), data.names[VENDORS.name], log)
    figures = {
        name: read_values(records[name].read_as(PACKAGES.column(name)), log)
        for name in _FIGURES
        if name in records
    }
    offered: dict[int | None, set[int]] = {vendor: set() for vendor in vendors}
    for material, vendor in zip(
        *(data.column("quotes", n) for n in ("material", "vendor")), strict=True
    ):
        if vendor in offered and material is not None:
            offered[vendor].add(material)
    is_sound = log.errors == errors
    for name, vendor, rows in _groups(records, vendors):
        chosen = {row: _materials(records, row, offered[vendor], finder, log) for row in rows}
        place = records.get("package", records["vendor"]).place(rows[0])
        given = {key: _figure(records[key], values, rows, log) for key, values in figures.items()}
        discount, price = given.get("discount"), given.get("package_price")
        if not is_sound:
            continue
        if (discount is None and price is None) or (discount and price is not None):
            has = "neither a Discount nor" if price is None else "both a Discount and"
            log.error(place, f"{quoted(name)} has {has} a Package price. Give it one of the two.")
        elif price is not None or _is_quoted(records, chosen, offered[vendor], data, log):
            materials = tuple(sorted({each for found in chosen.values() for each in found}))
            package = Package(name, vendor, materials, discount or 0.0, price)
            data.packages.append(PackageRows(package, place))
            if price is not None and data.column("vendors", "currency")[vendor] is not None:
                message = "This vendor has a Currency, but a Package price is in your own money."
                caveat = "a Package price was taken as in your own currency"
                log.warn_alike(
                    "such prices", records["package_price"].place(rows[0]), message, caveat
                )


def _vendors(field: Field, names: Names, log: Log) -> list[int | None]:
    if not names.derived or None in field.values:
        return names.resolve(field, log)
    rows = list(map(names.find, field.values))
    for at in (at for at, row in enumerate(rows) if row is None):
        mend = "If it bids only in packages, list all the vendors on a sheet named Vendors."
        log.error(field.place(at), f"Vendor {names.unknown(field.values[at])} {mend}")
    return rows


def _filled_down(records: Records) -> Field:
    """The vendors. A blank one continues the package above."""
    vendors = list(records["vendor"].values)
    names = records["package"].values if "package" in records else [None] * len(vendors)
    for row in range(1, len(vendors)):
        if vendors[row] is None and names[row] in (None, names[row - 1]):
            vendors[row] = vendors[row - 1]
    return replace(records["vendor"], values=vendors)


def _groups(records: Records, vendors: list[int | None]) -> list[tuple[str, int, list[int]]]:
    """The name, the vendor and the rows of each package."""
    names: list[Value] = (
        records["package"].values if "package" in records else [None] * len(vendors)
    )
    groups: dict[tuple[str, int], tuple[str, int, list[int]]] = {}
    name = ""
    for row, vendor in enumerate(vendors):
        name = text_of(names[row]) or (name if row and vendor == vendors[row - 1] else "Package")
        if vendor is not None:
            groups.setdefault((name_key(name), vendor), (name, vendor, []))[2].append(row)
    return list(groups.values())


def _figure(field: Field, values: list[float | None], rows: list[int], log: Log) -> float | None:
    """A package's one figure, which stands on its first row or on several."""
    given = [row for row in rows if values[row] is not None]
    if other := next((row for row in given if values[row] != values[given[0]]), None):
        log.error(
            field.place(other),
            f"{field.column.heading} differs from {field.cell(given[0])}, in the same package. "
            "Give one figure for the whole package, or give these rows another name.",
        )
    return values[given[0]] if given else None


def _materials(records: Records, row: int, offered: set[int], finder: Finder, log: Log) -> set[int]:
    """The materials that one row chooses."""
    if "material" not in records:
        return offered
    data, field = finder.data, records["material"]
    if (named := data.names[MATERIALS.name].find(field.values[row])) is not None:
        return {named}
    try:
        if field.values[row] is None:
            raise Fault("is blank. Type a name, or all for everything that the vendor quotes.")
        conditions = read_scope(field.select([row]), MATERIALS, finder, log)
        met = np.ones(data.count("materials"), bool)
        for attribute in {condition.attribute for condition in conditions}:
            if attribute.table != "materials":
                raise Fault(f"names {quoted(attribute.column)}. Choose by a column of Materials.")
            columns = data.tables["materials"]
            values = columns.get(OWN + attribute.column) or columns[attribute.column]
            met &= meeting(values, [each for each in conditions if each.attribute == attribute])
        chosen = set(np.flatnonzero(met).tolist()) if conditions else offered
        if not chosen:
            raise Fault("matches nothing. Correct it, or delete the row.")
    except Fault as fault:
        log.error(field.place(row), f"Material {fault}")
        return set()
    return chosen


def _is_quoted(
    records: Records, chosen: dict[int, set[int]], offered: set[int], data: Data, log: Log
) -> bool:
    """Whether the vendor has a price for each material, which a Discount could come off."""
    stand_ins = {each.part for each in data.alternates}
    stand_ins |= {each.material for each in data.alternates if each.part in offered}
    needs, built = data.column("materials", "annual_demand"), set(data.column("bom", "material"))
    for row, materials in chosen.items():
        lacking = [each for each in materials - offered - stand_ins if needs[each] or each in built]
        if lacking:
            cell, name = records["material"], data.column("materials", "names")[min(lacking)]
            message = f"This vendor has no valid quote for {quoted(name)}"
            mend = "Add the quote, take the material out, or give a Package price."
            if data.names[MATERIALS.name].find(cell.values[row]) is None:
                caveat = "a package that cannot be won was left out"
                log.warn(cell.place(row), f"{message}, so the package is left out. {mend}", caveat)
            else:
                log.error(cell.place(row), f"{message} to take a Discount off. {mend}")
            return False
    return True
