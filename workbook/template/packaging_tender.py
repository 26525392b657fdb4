"""The worked tender: a year's packaging for a warehouse. Its firms and figures are made up."""

from math import inf, nan

from solver.award_rules import Attribute, AwardRule, Condition, Measure
from solver.offers import with_packages
from solver.problem import (
    Currencies,
    FreightBasis,
    Materials,
    Package,
    Policy,
    Problem,
    Quotes,
    Rebates,
    Rules,
    Vendors,
)
from workbook.template.examples import columns

STORY = (
    "This example is a made-up tender for a year's packaging: eight lines, five bidders, at most "
    "three winners, a rule and a package bid. Optimize it as it is, then change a bid or replace "
    "the rows with your own."
)

_BOXWELL, _CITY, _FENLAND = "Boxwell", "City Packaging", "Fenland Films"
_RHEIN, _PACIFIC = "Rheinpack", "Pacific Source"

# fmt: off
_VENDORS = (  # fixed cost, currency, duty, lead time and its std dev, delivery charge, free over
    (_BOXWELL, 1_500, None,  0,    10,  2,  60, 2_500),
    (_CITY,    1_000, None,  0,     3,  1,  25,   750),
    (_FENLAND, 1_500, None,  0,    14,  3,  80,   inf),
    (_RHEIN,   2_500, "EUR", 0.03, 21,  4, 150,   inf),
    (_PACIFIC, 4_000, "CNY", 0.08, 70, 14, 400,   inf),
)
_MATERIALS = (  # annual demand and its std dev, order cost, current vendor; unit, estimate
    ("Small carton",   180_000, 14_000, 45, _BOXWELL, "Each",  0.42),
    ("Large carton",    90_000,  8_000, 45, _BOXWELL, "Each",  1.10),
    ("Mailing bag",    400_000, 30_000, 45, _CITY,    "Each",  0.09),
    ("Stretch film",     6_000,    500, 45, _CITY,    "Roll", 11.50),
    ("Bubble wrap",      1_500,    150, 45, _CITY,    "Roll", 24.00),
    ("Packing tape",    24_000,  1_800, 45, _CITY,    "Roll",  1.05),
    ("Shipping label", 700_000, 40_000, 45, _CITY,    "Each",  0.015),
    ("Pallet",           4_000,    400, 45, _BOXWELL, "Each",  9.50),
)
_QUOTES = (  # unit price, price per, min order, pack size, freight per unit
    ("Small carton",   _BOXWELL,   0.43,     1,       0,    500, nan),
    ("Small carton",   _BOXWELL,   0.40,     1,  20_000,    500, nan),
    ("Small carton",   _CITY,      0.47,     1,       0,    250, nan),
    ("Small carton",   _RHEIN,    34.00,   100,  10_000,  1_000, 0.04),
    ("Small carton",   _PACIFIC,   2.20,     1,  50_000,  5_000, 0.09),
    ("Large carton",   _BOXWELL,   1.12,     1,       0,    250, nan),
    ("Large carton",   _BOXWELL,   1.04,     1,  10_000,    250, nan),
    ("Large carton",   _CITY,      1.21,     1,       0,    100, nan),
    ("Large carton",   _RHEIN,    91.00,   100,   5_000,    500, 0.11),
    ("Mailing bag",    _CITY,      9.60,   100,       0,  1_000, nan),
    ("Mailing bag",    _FENLAND,  79.00, 1_000,  20_000,  5_000, nan),
    ("Mailing bag",    _RHEIN,    68.00, 1_000,  50_000,  5_000, 0.005),
    ("Mailing bag",    _PACIFIC,   0.36,     1, 200_000, 10_000, 0.006),
    ("Stretch film",   _BOXWELL,  12.40,     1,       0,      6, nan),
    ("Stretch film",   _CITY,     11.90,     1,       0,      6, nan),
    ("Stretch film",   _FENLAND,  10.30,     1,     240,     48, nan),
    ("Stretch film",   _RHEIN,     8.10,     1,     480,     48, 0.60),
    ("Bubble wrap",    _BOXWELL,  26.00,     1,       0,      2, nan),
    ("Bubble wrap",    _CITY,     24.50,     1,       0,      2, nan),
    ("Bubble wrap",    _FENLAND,  21.00,     1,      50,     10, nan),
    ("Bubble wrap",    _RHEIN,    18.50,     1,     100,     10, 2.90),
    ("Packing tape",   _BOXWELL,   1.15,     1,       0,     36, nan),
    ("Packing tape",   _CITY,      1.02,     1,       0,     36, nan),
    ("Packing tape",   _FENLAND,   1.09,     1,     720,     72, nan),
    ("Packing tape",   _PACIFIC,   5.30,     1,   7_200,    720, 0.08),
    ("Shipping label", _BOXWELL,  17.50, 1_000,       0,  5_000, nan),
    ("Shipping label", _CITY,     14.20, 1_000,       0,  5_000, nan),
    ("Shipping label", _RHEIN,    11.00, 1_000, 100_000, 10_000, 0.001),
    ("Pallet",         _BOXWELL,   9.60,     1,       0,     20, nan),
    ("Pallet",         _CITY,      9.45,     1,       0,     10, nan),
)
_SIZES = ("Large", "Small", "Small", "Large", "Large")  # a column of the buyer's own on Vendors
_REBATES = ((_BOXWELL, 100_000, 0.01), (_BOXWELL, 200_000, 0.03))  # spend from, rebate
SCENARIOS = (
    ("Duty of 25%", "Vendors", _PACIFIC, "Duty", "25%"),
)
# fmt: on
LABELS = columns("unit estimate", [row[-2:] for row in _MATERIALS])


def problem() -> Problem:
    currencies = Currencies(**columns("names rate", (("EUR", 1.08), ("CNY", 0.14), ("USD", 1))))
    terms = "duty lead_time_days lead_time_std_dev_days delivery_charge free_delivery_over"
    vendors = Vendors(
        **columns(f"names fixed_cost currency {terms}", _VENDORS, currency=currencies.names),
        attributes={"Size": _SIZES},
    )
    materials = Materials(
        **columns(
            "names annual_demand demand_std_dev order_cost current_vendor",
            [row[:-2] for row in _MATERIALS],
            current_vendor=vendors.names,
        )
    )
    offer = "material vendor unit_price price_per min_order pack_size freight_per_unit"
    small = Condition(Attribute("vendors", "Size"), "=", "Small")
    rule = AwardRule(Measure.VENDORS, at_least=1, vendors=(small,), name="A small firm")
    wraps = tuple(map(materials.names.index, ("Stretch film", "Bubble wrap", "Packing tape")))
    package = Package("Wrapping", vendors.names.index(_FENLAND), wraps, discount=0.035)
    typed = Problem(
        vendors,
        materials,
        Quotes(**columns(offer, _QUOTES, material=materials.names, vendor=vendors.names)),
        freight_basis=FreightBasis.PER_UNIT,
        rules=Rules(max_vendors=3),
        currencies=currencies,
        rebates=Rebates(**columns("vendor spend_from rebate", _REBATES, vendor=vendors.names)),
        policy=Policy(holding_rate=0.2),
        award_rules=(rule,),
    )
    return with_packages(typed, [package])
