"""A workbook file as a zip of related parts, with the changes that are to be made to it."""

import io
import posixpath
import shutil
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count
from typing import IO
from urllib.parse import unquote

from workbook.saving.markup import DECLARATION, Element, Markup, escape, new_parser

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATED = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"

_STRICT = {
    MAIN: "http://purl.oclc.org/ooxml/spreadsheetml/main",
    RELATED: "http://purl.oclc.org/ooxml/officeDocument/relationships",
    DRAWING: "http://purl.oclc.org/ooxml/drawingml",
}
_TYPES = "[Content_Types].xml"
_NO_RELATIONS = (
    f"{DECLARATION}<Relationships "
    'xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
)
_CONTENT_TYPES = {
    "worksheet": "spreadsheetml.worksheet",
    "styles": "spreadsheetml.styles",
    "drawing": "drawing",
    "chart": "drawingml.chart",
}
CHUNK = 1 << 20
COMPRESSION = 2  # zlib's usual 6 takes three times as long, for a sheet a fifth smaller
_HEADER_BYTES = 30  # of a zip's local file header, which ends with two lengths


@dataclass(frozen=True)
class Relation:
    """`kind` is the last word of its type, and `part` the name of its target."""

    id: str
    kind: str
    part: str
    element: Element


def _key(name: str) -> str:
    """Part names ignore case, and some programs write them with backslashes or %20."""
    return unquote(name).replace("\\", "/").lstrip("/").lower()


