"""The sheets of what vendors offer: quotes, packages, rebates, and the rates of their money."""

from dataclasses import replace

from workbook.schema.declaring import BELOW_ALL, Column, Kind, Table, also, terms
from workbook.schema.shared import (
    BUDGET,
    DESCRIPTION,
    ESTIMATE,
    MATERIAL,
    NEED,
    PREFERENCES,
    SHARED_TERMS,
    UNIT,
    VENDOR,
)

# fmt: off
_TIERS = Column("Tiers", "incremental", Kind.CHOICE,
                "All units: the tier reached applies to everything. Incremental: each tier "
                "applies to its own band.",
                synonyms="Tier type, Break type, Discount type, Pricing type", blank="All units",
                choices=("All units", "Incremental"), term=True)

QUOTES = Table("Quotes", "quotes", "Who offers what, at which price. One row a price break.", (
    also(MATERIAL, "Product, Product name, Product code, Product no, Goods, Commodity, "
          "References, Designator, Lane, Role"),
    also(VENDOR, "Carrier, Haulier, Agency, Provider"),
    Column("Unit price", "unit_price", Kind.AMOUNT,
           "The price of one unit. Leave out what a vendor does not sell.", "c_mj", "per unit",
           "Price, Unit cost, Cost, Quote, Quoted price, Bid, Bid price, Net price, Purchase price",
           fallbacks="Unit bid, Unit bid price, Bid unit price, Net unit price, Quoted unit price, "
           "Offered price, Unit rate, Quoted rate, Hourly rate, Rate, Your price, List price, "
           "Per unit",
           required=True, money=True),
    Column("Freight rate", "freight_rate", Kind.AMOUNT,
           "Freight for each unit of distance, charged as Freight basis on Settings says.",
           "r_mj", "per km or mile", "Freight, Shipping rate, Transport rate", money=True),
    Column("Min order", "min_order", Kind.AMOUNT, "The smallest order at this price.",
           "min_mj", "units", "MOQ, Min order quantity, Min quantity, Min order size, Min"),
    Column("Max order", "max_order", Kind.AMOUNT, "The largest order at this price.",
           "max_mj", "units", "Max order quantity, Max quantity, Max order size, Max",
           blank="no limit"),
    *terms(
        Column("Price per", "price_per", Kind.PER,
               "How many units the price is for: 100, 1000, or pack.",
               synonyms="Per, Priced per, Price unit, Pricing unit, Price basis, Price UOM",
               blank="1", least=1e-9),
        Column("Pack size", "pack_size", Kind.AMOUNT, "Only whole packs of this size are sold.",
               unit="units",
               synonyms="Pack, Pack quantity, Units per pack, Quantity per pack, Case size, "
               "Case pack, Case quantity, Units per case, Quantity per case, Box quantity, "
               "Box size, Units per box, Quantity per box, Package size, Package quantity, "
               "Std pack, SPQ, Order multiple, Multiple", blank="any quantity"),
        Column("Available", "available", Kind.AMOUNT,
               "The most that this vendor supplies of this material, a year or in the purchase.",
               unit="units",
               synonyms="Avail, Availability, Available quantity, Quantity available, Stock, "
               "Quantity offered, Offered quantity, "
               "In stock, Stock quantity, Quantity in stock", blank="no limit"),
        _TIERS,
    ),
    *(replace(term, blank="as on Vendors") for term in (*SHARED_TERMS, *PREFERENCES)),
), ("Prices", "Unit prices", "Bids", "Offers", "Quotations", "Bid tab", "Bid tabulation", "c_mj"),
    required=True, extras=terms(
    Column("Valid until", "valid_until", Kind.DATE, "After this day the quote is left out.",
           synonyms="Valid till, Valid to, Valid through, Valid thru, Validity, Good until, "
           "Good through, Expires, Expires on, Expiry, Expiry date, Expiration, Expiration date, "
           "Quote expiry, Quote valid until, Price valid until", blank="always valid"),
    Column("Status", "status", Kind.TEXT, "An expired, withdrawn or rejected quote is left out.",
           synonyms="Quote status, Bid status", blank="open"),
    replace(UNIT, help="What the price is for, such as Each, Box, Box of 200 or per 100."),
    Column("Price break", "price_break", Kind.TEXT,
           "The order quantities that get this price: 100, 100+ or 100-499.",
           synonyms="Break, Break quantity, Quantity break, Price break quantity, Quantity range, "
           "From quantity, Quantity from, Tier quantity, Volume tier", blank="any"),
    Column("Quantity", "quantity", Kind.AMOUNT, "The need or a price break, as the rows show.",
           unit="units",
           synonyms="Quan, Quant, Qnty, Order quantity, Quoted quantity, Item quantity, Volume",
           blank="none"),
    Column("Annual demand", "annual_demand", Kind.AMOUNT,
           "The need, where there is no Materials sheet.", unit="units per year",
           synonyms=f"Demand, Annual usage, Usage, Annual volume, Annual quantity, {NEED}"),
    Column("Extension", "extension", Kind.AMOUNT, "Price × quantity, which is checked.",
           synonyms="Ext, Extended, Extended price, Ext price, Extended cost, Ext cost, "
           "Extended amount, Ext amount, Extended total, Total, Total price, Total cost, "
           "Total amount, Total bid, Bid total, Line total, Item total, Amount, Bid amount, "
           "Subtotal, Price total, Price extension", blank="none", money=True),
    Column("Line", "line", Kind.TEXT, "The number by which a tender knows the material.",
           synonyms="Line no, Line item, Line item no, No, Ref, Ref no, Pos, Position, Seq, "
           "Item seq, S no, Sl no, Sr no", blank="none"),
    Column("Section", "section", Kind.TEXT, "Tells apart lines that have the same name.",
           synonyms="Section title, Section description, Lot, Lot no, Schedule, Group, Project, "
           "Project no, Project ID, Contract, Contract no, Contract ID, Site, Location",
           blank="none"),
    Column("Vendor part", "vendor_part", Kind.TEXT, "The vendor's own number, for its order.",
           synonyms="Vendor part no, Vendor SKU, Vendor item no, Vendor item code, "
           "Vendor product code, Vendor article no, Vendor material no, Distributor part no, "
           "Their part no, Your part no, Order code", blank="none"),
    DESCRIPTION, ESTIMATE, BUDGET,
))

