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
    "TOMAN": "IRT", "TL": "TRY", "KSH": "KES", "درهم": "AED",
}  # fmt: skip
_CODES = {*" ".join(_SIGNS.values()).split(), "ZAR", "HUF", "RON", "IDR", "MYR", "KES", "QAR"}
# The rest of ISO 4217, with codes that were lately withdrawn. They count only in capitals.
_RARE_CODES = frozenset(
    """AFN ALL AMD ANG AOA AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BOV BSD BTN BWP BYN BZD CDF
    CHE CHW CLF CNH COU CRC CUC CUP CVE DJF DOP DZD ERN ETB FJD FKP GEL GHS GIP GMD GNF GTQ GYD HNL
    HRK HTG IQD ISK JMD JOD KGS KHR KMF KPW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK
    MNT MOP MRU MUR MVR MWK MXV MZN NAD NIO NPR OMR PAB PEN PGK PYG RSD RWF SBD SCR SDG SHP SLE SLL
    SOS SRD SSP STN SVC SYP SZL TJS TMT TND TOP TTD TZS UGX USN UYI UYU UYW UZS VED VES VUV WST XAF
    XCD XCG XDR XOF XPF YER ZMW ZWG ZWL""".split()  # noqa: SIM905
)
# Codes that are words too. Within a heading they count only in brackets.
_ALSO_WORDS = {"ALL", "AWG", "BOB", "CUP", "GEL", "KGS", "MOP", "PEN", "SVC", "TOP"}
_MEANINGS = {code: frozenset([code]) for code in _CODES} | {
    sign: frozenset(codes.split()) for sign, codes in _SIGNS.items()
}
_CANDIDATES = re.compile(r"[^\W\d_]+\$?|[^\w\s]")


def meanings(sign: str) -> frozenset[str]:
    """The currencies that a sign or code may stand for; none if it is not one."""
    if sign in _RARE_CODES:
        return frozenset([sign])
    return _MEANINGS.get(sign.upper().rstrip("."), frozenset())


def find_currency(text: str) -> str:
    """The first currency sign or code in `text`, or an empty string."""
    signs = (sign for sign in _CANDIDATES.findall(text) if meanings(sign))
    found = next((s for s in signs if s not in _ALSO_WORDS or s == text or f"({s})" in text), "")
    return found or ("$" if "$" in text else "")


def is_currency(text: str) -> bool:
    """Whether a cell holds nothing but a currency. A rare code may as well be a firm, as AMD is."""
    return bool(meanings(text)) and text not in _RARE_CODES
