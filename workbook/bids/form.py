"""What a bid sheet holds, for the code that writes it and the code that reads it back.

Nothing leaves the buyer's workbook but the needs, and a vendor's own figures under the
`QUOTE_COLUMNS`, `VENDOR_COLUMNS`, `REBATE_COLUMNS` and `PACKAGE_COLUMNS`.
"""

import hashlib
from dataclasses import dataclass, field
from typing import Any

from workbook.reading.text.spelling import name_key
from workbook.schema import PACKAGES, QUOTES, REBATES, VENDORS, Column, Kind, Table

PRICES_SHEET, TERMS_SHEET, PACKAGES_SHEET = "Bid", "Terms", "Packages"
VENDOR_LABEL, REFERENCE_LABEL = "Vendor", "Reference"
NO_BID, EVERYTHING = "no bid", "all"

PRICES_TITLE, TERMS_TITLE, PACKAGES_TITLE = "Request for bids", "Your terms", "Your packages"
PRICES_HOW = (
    "Please fill in the yellow cells and send this file back. Only Unit price is needed; leave it "
    "blank for what you do not offer. Any prices shown are your last ones: change those that no "
    "longer hold.",
    "For a price break, add a row with the same Material and its Min order. Your currency, "
    f"delivery charge, discount and rebates go on the {TERMS_SHEET} sheet.",
)
TERMS_HOW = (
    f"All are optional, and hold for each line of {PRICES_SHEET} that does not say otherwise."
)
REBATES_HOW = "Rebates on our total spend with you, one row a tier:"
PACKAGES_HOW = (
    "Optional. A package is an offer that holds only if you win all of several materials in full.",
    f'Give it a name and a row for each Material, or one row with "{EVERYTHING}" for all that you '
    "price. On its first row, type either a Discount or a Package price.",
)
RANK_HOW = (
    "Your rank is where your last bid stood on that line, by its cost to us. 1 is the lowest."
)
OUR_CURRENCY = "Our currency is"
_OURS = "in our currency"
HELP = {
    "unit_price": "Your price for one unit, before any discount. Blank: not offered.",
    "price_per": "How many units the price is for, such as 100. Blank: one.",
    "min_order": "The smallest order, in units, that gets this price.",
    "max_order": "The largest order, in units, that gets this price. Blank: no limit.",
    "pack_size": "The units in a pack, if you sell only whole packs. Then give Price per too.",
    "available": "The most units that you can supply in all. Blank: no limit.",
    "lead_time_days": "Calendar days from our order to delivery.",
    "valid_until": "The last day on which this price holds.",
    "incremental": "All units: the tier reached applies to everything. Incremental: each tier "
    "applies to its own band. Blank: All units.",
    "currency": "The currency of your unit prices, such as EUR. Blank: ours.",
    "discount": "Taken off your unit prices, such as 5%.",
    "freight_per_unit": f"Freight for each unit, {_OURS}.",
    "freight_rate": f"Freight for each km or mile, {_OURS}.",
    "delivery_charge": f"Charged for each order, {_OURS}.",
    "free_delivery_over": f"The order value, {_OURS}, from which delivery is free.",
    "spend_from": f"The spend with you, {_OURS}, at which this rebate starts.",
    "rebate": "The part of the spend that you pay back, such as 2%.",
    "package_price": f"The net price of all the package's needs together, {_OURS}.",
    "notes": "Anything else that we should know.",
}
_OUR_WORDS = {PRICES_TITLE, *PRICES_HOW, RANK_HOW, TERMS_TITLE, TERMS_HOW, REBATES_HOW}
_OUR_WORDS |= {PACKAGES_TITLE, *PACKAGES_HOW, *HELP.values()}


def _columns(table: Table, attributes: str) -> tuple[Column, ...]:
    return tuple(map(table.column, attributes.split()))


# Every vendor is asked for these, so that the columns say nothing of what a rival has quoted.
ASKED = _columns(QUOTES, "unit_price price_per min_order max_order pack_size available")
ASKED += _columns(QUOTES, "lead_time_days valid_until")
# A vendor gets these where its own quotes have them. It may add any of them itself.
ALSO_READ = _columns(QUOTES, "incremental currency discount freight_per_unit freight_rate")
ALSO_READ += _columns(QUOTES, "delivery_charge")
QUOTE_COLUMNS = ASKED + ALSO_READ
# The buyer's own estimates and verdicts on a quote. They are never sent, and outlast a new price.
BUYERS_COLUMNS = _columns(QUOTES, "duty defect_rate lead_time_std_dev_days status")
VENDOR_COLUMNS = _columns(VENDORS, "currency discount lead_time_days freight_per_unit")
VENDOR_COLUMNS += _columns(VENDORS, "delivery_charge free_delivery_over")
REBATE_COLUMNS = REBATES.columns[1:]
PACKAGE_COLUMNS = tuple(column for column in PACKAGES.columns if column.attribute != "vendor")

MATERIAL = QUOTES.column("material")
DESCRIPTION = Column("Description", "description", Kind.TEXT, "")
UNIT = Column("Unit", "unit", Kind.TEXT, "")
NEED = Column("Need", "need", Kind.TEXT, "", synonyms="Need a year")
RANK = Column("Your rank", "rank", Kind.TEXT, "")
NOTES = Column("Notes", "notes", Kind.TEXT, "", synonyms="Note, Comments, Remarks")

Terms = dict[str, Any]  # meanings by attribute, without the blanks


@dataclass(frozen=True)
class Need:
    """A line of the request. `quantity` is None where the buyer has given none."""

    material: str
    quantity: float | None
    description: str = ""
    unit: str = ""


@dataclass
class Bid:
    """All that one vendor offers. A material has a row for each price break.

    `packages` has a row for each package and material. It, `terms` and `rebates` are None where
    a returned file does not have their part.
    """

    vendor: str
    quotes: dict[str, list[Terms]] = field(default_factory=dict)
    terms: Terms | None = None
    rebates: list[Terms] | None = None
    packages: list[Terms] | None = None


def is_ours(text: str) -> bool:
    """Whether a text stood on the sheet when it was sent."""
    return text in _OUR_WORDS or (text.startswith(OUR_CURRENCY) and len(text.split()) == 4)


def reference(vendor: str) -> str:
    """Tells whose sheet it is after its name was retyped. It is no signature."""
    return "VP-" + hashlib.sha256(name_key(vendor).encode(errors="replace")).hexdigest()[:8].upper()
