"""Embedded patterns on a grid that is fine enough to be read linearly."""

import math

import numpy as np

from ..model.embedded import EmbeddedPatterns
from ..model.sphere_table import SphereTable
from ..numpy_types import Complexes, Floats

# In degrees: the step in a cut, and the steps of θ and φ, unless that makes too many values.
_CUT_STEP, _THETA_STEP, _PHI_STEP = 0.125, 0.5, 1.0
_MOST_VALUES = 3_000_000
#: A polarisation that is this weak (-70 dB) everywhere is the rounding of a solver's output.
NO_POLARISATION = 1e-7


def resampled(angles: Floats, fields: Complexes, wanted: Floats, axis: int) -> Complexes:
    """By cubic splines. Along the last axis the angles are φ, and go round."""
    from scipy.interpolate import make_interp_spline

    if np.array_equal(angles, wanted):
        return fields
    if axis == -1:
        # With three more points at each end, the ends' conditions no longer matter.
        turns, columns = np.divmod(np.arange(-3, len(angles) + 4), len(angles))
        angles, fields = angles[columns] + 360 * turns, fields[..., columns]
    spline = make_interp_spline(angles, fields, min(3, len(angles) - 1), axis=axis)
    return spline(wanted)


def _subdivided(angles: Floats, step: float) -> Floats:
    parts = max(1, math.floor(np.median(np.diff(angles)) / step + 1e-6))
    return np.interp(np.arange((len(angles) - 1) * parts + 1) / parts, range(len(angles)), angles)


def _as_one_polarisation(fields: Complexes) -> Complexes:
    """Antennas that are all turned alike share a polarisation in each direction, so one will do."""
    if len(fields) == 1:
        return fields
    co, cross = np.sum(np.abs(fields) ** 2, axis=1)
    mixed = np.sum(fields[0] * fields[1].conj(), axis=0)
    tilt, lag = np.arctan2(2 * np.abs(mixed), co - cross) / 2, np.exp(1j * np.angle(mixed))
    shared = np.cos(tilt) * fields[0] + np.sin(tilt) * lag * fields[1]
    rest = np.cos(tilt) * lag * fields[1] - np.sin(tilt) * fields[0]
    is_shared = np.abs(rest).max() ** 2 < NO_POLARISATION * np.abs(shared).max() ** 2
    return shared[None] if is_shared else fields


def fine_tables(patterns: EmbeddedPatterns) -> list[SphereTable]:
    """One for each polarisation, as (θ, φ, elements). A cut is the two halves at φ = 0 and 180°."""
    angles, phis = patterns.angles_deg, patterns.phis_deg
    fields = patterns.fields.astype(np.complex128)
    if len(phis):
        points = angles[-1] / _THETA_STEP * 360 / _PHI_STEP
        coarser = max(1.0, math.sqrt(points * len(patterns) / _MOST_VALUES))
        thetas = _subdivided(angles, coarser * _THETA_STEP)
        around = _subdivided(np.append(phis, phis[0] + 360), coarser * _PHI_STEP)[:-1]
        fields = resampled(phis, resampled(angles, fields, thetas, 2), around, -1)
    else:
        thetas, around = np.arange(0, 90 + _CUT_STEP / 2, _CUT_STEP), np.array([0.0, 180.0])
        halves = [resampled(angles, fields, side * thetas, 2) for side in (1, -1)]
        fields = np.concatenate(halves, axis=-1)
    by_element = np.moveaxis(_as_one_polarisation(fields), 1, -1)
    return [SphereTable.closed(thetas, around, np.ascontiguousarray(each)) for each in by_element]
