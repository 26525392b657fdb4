"""The names of the vendors, materials or products, and references to them."""

import re

from workbook.cells import Value
from workbook.reading.fields import Field
from workbook.reading.log import Log
from workbook.reading.looks import means_nothing, unusable
from workbook.reading.text.spelling import did_you_mean, is_typo, name_key, quoted, text_of
from workbook.schema import MATERIALS, VENDORS, Table

_MOST_GUESSES = 40  # each one is compared with every name
_NUMERIC = re.compile(r"\d{1,15}(\.\d{1,15})?")


class Names:
    """The items of one sheet, found by any spelling that leaves no doubt."""

    def __init__(self, table: Table, field: Field | None = None, log: Log | None = None) -> None:
        self.table, self.names = table, [text_of(value) for value in field.values] if field else []
        self._rows: dict[str, int] = {}
        self._others: dict[str, int | None] = {}
        self._by_number: dict[float, list[tuple[int, bool]]] = {}
        self._guesses: dict[str, str] = {}
        self.derived = False  # from the bids, for want of a sheet that lists them
        if field and log:
            for row in range(len(self.names)):
                self._add(field, row, log)

    def _add(self, field: Field, row: int, log: Log) -> None:
        value, key, heading = field.values[row], name_key(self.names[row]), field.column.heading
        if reason := unusable(value):
            log.error(field.place(row), f"{heading} {reason}")
        elif value is None:
            message = (
                f"{heading} is blank, but the row has figures. Type its name, or clear the row."
            )
            log.error(field.place(row), message)
        elif (first := self._rows.setdefault(key, row)) != row:
            log.error(
                field.place(row),
                f"{quoted(value)} is a duplicate: it is listed in {field.cell(first)} too. "
                f"Keep one row for each {heading.lower()}.",
            )
        elif _NUMERIC.fullmatch(key):
            self._by_number.setdefault(float(key), []).append((row, not isinstance(value, str)))

    def add_other_names(self, field: Field) -> None:
        """Let references use a second column of names or codes, where those are unique."""
        for row, value in enumerate(field.values):
            if value is not None and not unusable(value):
                key = name_key(text_of(value))
                self._others[key] = row if self._others.get(key, row) == row else None

    def find(self, value: Value) -> int | None:
        key = name_key(text_of(value))
        row = self._rows.get(key)
        if row is None and _NUMERIC.fullmatch(key):
            # Excel drops the zeros of a typed 007, so a number stands for either spelling.
            alike = self._by_number.get(float(key), [])
            if len(alike) == 1 and (alike[0][1] or not isinstance(value, str)):
                return alike[0][0]
        return self._others.get(key) if row is None else row

    def is_close(self, value: Value) -> bool:
        key = name_key(text_of(value))
        return any(is_typo(key, other) for other in self._rows)

    def guess(self, value: Value) -> str:
        text = text_of(value)
        if text not in self._guesses and len(self._guesses) < _MOST_GUESSES:
            self._guesses[text] = did_you_mean(text, self.names)
        return self._guesses.get(text, "")

    def unknown(self, value: Value) -> str:
        if self.derived:
            return f"{quoted(value)} is not named in the bids.{self.guess(value)} Correct the name."
        # A row of tax or handling would be awarded by itself, to whoever charges least.
        proviso = " if it is something to buy" if self.table is MATERIALS else ""
        return (
            f"{quoted(value)} is not on the {self.table.name} sheet.{self.guess(value)} "
            f"Correct the name, or add it there{proviso}."
        )

    def resolve(self, field: Field, log: Log) -> list[int | None]:
        """The row that each cell names. An empty list of names has been reported already."""
        column = field.column
        usable = (value for value in set(field.values) if value is not None and not unusable(value))
        found: dict[Value, int | None] = {value: self.find(value) for value in usable}
        rows = list(map(found.get, field.values))
        for index in [at for at, row in enumerate(rows) if row is None] if None in rows else ():
            value = field.values[index]
            reason = unusable(value)
            if reason:
                log.error(field.place(index), f"{column.heading} {reason}")
            elif value is None and column.required:
                log.error(field.place(index), f"{column.heading} is blank. Type its name.")
            elif self.names and (column.required or not means_nothing(value)):
                log.error(field.place(index), f"{column.heading} {self.unknown(value)}")
        return rows


Keys = dict[str, Names]  # what each of a table's two naming columns may hold, by attribute


def no_names() -> Keys:
    return {"material": Names(MATERIALS), "vendor": Names(VENDORS)}
