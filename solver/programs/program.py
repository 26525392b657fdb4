"""A linear or mixed-integer program built from arrays, and the one place that calls HiGHS."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Bools, Floats, Ints, sum_by

_STATUS = highspy.HighsModelStatus
_PLACE = highspy.HighsBasisStatus
_PLACES = np.array([_PLACE.kLower, _PLACE.kBasic, _PLACE.kUpper], object)
# A linear program with fewer rows ends before anyone notices that it cannot be stopped.
_NOTICEABLE_ROWS = 4000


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
    """The keys of the basic columns, of the columns at their top, and of the tight rows."""

    basic: Ints
    at_top: Ints
    tight: Ints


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
        self._row_keys.append(keys := _keys(name, ids))
        count = len(keys)
        self._rows.append(tuple(np.full(count, part, float) for part in (low, high, size)))
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def put(self, rows: Ints, columns: Ints, values: ArrayLike) -> None:
        """Add entries, each position at most once. One row, or one value, may serve for all."""
        self._entries.append((np.full(len(columns), rows), columns, np.full(len(columns), values)))

    def dualised(self, duals: Floats) -> tuple[float, Floats]:
        """The Lagrangian's constant and reduced costs. Any multipliers at all give valid ones."""
        low, high, _ = _joined(self._rows)
        row, column, value = _joined(self._entries)
        limit = np.where(duals > 0, low, high)
        duals = np.where(np.isfinite(limit), duals, 0)
        charged = sum_by(column, value * duals[row], self.column_count)
        constant = self.offset + duals[duals != 0] @ limit[duals != 0]
        return float(constant), _joined(self._columns)[0] - charged

    def solve(
        self,
        seconds: float,
        stop: Callable[[], bool] | None = None,
        cutoff: float = np.inf,
        basis: Basis | None = None,
        watch: Callable[[float, Floats | None], None] | None = None,
        **settings: Any,
    ) -> Answer:
        """`watch` is told of a mixed-integer search's bound, and of each better solution."""
        cost, lower, upper, whole = _joined(self._columns)
        low, high, size = _joined(self._rows)
        row, column, value = _joined(self._entries)
        order = np.flatnonzero(value)
        order = order[np.argsort(column[order], kind="stable")]
        starts = np.searchsorted(column[order], np.arange(self.column_count))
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
            self.column_count, self.row_count, len(order),
            int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize),
            self.offset / self.unit, cost / self.unit, lower, upper, low / size, high / size,
            starts, row[order], (value / size[row])[order], whole.astype(np.int32),
        )  # fmt: skip
        mixed = bool(whole.any())
        if basis is not None:
            highs.setBasis(self._for_highs(basis, high))
        self._listen(highs, mixed, stop, watch)
        if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _STATUS.kNotset:
            # The caller's own use of HiGHS has already fixed its number of threads.
            highs.setOptionValue("threads", 0)
            highs.run()

        status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
        if status in (_STATUS.kInfeasible, _STATUS.kObjectiveBound):
            return Answer(True, np.inf)
        finished = status == _STATUS.kOptimal
        values = np.array(solution.col_value) if info.primal_solution_status == 2 else None
        if mixed:
            stopped = (_STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit)
            bound = info.mip_dual_bound * self.unit if finished or status in stopped else -np.inf
            return Answer(finished, bound, values)
        duals = np.array(solution.row_dual) * self.unit / size if solution.dual_valid else None
        if finished:
            values = np.array(solution.col_value)
        bound = info.objective_function_value * self.unit if finished else -np.inf
        basis = None
        if values is not None and info.basis_validity:
            basic = highs.getBasicVariables()[1]  # type: ignore[attr-defined]
            basis = self._basis(basic, values >= upper)
        return Answer(finished, bound, values, duals, basis)

    def basis_of(self, basic_columns: Ints, tight_rows: Ints) -> Basis:
        """A guess to start from. The other columns are at their lower bounds."""
        columns, rows = np.concatenate(self._column_keys), np.concatenate(self._row_keys)
        return Basis(columns[basic_columns], columns[:0], rows[tight_rows])

    def _basis(self, basic: Ints, at_top: Bools) -> Basis:
        columns, rows = np.concatenate(self._column_keys), np.concatenate(self._row_keys)
        tight = np.delete(rows, -1 - basic[basic < 0])
        return Basis(columns[basic[basic >= 0]], columns[at_top], tight)

    def _for_highs(self, basis: Basis, row_tops: Floats) -> highspy.HighsBasis:
        columns, rows = np.concatenate(self._column_keys), np.concatenate(self._row_keys)
        start = highspy.HighsBasis()
        start.alien = True  # HiGHS completes it, as rows and columns have come and gone.
        codes = np.where(_among(columns, basis.basic), 1, 2 * _among(columns, basis.at_top))
        start.col_status = _PLACES[codes].tolist()
        codes = np.where(_among(rows, basis.tight), 2 * (row_tops < np.inf), 1)
        start.row_status = _PLACES[codes].tolist()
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