CURRENCIES = Table("Currencies", "currencies", "Rates of exchange, for prices in other money.", (
    Column("Currency", "names", Kind.NAME, "A code such as EUR, once.",
           synonyms="Currency code, Curr, Ccy, Code", required=True),
    Column("Rate", "rate", Kind.AMOUNT, "What one unit of it costs in your own currency.",
           synonyms="Exchange rate, Rate of exchange, FX rate, FX, Conversion rate",
           required=True, least=1e-12),
), ("Exchange rates", "FX rates", "FX"))

REBATES = Table("Rebates", "rebates", "What vendors give back on your spend. One row a tier.", (
    VENDOR,
    Column("Spend from", "spend_from", Kind.AMOUNT, "The spend at which this tier starts.",
           synonyms="From, Spend, Threshold, Spend threshold, Min spend, Spend over, Annual spend",
           money=True),
    Column("Rebate", "rebate", Kind.FRACTION, "The part of the spend that comes back, such as 2%.",
           synonyms="Rebate rate, Rate, Discount", required=True, most=BELOW_ALL),
    _TIERS,
), ("Volume rebates", "Vendor rebates"))

PACKAGES = Table("Packages", "packages", "Offers that hold only if a vendor wins all of a set.", (
    Column("Package", "package", Kind.TEXT, "A name. A vendor's rows of one name are one offer.",
           synonyms="Package name, Package no, Package ID, Bundle, Offer, Name",
           blank="as the row above"),
    VENDOR,
    Column("Material", "material", Kind.TEXT,
           "A material, a choice such as Category = Film, or all that the vendor quotes: all.",
           synonyms=MATERIAL.synonyms, required=True),
    Column("Discount", "discount", Kind.FRACTION,
           "Comes off the net prices of the package's materials, such as 10%.",
           synonyms="Package discount, Bundle discount", blank="see Package price", most=1),
    Column("Package price", "package_price", Kind.AMOUNT,
           "Or the net price of all their needs together. That needs no rows on Quotes.",
           synonyms="Bundle price, Total price, Lump sum", blank="see Discount", money=True),
), ("Package bids", "Bundles"))
# fmt: on
