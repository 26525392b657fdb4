"""Which column or setting a heading names, and in which unit."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

from workbook.cells import Value
from workbook.reading.text.currencies import find_currency, meanings
from workbook.reading.text.languages import english, translations
from workbook.reading.text.numbers import DAYS, SECONDS, UNITS
from workbook.reading.text.spelling import clean, is_typo, squash, words
from workbook.reading.text.units import Unit, price_basis, read_unit
from workbook.schema import MATERIALS, Column, Kind

# What is added to a heading's rank: for a last resort, and for words that are not understood.
FALLBACK, LOOSE = 500, 1000
_MONTHS = {unit: days / DAYS["month"] for unit, days in DAYS.items()}
TIME_UNITS = {"days": DAYS, "seconds": SECONDS, "months": _MONTHS}

_PERIODS = {
    "annual": "year", "annum": "year", "pa": "year", "monthly": "month", "mo": "month",
    "quarter": "quarter", "quarterly": "quarter", "weekly": "week", "daily": "day",
    **{word: unit for word, unit in UNITS.items() if unit in DAYS | SECONDS and len(word) > 2},
    }  # fmt: skip
_INITIALS = {"s": "second", "h": "hour", "d": "day", "w": "week", "y": "year"}
_A_YEAR = {"year": 1.0, "quarter": 4.0, "month": 12.0, "week": 365 / 7, "day": 365.0}
_OF_A_NEED = {"est", "estimated", "approx", "rfq", "requested", "tender", "needed", "reqd", "req"}
_WITHOUT = {"ex", "exc", "excl", "excluding", "before"}  # as in Price ex VAT
_YEARLY_TERMS = ("holding_rate", "available", "spend_from")
_SCALES = {"k", "thousand", "million", "mio", "mn", "cent", "pence", "hundred", "dozen", "lakh"}
_TELLING = {"price", "demand", "moq", "freight", "holding", "fixed", "service"}
_FREE_OVER = re.compile(
    r"(?=.*\bfree\b)(?=.*\b(shipping|delivery|freight|postage)\b).*\b(over|above|from|threshold"
    r"|min|minimum|exceeds)\b.*",
    re.IGNORECASE,
)
_HARMLESS = {"per", "in", "a", "of", "or", "and", "optional", "required", "calendar", "%", *UNITS}


@dataclass(frozen=True)
class Heading:
    """A heading that was understood. The lower its `rank`, the closer it is to the column's own.

    `factor` converts its figures to the column's unit; `fault` says why nothing can. `basis`
    is what a price is for, where the heading says so. A meaning is `told` by the buyer's mapping,
    or follows from the `evidence` of the cells, or else from the words.
    """

    column: Column
    rank: int = 0
    factor: float = 1.0
    unit_stated: bool = True
    percent: bool = False
    currency: str = ""
    unknown_words: bool = False
    fault: str = ""
    length_units: frozenset[str] = frozenset()
    basis: Unit | None = None
    yearly: bool = False
    net: bool = False
    text: str = field(default="", compare=False)  # as it was typed
    period: str = ""
    told: bool = False
    evidence: str = ""
    sure: bool = True
    per_vendor: bool = False  # of a charge that is paid once for all of a vendor's materials

    @property
    def unit(self) -> str:
        """What it says of its figures' unit, as a mapping would."""
        basis = self.basis and self.basis != Unit("each") and f"per {self.basis}"
        period = self.period and (
            self.period + "s" if self.column.unit in TIME_UNITS else f"per {self.period}"
        )
        return ", ".join(filter(None, (self.currency, basis or "", period, "%" * self.percent)))

    @property
    def name(self) -> str:
        """The column's name in a message, which speaks of a year only where the buyer does."""
        is_once = self.column.attribute == "annual_demand" and not (
            self.yearly or self.column.required
        )
        return "Quantity needed" if is_once else self.column.heading

    @property
    def is_fallback(self) -> bool:
        return self.rank % LOOSE >= FALLBACK


