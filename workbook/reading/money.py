"""Which currency a price is in: from its Currency cell, its vendor's, or the sign that it shows."""

from functools import cache

from workbook.cells import Money, Value
from workbook.reading.data import Data
from workbook.reading.fields import Field
from workbook.reading.log import Log
from workbook.reading.looks import means_nothing, unusable
from workbook.reading.text import numbers
from workbook.reading.text.currencies import find_currency, meanings
from workbook.reading.text.spelling import quoted, text_of
from workbook.schema import CURRENCIES

_USUALLY = {"$": "USD", "£": "GBP"}


def _codes(text: str) -> frozenset[str]:
    return meanings(text) or meanings(find_currency(text)) or frozenset([text.upper()])


def _listed(text: str, data: Data) -> list[int]:
    """The rows of Currencies that a code or a sign may stand for."""
    names = data.names[CURRENCIES.name]
    if (row := names.find(text)) is not None:
        return [row]
    return [row for row, name in enumerate(names.names) if _codes(name) & _codes(text)]


def resolve_currencies(field: Field, data: Data, log: Log) -> list[int | None]:
    """The row of Currencies that each cell names. Without that sheet, all must name the same."""
    names, rows = data.names[CURRENCIES.name], list[int | None]()
    listed = cache(lambda text: _listed(text, data))
    for index, value in enumerate(field.values):
        text, found = text_of(value), []
        if reason := unusable(value):
            log.error(field.place(index), f"Currency {reason}")
        elif means_nothing(value) and not meanings(text):
            pass
        elif not names.names:
            log.saw_currency(find_currency(text) or text, field.place(index))
        elif len(found := listed(text)) != 1:
            log.error(
                field.place(index),
                f"Currency {quoted(value)} is not on the Currencies sheet.{names.guess(value)} "
                "Add it there with its Rate, which is 1 for your own currency.",
            )
        rows.append(found[0] if found else None)
    return rows


def _sign(value: Value) -> str:
    if isinstance(value, str):
        return written.currency if (written := numbers.parse(value.strip("* "))) else ""
    return value.currency if isinstance(value, Money) else ""


def read_price_signs(data: Data, log: Log) -> None:
    """A sign on a price stands in for a blank Currency, and must not contradict a filled one."""
    prices, names = data.records["quotes"]["unit_price"], data.names[CURRENCIES.name].names
    own, vendors = list(data.column("quotes", "currency")), data.column("vendors", "currency")
    rates, sellers = data.column("currencies", "rate"), data.column("quotes", "vendor")
    stated = bool({*vendors, *own} - {None})
    listed, inferred = cache(lambda text: _listed(text, data)), False
    is_headed = names and any(h.currency for h in prices.headings or (prices.heading,))
    is_plain = not is_headed and set(map(type, prices.values)) <= {float}
    for index, value in enumerate(() if is_plain else prices.values):
        sign = "" if type(value) is float else _sign(value)
        if not (sign := sign or (prices.heading_at(index).currency if names else "")):
            continue
        found, seller = listed(sign), sellers[index]
        given = vendors[seller] if own[index] is None and seller is not None else own[index]
        if given is not None:
            if given not in found:
                message = f"This price shows {sign}, but is read in {names[given]}, its Currency."
                caveat = "some prices show another currency than was used"
                log.warn_alike("such prices", prices.place(index), message, caveat)
            continue
        # A dollar sign may be just the format of the buyer's own dollars.
        sure = [row for row in found if _USUALLY.get(sign, names[row]) in (names[row], sign)]
        sure = [] if stated and sign == "$" else sure or [r for r in found if names[r] == sign]
        if len(sure) == 1 and all(rates[row] != 1 for row in found):
            own[index], inferred = sure[0], True
            message = f"Prices that show {sign} are converted at the Rate of {names[sure[0]]}."
            log.note((prices.sheet.name, None), message)
        else:
            log.saw_currency(sign, prices.place(index))
    if inferred:
        data.tables["quotes"]["currency"] = own


def check_home_money(data: Data, log: Log) -> None:
    """Only a unit price is converted, so nothing else may show a foreign sign."""
    rates, names = data.column("currencies", "rate"), data.column("currencies", "names")
    for sign, places in log.signs().items():
        found = _listed(sign, data)
        if len(meanings(sign)) == 1 and found and rates[found[0]] not in (1, None):
            message = (
                f"This amount is in {names[found[0]]}, but only unit prices are converted. "
                "Convert it to your own currency."
            )
            log.error(places[0], message)
