"""Edits an XML part by splicing its bytes, so that all that is not edited stays as it was.

Parsing and writing it again would rename prefixes and drop the unused namespaces that
`mc:Ignorable` names, and Excel then calls the file damaged.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'

_TAG = re.compile(rb"""<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>""")
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_SPECIAL = re.compile('[&<>"_]')
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def escape(text: str) -> str:
    """`text` as XML, with Open XML's `_x0007_` spelling for what XML cannot hold."""
    if text.isprintable() and not _SPECIAL.search(text):
        return text
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text).translate(_ESCAPES)


def new_parser() -> expat.XMLParserType:
    """A parser that refuses document types, and with them every entity trick."""

    def refuse(*_: object) -> None:
        raise ValueError("a part of the workbook declares a document type")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.buffer_text = True
    return parser


@dataclass(eq=False, slots=True)
class Element:
    """`start` is where its opening tag begins, and `close` where its closing tag does."""

    prefix: str
    name: str
    attributes: dict[str, str]
    start: int
    close: int = 0
    children: list["Element"] = field(default_factory=list)

    def find(self, name: str) -> "Element | None":
        return next((child for child in self.children if child.name == name), None)

    def all(self, name: str) -> list["Element"]:
        """The children of the child called `name`."""
        child = self.find(name)
        return child.children if child else []

    def descendants(self, name: str) -> Iterator["Element"]:
        waiting = self.children[::-1]
        while waiting:
            element = waiting.pop()
            if element.name == name:
                yield element
            waiting += element.children[::-1]

    @property
    def relation(self) -> str | None:
        """The id of the relation that it names."""
        return next(
            (value for name, value in self.attributes.items() if name.endswith(":id")), None
        )


class Markup:
    """A parsed part. Edits refer to the part as it was parsed, and `render` applies them."""

    def __init__(self, data: bytes) -> None:
        if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
            data = re.sub(r"^<\?xml.*?\?>", DECLARATION, data.decode("utf-16")).encode()
        self._data = data
        self._edits: list[tuple[int, int, bytes]] = []
        self._attributes: dict[Element, dict[str, object]] = {}
        self._appended: dict[Element, list[str]] = {}
        stack = [Element("", "", {}, 0)]
        parser = new_parser()

        def start(tag: str, attributes: dict[str, str]) -> None:
            prefix, colon, name = tag.rpartition(":")
            element = Element(prefix + colon, name, attributes, parser.CurrentByteIndex)
            stack[-1].children.append(element)
            stack.append(element)

        def end(_: str) -> None:
            stack.pop().close = parser.CurrentByteIndex

        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.Parse(data, True)
        self.root = stack[0].children[0]

    @property
    def edited(self) -> bool:
        return bool(self._edits or self._attributes or self._appended)

    def source(self, element: Element) -> bytes:
        return self._data[element.start : self._end(element)]

    def content(self, element: Element) -> bytes:
        """What stands between its tags."""
        return self._data[self._tag_end(element.start) : element.close]

    def set(self, element: Element, **attributes: object) -> None:
        self._attributes.setdefault(element, {}).update(attributes)

    def append(self, parent: Element, xml: str) -> None:
        """Add `xml`, written without prefixes, as the last child of `parent`."""
        self._appended.setdefault(parent, []).append(_prefixed(xml, parent.prefix))

    def insert(self, xml: str, *, after: tuple[str, ...], first: bool = False) -> None:
        """Add a child to the root, behind those that the schema puts before it.

        Children that are added at one place keep their order, unless one asks to be `first`.
        """
        earlier = [child for child in self.root.children if child.name in after]
        at = self._end(earlier[-1]) if earlier else self._tag_end(self.root.start)
        if at == self._end(self.root):  # The root is one empty tag, which appending opens.
            self.append(self.root, xml)
        else:
            edit = at, at, _prefixed(xml, self.root.prefix).encode()
            self._edits.insert(0 if first else len(self._edits), edit)

    def insert_before(self, element: Element, xml: str) -> None:
        self._edits.append((element.start, element.start, _prefixed(xml, element.prefix).encode()))

    def replace(self, element: Element, xml: str) -> None:
        new = _prefixed(xml, element.prefix).encode()
        self._edits.append((element.start, self._end(element), new))

    def remove(self, element: Element) -> None:
        self.replace(element, "")

    def render(self) -> bytes:
        edits = list(self._edits)
        for element in {*self._attributes, *self._appended}:
            tag_end = self._tag_end(element.start)
            tag = self._data[element.start : tag_end]
            for name, value in self._attributes.get(element, {}).items():
                tag = _with_attribute(tag, name, value)
            added = "".join(self._appended.get(element, ())).encode()
            if added and tag.endswith(b"/>"):
                tag = tag[:-2] + b">" + added + f"</{element.prefix}{element.name}>".encode()
            elif added:
                edits.append((element.close, element.close, added))
            edits.append((element.start, tag_end, tag))
        pieces, at = [], 0
        for start, end, new in sorted(edits, key=lambda edit: edit[:2]):
            pieces += [self._data[at:start], new]
            at = end
        return b"".join([*pieces, self._data[at:]])

    def _tag_end(self, start: int) -> int:
        match = _TAG.match(self._data, start)
        assert match, "the parser saw a tag here"
        return match.end()

    def _end(self, element: Element) -> int:
        end = self._tag_end(element.start)
        return end if self._data[end - 2 : end] == b"/>" else self._tag_end(element.close)


def _prefixed(xml: str, prefix: str) -> str:
    return re.sub(r"(</?)", rf"\g<1>{prefix}", xml) if prefix else xml


def _with_attribute(tag: bytes, name: str, value: object) -> bytes:
    new = f' {name}="{value}"'.encode()
    for match in re.finditer(rb"""\s([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""", tag):
        if match[1] == name.encode():
            return tag[: match.start()] + new + tag[match.end() :]
    end = len(tag) - (2 if tag.endswith(b"/>") else 1)
    return tag[:end] + new + tag[end:]
