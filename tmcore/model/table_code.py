"""A code as a table gives it, whose rows may be in any order, and whose states may be phases."""

import numpy as np

from ..errors import InputError, Question
from ..numpy_types import Complexes, Floats, Ints
from .array import AntennaArray, LinearArray
from .code import Code
from .planar_array import PlanarArray

# A measured state may be this far from the phase that a table calls it by.
_SAME_PHASE_DEG = 22.0


def _in_unit_square(points: Floats) -> Floats:
    return (points - points.min(axis=0)) / np.ptp(points, axis=0)


class TableCode(Code):
    #: Each row's coordinates, in any unit and from any origin.
    places: Floats | None = None
    #: Whether the table gave the states' phases, and not their numbers.
    is_phases = False
    notes: tuple[str, ...] = ()

    def matrix_for(self, array: AntennaArray, states: Complexes) -> Ints:
        """With a row for each element in turn, and the numbers of these states."""
        matrix = self._numbers_in(states)[self.matrix] if self.is_phases else self.matrix
        if len(matrix) != len(array):
            return matrix
        if (rows := self._rows_of(array)) is not None:
            return matrix[rows]
        raise Question(
            "the code's positions are not those of the array's elements: use its own array, or "
            "list them among the columns to ignore to take its rows in order",
            "ignore",
        )

    def fits(self, array: AntennaArray) -> bool:
        return len(self.matrix) == len(array) and self._rows_of(array) is not None

    def _rows_of(self, array: AntennaArray) -> Ints | None:
        """Each element's row. None unless the places have the array's own shape."""
        if self.places is None or len(array) < 2:
            return np.arange(len(array))
        from scipy.spatial import KDTree

        own = np.column_stack([each for each in (array.x, array.y) if np.ptp(each) > 0])
        if own.shape != self.places.shape:
            return None
        rows = KDTree(_in_unit_square(self.places)).query(_in_unit_square(own))[1]
        return rows if len(set(rows)) == len(rows) else None

    def _numbers_in(self, states: Complexes) -> Ints:
        apart = np.abs(np.angle(self.states[:, None] * states.conj(), deg=True))
        apart[:, states == 0] = np.inf
        for number in np.unique(self.matrix):
            if apart[number].min() > _SAME_PHASE_DEG:
                phase = np.angle(self.states[number], deg=True) % 360
                raise InputError(f"the code has a phase of {phase:g}°, which no state has")
        return apart.argmin(axis=1)

    def own_array(self) -> AntennaArray:
        """One that it fits, with half a wavelength between the nearest elements."""
        if self.places is None or not self.places.size:
            return LinearArray.uniform(len(self.matrix))
        from scipy.spatial import KDTree

        nearest = KDTree(self.places).query(self.places, k=2)[0][:, 1].min()
        if not nearest:
            raise InputError("two rows of the code have the same position")
        points = 0.5 * (self.places - self.places.mean(axis=0)) / nearest
        return PlanarArray(*points.T) if points.shape[1] == 2 else LinearArray(points[:, 0])
