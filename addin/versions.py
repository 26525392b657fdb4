"""The xlwings release whose VBA module, Windows DLL and Mac script all have to agree."""

XLWINGS = "0.37.8"


def mismatch(installed: str) -> str | None:
    """What to tell the user if `installed` is another release."""
    if installed == XLWINGS:
        return None
    return (
        f"VendorPlan needs xlwings {XLWINGS}, but this Python has {installed}. "
        f"Run: python -m pip install xlwings=={XLWINGS}"
    )
