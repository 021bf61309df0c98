"""Far-field patterns."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..kernels.field import array_factor
from ..limits import FLOOR_DB
from ..model.design import Design
from ..numpy_types import Complexes, Floats
from .reference import reference
from .spectrum import excitations, waveforms


def radiate(design: Design, rows: Complexes, angles_deg: ArrayLike) -> Complexes:
    """The field of the design's elements under each row of excitations, as (rows, angles)."""
    angles = checks.numbers("angle (degrees from broadside)", angles_deg, -90, 90)
    result = array_factor(design.array.positions, rows, np.sin(np.radians(angles)))
    if design.element.kind != "isotropic":
        result *= design.element.field(angles)
    return result


def field(design: Design, harmonics: int | Iterable[int], angles_deg: ArrayLike) -> Complexes:
    """E(θ)·Σ a_hn·exp(+j2π·zₙ·sin θ), as (harmonics, angles)."""
    return radiate(design, excitations(design, harmonics), angles_deg)


def relative_db(design: Design, fields: Complexes) -> Floats:
    """Fields as levels against the reference harmonic's peak, no lower than the floor."""
    found = reference(design)
    if found is None:
        return np.full(fields.shape, FLOOR_DB)
    ratio = (fields.real**2 + fields.imag**2) / found.peak_power
    return 10 * np.log10(np.maximum(ratio, 10 ** (FLOOR_DB / 10)))


def pattern_db(design: Design, harmonics: int | Iterable[int], angles_deg: ArrayLike) -> Floats:
    """Patterns in dB, all against the reference harmonic's peak, as (harmonics, angles)."""
    return relative_db(design, field(design, harmonics, angles_deg))


def instantaneous_db(design: Design, times: ArrayLike, angles_deg: ArrayLike) -> Floats:
    """The pattern of the elements as they are switched at each time, as (times, angles).

    It is on the same scale as `pattern_db`, so it rises above 0 dB while many elements are on.
    """
    rows = np.ascontiguousarray(waveforms(design, times).T * design.array.weights)
    return relative_db(design, radiate(design, rows, angles_deg))


def phasors(design: Design, harmonic: int, angle_deg: float) -> Complexes:
    """Each element's term in `field` at one angle, scaled so that the reference peak is 1."""
    sine = np.sin(np.radians(checks.angle("angle", angle_deg)))
    terms = excitations(design, harmonic)[0] * np.exp(2j * np.pi * design.array.positions * sine)
    found = reference(design)
    scale = 0.0 if found is None else design.element.field(angle_deg) / np.sqrt(found.peak_power)
    return terms * scale
