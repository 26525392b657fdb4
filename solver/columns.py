"""What all input tables share: columns as read-only arrays, with a value that stands for blank."""

from collections.abc import Mapping, Sequence
from dataclasses import field, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Ints

# The buyer's own columns by heading. A value is a text, a number, or None for a blank.
Attributes = Mapping[str, Sequence[Any]] | NDArray[np.void] | None


def column(blank: float, dtype: type = float, default: object = None, signed: bool = False) -> Any:
    """A field of a `Table`. Its amounts must be finite, and 0 or more unless it is `signed`."""
    return field(default=default, metadata={"blank": blank, "dtype": dtype, "signed": signed})


class Table:
    """Turns each column into a read-only array as long as the first one.

    `attributes` becomes a structured array, which can be indexed by heading or by rows.
    """

    def __len__(self) -> int:
        return len(getattr(self, next(iter(self.__dataclass_fields__))))  # type: ignore[attr-defined]

    def __post_init__(self) -> None:
        for each in fields(self):  # type: ignore[arg-type]
            given = getattr(self, each.name)
            if each.name == "attributes":
                values = _structured(given, len(self))
            elif each.metadata:
                values = _filled(each.name, given, len(self), **each.metadata)
            else:
                continue
            values.flags.writeable = False
            object.__setattr__(self, each.name, values)

    def take(self, rows: Ints) -> Self:
        """A table of these rows, in this order. A row may be taken more than once."""
        taken: dict[str, Any] = {}
        for each in fields(self):  # type: ignore[arg-type]
            values = getattr(self, each.name)
            if isinstance(values, np.ndarray):
                taken[each.name] = values[rows]
            elif isinstance(values, dict):
                pairs = enumerate(rows.tolist())
                taken[each.name] = {new: values[old] for new, old in pairs if old in values}
            else:
                taken[each.name] = tuple(values[row] for row in rows.tolist())
        return replace(self, **taken)  # type: ignore[type-var]


def _filled(name: str, given: Any, rows: int, blank: float, dtype: type, signed: bool) -> NDArray:
    values: NDArray = np.empty(rows, dtype)
    values[:] = blank if given is None else given
    if dtype is float and given is not None:
        usable = np.isfinite(values) & (signed | (values >= 0)) | (values == blank)
        if not (usable | (np.isnan(values) & np.isnan(blank))).all():
            raise ValueError(f"{name} must hold finite amounts{'' if signed else ' of 0 or more'}")
    return values


def _structured(given: Attributes, rows: int) -> NDArray[np.void]:
    if isinstance(given, np.ndarray):
        if given.dtype.names and len(given) != rows:
            raise ValueError("attributes must have a value for each row")
        return given.copy() if given.dtype.names else np.zeros(rows, [])
    values = np.zeros(rows, [(heading, object) for heading in given or ()])
    for heading, cells in (given or {}).items():
        values[heading] = np.array(cells, object)
    return values
