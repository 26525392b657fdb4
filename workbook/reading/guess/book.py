"""A workbook's sheets, with the buyer's entries and the role that each sheet has so far."""

from collections.abc import Iterable, Set
from dataclasses import replace

from workbook.cells import Sheet
from workbook.mapping import IGNORE, SHEET, Entry, Mapping, is_mapping, parse_mapping
from workbook.reading import roles
from workbook.reading.fields import cell_at
from workbook.reading.guess.bids import with_needs
from workbook.reading.guess.marked import Marked, tidy
from workbook.reading.guess.sampling import ROWS_SAMPLED, Sample, sample
from workbook.reading.log import Log
from workbook.reading.text.spelling import clean, did_you_mean, name_key, quoted, some
from workbook.report.compose import MARK
from workbook.schema import MATERIALS, QUOTES, Table

_MOST_ROWS_WHOLE = 20_000
_COLUMNS_SAMPLED = 200
_ROLES = (*(table.name for table in roles.ALL_TABLES), IGNORE)


class Book:
    """`roles` has a table's name, or Ignore, by sheet. Those of the `told` sheets are the buyer's.

    `vendors` has the one vendor whose prices a sheet holds, and `items` the names in bids that
    have no quantities.
    """

    def __init__(self, sheets: list[Sheet], mapping: Mapping | None, log: Log) -> None:
        tables = [sheet for sheet in sheets if is_mapping(sheet)]
        mapping = mapping or (parse_mapping(tables[0]) if tables else Mapping())
        ours = {roles.RETURNED, roles.BID_LOG, *(sheet.name for sheet in tables)}
        self.sheets = {s.name: s for s in sheets if s.name not in ours and not _is_result(s)}
        self.log = log
        self.roles: dict[str, str] = {}
        self.vendors: dict[str, str] = {}
        self.items: Set[str] = frozenset()
        self._samples: dict[tuple[str, bool], Sample] = {}
        for issue in mapping.issues:
            log.add(issue.level, (issue.sheet, issue.cell), issue.message)
        self.entries = self._own_entries(mapping)
        for entry in (entry for entry in self.entries if entry.kind == "sheet"):
            self._take_role(entry)
        self.told = set(self.roles)
        self._keep_written_roles(mapping)
        if self.find(SHEET):
            log.note((SHEET, None), "This sheet has no heading Read as, and is left alone.")

    def find(self, name: str) -> str | None:
        """The sheet that a typed name stands for."""
        return next((own for own in self.sheets if _key(own) == _key(name)), None)

    def unknown(self, name: str) -> str:
        """What to say after "There is no sheet called ..."."""
        return did_you_mean(name, self.sheets) or f" The sheets are {some(self.sheets)}."

    @property
    def free(self) -> list[str]:
        return [name for name in self.sheets if name not in self.roles]

    def having(self, table: Table) -> list[str]:
        return [name for name, role in self.roles.items() if role == table.name]

    def _own_entries(self, mapping: Mapping) -> list[Entry]:
        """The buyer's entries, each with its row, and its sheet as the workbook spells it."""
        # A text file's one sheet is named after it, so next month's has another name.
        text = [name for name, sheet in self.sheets.items() if sheet.form][:1]
        is_reused = len(mapping.sheets) == 1 and any(entry.heading for entry in mapping.entries)
        entries = []
        for row, entry in enumerate(mapping.entries, 2):
            if entry.guessed or not (entry.read_as or entry.vendor):
                continue
            entry = entry if entry.place[1] else replace(entry, place=(SHEET, f"D{row}"))
            name = entry.sheet and (self.find(entry.sheet) or next(iter(text * is_reused), None))
            if name is not None:
                entries.append(replace(entry, sheet=name))
            elif (entry.kind, entry.read_as) != ("sheet", IGNORE):
                mend = self.unknown(entry.sheet)
                self.log.refuse(entry, f"There is no sheet called {quoted(entry.sheet)}.{mend}")
                self.log.guess.entries.append(entry)
        return entries

    def _take_role(self, entry: Entry) -> None:
        table = roles.table_called(entry.read_as or QUOTES.name)
        role, fault = table.name if table else entry.read_as, ""
        holders = [name for name in self.having(table or QUOTES) if name != entry.sheet]
        if role not in _ROLES:
            mend = did_you_mean(role, _ROLES) or f" The tables are {some(_ROLES[:-1])}."
            fault = f"{quoted(role)} is no table.{mend} A column needs its Cells or Heading."
        elif table is not QUOTES and not entry.sheet:
            fault = f"It does not say which sheet is {role}. Name it under Sheet."
        elif table not in (QUOTES, None) and holders:
            fault = f"{quoted(holders[0])} is {role} already. Keep one."
        if fault:
            self.log.refuse(entry, fault)
            return
        self.vendors[entry.sheet] = entry.vendor
        self.roles |= {entry.sheet: role} if entry.sheet else {}

    def _keep_written_roles(self, mapping: Mapping) -> None:
        """A written guess stands where the buyer has built on it: with columns, or more bids."""
        mapped = {entry.sheet for entry in self.entries}
        for entry in (e for e in mapping.entries if e.guessed and e.kind == "sheet"):
            is_bids = entry.read_as == QUOTES.name
            is_open = is_bids or entry.read_as not in (IGNORE, *self.roles.values())
            is_built_on = entry.sheet in mapped or (is_bids and self.having(QUOTES))
            if entry.sheet in self.free and is_open and is_built_on:
                self.roles[entry.sheet], self.vendors[entry.sheet] = entry.read_as, entry.vendor

    def take_by_name(self, tables: Iterable[Table]) -> None:
        """Give each table that has no sheet the one with its name."""
        # Beside a sheet called Quotes, one with a foreign name is the buyer's own.
        is_english = any(roles.is_own_name(sheet, QUOTES) for sheet in self.sheets.values())
        names = [name for name in self.free if not (is_english and roles.is_foreign(name))]
        wanted = [table for table in tables if not self.having(table)]
        found = roles.assign([self.sheets[name] for name in names], self.log, wanted)
        self.roles |= {sheet.name: role for role, sheet in found.items()}

    def marked(self, name: str, table: Table, log: Log | None = None) -> Marked:
        """A sheet with its marks as that table. Without a log, only its first rows, for a look."""
        sheet = self.sheets[name]
        if log is None:
            rows = [row[:_COLUMNS_SAMPLED] for row in sheet.rows[:ROWS_SAMPLED]]
            sheet, log = replace(sheet, rows=rows), Log()
        names = (name, "") if table.name == QUOTES.name else (name,)
        vendor = self.vendors.get(name) or self.vendors.get("", "")
        ready = replace(
            tidy(sheet, log), role=self.roles[name] if name in self.told else "", vendor=vendor
        )
        if entries := [
            e for e in self.entries if e.sheet in names and e.kind in ("rows", "column")
        ]:
            from workbook.reading.guess.marking import with_entries  # few workbooks have any

            ready = with_entries(
                ready, roles.bid_table() if table is QUOTES else table, entries, log
            )
        return with_needs(ready, self.items) if table is MATERIALS and self.items else ready

    def sample(self, name: str, by_cells: bool = False) -> Sample:
        if (name, by_cells) not in self._samples:
            is_short = (
                by_cells and len(self.sheets[name].rows) <= _MOST_ROWS_WHOLE
            )  # rivals may be far apart
            top = self.marked(name, QUOTES, Log() if is_short else None)
            self._samples[name, by_cells] = sample(top, by_cells or bool(top.marks))
        return self._samples[name, by_cells]

    def record(self) -> None:
        """Put each sheet's role and the buyer's entries in the mapping."""
        recorded, bids = self.log.guess.entries, self.having(QUOTES)
        for name in (
            n for n, sheet in self.sheets.items() if n not in self.told and any(sheet.rows)
        ):
            role, table = self.roles.get(name, IGNORE), roles.table_called(name)
            why = "Its name says so." if table and table.name == role else "Its cells say so."
            why = "It is not known as input." if role == IGNORE else why
            recorded.append(
                Entry(name, "", "", role, self.vendors.get(name, ""), why=why, guessed=True)
            )
        for entry in self.entries:
            is_placed = entry.kind in ("rows", "column")
            if is_placed and entry.sheet in self.free and entry.read_as != IGNORE:
                mend = "Add a row that says which table it is."
                self.log.refuse(entry, f"{quoted(entry.sheet)} is not read. {mend}")
            is_of_bids = is_placed and not entry.sheet and len(bids) == 1
            recorded.append(replace(entry, sheet=bids[0]) if is_of_bids else entry)


def _is_result(sheet: Sheet) -> bool:
    """One of our own sheets, even if it was renamed: Bid comparison looks like bids."""
    if sheet.first_column > 1 or sheet.first_row > 2:
        return False
    notice = cell_at(sheet, 2 - sheet.first_row, 0)
    return isinstance(notice, str) and notice.startswith(MARK)


def _key(name: str) -> str:
    return name_key(clean(name)).strip("\"'")
