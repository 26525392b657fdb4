"""For a place on OneDrive or SharePoint, Office's file dialog gives a web address and no path."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from addin.live.connection import ExcelError

_PROVIDERS = r"Software\SyncEngines\Providers\OneDrive"


def local_path(picked: str, libraries: Iterable[tuple[str, Path]] | None = None) -> Path:
    """`picked` on this computer. Each of the synced `libraries` is an address and its folder."""
    if not picked.lower().startswith(("https://", "http://")):
        return Path(picked)
    for root, folder in _synced() if libraries is None else libraries:
        for spelling in (picked, unquote(picked)):
            top = f"{root.rstrip('/')}/"
            if not f"{spelling}/".lower().startswith(top.lower()):
                continue
            parts = spelling[len(top) :].split("/")
            # Where one folder of a library is synced alone, its name ends that of the local one.
            skips = [at for at, part in enumerate(parts, 1) if part and folder.name.endswith(part)]
            for skip in (0, *skips):
                if (path := folder.joinpath(*parts[skip:])).exists():
                    return path
    raise ExcelError(
        f"{picked} is on the web, and no synced copy was found on this computer. "
        "Click the button again, and choose a place under This PC."
    )


def _synced() -> Iterator[tuple[str, Path]]:
    if sys.platform != "win32":
        yield from ()
    else:
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, _PROVIDERS) as providers:
            for index in range(winreg.QueryInfoKey(providers)[0]):
                with winreg.OpenKey(providers, winreg.EnumKey(providers, index)) as key:
                    count = winreg.QueryInfoKey(key)[1]
                    found = dict(winreg.EnumValue(key, at)[:2] for at in range(count))
                if (root := found.get("UrlNamespace")) and (folder := found.get("MountPoint")):
                    if account := found.get("CID"):  # A personal OneDrive has it in each address.
                        yield f"{root.rstrip('/')}/{account}", Path(folder)
                    yield root, Path(folder)
