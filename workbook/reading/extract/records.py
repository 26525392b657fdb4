"""Layout -> Records: the cells that a layout points to. No heading is looked at."""

from bisect import bisect
from dataclasses import replace

from workbook.cells import Value
from workbook.reading.fields import Field, Records, cell_at
from workbook.reading.layout import NAMING, Layout, Source
from workbook.reading.looks import is_figure
from workbook.reading.text.headings import Heading
from workbook.reading.text.spelling import text_of


def extract(layout: Layout) -> Records:
    """A record for each row of a list, and for each filled offer in each row of a grid."""
    records = {name: column_of(layout, source) for name, source in layout.shared.items()}
    for attribute, source in layout.units.items():
        _add_units(records[attribute], column_of(layout, source))
    if "material" in records and layout.table.attribute != "history":
        records["material"] = _material_names(layout, records)
    elif layout.name_parts:
        key = layout.table.columns[0].attribute
        records[key] = _joined(records[key], layout)
    if layout.is_list and layout.terms:
        names = _captions(layout)
        records[names.column.attribute] = names
    if any(layout.sections.values()):
        captions: list[Value] = [layout.sections[row] or None for row in layout.rows]
        section = records["material"].read_as(layout.table.column("section"))
        records["section"] = replace(section, values=captions)
    return _by_offer(layout, records) if layout.offers else records


def column_of(layout: Layout, source: Source) -> Field:
    """A column's cell in each row. A line's name may start in the row above its figures."""
    field = Field.down(source.heading, layout.sheet, layout.rows, source.at)
    for index, row in enumerate(layout.rows if layout.wrapped else ()):
        if row in layout.wrapped and field.column.attribute in NAMING:
            parts = (cell_at(layout.sheet, row - 1, source.at), field.values[index])
            field.values[index] = " ".join(filter(None, map(text_of, parts))) or None
    return field


def _captions(layout: Layout) -> Field:
    """For each row of a list, the name in the caption above it."""
    sheet, rows = layout.sheet, sorted(layout.terms)
    column = layout.table.column(layout.terms[rows[0]].lower())
    texts = {row: " ".join(filter(None, map(text_of, sheet.rows[row]))) for row in rows}
    above = [rows[max(0, bisect(rows, row) - 1)] for row in layout.rows]
    return Field(Heading(column), sheet, [texts[row] for row in above], above, [0] * len(above))


def _add_units(figures: Field, units: Field) -> None:
    for index, (figure, unit) in enumerate(zip(figures.values, units.values, strict=True)):
        if type(figure) in (int, float, str) and is_figure(figure) and unit is not None:
            figures.values[index] = f"{text_of(figure)} {text_of(unit)}"


def _joined(names: Field, layout: Layout) -> Field:
    parts = zip(
        names.values, *(column_of(layout, s).values for s in layout.name_parts), strict=True
    )
    return replace(
        names, values=[" ".join(filter(None, map(text_of, part))) or None for part in parts]
    )


def _material_names(layout: Layout, records: Records) -> Field:
    """A line without a number goes by its description, and a price break by the line above."""
    names, described = records["material"], records.get("description")
    names = _joined(names, layout) if layout.name_parts else names
    if not ((described and None in names.values) or layout.continuing or layout.sheet.lines):
        return names
    values, columns = list(names.values), list(names.columns)
    for at, row in enumerate(layout.rows):
        if term := layout.sheet.lines.get(row):
            values[at] = term
        elif row in layout.continuing:
            values[at] = values[at - 1]
        elif values[at] is None and described and described.values[at] is not None:
            values[at], columns[at] = described.values[at], described.columns[at]
    return replace(names, values=values, columns=columns)


def _by_offer(layout: Layout, by_row: Records) -> Records:
    offers, figure = layout.offers, layout.table.columns[2]
    lines, bidders = _filled_offers(layout)
    rows = [layout.rows[line] for line in lines]
    owned = dict.fromkeys([figure.attribute, *(name for offer in offers for name in offer.columns)])
    records = {name: field.select(lines) for name, field in by_row.items() if name not in owned}
    for attribute in owned:
        # An offer that lacks the column is blank there, in column -1.
        sources = [offer.columns.get(attribute) or layout.shared.get(attribute) for offer in offers]
        model = next((source.heading for source in sources if source), Heading(figure))
        columns, headings = zip(*(source or (-1, model) for source in sources), strict=True)
        field = Field.at(model, layout.sheet, rows, [columns[k] for k in bidders])
        is_alike = all(heading == model for heading in headings)
        records[attribute] = (
            field if is_alike else replace(field, headings=[headings[k] for k in bidders])
        )

    def above(attribute: str, values: list[Value], cells: list[tuple[int, int]]) -> Field:
        """What stands once above each offer, for each of its records."""
        places = ([cells[k][0] for k in bidders], [cells[k][1] for k in bidders])
        heading = Heading(layout.table.column(attribute))
        return Field(heading, layout.sheet, [values[k] for k in bidders], *places)

    if layout.across not in records:
        names = [offer.name for offer in offers]
        records[layout.across] = above(layout.across, names, [offer.cell for offer in offers])
    if any(offer.step for offer in offers):
        cells = [(layout.row, offer.money[0].at) for offer in offers]
        records["price_break"] = above("price_break", [offer.step for offer in offers], cells)
    return records


def _filled_offers(layout: Layout) -> tuple[list[int], list[int]]:
    """For each record, the position of its row and of its offer."""
    lines, bidders, count = list[int](), list[int](), len(layout.offers)
    if layout.across == "date":  # a gap in a history counts too
        lines = [line for line in range(len(layout.rows)) for _ in range(count)]
        return lines, list(range(count)) * len(layout.rows)
    sources = [offer.money or list(offer.columns.values()) for offer in layout.offers]
    ends = [(own[0].at, own[-1].at) for own in sources]
    width, is_priced = 1 + max(map(max, ends)), bool(layout.offers[0].money)
    for line, row in enumerate(layout.rows):
        cells = [*layout.sheet.rows[row], *[None] * (width - len(layout.sheet.rows[row]))]
        found = [k for k, (a, b) in enumerate(ends) if cells[a] is not None or cells[b] is not None]
        found = found or [0] * is_priced  # a line without a bid still has a name and a quantity
        bidders += found
        lines += [line] * len(found)
    return lines, bidders
