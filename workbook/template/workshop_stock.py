"""The worked stock: a workshop's supplies, from its usage. Its firms and figures are made up."""

from datetime import date
from math import inf

from solver.problem import Buying, FreightBasis, Materials, Policy, Problem, Quotes, Vendors
from workbook.template.examples import columns

STORY = (
    "This example keeps a workshop supplied. It starts from a made-up export of 18 months of "
    "usage, and the price lists of three distributors. Optimize it as it is, then paste in your "
    "own."
)

_ALDER, _BIRCH, _CEDAR = "Alder Industrial", "Birch Safety", "Cedar Tools"

# fmt: off
_VENDORS = (  # lead time, delivery charge, free delivery over, own cost of an order
    (_ALDER,  7, 25, inf, 20),
    (_BIRCH,  5, 15, inf, 20),
    (_CEDAR, 14, 35, inf, 20),
)
_MATERIALS = (  # on hand, order cost of a line; unit
    ("Nitrile gloves",  45, 2, "Box"),
    ("Safety glasses",  60, 2, "Each"),
    ("Dust mask",      150, 2, "Each"),
    ("Cutting disc",    90, 2, "Each"),
    ("Drill bit 6 mm", 110, 2, "Each"),
    ("Welding wire",     9, 2, "Roll"),
    ("Degreaser",       30, 2, "Can"),
    ("Bearing 6204",     5, 2, "Each"),
)
_USAGE = (  # a month, the oldest first
    ( 78,  85,  74,  92,  88,  81,  95,  79,  90,  97,  86,  93,  84, 101,  91,  96,  89,  98),
    ( 22,  18,  25,  20,  27,  19,  23,  21,  26,  17,  24,  22,  28,  20,  23,  25,  19,  24),
    (310, 280, 340, 295, 360, 320, 275, 330, 350, 290, 315, 345, 300, 335, 325, 285, 355, 320),
    (140, 165, 150, 190, 175, 160, 205, 185, 170, 215, 195, 225, 200, 190, 235, 210, 220, 205),
    ( 35,  48,  30,  41,  52,  28,  44,  37,  33,  50,  39,  31,  46,  42,  29,  47,  36,  40),
    ( 12,  15,  11,  14,  16,  13,  12,  17,  14,  13,  15,  12,  16,  14,  18,  13,  15,  14),
    ( 24,  20,  28,  22,  19,  26,  23,  25,  21,  27,  22,  24,  20,  26,  23,  21,  25,  22),
    (  2,   0,   4,   1,   0,   3,   0,   2,   6,   0,   1,   3,   0,   2,   0,   4,   1,   2),
)
_QUOTES = (  # unit price, pack size; the vendor's own number
    ("Nitrile gloves", _ALDER,  8.40, 10, "A-20417"),
    ("Safety glasses", _ALDER,  3.10, 12, "A-20955"),
    ("Dust mask",      _ALDER,  0.92, 20, "A-21102"),
    ("Cutting disc",   _ALDER,  1.38, 25, "A-44120"),
    ("Drill bit 6 mm", _ALDER,  2.05, 10, "A-45606"),
    ("Welding wire",   _ALDER, 41.00,  1, "A-61008"),
    ("Degreaser",      _ALDER,  5.60,  6, "A-70033"),
    ("Bearing 6204",   _ALDER,  6.90,  1, "A-86204"),
    ("Nitrile gloves", _BIRCH,  7.45, 10, "NG-100"),
    ("Safety glasses", _BIRCH,  2.70, 12, "SG-12"),
    ("Dust mask",      _BIRCH,  0.81, 20, "DM-2"),
    ("Degreaser",      _BIRCH,  5.95, 12, "DG-500"),
    ("Safety glasses", _CEDAR,  3.25, 10, "310-552"),
    ("Cutting disc",   _CEDAR,  1.29, 50, "118-125"),
    ("Drill bit 6 mm", _CEDAR,  1.95, 10, "204-060"),
    ("Welding wire",   _CEDAR, 42.50,  1, "507-008"),
    ("Bearing 6204",   _CEDAR,  6.40,  2, "902-204"),
)
SCENARIOS = (
    ("Service 99%", "Settings", None, "Service level", "99%"),
)
# fmt: on
LABELS = columns("unit", [row[-1:] for row in _MATERIALS])
VENDOR_PARTS = [row[-1] for row in _QUOTES]


def history() -> list[tuple[str, date, int]]:
    """The usage, dated so that it ends with last month."""
    this_month = 12 * date.today().year + date.today().month - 1
    return [
        (name, date(month // 12, month % 12 + 1, 1), units)
        for month, used in enumerate(zip(*_USAGE, strict=True), this_month - len(_USAGE[0]))
        for (name, *_), units in zip(_MATERIALS, used, strict=True)
    ]


def problem() -> Problem:
    """Without any demand, which the history gives."""
    terms = "lead_time_days delivery_charge free_delivery_over order_cost"
    vendors = Vendors(**columns(f"names {terms}", _VENDORS))
    materials = Materials(**columns("names on_hand order_cost", [row[:-1] for row in _MATERIALS]))
    offers = [row[:-1] for row in _QUOTES]
    names = {"material": materials.names, "vendor": vendors.names}
    return Problem(
        vendors,
        materials,
        Quotes(**columns("material vendor unit_price pack_size", offers, **names)),
        freight_basis=FreightBasis.PER_UNIT,
        policy=Policy(Buying.REPEAT_ORDERS, holding_rate=0.25, shared_deliveries=True),
    )
