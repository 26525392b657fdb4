"""Which cells name a material, where the bids give a number, a code and a description."""

from collections.abc import Sequence
from dataclasses import replace

from workbook.cells import Value
from workbook.reading.extract.records import column_of
from workbook.reading.fields import Field
from workbook.reading.guess.header import STAND_IN
from workbook.reading.guess.unread import is_wanted
from workbook.reading.layout import NAMING, Layout, Source
from workbook.reading.log import Log
from workbook.reading.looks import is_figure
from workbook.reading.names import Names
from workbook.reading.text.spelling import name_key, quoted, text_of
from workbook.schema import QUOTES

_SAMPLED = 200
# Numbers may start again in each section, but a rank comes round for nearly every material.
_MOST_LINES_A_NAME = 1.5


def keys_of(values: Sequence[Value]) -> list[str]:
    """Each cell as names are compared. A blank is the empty string."""
    keys = {value: name_key(text_of(value)) for value in set(values)}
    return list(map(keys.__getitem__, values))


def name_materials(layout: Layout, materials: Names, log: Log) -> None:
    """Settle which column is the material's name, which its description and which its line."""
    shared = layout.shared
    spares = [source for source in layout.spares if source.heading.column.attribute == "material"]
    labels = {name: shared[name] for name in NAMING if name in shared}
    if len(labels) + len(spares) > 1 and not any(s.heading.told for s in labels.values()):
        sources = [*labels.values(), *spares]
        fields = {source.at: column_of(layout, source) for source in sources}
        own, line, described = (
            fields[labels[n].at] if n in labels else None
            for n in ("material", "line", "description")
        )
        others = [fields[source.at] for source in spares]
        if materials.names:
            chosen = {"material": _best_known(list(fields.values()), materials)}
        else:
            chosen = _by_their_cells(layout, own or others[0], line, described, others)
        for name in NAMING if not materials.names else ():
            shared.pop(name, None)
        for name, field in reversed(chosen.items()):
            at = next(at for at in fields if fields[at] is field)
            heading = replace(field.heading, column=QUOTES.column(name))
            shared[name] = Source(at, heading)
            for other in (n for n in NAMING if n != name and n in shared and shared[n].at == at):
                del shared[other]
        taken = {source.at for source in shared.values()}
        layout.spares = [
            s for s in layout.spares if s not in spares or (materials.names and s.at not in taken)
        ]
    if layout.is_list and materials.names:  # the other labels name nothing
        for name in ("line", "description", "section"):
            shared.pop(name, None)
    elif layout.is_list and (section := shared.get("section")) and not section.heading.told:
        title = layout.header.cell(section.at)
        if any(map(is_figure, layout.header.values(section.at))) and not is_wanted(title, log):
            message = f"{quoted(title)} only tells lines apart: its figures do not count."
            log.warn(column_of(layout, section).place(0), message)  # a Lot may be a lot size


def _best_known(fields: list[Field], materials: Names) -> Field:
    """The first column, unless the list of materials knows more of another's names."""
    if all(materials.find(value) is not None for value in set(fields[0].values) - {None}):
        return fields[0]
    return max(fields, key=lambda f: sum(materials.find(v) is not None for v in set(f.values)))


def _by_their_cells(
    layout: Layout, own: Field, line: Field | None, description: Field | None, others: list[Field]
) -> dict[str, Field]:
    if description is None and others:
        # Of two names, the one with fewer digits describes the other.
        own, description = sorted((own, others[0]), key=_share_of_digits, reverse=True)
    elif line is None and others:
        line = others[0]
    vendor = layout.shared.get("vendor") if layout.is_list else None
    vendors = keys_of(column_of(layout, vendor).values) if vendor else [""] * len(own.values)
    if line and layout.is_list and not _numbers_lines(line, own, vendors):
        line = None
    if line and (own.heading.rank >= STAND_IN or _has_gaps(own, line, description)):
        own, description, line = line, description or own, None
    elif description and has_rivals(description, vendors) > has_rivals(own, vendors):
        own, description = description, None  # each vendor has its own code, or each row a number
    found = {"material": own, "description": description, "line": line}
    return {name: field for name, field in found.items() if field}


def _share_of_digits(field: Field) -> float:
    text = "".join(text_of(value) for value in field.values[:_SAMPLED])
    return sum(letter.isdigit() for letter in text) / max(1, len(text))


def _has_gaps(names: Field, line: Field, description: Field | None) -> bool:
    """Whether some line has a number, and nothing else to go by."""
    spare = description.values if description else names.values
    rows = zip(names.values, spare, line.values, strict=True)
    return any(
        name is None and other is None and number is not None for name, other, number in rows
    )


def has_rivals(names: Field, vendors: list[str]) -> bool:
    first: dict[str, str] = {}
    pairs = zip(keys_of(names.values), vendors, strict=True)
    return any(name and first.setdefault(name, vendor) != vendor for name, vendor in pairs)


def _numbers_lines(line: Field, names: Field, vendors: list[str]) -> bool:
    """Whether a column numbers the materials, and not the rows of a list or the bidders' ranks."""
    if has_rivals(names, vendors) > has_rivals(line, vendors):
        return False
    numbers, named = keys_of(line.values), keys_of(names.values)
    pairs = set(zip(numbers, named, strict=True))
    return any(numbers) and len(pairs) <= _MOST_LINES_A_NAME * max(
        len(set(named)), len(set(numbers))
    )
