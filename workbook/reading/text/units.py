"""What a price is for: one unit, a hundred, or a pack."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from workbook.cells import Value
from workbook.reading.text.spelling import clean, name_key

_PACKS = (
    "pack pk pkg pkt packet package, box bx boxes, case cs, carton ctn, bag, roll rl, reel, drum, "
    "pallet plt, bundle bdl, tray, tube, bottle btl, sack, pail, ream, can, tub, crate, sleeve"
)
_MEASURES = (
    "each ea e unit pc pce piece item no nos nr, kg kilo kilogram kgs, lb pound, g gram, "
    "l ltr litre liter, gal gallon, ft foot feet lf linft, m metre meter mtr, ton tn, "
    "tonne t mt metricton, oz ounce, cwt, ml millilitre milliliter, yd yard, hour hr, "
    "sf sqft squarefoot squarefeet, sy sqyd squareyard, sqm squaremetre squaremeter, "
    "cy cuyd cubicyard, cf cuft cubicfoot cubicfeet, cum cbm cubicmetre cubicmeter, "
    "sheet sht, set, pair pr, kit, lump ls lumpsum lsum lot job allow allowance"
)
# Measures of one kind, each in the first of them. A ton, ounce or gallon differs by country.
_SCALES = (
    {"kg": 1.0, "g": 0.001, "tonne": 1000.0, "lb": 0.45359237},
    {"lb": 1.0, "cwt": 100.0},  # those who count in pounds use the short hundredweight
    {"l": 1.0, "ml": 0.001, "cum": 1000.0},
    {"ft": 1.0, "yd": 3.0},
    {"sf": 1.0, "sy": 9.0, "sqm": 1 / 0.3048**2},
    {"cf": 1.0, "cy": 27.0, "cum": 1 / 0.3048**3},
)
_COUNTS = {"hundred": 100.0, "c": 100.0, "thousand": 1000.0, "k": 1000.0, "mille": 1000.0}
_SETS = {"dozen": 12.0, "doz": 12.0, "dz": 12.0, "gross": 144.0}


def _spellings(groups: str) -> dict[str, str]:
    return {word: group.split()[0] for group in groups.split(", ") for word in group.split()}


_PACK_WORDS, _MEASURE_WORDS = _spellings(_PACKS), _spellings(_MEASURES)
_TOKENS = re.compile(r"\d{1,3}(?:[,. ]000)+(?!\d)|\d+(?:\.\d+)?|[^\W\d_]+")
_POWER = re.compile(r"(?<![^\W\d])(m|ft|yd)\^?([23])(?!\d)")  # the 2 of m2 is no count
_LAST_WORDS = re.compile(r"[(\[]([^()\[\]]{2,})[)\]]|\s(\w{2,})$")
_A_PERIOD = re.compile(r"(?:\bper\b|/).*|^in\b")
_AFTER_PER = re.compile(r"(?:\bper\b|/)\s*([^()\[\]$€£/\n]+)|\b(each|ea)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Unit:
    """`word` is one spelling for all that mean the same, such as `box` for BX.

    `size` is the number of units in it, where the text says so. Only whole ones are sold of a
    `pack`, which is not so of a price per 100. A unit that is not `known` is only compared.
    A pack such as a `25 kg bag` `holds` a measure.
    """

    word: str
    size: float | None = None
    pack: bool = False
    known: bool = True
    holds: str = field(default="", repr=False)

    def __str__(self) -> str:
        size = f"{self.size:g}" if self.size else ""
        return " ".join(
            filter(None, (size, self.holds, "" if size and self.word == "each" else self.word))
        )

    def counted_in(self, need: "Unit | None") -> "Unit":
        """The same amount in the need's measure, if that is another of the same kind."""
        own = self.holds if self.pack else self.word
        for scale in _SCALES if need and not need.size and own != need.word else ():
            if need and own in scale and need.word in scale:
                size = (self.size or 1) * scale[own] / scale[need.word]
                word, holds = (self.word, need.word) if self.pack else (need.word, "")
                return Unit(word, float(f"{size:.12g}"), self.pack, holds=holds)
        return self


def _lookup(word: str, spellings: dict[str, str]) -> str | None:
    return spellings.get(word) or spellings.get(word.removesuffix("s"))


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit:
    """Read `EA`, `per 100`, `Box` or `200/box`.

    >>> read_unit("Box of 200")
    Unit(word='box', size=200.0, pack=True, known=True)
    """
    key = _POWER.sub(lambda m: ("sq" if m[2] == "2" else "cu") + m[1], name_key(clean(text))[:100])
    tokens = [token for token in _TOKENS.findall(key) if token not in ("per", "of")]
    sizes = [float(re.sub(r"[,. ](?=000)", "", t)) for t in tokens if t[0].isdigit()]
    names = [token for token in tokens if not token[0].isdigit()]
    packs = [word for name in names if (word := _lookup(name, _PACK_WORDS))]
    others = "".join(name for name in names if not _lookup(name, _PACK_WORDS))
    measure = _lookup(others, _MEASURE_WORDS) if others not in ("ct", "count") else "each"
    size = sizes[0] if len(sizes) == 1 and sizes[0] > 0 else None
    if len(packs) == 1 and (measure or not others) and (size or not sizes):
        holds = measure if measure and size and measure not in ("each", "sheet") else ""
        return Unit(packs[0], size, pack=True, holds=holds)
    if not packs and not sizes and others in _SETS:
        return Unit("dozen" if _SETS[others] == 12 else others, _SETS[others], pack=True)
    if not packs and not sizes and others in _COUNTS:
        return Unit("each", _COUNTS[others])
    if not packs and (measure or (size and not others)) and (size or not sizes):
        return Unit(measure or "each", None if size == 1 else size)
    return Unit("".join(tokens), known=False)


def is_lump_sum(value: Value) -> bool:
    return isinstance(value, str) and read_unit(value) == Unit("lump")


def counted_by(heading: str) -> Unit | None:
    """The pack or the measure that a quantity's heading names, as `Qty (kg)` does."""
    for found in _LAST_WORDS.finditer(heading):
        unit = read_unit(_A_PERIOD.sub("", found[1] or found[2]))
        if unit.known and not unit.size and unit.word not in ("each", "lump"):
            return unit
    return None


def price_basis(heading: str) -> tuple[str, Unit] | None:
    """What a price's heading says that it is for, and the rest of the heading."""
    for found in _AFTER_PER.finditer(heading):
        said = (found[1] or found[2]).strip()
        # In the trade, M is a thousand; a small m is a metre.
        unit = Unit("each", 1000.0) if said == "M" and not heading.isupper() else read_unit(said)
        if unit.known:
            return f"{heading[: found.start()]} {heading[found.end() :]}", unit
    first, _, rest = heading.partition(" ")
    unit = read_unit(first)
    return (rest, unit) if rest and unit.pack else None
