"""The worked purchase: parts for a batch of sensors. Its firms and figures are made up."""

from math import inf

from solver.problem import Buying, FreightBasis, Materials, Policy, Problem, Quotes, Vendors
from workbook.template.examples import columns

STORY = (
    "This example buys the parts for 40 sensors from four made-up distributors. Optimize it as it "
    "is, then change a quantity or replace the rows with your own."
)

_AMPERE, _BOLT, _CIRCUIT, _DEPOT = "Ampere Parts", "Bolt & Board", "Circuit House", "Depot Direct"

# fmt: off
_VENDORS = (  # delivery charge, free delivery over, lead time
    (_AMPERE,  12.00, 200,  2),
    (_BOLT,     7.50,  75,  4),
    (_CIRCUIT, 18.00, inf,  9),
    (_DEPOT,    9.00, 250,  3),
)
_MATERIALS = (  # need; description
    ("MC-32",   40, "Microcontroller"),
    ("TH-20",   40, "Humidity sensor"),
    ("R-10K",  240, "Resistor, 10 kΩ"),
    ("C-100N", 160, "Capacitor, 100 nF"),
    ("LED-G",   80, "Green LED"),
    ("USB-C",   40, "USB-C socket"),
    ("CASE-1",  40, "Plastic case"),
    ("M3-8",   160, "Screw, M3 × 8"),
)
_QUOTES = (  # unit price, min order, pack size, available
    ("MC-32",  _AMPERE,  3.40,      0,     0, inf),
    ("MC-32",  _AMPERE,  2.95,     25,     0, inf),
    ("MC-32",  _CIRCUIT, 2.70,     10,     0, inf),
    ("MC-32",  _DEPOT,   3.15,      0,     0, inf),
    ("TH-20",  _AMPERE,  2.35,      0,     0, inf),
    ("TH-20",  _BOLT,    1.90,      0,     0,  25),
    ("TH-20",  _CIRCUIT, 2.20,     10,     0, inf),
    ("TH-20",  _DEPOT,   2.60,      0,     0, inf),
    ("R-10K",  _AMPERE,  0.04,      0,     0, inf),
    ("R-10K",  _AMPERE,  0.02,    250,     0, inf),
    ("R-10K",  _BOLT,    0.03,      0,   100, inf),
    ("R-10K",  _CIRCUIT, 0.008,     0, 5_000, inf),
    ("C-100N", _AMPERE,  0.06,      0,     0, inf),
    ("C-100N", _BOLT,    0.05,      0,   100, inf),
    ("C-100N", _DEPOT,   0.07,      0,    10, inf),
    ("LED-G",  _AMPERE,  0.18,      0,     0, inf),
    ("LED-G",  _AMPERE,  0.12,    100,     0, inf),
    ("LED-G",  _BOLT,    0.16,      0,    10, inf),
    ("LED-G",  _DEPOT,   0.17,      0,     0, inf),
    ("USB-C",  _AMPERE,  0.82,      0,     0, inf),
    ("USB-C",  _CIRCUIT, 0.64,     10,     0, inf),
    ("USB-C",  _DEPOT,   0.79,      0,     0, inf),
    ("CASE-1", _AMPERE,  2.90,      0,     0, inf),
    ("CASE-1", _BOLT,    2.25,      0,     5, inf),
    ("CASE-1", _DEPOT,   2.15,      0,     0, inf),
    ("M3-8",   _BOLT,    0.035,     0,   100, inf),
    ("M3-8",   _DEPOT,   0.05,      0,    50, inf),
)
SCENARIOS = (
    ("Build 200",    "Materials", None,    "Quantity needed", "+400%"),
    ("Skip Ampere",  "Vendors",   _AMPERE, "Status",          "Excluded"),
)
# fmt: on
LABELS = columns("description", [row[-1:] for row in _MATERIALS])


def problem() -> Problem:
    vendors = Vendors(
        **columns("names delivery_charge free_delivery_over lead_time_days", _VENDORS)
    )
    materials = Materials(**columns("names annual_demand", [row[:-1] for row in _MATERIALS]))
    offer = "material vendor unit_price min_order pack_size available"
    return Problem(
        vendors,
        materials,
        Quotes(**columns(offer, _QUOTES, material=materials.names, vendor=vendors.names)),
        freight_basis=FreightBasis.PER_UNIT,
        policy=Policy(Buying.ONE_PURCHASE, splits=True),
    )
