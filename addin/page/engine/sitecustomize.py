"""Python runs this first, in the browser alone. It takes two needless costs out of the start.

web/worker.js turns the garbage collector on again, once what lasts has been imported.
"""

import dataclasses
import gc
from collections.abc import Callable
from typing import Any

# Python 3.12 compiles up to six methods for each dataclass, of which most are never called.
_create_method = dataclasses._create_fn  # type: ignore[attr-defined]


def _create_when_called(name: str, *parts: Any, **options: Any) -> Callable[..., Any]:
    if name == "__init__":
        return _create_method(name, *parts, **options)
    created = None

    def method(*arguments: Any) -> Any:
        nonlocal created
        created = created or _create_method(name, *parts, **options)
        return created(*arguments)

    method.__name__ = name
    return method


gc.disable()
dataclasses._create_fn = _create_when_called  # type: ignore[attr-defined]
