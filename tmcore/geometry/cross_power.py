"""How much two elements' fields overlap over the sphere.

Excitations x radiate the power Σₘₙ conj(xₘ)·Gₘₙ·xₙ. One isotropic element fed with 1 radiates 1.
For identical elements G depends on the lag alone, so a lattice needs no matrix.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ..model.array import AntennaArray
from ..model.element import ElementPattern
from ..model.planar_array import Lines, is_lattice
from ..numpy_types import Complexes, Ints
from . import element_integrals as integrals

# Irregular arrays store a whole matrix, so only small ones are worth keeping.
_LARGEST_KEPT_MATRIX = 256
_ROWS_AT_ONCE = 128


class CrossPower(NamedTuple):
    """G of elements m and n is `table[rows[m] + columns[n]]`."""

    table: Complexes
    rows: Ints
    columns: Ints

    @classmethod
    def of_matrix(cls, matrix: Complexes) -> "CrossPower":
        indices = np.arange(len(matrix))
        return cls(matrix.ravel(), len(matrix) * indices, indices)

    def matrix(self) -> Complexes:
        return self.table[self.rows[:, None] + self.columns]


def cross_power(array: AntennaArray, element: ElementPattern) -> CrossPower:
    """The cross power of every pair; a lattice needs only one value for each lag."""
    keep = array.spacing is not None or len(array) <= _LARGEST_KEPT_MATRIX
    if array.y.any() or not element.is_axial:
        in_plane = _in_plane if keep else _in_plane.__wrapped__
        return in_plane(array.x.tobytes(), array.y.tobytes(), element)
    compute = _along_line if keep else _along_line.__wrapped__
    return compute(array.x.tobytes(), array.spacing, element)


@lru_cache(maxsize=16)
def _in_plane(x_bytes: bytes, y_bytes: bytes, element: ElementPattern) -> CrossPower:
    x, y = np.frombuffer(x_bytes), np.frombuffer(y_bytes)
    columns, rows = Lines.of(x).ruled, Lines.of(y).ruled
    if columns and rows and is_lattice(columns, rows):
        across, up = (lines.values - lines.values[0] for lines in (columns, rows))
        table = integrals.on_grid(
            element, *(np.append(-lags[:0:-1], lags) for lags in (across, up))
        )
        sites = rows.of_element * table.shape[1] + columns.of_element
        return CrossPower(table.ravel(), table.size // 2 - sites, sites)
    at_lags = integrals.interpolant(element, float(np.ptp(x)), float(np.ptp(y)))
    return _as_matrix(lambda some: at_lags(x - x[some, None], y - y[some, None]), len(x))


def _as_matrix(rows_of: Callable[[slice], Complexes], count: int) -> CrossPower:
    matrix = np.empty((count, count), dtype=np.complex128)
    for first in range(0, count, _ROWS_AT_ONCE):
        some = slice(first, first + _ROWS_AT_ONCE)
        matrix[some] = rows_of(some)
    return CrossPower.of_matrix(matrix)


@lru_cache(maxsize=32)
def _along_line(
    position_bytes: bytes, spacing: float | None, element: ElementPattern
) -> CrossPower:
    positions = np.frombuffer(position_bytes)
    count = len(positions)
    if spacing is not None:
        ahead = integrals.on_line(element, spacing * np.arange(count, dtype=np.float64))
        table = np.concatenate([ahead[:0:-1].conj(), ahead])
        return CrossPower(table, np.arange(count)[::-1].copy(), np.arange(count))
    if element.kind == "table":
        at_lags = integrals.line_interpolant(element, np.ptp(positions))
    else:
        at_lags = partial(integrals.on_line, element)

    def rows_of(some: slice) -> Complexes:
        lags = positions - positions[some, None]
        values = at_lags(np.abs(lags))
        return np.where(lags < 0, values.conj(), values)

    return _as_matrix(rows_of, count)
