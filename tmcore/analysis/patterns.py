"""Far-field patterns."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..geometry.of_design import manifold_of
from ..limits import FLOOR_DB, MAX_MAP_VALUES
from ..model import frozen
from ..model.design import Design
from ..model.direction import Direction
from ..model.frozen import column
from ..numpy_types import Complexes, Floats
from .reference import reference
from .spectrum import excitations, waveforms


def radiate(
    design: Design, rows: Complexes, angles_deg: ArrayLike, phi_deg: ArrayLike = 0.0
) -> Complexes:
    """The field of the design's elements under each row of excitations, as (rows, angles)."""
    angles = checks.numbers("angle (degrees from broadside)", angles_deg, -90, 90)
    manifold, sines = manifold_of(design), np.sin(np.radians(angles))
    if isinstance(phi_deg, float | int):
        return manifold.cut_field(rows, sines, checks.phi("φ", phi_deg))
    phis = column("φ (degrees from the x axis)", phi_deg, len(angles), -360, 360)
    return manifold.field(rows, frozen.phasors(sines, phis))


def field(
    design: Design, harmonics: int | Iterable[int], angles_deg: ArrayLike, phi_deg: ArrayLike = 0.0
) -> Complexes:
    """Σ a_hn·Eₙ(θ, φ)·exp(+j2π(xₙu + yₙv)), as (harmonics, angles).

    The angles lie in the cut at `phi_deg`, or each at its own φ. A negative one is at φ + 180°.
    """
    return radiate(design, excitations(design, harmonics), angles_deg, phi_deg)


def field_uv(
    design: Design, harmonics: int | Iterable[int], u: ArrayLike, v: ArrayLike
) -> Complexes:
    """`field` at every u = sin θ cos φ of every v = sin θ sin φ, as (harmonics, v, u).

    Outside the visible circle, where nothing radiates, it is the array factor alone.
    """
    rows = excitations(design, harmonics)
    across, up = checks.numbers("u", u, -1e3, 1e3), checks.numbers("v", v, -1e3, 1e3)
    if len(rows) * len(across) * len(up) > MAX_MAP_VALUES:
        raise InputError(
            f"{len(rows):,} maps of {len(across):,} by {len(up):,} points are more than the limit "
            f"of {MAX_MAP_VALUES:,} values"
        )
    return manifold_of(design).mapper(across, up)(rows)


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
    terms = excitations(design, harmonic)[0] * manifold_of(design).steering(direction.uv)[0]
    found = reference(design)
    return terms * (0.0 if found is None else found.peak_power**-0.5)
