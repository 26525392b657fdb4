"""Several workbooks at a time, in processes that are started the same way on every system."""

import contextlib
import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection, wait
from typing import Any

from workbook.command.job import Job, Receipt, failure, perform, skipped

_SECONDS_BETWEEN_LOOKS = 0.1
_CRASH = "Its process ended unexpectedly, perhaps for lack of memory. Try --jobs 1."


def _serve(connection: Connection, stopping: Any) -> None:
    # Ctrl-C reaches every process of the terminal; the parent decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with contextlib.suppress(EOFError, OSError):  # The parent is gone.
        while True:
            job = connection.recv()
            connection.send(perform(job, None, lambda: bool(stopping.value), threads=1))


def in_parallel(
    jobs: list[Job], workers: int, stop: Callable[[], bool], show: Callable[[int], None]
) -> Iterator[Receipt]:
    """The receipts, in the order of `jobs`. `show` is told how many are finished.

    A process pool would fail every job when one process dies, so each worker has its own pipe.
    """
    context = multiprocessing.get_context("spawn")
    stopping = context.RawValue("b", 0)
    waiting, finished = deque(enumerate(jobs)), dict[int, Receipt]()
    idle: list[Any] = []
    busy: dict[Any, int] = {}
    processes = []

    def start() -> Any:
        ours, theirs = context.Pipe()
        processes.append(context.Process(target=_serve, args=(theirs, stopping), daemon=True))
        processes[-1].start()
        theirs.close()
        return ours

    def lost(index: int) -> Receipt:
        return skipped(jobs[index]) if stop() else failure(jobs[index], _CRASH)

    try:
        for turn in range(len(jobs)):
            while turn not in finished:
                stopping.value = stop()
                while waiting and len(busy) < workers:
                    index, job = waiting.popleft()
                    if stopping.value:
                        finished[index] = skipped(job)
                        continue
                    connection = idle.pop() if idle else start()
                    busy[connection] = index
                    with contextlib.suppress(OSError):  # A dead worker shows when it is read.
                        connection.send(job)
                ready: list[Any] = wait(list(busy), _SECONDS_BETWEEN_LOOKS)
                for connection in ready:
                    index = busy.pop(connection)
                    try:
                        finished[index] = connection.recv()
                        idle.append(connection)
                    except (EOFError, OSError):
                        finished[index] = lost(index)
                show(len(finished))
            yield finished[turn]
    finally:
        for process in processes:
            process.terminate()
            process.join()
