"""Gathers every issue of one reading, so that the buyer sees all faults at once."""

from collections import Counter
from dataclasses import replace

from workbook.issues import Issue, Level
from workbook.mapping import Entry, Mapping
from workbook.reading.inputs import NOT_READ, Place, Reading
from workbook.reading.text.currencies import meanings

MOST_ISSUES = {Level.ERROR: 1000, Level.WARNING: 200, Level.NOTE: 200}
MOST_ALIKE = 10  # of one kind of doubt, so that it does not crowd out the others


class Log:
    def __init__(self) -> None:
        self._issues: dict[Issue, None] = {}
        self._counts: Counter[Level] = Counter()
        self._currencies: dict[str, list[Place]] = {}
        self._alike: Counter[str] = Counter()
        self.caveats: dict[str, None] = {}
        self.readings: list[Reading] = []
        self.wanted: set[str] = set()  # the name_key of each column that a rule names
        self.confirmed = ""  # what shows that the reading is right, as a sentence
        self.converting = False  # whether rates are given, so that prices may differ in currency

    @property
    def errors(self) -> int:
        return self._counts[Level.ERROR]

    def add(self, level: Level, place: Place, message: str) -> None:
        issue = Issue(level, *place, message)
        if issue not in self._issues:
            self._counts[level] += 1
            if self._counts[level] <= MOST_ISSUES[level]:
                self._issues[issue] = None

    def error(self, place: Place, message: str) -> None:
        self.add(Level.ERROR, place, message)

    def warn(self, place: Place, message: str, caveat: str = "") -> None:
        """`caveat` is what the verdict says of it, where the award may turn on it."""
        self.add(Level.WARNING, place, message)
        if caveat:
            self.caveats[caveat] = None

    def warn_alike(self, kind: str, place: Place, message: str, caveat: str = "") -> None:
        """A warning that may come for every row. `kind` names such rows, in the plural."""
        self._alike[kind] += 1
        if self._alike[kind] <= MOST_ALIKE:
            self.warn(place, message, caveat)

    def note(self, place: Place, message: str) -> None:
        self.add(Level.NOTE, place, message)

    def amend_readings(self, table: str, old: str, new: str) -> None:
        """Record what a column turned out to mean, once the rows have settled it."""
        for at, reading in enumerate(self.readings):
            if reading.table == table:
                uses = (u._replace(meaning=new) if u.meaning == old else u for u in reading.columns)
                self.readings[at] = replace(reading, columns=tuple(uses))

    def unread(self, cell: str) -> None:
        """Correct the latest reading for a column that turned out to be of no use."""
        latest = self.readings[-1]
        uses = (u._replace(meaning=NOT_READ) if u.cell == cell else u for u in latest.columns)
        self.readings[-1] = replace(latest, columns=tuple(uses))

    def count_rows(self, rows: int) -> None:
        """Correct the latest reading, once its totals and notes are told from its data."""
        self.readings[-1] = replace(self.readings[-1], rows=rows)

    def mapping(self) -> Mapping:
        """How the workbook was read."""
        entries = []
        for reading in self.readings:
            entries.append(Entry(reading.sheet, read_as=reading.table, guessed=True))
            for cell, heading, meaning in reading.columns:
                name, _, vendor = meaning.replace(NOT_READ, "Ignore").partition(" of ")
                column = cell.rstrip("0123456789")
                entries.append(Entry(reading.sheet, column, heading, name, vendor, guessed=True))
        return Mapping(tuple(entries))

    def signs(self) -> dict[str, list[Place]]:
        return self._currencies

    def saw_currency(self, sign: str, place: Place) -> None:
        if sign:
            self._currencies.setdefault(sign, []).append(place)

    def check_currencies(self) -> None:
        """Report each amount whose currency is not that of most others."""
        by_use = sorted(self._currencies.items(), key=lambda item: -len(item[1]))
        possible: frozenset[str] = frozenset()
        for sign, places in by_use:
            options = meanings(sign) or frozenset([sign.upper()])
            if not possible or possible & options:
                possible = possible & options or options
                continue
            usual, ((sheet, cell), *_) = by_use[0]
            for place in places:
                self.error(
                    place,
                    f"Currencies are mixed: this is in {sign}, but {sheet}!{cell} is in {usual}. "
                    "Prices may differ in currency once a sheet named Currencies gives each "
                    "Currency its Rate. Convert every other amount to your own.",
                )

    def issues(self) -> tuple[Issue, ...]:
        """Errors first, each level in the order found."""
        found = list(self._issues)
        for kind, count in self._alike.items():
            if count > MOST_ALIKE:
                message = f"There are {count:,} {kind}; the first {MOST_ALIKE} are listed."
                found.append(Issue(Level.WARNING, None, None, message))
        for level, count in self._counts.items():
            if (more := count - MOST_ISSUES[level]) > 0:
                found.append(Issue(level, None, None, f"{more:,} more {level}s are not listed."))
        return tuple(sorted(found, key=lambda issue: list(Level).index(issue.level)))
