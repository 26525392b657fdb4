"""Which cell means what: the reader's guess, and the buyer's corrections of it."""

from workbook.mapping.entries import (
    EXCLUDED,
    FOR_RULES,
    HEADINGS,
    IGNORE,
    INCLUDED,
    PERIOD,
    Entry,
    Mapping,
)
from workbook.mapping.table import (
    COLUMNS,
    SHEET,
    choices,
    is_mapping,
    load_mapping,
    mapping_rows,
    parse_mapping,
)

__all__ = [
    "COLUMNS",
    "EXCLUDED",
    "FOR_RULES",
    "HEADINGS",
    "IGNORE",
    "INCLUDED",
    "PERIOD",
    "SHEET",
    "Entry",
    "Mapping",
    "choices",
    "is_mapping",
    "load_mapping",
    "mapping_rows",
    "parse_mapping",
]