def _relations_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    """Reading always gives the original. The root of the package is the part called ""."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {_key(member.filename): member for member in self._zip.infolist()}
        self._markup: dict[str, Markup] = {}
        self._written: dict[str, tuple[str, bytes]] = {}
        self._removed: set[str] = set()
        self._ids: dict[str, set[str]] = {}
        kinds = (relation.element.attributes["Type"] for relation in self.relations(""))
        self._strict = f"{_STRICT[RELATED]}/officeDocument" in kinds

    def __contains__(self, part: str) -> bool:
        key = _key(part)
        return key in self._written or (key in self._members and key not in self._removed)

    def open(self, part: str) -> IO[bytes]:
        return self._zip.open(self._members[_key(part)])

    def read(self, part: str) -> bytes:
        return self._zip.read(self._members[_key(part)])

    def main_part(self) -> str:
        """The part that lists the sheets."""
        document = self.related("", "officeDocument")
        if document is None:
            raise ValueError("the file holds no workbook")
        return document.part

    def edit(self, part: str) -> Markup:
        """The part as markup, whose edits are saved with the package."""
        key = _key(part)
        if key not in self._markup:
            data = self._written[key][1] if key in self._written else self.read(part)
            self._markup[key] = Markup(data)
        return self._markup[key]

    def write(self, part: str, xml: str) -> None:
        self._markup.pop(_key(part), None)
        self._written[_key(part)] = part, self.in_dialect(xml).encode()

    def in_dialect(self, xml: str) -> str:
        """`xml` with the namespaces of strict Open XML, if the package uses those."""
        for usual, strict in _STRICT.items() if self._strict else ():
            xml = xml.replace(f'="{usual}', f'="{strict}')
        return xml

    def relations(self, part: str) -> Iterator[Relation]:
        """What `part` refers to inside the package."""
        if _relations_part(part) not in self:
            return
        for element in self.edit(_relations_part(part)).root.children:
            given = element.attributes
            if given.get("TargetMode") != "External":
                target = given["Target"].replace("\\", "/")
                name = posixpath.normpath(posixpath.join(posixpath.dirname(part), target))
                kind = given["Type"].rpartition("/")[2]
                yield Relation(given["Id"], kind, name.lstrip("/"), element)

    def related(self, part: str, kind: str) -> Relation | None:
        found = (each for each in self.relations(part) if each.kind == kind and each.part in self)
        return next(found, None)

    def add(self, owner: str, kind: str, pattern: str) -> tuple[str, str]:
        """An empty part that `owner` refers to, with the first free number in `pattern`.

        Gives its name and the id of the relation.
        """
        # Some programs look for the styles only under their usual name, which has no number.
        numbers = chain([""] if kind == "styles" else [], count(1))
        names = (pattern.format(number) for number in numbers)
        part = next(name for name in names if name not in self)
        self.write(part, "")
        self._forget_type(part)
        types = self.edit(_TYPES)
        content = f"application/vnd.openxmlformats-officedocument.{_CONTENT_TYPES[kind]}+xml"
        types.append(types.root, f'<Override PartName="/{escape(part)}" ContentType="{content}"/>')

        if _relations_part(owner) not in self:
            self.write(_relations_part(owner), _NO_RELATIONS)
        relations = self.edit(_relations_part(owner))
        taken = self._ids.setdefault(owner, {e.attributes["Id"] for e in relations.root.children})
        identity = next(f"rId{number}" for number in count(1) if f"rId{number}" not in taken)
        taken.add(identity)
        target = escape(posixpath.relpath(f"/{part}", f"/{posixpath.dirname(owner)}"))
        xml = f'<Relationship Id="{identity}" Type="{RELATED}/{kind}" Target="{target}"/>'
        relations.append(relations.root, self.in_dialect(xml))
        return part, identity

    def drop(self, owner: str, relation: Relation) -> None:
        """Remove a part that only `owner` refers to."""
        self.edit(_relations_part(owner)).remove(relation.element)
        self._remove(relation.part)

    def strip(self, parts: list[str]) -> None:
        """Remove all that `parts` refer to, except what another part needs as well."""
        owners = [part for part in parts if _relations_part(part) in self]
        if not owners:
            return
        before = self._reachable()
        for part in owners:
            self._remove(_relations_part(part))
        for part in before - self._reachable():
            self._remove(part)
            self._remove(_relations_part(part))

    def _reachable(self) -> set[str]:
        found, waiting = {""}, [""]
        while waiting:
            new = {_key(relation.part) for relation in self.relations(waiting.pop())} - found
            found |= new
            waiting += new
        return found

    def _remove(self, part: str) -> None:
        self._removed.add(_key(part))
        self._markup.pop(_key(part), None)
        self._forget_type(part)

    def _forget_type(self, part: str) -> None:
        types, key = self.edit(_TYPES), _key(part)
        for element in list(types.root.children):
            if _key(element.attributes.get("PartName", "")) == key:
                types.remove(element)
                types.root.children.remove(element)

    def changes(self) -> dict[str, tuple[str, bytes]]:
        """The name and content of every part that is new or edited."""
        changed = dict(self._written)
        for key, markup in self._markup.items():
            if markup.edited:
                name = changed[key][0] if key in changed else self._members[key].filename
                changed[key] = name, markup.render()
        return changed

    def store(self, file: IO[bytes]) -> None:
        """Write the changed package to `file`, then read it back and check every part."""
        changed = self.changes()
        kept = {}
        with zipfile.ZipFile(file, "w") as target:
            for key, member in self._members.items():
                if key in changed:
                    _pack(target, member.filename, changed[key][1])
                elif key not in self._removed:
                    self._copy(member, target, file)
                    kept[member.filename] = member.CRC, member.file_size
            for key, (name, data) in changed.items():
                if key not in self._members:
                    _pack(target, name, data)
        file.flush()
        _check(file, kept, [data for _, data in changed.values()])

    def _copy(self, member: zipfile.ZipInfo, target: zipfile.ZipFile, file: IO[bytes]) -> None:
        """Add a part as it is packed. zipfile itself would unpack it and pack it again."""
        lengths = struct.unpack_from("<HH", self._data, member.header_offset + _HEADER_BYTES - 4)
        start = member.header_offset + _HEADER_BYTES + sum(lengths)  # of its name and its extras
        entry = zipfile.ZipInfo(member.filename)
        for name in ("compress_type", "CRC", "compress_size", "file_size"):
            setattr(entry, name, getattr(member, name))
        entry.header_offset = file.tell()
        file.write(entry.FileHeader())
        shutil.copyfileobj(io.BytesIO(self._data[start : start + member.compress_size]), file)
        target.filelist.append(entry)
        target.start_dir = file.tell()


def _pack(target: zipfile.ZipFile, name: str, data: bytes) -> None:
    target.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, COMPRESSION)


def _check(file: IO[bytes], kept: dict[str, tuple[int, int]], changed: list[bytes]) -> None:
    for data in changed:
        new_parser().Parse(data, True)
    with zipfile.ZipFile(file) as written:
        found = {member.filename: (member.CRC, member.file_size) for member in written.infolist()}
        if written.testzip() or not kept.items() <= found.items():
            raise zipfile.BadZipFile("what was read back differs from what was written")
