"""Bounds on sideband levels that hold whatever an optimiser does."""

import math
from typing import NamedTuple

import numpy as np

from ..geometry.of_design import domain_of, manifold_of
from ..limits import MAX_HARMONIC, NOISE_FLOOR
from ..model.design import Design
from ..model.memo import per_design
from .reference import reference, useful_orders
from .spectrum import excitations, has_mirror_sidebands, most_at_order_one

_ORDERS_AT_ONCE = 4


def parseval_floor_db(design: Design, harmonic: int = 1) -> float | None:
    r"""Compute the level under which no pulse shifts can bring a harmonic's peak.

    Parameters
    ----------
    design : Design
        The design.
    harmonic : int, default 1
        The order h.

    Returns
    -------
    float or None
        In dB against the reference harmonic's peak. None if there is no such level, as on a planar
        array, where shifts can move the power out of the visible circle.

    Raises
    ------
    InputError
        If an argument is out of range.

    Notes
    -----
    A shift turns an excitation but keeps its size, and a pattern's peak is at least its mean. So

    .. math::

        \max |F_h|^2 \ge \lambda \sum_n |a_{hn}|^2

    where λ is 1 for isotropic elements evenly spaced at half a wavelength or more, and otherwise
    the least eigenvalue of the elements' cross powers.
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
    """Find the highest peak among all harmonics but the reference.

    Parameters
    ----------
    design : Design
        The design.
    unwanted : bool, default False
        Whether to leave the useful harmonics out too.

    Returns
    -------
    WorstSideband or None
        Its ``order`` and its ``level_db``; None if there is no sideband.

    Notes
    -----
    A pulse's coefficient is at most its level over πh. The search ends where that bound, summed
    over the pulses, falls under the worst level found, or at order 1,000.
    """
    return _worst_sideband(design, useful_orders(design) if unwanted else ())


@per_design
def _worst_sideband(design: Design, skipped: tuple[int, ...]) -> WorstSideband | None:
    found = reference(design)
    if found is None:
        return None
    bound_at_one = most_at_order_one(design)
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
