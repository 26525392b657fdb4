"""Excel's state around a click: its settings, its status bar, and one run at a time."""

import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import gettempdir
from threading import Event
from typing import TypeVar

import xlwings

from addin.live.connection import ExcelError
from solver.result import Progress, Result, Status, relative_gap

Answer = TypeVar("Answer")

_SECONDS_BETWEEN_UPDATES = 0.1  # about as long as a key is held down
_WHILE_WRITING = {"screen_updating": False, "enable_events": False, "calculation": "manual"}


@contextmanager
def quiet(app: xlwings.App) -> Iterator[None]:
    """No redrawing, events or calculation. Each is restored, even if another cannot be."""
    with ExitStack() as stack:
        for name, value in _WHILE_WRITING.items():
            stack.callback(setattr, app, name, getattr(app, name))
            setattr(app, name, value)
        yield


@contextmanager
def only_run(app: xlwings.App) -> Iterator[None]:
    """On a Mac the button works while Python runs, so a double click would start it twice."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    with Path(gettempdir(), f"vendorplan-{app.pid}.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ExcelError("VendorPlan is still working on the last click.") from None
        yield


def watched(
    app: xlwings.App,
    work: Callable[[Callable[[Progress], None], Callable[[], bool]], Answer],
    escaped: Callable[[], bool] = lambda: False,
    planned: Sequence[Result] = (),
) -> Answer:
    """Call `work(progress, stop)`, keep its progress in the status bar, and stop it if `escaped`.

    `planned` is a list that `work` puts its plan in, while the comparisons are still to come.
    It gets a thread of its own: COM answers only the thread that connected, and a busy Excel
    must not use up the solver's time.
    """
    latest: Progress | None = None
    abandoned = Event()

    def note(progress: Progress) -> None:
        nonlocal latest
        latest = progress

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(work, note, abandoned.is_set)
        try:
            while not wait([running], _SECONDS_BETWEEN_UPDATES).done:
                if escaped():
                    abandoned.set()
                with suppress(Exception):  # Excel refuses while a cell is being edited.
                    if abandoned.is_set():
                        app.status_bar = "VendorPlan: stopping"
                    elif latest:
                        app.status_bar = status_line(latest, *planned)
        finally:
            abandoned.set()
    return running.result()


def status_line(progress: Progress, plan: Result | None = None) -> str:
    clock = f"{progress.seconds:.0f} s"
    if progress.seconds <= progress.time_limit:
        clock += f" of {progress.time_limit:g}"
    if plan and plan.status is Status.OPTIMAL:
        found = f"the best plan costs {plan.total_cost:,.0f}, proven"
        return f"VendorPlan: {found}  |  {progress.stage}  |  {clock}  |  Esc shows it now"
    parts = [f"VendorPlan: {progress.stage}", clock]
    if progress.cost is not None:
        parts.append(f"best plan {progress.cost:,.0f}")
    if (gap := relative_gap(progress.cost, progress.lower_bound)) is not None:
        parts.append(f"proven gap {gap:.2%}")
    return "  |  ".join([*parts, "Esc shows it now" if plan else "Esc stops"])
