"""Text as it travels to and from VBA, whose files and commands use the system's code page.

`~` and four hex digits stand for a UTF-16 unit, as in Configuration.bas.
"""

import re


def escaped(text: str) -> str:
    """`text` in printable ASCII, without double quotes.

    >>> escaped("C:/Zoë")
    'C:/Zo~00EB'
    """

    def units(found: re.Match[str]) -> str:
        return "~" + found[0].encode("utf-16-be", "surrogatepass").hex("~", 2).upper()

    return re.sub(r"[^ !#-}]", units, text)


def unescaped(text: str) -> str:
    """The inverse of `escaped`, and of VBA's `Escaped`."""
    units = re.sub(r"~([0-9A-F]{4})", lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
