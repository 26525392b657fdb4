"""Which sheet holds which table, going by its name."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache, lru_cache

from workbook import schema
from workbook.cells import Sheet
from workbook.issues import Level
from workbook.reading.log import Log
from workbook.reading.text.languages import dictionary, fold, languages
from workbook.reading.text.spelling import clean, is_typo, listed, name_key, quoted, squash, words
from workbook.schema import MATERIALS, QUOTES, VENDORS, Column, Table


def _sibling(name: str, *attributes: str) -> Table:
    """A sheet that adds columns to the Quotes, for each material and vendor."""
    columns = tuple(QUOTES.column(attribute) for attribute in attributes)
    aliases = (*columns[0].aliases, columns[0].symbol) if len(columns) == 1 else ()
    return replace(
        QUOTES,
        name=name,
        columns=QUOTES.columns[:2] + columns,
        aliases=aliases,
        required=False,
        extras=(),
    )


SIBLINGS = (
    _sibling("Freight rates", "freight_rate"),
    _sibling("Min orders", "min_order"),
    _sibling("Max orders", "max_order"),
    _sibling("Order limits", "min_order", "max_order"),
)
ALL_TABLES = (*schema.TABLES, *SIBLINGS)
FOREIGN = 3  # the loosest way to name a table
_FILLERS = {"list", "master", "data", "table", "sheet", "input", "matrix"}
# Sheet names that promise input without naming a table, as patterns of their squashed words.
_HINTS = {
    "Freight rates": r".*freight.*|(shipping|transport(ation)?)(cost|rate|charge)?",
    "Min orders": r".*(minorder|ordermin|moq|minlot|minquantity).*",
    "Max orders": r".*(maxorder|ordermax|maxlot|maxquantity).*",
    "Rebates": r".*rebate.*",
    "Currencies": r".*(currenc|exchangerate).*",
}
# The sheets in which returned bid sheets are kept: the prices that count, and their history.
RETURNED, BID_LOG = "Returned bids", "Bid log"
_MORE_BIDS = re.compile(r"\s*(quotes?|bids?|base bid|alt|alternates?)\b(?! comparison| log)", re.I)
_LARGE_RESULTS = {"Selected vendors", "Assignments", "Orders", "Bid comparison"}
_NAMES = {
    squash(name): (table, min(position, 1))
    for table in ALL_TABLES
    for position, name in enumerate((table.name, *table.aliases))
}


@cache
def bid_table(unnamed: frozenset[str] = frozenset([VENDORS.name, MATERIALS.name])) -> Table:
    """Quotes, with the columns of the `unnamed` tables, which have no sheet of their own."""
    taken = {column.attribute for column in QUOTES.known} | {"names"}
    lent = [
        replace(c, term=True, synonyms=c.synonyms if c.term else _plain_synonyms(c), fallbacks="")
        for table in (VENDORS, MATERIALS)
        if table.name in unnamed
        for c in table.columns
        if c.attribute not in taken
    ]
    return replace(QUOTES, extras=(*QUOTES.extras, *lent))


def _plain_synonyms(column: Column) -> str:
    """A single word, or one that Vendors and Materials share, could mean something else."""
    others = {
        a for c in (*VENDORS.columns, *MATERIALS.columns) if c is not column for a in c.aliases
    }
    return ", ".join(name for name in column.aliases if " " in name and name not in others)


@lru_cache(maxsize=1024)
def _role(name: str) -> tuple[Table, int] | None:
    """The table that a sheet name stands for, and how loosely: 0 is the table's own name."""
    if exact := _NAMES.get(squash(name)):
        return exact
    plain = re.sub(r"^\s*\d{1,2}\b|\(\D*\)", "", name)  # as in 1. Prices (c_mj)
    loose = _NAMES.get("".join(word for word in words(plain) if word not in _FILLERS))
    if loose:
        return loose[0], 2
    meanings = (
        m for language in languages() for m in dictionary(language, "sheets").get(fold(plain), ())
    )
    return next(
        ((_NAMES[squash(ours)][0], FOREIGN) for ours, _ in meanings if squash(ours) in _NAMES), None
    )


def is_foreign(name: str) -> bool:
    """Whether a sheet's name is that of a table only in another language."""
    return (_role(name) or (None, 0))[1] == FOREIGN


def is_input_sheet(name: str) -> bool:
    """Whether a sheet's name is that of a table."""
    return _role(name) is not None


