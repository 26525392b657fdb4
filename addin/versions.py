"""What the Python in this package and the macros in Excel have to agree on."""

XLWINGS = "0.37.8"  # whose VBA module, Windows DLL and Mac script must be of one release
TASKS = 3  # the steps that Tasks.bas knows; raise both numbers when they change
EARLIER_TASKS = 2  # enough for a click, but without drop-downs, and with its signs in doubt
WORKBOOK, ADD_IN = "VendorPlan.xlsm", "VendorPlan.xlam"
DOCTOR = "Open VendorPlan Doctor in the Start menu, or in a terminal run: python -m addin doctor"


def mismatch(installed: str) -> str | None:
    """What to tell the user if `installed` is another release."""
    if installed == XLWINGS:
        return None
    return (
        f"VendorPlan needs xlwings {XLWINGS}, but this Python has {installed}. "
        f"Run: python -m pip install xlwings=={XLWINGS}"
    )
