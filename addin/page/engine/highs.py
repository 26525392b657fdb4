"""Stands in for `highspy` in the browser, where HiGHS is a WebAssembly module of its own.

It has only what `solver.programs` uses, under highspy's names. The numbers are those of HiGHS's
C interface, which highs-js exposes as `raw`.
"""

from collections.abc import Callable
from enum import IntEnum
from types import SimpleNamespace
from typing import Any, ClassVar

import highs_js
import numpy as np
from js import Object
from numpy.typing import ArrayLike
from pyodide.ffi import create_proxy, to_js

HighsStatus = IntEnum("HighsStatus", "kError kOk kWarning", start=-1)
HighsBasisStatus = IntEnum("HighsBasisStatus", "kLower kBasic kUpper kZero kNonbasic", start=0)
HighsModelStatus = IntEnum(
    "HighsModelStatus",
    "kNotset kLoadError kModelError kPresolveError kSolveError kPostsolveError kModelEmpty "
    "kOptimal kInfeasible kUnboundedOrInfeasible kUnbounded kObjectiveBound kObjectiveTarget "
    "kTimeLimit kIterationLimit kUnknown kSolutionLimit kInterrupt kMemoryLimit kHighsInterrupt",
    start=0,
)
MatrixFormat = SimpleNamespace(kColwise=1)
ObjSense = SimpleNamespace(kMinimize=1)
HighsBasis = SimpleNamespace  # The C interface takes every basis as alien, and completes it.

_CALLBACKS = {
    "cbSimplexInterrupt": 1,
    "cbIpmInterrupt": 2,
    "cbMipImprovingSolution": 4,
    "cbMipInterrupt": 6,
}


def _floats(values: ArrayLike) -> Any:
    return to_js(np.ascontiguousarray(values, np.float64))


def _ints(values: ArrayLike) -> Any:
    return to_js(np.ascontiguousarray(values, np.int32))


def _array(typed: Any, dtype: type = np.float64) -> np.ndarray:
    return np.frombuffer(typed.to_memoryview(), dtype)


def _object(**fields: Any) -> Any:
    return to_js(fields, dict_converter=Object.fromEntries)


class _Fields:
    """Attributes that are read from HiGHS only when they are asked for."""

    def __init__(self, read: Callable[[str], Any]) -> None:
        self._read = read

    def __getattr__(self, name: str) -> Any:
        return self._read(name)


class Highs:
    # A callback may solve a program of its own. Destroying that model while the outer one runs
    # crashes highs-js, so it is only emptied, and waits here until nothing is running.
    _running = 0
    _finished: ClassVar[list[Any]] = []

    def __init__(self) -> None:
        self._model = highs_js.raw.createModel()
        self._listeners: dict[int, list[Callable[[Any], None]]] = {}
        for name, kind in _CALLBACKS.items():
            listeners = self._listeners[kind] = []
            setattr(self, name, SimpleNamespace(subscribe=listeners.append))

    def __del__(self) -> None:
        """No garbage collector sees into the other module's memory."""
        Highs._finished.append(self._model)
        if Highs._running:
            self._model.releaseMemory()
        while Highs._finished and not Highs._running:
            Highs._finished.pop().dispose()

    def setOptionValue(self, name: str, value: Any) -> None:
        self._model.setOptionValue(name, value.item() if isinstance(value, np.generic) else value)

    def passModel(
        self, columns: int, rows: int, entries: int, _format: int, sense: int, offset: float,
        cost: ArrayLike, lower: ArrayLike, upper: ArrayLike, low: ArrayLike, high: ArrayLike,
        starts: ArrayLike, indices: ArrayLike, values: ArrayLike, whole: ArrayLike,
    ) -> None:  # fmt: skip
        shape = {"numCols": int(columns), "numRows": int(rows)}
        matrix = _object(
            format="csc",
            starts=_ints(np.append(starts, entries)),
            indices=_ints(indices),
            values=_floats(values),
            **shape,
        )
        model = _object(
            sense=sense,
            offset=float(offset),
            colCost=_floats(cost),
            colLower=_floats(lower),
            colUpper=_floats(upper),
            rowLower=_floats(low),
            rowUpper=_floats(high),
            matrix=matrix,
            integrality=_ints(whole) if np.any(whole) else None,
            **shape,
        )
        self._model.passModel(model)

    def setBasis(self, basis: HighsBasis) -> None:
        statuses = _object(colStatus=_ints(basis.col_status), rowStatus=_ints(basis.row_status))
        self._model.setBasis(statuses)

    def getBasis(self) -> HighsBasis:
        basis = self._model.getBasis().value
        columns, rows = _array(basis.colStatus, np.int32), _array(basis.rowStatus, np.int32)
        return HighsBasis(col_status=columns, row_status=rows)

    def run(self) -> HighsStatus:
        callback = create_proxy(self._hear)
        Highs._running += 1
        try:
            self._model.setCallback(callback)
            for kind, listeners in self._listeners.items():
                if listeners:
                    self._model.startCallback(kind)
            return HighsStatus(self._model.run().status)
        finally:
            Highs._running -= 1
            self._model.setCallback(None)
            callback.destroy()

    def _hear(self, event: Any) -> None:
        def read(name: str) -> Any:
            value = getattr(event.data, name)
            return _array(value) if name == "mip_solution" else value

        heard = SimpleNamespace(data_out=_Fields(read), interrupt=lambda: event.interrupt())
        for listener in self._listeners[event.type]:
            listener(heard)

    def getModelStatus(self) -> HighsModelStatus:
        return HighsModelStatus(self._model.getModelStatus())

    def getInfo(self) -> _Fields:
        # A run that fails has no figures. highspy then gives zeros, which say "no solution".
        return _Fields(lambda name: getattr(self._model.getInfoValue(name), "value", 0))

    def getSolution(self) -> SimpleNamespace:
        if self.getModelStatus() in (HighsModelStatus.kNotset, HighsModelStatus.kModelEmpty):
            # highs-js would throw, where highspy gives an empty solution.
            return SimpleNamespace(col_value=np.zeros(0), row_dual=np.zeros(0), dual_valid=False)
        solution = self._model.getSolution().value
        return SimpleNamespace(
            col_value=_array(solution.colValue),
            row_dual=_array(solution.rowDual),
            dual_valid=self.getInfo().dual_solution_status != 0,
        )

    def getBasicVariables(self) -> tuple[HighsStatus, np.ndarray]:
        found = self._model.getBasicVariables()
        basic = _array(found.value, np.int32) if found.status >= 0 else np.zeros(0, np.int32)
        return HighsStatus(found.status), basic
