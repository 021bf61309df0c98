"""Far-field patterns."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..geometry.manifold import Manifold
from ..geometry.of_design import manifold_of
from ..limits import FLOOR_DB, MAX_MAP_VALUES
from ..model import frozen
from ..model.design import Design
from ..model.direction import Direction
from ..model.frozen import column
from ..numpy_types import Complexes, Floats
from .reference import reference
from .spectrum import excitations, instant_excitations


def _radiate(
    manifold: Manifold, rows: Complexes, angles_deg: ArrayLike, phi_deg: ArrayLike
) -> Complexes:
    angles = checks.numbers("angle (degrees from broadside)", angles_deg, -90, 90)
    sines = np.sin(np.radians(angles))
    if isinstance(phi_deg, float | int):
        return manifold.cut_field(rows, sines, checks.phi("φ", phi_deg))
    phis = column("φ (degrees from the x axis)", phi_deg, len(angles), -360, 360)
    return manifold.field(rows, frozen.phasors(sines, phis))


def _total_power(design: Design, field_of: Callable[[Manifold], Complexes]) -> Floats:
    """Of both polarisations."""
    first, *others = (np.abs(field_of(each)) ** 2 for each in manifold_of(design).polarisations)
    return sum(others, first)


def powers(
    design: Design, rows: Complexes, angles_deg: ArrayLike, phi_deg: ArrayLike = 0.0
) -> Floats:
    """The power pattern of the design's elements under each row of excitations: (rows, angles)."""
    return _total_power(design, lambda each: _radiate(each, rows, angles_deg, phi_deg))


def field(
    design: Design, harmonics: int | Iterable[int], angles_deg: ArrayLike, phi_deg: ArrayLike = 0.0
) -> Complexes:
    r"""Compute the complex far field of some harmonics.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : int or iterable of int
        One order h, or several.
    angles_deg : array_like
        In degrees from broadside, from -90 to 90.
    phi_deg : array_like, default 0.0
        The cut that the angles lie in, or each one's, in degrees from the x axis. A negative angle
        lies at φ + 180°.

    Returns
    -------
    ndarray
        Complex, as (harmonics, angles). One isotropic element that is always on gives 1.

    Raises
    ------
    InputError
        If an argument is out of range.

    Notes
    -----
    With u = sin θ cos φ, v = sin θ sin φ and the element's field E,

    .. math::

        F_h(\theta, \phi) = \sum_n a_{hn}\,E_n(\theta, \phi)\,e^{+j2\pi(x_n u + y_n v)}
    """
    return _radiate(manifold_of(design), excitations(design, harmonics), angles_deg, phi_deg)


def field_uv(
    design: Design, harmonics: int | Iterable[int], u: ArrayLike, v: ArrayLike
) -> Complexes:
    """Compute the complex far field on a grid of direction cosines.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : int or iterable of int
        One order h, or several.
    u : array_like
        Values of sin θ cos φ.
    v : array_like
        Values of sin θ sin φ.

    Returns
    -------
    ndarray
        Complex, as (harmonics, v, u). Outside the visible circle it is the array factor alone.

    Raises
    ------
    InputError
        If the grid is too large.
    """
    return _map(manifold_of(design), excitations(design, harmonics), u, v)


def _map(manifold: Manifold, rows: Complexes, u: ArrayLike, v: ArrayLike) -> Complexes:
    across, up = checks.numbers("u", u, -1e3, 1e3), checks.numbers("v", v, -1e3, 1e3)
    if len(rows) * len(across) * len(up) > MAX_MAP_VALUES:
        raise InputError(
            f"{len(rows):,} maps of {len(across):,} by {len(up):,} points are more than the limit "
            f"of {MAX_MAP_VALUES:,} values"
        )
    return manifold.mapper(across, up)(rows)


def floored_db(ratios: Floats) -> Floats:
    return 10 * np.log10(np.maximum(ratios, 10 ** (FLOOR_DB / 10)))


def relative_db(design: Design, power: Floats) -> Floats:
    """Powers as levels against the reference harmonic's peak, no lower than the floor."""
    found = reference(design)
    if found is None:
        return np.full(power.shape, FLOOR_DB)
    return floored_db(power / found.peak_power)


def pattern_db(
    design: Design, harmonics: int | Iterable[int], angles_deg: ArrayLike, phi_deg: ArrayLike = 0.0
) -> Floats:
    """Compute the power patterns of some harmonics.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : int or iterable of int
        One order h, or several.
    angles_deg : array_like
        In degrees from broadside, from -90 to 90.
    phi_deg : array_like, default 0.0
        The cut that the angles lie in, or each one's, in degrees from the x axis. A negative angle
        lies at φ + 180°.

    Returns
    -------
    ndarray
        As (harmonics, angles), in dB against the reference harmonic's peak, and no lower than -300.

    Raises
    ------
    InputError
        If an argument is out of range.

    Examples
    --------
    >>> import tmcore as tm
    >>> tm.pattern_db(tm.preset("chebyshev-16"), [0, 1], range(-90, 91)).shape
    (2, 181)
    """
    return relative_db(design, powers(design, excitations(design, harmonics), angles_deg, phi_deg))


def pattern_uv_db(
    design: Design, harmonics: int | Iterable[int], u: ArrayLike, v: ArrayLike
) -> Floats:
    """Compute power patterns on a grid of direction cosines.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : int or iterable of int
        One order h, or several.
    u : array_like
        Values of sin θ cos φ.
    v : array_like
        Values of sin θ sin φ.

    Returns
    -------
    ndarray
        `field_uv` in dB against the reference harmonic's peak, as (harmonics, v, u).

    Raises
    ------
    InputError
        If the grid is too large.
    """
    rows = excitations(design, harmonics)
    return relative_db(design, _total_power(design, lambda each: _map(each, rows, u, v)))


def instantaneous_db(
    design: Design, times: ArrayLike, angles_deg: ArrayLike, phi_deg: ArrayLike = 0.0
) -> Floats:
    """Compute the pattern of the elements as they are switched at some instants.

    Parameters
    ----------
    design : Design
        The design.
    times : array_like
        In periods.
    angles_deg : array_like
        In degrees from broadside, from -90 to 90.
    phi_deg : array_like, default 0.0
        The cut that the angles lie in, or each one's, in degrees from the x axis. A negative angle
        lies at φ + 180°.

    Returns
    -------
    ndarray
        As (times, angles), on the scale of `pattern_db`. It rises above 0 dB while many elements
        are on.

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    rows = instant_excitations(design, times)
    return relative_db(design, powers(design, rows, angles_deg, phi_deg))


def phasors(design: Design, harmonic: int, angle_deg: float, phi_deg: float = 0.0) -> Complexes:
    """Split one harmonic's field in one direction into the elements' terms.

    Parameters
    ----------
    design : Design
        The design.
    harmonic : int
        The order h.
    angle_deg : float
        The direction, in degrees from broadside.
    phi_deg : float, default 0.0
        The cut that the angle lies in, in degrees from the x axis.

    Returns
    -------
    ndarray
        A complex term for each element, scaled so that the reference harmonic's peak is 1.

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    direction = Direction(checks.angle("angle", angle_deg), checks.phi("φ", phi_deg))
    terms = excitations(design, harmonic)[0] * manifold_of(design).steering(direction.uv)[0]
    found = reference(design)
    return terms * (0.0 if found is None else found.peak_power**-0.5)
