"""Which sheet is read as what: as the buyer says, by its name, and for the bids by its cells."""

import re
from collections.abc import Sequence, Set
from dataclasses import replace

from workbook import schema
from workbook.cells import Sheet
from workbook.issues import Level
from workbook.mapping import IGNORE, SHEET, Entry, Mapping, is_mapping, parse_mapping
from workbook.reading import roles
from workbook.reading.data import Data
from workbook.reading.fields import cell_at
from workbook.reading.inputs import Place
from workbook.reading.layout.bids import likely_header
from workbook.reading.layout.evidence import find_needs
from workbook.reading.layout.grid import Marked, tidy, with_heading_row
from workbook.reading.layout.header import find_header
from workbook.reading.layout.lists import headings_seen, partial_layout
from workbook.reading.layout.marking import with_entries
from workbook.reading.layout.naming import keys_of
from workbook.reading.log import Log
from workbook.reading.sampling import (
    ROWS_SAMPLED,
    Likeness,
    Sample,
    likeliest,
    report_others,
    sample,
    with_companions,
)
from workbook.reading.settings import read_settings
from workbook.reading.text.spelling import (
    clean,
    did_you_mean,
    listed,
    name_key,
    quoted,
    some,
)
from workbook.report.compose import MARK
from workbook.schema import BOM, MATERIALS, PRODUCTS, QUOTES, SETTINGS, VENDORS, Table

_LISTS = {VENDORS.name, MATERIALS.name}
_LONGEST_NAME = 31  # of a sheet
_MOST_SHOWN = 5  # sheets whose headings a refusal lists


def choose_sheets(
    sheets: list[Sheet], picked: Sequence[str], data: Data, log: Log, mapping: Mapping | None = None
) -> tuple[dict[str, Sheet], list[Sheet]]:
    """The sheet of each table by its name, and the sheets of bids, all with their marks."""
    returned = {sheet.name: tidy(sheet, log) for sheet in sheets if sheet.name == roles.RETURNED}
    book = _Book(sheets, mapping, log)
    found = book.told | book.by_name([SETTINGS] if len(book.sheets) > 1 else [])
    early = Data()  # its faults are reported later, in the order of the sheets
    read_settings(
        book.marked(found[SETTINGS.name], SETTINGS, Log()) if SETTINGS.name in found else None,
        early,
        Log(),
    )
    where = (None, None) if picked else early.setting_places.get("sheets", (None, None))
    picked = picked or _listed_in(early.setting("sheets") or "", book.sheets)
    bids, others = _bids(book, _named(picked, book.sheets, where, log) if picked else None)
    data.picked = tuple(sheet.name for sheet in bids)
    data.candidates = tuple(s.name for s in sheets if s.name in (*data.picked, *others))
    book.free = [sheet for sheet in book.free if sheet.name not in data.picked]
    found |= book.by_name([table for table in roles.ALL_TABLES if table not in (QUOTES, SETTINGS)])
    _settle_lists(book, found, bids)
    read = {sheet.name for sheet in (*found.values(), *bids)}
    log.unread_sheets = [sheet for sheet in book.free if sheet.name not in read and any(sheet.rows)]
    shown = _report_missing(book, found, is_unbid=not (bids or picked))
    tables = {table.name: table for table in roles.ALL_TABLES}
    meant = {sheet.name: tables[name] for name, sheet in found.items()}
    meant |= {sheet.name: QUOTES for sheet in bids or shown}
    book.state(meant, bids or shown)
    for sheet in (*found.values(), *bids):
        for issue in sheet.issues:
            log.add(issue.level, (issue.sheet, issue.cell), issue.message)
            if issue.level is Level.WARNING and "decimal mark" in issue.message:
                log.caveats["a decimal mark was guessed"] = None
        if sheet.form:
            log.note((sheet.name, None), f"The file is read as {sheet.form}.")
    data.sheet_names = {t.attribute: t.name for t in schema.TABLES if t.required}
    if bids:
        lent = (QUOTES,) if PRODUCTS.name in found else (VENDORS, MATERIALS, QUOTES)
        data.sheet_names |= {table.attribute: bids[0].name for table in lent}
    data.sheet_names |= {t.attribute: found[t.name].name for t in schema.TABLES if t.name in found}
    ready: dict[str, Sheet] = {
        name: book.marked(sheet, tables[name], log) for name, sheet in found.items()
    }
    return ready | returned, [book.marked(sheet, roles.bid_table(), log) for sheet in bids]


