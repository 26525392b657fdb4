"""Which sheets are read: the tables by their names, and the bids by what a sheet holds."""

import re
from collections.abc import Sequence
from dataclasses import replace

from workbook import schema
from workbook.cells import Sheet
from workbook.mapping import Mapping
from workbook.reading import roles
from workbook.reading.data import Data
from workbook.reading.fields import cell_at
from workbook.reading.inputs import Place
from workbook.reading.layout.grid import tidy
from workbook.reading.layout.header import find_header
from workbook.reading.log import Log
from workbook.reading.quotes.finding import Likeness, likeness, names_no_vendor
from workbook.reading.settings import read_settings
from workbook.reading.text.spelling import clean, did_you_mean, listed, name_key, quoted
from workbook.report.compose import MARK
from workbook.schema import MATERIALS, QUOTES, SETTINGS, VENDORS

_LISTS = {VENDORS.name, MATERIALS.name}
_BASE, _EXTRA = re.compile(r"\bbase\b", re.I), re.compile(r"\b(alt|add|option|old|copy)", re.I)
_MOST_LISTED = 20
_ROWS_SAMPLED = 100
_LONGEST_NAME = 31  # of a sheet


def choose_sheets(
    sheets: list[Sheet], picked: Sequence[str], data: Data, log: Log, mapping: Mapping | None = None
) -> tuple[dict[str, Sheet], list[Sheet]]:
    """The sheet of each table by its name, and the sheets of bids."""
    own = {sheet.name: sheet for sheet in sheets if sheet.name in (roles.RETURNED, roles.BID_LOG)}
    sheets = [sheet for sheet in sheets if sheet.name not in own and not _is_result(sheet)]
    # An export that happens to be called Options is the bids, and not the settings.
    settings = roles.assign(sheets, log, [SETTINGS]) if len(sheets) > 1 else {}
    early = Data()  # its faults are reported later, in the order of the sheets
    read_settings(tidy(settings[SETTINGS.name], Log()) if settings else None, early, Log())
    where = (None, None) if picked else early.setting_places.get("sheets", (None, None))
    if picked := picked or _listed_in(early.setting("sheets") or "", sheets):
        bids = _named(picked, sheets, where, log)
        others = [s for s in sheets if s.name not in {bid.name for bid in bids} and _may_bid(s)]
        others = [sheet for sheet in others if roles.table_called(sheet.name) in (None, QUOTES)]
    else:
        bids, others = _likeliest(sheets, log)
        _list_others(bids, others, log)
    data.picked = tuple(sheet.name for sheet in bids)
    data.candidates = tuple(s.name for s in sheets if any(s is t for t in (*bids, *others)))
    rest = [sheet for sheet in sheets if not any(sheet is bid for bid in bids)]
    tables = [table for table in roles.ALL_TABLES if table not in (QUOTES, SETTINGS)]
    found = roles.assign(rest, log, tables) | settings
    spare = [sheet for sheet in rest if not roles.is_input_sheet(sheet.name)]
    if bids and MATERIALS.name not in found and (needs := _sheet_of_needs(spare, bids)):
        found[MATERIALS.name] = needs
        log.warn(
            (needs.name, None), "The bids have no quantities, so this sheet is read as Materials."
        )
    strangers = [sheet.name for sheet in spare if sheet is not found.get(MATERIALS.name)]
    if not bids and not picked and "Packages" not in found:
        roles.report_missing(QUOTES, strangers, log)
    for table in (VENDORS, MATERIALS):
        needed = schema.PRODUCTS.name in found and schema.BOM.name in found
        if table.name not in found and (needed or roles.nearly(table, strangers)):
            roles.report_missing(table, strangers, log)
    if not found.keys() >= _LISTS:
        for sheet in (sheet for sheet in rest if sheet.name in strangers and any(sheet.rows)):
            log.note((sheet.name, None), "This sheet is not read.")
    found |= {name: sheet for name, sheet in own.items() if name == roles.RETURNED}
    for sheet in (*found.values(), *bids):
        for issue in sheet.issues:
            log.add(issue.level, (issue.sheet, issue.cell), issue.message)
        if sheet.form:
            log.note((sheet.name, None), f"The file is read as {sheet.form}.")
    data.sheet_names = {t.attribute: t.name for t in schema.TABLES if t.required}
    if bids:
        lent = (QUOTES,) if schema.PRODUCTS.name in found else (VENDORS, MATERIALS, QUOTES)
        data.sheet_names |= {table.attribute: bids[0].name for table in lent}
    data.sheet_names |= {t.attribute: found[t.name].name for t in schema.TABLES if t.name in found}
    tidied = {name: tidy(sheet, log) for name, sheet in found.items()}
    return tidied, [tidy(sheet, log) for sheet in bids]


def _sheet_of_needs(spare: list[Sheet], bids: list[Sheet]) -> Sheet | None:
    """The one sheet of any name that lists items with quantities, where the bids do not."""

    def headings(sheet: Sheet, table: schema.Table) -> set[str]:
        header = find_header(tidy(replace(sheet, rows=sheet.rows[:_ROWS_SAMPLED]), Log()), table)
        return header.columns if header else set()

    lists = [
        s for s in spare if headings(s, MATERIALS) >= {"names", "annual_demand"} and not _may_bid(s)
    ]
    if len(lists) != 1 or any(headings(s, QUOTES) & {"quantity", "annual_demand"} for s in bids):
        return None
    return lists[0]