class Vocabulary:
    """The headings of one table, or the names of the settings."""

    def __init__(self, columns: Sequence[Column], languages: Sequence[str] = ()) -> None:
        self.columns, self._languages = columns, languages
        # On Vendors, "Vendor capacity" is the capacity.
        self._nouns = {c.heading.lower() for c in columns if c.kind is Kind.NAME}
        self._known: dict[str, tuple[Column, int]] = {}
        self._phrases: list[tuple[tuple[str, ...], Column]] = []
        for column in columns:
            for rank, name in enumerate((column.heading, column.symbol, *column.aliases)):
                if name and (rank == 0 or squash(name) not in self._known):
                    self._known[squash(name)] = column, rank
                    self._phrases.append((words(name), column))
        for column in columns:
            for rank, name in enumerate(column.last_resorts, FALLBACK):
                self._known.setdefault(squash(name), (column, rank))
        self._by_attribute = {column.attribute: column for column in columns}
        self._read = lru_cache(maxsize=4096)(self._translated)

    def read(self, value: Value) -> Heading | None:
        return self._read(value) if isinstance(value, str) and len(value) < 200 else None

    def knows(self, value: Value) -> bool:
        """Whether a cell is one of the headings as it stands, which is quick to tell."""
        return (
            isinstance(value, str)
            and len(value) < 200
            and squash(value.partition("(")[0]) in self._known
        )

    def _translated(self, text: str) -> Heading | None:
        own = self._parse(text)
        if own and own.rank <= 1:
            return own
        for language in self._languages:
            for ours, position in translations(text, language):
                if (found := self._parse(ours)) and not (own and found.unknown_words):
                    # Of two foreign words for one figure, the later gives way and is no fault.
                    is_name = found.column.kind in (Kind.NAME, Kind.REFERENCE, Kind.TEXT)
                    rank = (2 if is_name else FALLBACK) + position + LOOSE * found.unknown_words
                    return replace(found, rank=rank + 100 * found.is_fallback)
        return own

    def in_unit(self, column: Column, unit: str) -> Heading:
        """`column` with the unit that a mapping gives it, such as `EUR, per 100` or `weeks`."""
        rest, basis = unit, None
        if column.attribute == "unit_price":
            found = price_basis(unit.replace(",", "(")) or price_basis(f"per {unit}")
            rest, basis = found or (unit, None)
        counted = column.kind is Kind.AMOUNT and not column.money and read_unit(unit).known
        heading = self._qualified(unit, column, 0, (), [] if counted else list(words(rest)))
        unknown = heading.unknown_words and not (
            heading.currency and heading.currency == rest.strip(" ,(")
        )
        return replace(heading, basis=basis, rank=0, unknown_words=unknown, text=f"({unit})")

    def _parse(self, text: str) -> Heading | None:
        text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", clean(text))
        heading = self._price_with_basis(text) or self._named(text)
        if "free_delivery_over" in self._by_attribute and _FREE_OVER.fullmatch(text):
            heading = heading or self._named(f"Free delivery over {find_currency(text)}")
        heading = heading or self._within_fillers(text)
        heading = heading and replace(heading, text=text)
        attribute = heading.column.attribute if heading else ""
        if attribute == "freight_per_unit" and heading and heading.length_units:
            rate = self._by_attribute.get("freight_rate")  # as in Freight per unit per km
            return replace(heading, column=rate, rank=1, unknown_words=False) if rate else None
        if attribute == "unit" and find_currency(text):  # as in Unit$
            return self._parse(f"Price {find_currency(text)}")
        return heading

    def _within_fillers(self, text: str) -> Heading | None:
        """An export's long heading, such as `Bid item unit price amount`, is a last resort."""
        found = words(text) if "unit_price" in self._by_attribute else ()
        spans = ((a, b) for b in range(len(found) + 1) for a in range(b) if len(found) < 8)
        for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
            column, _ = self._known.get("".join(found[start:end]), (None, 0))
            fillers = english(f"Around {column.heading}") if column else frozenset()
            if column and fillers.issuperset((*found[:start], *found[end:])):
                return Heading(column, FALLBACK + 300, currency=find_currency(text) * column.money)
        return None

    def _price_with_basis(self, text: str) -> Heading | None:
        """Such as `Case price`, `Price per 100` or `$/kg`."""
        if "unit_price" not in self._by_attribute or not (found := price_basis(text)):
            return None
        rest, basis = found
        heading = self._named(rest) or (
            self._named(f"Price {rest}") if find_currency(rest) else None
        )
        if heading is None or heading.column.attribute != "unit_price":
            return None
        # Beside a price of one unit, that of a pack gives way.
        return replace(heading, basis=basis, rank=heading.rank + FALLBACK * (basis.word != "each"))

    def _named(self, text: str) -> Heading | None:
        if known := self._known.get("".join(words(text))):
            return self._qualified(text, *known, words(text), [])
        outside = words(re.sub(r"\(.*?\)|\[.*?\]", " ", text)) or words(text)
        spans = [
            (a, b) for a in range(min(3, len(outside))) for b in range(a + 1, len(outside) + 1)
        ]
        for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
            if known := self._known.get("".join(outside[start:end])):
                column, rank = known
                if not self._strangers(outside[:start] + outside[end:], column):
                    rest = list(words(text))
                    for word in outside[start:end]:
                        if word in rest:
                            rest.remove(word)
                    return self._qualified(text, column, rank, outside[start:end], rest)
        return None

    def _strangers(self, rest: Sequence[str], column: Column) -> list[str]:
        """The words that are neither a unit nor the column's symbol."""
        if column.kind in (Kind.NAME, Kind.REFERENCE, Kind.TEXT, Kind.PER):
            return [word for word in rest if word not in ("i", "j", "m", "required", "optional")]
        own = {*words(f"{column.label} {column.unit}"), squash(column.symbol)}
        allowed = own | self._nouns | _HARMLESS | _SCALES | _periods(column).keys()
        allowed -= {"min"} - own if column.unit != "seconds" else set()
        if column.term and column.attribute in ("quantity", "annual_demand"):
            allowed |= _OF_A_NEED
        if column.attribute == "unit_price" and _WITHOUT & set(rest):
            allowed |= {*_WITHOUT, "vat", "gst", "tax"}
        if column.attribute == "freight_per_unit":
            allowed |= {"km", "mile"}
        return [
            word
            for word in rest
            if not (word in allowed or meanings(word) or re.fullmatch("1?00+", word))
        ]

    def _qualified(
        self, text: str, column: Column, rank: int, name: Sequence[str], rest: list[str]
    ) -> Heading:
        if self._known.get("".join(rest), (None,))[0] is column:  # as in Min order (MOQ)
            rest = []
        unknown = bool(self._strangers(rest, column))
        if column.kind not in (Kind.AMOUNT, Kind.FRACTION):
            return Heading(column, rank + LOOSE * unknown)
        for word in words(column.symbol):
            if word in rest:
                rest.remove(word)
        periods = {period for word in rest if (period := _periods(column).get(word))}
        periods |= {_PERIODS[word] for word in name if word in ("annual", "day", "week")}
        factor, fault = _conversion(column, periods)
        if column.kind is Kind.AMOUNT:
            scaled = any(word in _SCALES or re.fullmatch("1?00+", word) for word in rest)
            if scaled or (column.money and "m" in rest):
                fault = "Give the figures in full, for single units, then take the scale out of it."
            elif "%" in rest and column.attribute == "quantity":
                factor = 0.01
            elif "%" in rest and not takes_rate(column):
                fault = f"{column.heading} is an amount, not a percentage. {as_amount(column)}"
        currency = find_currency(text) if column.money else ""
        stated = bool(periods) or column.unit != "days"
        rank += LOOSE * unknown
        lengths = frozenset(UNITS.get(word, "") for word in words(text)) & {"km", "mile"}
        yearly = bool(periods) or "eau" in name
        return Heading(
            column, rank, factor, stated, "%" in rest, currency, unknown, fault, lengths,
            yearly=yearly, net="net" in name, period=min(periods, default=""),
        )  # fmt: skip

    def misspelt(self, text: str) -> Column | None:
        """The column whose name `text` is, but for a slip or the order of its letters."""
        outside = re.sub(r"\(.*?\)|\[.*?\]|[,\n].*", " ", text)
        key = squash(outside)
        for phrase, column in self._phrases:
            if column.term and len(key) < 6:  # Date is no misspelt Rate, nor Park a Pack
                continue
            own = phrase == words(column.heading)
            if sorted("".join(phrase)) == sorted(key) or (
                (own or len(key) > 5) and is_typo(key, "".join(phrase))
            ):
                return column
        return None

    def hinted(self, text: str, present: Collection[str]) -> Column | None:
        """The column, of those not `present`, that a word of `text` points to."""
        bag = set(words(text))
        absent = {c.attribute: c for c in self.columns if c.attribute not in present}
        return next((c for name, c in absent.items() if bag & english(f"Points to {name}")), None)

    def resembled(self, text: str) -> Column | None:
        """The column whose name is a part of `text`, or begins with it."""
        bag, key = set(words(text)), squash(text)
        for phrase, column in self._phrases:
            if column.kind in (Kind.NAME, Kind.TEXT) or (column.required and column.refers_to):
                continue
            own = phrase == words(column.heading)
            telling = own or len(phrase) > 1 or phrase[0] in _TELLING
            if telling and bag >= set(phrase):
                return column
            if own and len(key) > 4 and "".join(phrase).startswith(key):
                return column
        return None


