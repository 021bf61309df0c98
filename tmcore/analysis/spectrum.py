"""What drives each element, harmonic by harmonic and instant by instant."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..geometry.of_design import manifold_of
from ..kernels import fourier
from ..model.design import Design
from ..model.hardware import Radiated
from ..model.memo import per_design
from ..numpy_types import Complexes, Ints
from .port_waves import port_waves, reflects


@per_design
def radiated(design: Design) -> Radiated:
    """The pulses that leave a design's switches."""
    return design.hardware.radiated(design.pulses)


def excitations(design: Design, harmonics: int | Iterable[int]) -> Complexes:
    r"""Compute each element's complex excitation at the frequencies f0 + h·fp.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : int or iterable of int
        One order h, or several.

    Returns
    -------
    ndarray
        Complex, as (harmonics, elements).

    Raises
    ------
    InputError
        If an argument is out of range.

    Notes
    -----
    With the static weight w, and each pulse's level L, start s, duration τ and rise time r,

    .. math::

        a_{hn} = w_n \sum L\,\tau\,\mathrm{sinc}(\pi h\tau)\,\mathrm{sinc}(\pi h r)\,e^{-j\pi
        h(\tau + 2s)}

    Here sinc x = sin x / x. This one periodic formula covers both branches of the paper's eq. 9.
    With real antennas it is the wave into each port, including what open switches reflect.

    References
    ----------
    L. Poli, P. Rocca, L. Manica and A. Massa, "Pattern Synthesis in Time-Modulated Linear Arrays
    through Pulse Shifting", IET Microwaves, Antennas & Propagation, 2010.
    """
    orders = checks.harmonic_orders(harmonics)
    return port_waves(design).coefficients(orders) if reflects(design) else feeds(design, orders)


def feeds(design: Design, orders: Ints) -> Complexes:
    """What the switches pass at some harmonics, before any of it comes back from the antennas."""
    return fourier.coefficients(*radiated(design), orders) * design.array.weights


def instant_excitations(design: Design, times: ArrayLike) -> Complexes:
    """As (times, elements)."""
    if reflects(design):
        return port_waves(design).samples(checks.numbers("time", times))
    return np.ascontiguousarray(waveforms(design, times).T * design.array.weights)


def in_each_polarisation(
    design: Design, orders: list[int], places: list[complex]
) -> tuple[list[int], Complexes]:
    """The order and the steering vector of each field that some nulls must cancel."""
    parts = manifold_of(design).polarisations
    return orders * len(parts), np.vstack([part.steering(places) for part in parts])


def most_at_order_one(design: Design) -> float:
    """No harmonic h has excitations whose sizes add up to more than this over h."""
    if reflects(design):
        return float(np.abs(port_waves(design).jumps).sum()) / (2 * np.pi)
    pulses = design.pulses
    sizes = np.abs(design.array.amplitudes[pulses.element] * pulses.level)[pulses.has_edges]
    return float(sizes.sum()) / np.pi


def waveforms(design: Design, times: ArrayLike) -> Complexes:
    """Sample the waveform that each element's switch passes, without its static weight.

    Parameters
    ----------
    design : Design
        The design.
    times : array_like
        In periods.

    Returns
    -------
    ndarray
        Complex, as (elements, times).

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    return fourier.samples(*radiated(design), checks.numbers("time", times))


def has_mirror_sidebands(design: Design) -> bool:
    """Whether harmonic -h is the mirror image of +h about broadside, whatever the timing."""
    is_real = not (design.array.weights.imag.any() or radiated(design).level.imag.any())
    return is_real and manifold_of(design).is_mirrored
