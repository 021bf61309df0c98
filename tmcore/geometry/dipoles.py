"""Parallel wire dipoles by the method of moments: their S matrix, and the currents on them.

A dipole's current is a sum of overlapping piecewise sinusoids, whose mutual impedances have a
closed form. Galerkin's method then needs no integration. Lengths are in wavelengths.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..model.antennas import DIPOLE_RADIUS
from ..model.element import ElementPattern
from ..numpy_types import Complexes, Floats
from .products import solution

PORT_OHMS = 50.0
_OHMS_OVER_4_PI = 29.9792458
# Odd, so that one is centred on the port.
_SINUSOIDS = 7


class WireArray(NamedTuple):
    scattering: Complexes
    #: The field of each dipole for a unit wave into each port, as (dipoles, ports). It is in units
    #: of `element`, and its square is a realised gain.
    currents: Complexes
    element: ElementPattern


def _impedances(apart: Floats, along: Floats, step: float) -> Complexes:
    """Between the sinusoids of pairs of wires, for each difference of their numbers: (pairs, lags).

    The wires are so far `apart` side by side, and so far `along` their direction.
    """
    from scipy.special import sici

    turn = 2 * np.pi
    offsets = along[:, None] + step * np.arange(-_SINUSOIDS - 1, _SINUSOIDS + 2)
    radii = np.hypot(apart, DIPOLE_RADIUS)[:, None]
    longer = np.hypot(radii, offsets) + np.abs(offsets)
    terms = np.zeros(offsets.shape, dtype=np.complex128)
    for path, sign in ((longer, 1), (radii**2 / longer, -1)):
        sines, cosines = sici(turn * path)
        terms += np.exp(1j * sign * turn * np.abs(offsets)) * (cosines - 1j * sines)
    cosine = np.cos(turn * step)
    weights = [1, -4 * cosine, 2 + 4 * cosine**2, -4 * cosine, 1]
    windows = np.lib.stride_tricks.sliding_window_view(terms, len(weights), axis=1)
    return _OHMS_OVER_4_PI / 2 / np.sin(turn * step) ** 2 * np.sum(windows * weights, axis=-1)


def _driven(x: Floats, y: Floats, step: float, ground: float | None) -> Complexes:
    """The currents for 1 V on each port, the others shorted, as (wires, sinusoids, ports)."""
    count = len(x)
    lags = np.round(np.abs(x - x[:, None]) + 1j * (y - y[:, None]), 9)
    distinct, of_pair = np.unique(lags.ravel(), return_inverse=True)
    table = _impedances(distinct.real, distinct.imag, step)
    if ground is not None:
        table -= _impedances(np.hypot(distinct.real, 2 * ground), distinct.imag, step)
    numbers = np.arange(_SINUSOIDS)
    differences = numbers - numbers[:, None] + _SINUSOIDS - 1
    blocks = table[of_pair.reshape(count, 1, count, 1), differences[:, None, :]]
    volts = np.kron(np.eye(count, dtype=np.complex128), numbers[:, None] == _SINUSOIDS // 2)
    return solution(blocks.reshape(len(volts), -1), volts).reshape(count, _SINUSOIDS, count)


def _lone_pattern(shape: Floats, step: float, ground: float | None) -> tuple[Floats, ...]:
    """θ, φ and the field of a dipole whose sinusoids have these sizes, which add up to 1."""
    thetas = np.linspace(0, 180, 181) if ground is None else np.linspace(0, 90, 181)
    phis = np.arange(0, 360, 10 / 3)
    v = np.outer(np.sin(np.radians(thetas)), np.sin(np.radians(phis)))
    turn = 2 * np.pi * step
    one = (np.cos(turn * v) - np.cos(turn)) / np.sqrt(np.maximum(1 - v**2, 1e-12)) / np.sin(turn)
    field = one * (np.cos(turn * v[..., None] * (np.arange(_SINUSOIDS) - _SINUSOIDS // 2)) @ shape)
    if ground is not None:
        field *= 2 * np.sin(2 * np.pi * ground * np.cos(np.radians(thetas)))[:, None]
    return thetas, phis, np.abs(field)


@lru_cache(maxsize=8)
def _lone(length: float, ground: float | None) -> tuple[float, ElementPattern, float]:
    """A lone dipole's reactance in free space, its pattern, and that pattern's peak field."""
    step, origin = length / (_SINUSOIDS + 1), np.zeros(1)
    currents = _driven(origin, origin, step, None).ravel()
    thetas, phis, field = _lone_pattern((currents / currents.sum()).real, step, ground)
    levels_db = 20 * np.log10(np.maximum(field / field.max(), 1e-15))
    element = ElementPattern("sphere", angles_deg=thetas, phis_deg=phis, levels_db=levels_db)
    return (1 / currents[_SINUSOIDS // 2]).imag, element, field.max()


def wire_array(x: Floats, y: Floats, length: float, ground: float | None) -> WireArray:
    """Every dipole radiates as a lone one does, by the sum of its currents.

    That is exact in the x-z plane. Elsewhere it neglects how coupling reshapes a current.
    """
    reactance, element, peak = _lone(length, ground)
    driven, identity = _driven(x, y, length / (_SINUSOIDS + 1), ground), np.eye(len(x))
    admittances = driven[:, _SINUSOIDS // 2]
    # A unit wave is a source of 2√R volts, behind the port's resistance and the tuning.
    sources = 2 * np.sqrt(PORT_OHMS) * identity.astype(np.complex128)
    volts = solution(identity + (PORT_OHMS - 1j * reactance) * admittances, sources)
    scattering = identity - np.sqrt(PORT_OHMS) * admittances @ volts
    scale = 2 * np.sqrt(_OHMS_OVER_4_PI) * peak
    return WireArray(scattering, scale * driven.sum(axis=1) @ volts, element)
