"""Whatever is filled in and not read is named: with a warning for figures, a note for words."""

import re
from collections.abc import Collection, Iterable, Mapping

from workbook import schema
from workbook.cells import ErrorValue, Money, Percent, Sheet, Uncalculated, Value
from workbook.issues import Level
from workbook.mapping import IGNORE
from workbook.reading.fields import cell_at, place
from workbook.reading.guess.advice import PRICED, advice_on, home
from workbook.reading.guess.header import Header
from workbook.reading.inputs import Place
from workbook.reading.layout import Layout, Source
from workbook.reading.log import Log
from workbook.reading.looks import is_figure, means_nothing, suits, unusable
from workbook.reading.text.currencies import find_currency, meanings
from workbook.reading.text.dates import is_date
from workbook.reading.text.headings import Heading
from workbook.reading.text.languages import english
from workbook.reading.text.spelling import name_key, quoted, squash, text_of, words
from workbook.reading.text.totals import mentions_total
from workbook.reading.values import PRICES
from workbook.schema import OWN, Column, Kind, Table

_SCALED = re.compile(r"\b(in (thousands|millions|cents)|per 1,?000?|000'?s)\b", re.IGNORECASE)
# Money, a percentage or a time within words, as in "plus $50 setup".
_AMOUNT_IN_WORDS = re.compile(r"[$€£¥] ?\d|\d ?(?:[%$€£]|(?:days?|weeks?|wks?)\b)", re.IGNORECASE)
_LONGEST_CAVEAT = 40


def is_help(table: Table, heading: Value) -> bool:
    """Whether a column is the one in which a template explains each setting."""
    return table is schema.SETTINGS and heading == "Meaning"


def not_used(heading: Value, sheet: str) -> str:
    """What the verdict says of a column or a row that was not read."""
    return f"{text_of(heading)[:_LONGEST_CAVEAT]} on {sheet} was not used"


def is_weighty(value: Value) -> bool:
    """Whether a cell holds a figure or a date, on which an award might turn."""
    if isinstance(value, str):
        is_money = (
            len(value) == 3 and value.isupper() and meanings(value)
        ) or _AMOUNT_IN_WORDS.search(value)
        return is_figure(value) or is_date(value) or bool(is_money)
    return value is not None and not isinstance(value, bool)


def _tells_apart(values: Iterable[Value]) -> bool:
    """Whether cells give differing answers, such as Yes and No, or terms such as EXW and DDP."""
    texts = {text_of(value).casefold() for value in values}
    terms = {word for text in texts for word in text.split()[:1]} & english("Incoterm")
    return len(terms) > 1 or (len(texts) > 1 and not texts.isdisjoint(english("Verdict")))


def report_total(where: Place, log: Log) -> None:
    log.note(where, "This row is taken as a total, and not read.")


def report_row(sheet: Sheet, row: int, log: Log) -> None:
    """A row inside a table that is none of its records."""
    cells = {at: cell for at, cell in enumerate(sheet.rows[row]) if cell is not None}
    label = next((at for at, cell in cells.items() if isinstance(cell, str)), min(cells))
    where, message = place(sheet, row, label), f"The row with {quoted(cells[label])} is not read."
    if any(map(mentions_total, cells.values())):
        report_total(where, log)
    elif any(map(is_weighty, cells.values())) or _tells_apart(
        cell for at, cell in cells.items() if at > label
    ):
        caveat = f"some rows of {sheet.name} were not read"
        log.warn_alike("rows with figures that are not read", where, message, caveat)
    else:
        log.note(where, message)


def report_titles(
    sheet: Sheet, rows: Iterable[int], log: Log, used: Collection[tuple[int, int]] = ()
) -> None:
    """What stands above a table's headings changes nothing, which its author has to know."""
    titles, lines = [], 0
    for row in rows:
        cells = {
            at: cell
            for at, cell in enumerate(sheet.rows[row])
            if cell is not None and (row, at) not in used
        }
        texts = [at for at, cell in cells.items() if isinstance(cell, str) and not is_figure(cell)]
        figures = [at for at, cell in cells.items() if is_weighty(cell) and not is_date(cell)]
        for at in texts:
            if _SCALED.search(text_of(cells[at])):
                message = f"{quoted(cells[at])} is not applied: the figures are read as they stand."
                mend = "Give them in full, for single units."
                log.warn(
                    place(sheet, row, at), f"{message} {mend}", not_used(cells[at], sheet.name)
                )
        if figures:
            label = cells[max((at for at in texts if at <= figures[0]), default=figures[0])]
            costly = isinstance(cells[figures[0]], Money | Percent) or home(text_of(label))
            where = place(sheet, row, figures[0])
            message = f"The row with {quoted(label)} stands above the headings, and is not read."
            if costly or len(figures) > 1:
                lines += bool(texts) and texts[0] < figures[0]  # as the lines of a table are
                caveat = f"some rows of {sheet.name} were not read" * (lines > 1)
                caveat = not_used(label, sheet.name) if costly else caveat
                log.warn_alike("rows with figures above the headings", where, message, caveat)
            else:
                log.note(where, message)
        elif cells:
            titles.append((place(sheet, row, min(cells)), cells[min(cells)]))
    if titles:
        more = f", with {len(titles) - 1:,} more above the headings," * (len(titles) > 1)
        log.note(titles[0][0], f"{quoted(titles[0][1])}{more} is taken as a title, and not read.")


def take_wanted(layout: Layout, log: Log) -> None:
    """Read the columns that a rule names, under their own headings."""
    ignored = {m.at for m in layout.sheet.marks if m.entry and m.entry.read_as == IGNORE}
    for at, cell in enumerate(layout.header.cells if log.wanted else ()):
        if is_wanted(cell, log) and at not in ignored:
            owner = next((offer for offer in layout.offers if at in offer.span), None)
            heading = own_heading(cell)
            columns = owner.columns if owner else layout.shared
            columns.setdefault(heading.column.attribute, Source(at, heading))


