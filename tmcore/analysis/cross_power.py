"""How much two elements' fields overlap over the sphere.

Excitations x radiate the power Σₘₙ conj(xₘ)·G(zₙ - zₘ)·xₙ, where G(d) = ½∫E(u)²·exp(j2πdu)du over
u = sin θ from -1 to 1. One isotropic element fed with 1 radiates 1.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..kernels.field import array_factor
from ..model.array import LinearArray
from ..model.element import ElementPattern
from ..numpy_types import Complexes, Floats, Ints

# Irregular arrays store a whole matrix, so only small ones are worth keeping.
_LARGEST_KEPT_MATRIX = 256
_SPLINE_POINTS_PER_WAVELENGTH = 32
_ROWS_AT_ONCE = 128


class CrossPower(NamedTuple):
    """G(zₙ - zₘ) is `table[rows[m] + n]`."""

    table: Complexes
    rows: Ints

    def matrix(self) -> Complexes:
        return self.table[self.rows[:, None] + np.arange(len(self.rows))]


def cross_power(array: LinearArray, element: ElementPattern) -> CrossPower:
    """The cross power of every pair; a uniform array needs only one value for each lag."""
    keep = array.spacing is not None or len(array) <= _LARGEST_KEPT_MATRIX
    compute = _cross_power if keep else _cross_power.__wrapped__
    return compute(array.positions.tobytes(), array.spacing, element)


@lru_cache(maxsize=32)
def _cross_power(
    position_bytes: bytes, spacing: float | None, element: ElementPattern
) -> CrossPower:
    positions = np.frombuffer(position_bytes)
    count = len(positions)
    if spacing is not None:
        ahead = _at_lags(element, spacing * np.arange(count, dtype=np.float64))
        return CrossPower(
            np.concatenate([ahead[:0:-1].conj(), ahead]), np.arange(count)[::-1].copy()
        )
    matrix = np.empty((count, count), dtype=np.complex128)
    spline = _table_spline(element, np.ptp(positions)) if element.kind == "table" else None
    for first in range(0, count, _ROWS_AT_ONCE):
        lags = positions - positions[first : first + _ROWS_AT_ONCE, None]
        values = _at_lags(element, np.abs(lags)) if spline is None else spline(np.abs(lags))
        matrix[first : first + _ROWS_AT_ONCE] = np.where(lags < 0, values.conj(), values)
    return CrossPower(matrix.ravel(), count * np.arange(count))


@lru_cache(maxsize=32)
def element_power(element: ElementPattern) -> float:
    """The power that one element radiates when fed with 1: the inverse of its directivity."""
    return float(_at_lags(element, np.zeros(1))[0].real)


def _at_lags(element: ElementPattern, lags: Floats) -> Complexes:
    if element.kind == "table":
        sines, weights = _quadrature(element, float(lags.max()))
        return array_factor(sines, weights[None], lags)[0]
    if element.exponent == 0:
        # Exact zeros at multiples of half a wavelength let the power kernels skip those pairs.
        whole = (2 * lags == np.round(2 * lags)) & (lags != 0)
        return np.where(whole, 0.0, np.sinc(2 * lags)).astype(np.complex128)
    from scipy.special import beta, hyp0f1

    q = element.exponent
    return (0.5 * beta(0.5, q + 1) * hyp0f1(q + 1.5, -((np.pi * lags) ** 2))).astype(np.complex128)


def _quadrature(element: ElementPattern, longest_lag: float) -> tuple[Floats, Complexes]:
    """Gauss nodes in θ, on panels that end at the table's corners and span under a cycle."""
    regular = np.linspace(-90, 90, 16 + int(4 * longest_lag))
    ends = np.radians(np.union1d(element.angles_deg, regular))
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(ends)[:, None] / 2
    angles = (ends[:-1, None] + half * (1 + nodes)).ravel()
    density = 0.5 * element.field(np.degrees(angles)) ** 2 * np.cos(angles)
    return np.sin(angles), (density * (half * weights).ravel()).astype(np.complex128)


def _table_spline(element: ElementPattern, aperture: float) -> Callable[[Floats], Complexes]:
    """G is band-limited, so a spline through close samples stands in for N² integrals."""
    from scipy.interpolate import make_interp_spline

    lags = np.arange(8 + int(aperture * _SPLINE_POINTS_PER_WAVELENGTH), dtype=np.float64)
    lags /= _SPLINE_POINTS_PER_WAVELENGTH
    return make_interp_spline(lags, _at_lags(element, lags), k=7)
