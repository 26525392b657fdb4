"""The word lists in `words/`: one file for each language or ERP system.

A file has the sections [columns], [sheets] and [words], and lines such as
`Unit price: precio unitario; p/u`, the best word first. One after `?` is a last resort.
 A section is parsed when first asked for.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

from workbook.cells import Value
from workbook.reading.text.spelling import clean, name_key
from workbook.schema import SETTING_ROWS, TABLES

_FOLDER = Path(__file__).parent.parent / "words"
_ENGLISH = "en"
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_SECTION = re.compile(r"^\[(\w+)\]\s*$", re.MULTILINE)
_LETTERS = str.maketrans("ةۀøł", "ههol")  # forms of a letter that Unicode does not take apart
_SURELY_ENGLISH = 3  # known headings in one row
_COLUMNS_FOR_LANGUAGE = 60
# What Odoo and ERPNext put around a field's name.
_FIELD_PATH = re.compile(r"^order_line/|/(id|\.id|name|display_name|External ID)$| \(Items\)$")
_LAST_RESORT = 50
_MOST_WORDS = 8  # of a heading that is searched for a phrase

Meaning = tuple[str, int]  # our English word, and the place of the other among its translations


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """`text` without case, accents, spaces and punctuation.

    >>> fold("Qté (à cder.)")
    'qteacder'
    """
    text = name_key(clean(text))
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text).translate(_LETTERS)
        text = "".join(part for part in parts if not unicodedata.combining(part))
    return "".join(_TOKEN.findall(text))


@cache
def languages() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _FOLDER.glob("*.txt") if path.stem != _ENGLISH))


@cache
def _lines(language: str, section: str) -> tuple[tuple[str, list[str]], ...]:
    parts = _SECTION.split((_FOLDER / f"{language}.txt").read_text(encoding="utf-8"))
    text = "\n".join(
        body for name, body in zip(parts[1::2], parts[2::2], strict=True) if name == section
    )
    lines = (line.partition(":") for line in text.splitlines() if not line.startswith("#"))
    return tuple((ours.strip(), theirs.split(";")) for ours, _, theirs in lines if theirs)


@cache
def dictionary(language: str, section: str) -> dict[str, list[Meaning]]:
    """What each folded word may mean."""
    found: dict[str, list[Meaning]] = {}
    for ours, theirs in _lines(language, section):
        for position, word in enumerate(theirs):
            found.setdefault(fold(word), []).append((ours, position + _LAST_RESORT * ("?" in word)))
    return {key: sorted(found[key], key=lambda m: m[1] >= _LAST_RESORT) for key in found if key}


@cache
def foreign(word: str) -> frozenset[str]:
    """The folded words for one such as Total, in every language."""
    lines = (line for language in languages() for line in _lines(language, "words"))
    return frozenset(fold(other) for ours, theirs in lines if ours == word for other in theirs) - {
        ""
    }


@lru_cache(maxsize=256)
def english(kind: str) -> frozenset[str]:
    """The English words of one kind, such as Trade, as they are written in the list."""
    lines = _lines(_ENGLISH, "words")
    return frozenset(word.strip() for ours, theirs in lines if ours == kind for word in theirs)


def translations(text: str, language: str) -> list[tuple[str, int]]:
    """A heading with its longest known phrase put into English, in each way that it can be."""
    text = _FIELD_PATH.sub("", text)
    known, tokens = dictionary(language, "columns"), list(_TOKEN.finditer(text))
    if meanings := known.get(fold(text)):
        return meanings
    ends = range(1, len(tokens) + 1 if len(tokens) <= _MOST_WORDS else 0)
    spans = sorted(((a, b) for b in ends for a in range(b)), key=lambda span: span[0] - span[1])
    for first, last in spans:
        start, end = tokens[first].start(), tokens[last - 1].end()
        if meanings := known.get(fold(text[start:end])):
            return [(f"{text[:start]} {ours} {text[end:]}", place) for ours, place in meanings]
    return []


@cache
def _english_headings() -> frozenset[str]:
    columns = (*(column for table in TABLES for column in table.known), *SETTING_ROWS)
    names = (name for c in columns for name in (c.heading, c.label, *c.aliases, *c.last_resorts))
    return frozenset(map(fold, names))


def languages_of(rows: Sequence[Sequence[Value]]) -> tuple[str, ...]:
    """The word lists that know the headings among a sheet's first `rows`, the best first.

    Beside a row of English headings, one foreign word is taken for the buyer's own.
    """
    ours, most, strangers = _english_headings(), 0, []
    for row in rows:
        texts = [cell for cell in row[:_COLUMNS_FOR_LANGUAGE] if isinstance(cell, str)]
        keys = [
            fold(_FIELD_PATH.sub("", text).partition("(")[0]) for text in texts if len(text) < 200
        ]
        known = sum(key in ours for key in keys)
        if known == len(keys) > 1:
            return ()  # and no list is loaded
        most = max(most, known)
        strangers.append({key for key in keys if key not in ours})
    hits = {
        language: max(
            (len(dictionary(language, "columns").keys() & keys) for keys in strangers), default=0
        )
        for language in languages()
    }
    least = max(1 if most < _SURELY_ENGLISH else 2, max(hits.values(), default=0) - 1)
    return tuple(
        sorted((name for name in hits if hits[name] >= least), key=lambda name: -hits[name])
    )
