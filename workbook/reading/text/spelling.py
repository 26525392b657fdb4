"""When two spellings mean the same, and which known one a stranger is close to."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from workbook.cells import Date, ErrorValue, Uncalculated, Value

_MOST_LISTED = 40
_INVISIBLE = dict.fromkeys(
    map(ord, "\u00ad\u061c\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff")
) | dict.fromkeys([*range(0x2066, 0x206A), *range(9), *range(14, 28), 0x7F, 0xFFFE, 0xFFFF])
# Letters that keyboards and autocorrect swap without the typist's knowing.
_LOOKALIKES = str.maketrans("يىكı’‘“”‐–—−", "ییکi''\"\"----", "\u200c\u200d\u0640\u0307\ufe0f")
_WORDS = {
    "minimum": "min", "maximum": "max", "qty": "quantity", "supplier": "vendor",
    "yearly": "annual", "standard": "std", "deviation": "dev", "stdev": "stddev",
    "number": "no", "num": "no", "nr": "no", "#": "no", "/": "per", "percent": "%", "pct": "%",
    "yr": "year", "wk": "week", "quantitie": "quantity", "switche": "switch",
}  # fmt: skip


def clean(text: str) -> str:
    """`text` without invisible marks, with single ordinary spaces between its words."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def is_blank(value: Value) -> bool:
    return value is None or (isinstance(value, str) and not clean(value))


def text_of(value: Value) -> str:
    """A cell as a user would type it, so that the number 17.0 is the code 17."""
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return str(int(value)) if abs(value) < 1e18 and value == int(value) else f"{value:.15g}"
    if isinstance(value, ErrorValue | Date):
        return value.text
    return "a formula" if isinstance(value, Uncalculated) else ""


def quoted(value: Value) -> str:
    """A cell's text for a message, cut short if it is long."""
    text = text_of(value)
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'


def ascii_digits(text: str) -> str:
    if text.isascii():
        return text
    return re.sub(r"\d", lambda digit: str(unicodedata.decimal(digit[0])), text)


def name_key(text: str) -> str:
    """What is left of a clean name without case and lookalikes. Punctuation counts."""
    if text.isascii():
        return text.lower()
    return ascii_digits(unicodedata.normalize("NFKC", text).casefold().translate(_LOOKALIKES))


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """The words of a heading, each in one spelling: `Minimum QTYs` gives min, quantity."""
    found = re.findall(r"[^\W\d_]+|\d+|[%#/]", name_key(clean(text)))
    singular = (word.removesuffix("s") if len(word) > 2 else word for word in found)
    return tuple(_WORDS.get(word, word) for word in singular)


def squash(text: str) -> str:
    """A heading without case, spaces or punctuation."""
    return "".join(words(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)))


def is_typo(first: str, second: str) -> bool:
    """Whether one slip of the fingers, or two in a long text, turns one into the other."""
    shorter = min(len(first), len(second))
    return shorter >= 4 and _within(first, second, 1 if shorter < 10 else 2)


def _within(first: str, second: str, slips: int) -> bool:
    if first == second:
        return True
    if not slips or abs(len(first) - len(second)) > slips:
        return False
    same = next((at for at, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), None)
    if same is None:
        return True
    first, second = first[same:], second[same:]
    steps = [(1, 0), (0, 1), (1, 1), *([(2, 2)] if first[:2] == second[1::-1] else [])]
    return any(_within(first[a:], second[b:], slips - 1) for a, b in steps)


def closest(text: str, known: Iterable[str]) -> str | None:
    """The known name that `text` was most likely meant to be."""
    from difflib import get_close_matches  # only a faulty workbook pays for the import

    key, by_key = name_key(text)[:100], {name_key(name)[:100]: name for name in known}
    close = (
        get_close_matches(key, by_key, 1, 0.75)
        or [other for other in by_key if len(key) > 2 and other.startswith(key)]
        or [other for other in by_key if len(other) > 2 and key.startswith(other)]
        or get_close_matches(key, by_key, 1, 0.6)
    )
    return by_key[close[0]] if close else None


def did_you_mean(text: str, known: Iterable[str]) -> str:
    """A question to add to a message, with a space before it; empty if nothing is close."""
    name = closest(text, known)
    return f" Did you mean {quoted(name)}?" if name else ""


def listed(names: Iterable[str], joint: str = "or") -> str:
    *others, last = names
    return f"{', '.join(others)} {joint} {last}" if others else last


def some(texts: Iterable[str]) -> str:
    """Names for a message, in quotes; of a long list only the first."""
    names = [quoted(text) for text in texts]
    more = [f"{len(names) - _MOST_LISTED:,} more"] * (len(names) > _MOST_LISTED)
    return listed([*names[:_MOST_LISTED], *more] or ["none"], "and")
