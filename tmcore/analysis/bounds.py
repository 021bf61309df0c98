"""Bounds on sideband levels that hold whatever an optimiser does."""

import math
from typing import NamedTuple

import numpy as np

from ..geometry.of_design import domain_of, manifold_of
from ..limits import MAX_HARMONIC, NOISE_FLOOR
from ..model.design import Design
from ..model.memo import per_design
from .reference import reference, useful_orders
from .spectrum import excitations, has_mirror_sidebands

_ORDERS_AT_ONCE = 4


def parseval_floor_db(design: Design, harmonic: int = 1) -> float | None:
    """The level under which no shifts can bring a harmonic's peak; None if there is no such level.

    A shift turns an excitation without changing its size, and a pattern's peak is at least its mean
    over angle. For isotropic elements at half a wavelength or more, that mean is Σ|a_hn|² by
    Parseval's theorem. Otherwise it is at least that sum times the cross power's least eigenvalue.
    A planar array has none worth knowing, since shifts can move its power out of sight.
    """
    found, factor = reference(design), manifold_of(design).least_mean_power() or 0.0
    energy = float(np.sum(np.abs(excitations(design, [harmonic])) ** 2))
    if found is None or factor < 1e-9 or energy * factor <= NOISE_FLOOR * found.peak_power:
        return None
    return 10 * math.log10(energy * factor / found.peak_power)


class WorstSideband(NamedTuple):
    order: int
    level_db: float


def worst_sideband(design: Design, unwanted: bool = False) -> WorstSideband | None:
    """The highest peak among *all* harmonics but the reference, or None if there are none.

    With `unwanted`, the useful harmonics are left out too. A pulse's coefficient is at most
    level / (π·h), so the search ends where that bound, summed over the pulses, falls under the
    worst level found (or at the limit on the order).
    """
    return _worst_sideband(design, useful_orders(design) if unwanted else ())


@per_design
def _worst_sideband(design: Design, skipped: tuple[int, ...]) -> WorstSideband | None:
    found, pulses = reference(design), design.pulses
    if found is None:
        return None
    switched = (pulses.duration > 0) & (pulses.duration < 1)
    sizes = np.abs(design.array.amplitudes[pulses.element] * pulses.level)[switched]
    bound_at_one = sizes.sum() / math.pi
    worst, least = None, NOISE_FLOOR * found.peak_power
    left_out, mirrored = {found.order, *skipped}, has_mirror_sidebands(design)
    for first in range(0, MAX_HARMONIC + 1, _ORDERS_AT_ONCE):
        if first and (bound_at_one / first) ** 2 <= least:
            break
        batch = range(first, min(first + _ORDERS_AT_ONCE, MAX_HARMONIC + 1))
        orders = [h for h in batch if h not in left_out]
        orders += [-h for h in batch if h and -h not in left_out and not (mirrored and h in orders)]
        orders.sort(key=abs)
        rows = excitations(design, orders)
        kept = np.flatnonzero(np.abs(rows).sum(axis=1) ** 2 > least)
        for index, lobes in zip(kept, domain_of(design).scan(rows[kept]), strict=True):
            if lobes.may_exceed(least) and lobes.peak.power > least * (1 + 1e-9):
                least = lobes.peak.power
                worst = WorstSideband(orders[index], 10 * math.log10(least / found.peak_power))
    return worst
