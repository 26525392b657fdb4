"""The sheets of what the buyer decides: settings, rules and scenarios."""

from solver.problem import FreightBasis
from workbook.schema.declaring import BELOW_ALL, Column, Kind, Table, terms
from workbook.schema.shared import NEED_BY, SERVICE

BEST = "Best"  # as a Service level

# fmt: off
SETTING_ROWS = (
    Column("Service level", "service_level", Kind.FRACTION,
           "The chance of no shortage between two orders; or Best, to let each Shortage cost "
           "decide. A product's own value wins.",
           "α", synonyms=SERVICE, blank="95%", default=0.95, least=0.5, most=BELOW_ALL,
           choices=(BEST,)),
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
    *terms(
        Column("Buying", "buying", Kind.CHOICE,
               "With products: materials follow the product orders. Repeat orders: each has its "
               "own reorder point and quantity. One purchase: the need is bought once.",
               synonyms="Way of buying, Buying mode", blank="follows from the data",
               choices=("With products", "Repeat orders", "One purchase")),
        Column("Holding rate", "holding_rate", Kind.FRACTION,
               "A year's holding as a share of landed cost. It adds to Holding cost.",
               synonyms="Carrying rate, Holding cost rate, Carrying cost rate", most=10),
        Column("Max cover", "max_cover", Kind.AMOUNT, "The most months of need in one order.",
               unit="months", synonyms="Max months of cover, Max stock cover, Max months of supply",
               advanced=True, blank="no limit", least=0.001),
        Column("Splits", "splits", Kind.CHOICE,
               "Allowed lets several vendors share a material, in the amounts that cost least.",
               synonyms="Allow splits, Splits allowed, Split awards", blank="Not allowed",
               choices=("Allowed", "Not allowed")),
        Column("Min share", "min_share", Kind.FRACTION, "The smallest part of a chosen split.",
               synonyms="Min split, Min split share, Smallest share", advanced=True,
               blank="no limit", most=1),
        Column("Whole units", "whole_units", Kind.CHOICE,
               "Yes orders whole units wherever no Order multiple or Pack size is given.",
               blank="No", choices=("Yes", "No")),
        Column("Sheets", "sheets", Kind.TEXT,
               "The sheets that hold the bids, with commas between them, where several could.",
               synonyms="Bid sheets, Quote sheets, Read sheets, Bids", advanced=True,
               blank="the likeliest one"),
        Column("Point value", "point_value", Kind.FRACTION,
               "What each point of Score below the highest adds to a cost when awards are "
               "compared, such as 0.5%.", synonyms="Value per point, Value of a point",
               advanced=True, blank="Score does not count", most=1),
        Column("Order date", "order_date", Kind.DATE,
               "The day from which lead times and validity count.",
               synonyms="Date of order, Purchase date, Ordering date", blank="today"),
        NEED_BY,
        Column("Unmet needs", "unmet_needs", Kind.CHOICE,
               "Allowed lists a line that cannot be supplied, and plans the rest.",
               synonyms="Allow unmet needs, Unmet demand", blank="Not allowed",
               choices=("Allowed", "Not allowed")),
        Column("Deliveries", "deliveries", Kind.CHOICE,
               "Shared lets a vendor's materials come in one order, on a cycle. Separate orders "
               "each on its own.", blank="Separate", choices=("Shared", "Separate")),
        Column("Order cycles", "order_cycles", Kind.TEXT,
               "The days between shared orders to choose from, such as 7, 14, 28.",
               synonyms="Order cycle days, Review periods", advanced=True,
               blank="twelve cycles from 1 to 364 days"),
        Column("Fill rate", "fill_rate", Kind.FRACTION,
               "The share of demand that is met from stock, in place of a Service level.",
               synonyms="Target fill rate", advanced=True, blank="Service level counts",
               least=0.5, most=BELOW_ALL),
        Column("Buyer name", "buyer_name", Kind.TEXT, "Your firm, as printed on the orders.",
               synonyms="Buyer, Buyer's name, Company, Company name, Our name", blank="none"),
        Column("Buyer address", "buyer_address", Kind.TEXT, "Where the orders are delivered.",
               synonyms="Address, Buyer's address, Company address, Delivery address, Ship to, "
               "Deliver to, Our address", blank="none"),
        Column("Order number", "order_number", Kind.TEXT, "What the orders' numbers start with.",
               synonyms="PO number, Order prefix, PO prefix", advanced=True, blank="the date"),
    ),
)

