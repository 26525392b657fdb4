"""Gathers every issue of one reading, so that the buyer sees all faults at once."""

from collections import Counter

from workbook.issues import Issue, Level
from workbook.reading.inputs import Place
from workbook.reading.text.currencies import meanings

MOST_ISSUES = {Level.ERROR: 1000, Level.WARNING: 200}


class Log:
    def __init__(self) -> None:
        self._issues: dict[Issue, None] = {}
        self._counts: Counter[Level] = Counter()
        self._currencies: dict[str, list[Place]] = {}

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

    def warn(self, place: Place, message: str) -> None:
        self.add(Level.WARNING, place, message)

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
                    "Convert every amount to one currency.",
                )

    def issues(self) -> tuple[Issue, ...]:
        """Errors first, each level in the order found."""
        found = list(self._issues)
        for level, count in self._counts.items():
            if (more := count - MOST_ISSUES[level]) > 0:
                found.append(Issue(level, None, None, f"{more:,} more {level}s are not listed."))
        return tuple(sorted(found, key=lambda issue: issue.level is not Level.ERROR))
