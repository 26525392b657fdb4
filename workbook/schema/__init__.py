"""Each input sheet, column and setting, declared once.

The reader, the template and the reference page all follow from these declarations.
"""

from workbook.schema.choices import BEST, RULES, SCENARIOS, SETTING_ROWS, SETTINGS, UNCHANGEABLE
from workbook.schema.declaring import OWN, TYPED_AS, Column, Kind, Table, field_of
from workbook.schema.items import BOM, HISTORY, MATERIALS, PRODUCTS, VENDORS
from workbook.schema.offers import CURRENCIES, PACKAGES, QUOTES, REBATES
from workbook.schema.shared import PREFERENCES, SHARED_TERMS

__all__ = [
    "BEST",
    "BOM",
    "CURRENCIES",
    "DATA_TABLES",
    "HISTORY",
    "MATERIALS",
    "OWN",
    "PACKAGES",
    "PREFERENCES",
    "PRODUCTS",
    "QUOTES",
    "REBATES",
    "RULES",
    "SCENARIOS",
    "SETTINGS",
    "SETTING_ROWS",
    "SHARED_TERMS",
    "TABLES",
    "TERM_TABLES",
    "TYPED_AS",
    "UNCHANGEABLE",
    "VENDORS",
    "Column",
    "Kind",
    "Table",
    "field_of",
]

DATA_TABLES = (VENDORS, MATERIALS, PRODUCTS, BOM, QUOTES)
TERM_TABLES = (CURRENCIES, REBATES)
TABLES = (*DATA_TABLES, *TERM_TABLES, PACKAGES, HISTORY, RULES, SETTINGS, SCENARIOS)
