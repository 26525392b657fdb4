"""The columns and synonyms that several sheets have."""

from workbook.schema.declaring import BELOW_ALL, Column, Kind, key, terms

VENDOR = key(
    "Vendor",
    "Vendors",
    "Supplier, Bidder, Seller",
    "Contractor, Distributor, Tenderer, Offeror, Company, Organization, Firm, Store, Shop, Source, "
    "Vendor account",
)
MATERIAL = key(
    "Material", "Materials", "Part, Component, Raw material, Ingredient, Item, SKU",
    "Pay item, Bid item, Work item, Article, Manufacturer part, Mfr part, Mfg part, MPN, Manf",
)  # fmt: skip
PRODUCT = key("Product", "Products", "Finished good, Assembly, Parent, Parent item, End item")
SERVICE = "Cycle service level, Target service level, Service, CSL, alpha"
NEED = (
    "Need, Annual need, Quantity needed, Quantity required, Required quantity, Requirement, "
    "Estimated quantity, Est quantity, Approx quantity, Bid quantity, Plan quantity, "
    "Contract quantity, Approximate quantity, Estimated quantities, Quantity to buy, Needed, "
    "Required, "
    "Total quantity, Estimated annual quantity, Estimated annual usage, Estimated usage, EAU"
)

# fmt: off
# These stand on both Vendors and Quotes. A quote's own value comes first.
SHARED_TERMS = terms(
    Column("Currency", "currency", Kind.REFERENCE,
           "The currency of the unit price, from the Currencies sheet.",
           synonyms="Curr, Ccy, Crcy, Currency code, Price currency, Quote currency",
           blank="your own", refers_to="Currencies"),
    Column("Discount", "discount", Kind.FRACTION, "Taken off the unit price, such as 5%.",
           synonyms="Disc, Discount rate, Trade discount, Vendor discount", most=1),
    Column("Duty", "duty", Kind.FRACTION, "Added to the net price, such as 3.5%.",
           synonyms="Duties, Duty rate, Import duty, Customs duty, Customs, Tariff, Tariff rate",
           most=10),
    Column("Freight per unit", "freight_per_unit", Kind.AMOUNT,
           "Freight for one unit, whatever the distance.", unit="per unit",
           synonyms="Unit freight, Freight each, Freight per piece, Freight cost per unit, "
           "Shipping per unit, Shipping cost per unit, Shipping each, Unit shipping, "
           "Delivery per unit, Transport per unit, Transport cost per unit", money=True),
    Column("Defect rate", "defect_rate", Kind.FRACTION,
           "The part that is rejected, and paid for all the same.",
           synonyms="Defects, Defective, Reject rate, Rejects, Rejection rate, Scrap rate",
           most=BELOW_ALL),
    Column("Lead time days", "lead_time_days", Kind.AMOUNT,
           "Days from placing an order to receiving it.", unit="days",
           synonyms="Lead time, LT, Lead, Delivery time, Delivery days, Delivery weeks, "
           "Delivery lead time, Days ARO, Days to deliver"),
    Column("Lead time std dev days", "lead_time_std_dev_days", Kind.AMOUNT,
           "The standard deviation of the lead time.", unit="days",
           synonyms="Lead time std dev, Lead time std, Lead time SD, Std dev of lead time, "
           "LT std dev, LT SD, Lead time sigma"),
    Column("Delivery charge", "delivery_charge", Kind.AMOUNT, "Paid for each order.",
           unit="per order",
           synonyms="Delivery fee, Delivery cost, Delivery per order, Shipping per order, "
           "Freight per order, Freight per delivery, Freight per shipment, Shipping, Delivery, "
           "Shipping cost, Shipping charge, Shipping fee, Shipping and handling, S&H, Postage, "
           "Carriage, Freight charge", money=True),
)
PREFERENCES = terms(
    Column("Preference", "preference", Kind.FRACTION,
           "The part of the landed cost that is left out when awards are compared: 5% for a "
           "vendor, or -3% against one.",
           synonyms="Price preference, Bid preference, Local preference, Preference margin",
           advanced=True, least=-1, most=BELOW_ALL),
    Column("Score", "score", Kind.AMOUNT,
           "Points for quality or service, which count through Point value on Settings.",
           synonyms="Technical score, Evaluation score, Total score", advanced=True,
           blank="unknown", idle=True),
)
ALTERNATE_FOR = Column("Alternate for", "alternate_for", Kind.REFERENCE,
                       "The material whose need this one may meet in its place.",
                       synonyms="Alternative for, Alternate of, Alternate to, Alternative to, "
                       "Substitute for, Alt for",
                       advanced=True, blank="none", refers_to="Materials", term=True)
NEED_BY = Column("Need by", "need_by", Kind.DATE,
                 "In One purchase, a quote that would arrive after this day is left out.",
                 synonyms="Needed by, Need by date, Need date, Date needed, Required by, "
                 "Required date, Date required, Required by date, Wanted by, Deliver by",
                 blank="any day", term=True)
DESCRIPTION = Column("Description", "description", Kind.TEXT,
                      "Shown beside the material's name or number.",
                      synonyms="Item description, Material description, Part description, "
                      "Product description, Pay item description, Bid item description, "
                      "Description of work, Description of item, Desc, Item desc, Short text",
                      blank="none")
UNIT = Column("Unit", "unit", Kind.TEXT, "What the need is counted in, such as kg or Each.",
               synonyms="UOM, UofM, U/M, UM, Unit of measure, Unit of measurement, Unit of issue, "
               "Measure, Pay unit, Order unit, OUn, Sold by, Sold as", blank="none")
ESTIMATE = Column("Estimate", "estimate", Kind.AMOUNT,
                   "The price that you expect. The award is compared with it.", unit="per unit",
                   synonyms="Estimated price, Estimated unit price, Estimated unit cost, "
                   "Estimated rate, "
                   "Engineer's estimate, Engineers estimate, Budget price, Budget unit price, "
                   "Unit budget, Target price, "
                   "Est price, Est unit price, Est unit cost", blank="none", money=True)
BUDGET = Column("Budget", "budget", Kind.AMOUNT,
                 "The same for the material's whole need. It is no limit.",
                 synonyms="Total budget, Budget total, Estimated total, Est total, "
                 "Total estimate",
                 blank="none", money=True)
# fmt: on
