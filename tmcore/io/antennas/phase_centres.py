"""Where patterns' phases refer to, and how to refer them to each element's own place."""

from dataclasses import replace

import numpy as np

from ...numpy_types import Complexes, Floats
from .port import FarField

#: An embedded pattern's phase centre lies nearer its element than this, in wavelengths.
FARTHEST_CENTRE = 0.2
_MOST_PLANES = 24


def referred_to(stack: FarField, places: Floats) -> FarField:
    """Each port's phases moved from the origin to its place, given as (ports, 3)."""
    directions, values = stack.directions, stack.values.copy()
    for own, place in zip(values, places, strict=True):
        own *= np.exp(-2j * np.pi * np.einsum("k,k...", place, directions))
    return replace(stack, values=values)


def _thinned(stack: FarField) -> FarField:
    every = 1 + len(stack.phis_deg) // _MOST_PLANES
    return FarField(stack.angles_deg, stack.phis_deg[::every], stack.values[..., ::every])


def _steps(stack: FarField) -> Complexes:
    """From each θ to the next: the angle is the change of phase, and the size is the power."""
    products = stack.values[..., 1:, :] * stack.values[..., :-1, :].conj()
    return products.sum(axis=1, dtype=np.complex128).reshape(len(products), -1)


def centres(stack: FarField) -> Floats:
    """Each port's x, y and z, from the slope of its phase. Strong directions count most."""
    stack = _thinned(stack)
    moves = 2 * np.pi * np.diff(stack.directions, axis=1).reshape(3, -1)
    steps = _steps(stack)
    normal = np.einsum("ns,is,js->nij", np.abs(steps), moves, moves)
    slopes = np.einsum("ns,is->ni", np.abs(steps) * np.angle(steps), moves)
    return np.einsum("nij,nj->ni", np.linalg.pinv(normal, 1e-9), slopes)


def _roughness(stack: FarField) -> float:
    steps = _steps(stack)
    return float(1 - steps.real.sum() / (np.abs(steps).sum() or 1.0))


def _spread(found: Floats) -> float:
    return float(np.abs(found - np.median(found, axis=0))[:, :2].mean())


def likeliest_places(stack: FarField, elements: Floats) -> tuple[Floats, bool]:
    """For files that give no places: where each element lies from its pattern's reference point.

    That point is either one for them all, which the second value says, or each element's own.
    """
    stack = _thinned(stack)
    origins = (np.zeros(3), elements.mean(axis=0), elements[0], elements[-1])
    shared = min(
        (elements - each for each in origins), key=lambda p: _roughness(referred_to(stack, p))
    )
    own = np.zeros_like(elements)
    found = [centres(referred_to(stack, places)) for places in (shared, own)]
    is_shared = _spread(found[0]) <= _spread(found[1])
    places, offsets = (shared, found[0]) if is_shared else (own, found[1])
    return places + np.median(offsets, axis=0), is_shared
