"""The kinds of template: which sheets each has, and which columns and settings come first."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from solver.problem import Buying, FreightBasis
from solver.terms import STOCK_COSTS, TERMS
from workbook.schema import OWN, SETTING_ROWS, TABLES, Column, Kind, Table

_Wording = Mapping[str, Mapping[str, Any]]  # by a column's attribute, its fields that differ

# What only a buyer who keeps stock fills in.
_FOR_STOCK = {
    *(term.column for term in (*TERMS, *STOCK_COSTS) if Buying.ONE_PURCHASE not in term.ways),
    *("service_level", "whole_units", "vendor_order_cost", "deliveries", "order_cycles"),
}
# Of the columns that only guide the reading or the report, those that a template offers.
_EXTRAS = {
    "Vendors": ("address",),
    "Materials": ("description", "unit", "estimate"),
    "BOM": ("alternate_for",),
    "Quotes": ("valid_until", "vendor_part"),
}
# How a tender and a purchase word the columns that speak of products, or of a year.
_FOR_A_TENDER: _Wording = {
    "annual_demand": {"help": "How many units you need a year.", "required": True},
    "order_cost": {"help": "What it costs you to place one order."},
    "service_level": {
        "help": "The chance of no shortage between two orders; or Best, to let each Shortage cost "
        "decide."
    },
}
_FOR_STOCK_KEEPING: _Wording = {
    **_FOR_A_TENDER,
    "annual_demand": {"help": "How many units you need a year.", "blank": "from History"},
    "demand_std_dev": {"blank": "from History"},
    "order_cost": {"help": "What one line of an order costs you, as for checking it in."},
}
_FOR_A_PURCHASE: _Wording = {
    "annual_demand": {
        "heading": "Quantity needed",
        "unit": "units",
        "help": "How many units you need.",
        "required": True,
    },
    "fixed_cost": {"unit": "", "help": "What it costs to use this vendor at all, such as tooling."},
    "capacity": {"unit": "units", "help": "The most that the vendor can supply in all."},
    "min_spend": {"unit": "", "help": "The least that this vendor must get, if it is used."},
    "available": {"help": "The most that this vendor can supply of this material."},
    "freight_basis": {
        "help": "For a Freight rate. Per unit: rate × distance × the units bought. "
        "Per delivery: rate × distance, once."
    },
}


@dataclass(frozen=True)
class Form:
    """`first` has each of its sheets, with the attributes of the columns or settings to show first.

    A sheet that names none shows them all. `presets` are the settings of a blank template.
    """

    summary: str
    purpose: str
    first: Mapping[str, str]
    presets: Mapping[str, object] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)
    wording: _Wording = field(default_factory=dict)
    without: Collection[str] = ()  # attributes that are left out unless they are filled
    published: bool = False  # The published model's columns keep their symbols and their places.

    def tables(self, filled: Mapping[str, Mapping[str, object]]) -> list[Table]:
        """Its sheets and any others that are `filled`, with their columns in this form's order."""
        tables = [table for table in TABLES if table.name in self.first or filled.get(table.name)]
        arranged = []
        for table in tables:
            extras = [table.column(name) for name in _EXTRAS.get(table.name, ())]
            given = filled.get(table.name, {}).items()
            extras += [_own_column(name, cells) for name, cells in given if name.startswith(OWN)]
            columns = self._arranged(table.name, [*table.columns, *extras], filled)
            if table.name == "Scenarios":
                names = tuple(t.name for t in tables if t.name in table.column("sheet").choices)
                columns = [replace(c, choices=names) if c.choices else c for c in columns]
            arranged.append(replace(table, columns=tuple(columns), extras=()))
        return arranged

    def settings(self, filled: Mapping[str, Mapping[str, object]]) -> list[Column]:
        """Those that do not come first are marked as advanced."""
        rows = self._arranged("Settings", [*SETTING_ROWS], filled)
        return [replace(row, advanced=not self.shows("Settings", row)) for row in rows]

    def shows(self, sheet: str, column: Column) -> bool:
        first = self.first.get(sheet, "").split()
        return not first or column.attribute in first

    def _arranged(
        self, sheet: str, columns: list[Column], filled: Mapping[str, Mapping[str, object]]
    ) -> list[Column]:
        first, given = self.first.get(sheet, "").split(), filled.get(sheet, {})
        place = {attribute: index for index, attribute in enumerate(first)}

        def rank(column: Column) -> tuple[int, bool, bool]:
            fixed = self.published and not (column.term or column.attribute.startswith(OWN))
            last = len(place)
            return (
                place.get(column.attribute, last),
                not fixed,
                not (fixed or column.attribute in given),
            )

        if first or sheet not in self.first:
            columns.sort(key=rank)
        kept = (c for c in columns if c.attribute in given or c.attribute not in self.without)
        return [self._worded(sheet, column) for column in kept]

    def _worded(self, sheet: str, column: Column) -> Column:
        changes = {} if sheet == "Products" else dict(self.wording.get(column.attribute, {}))
        if not self.published:
            changes["symbol"] = ""
        return replace(column, **changes)


