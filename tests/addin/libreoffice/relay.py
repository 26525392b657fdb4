"""Serves excel.py's objects over standard input and output, a line of JSON for each request."""

import json
import sys
import time

import uno
from excel import Application

ACTIONS = {
    "get": getattr,
    "set": setattr,
    "call": lambda target, arguments, named: target(*arguments, **dict(named)),
    "list": list,
}


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    deadline = time.monotonic() + 120
    while True:
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except Exception:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def serve(objects):
    def packed(thing):
        objects.append(thing)
        return {"handle": len(objects) - 1}

    for line in sys.stdin:
        action, *arguments = json.loads(line, object_hook=lambda found: objects[found["handle"]])
        try:
            reply = {"value": ACTIONS[action](*arguments)}
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(reply, default=packed), flush=True)


if __name__ == "__main__":
    serve([Application(connect(sys.argv[1]))])
