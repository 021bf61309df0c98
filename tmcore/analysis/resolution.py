"""How finely an array can tell directions apart, and which it confuses."""

import numpy as np

from ..model.array import AntennaArray
from ..model.direction import Direction
from .lobes import GRATING_LIKENESS

# An element's pattern can pull a grating lobe about this many lobes from the array factor's.
_MOST_PULL = 1.0
# A step that turns the ends of the array by less than this, in cycles, stays on the beam itself.
_OFF_THE_BEAM = 0.85
_OFFSETS = np.linspace(-1, 1, 21)


def beam_resolution(array: AntennaArray) -> float:
    """How far in sin θ a uniform array of this length has its first null from its peak.

    For a planar array, that is across its shorter side.
    """
    if array.is_planar:
        return min(1.0, 1 / float(np.linalg.eigvalsh(array.spread)[0]))
    return min(1.0, (len(array) - 1) / max(len(array) * array.aperture, 1e-9)) or 1.0


def is_grating_lobe(array: AntennaArray, lobe: Direction, beam: Direction) -> bool:
    """Whether the spacing makes a lobe a copy of a beam, or the flank of one beyond the horizon."""
    sizes = np.abs(array.weights)
    resolution = beam_resolution(array)
    around = (_OFFSETS + 1j * _OFFSETS[:, None]).ravel() if array.is_planar else _OFFSETS
    steps = lobe.uv - beam.uv + _MOST_PULL * resolution * around
    leads = np.outer(steps.real, array.x) + np.outer(steps.imag, array.y)
    leads = leads[np.ptp(leads, axis=1) > _OFF_THE_BEAM]
    likeness = np.abs(np.exp(2j * np.pi * leads) @ sizes)
    return bool(likeness.max(initial=0.0) > GRATING_LIKENESS * sizes.sum())