def takes_rate(column: Column) -> bool:
    """A material's Holding cost may be a share of its landed cost."""
    return column is MATERIALS.column("holding_cost")


def as_amount(column: Column) -> str:
    """The mend for a percentage where an amount belongs. Dropping the % sign is none."""
    unit = f" ({column.unit})" if column.unit else ""
    return f"Work out the amount that it stands for{unit}, and type that instead."


def _periods(column: Column) -> dict[str, str]:
    return _PERIODS | _INITIALS if column.unit in TIME_UNITS else _PERIODS


def _conversion(column: Column, periods: set[str]) -> tuple[float, str]:
    if not periods:
        return 1.0, ""
    if len(periods) > 1:
        return 1.0, "It names two units of time: keep the one that the figures are in."
    (period,) = periods
    factors = TIME_UNITS.get(column.unit, {})
    if "per year" in column.unit or column.attribute in _YEARLY_TERMS:
        # Variances add up over periods, so a standard deviation grows by the square root.
        power = 0.5 if column.attribute == "demand_std_dev" else 1
        factors = {name: count**power for name, count in _A_YEAR.items()}
        if "demand" not in column.attribute:  # a week's capacity may mean working time
            del factors["week"], factors["day"]
    if period in factors:
        return factors[period], ""
    unit = column.unit or "plain figures"
    return 1.0, f"Convert its figures to {unit}, then take the {period} out of the heading."


@cache
def vocabulary(columns: tuple[Column, ...], languages: tuple[str, ...] = ()) -> Vocabulary:
    return Vocabulary(columns, languages)