# The attributes that are the same for every scenario.
UNCHANGEABLE = (
    "method", "time_limit", "seed", "sheets", "order_date", "order_cycles", "buyer_name",
    "buyer_address", "order_number", "alternate_for",
)

SETTINGS = Table("Settings", "settings", "How to plan. Every setting may be left blank.", (
    Column("Setting", "setting", Kind.TEXT, "The name of the setting.",
           synonyms="Parameter, Option, Name, Key", required=True),
    Column("Value", "value", Kind.TEXT, "Its value.", required=True, blank="the default"),
), ("Parameters", "Options"), worded=True)

RULES = Table("Rules", "award_rules", "Limits on the award. One row a rule.", (
    Column("Rule", "name", Kind.TEXT, "A name, for the results and for Scenarios.",
           synonyms="Rule name, Name, Constraint", blank="its row"),
    Column("Materials", "materials", Kind.TEXT,
           "Whose awards count: a name, or a choice such as Category = Film. Join several with ;.",
           synonyms="Items, Parts, Which materials", blank="all"),
    Column("Vendors", "vendors", Kind.TEXT,
           "Whose awards count: a name, or a choice such as Size = Small. Join several with ;.",
           synonyms="Bidders, Which vendors", blank="all"),
    Column("Measure", "measure", Kind.TEXT,
           "Vendors, Materials, Spend, Units, Share of spend, Share of units; or for a column X "
           "of figures, Total X, Average X or Average X by spend.",
           synonyms="Metric", required=True),
    Column("At least", "at_least", Kind.AMOUNT, "The lowest that the measure may be.",
           synonyms="Min, Lower limit, No less than", blank="no limit"),
    Column("At most", "at_most", Kind.AMOUNT, "The highest that the measure may be.",
           synonyms="Max, Upper limit, No more than", blank="no limit"),
    Column("For each", "for_each", Kind.TEXT,
           "Repeats the rule for each Vendor, Material or value of a column. Join several with ;.",
           synonyms="Per, For every, Group by", blank="once"),
    Column("Active", "active", Kind.CHOICE, "No switches the rule off.",
           synonyms="Enabled, In force", blank="Yes", choices=("Yes", "No")),
), ("Award rules", "Buying rules", "Sourcing rules", "Constraints"), worded=True)

SCENARIOS = Table("Scenarios", "scenarios", "What if? One row a change.", (
    Column("Scenario", "scenario", Kind.TEXT, "A name. Rows with the same name apply together.",
           synonyms="Scenario name, Name, What if, Case", required=True, blank="as the row above"),
    Column("Sheet", "sheet", Kind.CHOICE, "The sheet to change.", synonyms="Table, Tab, Where",
           blank="follows from the column",
           choices=("Vendors", "Materials", "Products", "BOM", "Quotes", "Settings",
                    "Currencies", "Rebates", "Rules")),
    Column("Item", "item", Kind.TEXT,
           "A vendor, material, product or rule; blank for all. For one quote: Material / Vendor.",
           synonyms="Applies to, Which, Row", blank="all"),
    Column("Column or setting", "column", Kind.TEXT, "The heading or the setting to change.",
           synonyms="Column, Setting, Field, Input, Parameter, What", required=True),
    Column("Change", "change", Kind.TEXT,
           "+20%, -5%, a new value, Excluded, or none to clear the cell.",
           synonyms="New value, Value, Change to, To", required=True),
), ("What if", "What ifs"), worded=True)
# fmt: on
