"""How many units a price is for: from Price per, the price's heading, or a column of units."""

import math
from collections import defaultdict
from typing import Any

from workbook.cells import Value
from workbook.reading.data import Data
from workbook.reading.fields import Field
from workbook.reading.inputs import Place
from workbook.reading.log import Log
from workbook.reading.looks import means_nothing, unusable
from workbook.reading.text.spelling import quoted, text_of
from workbook.reading.text.units import Unit, counted_by, read_unit
from workbook.schema import MATERIALS, QUOTES

_ONE = Unit("each")
_ROUNDING = 1e-3  # of a total, relative
_KINDS = "prices whose unit is in doubt"


def _unit(value: Value) -> Unit | None:
    return None if means_nothing(value) or unusable(value) else read_unit(text_of(value))


def _per(field: Field | None, row: int, log: Log) -> Unit | None:
    if field is None or (value := field.values[row]) is None:
        return None
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 < value < float("inf"):
        return Unit("each", float(value))
    unit = Unit("each", 1000.0) if value == "M" else _unit(value)
    if means_nothing(value) or (
        isinstance(value, str) and unit and (unit.known or value.isalpha())
    ):
        return unit
    reason = unusable(value) or f"is {quoted(value)}. Type a number of units, such as 100, or pack."
    log.error(field.place(row), f"Price per {reason}")
    return None


def read_packs(data: Data, log: Log) -> None:
    """Set `price_per`, and a `pack_size` that a unit such as `Box of 200` gives."""
    records = data.records["quotes"]
    prices, given, units = records["unit_price"], records.get("price_per"), records.get("unit")
    bases = {heading.basis for heading in prices.headings or (prices.heading,)}
    if not (given or units or "pack_size" in records or bases - {None, _ONE}):
        return
    materials, sizes = data.column("quotes", "material"), list(data.column("quotes", "pack_size"))
    sold_in = _units(units, len(sizes))
    needs = data.records["materials"].get("annual_demand")
    headed = counted_by(needs.heading.text) if needs else None
    needed_in: list[Unit | None] = (
        [headed] * data.count("materials") if headed else _need_units(sold_in, data, log)
    )
    counts: list[Any] = [None] * len(sizes)
    compared: dict[int, dict[str, int]] = defaultdict(dict)
    is_bare = not (given or "pack_size" in records or bases - {None, _ONE})
    for row, (material, sold) in enumerate(zip(materials, sold_in, strict=True)):
        need = None if material is None else needed_in[material]
        if is_bare and sold is need:
            continue  # the price is for what the need is counted in
        stated = _per(given, row, log)
        unit = _priced_by(stated, prices.heading_at(row).basis, sold)
        if unit and unit != need and (unit.holds or not unit.pack):
            unit = _in_need_units(unit, need, prices.place(row), log)
        if sold and sold.pack and sold != need:
            sizes[row] = sizes[row] or sold.counted_in(need).size
        is_needed_so = _is_same(unit, need) and not (
            stated and stated.word == "pack" and sizes[row]
        )
        if unit and unit.pack and not stated:
            is_needed_so = is_needed_so or _totals_count_packs(data, row, material)
        if unit is None:
            _doubt_pack(prices, row, sizes[row], log)
        elif is_needed_so:
            _drop_pack(data, row, sizes, unit, log)
        elif unit.pack and (size := sizes[row] or unit.size):
            counts[row] = sizes[row] = size
        elif given and stated and stated.word == "pack" and not (need and need.pack):
            log.error(given.place(row), "Price per is pack, but there is no Pack size. Type it.")
        else:
            counts[row] = None if unit.pack else unit.size
            # A number under Price per counts the need's own units, whatever they are.
            if material is not None and (
                unit.word != _ONE.word or unit is sold or (headed and headed.pack and not stated)
            ):
                compared[material].setdefault(unit.word, row)
    _report_mixed(compared, needed_in, data, log)
    rows, source = range(len(sizes)), units or prices
    data.lend("quotes", (given or source).read_as(QUOTES.column("price_per")), rows, counts)
    if any(sizes) or "pack_size" in records:
        data.lend("quotes", source.read_as(QUOTES.column("pack_size")), rows, sizes)


def _priced_by(stated: Unit | None, headed: Unit | None, sold: Unit | None) -> Unit | None:
    """Price per comes first, then the price's heading, then the column of units."""
    # A template's heading says "per unit" whatever is typed beside it.
    unit = stated or (headed if headed != _ONE else None) or sold or headed
    return sold if unit and unit.pack and not unit.size and sold and sold.pack else unit


def _is_same(unit: Unit | None, need: Unit | None) -> bool:
    """A need in cases is in those that are priced, whatever they hold."""
    return unit == need or bool(unit and unit.pack and need == Unit(unit.word, pack=True))


