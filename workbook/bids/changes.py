"""How a new bid differs from a vendor's earlier one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import zip_longest
from typing import Any

from workbook.bids import form
from workbook.bids.form import Bid, Terms
from workbook.cells import Date, Percent, Value
from workbook.reading.text.spelling import squash, text_of
from workbook.schema import Column, Kind

_AS_BLANK = {"price_per": 1, "min_order": 0, "spend_from": 0, "incremental": "All units"}
_BUYERS = {column.attribute for column in form.BUYERS_COLUMNS}
_BY_UNIT = ("currency", "discount", "lead_time_days", "freight_per_unit")
_DIGITS = 12  # Spreadsheets keep 15, and a conversion to weeks and back may cost one more.


@dataclass(frozen=True)
class Change:
    """`subject` is a material, or empty for the vendor's terms. A side that is None is a blank."""

    subject: str
    what: str
    was: Value
    now: Value

    def __str__(self) -> str:
        start = f"{self.subject}: " if self.subject else ""
        return f"{start}{self.what} {_shown(self.was)} -> {_shown(self.now)}"


def _shown(value: Value) -> str:
    if isinstance(value, Percent):
        return f"{100 * value:.10g}%"
    return "blank" if value is None else text_of(value)


def as_cell(meaning: Any, column: Column) -> Value:
    """What to type for a meaning."""
    if isinstance(meaning, date):
        return Date(meaning.isoformat())
    return Percent(meaning) if meaning is not None and column.kind is Kind.FRACTION else meaning


def _plain(meaning: Any) -> Any:
    return float(f"{meaning:.{_DIGITS}g}") if isinstance(meaning, float) else meaning


def differs(old: Terms, new: Terms, attribute: str) -> bool:
    blank = _AS_BLANK.get(attribute)
    was, now = old.get(attribute, blank), new.get(attribute, blank)
    return was != now and _plain(was) != _plain(now)


def _sense(terms: Terms, without: set[str] | frozenset[str] = frozenset()) -> frozenset[Any]:
    """Equal for two rows that cost the same."""
    return frozenset(
        (attribute, _plain(meaning))
        for attribute, meaning in terms.items()
        if meaning != _AS_BLANK.get(attribute) and attribute not in without
    )


def same_rows(first: Sequence[Terms], second: Sequence[Terms]) -> bool:
    return first == second or (
        len(first) == len(second) and set(map(_sense, first)) == set(map(_sense, second))
    )


def is_same(first: Bid, second: Bid) -> bool:
    return (
        first.quotes.keys() == second.quotes.keys()
        and all(same_rows(rows, second.quotes[name]) for name, rows in first.quotes.items())
        and _sense(first.terms or {}) == _sense(second.terms or {})
        and same_rows(first.rebates or (), second.rebates or ())
        and same_rows(first.packages or (), second.packages or ())
    )


def paired(old: Sequence[Terms], new: Sequence[Terms]) -> list[tuple[int | None, int | None]]:
    """Which old row each new one takes the place of: an equal one, one of its tier, or any."""
    if len(old) == len(new) == 1:
        return [(0, 0)]
    olds, news = list(range(len(old))), list(range(len(new)))
    pairs: list[tuple[int | None, int | None]] = []
    for key in (lambda t: _sense(t, _BUYERS), lambda t: t.get("min_order") or t.get("spend_from")):
        waiting: dict[Any, list[int]] = {}
        for at in reversed(olds):
            waiting.setdefault(key(old[at]), []).append(at)
        pairs += [(found.pop(), at) for at in news if (found := waiting.get(key(new[at])))]
        taken, placed = ({pair[side] for pair in pairs} for side in (0, 1))
        olds, news = [a for a in olds if a not in taken], [a for a in news if a not in placed]
    return [*pairs, *zip_longest(olds, news)]


def completed(new: Bid, old: Bid) -> Bid:
    """`new` with the buyer's own columns, and with any part that its file no longer has."""
    quotes = {
        name: _with_buyers(rows, old.quotes.get(name, [])) for name, rows in new.quotes.items()
    }
    lacking = {part: getattr(old, part) for part, given in vars(new).items() if given is None}
    return replace(new, quotes=quotes, **lacking)


def by_quote(new: Bid, old: Bid) -> Bid:
    """`new` with its changed terms on each quote, for a table that has no place for a vendor's."""
    was, now = old.terms or {}, new.terms or {}
    moved = {name: now[name] for name in _BY_UNIT if name in now and differs(was, now, name)}
    terms = {name: meaning for name, meaning in now.items() if name not in moved}
    terms |= {name: was[name] for name in moved if name in was}
    quotes = {material: [moved | row for row in rows] for material, rows in new.quotes.items()}
    return replace(new, quotes=quotes, terms=terms) if moved else new


def _with_buyers(new: list[Terms], old: list[Terms]) -> list[Terms]:
    rows = list(new)
    for before, after in paired(old, new) if old else ():
        if after is not None:
            model = old[before or 0]
            own = {name: meaning for name, meaning in model.items() if name in _BUYERS}
            is_renewed = _sense(model, _BUYERS) != _sense(new[after])
            if is_renewed and squash(own.get("status", "")).startswith(
                ("expire", "lapse", "withdr")
            ):
                del own["status"]  # A rejection is the buyer's to lift.
            rows[after] = new[after] | own
    return rows


def changes(old: Bid, new: Bid) -> Iterator[Change]:
    """What is altered or withdrawn, and the breaks that are added. New materials are left out."""
    for material, rows in old.quotes.items():
        yield from _of_rows(material, rows, new.quotes.get(material, []), form.QUOTE_COLUMNS)
    yield from _of_row("", old.terms or {}, new.terms or {}, form.VENDOR_COLUMNS)
    rebate, *rest = sorted(form.REBATE_COLUMNS, key=lambda column: not column.required)
    yield from _of_rows("", old.rebates or [], new.rebates or [], (rebate, *rest))
    was, now = _offers(old), _offers(new)
    for name in was | now:
        if was.get(name) != now.get(name):
            yield Change("", f"Package {name}", was.get(name), now.get(name))


def _offers(bid: Bid) -> dict[str, str]:
    """Each package in words, by its name."""
    found: dict[str, str] = {}
    for row in bid.packages or ():
        price, off = row.get("package_price"), Percent(row.get("discount", 0))
        start = f"{_shown(off)} off" if price is None else f"{_shown(price)} for"
        name = row["package"]
        found[name] = f"{found[name] + ';' if name in found else start} {row['material']}"
    return found


def _of_rows(
    subject: str, old: list[Terms], new: list[Terms], columns: Sequence[Column]
) -> Iterator[Change]:
    """The first of the `columns` is the one that a row cannot be without."""
    for before, after in paired(old, new):
        was, now = {} if before is None else old[before], {} if after is None else new[after]
        start = (was or now).get("min_order") or (was or now).get("spend_from")
        is_tier = max(len(old), len(new)) > 1 and (start or not (was and now))
        name = f"{subject or 'Spend'} from {start or 0:,.10g}" if is_tier else subject
        if was and now:
            yield from _of_row(name, was, now, columns)
        else:
            figures = (as_cell(row.get(columns[0].attribute), columns[0]) for row in (was, now))
            absent = form.NO_BID if subject else None
            yield Change(name, columns[0].heading, *(absent if f is None else f for f in figures))


def _of_row(subject: str, old: Terms, new: Terms, columns: Sequence[Column]) -> Iterator[Change]:
    for column in columns if old != new else ():
        if differs(old, new, column.attribute):
            sides = (as_cell(row.get(column.attribute), column) for row in (old, new))
            yield Change(subject, column.heading, *sides)
