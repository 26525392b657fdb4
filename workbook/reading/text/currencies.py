"""Currency signs and codes. Nothing is converted: they are read only to catch a mix."""

import re

_DOLLARS = "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP BRL"
_SIGNS = {
    "$": _DOLLARS, "US$": "USD", "C$": "CAD", "CA$": "CAD", "A$": "AUD", "AU$": "AUD",
    "NZ$": "NZD", "S$": "SGD", "HK$": "HKD", "R$": "BRL", "DOLLAR": _DOLLARS, "DOLLARS": _DOLLARS,
    "€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP EGP", "¥": "JPY CNY", "￥": "JPY CNY",
    "円": "JPY", "元": "CNY TWD", "RMB": "CNY", "₹": "INR", "RS": "INR PKR", "₩": "KRW",
    "₽": "RUB", "РУБ": "RUB", "₺": "TRY", "₪": "ILS", "₫": "VND", "฿": "THB", "₱": "PHP",
    "₦": "NGN", "₴": "UAH", "ZŁ": "PLN", "KČ": "CZK", "KR": "SEK NOK DKK", "FR": "CHF",
    "﷼": "IRR SAR", "ریال": "IRR SAR", "ريال": "IRR SAR", "RIAL": "IRR SAR", "تومان": "IRT",
    "TOMAN": "IRT", "درهم": "AED",
}  # fmt: skip
_CODES = {*" ".join(_SIGNS.values()).split(), "ZAR", "HUF", "RON", "IDR", "MYR", "KES", "QAR"}
_MEANINGS = {code: frozenset([code]) for code in _CODES} | {
    sign: frozenset(codes.split()) for sign, codes in _SIGNS.items()
}
_CANDIDATES = re.compile(r"[^\W\d_]+\$?|[^\w\s]")


def meanings(sign: str) -> frozenset[str]:
    """The currencies that a sign or code may stand for; none if it is not one."""
    return _MEANINGS.get(sign.upper().rstrip("."), frozenset())


def find_currency(text: str) -> str:
    """The first currency sign or code in `text`, or an empty string."""
    found = next((sign for sign in _CANDIDATES.findall(text) if meanings(sign)), "")
    return found or ("$" if "$" in text else "")
