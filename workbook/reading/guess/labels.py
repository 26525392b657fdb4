"""The labels of rows and columns in a grid that are neither an item nor a bidder."""

import re
from functools import cache

from workbook.cells import Value
from workbook.reading.text.headings import Heading, Vocabulary
from workbook.reading.text.languages import english, fold, foreign
from workbook.reading.text.spelling import squash, text_of, words
from workbook.reading.text.totals import says_total
from workbook.schema import PACKAGES, QUOTES, VENDORS, Kind

_ROW_TERMS = (
    *(c for c in VENDORS.columns if c.kind not in (Kind.NAME, Kind.CHOICE)),
    QUOTES.column("valid_until"),
    QUOTES.column("status"),
)
_SURE = ("delivery_charge", "free_delivery_over", "valid_until")
_LONGEST_ITEM_WORD = 4  # as in Cap, Disc and Lead, which are synonyms of terms too
_ESTIMATE = re.compile(
    r"\b(estimated?|estimates|e?opc+|probable (construction )?cost|opinion of)\b"
    r"|^(engineer|architect|owner|consultant|designer)(['’]s|s['’])"
    r"|^(eng|owner|city|county|agency)\w*\W*s? est\b|^(ice|est\.?)$"
)
_ROLES = {"vendor", "bidder", "quote", "no"}
_YEAR = re.compile(r"(?<!\d)20[1-9]\d(?!\d)")
_PLACEHOLDER = re.compile(
    r"(name of {0}|{0} name)\W*(no\W*)?\d*".format("(contractor|bidder|vendor)")
)
_IF_ALL = re.compile(
    r"(?=.*\b(discount|deduct\w*|reduction|off)\b).*\b(package|bundle|all[- ]or[- ]none"
    r"|(if|for|when|on)\b.*\b(award\w*|win\w*|won|order\w*)\b.*\b(all|every\w*|whole|entire|full)"
    r"|(if|for|when)\b.*\b(all|every\w*|whole|entire|full))\b.*",
    re.IGNORECASE,
)
_CHARGE = re.compile(
    r"((sales|use|state|local) )?(tax(es)?|vat|gst|hst|pst)\b[\d\W]*|contingenc(y|ies).*"
    r"|(bid )?bond|rank(ing)?|(payment )?terms|addend(um|a).*|handling( fee)?|tooling|surcharge"
    r"|rebate|(lowest|highest|low|best) (bid|price)|lowest|highest|savings?|difference.*"
    r"|variance.*|%.*"
)


@cache
def _row_terms(languages: tuple[str, ...]) -> Vocabulary:
    return Vocabulary(_ROW_TERMS, languages)


def row_term(label: Value, has_quantities: bool, languages: tuple[str, ...] = ()) -> Heading | None:
    """The vendor's term that a row's label names.

    Without quantities to tell the items by, only a label that no item would have counts.
    """
    text = text_of(label)
    if text[-1:].isdigit() and "%" not in text:  # a code, which is quick to tell
        return None
    heading = _row_terms(languages).read(label)
    if squash(text) == "supply" and has_quantities:  # as a transport table has it
        return Heading(VENDORS.column("capacity"))
    if _IF_ALL.fullmatch(text[:200]):
        return Heading(PACKAGES.column("discount"))
    if heading is None or heading.unknown_words:
        found = _telling_words(text[:100]) - english("With shipping")
        is_shipping = (
            found and found <= english("Shipping") and not {"unit", "%"} & set(words(text[:100]))
        )
        return Heading(VENDORS.column("delivery_charge")) if is_shipping else None
    is_sure = heading.rank == 0 or heading.column.attribute in _SURE or len(words(text)) > 1
    return (
        heading if is_sure or (has_quantities and len(squash(text)) > _LONGEST_ITEM_WORD) else None
    )


def _telling_words(name: Value) -> set[str]:
    return {word for word in words(text_of(name)) if not word.isdigit()} - english("Filler")


def is_estimate(name: Value) -> bool:
    """`Engineer's Estimate` and `Budget` are, but not `Budget Blinds` or `% over estimate`."""
    text, found = text_of(name).lower(), _telling_words(name)
    if "%" in text or found & {"vs", "over", "under", "difference", "variance", "from"}:
        return False
    return bool(_ESTIMATE.search(text) or (found and found <= english("Buyer")))


def is_aside(name: Value) -> bool:
    """Whether a column is worked out from the bids or describes the item, as `Lowest bid` does."""
    found = _telling_words(name)
    is_numbered = any(map(str.isdigit, text_of(name))) and not _YEAR.search(text_of(name))
    if is_estimate(name) or (found <= _ROLES and is_numbered):
        return False  # Vendor 1 is a name, but 2025 price is not
    # A parts list heads its own columns Global part info, but a vendor may be called Global.
    is_foreign = any(fold(text_of(name)) in foreign(kind) for kind in ("Lowest", "Difference"))
    return says_total(name) or found <= english("Aside") or "info" in found or is_foreign


def is_placeholder(name: Value) -> bool:
    """Whether a name is what a blank form has there, such as `Name of Contractor 5`."""
    return bool(_PLACEHOLDER.fullmatch(text_of(name).lower()))


def is_charge(label: Value) -> bool:
    """Whether a row says something of the whole bid for which there is no column, such as tax."""
    text = text_of(label).lower().rstrip(":")
    return bool(_CHARGE.fullmatch(text)) or fold(text).rstrip("0123456789") in foreign("Tax")
