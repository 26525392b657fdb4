"""A linear or mixed-integer program built from arrays, and the one place that calls HiGHS."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.arrays import Bools, Floats, Ints, sum_by

_STATUS = highspy.HighsModelStatus
_PLACE = highspy.HighsBasisStatus
_PLACES = np.array([_PLACE.kLower, _PLACE.kBasic, _PLACE.kUpper], object)
# A linear program with fewer rows ends before anyone notices that it cannot be stopped.
_NOTICEABLE_ROWS = 4000
# Settings for a small mixed-integer program, where these heuristics outlast the whole search.
NO_SUB_SEARCHES: dict[str, Any] = {
    f"mip_heuristic_run_{name}": False
    for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")
}


@dataclass(frozen=True, eq=False)
class Answer:
    """`bound` is infinite when nothing is feasible, or nothing lies below the cutoff."""

    finished: bool
    bound: float
    values: Floats | None = None
    duals: Floats | None = None
    basis: "Basis | None" = None


@dataclass(frozen=True, eq=False)
class Basis:
    """The places of the `basic` columns, and of the `tight` rows, among a program's keys.

    `native` is HiGHS's own record, which serves only the program that it came from.
    """

    column_keys: Ints
    row_keys: Ints
    basic: Ints
    at_top: Bools
    tight: Ints
    native: Any = None


class _Arrays(NamedTuple):
    """A program's blocks joined, with its entries sorted by column."""

    column_keys: Ints
    cost: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    whole: NDArray[np.int32]
    row_keys: Ints
    low: Floats
    high: Floats
    size: Floats
    starts: NDArray[np.int32]
    row: NDArray[np.int32]
    column: Ints
    value: Floats


def _keys(name: str, ids: Ints | int) -> Ints:
    # In a browser numpy's default integer has only 32 bits.
    numbers = (np.arange(ids) if isinstance(ids, int) else ids).astype(np.int64)
    return numbers + (zlib.crc32(name.encode()) << 31)


def _among(keys: Ints, known: Ints) -> Bools:
    known = np.append(np.sort(known), -1)
    return known[np.searchsorted(known[:-1], keys)] == keys


def _joined(parts: list[tuple[Any, ...]]) -> list[Any]:
    return [np.concatenate(column) for column in zip(*parts, strict=True)]


