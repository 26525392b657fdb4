"""The rows of a long table, which are all written alike, found by one pattern made for them.

expat makes five calls into Python for each cell. A pattern for a whole row makes none, and leaves
the contents in columns, ready to be converted together. A row that does not fit stays for expat.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from workbook.cells import column_number

_ROW = b'<row r="'
_FORMULA = r"(?:<f[^<>]*+(?:(?<=/)>|>[^<]*+</f>))?+"
_CELL = re.compile(
    rf'<c r="([A-Z]{{1,3}})\d++"((?: [a-z]++="\w*+")*+)>{_FORMULA}'
    r'(<v>|<is><t>|<is><t xml:space="preserve">)[^<]'
)
_ATTRIBUTE = re.compile(r'(\w+)="(\w*)"')
_ENTITY = re.compile(r"&(#x?)?(\w+);")
_NAMED = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
# A comment may hold rows that are none, and a row without a number follows from the one before.
_IRREGULAR = re.compile(r'<!|<row(?! r=")')
_SHORTEST = 30_000  # characters: expat reads fewer in the time that a pattern takes to make
_MOST_COLUMNS = 500  # A wider table has too few rows in a chunk to repay its pattern.
_SAMPLED_ROWS = 10  # whose cells the pattern is made from
_MOST_PATTERNS = 4  # for one chunk, as where rows are banded or a column holds text and figures


class Column(NamedTuple):
    """`number` counts from 1. `contents` has each row's XML text, or None where it is blank."""

    number: int
    attributes: dict[str, str]
    contents: list[str | None]


class Rows(NamedTuple):
    numbers: list[int]
    columns: list[Column]


def take_rows(chunk: bytes, with_formulas: bool) -> tuple[list[Rows], bytes]:
    """The regular rows in a piece of a worksheet part, and the piece without them.

    Unless `with_formulas`, a row that has a formula is not regular.
    """
    first, last = chunk.find(_ROW), chunk.rfind(_ROW)  # The rows at the ends may be cut.
    try:
        xml = chunk[first:last].decode()
    except UnicodeDecodeError:
        return [], chunk
    found: list[Rows] = []
    for _ in range(_MOST_PATTERNS):
        if len(xml) < _SHORTEST or (found and not found[-1].numbers):
            break
        rows, xml = _take_alike(xml, _FORMULA * with_formulas)
        found.append(rows)
    if _IRREGULAR.search(xml):
        return [], chunk
    return found, chunk[:first] + xml.encode() + chunk[last:]


def _take_alike(xml: str, formula: str) -> tuple[Rows, str]:
    models = sorted({column_number(cell[0]): cell for cell in _sampled_cells(xml)}.items())
    del models[_MOST_COLUMNS:]
    cells = "".join(
        rf'(?:<c r="{letters}\d++"(?:{given}>{formula}{opening}([^<\r]{{1,32767}}+)'
        rf"{'</v>' if opening == '<v>' else '</t></is>'}</c>|[^<>]*+(?<=/)>))?+"
        for _, (letters, given, opening) in models
    )
    blanks = r"(?:<c [^<>]*+(?<=/)>)*+"
    pieces = re.split(rf'<row r="(\d{{1,7}})"[^<>]*+(?<!/)>{blanks}{cells}{blanks}</row>', xml)
    step = len(models) + 2
    columns = [
        Column(number, dict(_ATTRIBUTE.findall(given)), pieces[at::step])
        for at, (number, (_, given, _)) in enumerate(models, 2)
    ]
    return Rows(list(map(int, pieces[1::step])), columns), "".join(pieces[::step])


def _sampled_cells(xml: str) -> Iterator[tuple[str, str, str]]:
    """Each cell's column, attributes and opening tags, in rows from all over `xml`."""
    for start in range(0, len(xml), len(xml) // _SAMPLED_ROWS + 1):
        start = xml.find("<row ", start)
        if start >= 0:
            yield from _CELL.findall(xml, start, xml.find("</row>", start))


def resolved(content: str) -> str:
    """XML text without its entities. Raises `LookupError` or `ValueError` for an unknown one."""

    def character(entity: re.Match[str]) -> str:
        kind, name = entity.groups()
        return chr(int(name, 16 if kind == "#x" else 10)) if kind else _NAMED[name]

    return _ENTITY.sub(character, content) if "&" in content else content
