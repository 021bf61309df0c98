"""Radiated power, in units of one isotropic element fed with 1."""

from collections.abc import Iterable

import numpy as np

from ..geometry.cross_power import CrossPower
from ..geometry.of_design import manifold_of
from ..kernels import overlap
from ..model.design import Design
from ..model.memo import per_design
from ..numpy_types import Floats
from .port_waves import port_waves, reflects
from .spectrum import excitations, feeds, radiated

# Sums of pulse overlaps are good to about this fraction of their terms.
_ROUNDING = 1e-13


@per_design
def _cross_power(design: Design) -> CrossPower:
    return manifold_of(design).cross_power()


def harmonic_power(design: Design, harmonics: int | Iterable[int]) -> Floats:
    """Compute the power that each of some harmonics radiates over the sphere.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : int or iterable of int
        One order h, or several.

    Returns
    -------
    ndarray
        On the scale of `total_power`.

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    pairs = _cross_power(design)
    powers = [overlap.quadratic_form(*pairs, row) for row in excitations(design, harmonics)]
    return np.maximum(powers, 0.0)


@per_design
def total_power(design: Design) -> float:
    r"""Compute the power that is radiated at all harmonics together.

    Parameters
    ----------
    design : Design
        The design.

    Returns
    -------
    float
        One isotropic element that is always on radiates 1.

    Notes
    -----
    With the elements' cross powers G and their waveforms U,

    .. math::

        P = \sum_{m,n} w_m^*\,w_n\,G_{mn}\,\langle U_m^* U_n \rangle

    The time averages are the exact overlaps of the pulses, so no sum is truncated.
    """
    pulses, pairs = radiated(design), _cross_power(design)
    if reflects(design):
        return max(port_waves(design).total_power(pairs), 0.0)
    heights = design.array.weights[pulses.element] * pulses.level
    ends = pulses.start + pulses.duration
    always_on = pulses.duration == 1
    on_at_zero = always_on | (ends >= 1)
    initial = np.zeros(design.elements, dtype=np.complex128)
    np.add.at(initial, pulses.element[on_at_zero], heights[on_at_zero])

    rows = np.flatnonzero(~always_on & (pulses.duration > 0))
    times = np.concatenate([pulses.start[rows], ends[rows] % 1.0])
    order = np.argsort(times, kind="stable")
    jumps = np.concatenate([heights[rows], -heights[rows]])[order]
    edge_rows = np.concatenate([rows, rows])[order]
    edges = (pulses.element[edge_rows], times[order], jumps)
    power = overlap.sharp_power(*pairs, initial, *edges)
    if pulses.rise[rows].any():
        power += overlap.rise_correction(*pairs, *edges, pulses.rise[edge_rows])
    scale = float(np.sum(np.abs(heights) ** 2 * pulses.duration))
    return power if power > _ROUNDING * scale else 0.0


def power_percent(design: Design, harmonics: int | Iterable[int]) -> Floats | None:
    """Compute each of some harmonics' share of the radiated power.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : int or iterable of int
        One order h, or several.

    Returns
    -------
    ndarray or None
        In percent; None if nothing radiates.

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    powers, total = harmonic_power(design, harmonics), total_power(design)
    return np.minimum(100 * powers / total, 100.0) if total > 0 else None


@per_design
def _mean_squares(design: Design) -> Floats:
    return np.maximum(overlap.mean_squares(*radiated(design)), 0.0)


def feed_efficiency(design: Design) -> float | None:
    """The fraction of the fed power that passes the switches: Σ|wₙ|²⟨|Uₙ|²⟩ / Σ|wₙ|²."""
    fed = design.array.amplitudes**2
    return float(np.sum(fed * _mean_squares(design)) / fed.sum()) if fed.sum() > 0 else None


def switch_count(design: Design) -> int:
    """How many elements need a switch: those that are fed and whose waveform varies."""
    mean_power = design.array.amplitudes**2 * _mean_squares(design)
    varying_power = mean_power - np.abs(feeds(design, np.array([0]))[0]) ** 2
    return int(np.count_nonzero(varying_power > 1e-9 * design.array.amplitudes**2))