class _Book:
    """A workbook's sheets with the buyer's entries. The `free` ones have been given no role."""

    def __init__(self, sheets: list[Sheet], mapping: Mapping | None, log: Log) -> None:
        self.log, self.vendors, self._samples = (
            log,
            dict[str, str](),
            dict[tuple[str, bool], Sample](),
        )
        self.items: Set[str] = frozenset()  # of bids that have no quantities
        tables = [sheet for sheet in sheets if is_mapping(sheet)]
        mapping = mapping or (parse_mapping(tables[0]) if tables else Mapping())
        ours = {roles.RETURNED, roles.BID_LOG, *(sheet.name for sheet in tables)}
        self.sheets = [
            sheet for sheet in sheets if sheet.name not in ours and not _is_result(sheet)
        ]
        for issue in mapping.issues:
            log.add(issue.level, (issue.sheet, issue.cell), issue.message)
        self.entries = self._placed(mapping)
        self.told, self.bids, self.roles = dict[str, Sheet](), list[Sheet](), dict[str, str]()
        for entry in (entry for entry in self.entries if entry.kind == "sheet" and entry.read_as):
            self._take_role(entry)
        for sheet in self.sheets:
            if (role := self.roles.get(sheet.name)) == QUOTES.name:
                self.bids.append(sheet)
            elif role and role != IGNORE:
                self.told[role] = sheet
        self.free = [sheet for sheet in self.sheets if sheet.name not in self.roles]
        # A sheet that the buyer adds to the written guess joins those that are there.
        kept = {
            e.sheet
            for e in mapping.entries
            if e.guessed and e.kind == "sheet" and e.read_as == QUOTES.name
        }
        self.bids += [sheet for sheet in self.free if sheet.name in kept and self.bids]
        if any(_key(sheet.name) == _key(SHEET) for sheet in self.free):
            log.note(
                (SHEET, None),
                "This sheet has no heading Read as, so it is no mapping, and is left alone.",
            )

    def _placed(self, mapping: Mapping) -> list[Entry]:
        """The buyer's entries, each with its row, and its sheet as the workbook spells it."""
        names, entries = {_key(sheet.name): sheet.name for sheet in self.sheets}, []
        named = {_key(entry.sheet) for entry in mapping.own if entry.sheet}
        if (
            len(self.sheets) == 1 == len(named)
            and self.sheets[0].form
            and any(e.heading for e in mapping.entries)
        ):
            names[named.pop()] = self.sheets[0].name  # a text file's one sheet is named after it
        for row, entry in enumerate(mapping.entries, 2):
            entry = entry if entry.place[1] else replace(entry, place=(SHEET, f"D{row}"))
            if entry.guessed or not (entry.read_as or entry.vendor):
                continue
            if not entry.sheet or _key(entry.sheet) in names:
                entries.append(replace(entry, sheet=names.get(_key(entry.sheet), "")))
            elif entry.read_as != IGNORE or entry.kind != "sheet":
                mend = (
                    did_you_mean(entry.sheet, names.values())
                    or f" The sheets are {some(names.values())}."
                )
                self.log.refuse(entry, f"There is no sheet called {quoted(entry.sheet)}.{mend}")
                self.log.guess.entries.append(entry)
        return entries

    def _take_role(self, entry: Entry) -> None:
        table, names = roles.table_called(entry.read_as), [table.name for table in roles.ALL_TABLES]
        role = table.name if table else entry.read_as
        holder = next(
            (name for name, other in self.roles.items() if other == role and name != entry.sheet),
            None,
        )
        if role not in (*names, IGNORE):
            mend = (
                did_you_mean(role, [*names, IGNORE])
                or f" A sheet can be {listed([*names, IGNORE])}."
            )
            self.log.refuse(
                entry, f"{quoted(role)} is no table.{mend} A column needs its Cells or Heading."
            )
        elif not entry.sheet and role != QUOTES.name:
            self.log.refuse(entry, f"It does not say which sheet is {role}. Name it under Sheet.")
        elif holder and role not in (QUOTES.name, IGNORE):
            self.log.refuse(entry, f"{quoted(holder)} is {role} already. Keep one.")
        else:
            self.roles[entry.sheet], self.vendors[entry.sheet] = role, entry.vendor

    def by_name(self, tables: list[Table]) -> dict[str, Sheet]:
        """Beside a Quotes sheet, one with a foreign name is the buyer's own."""
        is_english = any(roles.is_own_name(sheet, QUOTES) for sheet in self.sheets)
        sheets = [sheet for sheet in self.free if not (is_english and roles.is_foreign(sheet.name))]
        return roles.assign(
            sheets, self.log, [table for table in tables if table.name not in self.told]
        )

    def marked(self, sheet: Sheet, table: Table, log: Log) -> Marked:
        names = (sheet.name, "") if table.name == QUOTES.name else (sheet.name,)
        entries = [e for e in self.entries if e.sheet in names and e.kind in ("rows", "column")]
        vendor = self.vendors.get(sheet.name) or self.vendors.get("", "")
        ready = replace(tidy(sheet, log), role=self.roles.get(sheet.name, ""), vendor=vendor)
        ready = with_entries(ready, table, entries, log)
        if table is MATERIALS and self.items and ready.filled:
            header = likely_header(ready, table)
            if header.cells and (marks := find_needs(header, self.items)):
                return replace(with_heading_row(ready, header.row), marks=(*ready.marks, *marks))
        return ready

    def sample(self, sheet: Sheet, by_cells: bool = False) -> Sample:
        if (sheet.name, by_cells) not in self._samples:
            top = self.marked(
                replace(sheet, rows=sheet.rows[:ROWS_SAMPLED]), roles.bid_table(), Log()
            )
            self._samples[sheet.name, by_cells] = sample(top, by_cells or bool(top.marks))
        return self._samples[sheet.name, by_cells]

    def state(self, meant: dict[str, Table], bids: list[Sheet]) -> None:
        """Record each sheet's role, and the buyer's entries."""
        stated = self.log.guess.entries
        for sheet in (s for s in self.sheets if s.name not in self.roles and any(s.rows)):
            table, vendor = meant.get(sheet.name), self.vendors.get(sheet.name, "")
            why = (
                "Its name says so."
                if table is roles.table_called(sheet.name)
                else "Its cells say so."
            )
            role, why = (table.name, why) if table else (IGNORE, "It is not known as input.")
            stated.append(Entry(sheet.name, "", "", role, vendor, why=why, guessed=True))
        for entry in self.entries:
            if (
                entry.sheet
                and entry.sheet not in (*meant, *self.roles)
                and entry.read_as != IGNORE
                and entry.kind != "vendor"
            ):
                self.log.refuse(
                    entry,
                    f"{quoted(entry.sheet)} is not read. Add a row that says which table it is.",
                )
            is_of_bids = bids and not entry.sheet and entry.kind in ("rows", "column")
            stated.append(
                replace(entry, sheet=bids[0].name) if is_of_bids and len(bids) == 1 else entry
            )


