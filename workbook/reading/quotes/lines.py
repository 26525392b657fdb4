"""Lines of a tender that share a number or a name, and are bought apart all the same."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from workbook.reading.fields import Field, Records
from workbook.reading.guess.naming import keys_of
from workbook.reading.log import Log
from workbook.reading.looks import unusable
from workbook.reading.text.spelling import quoted, text_of
from workbook.schema import QUOTES

_MARKS = ("section", "line", "description")
_BREAKS = ("min_order", "max_order", "price_break", "pack_size")
_LONGEST_MARK = 40
_ALTERNATE_LINE = re.compile(r"(\d[\w.]*\W*)?(alt|alternate|option)\W*(\d[\w.]*|\b[a-z])?", re.I)


def tell_lines_apart(records: Records, is_grid: bool, log: Log) -> Records:
    """Give its own name to each line that shares one with another.

    In a list, rows with one name are one material unless a section, a number or a description
    parts them. In a grid each row is a line of its own, unless the rows are price breaks.
    """
    _report_alternates(records, log)
    field = records["material"]
    keys = {n: keys_of(records[n].values) for n in ("vendor", *_MARKS, *_BREAKS) if n in records}
    need = records.get("annual_demand") or records.get("quantity")
    needs = keys_of(need.values) if need else [""] * len(field.values)
    rows_of = defaultdict(list)
    for index, name in enumerate(keys_of(field.values)):
        rows_of[name].append(index)
    values, source = list(field.values), records["unit_price"].rows
    for name, rows in rows_of.items():
        if not name or unusable(values[rows[0]]) or source[rows[0]] == source[rows[-1]]:
            continue
        marks = [m for m in _MARKS if m in keys and _parts(m, keys, rows, needs, is_grid)]
        by_row = is_grid and not _are_one_line(keys, rows, needs, records)
        lines: dict[Hashable, list[int]] = defaultdict(list)
        for at in rows if marks or by_row else ():
            lines[(*(keys[mark][at] for mark in marks), source[at] if by_row else None)].append(at)
        if len(lines) > 1:
            firsts = [own[0] for own in lines.values()]
            for own, new in zip(lines.values(), _names(records, marks, firsts, log), strict=True):
                for at in own:
                    values[at] = new
    return records | {"material": replace(field, values=values)}


def _report_alternates(records: Records, log: Log) -> None:
    for field in (records[name] for name in ("line", "material") if name in records):
        for name in dict.fromkeys(field.values):
            if isinstance(name, str) and _ALTERNATE_LINE.fullmatch(name):
                log.warn_alike(
                    "alternate lines",
                    field.place(field.values.index(name)),
                    f"Line {quoted(name)} is bought with the rest. If it replaces another, "
                    "delete one.",
                    "alternate lines are included",
                )


def _parts(
    mark: str, keys: dict[str, list[str]], rows: list[int], needs: list[str], is_grid: bool
) -> bool:
    """Whether the rows of one name fall into several lines by the column `mark`."""
    own = keys[mark]
    kinds = set(map(own.__getitem__, rows)) - {"" if mark != "section" else None}
    if len(kinds) < 2:
        return False
    counts = Counter(vendor for vendor, _ in {(keys["vendor"][at], own[at]) for at in rows})
    repeating = sum(count > 1 for count in counts.values())
    quantities = {(own[at], needs[at]) for at in rows}
    has_own_needs = len(quantities) == len(kinds) and len({need for _, need in quantities}) > 1
    if is_grid or mark != "description":
        return repeating > 0 or has_own_needs
    # One vendor's two descriptions may be alternatives, and two vendors' just their own words.
    return repeating > 1 or (repeating > 0 and has_own_needs)


def _are_one_line(
    keys: dict[str, list[str]], rows: list[int], needs: list[str], records: Records
) -> bool:
    """Whether a grid's rows of one name are its breaks, or its pages with other vendors."""
    named_in, priced_in = records["vendor"].rows, records["unit_price"].rows
    if named_in[rows[0]] == priced_in[rows[0]]:  # each row names its vendor, as in a list
        return True
    offers = {tuple(keys[n][at] for n in ("vendor", *_BREAKS) if n in keys) for at in rows}
    if len(offers) < len(rows) or len({needs[at] for at in rows} - {""}) > 1:
        return False
    pages = {priced_in[at]: named_in[at] for at in rows}
    vendors = {keys["vendor"][at] for at in rows}
    has_limits = any(keys[name][at] for name in _BREAKS if name in keys for at in rows)
    return (has_limits and len(vendors) < len(rows)) or len(set(pages.values())) == len(pages)


def _names(records: Records, marks: list[str], firsts: list[int], log: Log) -> list[str]:
    """A name for each of the lines that start at `firsts`: by a mark, or else by its cell."""
    field = records["material"]
    name = text_of(field.values[firsts[0]])
    options = [[text_of(records[mark].values[at]) for at in firsts] for mark in marks]
    if len(set(zip(*options, strict=True))) < len(firsts):
        log.warn_alike(
            "names that stand on several lines",
            field.place(firsts[1]),
            f"{quoted(name)} is in {field.cell(firsts[0])} too. Each row is read as a line of its "
            'own, and all are bought. If they are price breaks, add a column "Min order".',
            "rows with the same name were all bought",
        )
    options = [[mark[:_LONGEST_MARK] for mark in option] for option in options]
    options += [
        [field.cell(at) for at in firsts],
        ["!".join(map(str, field.place(at))) for at in firsts],
    ]
    telling = next((o for o in options if len(set(keys_of(o))) == len(firsts)), options[-1])
    return [f"{name} ({mark})" if mark else name for mark in telling]


def descriptions(records: Records, rows: Sequence[int]) -> Field | None:
    """What stands beside the name of each material that is first named in one of `rows`."""
    line, described = records.get("line"), records.get("description")
    if line is None:
        return described and described.select(rows)
    both = line.select(rows).read_as(QUOTES.column("description"))
    for position, at in enumerate(rows):
        number = text_of(line.values[at])
        parts = (
            f"Line {number}" if number[:1].isdigit() else number,
            text_of(described.values[at]) if described else "",
        )
        both.values[position] = ": ".join(filter(None, parts))
    return both
