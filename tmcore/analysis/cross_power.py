"""How much two elements' fields overlap over the sphere.

Excitations x radiate the power Σₘₙ conj(xₘ)·G(zₙ - zₘ)·xₙ, where G(d) = ½∫E(u)²·exp(j2πdu)du over
u = sin θ from -1 to 1. One isotropic element fed with 1 radiates 1. That is for a line of elements
that are the same all around it; `planar_cross_power` has the rest.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..kernels.field import array_factor
from ..model.array import AntennaArray
from ..model.element import ElementPattern
from ..model.planar_array import Lines
from ..numpy_types import Complexes, Floats, Ints
from . import planar_cross_power as planar
from .planar_factor import is_lattice

# Irregular arrays store a whole matrix, so only small ones are worth keeping.
_LARGEST_KEPT_MATRIX = 256
_SPLINE_POINTS_PER_WAVELENGTH = 32
_ROWS_AT_ONCE = 128


class CrossPower(NamedTuple):
    """G of elements m and n is `table[rows[m] + columns[n]]`."""

    table: Complexes
    rows: Ints
    columns: Ints

    def matrix(self) -> Complexes:
        return self.table[self.rows[:, None] + self.columns]


def cross_power(array: AntennaArray, element: ElementPattern) -> CrossPower:
    """The cross power of every pair; a lattice needs only one value for each lag."""
    keep = array.spacing is not None or len(array) <= _LARGEST_KEPT_MATRIX
    if array.is_planar or not element.is_axial:
        in_plane = _in_plane if keep else _in_plane.__wrapped__
        return in_plane(array.x.tobytes(), array.y.tobytes(), element)
    compute = _cross_power if keep else _cross_power.__wrapped__
    return compute(array.x.tobytes(), array.spacing, element)


@lru_cache(maxsize=16)
def _in_plane(x_bytes: bytes, y_bytes: bytes, element: ElementPattern) -> CrossPower:
    x, y = np.frombuffer(x_bytes), np.frombuffer(y_bytes)
    columns, rows = Lines.of(x).ruled, Lines.of(y).ruled
    if columns and rows and is_lattice(columns, rows):
        across, up = (lines.values - lines.values[0] for lines in (columns, rows))
        table = planar.on_grid(element, *(np.append(-lags[:0:-1], lags) for lags in (across, up)))
        sites = rows.of_element * table.shape[1] + columns.of_element
        return CrossPower(table.ravel(), table.size // 2 - sites, sites)
    at_lags = planar.interpolant(element, float(np.ptp(x)), float(np.ptp(y)))
    return _as_matrix(lambda some: at_lags(x - x[some, None], y - y[some, None]), len(x))


def _as_matrix(rows_of: Callable[[slice], Complexes], count: int) -> CrossPower:
    matrix = np.empty((count, count), dtype=np.complex128)
    for first in range(0, count, _ROWS_AT_ONCE):
        some = slice(first, first + _ROWS_AT_ONCE)
        matrix[some] = rows_of(some)
    return CrossPower(matrix.ravel(), count * np.arange(count), np.arange(count))


@lru_cache(maxsize=32)
def _cross_power(
    position_bytes: bytes, spacing: float | None, element: ElementPattern
) -> CrossPower:
    positions = np.frombuffer(position_bytes)
    count = len(positions)
    if spacing is not None:
        ahead = _at_lags(element, spacing * np.arange(count, dtype=np.float64))
        table = np.concatenate([ahead[:0:-1].conj(), ahead])
        return CrossPower(table, np.arange(count)[::-1].copy(), np.arange(count))
    spline = _table_spline(element, np.ptp(positions)) if element.kind == "table" else None

    def rows_of(some: slice) -> Complexes:
        lags = positions - positions[some, None]
        values = _at_lags(element, np.abs(lags)) if spline is None else spline(np.abs(lags))
        return np.where(lags < 0, values.conj(), values)

    return _as_matrix(rows_of, count)


@lru_cache(maxsize=32)
def element_power(element: ElementPattern) -> float:
    """The power that one element radiates when fed with 1: the inverse of its directivity."""
    none = np.zeros(1)
    power = _at_lags(element, none) if element.is_axial else planar.on_grid(element, none, none)
    return float(power.item().real)


def _at_lags(element: ElementPattern, lags: Floats) -> Complexes:
    if element.kind == "table":
        sines, weights = planar.axial_quadrature(element, float(lags.max()))
        return array_factor(sines, weights[None], lags)[0]
    if element.exponent == 0:
        # Exact zeros at multiples of half a wavelength let the power kernels skip those pairs.
        whole = (2 * lags == np.round(2 * lags)) & (lags != 0)
        return np.where(whole, 0.0, np.sinc(2 * lags)).astype(np.complex128)
    from scipy.special import beta, hyp0f1

    q = element.exponent
    return (0.5 * beta(0.5, q + 1) * hyp0f1(q + 1.5, -((np.pi * lags) ** 2))).astype(np.complex128)


def _table_spline(element: ElementPattern, aperture: float) -> Callable[[Floats], Complexes]:
    """G is band-limited, so a spline through close samples stands in for N² integrals."""
    from scipy.interpolate import make_interp_spline

    lags = np.arange(8 + int(aperture * _SPLINE_POINTS_PER_WAVELENGTH), dtype=np.float64)
    lags /= _SPLINE_POINTS_PER_WAVELENGTH
    return make_interp_spline(lags, _at_lags(element, lags), k=7)