def wanted_sheets(names: Sequence[str], picked: Collection[str] = ()) -> set[str]:
    """Of all a workbook's sheets, those whose cells `interpret` needs.

    Unless Vendors, Materials and Quotes are all there, the bids may stand on any sheet.
    """
    found = {role[0].name for name in names if (role := _role(name))}
    is_mapped = any(name_key(clean(name)) == "mapping" for name in names)
    if not is_mapped and all(table.name in found for table in schema.TABLES if table.required):
        chosen = {name_key(clean(name)) for name in picked}
        return {
            name
            for name in names
            if _role(name)
            or _MORE_BIDS.match(name)
            or name_key(clean(name)) in chosen
            or name == RETURNED
        }
    # The results of an earlier run are as large as the bids, and would count towards the limits.
    ours = set(names) >= _LARGE_RESULTS and not any("(VendorPlan" in name for name in names)
    return set(names) - (_LARGE_RESULTS if ours else set())


def table_called(name: str) -> Table | None:
    role = _role(name)
    return role[0] if role else None


def is_own_name(sheet: Sheet, table: Table) -> bool:
    """False for a synonym, which may well be a sheet that the user keeps for something else."""
    return squash(sheet.name) == squash(table.name)


def assign(
    sheets: Iterable[Sheet], log: Log, tables: Iterable[Table] = ALL_TABLES
) -> dict[str, Sheet]:
    """The sheet of each of the `tables` that has one, by the table's name."""
    roles = [(sheet, _role(sheet.name)) for sheet in sheets]
    strangers = [sheet.name for sheet, role in roles if role is None]
    chosen = {}
    for table in tables:
        claims = [(role[1], sheet) for sheet, role in roles if role and role[0] is table]
        if not claims:
            if not table.required:
                report_missing(table, strangers, log)
            continue
        # An empty sheet gives way to a filled one with another name.
        claims.sort(key=lambda claim: (not any(map(any, claim[1].rows)), claim[0]))
        (rank, sheet), *others = claims
        chosen[table.name] = sheet
        _report_namesakes(table, sheet, strangers, log)
        for other_rank, other in others:
            both = f"{quoted(sheet.name)} and {quoted(other.name)} both look like {table.name}."
            if not any(map(any, other.rows)):
                continue
            if other_rank == rank:
                log.error((other.name, None), f"{both} Keep one, and rename the other.")
            else:
                message = f"{both} Only {quoted(sheet.name)} is read."
                log.warn((other.name, None), message, unread(other.name))
    return chosen


def unread(name: str) -> str:
    """What the verdict says of a sheet that may be input."""
    return f"the sheet {name} was not read"


def _report_namesakes(table: Table, read: Sheet, strangers: list[str], log: Log) -> None:
    """Warn of a sheet such as Quotes (2), whose rows its author may take to count."""
    for name in strangers:
        if squash(name).rstrip("0123456789") == squash(table.name):
            message = f"This sheet is not read. If it is input, move it to {quoted(read.name)}."
            log.warn((name, None), message, unread(name))


def nearly(table: Table, names: Iterable[str]) -> list[str]:
    """The sheet names that are the table's but for a slip, a number or `Copy of`."""
    key = squash(table.name)
    return [
        name
        for name in names
        if is_typo(squash(name), key) or re.sub(r"\d|copy(of)?|new|old", "", squash(name)) == key
    ]


def report_missing(table: Table, strangers: list[str], log: Log, seen: str = "") -> None:
    key, near = squash(table.name), nearly(table, strangers)
    if hint := _HINTS.get(table.name):
        near += [name for name in strangers if re.fullmatch(hint, squash(name))]
    if table.required:
        near = near or [name for name in strangers if key in words(name)[:1]]
        headings = listed((column.heading for column in table.columns if column.required), "and")
        mend = f"Add one, headed {headings}."
        if table is QUOTES:
            mend += " A grid of items by vendors will do too, on a sheet of any name."
            mend = "No other could be read as a list or a grid of bids." if seen else mend
        if near:
            mend = f"Did you mean {quoted(near[0])}? Rename it to {table.name}."
        log.add(Level.ERROR, (table.name, None), f"There is no {table.name} sheet. {mend}{seen}")
    elif near:
        message = f"This sheet is not read. Did you mean {table.name}? If so, rename it."
        log.warn((near[0], None), message, unread(near[0]))
