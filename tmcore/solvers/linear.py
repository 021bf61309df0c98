"""A linear programme that grows row by row, and is solved again from its last basis.

It is HiGHS's own interface: SciPy's starts afresh at every call, cannot be stopped, and changes the
warning filters, which is not safe in threads.
"""

import highspy
import numpy as np

from ..cancel import Halt
from ..numpy_types import Floats

# The simplex method runs this many iterations between two looks at `halt`.
_ITERATIONS_AT_ONCE = 200
_MOST_ITERATIONS = 200_000
_STATUS = highspy.HighsModelStatus


class LinearProgramme:
    def __init__(self, lower: Floats, upper: Floats, halt: Halt) -> None:
        self._highs, self._halt = highspy.Highs(), halt
        options: dict[str, bool | str | int] = {
            "output_flag": False,
            "presolve": "off",
            "solver": "simplex",
            "parallel": "off",
            "simplex_iteration_limit": _ITERATIONS_AT_ONCE,
        }
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        self._highs.addVars(len(lower), lower, upper)
        self._columns = np.arange(len(lower), dtype=np.int32)

    @property
    def rows(self) -> int:
        return self._highs.getNumRow()

    def add_rows(self, matrix: Floats, low: float | Floats, high: float | Floats) -> None:
        count, width = matrix.shape
        starts, columns = width * np.arange(count, dtype=np.int32), np.tile(self._columns, count)
        lows, highs = (np.full(count, bound, dtype=np.float64) for bound in (low, high))
        self._highs.addRows(count, lows, highs, matrix.size, starts, columns, matrix.ravel())

    def drop_slackest(self, first: int, keep: int) -> None:
        """Of the rows from `first` on, which have an upper bound of 0, keep the tightest."""
        values = np.array(self._highs.getSolution().row_value[first:])
        dropped = np.sort(np.argsort(-values)[keep:]).astype(np.int32) + first
        if len(dropped) and len(values) == self.rows - first:
            self._highs.deleteRows(len(dropped), dropped)

    def minimise(self, cost: Floats) -> Floats | None:
        """The optimum; None if there is none, or if the solver was halted or could not find it."""
        if self._halt.is_set():
            return None
        self._highs.changeColsCost(len(cost), self._columns, cost)
        for _ in range(2):
            status = self._run()
            if status == _STATUS.kOptimal:
                return np.array(self._highs.getSolution().col_value)
            if status == _STATUS.kInfeasible or self._halt.is_set():
                break
            # An old basis can be nearly singular, so begin once more without it.
            self._highs.clearSolver()
        return None

    def _run(self) -> highspy.HighsModelStatus:
        for _ in range(_MOST_ITERATIONS // _ITERATIONS_AT_ONCE):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status != _STATUS.kIterationLimit or self._halt.is_set():
                break
        return status