def _bids(book: _Book, picked: list[Sheet] | None) -> tuple[list[Sheet], list[str]]:
    """The sheets of bids, and the names of the others that could be."""
    tables = {sheet.name: roles.table_called(sheet.name) for sheet in book.free}
    present = ({table.name for table in tables.values() if table} | set(book.told)) - {
        SETTINGS.name
    }
    chosen = [*(picked or ()), *(s for s in book.bids if all(s is not p for p in picked or ()))]
    mapped = {entry.sheet for entry in book.entries if entry.read_as == "Unit price"}
    chosen += [
        s
        for s in book.free
        if s.name in mapped and not tables[s.name] and chosen and all(s is not c for c in chosen)
    ]
    candidates = [
        s for s in book.free if tables[s.name] in (None, QUOTES) and all(s is not c for c in chosen)
    ]
    is_listed = present >= _LISTS and (QUOTES.name in present or roles.nearly(QUOTES, tables))
    if (
        picked is None
        and not chosen
        and is_listed
        and not mapped - {"", *(name for name in tables if tables[name])}
    ):
        chosen = list(book.by_name([QUOTES]).values())
        warned = {issue.sheet for issue in book.log.issues()}
        unread = [
            s.name
            for s in candidates
            if not tables[s.name]
            and s.name not in warned
            and book.sample(s).likeness > Likeness.PART
        ]
        report_others([sheet.name for sheet in chosen], unread, book.log)
        return chosen, unread
    if picked is None and not chosen and len(candidates) == 1 and tables[candidates[0].name]:
        return candidates, []
    if chosen or picked is not None:
        samples = [book.sample(sheet) for sheet in candidates]
    else:
        samples = _sampled(book, candidates, present)
    lists = [each for each in samples if each.lacks_vendor]
    others = [each for each in samples if each.likeness > Likeness.PART]
    first = [book.sample(sheet) for sheet in chosen] if len(chosen) > 1 or others else []
    if picked is None and not chosen and samples:
        best = likeliest(samples)
        first = lists if best.lacks_vendor and len(lists) > 1 else [best]
    if picked is None and first:
        first = with_companions(first, [each for each in others if each not in first], book.log)
    for each in first if len(first) > 1 else ():
        if each.lacks_vendor and not book.vendors.get(each.name):
            book.vendors[each.name] = each.name
            message = f"No vendor is named, so these are read as the prices of {quoted(each.name)}."
            book.log.warn((each.name, None), message, "each sheet was taken as one vendor's")
    by_name = {sheet.name: sheet for sheet in book.sheets}
    return [by_name[each.name] for each in first] or chosen, [each.name for each in others]


