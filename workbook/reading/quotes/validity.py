"""Quotes that have lapsed, and materials that nobody bids for."""

from datetime import date
from functools import cache

from workbook.cells import Date
from workbook.reading.data import Data
from workbook.reading.fields import Field
from workbook.reading.guess.unread import not_used
from workbook.reading.log import Log
from workbook.reading.looks import means_nothing, unusable
from workbook.reading.text.dates import possible_dates
from workbook.reading.text.spelling import listed, quoted, squash, text_of
from workbook.schema import MATERIALS

_LAPSED = (
    "expire", "withdraw", "reject", "cancel", "decline", "void", "lapse", "supersede", "invalid",
    "disqualif", "nonresponsive", "notresponsive", "noncompliant", "inactive", "nobid", "exclude",
    "obsolete", "discontinued", "notvalid",
)  # fmt: skip
_STANDING = {
    "open", "valid", "active", "current", "firm", "accepted", "approved", "awarded", "received",
    "submitted", "quoted", "confirmed", "responsive", "compliant", "ok", "new", "final", "live",
}  # fmt: skip
_MOST_NAMED = 5


def leave_out(data: Data, log: Log) -> None:
    """Drop the quotes that no longer stand on the order date."""
    records, reasons = data.records.get("quotes", {}), dict[int, tuple[Field, str]]()
    if field := records.get("valid_until"):
        reasons |= {row: (field, why) for row, why in _past(field, data.order_date, log).items()}
    if field := records.get("status"):
        reasons |= {row: (field, why) for row, why in _withdrawn(field, log).items()}
    if reasons and not log.errors:
        _report(reasons, data, log)
        data.keep("quotes", [row for row in range(data.count("quotes")) if row not in reasons])
        if not data.count("quotes"):
            message = (
                "Every quote has lapsed. Ask for new ones, or clear the dates that no longer hold."
            )
            log.error((data.sheet_names.get("quotes"), None), message)


def _past(field: Field, today: date, log: Log) -> dict[int, str]:
    found, days_of = {}, cache(possible_dates)
    caveat = "some dates under Valid until were not understood"
    for row, value in enumerate(field.values):
        if means_nothing(value):
            continue
        days = days_of(value)
        if (reason := unusable(value)) and not isinstance(value, Date):
            log.error(field.place(row), f"Valid until {reason}")
        elif days and max(days) < today:
            found[row] = f"it was valid until {text_of(value) if len(days) > 1 else max(days)}"
        elif squash(text_of(value)).startswith(_LAPSED):
            found[row] = f"it is {quoted(value)}"
        elif not days or min(days) < today:
            doubt = "could be past or to come" if days else "is no date"
            message = (
                f"Valid until {quoted(value)} {doubt}, so the quote is kept. Type it as {today}."
            )
            log.warn_alike(
                "such dates",
                field.place(row),
                message.replace("Type it as", "Write a date as in"),
                caveat,
            )
    return found


def _withdrawn(field: Field, log: Log) -> dict[int, str]:
    found, seen = {}, set[str]()
    for row, value in enumerate(field.values):
        key = squash(text_of(value))
        if reason := unusable(value):
            log.error(field.place(row), f"Status {reason}")
        elif key.removeprefix("bid").removeprefix("quote").startswith(_LAPSED):
            found[row] = f"its Status is {quoted(value)}"
        elif not (key in _STANDING or key in seen or means_nothing(value)):
            seen.add(key)
            log.warn_alike(
                "kinds of Status that are not known",
                field.place(row),
                f"Quotes with the Status {quoted(value)} are kept. To leave one out, type Expired, "
                "Withdrawn or Rejected.",
                not_used(f"Status {text_of(value)}", field.sheet.name),
            )
    return found


def _report(reasons: dict[int, tuple[Field, str]], data: Data, log: Log) -> None:
    vendors, materials = (data.column(table, "names") for table in ("vendors", "materials"))
    sellers, offered = data.column("quotes", "vendor"), data.column("quotes", "material")
    whose = list(dict.fromkeys(vendors[sellers[row]] for row in reasons))
    who = listed(whose, "and") if len(whose) <= _MOST_NAMED else f"{len(whose):,} vendors"
    count = (
        f"{len(reasons):,} lapsed quotes of {who} were"
        if len(reasons) > 1
        else f"a lapsed quote of {who} was"
    )
    for row, (field, reason) in sorted(reasons.items()):
        quote = (
            f"The quote of {quoted(vendors[sellers[row]])} for {quoted(materials[offered[row]])}"
        )
        message = f"{quote} is left out: {reason}."
        log.warn_alike(f"lapsed quotes, of {who}", field.place(row), message, f"{count} left out")


def skip_unbid(data: Data, log: Log) -> None:
    """Where the bids name the materials, a line that nobody offers is not bought."""
    if not (data.count("quotes") and data.names[MATERIALS.name].derived) or log.errors:
        return
    stocks = zip(data.column("quotes", "material"), data.column("quotes", "available"), strict=True)
    offered = {material for material, stock in stocks if stock != 0}
    offered |= {material for each in data.packages for material in each.package.materials}
    while replaced := {each.material for each in data.alternates if each.part in offered} - offered:
        offered |= replaced
    needs = data.column("materials", "annual_demand")
    unbid = [row for row, need in enumerate(needs) if need != 0 and row not in offered]
    names = data.column("materials", "names")
    for row in unbid:
        needs[row] = 0.0
        caveat = (
            f"{len(unbid):,} lines have no bid" if len(unbid) > 1 else f"{names[row]} has no bid"
        )
        message = f"Nobody offers {quoted(names[row])}, so it is not bought, and not in the total."
        log.warn_alike("lines without a bid", data.cell("materials", "names", row), message, caveat)
