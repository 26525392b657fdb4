"""Names that are nearly the same, where no sheet lists the right ones."""

import re
from collections import defaultdict
from collections.abc import Iterator

from workbook.reading.fields import Field
from workbook.reading.log import Log
from workbook.reading.text.languages import english
from workbook.reading.text.spelling import name_key, quoted, text_of

_SHORTEST_WORD = 4  # shorter ones are sizes and grades: Bolt M8 is no misspelt Bolt M6
_LONGEST_NAME = 80
_MARKUP = re.compile(r"</?\w+ ?/?>|&\w+;|\[[\d;]+m")


def report_lookalikes(names: Field, keys: list[str], partners: list[str], log: Log) -> None:
    """`keys` and `partners` are, for each quote, this name and the one of the other kind.

    Two spellings of one name seldom meet: one vendor does not bid under both for one material.
    """
    met = defaultdict(set)
    for key, partner in zip(keys, partners, strict=True):
        met[key].add(partner)
    everyone, kind = len(set(partners)), names.column.heading.lower()
    own = [name_key(text_of(value)) for value in names.values]
    rows = [row for row, key in enumerate(own) if kind == "vendor" or len(met[key]) < everyone]
    for row, twin in _twins({row: _words(own[row]) for row in rows}, [met[key] for key in own]):
        log.warn_alike(
            f"{kind} names that are nearly the same",
            names.place(row),
            f"{quoted(names.values[row])} is nearly the same as {quoted(names.values[twin])} "
            f"in {names.cell(twin)}. They are read as two {kind}s: if they are one, spell them "
            "alike.",
            f"{kind} names that are nearly the same were kept apart",
        )


def _words(key: str) -> list[str]:
    """A name without punctuation, markup and legal form. A figure keeps a mark at its end."""
    text = _MARKUP.sub(" ", key[:_LONGEST_NAME]).replace("&", " and ")
    found = re.findall(r"[^\W\d_]+|\d+(?:[./]\d+)*", text)
    kept = [word for word in found if word not in english("Legal form")] or found
    return [f"{word.lstrip('0')}#" if word[0].isdigit() else word for word in kept]


def _twins(names: dict[int, list[str]], met: list[set[str]]) -> Iterator[tuple[int, int]]:
    """Each row with the letters of another, or that never meets one which is a slip or a part."""
    by_letters = {"".join(words): row for row, words in reversed(names.items()) if words}
    by_slip: dict[str, int] = {}
    for row, words in names.items():
        slips = sorted(_slips(words))
        near = [by_slip[slip] for slip in slips if slip in by_slip]
        ends = ("".join(end) for k in range(1, len(words)) for end in (words[:k], words[k:]))
        near += [by_letters[end] for end in ends if end in by_letters and end.isalpha()]
        by_slip |= dict.fromkeys(slips, row)
        twin = by_letters.get("".join(words), row)
        if twin == row:
            twin = next((other for other in near if met[other].isdisjoint(met[row])), row)
        if twin != row:
            yield row, twin


def _slips(words: list[str]) -> set[str]:
    """A name's letters, and what is left of them without any one letter of a long word."""
    slips = {
        "".join([*words[:position], word[:at] + word[at + 1 :], *words[position + 1 :]])
        for position, word in enumerate(words)
        if word.isalpha() and len(word) >= _SHORTEST_WORD
        for at in range(len(word))
    }
    return slips | {"".join(words)}
