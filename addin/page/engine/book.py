"""The buyer's file in the browser's memory, with their corrections of how it is read."""

import os
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from workbook.cells import Sheet
from workbook.issues import InputError
from workbook.mapping import HEADINGS, Entry, Mapping, is_mapping, parse_mapping
from workbook.reading import Inputs, interpret, load, wanted_sheets
from workbook.schema import RULES

Wanted = Callable[[Sequence[str], Sequence[str]], set[str]]  # as `wanted_sheets`


class Book:
    """`corrections` start as the buyer's own rows on the file's Mapping sheet.

    Raises `InputError` for a file that has no sheets to show.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._sheets = {sheet.name: sheet for sheet in load(path)}
        self._loaded = wanted_sheets(list(self._sheets))
        kept = next(filter(is_mapping, self._sheets.values()), None)
        mapping = parse_mapping(kept) if kept else Mapping()
        self.corrections = self._kept = mapping.own
        self._guesses = tuple(entry for entry in mapping.entries if entry.guessed)
        self._inputs: Inputs | None = None

    @classmethod
    def written(cls, folder: Path, name: str, content: bytes) -> "Book":
        """The file alone in `folder`, which becomes the current one: messages then show no path."""
        os.chdir(folder.parent)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        os.chdir(folder)
        (path := Path(Path(name).name)).write_bytes(content)
        return cls(path)

    @property
    def mapping(self) -> Mapping:
        """With the guesses that the buyer saw: a sheet that they add joins those, as in Excel."""
        return Mapping((*(self._guesses if self.corrections else ()), *self.corrections))

    @property
    def is_corrected(self) -> bool:
        """Whether the corrections differ from those that the file itself keeps."""
        return self.corrections != self._kept

    @property
    def opened(self) -> list[Sheet]:
        """Every sheet, with rows for those that have been needed so far."""
        return list(self._sheets.values())

    def correct(self, corrections: tuple[Entry, ...]) -> None:
        if corrections != self.corrections:
            if self._inputs and not self._guesses:
                self._guesses = tuple(e for e in self._inputs.mapping.entries if e.guessed)
            self.corrections, self._inputs = corrections, None

    def edited(self, name: str, content: bytes) -> "Book":
        """This book after a change to its cells."""
        book = Book.written(Path.cwd(), name, content)
        book.corrections, book._guesses = self.corrections, self._guesses
        return book

    @property
    def inputs(self) -> Inputs:
        self._inputs = self._inputs or self._read()
        return self._inputs

    def _read(self) -> Inputs:
        try:
            return interpret(self.sheets(), mapping=self.mapping)
        except InputError as error:
            return Inputs(None, issues=error.issues)

    def with_rules(self, rules: Sheet) -> Inputs:
        """As `inputs`, with `rules` in the place of the file's own, whatever their sheet's name."""
        roles = (entry for entry in self.inputs.mapping.entries if entry.kind == "sheet")
        names = {entry.sheet for entry in roles if entry.read_as == RULES.name}
        names |= {name for name in self._sheets if name.strip().lower() == rules.name.lower()}
        sheets = [sheet for sheet in self.sheets() if sheet.name not in names]
        entries = [entry for entry in self.mapping.entries if entry.sheet not in names]
        entries += [Entry(rules.name, read_as=RULES.name), Entry(rules.name, "1:1", "", HEADINGS)]
        return interpret([*sheets, rules], mapping=Mapping(tuple(entries)))

    def sheets(self, wanted_of: Wanted = wanted_sheets) -> list[Sheet]:
        """Every sheet, with rows for the wanted ones."""
        wanted = wanted_of(list(self._sheets), self.mapping.sheets)
        self._load(wanted)
        return [sheet if name in wanted else Sheet(name) for name, sheet in self._sheets.items()]

    def sheet(self, name: str) -> Sheet:
        self._load({name})
        return self._sheets[name]

    def _load(self, names: set[str]) -> None:
        if missing := names - self._loaded:
            found = load(self.path, missing.__contains__)
            self._sheets |= {sheet.name: sheet for sheet in found if sheet.name in missing}
            self._loaded |= missing
