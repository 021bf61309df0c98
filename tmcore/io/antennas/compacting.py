"""From the ports' smooth fields to the few numbers that a design keeps of them."""

from dataclasses import replace

import numpy as np

from ...geometry.refining import NO_POLARISATION, resampled
from ...geometry.tabulated import Tabulated
from ...model.array import AntennaArray
from ...model.embedded import EmbeddedPatterns
from ...numpy_types import Complexes, Floats, Ints
from .port import FarField

# Angles are dropped while the splines through the rest are this near them, in rms of the peak.
_TOLERANCE = 1e-4
_STRIDES, _PORTS_TRIED, _MOST_VALUES = (12, 10, 6, 5, 4, 3, 2), 8, 1_500_000
# Fields are rounded to this share of the peak, which lets a file pack them.
_STEP = 2.0**-16


def _kept(count: int, stride: int, axis: int) -> Ints:
    """φ goes round, but θ needs its last value."""
    return np.unique([*range(0, count, stride), *([] if axis == -1 else [count - 1])])


def _error(stack: FarField, stride: int, axis: int) -> float:
    angles = stack.phis_deg if axis == -1 else stack.angles_deg
    kept = _kept(len(angles), stride, axis)
    if len(kept) < 8:
        return np.inf
    some = stack.values[:: 1 + len(stack.values) // _PORTS_TRIED].astype(np.complex128)
    again = resampled(angles[kept], np.take(some, kept, axis), angles, axis)
    return float(np.sqrt(np.mean(np.abs(again - some) ** 2)) / np.abs(some).max())


def thinned(stack: FarField, notes: list[str]) -> FarField:
    """Without the angles that the rest imply; and without more, if there are still too many."""
    strides = [
        next((each for each in _STRIDES if _error(stack, each, axis) < _TOLERANCE), 1)
        for axis in (2, -1)
    ]
    is_forced = False
    while stack.values[:, :2].size / (strides[0] * strides[1]) > _MOST_VALUES:
        # A step of φ is the shorter one, except at the horizon.
        thins_phi = strides[1] < 2 * strides[0] and len(stack.phis_deg) > 0
        strides[1 if thins_phi else 0] += 1
        is_forced = True
    if is_forced:
        error_db = 20 * np.log10(max(_error(stack, strides[0], 2), _error(stack, strides[1], -1)))
        notes.append(
            f"To fit in a design the patterns were thinned, which errs by {error_db:.0f} dB."
        )
    rows = _kept(len(stack.angles_deg), strides[0], 2)
    return FarField(
        stack.angles_deg[rows],
        stack.phis_deg[:: strides[1]],
        stack.values[:, :, rows, :: strides[1]],
    )


def to_the_horizon(stack: FarField) -> FarField:
    """A pattern that stops just short of it keeps its last value from there on."""
    angles, values = stack.angles_deg, stack.values
    if angles[-1] < 90:
        angles, values = np.append(angles, 90), np.concatenate([values, values[:, :, -1:]], 2)
    if not len(stack.phis_deg) and angles[0] > -90:
        angles, values = np.append(-90, angles), np.concatenate([values[:, :, :1], values], 2)
    return replace(stack, angles_deg=angles, values=values)


def cross_powers(array: AntennaArray, stack: FarField) -> Complexes:
    """Over the sphere, with all components. A cut stands for all directions around the x axis."""
    total = np.zeros((len(array), len(array)), dtype=np.complex128)
    for component in np.moveaxis(stack.values, 1, 0):
        if component.any():
            patterns = EmbeddedPatterns(stack.angles_deg, stack.phis_deg, component)
            total += Tabulated(array, patterns).cross_power().matrix()
    return total


def in_front(stack: FarField, as_cut: bool) -> FarField:
    """What a design looks at: the half of the sphere in front, or its x-z plane."""
    if not len(stack.phis_deg):
        return stack
    rows = slice(int(np.searchsorted(stack.angles_deg, 90)) + 1)
    angles, values = stack.angles_deg[rows], stack.values[:, :, rows]
    if not as_cut:
        return FarField(angles, stack.phis_deg, values)
    sides_deg = stack.phis_deg[0] + (np.array([180, 0]) - stack.phis_deg[0]) % 360
    halves = resampled(stack.phis_deg, values, sides_deg, -1)
    both = np.concatenate([halves[:, :, :0:-1, :1], halves[..., 1:]], axis=2)
    signed = np.append(-angles[:0:-1], angles)
    inside = np.concatenate([[-90], signed[np.abs(signed) < 90], [90]])
    return FarField(inside, np.zeros(0), resampled(signed, both, inside, 2))


def _ludwig(directions: Floats, values: Complexes) -> Complexes:
    """By Ludwig's third definition: the two polarisations that are along x and y at broadside."""
    (u, v, w), (x, y, z) = directions, np.moveaxis(values, 1, 0)
    along = (u * x + v * y) / (1 + w) + z
    return np.stack([x - u * along, y - v * along], axis=1)


def polarisations(stack: FarField) -> Complexes:
    """As (polarisations, ports, θ, φ), with a peak of 1. The first has the most power."""
    values = stack.values.astype(np.complex128)
    values = _ludwig(stack.directions, values) if values.shape[1] == 3 else values
    _, axes = np.linalg.eigh(np.einsum("nitp,njtp->ij", values, values.conj()))
    values = np.einsum("ij,nitp->jntp", axes[:, ::-1].conj(), values)
    values /= np.sqrt(np.sum(np.abs(values) ** 2, axis=0).max())
    if np.abs(values[-1]).max() ** 2 < NO_POLARISATION:
        values = values[:1]
    return np.round(values / _STEP) * _STEP + 0.0
