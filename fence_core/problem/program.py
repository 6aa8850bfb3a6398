"""A mixed-integer linear program as plain arrays, and HiGHS set up to maximise it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fence_core.arrays import Floats, Ints
from fence_core.errors import Cancelled
from fence_core.text.language import tr

ShouldStop = Callable[[], bool] | None

# These LPs are nearly tight, so plain branching beats restarts, cuts and strong branching.
PLAIN_BRANCHING: dict[str, Any] = {
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pool_soft_limit": 50,
    "mip_pscost_minreliable": 1,
}


@dataclass
class Program:
    """Maximise gain x column. Build it in blocks; scalars stand for a whole block."""

    column_count: int = 0
    row_count: int = 0
    _columns: list[tuple[np.ndarray, ...]] = field(default_factory=list)
    _rows: list[tuple[np.ndarray, ...]] = field(default_factory=list)
    _entries: list[tuple[np.ndarray, ...]] = field(default_factory=list)

    def add_columns(
        self, gains: Floats, *, low: Any = 0.0, high: Any = 1.0, whole: Any = False
    ) -> Ints:
        self._columns.append(_flat(gains, low, high, whole))
        self.column_count += gains.size
        return np.arange(self.column_count - gains.size, self.column_count).reshape(gains.shape)

    def add_rows(self, count: int, *, low: Any = -np.inf, high: Any = np.inf) -> Ints:
        self._rows.append(_flat(np.empty(count), low, high)[1:])
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def put(self, rows: Any, columns: Any, values: Any) -> None:
        """Set coefficients, each cell at most once."""
        self._entries.append(_flat(rows, columns, values))

    def load(self, **options: Any) -> Any:
        """A silent HiGHS holding this program, ready to run."""
        import highspy  # Most layouts are scored without it, and it is slow to import.

        gains, low, high, whole = map(np.concatenate, zip(*self._columns, strict=True))
        row_low, row_high = map(np.concatenate, zip(*self._rows, strict=True))
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        order = np.argsort(rows, kind="stable")
        order = order[values[order] != 0]
        highs: Any = highspy.Highs()
        defaults = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-7}
        for name, value in (defaults | options).items():
            highs.setOptionValue(name, value)
        highs.passModel(
            self.column_count,
            self.row_count,
            len(order),
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMaximize),
            0.0,
            *(part.astype(float) for part in (gains, low, high, row_low, row_high)),
            np.searchsorted(rows[order], np.arange(self.row_count)).astype(np.int32),
            columns[order].astype(np.int32),
            values[order].astype(float),
            whole.astype(np.int32),
        )
        return highs


def run(highs: Any, should_stop: ShouldStop) -> None:
    """Raises `Cancelled` if stopped."""
    if should_stop is not None:
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(should_stop()))
        if highs.getNumCol() > 20_000:  # Smaller LPs end sooner than it pays to ask.
            highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(should_stop()))
    highs.run()
    highs.cbMipInterrupt.clear()
    highs.cbSimplexInterrupt.clear()
    if should_stop is not None and should_stop():
        raise Cancelled(tr("Stopped while scoring a layout."))


def solution(highs: Any) -> Floats | None:
    """The best column values that a run found, if any."""
    feasible = highs.getInfo().primal_solution_status == 2
    return np.array(highs.getSolution().col_value) if feasible else None


def _flat(*parts: Any) -> tuple[np.ndarray, ...]:
    return tuple(part.ravel() for part in np.broadcast_arrays(*parts))
