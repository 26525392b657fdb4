"""Gathers every issue of one reading, so that the buyer sees all faults at once."""

from collections import Counter
from string import ascii_uppercase

from workbook.cells import Sheet
from workbook.issues import Issue, Level
from workbook.mapping import Entry, Mapping
from workbook.reading.describing import Guess, Settled
from workbook.reading.fields import Field
from workbook.reading.inputs import Place, Reading
from workbook.reading.layout import Layout
from workbook.reading.text.currencies import meanings
from workbook.reading.text.headings import Heading

MOST_ISSUES = {Level.ERROR: 1000, Level.WARNING: 200, Level.NOTE: 200}
MOST_ALIKE = 10  # of one kind of doubt, so that it does not crowd out the others


class Log:
    def __init__(self) -> None:
        self._issues: dict[Issue, None] = {}
        self._counts: Counter[Level] = Counter()
        self._currencies: dict[str, list[Place]] = {}
        self._alike: Counter[str] = Counter()
        self.caveats: dict[str, None] = {}
        self.guess = Guess()
        self.unread_sheets: list[Sheet] = []
        self.wanted: set[str] = set()  # the name_key of each column that a rule names
        self.confirmed = ""  # what shows that the reading is right, as a sentence
        self.converting = False  # whether rates are given, so that prices may differ in currency

    @property
    def errors(self) -> int:
        return self._counts[Level.ERROR]

    def add(self, level: Level, place: Place, message: str, doubtful: bool = False) -> None:
        issue, doubtful = Issue(level, *place, message), doubtful or level is Level.ERROR
        if issue not in self._issues:
            self._counts[level] += 1
            if self._counts[level] <= MOST_ISSUES[level]:
                self._issues[issue] = None
                if doubtful or place not in self.guess.said:
                    self.guess.said[place] = message, not doubtful

    def error(self, place: Place, message: str) -> None:
        self.add(Level.ERROR, place, message)

    def warn(self, place: Place, message: str, caveat: str = "") -> None:
        """`caveat` is what the verdict says of it, where the award may turn on it."""
        self.add(Level.WARNING, place, message, bool(caveat))
        if caveat:
            self.caveats[caveat] = None

    def warn_alike(self, kind: str, place: Place, message: str, caveat: str = "") -> None:
        """A warning that may come for every row. `kind` names such rows, in the plural."""
        self._alike[kind] += 1
        if self._alike[kind] <= MOST_ALIKE:
            self.warn(place, message, caveat)

    def note(self, place: Place, message: str) -> None:
        self.add(Level.NOTE, place, message)

    def refuse(self, entry: Entry, message: str) -> None:
        """An entry of the buyer's mapping that cannot be followed."""
        row = (entry.place[1] or "").lstrip(ascii_uppercase)
        self.error(entry.place, f"Row {row} of the mapping cannot be followed. {message}")

    def settle(self, field: Field, heading: Heading | None, why: str, sure: bool = True) -> None:
        """Record what a column means, where only the other tables could show it."""
        self.guess.settled[field.column] = Settled(heading, why, sure)

    @property
    def layouts(self) -> list[Layout]:
        return self.guess.layouts

    @property
    def readings(self) -> list[Reading]:
        return self.guess.readings()

    def mapping(self) -> Mapping:
        return self.guess.mapping()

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
