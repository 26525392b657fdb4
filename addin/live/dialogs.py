"""Asks the buyer for a folder or files, and tells them something.

Excel for Mac has no file dialog for macros, and an Apple event times out on a box that stays open,
so there the system's own dialogs are used.
"""

import subprocess
from pathlib import Path

from addin.escaping import escaped, unescaped
from addin.live.connection import Excel
from addin.live.onedrive import local_path

_FILE_PICKER, _FOLDER_PICKER = 3, 4  # Office's MsoFileDialogType
_LONGEST_MESSAGE = 1000  # MsgBox cuts the rest.
_CHOOSE_FOLDER = "return POSIX path of (choose folder with prompt (item 1 of given))"
_CHOOSE_FILES = """set found to ""
repeat with one in (choose file with prompt (item 1 of given) with multiple selections allowed)
set found to found & POSIX path of one & linefeed
end repeat
return found"""
_TELL = 'display dialog (item 1 of given) with title "VendorPlan" buttons {"OK"} default button 1'


def choose(excel: Excel, prompt: str, *, folder: bool) -> list[Path]:
    """Nothing if the buyer cancels."""
    if excel.on_mac:
        lines = _applescript(_CHOOSE_FOLDER if folder else _CHOOSE_FILES, prompt).split("\n")
    else:
        step = "pick", _FOLDER_PICKER if folder else _FILE_PICKER, escaped(prompt)
        lines = [unescaped(line) for line in excel.lines("", step)]
    return [local_path(line) for line in lines if line]


def tell(excel: Excel, message: str) -> None:
    if len(message) > _LONGEST_MESSAGE:
        message = message[:_LONGEST_MESSAGE].rsplit("\n", 1)[0] + "\n..."
    if excel.on_mac:
        _applescript(_TELL, message)
    else:
        excel.run("", [("tell", escaped(message))])


def _applescript(script: str, text: str) -> str:
    """`text` goes as an argument, so that a vendor's name is never part of the script."""
    command = ["osascript", "-e", f"on run given\nactivate\n{script}\nend run", "--", text]
    return subprocess.run(command, capture_output=True, encoding="utf-8").stdout
