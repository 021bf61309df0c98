"""G(dx, dy) = ∫E²·exp(j2π(dx·u + dy·v)) dΩ / 4π over the whole sphere.

It is the cross power of two elements with the pattern E, that are dx and dy apart.
"""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from ..kernels.field import array_factor
from ..model.element import ElementPattern
from ..numpy_types import Complexes, Floats
from .products import product

_SPLINE_POINTS_PER_WAVELENGTH, _SPLINE_DEGREE = 10, 5
_LEAST_NODES, _NODES_PER_WAVELENGTH = 360, 8
_LINE_POINTS_PER_WAVELENGTH = 32
_LAGS_AT_ONCE = 256


def _radial(element: ElementPattern, dx: Floats, dy: Floats) -> Complexes:
    """For isotropic elements, and for patches by Sonine's integral."""
    distance = np.hypot(dx, dy)
    if element.kind == "isotropic":
        return np.sinc(2 * distance).astype(np.complex128)
    from scipy.special import hyp0f1

    q = element.q
    return (hyp0f1(q + 1.5, -((np.pi * distance) ** 2)) / (4 * q + 2)).astype(np.complex128)


def _is_radial(element: ElementPattern) -> bool:
    return element.kind in ("isotropic", "patch")


def axial_quadrature(element: ElementPattern, longest_lag: float) -> tuple[Floats, Complexes]:
    """Gauss nodes in θ, on panels that end at the table's corners and span under a cycle."""
    regular = np.linspace(-90, 90, 16 + int(4 * longest_lag))
    ends = np.radians(np.union1d(element.angles_deg, regular))
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(ends)[:, None] / 2
    angles = (ends[:-1, None] + half * (1 + nodes)).ravel()
    density = 0.5 * element.field(np.degrees(angles)) ** 2 * np.cos(angles)
    return np.sin(angles), (density * (half * weights).ravel()).astype(np.complex128)


def on_grid(element: ElementPattern, dx: Floats, dy: Floats) -> Complexes:
    """G at every dx of every dy, as (dy, dx). It integrates around the x axis first."""
    if _is_radial(element):
        return _radial(element, dx, dy[:, None])
    longest = float(np.hypot(np.abs(dx).max(), np.abs(dy).max()))
    if element.is_axial:
        from scipy.special import j0

        u, weights = axial_quadrature(element, longest)
        around = weights * j0(2 * np.pi * np.outer(dy, np.sqrt(1 - u**2)))
    else:
        u, around = _around_the_axis(element, dy, longest)
    blocks = np.array_split(dx, -(-len(dx) // _LAGS_AT_ONCE))
    return np.hstack([product(around, np.exp(2j * np.pi * np.outer(u, block))) for block in blocks])


def _around_the_axis(
    element: ElementPattern, dy: Floats, longest: float
) -> tuple[Floats, Complexes]:
    """By the midpoint rule in a and b, where u = sin a and v = cos a·sin b."""

    def midpoints(lag: float) -> Floats:
        count = max(_LEAST_NODES, int(_NODES_PER_WAVELENGTH * lag))
        return np.pi * ((np.arange(count) + 0.5) / count - 0.5)

    a, b = midpoints(longest), midpoints(float(np.abs(dy).max()))
    v = np.outer(np.cos(a), np.sin(b))
    places = np.sin(a)[:, None] + 1j * v
    power = element.field_at(places) ** 2 + element.field_at(places, behind=True) ** 2
    power *= np.cos(a)[:, None] * np.pi / (4 * len(a) * len(b))
    sizes, which = np.unique(np.abs(dy), return_inverse=True)
    sums = np.array([np.sum(power * np.exp(2j * np.pi * lag * v), axis=1) for lag in sizes])[which]
    return np.sin(a), np.where(dy[:, None] < 0, sums.conj(), sums)


@lru_cache(maxsize=8)
def interpolant(
    element: ElementPattern, width: float, height: float
) -> Callable[[Floats, Floats], Complexes]:
    """G at any lags up to these. It is band-limited, so a spline stands in for N² integrals."""
    if _is_radial(element):
        return partial(_radial, element)
    from scipy.interpolate import RectBivariateSpline

    sides = (_SPLINE_DEGREE + int(size * _SPLINE_POINTS_PER_WAVELENGTH) for size in (width, height))
    across, up = (np.arange(-side, side + 1) / _SPLINE_POINTS_PER_WAVELENGTH for side in sides)
    table = on_grid(element, across, up)
    real, imag = (
        RectBivariateSpline(up, across, part, kx=_SPLINE_DEGREE, ky=_SPLINE_DEGREE)
        for part in (table.real, table.imag)
    )
    return lambda dx, dy: real.ev(dy, dx) + 1j * imag.ev(dy, dx)


@lru_cache(maxsize=32)
def element_power(element: ElementPattern) -> float:
    """The power that one element radiates when fed with 1: the inverse of its directivity."""
    none = np.zeros(1)
    power = on_line(element, none) if element.is_axial else on_grid(element, none, none)
    return float(power.item().real)


def on_line(element: ElementPattern, lags: Floats) -> Complexes:
    """G at lags along x, for an element that is the same all around that axis."""
    if element.kind == "table":
        sines, weights = axial_quadrature(element, float(lags.max()))
        return array_factor(sines, weights[None], lags)[0]
    if element.exponent == 0:
        # Exact zeros at multiples of half a wavelength let the power kernels skip those pairs.
        whole = (2 * lags == np.round(2 * lags)) & (lags != 0)
        return np.where(whole, 0.0, np.sinc(2 * lags)).astype(np.complex128)
    from scipy.special import beta, hyp0f1

    q = element.exponent
    return (0.5 * beta(0.5, q + 1) * hyp0f1(q + 1.5, -((np.pi * lags) ** 2))).astype(np.complex128)


def line_interpolant(element: ElementPattern, aperture: float) -> Callable[[Floats], Complexes]:
    """G is band-limited, so a spline through close samples stands in for N² integrals."""
    from scipy.interpolate import make_interp_spline

    lags = np.arange(8 + int(aperture * _LINE_POINTS_PER_WAVELENGTH), dtype=np.float64)
    lags /= _LINE_POINTS_PER_WAVELENGTH
    return make_interp_spline(lags, on_line(element, lags), k=7)
