"""Each input sheet, column and setting, declared once.

The reader, the template and the reference page all follow from these declarations.
"""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from solver.problem import FreightBasis


class Kind(Enum):
    """What a cell holds."""

    NAME = auto()  # the name of the row's own item
    REFERENCE = auto()  # a name from the sheet `refers_to`
    AMOUNT = auto()
    FRACTION = auto()  # 0.95, 95% or 95
    WHOLE = auto()
    CHOICE = auto()  # one of `choices`
    SPLIT = auto()  # shares such as 70/30, best kept in a cell formatted as text
    TEXT = auto()  # best kept in a cell formatted as text


@dataclass(frozen=True)
class Column:
    """A column or a setting. `attribute` is its name in the Problem, or in the Settings.

    `blank` says in words what an empty cell means, and `default` is that value where it is not
    the Problem's own. `advanced` marks the buying rules and comparisons. `synonyms` lists the
    other accepted headings, with commas between them.
    """

    heading: str
    attribute: str
    kind: Kind
    help: str
    symbol: str = ""
    unit: str = ""
    synonyms: str = ""
    required: bool = False
    advanced: bool = False
    blank: str = "0"
    default: Any = None
    least: float = 0.0
    most: float = math.inf
    choices: tuple[str, ...] = ()
    refers_to: str = ""
    money: bool = False

    @property
    def label(self) -> str:
        """The heading with its symbol, as in `Fixed cost (F_j)`."""
        return f"{self.heading} ({self.symbol})" if self.symbol else self.heading

    @property
    def aliases(self) -> tuple[str, ...]:
        return tuple(filter(None, self.synonyms.split(", ")))


@dataclass(frozen=True)
class Table:
    """An input sheet. `attribute` is the table's name in the Problem."""

    name: str
    attribute: str
    help: str
    columns: tuple[Column, ...]
    aliases: tuple[str, ...] = ()
    required: bool = False

    def column(self, attribute: str) -> Column:
        return next(column for column in self.columns if column.attribute == attribute)


def _key(heading: str, sheet: str, synonyms: str) -> Column:
    nouns = (heading, *synonyms.split(", "))
    names = [f"{noun} {end}".strip() for noun in nouns for end in ("", "name", "code", "ID", "no")]
    return Column(
        heading, heading.lower(), Kind.REFERENCE, f"A name from the {sheet} sheet.",
        synonyms=", ".join(names[1:]), required=True, refers_to=sheet,
    )  # fmt: skip


def _own(key: Column, help: str) -> Column:
    synonyms = f"{key.synonyms}, Name, Code, ID"
    return replace(
        key, attribute="names", kind=Kind.NAME, help=help, synonyms=synonyms, refers_to=""
    )


_VENDOR = _key("Vendor", "Vendors", "Supplier, Bidder, Seller")
_MATERIAL = _key("Material", "Materials", "Part, Component, Raw material, Ingredient, Item, SKU")
_PRODUCT = _key("Product", "Products", "Finished good, Assembly, Parent, Parent item, End item")
_DEMAND = "Demand, Annual usage, Usage, Annual volume, Volume, Annual quantity, Quantity, Forecast"
_HOLDING = "Carrying cost, Storage cost, Inventory cost, Inventory holding cost, Holding"
_ORDERING = "Ordering cost, Setup cost, Cost per order, Fixed order cost"
_SERVICE = "Cycle service level, Target service level, Service, CSL, alpha"

# fmt: off
VENDORS = Table("Vendors", "vendors", "Who you could buy from.", (
    _own(_VENDOR, "The vendor's name or code, once."),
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
), ("Suppliers", "Bidders"), required=True)

MATERIALS = Table("Materials", "materials", "What you buy.", (
    _own(_MATERIAL, "The material's name or code, once."),
    Column("Holding cost", "holding_cost", Kind.AMOUNT,
           "What it costs to keep one unit in stock for a year, as money.",
           "h_m", "per unit per year", _HOLDING, money=True),
    Column("Annual demand", "annual_demand", Kind.AMOUNT,
           "Units bought a year for their own sake, besides what the BOM needs.",
           unit="units per year", synonyms=_DEMAND),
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
           "Fixed shares from different vendors, such as 70/30.",
           synonyms="Split award, Award split, Volume split", advanced=True, blank="one vendor"),
), ("Parts", "Components", "Raw materials", "Ingredients", "Items"), required=True)

PRODUCTS = Table("Products", "products", "What you make from the materials.", (
    _own(replace(_PRODUCT, synonyms=f"{_PRODUCT.synonyms}, Item, SKU"),
         "The product's name or code, once."),
    Column("Annual demand", "annual_demand", Kind.AMOUNT, "Mean demand a year.",
           "δ_i", "units per year", f"{_DEMAND}, Mean demand, Average demand, Sales, delta_i, δ",
           required=True),
    Column("Demand std dev", "demand_std_dev", Kind.AMOUNT,
           "The standard deviation of a year's demand.",
           "σ_i", "units per year",
           "Std dev, Std dev of demand, Demand std, Demand SD, SD, Sigma, sigma_i, σ"),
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
           "b_i", "per unit short", "Stockout cost, Backorder cost, Penalty cost", money=True),
    Column("Service level", "service_level", Kind.FRACTION,
           "The chance of no shortage between two orders, from 50% to below 100%.",
           "α", synonyms=_SERVICE, blank="as on Settings", least=0.5, most=1 - 1e-9),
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
    _PRODUCT,
    _MATERIAL,
    Column("Quantity", "quantity", Kind.AMOUNT, "Units of the material in one unit of the product.",
           "n_mi", "per unit of product", "Quantity per, Usage, Amount, Units per product",
           required=True),
), ("Bill of materials", "Bills of materials", "Recipes", "n_mi"))