def _own_column(attribute: str, cells: Any) -> Column:
    kind = Kind.TEXT if any(isinstance(cell, str) for cell in cells) else Kind.AMOUNT
    words = "A column of your own, which Rules may name."
    return Column(
        attribute.removeprefix(OWN), attribute, kind, words, blank="none", least=-math.inf
    )


_PER_UNIT = {"Freight basis": FreightBasis.PER_UNIT.value}
_NOTES = {
    "Currencies": "Optional.",
    "Rebates": "Optional.",
    "Packages": "Optional; samples are below.",
    "Rules": "Optional; samples are below.",
    "Scenarios": "Optional; for example, Unit price +10% or Max vendors 3.",
}

FORMS = {
    "production": Form(
        "Materials for the products that you make, from a bill of materials.",
        "Which vendors to use, who supplies what, and how much to order, at the least cost.",
        {
            "Vendors": "names fixed_cost distance capacity",
            "Materials": "names holding_cost annual_demand order_cost current_vendor",
            "Products": "",
            "BOM": "product material quantity",
            "Quotes": "material vendor unit_price freight_rate min_order max_order",
            "Currencies": "",
            "Rebates": "",
            "Packages": "",
            "Rules": "",
            "Settings": "service_level freight_basis method time_limit seed min_vendors "
            "max_vendors max_switches whole_units",
            "Scenarios": "",
        },
        _PER_UNIT | {"Whole units": "Yes"},
        _NOTES
        | {"Products": "With none, skip this and BOM, and fill in Annual demand on Materials."},
        published=True,
    ),
    "tender": Form(
        "A year's supply, awarded among the vendors that bid for it.",
        "Who wins which line of a tender, at the least landed cost for the year.",
        {
            "Vendors": "names fixed_cost currency duty lead_time_days delivery_charge",
            "Materials": "names unit annual_demand order_cost current_vendor estimate",
            "Quotes": "material vendor unit_price price_per min_order pack_size freight_per_unit",
            "Currencies": "",
            "Rebates": "",
            "Packages": "",
            "Rules": "",
            "Settings": "max_vendors splits buying holding_rate service_level deliveries "
            "time_limit",
            "Scenarios": "",
        },
        _PER_UNIT | {"Whole units": "Yes", "Deliveries": "Shared"},
        _NOTES
        | {
            "Materials": "For order sizes and reorder points, fill in Order cost here and "
            "Holding rate on Settings."
        },
        _FOR_A_TENDER,
    ),
    "purchase": Form(
        "A list of things to buy once, from whoever delivers it for least.",
        "What to buy from whom, with price breaks, packs and delivery charges, at the least cost.",
        {
            "Vendors": "names delivery_charge free_delivery_over lead_time_days",
            "Materials": "names description annual_demand",
            "Quotes": "material vendor unit_price min_order pack_size available",
            "Currencies": "",
            "Packages": "",
            "Rules": "",
            "Settings": "buying splits max_vendors time_limit",
            "Scenarios": "",
        },
        _PER_UNIT | {"Buying": Buying.ONE_PURCHASE.value},
        _NOTES,
        _FOR_A_PURCHASE,
        _FOR_STOCK,
    ),
    "stock": Form(
        "Stock that you keep and reorder, from your past usage and your vendors' price lists.",
        "Whom to order from, how often and up to what level, and what to order today.",
        {
            "History": "",
            "Vendors": "names lead_time_days delivery_charge free_delivery_over min_order_value "
            "vendor_order_cost",
            "Materials": "names unit on_hand on_order order_cost",
            "Quotes": "material vendor unit_price price_per min_order pack_size vendor_part",
            "Currencies": "",
            "Packages": "",
            "Rules": "",
            "Settings": "holding_rate service_level deliveries buyer_name buyer_address time_limit",
            "Scenarios": "",
        },
        _PER_UNIT
        | {
            "Buying": Buying.REPEAT_ORDERS.value,
            "Deliveries": "Shared",
            "Holding rate": 0.25,
            "Whole units": "Yes",
        },
        _NOTES | {"History": "Paste a list, or a table with a column for each month or week."},
        _FOR_STOCK_KEEPING,
    ),
}