def _sampled(book: _Book, candidates: list[Sheet], present: set[str]) -> list[Sample]:
    """The sheets that could be the bids: by their headings, or failing that by their cells."""

    def best(samples: list[Sample]) -> Likeness:
        return max((each.likeness for each in samples), default=Likeness.NONE)

    samples = list(map(book.sample, candidates))
    if best(samples) <= Likeness.PART and len(present) <= 1:  # the only table may be called Items
        candidates = [
            s
            for s in book.free
            if roles.table_called(s.name) is not SETTINGS or len(book.sheets) == 1
        ]
        samples = list(map(book.sample, candidates))
    if best(samples) <= Likeness.FORM and sum(each.lacks_vendor for each in samples) < 2:
        samples = [book.sample(sheet, by_cells=True) for sheet in candidates]
    # A sheet that stands alone is told what it lacks; beside other tables it is the buyer's own.
    is_several = sum(each.lacks_vendor for each in samples) > 1
    least = Likeness.FORM if present and not is_several else Likeness.PART
    return [
        s
        for s in samples
        if s.likeness >= least or s.sheet.marks or roles.table_called(s.name) is QUOTES
    ]


def _settle_lists(book: _Book, found: dict[str, Sheet], bids: list[Sheet]) -> None:
    """Find the needs on a sheet of any name, and let no loosely named list overrule whole bids."""
    if not bids or BOM.name in found:
        return
    log = book.log
    if (
        book.free
        and not found.keys() >= _LISTS
        and not any(book.sample(s, True).has_needs for s in bids)
    ):
        book.items = book.sample(bids[0], True).labels
    if PRODUCTS.name in found and not (
        found.keys() & {MATERIALS.name} or PRODUCTS.name in book.told
    ):
        found[MATERIALS.name] = found.pop(PRODUCTS.name)  # with no BOM, they are what is bought
    for table in (MATERIALS, VENDORS):
        sheet = found.get(table.name)
        if sheet is None or table.name in book.told or roles.is_own_name(sheet, table):
            continue
        samples = [book.sample(each, by_cells=True) for each in bids]
        cells = set(keys_of([cell for row in sheet.rows for cell in row]))
        named = [
            (s.vendors, s.vendors) if table is VENDORS else (s.lines, s.labels) for s in samples
        ]
        is_whole = all(
            s.likeness > Likeness.FORM and (s.has_needs or table is VENDORS) for s in samples
        )
        header = find_header(book.marked(sheet, table, Log()), table)
        columns = (
            [header.values(at) for at in header.having("names", "description")] if header else []
        )
        cells = (
            {key for column in columns for key in keys_of(column)}
            if len(sheet.rows) < ROWS_SAMPLED // 3
            else cells
        )
        if is_whole and not any(2 * len(labels & cells) >= len(own) for own, labels in named):
            del found[table.name]
            log.note(
                (sheet.name, None),
                f"The bids name other {table.name.lower()} than this sheet, which is not read.",
            )
    spare = [sheet for sheet in book.free if not roles.is_input_sheet(sheet.name)]
    lists = [s for s in spare if MATERIALS.name not in found and _lists_needs(book, s)]
    if len(lists) == 1 and not any(book.sample(sheet, True).has_needs for sheet in bids):
        found[MATERIALS.name] = lists[0]
        log.warn(
            (lists[0].name, None),
            "The bids have no quantities, so this sheet is read as Materials.",
        )


