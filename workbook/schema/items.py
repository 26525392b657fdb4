"""The sheets of what the buyer has and needs: vendors, materials, products and past usage."""

from dataclasses import replace

from workbook.schema.declaring import BELOW_ALL, Column, Kind, Table, also, own, terms
from workbook.schema.shared import (
    ALTERNATE_FOR,
    BUDGET,
    DESCRIPTION,
    ESTIMATE,
    MATERIAL,
    NEED,
    NEED_BY,
    PREFERENCES,
    PRODUCT,
    SERVICE,
    SHARED_TERMS,
    UNIT,
    VENDOR,
)

_DEMAND = "Demand, Annual usage, Usage, Annual volume, Volume, Annual quantity, Quantity, Forecast"
_HOLDING = "Carrying cost, Storage cost, Inventory cost, Inventory holding cost, Holding"
_ORDERING = "Ordering cost, Setup cost, Cost per order, Fixed order cost"
_SPREAD = "Std dev, Std dev of demand, Demand std, Demand SD, SD, Sigma"
_SHORTAGE = "Stockout cost, Backorder cost, Penalty cost"

# fmt: off
VENDORS = Table("Vendors", "vendors", "Who you could buy from.", (
    own(VENDOR, "The vendor's name or code, once."),
    Column("Fixed cost", "fixed_cost", Kind.AMOUNT,
           "What it costs a year to use this vendor at all: audits, contracts, tooling.",
           "F_j", "per year", "Fixed, Fixed fee, Fixed charge, Annual fee, Setup cost", money=True),
    Column("Distance", "distance", Kind.AMOUNT,
           "Distance to the vendor, in the unit that the freight rates use.",
           "d_j", "km or miles", "Dist, Km, Miles, Mileage, Distance to plant"),
    Column("Capacity", "capacity", Kind.AMOUNT,
           "The most that the vendor can supply a year, all materials together.",
           "P_j", "units per year", "Max capacity, Capacity limit, Max supply, Max volume, Cap",
           blank="no limit"),
    Column("Status", "status", Kind.CHOICE,
           "Required wins at least one material. Excluded wins none.",
           advanced=True, blank="free to choose", choices=("Required", "Excluded")),
    Column("Max share", "max_share", Kind.FRACTION,
           "The largest part of all material spend that this vendor may get, such as 40%.",
           synonyms="Share cap, Max spend share, Max share of spend",
           advanced=True, blank="no limit", most=1),
    Column("Min spend", "min_spend", Kind.AMOUNT,
           "The least that this vendor must get a year, if it is used.",
           unit="per year", synonyms="Min purchase, Spend commitment", advanced=True, money=True),
    *SHARED_TERMS[:-1],
    also(SHARED_TERMS[-1], "Freight, Freight cost"),
    Column("Free delivery over", "free_delivery_over", Kind.AMOUNT,
           "An order that reaches this spend pays no Delivery charge.",
           synonyms="Free shipping over, Free freight over, Free delivery from, Free over, "
           "Free shipping from, Free delivery above, Free shipping above, Free shipping at, "
           "Free delivery threshold, Free shipping threshold, Free shipping min, Carriage paid, "
           "Free delivery, Free shipping", blank="never free", money=True, term=True),
    *terms(
        Column("Min order value", "min_order_value", Kind.AMOUNT,
               "The least spend of one order, surplus included.", unit="per order",
               synonyms="MOV, Min order amount, Min order spend, Min order total, "
               "Min purchase order value, Min invoice value, Min basket", money=True),
        Column("Vendor order cost", "vendor_order_cost", Kind.AMOUNT,
               "Your own cost of one order to this vendor, however many lines it has.",
               unit="per order", synonyms="Order cost per vendor, Major order cost, "
               "Joint order cost", money=True),
        Column("Order cycle days", "order_cycle_days", Kind.AMOUNT,
               "With shared deliveries, the days between two orders to this vendor.", unit="days",
               synonyms="Order cycle, Review period, Order interval, Days between orders",
               blank="the best of Order cycles", least=0.01),
    ),
    *PREFERENCES,
), ("Suppliers", "Bidders"), required=True, extras=terms(
    Column("Address", "address", Kind.TEXT, "Printed on the vendor's order.",
           synonyms="Vendor address, Postal address", blank="none"),
))

