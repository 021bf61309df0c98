"""Far-field patterns."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..kernels.field import array_factor
from ..limits import FLOOR_DB, MAX_MAP_VALUES
from ..model.design import Design
from ..model.direction import Direction, turn
from ..model.frozen import column
from ..model.planar_array import Lines
from ..numpy_types import Complexes, Floats
from .planar_factor import GridFactor
from .reference import reference
from .spectrum import excitations, waveforms


def radiate(
    design: Design, rows: Complexes, angles_deg: ArrayLike, phi_deg: ArrayLike = 0.0
) -> Complexes:
    """The field of the design's elements under each row of excitations, as (rows, angles)."""
    angles = checks.numbers("angle (degrees from broadside)", angles_deg, -90, 90)
    if isinstance(phi_deg, float):
        return _in_cut(design, rows, angles, checks.phi("φ", phi_deg))
    phis = column("φ (degrees from the x axis)", phi_deg, len(angles), -360, 360)
    result = np.empty((len(rows), len(angles)), dtype=np.complex128)
    for phi in np.unique(phis).tolist():
        result[:, phis == phi] = _in_cut(design, rows, angles[phis == phi], phi)
    return result


def _in_cut(design: Design, rows: Complexes, angles: Floats, phi_deg: float) -> Complexes:
    """In one cut, any array is a line: its shadow on that plane."""
    positions = design.array.lead(turn(phi_deg)) if phi_deg else design.array.x
    result = array_factor(positions, rows, np.sin(np.radians(angles)))
    if design.element.kind != "isotropic":
        result *= design.element.field(angles, phi_deg)
    return result


def field(
    design: Design, harmonics: int | Iterable[int], angles_deg: ArrayLike, phi_deg: ArrayLike = 0.0
) -> Complexes:
    """E(θ, φ)·Σ a_hn·exp(+j2π(xₙu + yₙv)), as (harmonics, angles).

    The angles lie in the cut at `phi_deg`, or each at its own φ. A negative one is at φ + 180°.
    """
    return radiate(design, excitations(design, harmonics), angles_deg, phi_deg)


def field_uv(
    design: Design, harmonics: int | Iterable[int], u: ArrayLike, v: ArrayLike
) -> Complexes:
    """`field` at every u = sin θ cos φ of every v = sin θ sin φ, as (harmonics, v, u).

    Outside the visible circle, where nothing radiates, it is the array factor alone.
    """
    rows, array = excitations(design, harmonics), design.array
    across, up = checks.numbers("u", u, -1e3, 1e3), checks.numbers("v", v, -1e3, 1e3)
    if len(rows) * len(across) * len(up) > MAX_MAP_VALUES:
        raise InputError(
            f"{len(rows):,} maps of {len(across):,} by {len(up):,} points are more than the limit "
            f"of {MAX_MAP_VALUES:,} values"
        )
    factor = GridFactor(
        Lines.of(array.x, centred=False), Lines.of(array.y, centred=False), across, up
    )
    result = factor(rows)
    if design.element.kind != "isotropic":
        result *= element_map(design, across, up)
    return result


def element_map(design: Design, u: Floats, v: Floats) -> Floats:
    """What `field_uv` multiplies the array factor by."""
    places = u + 1j * v[:, None]
    return np.where(np.abs(places) <= 1, design.element.field_at(places), 1.0)


def relative_db(design: Design, fields: Complexes) -> Floats:
    """Fields as levels against the reference harmonic's peak, no lower than the floor."""
    found = reference(design)
    if found is None:
        return np.full(fields.shape, FLOOR_DB)
    ratio = (fields.real**2 + fields.imag**2) / found.peak_power
    return 10 * np.log10(np.maximum(ratio, 10 ** (FLOOR_DB / 10)))


def pattern_db(
    design: Design, harmonics: int | Iterable[int], angles_deg: ArrayLike, phi_deg: ArrayLike = 0.0
) -> Floats:
    """`field` in dB, all against the reference harmonic's peak, as (harmonics, angles)."""
    return relative_db(design, field(design, harmonics, angles_deg, phi_deg))


def pattern_uv_db(
    design: Design, harmonics: int | Iterable[int], u: ArrayLike, v: ArrayLike
) -> Floats:
    """`field_uv` in dB, all against the reference harmonic's peak, as (harmonics, v, u)."""
    return relative_db(design, field_uv(design, harmonics, u, v))


def instantaneous_db(
    design: Design, times: ArrayLike, angles_deg: ArrayLike, phi_deg: ArrayLike = 0.0
) -> Floats:
    """The pattern of the elements as they are switched at each time, as (times, angles).

    It is on the same scale as `pattern_db`, so it rises above 0 dB while many elements are on.
    """
    rows = np.ascontiguousarray(waveforms(design, times).T * design.array.weights)
    return relative_db(design, radiate(design, rows, angles_deg, phi_deg))


def phasors(design: Design, harmonic: int, angle_deg: float, phi_deg: float = 0.0) -> Complexes:
    """Each element's term in `field` at one angle, scaled so that the reference peak is 1."""
    direction = Direction(checks.angle("angle", angle_deg), checks.phi("φ", phi_deg))
    terms = excitations(design, harmonic)[0] * np.exp(2j * np.pi * design.array.lead(direction.uv))
    found = reference(design)
    return terms * (
        0.0 if found is None else design.element.field(*direction) / found.peak_power**0.5
    )