def is_wanted(cell: Value, log: Log) -> bool:
    key = name_key(text_of(cell))
    return key in log.wanted or key.partition("(")[0].strip() in log.wanted


def own_heading(cell: Value) -> Heading:
    text = text_of(cell)
    column = Column(text, OWN + text, Kind.TEXT, "", term=True)
    return Heading(column, text=text, evidence="A rule names it.")


def report_column(
    header: Header,
    table: Table,
    at: int,
    rows: list[int],
    log: Log,
    misfit: Heading | None = None,
) -> None:
    """A column that is not read. `misfit` is what its heading suggests, though its cells do not."""
    sheet, cell = header.sheet, header.cell(at)
    if sheet.passes_over(at):
        return
    text, where = text_of(cell), place(sheet, header.row, at)
    values = {row: value for row in rows if (value := cell_at(sheet, row, at)) is not None}
    filled = [value for value in set(values.values()) if not means_nothing(value)]
    if cell is None:
        _report_unheaded(sheet, values, at, where, log)
    elif isinstance(cell, ErrorValue | Uncalculated):
        log.error(where, f"This heading {unusable(cell)}")
    elif squash(text) in ("currency", "curr", "ccy", "currencycode") and table is not schema.BOM:
        for row, value in values.items():
            sign = "" if means_nothing(value) else find_currency(text_of(value)) or text_of(value)
            log.saw_currency(sign, place(sheet, row, at))
        if filled:
            log.note(where, f"{quoted(text)} converts nothing on this sheet.")
    elif misfit:
        column = misfit.column
        reason = misfit.fault or f"Its cells are not what that column holds. {column.help}"
        message = f"The column {quoted(text)} is not read as {column.heading}. {reason}"
        log.warn(where, message, not_used(text, sheet.name))
    elif at not in header.headings and _report_misspelt(table, header, text, filled, where, log):
        return
    elif filled and not is_help(table, cell):
        weighty = any(map(is_weighty, filled))
        advice = advice_on(text, table, header, weighty)
        message = f"The column {quoted(text)} is not read. {advice}".strip()
        deciding = table.attribute in PRICED and _tells_apart(
            {cell_at(sheet, row, at) for row in rows}
        )
        if "rank" in words(text) or (
            len(table.known) > len(schema.QUOTES.known)
            and not advice
            and _is_paperwork(text, values, rows)
        ):
            log.note(where, message)
        elif weighty or advice or deciding:
            harmless = not english("Identifying").isdisjoint(words(text)[-1:])
            log.warn(where, message, "" if harmless else not_used(text, sheet.name))
        else:
            log.note(where, message)


def _is_paperwork(text: str, values: Mapping[int, Value], rows: list[int]) -> bool:
    """Whether a column of an export has a number or a date of the tender, its rows or its bids."""
    said, cells = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)), list(values.values())
    if not english("Paperwork").isdisjoint(said[-1:]) and english("Deadline").isdisjoint(said):
        return True
    is_plain = len(cells) == len(rows) > 2 and type(cells[0]) in (int, float)
    is_counted = is_plain and cells == list(range(1, len(cells) + 1))
    return is_counted or (is_plain and len(set(cells)) == 1 and len(text_of(cells[0])) > 5)


def _report_unheaded(
    sheet: Sheet, values: Mapping[int, Value], at: int, where: Place, log: Log
) -> None:
    # A merged cell repeats its value in the column beside it.
    own = [v for row, v in values.items() if not at or v != cell_at(sheet, row, at - 1)]
    if any(map(is_weighty, own)):
        message = "This column of figures has no heading, so it is not read."
        counting = own == list(range(1, len(own) + 1)) and len(own) > 1
        log.warn(where, message, "" if counting else not_used(f"column {where[1]}", sheet.name))
    elif own:
        log.note(where, "This column has no heading, so it is not read.")


def _report_misspelt(
    table: Table, header: Header, text: str, values: Collection[Value], where: Place, log: Log
) -> bool:
    known = header.sheet.vocabulary(table.known)
    column = None if known.read(text) else known.misspelt(text)
    if column is None or (column.term and not values):
        return False
    if column.attribute in header.columns and (column.term or column.refers_to):
        return False
    # A State column of "OH" and "TX" is no misspelt Status.
    meant = any(suits(value, column) or unusable(value) for value in values)
    message = (
        f'The heading {quoted(text)} is not known. Did you mean "{column.heading}"? '
        "Correct it, or give the column a clearly different name."
    )
    if meant and column.attribute not in header.columns and not column.term:
        log.add(Level.ERROR, where, message)
    else:
        log.warn(where, message, not_used(text, where[0] or "") if meant else "")
    return True


def report_estimate(name: Value, where: Place, log: Log) -> None:
    message = f"{quoted(name)} is read as your estimate, and not as a bidder."
    log.warn(where, f"{message} The award is compared with it.")


def check_heading(heading: Heading, text: str, where: Place, log: Log) -> None:
    """Report what a heading says that changes or clouds the meaning of its figures."""
    if not (log.converting and heading.column.attribute in PRICES):
        log.saw_currency(heading.currency, where)
    if heading.fault:
        log.error(where, f"The heading {quoted(text)} cannot be used. {heading.fault}")
    elif heading.unknown_words:
        reading = f"{heading.column.heading} ({heading.column.unit or 'as it stands'})"
        effect = "Its other words change nothing."
        if heading.factor != 1:
            effect = f"Its figures are multiplied by {heading.factor:.4g} for that, and no more."
        log.warn(where, f"{quoted(text)} is read as {reading}. {effect}")