MATERIALS = Table("Materials", "materials", "What you buy.", (
    own(MATERIAL, "The material's name or code, once."),
    Column("Holding cost", "holding_cost", Kind.AMOUNT,
           "What it costs to keep one unit in stock for a year: money, or a rate such as 25%.",
           "h_m", "per unit per year", _HOLDING, money=True),
    Column("Annual demand", "annual_demand", Kind.AMOUNT,
           "Units bought a year for their own sake, besides what the BOM needs.",
           unit="units per year", synonyms=_DEMAND, fallbacks=NEED),
    Column("Order cost", "order_cost", Kind.AMOUNT,
           "The cost of placing one order for the material's own Annual demand.",
           unit="per order", synonyms=_ORDERING, money=True),
    Column("Current vendor", "current_vendor", Kind.REFERENCE,
           "Who supplies it today. Fill this in to see the saving.",
           synonyms="Incumbent, Incumbent vendor, Existing vendor, Today's vendor",
           advanced=True, blank="unknown", refers_to="Vendors"),
    Column("Locked vendor", "locked_vendor", Kind.REFERENCE,
           "The material must be bought from this vendor.",
           synonyms="Locked, Locked to, Lock, Mandatory vendor, Required vendor",
           advanced=True, blank="free to choose", refers_to="Vendors"),
    Column("Split", "split", Kind.SPLIT,
           "Fixed shares from different vendors, such as 70/30; or any, to have them chosen.",
           synonyms="Split award, Award split, Volume split", advanced=True, blank="one vendor"),
    *terms(
        Column("Demand std dev", "demand_std_dev", Kind.AMOUNT,
               "The standard deviation of a year's own demand.", unit="units per year",
               synonyms=_SPREAD),
        Column("Shortage cost", "shortage_cost", Kind.AMOUNT, "The cost of each unit that is late.",
               unit="per unit short", synonyms=_SHORTAGE, money=True),
        Column("Holding rate", "holding_rate", Kind.FRACTION,
               "A year's holding as a share of landed cost, for this material.",
               synonyms="Carrying rate", blank="as on Settings", most=10),
        Column("On hand", "on_hand", Kind.AMOUNT, "Your own stock today.", unit="units",
               synonyms="Stock on hand, Quantity on hand, On hand quantity, QOH, In stock, Stock, "
               "Quantity in stock, Stock quantity, Current stock, Stock level, Own stock, "
               "Our stock, Inventory, Inventory on hand, Current inventory, Have"),
        Column("On order", "on_order", Kind.AMOUNT, "Ordered already, and still to come.",
               unit="units",
               synonyms="Quantity on order, On order quantity, Open orders, Open PO quantity, "
               "Already ordered, Incoming, Incoming quantity, In transit, Due in"),
    ),
    replace(NEED_BY, blank="as on Settings"),
    ALTERNATE_FOR,
), ("Parts", "Components", "Raw materials", "Ingredients", "Items"), required=True,
    extras=terms(DESCRIPTION, UNIT, ESTIMATE, BUDGET))

PRODUCTS = Table("Products", "products", "What you make from the materials.", (
    own(replace(PRODUCT, synonyms=f"{PRODUCT.synonyms}, Item, SKU"),
         "The product's name or code, once."),
    Column("Annual demand", "annual_demand", Kind.AMOUNT, "Mean demand a year.",
           "δ_i", "units per year", f"{_DEMAND}, Mean demand, Average demand, Sales, delta_i, δ",
           required=True),
    Column("Demand std dev", "demand_std_dev", Kind.AMOUNT,
           "The standard deviation of a year's demand.",
           "σ_i", "units per year",
           f"{_SPREAD}, sigma_i, σ"),
    Column("Lead time days", "lead_time_days", Kind.AMOUNT,
           "Days from placing an order to receiving it.", "LT_i", "days", "Lead time, LT"),
    Column("Order cost", "order_cost", Kind.AMOUNT, "The cost of placing one order.",
           "A_i", "per order", _ORDERING, money=True),
    Column("Holding cost", "holding_cost", Kind.AMOUNT,
           "What it costs to keep one unit in stock for a year, as money.",
           "g_i", "per unit per year", _HOLDING, money=True),
    Column("Unit cost", "unit_cost", Kind.AMOUNT, "The cost of one unit, besides its materials.",
           "c_i", "per unit", "Cost per unit, Product cost, Production cost, Cost", money=True),
    Column("Shortage cost", "shortage_cost", Kind.AMOUNT, "The cost of each unit that is late.",
           "b_i", "per unit short", _SHORTAGE, money=True),
    Column("Service level", "service_level", Kind.FRACTION,
           "The chance of no shortage between two orders, from 50% to below 100%.",
           "α", synonyms=SERVICE, blank="as on Settings", least=0.5, most=BELOW_ALL),
    Column("Current order quantity", "current_order_quantity", Kind.AMOUNT,
           "How many you order at a time today, for the saving.", unit="units",
           synonyms="Current lot size, Current order size, Current Q",
           advanced=True, blank="unknown"),
    Column("Order multiple", "order_multiple", Kind.AMOUNT,
           "Orders are a whole multiple of this; 1 means whole units.", unit="units",
           synonyms="Multiple, Lot multiple, Order increment",
           advanced=True, blank="any quantity"),
), ("Finished goods", "Assemblies", "End items"))

BOM = Table("BOM", "bom", "How much of each material goes into one unit of a product.", (
    PRODUCT,
    MATERIAL,
    Column("Quantity", "quantity", Kind.AMOUNT, "Units of the material in one unit of the product.",
           "n_mi", "per unit of product", "Quantity per, Usage, Amount, Units per product",
           required=True),
), ("Bill of materials", "Bills of materials", "Recipes", "n_mi"), extras=(
    replace(ALTERNATE_FOR, help="The material of this product that this row may replace."),
))

HISTORY = Table("History", "history", "Past usage, which gives the demand where that is blank.", (
    Column("Material", "material", Kind.TEXT, "A material or a product.", required=True,
           synonyms=f"{MATERIAL.synonyms}, Product, {PRODUCT.synonyms}",
           fallbacks=f"{MATERIAL.fallbacks}, Name, Code, ID, Description"),
    Column("Date", "date", Kind.DATE, "The day, week or month of the usage.",
           synonyms="Period, Month, Week, Day, Posting date, Transaction date, Issue date, "
           "Usage date, Movement date, Document date, Invoice date, Ship date, Order date, "
           "Week starting, Week ending, Week of, Year month", blank="a column for each period"),
    Column("Quantity", "quantity", Kind.AMOUNT, "How much was used or sold.",
           synonyms="Usage, Used, Quantity used, Demand, Consumption, Consumed, Issued, "
           "Quantity issued, Sold, Quantity sold, Units sold, Units, Quantity done, "
           "Actual quantity, Quantity change", fallbacks="Sales, Volume, Amount"),
), ("Usage history", "Demand history", "Sales history", "Consumption history"), extras=(
    Column("Year", "year", Kind.TEXT, "The year of a month or week that names none.", blank="none"),
))
# fmt: on
