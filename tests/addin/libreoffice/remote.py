"""Objects in the relay's process, used as pywin32 uses COM objects."""

import json
import os
import subprocess
from pathlib import Path

from tests.addin.windows import ComError


def plain_environment():
    """Without the settings of a virtual environment, which would mislead another Python."""
    return {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}


class Relay:
    def __init__(self, python, pipe):
        self.calls = []  # the name and, where it was set, the short value of each member used
        self._process = subprocess.Popen(
            [python, "-B", Path(__file__).with_name("relay.py"), pipe],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=plain_environment(),
        )
        self.application = Remote(self, 0)

    def ask(self, *request):
        print(json.dumps(request, default=vars_of), file=self._process.stdin, flush=True)
        reply = json.loads(self._process.stdout.readline() or '{"error": "the relay stopped"}')
        if "error" in reply:
            raise ComError(reply["error"])
        return self._unpacked(reply["value"])

    def _unpacked(self, value):
        if isinstance(value, list):
            return tuple(map(self._unpacked, value))
        return Remote(self, value["handle"]) if isinstance(value, dict) else value

    def close(self):
        self._process.communicate(timeout=60)


def vars_of(remote):
    return {"handle": remote._handle}


class Remote:
    def __init__(self, relay, handle):
        vars(self).update(_relay=relay, _handle=handle)

    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        self._relay.calls.append([name])
        return self._relay.ask("get", self, name)

    def __setattr__(self, name, value):
        self._relay.calls.append([name, value if isinstance(value, str | int) else None])
        self._relay.ask("set", self, name, value)

    def __call__(self, *arguments, **named):
        return self._relay.ask("call", self, arguments, list(named.items()))

    def __iter__(self):
        return iter(self._relay.ask("list", self))