def _in_need_units(unit: Unit, need: Unit | None, where: Place, log: Log) -> Unit:
    """A price by the tonne is for 1,000 units of a need in kg."""
    found = unit.counted_in(need)
    if need and found is not unit:
        log.warn_alike(
            "prices by another measure than the need",
            where,
            f"This price is by the {unit.word}, and the need by the {need.word}: it is read as "
            f"the price of {found.size:,.6g} {need.word}. Any Min order, Max order, Pack size and "
            f"Available are by the {need.word} too.",
        )
    elif unit.holds and need is None:
        log.warn_alike(
            _KINDS,
            where,
            f"This price is for a {unit.word} of {unit.size:,.10g} {unit.holds}, and the need is "
            f"read in {unit.holds}. If it counts whole packs, take the size out of the "
            "price's unit.",
            f"quantities were taken to be in {unit.holds}",
        )
    return found


def _totals_count_packs(data: Data, row: int, material: int | None) -> bool:
    """Whether the bidder's total is the price of a pack × the need, which is then in packs."""
    quotes, needs = data.tables["quotes"], data.tables["materials"].get("annual_demand")
    if "extension" not in quotes or material is None or not needs:
        return False
    price, total, need = quotes["unit_price"][row], quotes["extension"][row], needs[material]
    return bool(price and total and need) and math.isclose(price * need, total, rel_tol=_ROUNDING)


def _units(field: Field | None, count: int) -> list[Unit | None]:
    units = {value: _unit(value) for value in set(field.values)} if field else {}
    return list(map(units.__getitem__, field.values)) if field else [None] * count


def _need_units(sold_in: list[Unit | None], data: Data, log: Log) -> list[Unit | None]:
    """What each need is counted in. In a table of bids alone, it is the unit that all rows give."""
    listed, field = (data.records.get(table, {}).get("unit") for table in ("materials", "quotes"))
    if listed or field is None or not data.names[MATERIALS.name].derived:
        return _units(listed, data.count("materials"))
    sizes = data.column("quotes", "pack_size")
    seen: list[dict[Unit | None, int]] = [{} for _ in range(data.count("materials"))]
    kinds = list(zip(data.column("quotes", "material"), field.values, sizes, strict=True))
    firsts = dict(zip(reversed(kinds), reversed(range(len(kinds))), strict=True))
    for row, material in sorted((row, kind[0]) for kind, row in firsts.items()):
        if material is not None and (unit := sold_in[row]):
            is_basis = unit.size and text_of(field.values[row]).lower().startswith(("per ", "/"))
            seen[material].setdefault(None if is_basis or (unit.pack and sizes[row]) else unit, row)
    agreed = [next(iter(units.items())) if len(units) == 1 else (None, -1) for units in seen]
    cells = field.select([max(0, row) for _, row in agreed]) if field.values else field
    cells.values[:] = [field.values[row] if unit else None for unit, row in agreed]
    data.records["materials"]["unit"] = cells
    if "extension" not in data.records["quotes"]:  # which would show a wrong guess
        for unit, row in agreed:
            if row >= 0 and (unit.size if unit else (sizes[row] or 0) > 1):
                counted = "those" if unit else "single units"
                log.warn_alike(
                    _KINDS,
                    field.place(row),
                    f"The price is read as that of one {quoted(field.values[row])}, and the "
                    f"quantity as a number of {counted}.",
                    f"quantities were taken to count {'packs' if unit else counted}",
                )
    return [unit for unit, _ in agreed]


def _doubt_pack(prices: Field, row: int, size: float | None, log: Log) -> None:
    if size and size != 1:
        log.warn_alike(
            _KINDS,
            prices.place(row),
            f"Nothing says whether this price is for one unit or for the pack of {size:,.10g}. It "
            'is read as the price of one unit. Add a column "Price per", and type 1 or pack in it.',
            "prices beside a Pack size were taken as for one unit",
        )


def _drop_pack(data: Data, row: int, sizes: list[Any], unit: Unit, log: Log) -> None:
    """Where the need is counted in boxes, what a box holds is no limit on the order."""
    if unit.pack and sizes[row] not in (None, 1):
        log.warn_alike(
            _KINDS,
            data.cell("quotes", "pack_size", row),
            f"The need and the price are both by the {unit.word}, so this Pack size is not used. "
            "If vendors' packs differ, give the need in single units, and its Unit as Each.",
            "Pack size was not used where the need is in packs",
        )
        sizes[row] = None


def _report_mixed(
    compared: dict[int, dict[str, int]], needed_in: list[Unit | None], data: Data, log: Log
) -> None:
    """Prices for a box and for a piece, or for a kg and for a lb, cannot be compared."""
    for material, rows in compared.items():
        need = needed_in[material]
        usual = need.word if need else "each" if "each" in rows else next(iter(rows))
        for word, row in rows.items():
            if word != usual:
                log.warn_alike(
                    _KINDS,
                    data.cell("quotes", "unit", row),
                    f'This price is by "{word}", but {"the need" if need else "a rival"} is by '
                    f'"{usual}", and they are compared as they stand. Under "Price per", type how '
                    f'many of "{usual}" the price is for, and for a pack its "Pack size" too.',
                    "prices in different units were compared as they stand",
                )
