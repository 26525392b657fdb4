"""Alternate for, on Materials and on BOM: which material may meet the need for which."""

from typing import TYPE_CHECKING

from workbook.reading.data import Data
from workbook.reading.fields import Field
from workbook.reading.inputs import Place
from workbook.reading.log import Log
from workbook.reading.looks import means_nothing
from workbook.reading.names import Names
from workbook.reading.text.spelling import quoted
from workbook.schema import MATERIALS

if TYPE_CHECKING:
    from solver.offers import Alternate

_MOST_NAMED = 6  # of the materials in a circle


def replaced_materials(field: Field, names: Names, log: Log) -> list[int | None]:
    """The row that each cell names. Several texts that name no material are the buyer's own."""
    cells = {cell for cell in field.values if not means_nothing(cell)}
    if len(cells) < 2 or field.heading.told or any(names.find(cell) is not None for cell in cells):
        return names.resolve(field, log)
    message = f"The column {quoted(field.heading.text)} names no material, so it is not read."
    log.warn(field.place(0), message, f"{field.heading.text} on {field.sheet.name} was not used")
    return [None] * len(field.values)


def read_alternates(data: Data, log: Log) -> None:
    """Fill in `data.alternates`, and take their rows out of the BOM, as those draw nothing."""
    general, listed = (data.column(table, "alternate_for") for table in ("materials", "bom"))
    if all(material is None for material in (*general, *listed)):
        return
    from solver.offers import Alternate  # few workbooks need it

    places = {
        Alternate(material, part): data.cell("materials", "alternate_for", part)
        for part, material in enumerate(general)
        if material is not None
    }
    products, parts, counts = (data.column("bom", n) for n in ("product", "material", "quantity"))
    rows = {(products[row], parts[row]): row for row in reversed(range(len(parts)))}
    rows |= {(products[at], parts[at]): at for at, other in enumerate(listed) if other is None}
    for row, material in enumerate(listed):
        if material is None or None in (products[row], parts[row]):
            continue
        place = data.cell("bom", "alternate_for", row)
        if (replaced := rows.get((products[row], material))) is None:
            name = quoted(data.column("materials", "names")[material])
            log.error(place, f"{name} is not on this product's BOM. Add it, or correct the name.")
            continue
        units = counts[row] / counts[replaced] if counts[row] and counts[replaced] else 1.0
        places[Alternate(material, parts[row], units, products[row])] = place
    _check_circles(places, data, log)
    data.alternates = list(places)
    if any(material is not None for material in listed):
        data.keep("bom", [row for row, material in enumerate(listed) if material is None])
    _check_own_needs(data, log)


def _check_circles(places: dict["Alternate", Place], data: Data, log: Log) -> None:
    """Follow each part to the material that it replaces, and so on, within each product."""
    names = data.column("materials", "names")
    links = {(each.product, each.part): each for each in places}
    cleared = set[tuple[int | None, int]]()
    for first in places:
        product, path = first.product, {first.part: first}
        step: Alternate | None = first
        while step and step.material not in path and (product, step.material) not in cleared:
            if step := links.get((product, step.material)) or links.get((None, step.material)):
                path[step.part] = step
        if step and step.material in path and (product, first.part) not in cleared:
            circle = list(path)[list(path).index(step.material) :]
            shown = " → ".join(names[row] for row in (*circle[:_MOST_NAMED], circle[0]))
            log.error(
                places[step],
                f"The alternates run in a circle: {shown}. Clear Alternate for on the material "
                "that has the need; its alternates then compete with it.",
            )
        cleared |= {(product, part) for part in path}


def _check_own_needs(data: Data, log: Log) -> None:
    """An alternate's own need is bought as well, unless it only repeats the need that it meets."""
    names, needs = (data.column("materials", name) for name in ("names", "annual_demand"))
    uses: dict[int, set[int]] = {}
    for product, material in zip(
        *(data.column("bom", n) for n in ("product", "material")), strict=True
    ):
        uses.setdefault(material, set()).add(product)
    for material, part, _, product in data.alternates:
        name, other = quoted(names[part]), quoted(names[material])
        restated = needs[part] and needs[part] == needs[material]
        if restated and data.names[MATERIALS.name].derived:
            needs[part] = None
            message = f"This is read as the need for {other} again, and not as a second need."
            log.warn_alike("such needs", data.cell("materials", "annual_demand", part), message)
        elif restated or (product is None and uses.get(part, set()) & uses.get(material, set())):
            log.warn_alike(
                "alternates with a need of their own",
                data.cell("materials", "annual_demand" if restated else "alternate_for", part),
                f"{name} has a need of its own, which is bought besides that for {other}. If it "
                "only stands in, clear its need, or fill in Alternate for on its row of the BOM.",
                "the own need of an alternate was bought too",
            )
