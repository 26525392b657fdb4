"""Adds our cell styles to a workbook's own, reusing what an earlier run added.

Entries are only ever appended, because the user's cells refer to theirs by position.
"""

from collections.abc import Hashable, Iterable

from workbook.report.layout import FONT, LINE, TEXT, Style
from workbook.saving.markup import Element, Markup, escape
from workbook.saving.package import MAIN

_SECTIONS = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
_PLAIN = 'numFmtId="0" fontId="0" fillId="0" borderId="0"'
_FIRST_ENTRIES = {  # What a cell without a style, and Excel itself, take for granted.
    "fonts": [f'<font><sz val="11"/><name val="{FONT}"/></font>'],
    "fills": [f'<fill><patternFill patternType="{kind}"/></fill>' for kind in ("none", "gray125")],
    "borders": ["<border/>"],
    "cellStyleXfs": [f"<xf {_PLAIN}/>"],
    "cellXfs": [f'<xf {_PLAIN} xfId="0"/>'],
}
_BUILT_IN_FORMATS = {"General": 0, "0": 1, "0.00": 2, "#,##0": 3, "0.00%": 10, TEXT: 49}
_FIRST_FREE_FORMAT = 164
_APPLY = " ".join(
    f'apply{part}="1"' for part in ("NumberFormat", "Font", "Fill", "Border", "Alignment")
)

EMPTY = f'<styleSheet xmlns="{MAIN}"></styleSheet>'


def register(markup: Markup, styles: Iterable[Style]) -> dict[Style, int]:
    """The position of each style among the cell formats of the styles part `markup`."""
    sections = {name: _Section(markup, name) for name in _SECTIONS}
    formats = _BUILT_IN_FORMATS | {
        entry.attributes.get("formatCode", ""): int(entry.attributes["numFmtId"])
        for entry in markup.root.all("numFmts")
    }
    # Conditional formats have numbered formats of their own.
    owners = [markup.root.find("numFmts"), *markup.root.all("dxfs")]
    used = [e.attributes.get("numFmtId", "0") for owner in owners if owner for e in owner.children]
    free = max(_FIRST_FREE_FORMAT, 1 + max(map(int, used), default=0))
    positions = {}
    for style in dict.fromkeys(styles):
        if style.number_format not in formats:
            formats[style.number_format], free = free, free + 1
            code = escape(style.number_format)
            sections["numFmts"].position(f'<numFmt numFmtId="{free - 1}" formatCode="{code}"/>')
        positions[style] = sections["cellXfs"].position(
            f'<xf numFmtId="{formats[style.number_format]}"'
            f' fontId="{sections["fonts"].position(_font(style))}"'
            f' fillId="{sections["fills"].position(_fill(style)) if style.fill else 0}"'
            f' borderId="{sections["borders"].position(_border(style))}" xfId="0" {_APPLY}>'
            f"{_alignment(style)}</xf>"
        )
    for section in sections.values():
        section.commit()
    return positions


class _Section:
    """One list of the styles part, such as its fonts."""

    def __init__(self, markup: Markup, name: str) -> None:
        self._markup, self._name = markup, name
        entries = markup.root.all(name)
        self._count = len(entries)
        self._positions = {_meaning(entry): index for index, entry in enumerate(entries)}
        self._seen: dict[str, int] = {}
        self._added: list[str] = []
        for xml in _FIRST_ENTRIES.get(name, [])[len(entries) :]:
            self._add(xml)

    def position(self, xml: str) -> int:
        if xml not in self._seen:
            known = self._positions.get(_meaning(Markup(xml.encode()).root))
            self._seen[xml] = self._add(xml) if known is None else known
        return self._seen[xml]

    def _add(self, xml: str) -> int:
        self._added.append(xml)
        self._count += 1
        self._positions[_meaning(Markup(xml.encode()).root)] = self._count - 1
        return self._count - 1

    def commit(self) -> None:
        if not self._added:
            return
        name, xml = self._name, "".join(self._added)
        if element := self._markup.root.find(name):
            self._markup.append(element, xml)
            self._markup.set(element, count=self._count)
        else:
            earlier = _SECTIONS[: _SECTIONS.index(name)]
            self._markup.insert(f'<{name} count="{self._count}">{xml}</{name}>', after=earlier)


def _meaning(element: Element) -> Hashable:
    """Equal for entries that differ only in their prefixes or the order of what they hold."""
    children = frozenset(map(_meaning, element.children))
    return element.name, frozenset(element.attributes.items()), children


def _font(style: Style) -> str:
    return (
        f'<font>{"<b/>" * style.bold}{"<u/>" * style.underline}<sz val="{style.size}"/>'
        f'<color rgb="FF{style.color}"/><name val="{FONT}"/><family val="2"/></font>'
    )


def _fill(style: Style) -> str:
    colors = f'<fgColor rgb="FF{style.fill}"/><bgColor indexed="64"/>'
    return f'<fill><patternFill patternType="solid">{colors}</patternFill></fill>'


def _border(style: Style) -> str:
    sides = ("left", "right", "top", "bottom") if style.boxed else ("bottom",) * style.ruled
    lines = (f'<{side} style="thin"><color rgb="FF{LINE}"/></{side}>' for side in sides)
    return f"<border>{''.join(lines)}</border>"


def _alignment(style: Style) -> str:
    wrap = ' wrapText="1"' if style.wrap else ""
    indent = f' indent="{style.indent}"' if style.indent else ""
    return f'<alignment horizontal="{style.align}" vertical="center"{wrap}{indent}/>'
