"""Does work on other cores, each job in a fresh interpreter.

`multiprocessing` would run the caller's script again in every worker unless it has a main guard,
and cannot end a solve on request. So a worker is a plain child that reads one job and answers it.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

_COMMAND = "from solver.answers.processes import serve; serve()"
Answer = TypeVar("Answer")


class Worker(Generic[Answer]):
    """Calls `job`, which must be picklable, in a child. `answer` stays None if that fails."""

    def __init__(self, job: Callable[[], Answer]) -> None:
        self.answer: Answer | None = None
        self._child = _start()
        self._pipes = threading.Thread(
            target=self._exchange, args=(pickle.dumps(job),), daemon=True
        )
        self._pipes.start()

    def done(self, waiting: float = 0.0) -> bool:
        """Whether it has ended, within so many seconds."""
        self._pipes.join(waiting)
        return not self._pipes.is_alive()

    def kill(self) -> None:
        if self._child and not self.done():
            self._child.kill()
            self._pipes.join()

    def _exchange(self, job: bytes) -> None:
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            if self._child and (output := self._child.communicate(job)[0]):
                self.answer = pickle.loads(output) if self._child.returncode == 0 else None


def _start() -> subprocess.Popen[bytes] | None:
    # -P and the path make the child import exactly what this process did.
    path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
    try:
        return subprocess.Popen(
            [sys.executable or "", "-P", "-c", _COMMAND],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None


def serve() -> None:
    """A worker's whole life."""
    pickle.dump(pickle.load(sys.stdin.buffer)(), sys.stdout.buffer)