class Program:
    """Minimise cost · z + offset. HiGHS sees costs in `unit`s and each row scaled to size 1."""

    def __init__(self, offset: float, unit: float) -> None:
        self.offset, self.unit = offset, unit
        self.column_count = self.row_count = 0
        none = np.zeros(0, int)
        self._columns: list[tuple[Any, ...]] = []
        self._column_keys: list[Ints] = []
        self._row_keys: list[Ints] = [none]
        self._rows: list[tuple[Any, ...]] = [(np.zeros(0),) * 3]
        self._entries: list[tuple[Any, ...]] = [(none, none, np.zeros(0))]

    def add_columns(
        self,
        name: str,
        cost: Floats,
        low: ArrayLike = 0.0,
        high: ArrayLike = 1.0,
        whole: ArrayLike = False,
        ids: Ints | None = None,
    ) -> Ints:
        """`ids` name the columns within this block, so that a like program's basis carries over."""
        vars(self).pop("_arrays", None)
        self._column_keys.append(_keys(name, len(cost) if ids is None else ids))
        self._columns.append((cost, *(np.full(len(cost), part) for part in (low, high, whole))))
        self.column_count += len(cost)
        return np.arange(self.column_count - len(cost), self.column_count)

    def add_rows(
        self,
        name: str,
        ids: Ints | int,
        low: ArrayLike,
        high: ArrayLike,
        size: ArrayLike = 1.0,
    ) -> Ints:
        """Empty rows whose terms will be of about the given `size`."""
        vars(self).pop("_arrays", None)
        self._row_keys.append(keys := _keys(name, ids))
        count = len(keys)
        self._rows.append(tuple(np.full(count, part, float) for part in (low, high, size)))
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def put(self, rows: Ints, columns: Ints, values: ArrayLike) -> None:
        """Add entries, each position at most once. One row, or one value, may serve for all."""
        vars(self).pop("_arrays", None)
        self._entries.append((np.full(len(columns), rows), columns, np.full(len(columns), values)))

    @cached_property
    def _arrays(self) -> _Arrays:
        cost, lower, upper, whole = _joined(self._columns)
        low, high, size = _joined(self._rows)
        row, column, value = _joined(self._entries)
        order = np.flatnonzero(value)
        order = order[np.argsort(column[order], kind="stable")]
        row, column, value = (
            row[order].astype(np.int32),
            column[order].astype(np.int32),
            value[order],
        )
        self._entries = [(row, column, value)]  # A tree keeps hundreds of programs.
        starts = np.searchsorted(column, np.arange(self.column_count))
        return _Arrays(
            np.concatenate(self._column_keys), cost, lower, upper, whole.astype(np.int32),
            np.concatenate(self._row_keys), low, high, size,
            starts.astype(np.int32), row, column, value,
        )  # fmt: skip

    @property
    def entry_count(self) -> int:
        return len(self._arrays.value)

    def dualised(self, duals: Floats) -> tuple[float, Floats]:
        """The Lagrangian's constant and reduced costs. Any multipliers at all give valid ones."""
        arrays = self._arrays
        limit = np.where(duals > 0, arrays.low, arrays.high)
        duals = np.where(np.isfinite(limit), duals, 0)
        charges = arrays.value * duals.take(arrays.row)
        constant = self.offset + duals[duals != 0] @ limit[duals != 0]
        return float(constant), arrays.cost - sum_by(arrays.column, charges, self.column_count)

    def solve(
        self,
        seconds: float,
        stop: Callable[[], bool] | None = None,
        cutoff: float = np.inf,
        basis: Basis | None = None,
        watch: Callable[[float, Floats | None], None] | None = None,
        *,
        fixed: tuple[Ints, Floats] | None = None,
        **settings: Any,
    ) -> Answer:
        """`watch` is told of a mixed-integer search's bound, and of each better solution.

        `fixed` gives some columns a value, for this solve only.
        """
        arrays = self._arrays
        lower, upper, size = arrays.lower.copy(), arrays.upper.copy(), arrays.size
        if fixed is not None:
            lower[fixed[0]] = upper[fixed[0]] = fixed[1]
        highs = highspy.Highs()
        settings = {
            "output_flag": False,
            "threads": 1,
            "time_limit": max(seconds, 1e-3),
            **settings,
        }
        if cutoff < np.inf:
            settings["objective_bound"] = cutoff / self.unit
        for name, setting in settings.items():
            highs.setOptionValue(name, setting)
        highs.passModel(
            self.column_count, self.row_count, len(arrays.value),
            int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize),
            self.offset / self.unit, arrays.cost / self.unit, lower, upper,
            arrays.low / size, arrays.high / size,
            arrays.starts, arrays.row, arrays.value / size.take(arrays.row), arrays.whole,
        )  # fmt: skip
        mixed = bool(arrays.whole.any())
        if basis is not None:
            highs.setBasis(self._for_highs(basis))
        self._listen(highs, mixed, stop, watch)
        if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _STATUS.kNotset:
            # The caller's own use of HiGHS has already fixed its number of threads.
            highs.setOptionValue("threads", 0)
            highs.run()

        status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
        if status in (_STATUS.kInfeasible, _STATUS.kObjectiveBound):
            return Answer(True, np.inf)
        finished = status == _STATUS.kOptimal
        valued = info.primal_solution_status == 2 or (finished and not mixed)
        values = np.array(solution.col_value) if valued else None
        if mixed:
            stopped = (_STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit)
            bound = info.mip_dual_bound * self.unit if finished or status in stopped else -np.inf
            return Answer(finished, bound, values)
        duals = np.array(solution.row_dual) * self.unit / size if solution.dual_valid else None
        bound = info.objective_function_value * self.unit if finished else -np.inf
        basis = None
        if values is not None and info.basis_validity:
            basic = highs.getBasicVariables()[1]  # type: ignore[attr-defined]
            tight = np.delete(np.arange(self.row_count), -1 - basic[basic < 0])
            keys = arrays.column_keys, arrays.row_keys
            basis = Basis(*keys, basic[basic >= 0], values >= upper, tight, highs.getBasis())
        return Answer(finished, bound, values, duals, basis)

    def basis_of(self, basic_columns: Ints, tight_rows: Ints) -> Basis:
        """A guess to start from. The other columns are at their lower bounds."""
        keys = self._arrays.column_keys, self._arrays.row_keys
        return Basis(*keys, basic_columns, np.zeros(self.column_count, bool), tight_rows)

    def _for_highs(self, basis: Basis) -> highspy.HighsBasis:
        arrays, known = self._arrays, basis.column_keys
        if basis.native is not None and known is arrays.column_keys:
            return basis.native
        start = highspy.HighsBasis()
        start.alien = True  # HiGHS completes it, as rows and columns have come and gone.
        basic, at_top = (
            _among(arrays.column_keys, known[at]) for at in (basis.basic, basis.at_top)
        )
        start.col_status = _PLACES[np.where(basic, 1, 2 * at_top)].tolist()
        tight = _among(arrays.row_keys, basis.row_keys[basis.tight])
        start.row_status = _PLACES[np.where(tight, 2 * (arrays.high < np.inf), 1)].tolist()
        return start

    def _listen(
        self,
        highs: highspy.Highs,
        mixed: bool,
        stop: Callable[[], bool] | None,
        watch: Callable[[float, Floats | None], None] | None,
    ) -> None:
        def poll(event: Any) -> None:
            if watch and mixed:
                watch(event.data_out.mip_dual_bound * self.unit, None)
            if stop and stop():
                event.interrupt()

        if mixed:
            highs.cbMipInterrupt.subscribe(poll)
            if watch:
                highs.cbMipImprovingSolution.subscribe(
                    lambda event: watch(-np.inf, np.array(event.data_out.mip_solution))
                )
        elif stop and self.row_count > _NOTICEABLE_ROWS:
            highs.cbSimplexInterrupt.subscribe(poll)
            highs.cbIpmInterrupt.subscribe(poll)
