"""Python runs this first, in the browser alone. It takes needless costs out of the start."""

import dataclasses
import gc
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

_OBJECTS_BETWEEN_COLLECTIONS = 20_000  # Python's 700 suits a program that runs for long.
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


def started() -> None:
    """What has been imported lasts, so the garbage collector need never look at it."""
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()


gc.disable()
dataclasses._create_fn = _create_when_called  # type: ignore[attr-defined]
for _help in ("numpy._core._add_newdocs", "numpy._core._add_newdocs_scalars"):  # only docstrings
    sys.modules[_help] = ModuleType(_help)
