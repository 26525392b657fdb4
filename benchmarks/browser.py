"""Drives the page in a browser as its user does, for the page's benchmark and its tests."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Locator, sync_playwright

_PATIENCE = 120_000  # milliseconds, which a busy machine may need for the engine's start
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


def chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def launched() -> Iterator[Browser]:
    """The system's own Chromium, without a window and without traffic of its own."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


class Visit:
    """One tab on the page. It notes every request for an address, and every script error."""

    def __init__(self, browser: Browser, address: str, offline: bool = True) -> None:
        self.tab = browser.new_context(offline=offline).new_page()
        self.tab.set_default_timeout(_PATIENCE)
        self.requests: list[str] = []
        self.errors: list[str] = []
        self.tab.context.on("request", lambda request: self.requests.append(request.url))
        self.tab.on("pageerror", lambda error: self.errors.append(error.message))
        self.tab.on("console", lambda said: self._hear(said.type, said.text))
        self.tab.goto(address)

    def _hear(self, kind: str, text: str) -> None:
        if kind == "error":
            self.errors.append(text)

    def close(self) -> None:
        self.tab.context.close()

    def button(self, name: str) -> Locator:
        return self.tab.get_by_role("button", name=name, exact=True)

    def told(self, fact: str) -> str:
        """What the page says of its `engine` and `state`, or a run's `status` and `seconds`."""
        return self.tab.locator("body").get_attribute(f"data-{fact}") or ""

    def wait_until_ready(self) -> None:
        self.tab.wait_for_selector("body:not([data-engine=loading])")
        if self.told("engine") != "ready":
            raise RuntimeError(self.tab.inner_text("#notes"))

    def choose(self, path: Path) -> None:
        self.tab.set_input_files("#file", path)

    def finish(self) -> str:
        """Wait for the run's end, and give its status."""
        self.tab.wait_for_selector("body:not([data-state=running])")
        if self.told("state") != "done":
            raise RuntimeError("\n".join([self.tab.inner_text("#notes"), *self.errors]))
        return self.told("status")

    def solve(self, path: Path) -> str:
        self.choose(path)
        return self.finish()

    def sheet(self, name: str) -> Locator:
        if self.tab.is_hidden("#report"):
            self.button("Plan").click()
        self.tab.get_by_role("tab", name=name, exact=True).click()
        return self.tab.get_by_role("tabpanel")

    def save(self, control: Locator, folder: Path) -> Path:
        """The file that a click on `control` downloads."""
        with self.tab.expect_download() as download:
            control.click()
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def download(self, folder: Path) -> Path:
        return self.save(self.button("Download workbook"), folder)
