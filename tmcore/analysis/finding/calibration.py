"""Each element's true gain and phase, from a source in a known direction."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...errors import InputError
from ...geometry.of_design import manifold_of
from ...geometry.products import one_thread
from ...model.design import Design
from ...model.direction import Direction
from ...numpy_types import Complexes
from .finder import FEWEST_BAND_PERIODS, Finder, checked_samples
from .models import Band, energy, orthonormal

# The source must stand this far over the noise, or over any other source.
_LEAST_LEAD = 30.0
#: So many of a long recording's samples are plenty.
CALIBRATION_SAMPLES = 2**21


class _Reading(NamedTuple):
    #: The energy of the strongest signal, and that of the next.
    strongest: float
    second: float
    gains: Complexes
    start: float


def _reading(band: Band, cells: Complexes, steering: Complexes, start: float) -> _Reading:
    """Of the gains that fit, those nearest to 1, as elements that switch alike share one."""
    expected = band.envelopes * band.folding.gates(start) * steering
    basis = orthonormal(expected)
    vectors, sizes, _ = np.linalg.svd(basis.conj().T @ cells, full_matrices=False)
    heard, whole = basis @ vectors[:, 0], expected.sum(axis=1)
    heard *= math.sqrt(energy(whole)) * np.exp(-1j * np.angle(np.vdot(whole, heard)))
    gains = 1 + np.linalg.lstsq(expected, heard - whole, rcond=1e-7)[0]
    return _Reading(sizes[0] ** 2, float(np.sum(sizes[1:2] ** 2)), gains, start)


@one_thread()
def calibrate(
    design: Design,
    samples: ArrayLike,
    times_s: ArrayLike,
    angle_deg: float,
    phi_deg: float = 0.0,
    *,
    max_offset_hz: float | None = None,
    synchronised: bool = True,
) -> Design:
    """Measure each element's cable and antenna with one source in a known direction.

    Parameters
    ----------
    design : Design
        The array and its switching, with its modulation frequency.
    samples : array_like
        Complex, at baseband, over at least 24 periods.
    times_s : array_like
        Each sample's time, in seconds.
    angle_deg : float
        The source's angle from broadside, or its θ, in degrees.
    phi_deg : float, default 0.0
        On a planar array, its φ, in degrees.
    max_offset_hz : float, optional
        As in `find_directions`, in Hz.
    synchronised : bool, default True
        If not, the start is taken to be the one that needs the least correction. That is right
        only if the cables' errors are small beside the phase from one element to the next.

    Returns
    -------
    Design
        With the measured gains in its static weights, for `find_directions`.

    Raises
    ------
    InputError
        If no one source stands well out of the samples, or an argument is out of range.
    """
    finder = Finder(design, 1, max_offset_hz, synchronised)
    known = Direction(checks.angle("the source", angle_deg), design.array.check_phi("φ", phi_deg))
    values, times = checked_samples(samples, times_s)
    given = finder.prepared(finder.without_steady(values, times)[0], times)
    if np.ptp(given.times) < FEWEST_BAND_PERIODS:
        raise InputError(f"a calibration needs at least {FEWEST_BAND_PERIODS} periods of samples")
    band = finder.band(given).for_search
    steering = manifold_of(design).steering(np.array([known.uv]))[0]
    if not steering.any():
        raise InputError(f"the elements hear nothing from {known}")
    readings = [
        _reading(band, cells / band.envelopes, steering, start)
        for cells in band.spectra(band.data)[1]
        for start in band.folding.starts
    ]
    most = max((reading.strongest for reading in readings), default=0.0)
    tied = [reading for reading in readings if reading.strongest >= 0.98 * most > 0]
    best = min(tied, key=lambda reading: energy(reading.gains - 1), default=None)
    if best is not None:
        near = [each for each in tied if abs(each.start - best.start) < 2.5 * band.folding.width]
        best = max(near, key=lambda reading: reading.strongest)
    if best is None or best.strongest <= _LEAST_LEAD * best.second:
        raise InputError(
            "a calibration needs one source that is well over the noise and all others: record a "
            "stronger one, or check its offset and that the switches run"
        )
    return design.replace(array=design.array.with_weights(design.array.weights * best.gains))