def _lists_needs(book: _Book, sheet: Sheet) -> bool:
    header = find_header(
        book.marked(replace(sheet, rows=sheet.rows[:ROWS_SAMPLED]), MATERIALS, Log()), MATERIALS
    )
    return (
        bool(header and header.columns >= {"names", "annual_demand"})
        and book.sample(sheet).likeness <= Likeness.PART
    )


def _report_missing(book: _Book, found: dict[str, Sheet], is_unbid: bool) -> list[Sheet]:
    """Name the sheets that are lacking or unread. Returns the one that is nearest to being bids."""
    log, shown = book.log, list[Sheet]()
    strangers = [
        sheet.name
        for sheet in book.free
        if not roles.is_input_sheet(sheet.name) and all(sheet is not s for s in found.values())
    ]
    if is_unbid and schema.PACKAGES.name not in found:
        sheets = sorted(log.unread_sheets, key=lambda sheet: (sheet.hidden, -len(sheet.rows)))[
            :_MOST_SHOWN
        ]
        table, seen = roles.bid_table(), ""
        for sheet in sheets:
            header = likely_header(book.marked(sheet, table, Log()), table)
            log.layouts.append(layout := partial_layout(header, table))
            seen += (
                f" {headings_seen(header)} None is known as "
                f"{listed(layout.lacking or ['the bids'])}."
            )
        seen += " Rename them, or say in the Mapping what each column is." * bool(seen)
        roles.report_missing(QUOTES, strangers, log, seen)
        shown = sheets[:1]
    for table in (VENDORS, MATERIALS):
        is_needed = PRODUCTS.name in found and BOM.name in found
        if table.name not in found and (is_needed or roles.nearly(table, strangers)):
            roles.report_missing(table, strangers, log)
    for sheet in log.unread_sheets if not found.keys() >= _LISTS else ():
        if (sheet.name, None) not in log.guess.said:
            log.note((sheet.name, None), "This sheet is not read.")
    return shown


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
            mend = did_you_mean(name, names) or f" The sheets are {some(names)}."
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