QUOTES = Table("Quotes", "quotes", "Who offers what, at which price. One row a price break.", (
    _MATERIAL,
    _VENDOR,
    Column("Unit price", "unit_price", Kind.AMOUNT,
           "The price of one unit. Leave out what a vendor does not sell.", "c_mj", "per unit",
           "Price, Unit cost, Cost, Quote, Quoted price, Bid, Bid price, Net price, Purchase price",
           required=True, money=True),
    Column("Freight rate", "freight_rate", Kind.AMOUNT,
           "Freight for each unit of distance, charged as Freight basis on Settings says.",
           "r_mj", "per km or mile", "Freight, Shipping rate, Transport rate", money=True),
    Column("Min order", "min_order", Kind.AMOUNT, "The smallest order at this price.",
           "min_mj", "units", "MOQ, Min order quantity, Min quantity, Min order size, Min"),
    Column("Max order", "max_order", Kind.AMOUNT, "The largest order at this price.",
           "max_mj", "units", "Max order quantity, Max quantity, Max order size, Max",
           blank="no limit"),
), ("Prices", "Unit prices", "Bids", "Offers", "Quotations", "Bid tab", "Bid tabulation", "c_mj"),
    required=True)

SETTING_ROWS = (
    Column("Service level", "service_level", Kind.FRACTION,
           "The chance of no shortage between two orders. A product's own value wins.",
           "α", synonyms=_SERVICE, blank="95%", default=0.95, least=0.5, most=1 - 1e-9),
    Column("Freight basis", "freight_basis", Kind.CHOICE,
           "Published: rate × distance × the year's volume, at every order. Per unit: rate × "
           "distance × the year's volume, once. Per delivery: rate × distance, at every delivery.",
           synonyms="Freight", blank="Published", default=FreightBasis.PUBLISHED.value,
           choices=tuple(basis.value for basis in FreightBasis)),
    Column("Method", "method", Kind.CHOICE,
           "hybrid is fast, exact goes on to a proof, paper is the published algorithm.",
           synonyms="Solver, Algorithm", blank="hybrid", default="hybrid",
           choices=("hybrid", "exact", "paper")),
    Column("Time limit", "time_limit", Kind.AMOUNT, "The longest that the search may take.",
           unit="seconds", synonyms="Max time, Timeout", blank="10", default=10.0, least=0.001),
    Column("Seed", "seed", Kind.WHOLE, "The same seed gives the same plan.",
           synonyms="Random seed", default=0, most=2**53),
    Column("Min vendors", "min_vendors", Kind.WHOLE, "Use at least this many vendors.",
           synonyms="Fewest vendors, Min number of vendors", advanced=True, blank="no limit"),
    Column("Max vendors", "max_vendors", Kind.WHOLE, "Use at most this many vendors.",
           synonyms="Most vendors, Max number of vendors", advanced=True, blank="no limit"),
    Column("Max switches", "max_switches", Kind.WHOLE,
           "At most this many materials may leave their Current vendor.",
           synonyms="Most switches, Max changes", advanced=True, blank="no limit"),
)

SETTINGS = Table("Settings", "settings", "How to plan. Every setting may be left blank.", (
    Column("Setting", "setting", Kind.TEXT, "The name of the setting.",
           synonyms="Parameter, Option, Name, Key", required=True),
    Column("Value", "value", Kind.TEXT, "Its value.", required=True, blank="the default"),
), ("Parameters", "Options"))

SCENARIOS = Table("Scenarios", "scenarios", "What if? One row a change.", (
    Column("Scenario", "scenario", Kind.TEXT, "A name. Rows with the same name apply together.",
           synonyms="Scenario name, Name, What if, Case", required=True, blank="as the row above"),
    Column("Sheet", "sheet", Kind.CHOICE, "The sheet to change.", synonyms="Table, Tab, Where",
           blank="follows from the column",
           choices=("Vendors", "Materials", "Products", "BOM", "Quotes", "Settings")),
    Column("Item", "item", Kind.TEXT,
           "A vendor, material or product; blank for all. For one quote: Material / Vendor.",
           synonyms="Applies to, Which, Row", blank="all"),
    Column("Column or setting", "column", Kind.TEXT, "The heading or the setting to change.",
           synonyms="Column, Setting, Field, Input, Parameter, What", required=True),
    Column("Change", "change", Kind.TEXT,
           "+20%, -5%, a new value, Excluded, or none to clear the cell.",
           synonyms="New value, Value, Change to, To", required=True),
), ("What if", "What ifs"))
# fmt: on

DATA_TABLES = (VENDORS, MATERIALS, PRODUCTS, BOM, QUOTES)
TABLES = (*DATA_TABLES, SETTINGS, SCENARIOS)