def _is_result(sheet: Sheet) -> bool:
    """One of our own sheets, even if it was renamed: Bid comparison looks like bids."""
    if sheet.first_column > 1 or sheet.first_row > 2:
        return False
    notice = cell_at(sheet, 2 - sheet.first_row, 0)
    return isinstance(notice, str) and notice.startswith(MARK)


def _key(name: str) -> str:
    return name_key(clean(name)).strip("\"'")


def _listed_in(text: str, sheets: list[Sheet]) -> list[str]:
    """The names in the setting Sheets. A name may hold a comma itself."""
    known, names = {_key(sheet.name) for sheet in sheets}, []
    pieces = re.split(r"([,;+]| and )", text)
    while pieces:
        ends = range(min(len(pieces), _LONGEST_NAME), 0, -2)
        end = next((end for end in ends if _key("".join(pieces[:end])) in known), 1)
        names.append("".join(pieces[:end]).strip())
        pieces = pieces[end + 1 :]
    return [name for name in names if name]


def _named(picked: Sequence[str], sheets: list[Sheet], where: Place, log: Log) -> list[Sheet]:
    by_name, chosen = {_key(sheet.name): sheet for sheet in sheets}, {}
    for name in picked:
        sheet, names = by_name.get(_key(name)), [sheet.name for sheet in sheets]
        if sheet is None:
            mend = did_you_mean(name, names) or f" The sheets are {_some(names or ['none'])}."
            log.error(where, f"There is no sheet called {quoted(name)} to read bids from.{mend}")
        elif not any(sheet.rows):
            message = (
                f"{quoted(sheet.name)} is empty, or was not opened: beside Vendors, Materials and "
                "Quotes, the name of a further sheet of bids must start with Quotes, Bids or Alt."
            )
            log.error(where, message)
        else:
            chosen[sheet.name] = sheet
    for sheet in sheets:
        if sheet.name not in chosen and roles.table_called(sheet.name) is QUOTES:
            log.note((sheet.name, None), "This sheet is not read, as others were picked.")
    return list(chosen.values())


def _likeliest(sheets: list[Sheet], log: Log) -> tuple[list[Sheet], list[Sheet]]:
    """The sheet of bids, if there is one, and the others that could be."""
    tables = {sheet.name: roles.table_called(sheet.name) for sheet in sheets}
    present = {table.name for table in tables.values() if table}
    candidates = [sheet for sheet in sheets if tables[sheet.name] in (None, QUOTES)]
    if present >= _LISTS and (QUOTES.name in present or roles.nearly(QUOTES, tables)):
        named = list(roles.assign(sheets, log, [QUOTES]).values())
        warned = {issue.sheet for issue in log.issues()}
        others = [s for s in candidates if tables[s.name] is None and s.name not in warned]
        return named, [sheet for sheet in others if _may_bid(sheet)]
    if len(candidates) == 1 and tables[candidates[0].name] is QUOTES:
        return candidates, []
    scores = {sheet.name: likeness(sheet) for sheet in candidates}
    if max(scores.values(), default=0) <= Likeness.PART and len(present - {SETTINGS.name}) <= 1:
        # The only table may be called Items or BOM.
        candidates = [s for s in sheets if tables[s.name] is not SETTINGS or len(sheets) == 1]
        scores = {sheet.name: likeness(sheet) for sheet in candidates}

    def merit(sheet: Sheet) -> tuple[object, ...]:
        name = sheet.name
        is_named = tables[name] is QUOTES
        fits = (scores[name] > Likeness.FORM, not _EXTRA.search(name), is_named, scores[name])
        return *fits, bool(_BASE.search(name))

    # A sheet that stands alone is told what it lacks; beside other tables it is the buyer's own.
    least = Likeness.FORM if present - {SETTINGS.name} else Likeness.PART
    likely = [s for s in candidates if scores[s.name] >= least or tables[s.name] is QUOTES]
    if not likely:
        return [], []
    best = max(likely, key=merit)
    if (
        scores[best.name] is Likeness.PART
        and len(lists := list(filter(names_no_vendor, likely))) > 1
    ):
        return lists, []  # a sheet for each vendor
    return [best], [
        sheet for sheet in likely if sheet is not best and scores[sheet.name] > Likeness.PART
    ]


def _may_bid(sheet: Sheet) -> bool:
    return likeness(sheet) > Likeness.PART


def _list_others(read: list[Sheet], others: list[Sheet], log: Log) -> None:
    if read and others:
        names = [sheet.name for sheet in others]
        log.warn(
            (names[0], None),
            f"The bids are read from {quoted(read[0].name)} alone, but {_some(names)} could hold "
            "bids too. To pick one or more, add a sheet named Settings with the setting Sheets, "
            f'such as "{read[0].name}, {names[0]}", or give --sheet for each.',
            roles.unread(names[0])
            if len(names) == 1
            else f"{len(names)} more sheets were not read",
        )


def _some(names: list[str]) -> str:
    more = [f"{len(names) - _MOST_LISTED:,} more"] * (len(names) > _MOST_LISTED)
    return listed([*map(quoted, names[:_MOST_LISTED]), *more], "and")
