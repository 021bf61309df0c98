"""Bounds on sideband levels that hold whatever an optimiser does."""

import math
from typing import NamedTuple

import numpy as np

from ..limits import MAX_HARMONIC, NOISE_FLOOR
from ..model.design import Design
from .coupling import coupling
from .metrics import harmonic_levels
from .reference import reference
from .spectrum import excitations

_LARGEST_EIGENPROBLEM = 1024


def parseval_floor_db(design: Design, harmonic: int = 1) -> float | None:
    """The level under which no shifts can bring a harmonic's peak; None if there is no such level.

    A shift turns an excitation without changing its size, and a pattern's peak is at least its mean
    over angle. For isotropic elements at half a wavelength or more, that mean is Σ|a_hn|² by
    Parseval's theorem. Otherwise it is at least that sum times the coupling's least eigenvalue.
    """
    found = reference(design)
    energy = float(np.sum(np.abs(excitations(design, [harmonic])) ** 2))
    array, element = design.array, design.element
    if element.kind == "isotropic" and (array.spacing or 0.0) >= 0.5:
        factor = 1.0
    elif len(array) <= _LARGEST_EIGENPROBLEM:
        factor = float(np.linalg.eigvalsh(coupling(array, element).matrix())[0])
    else:
        return None
    if found is None or factor < 1e-9 or energy * factor <= NOISE_FLOOR * found.peak_power:
        return None
    return 10 * math.log10(energy * factor / found.peak_power)


class WorstSideband(NamedTuple):
    order: int
    level_db: float


def worst_sideband(design: Design) -> WorstSideband | None:
    """The highest peak among *all* harmonics but the reference, or None if there are none.

    A pulse's coefficient is at most level / (π·h), so the search ends where that bound, summed over
    the pulses, falls under the worst level found (or at the limit on the order).
    """
    found, pulses = reference(design), design.pulses
    if found is None:
        return None
    switched = (pulses.duration > 0) & (pulses.duration < 1)
    sizes = np.abs(design.array.amplitudes[pulses.element] * pulses.level)[switched]
    bound_at_one = sizes.sum() / math.pi / math.sqrt(found.peak_power)
    worst, least = None, math.sqrt(NOISE_FLOOR)
    for first in range(0, MAX_HARMONIC + 1, 8):
        if first and bound_at_one / first <= least:
            break
        batch = range(first, min(first + 8, MAX_HARMONIC + 1))
        orders = [
            h for h in dict.fromkeys(s * h for h in batch for s in (1, -1)) if h != found.order
        ]
        in_phase = np.abs(excitations(design, orders)).sum(axis=1) / math.sqrt(found.peak_power)
        candidates = [h for h, size in zip(orders, in_phase, strict=True) if size > least]
        for order, row in harmonic_levels(design, candidates).items():
            if row.level_db is not None and 10 ** (row.level_db / 20) > least * (1 + 1e-9):
                worst, least = WorstSideband(order, row.level_db), 10 ** (row.level_db / 20)
    return worst
