"""Waveforms in frequency and in time."""

import numpy as np

from ..numpy_types import Complexes, Floats, Ints
from .jit import inlined, kernel
from .trig import cos_sin


@inlined
def pulse_coefficient(order: int, start: float, duration: float, rise: float) -> complex:
    """τ·sinc(πhτ)·sinc(πh·rise)·exp(-jπh(τ + 2·start)), for a pulse of level 1."""
    if order == 0:
        return complex(duration, 0.0)
    size = cos_sin(0.5 * order * duration)[1] / (np.pi * order)
    if rise > 1e-100:
        size *= cos_sin(0.5 * order * rise)[1] / (np.pi * order * rise)
    cosine, sine = cos_sin(order * (start + 0.5 * duration))
    return complex(size * cosine, -size * sine)


@kernel
def coefficients(
    element: Ints, start: Floats, duration: Floats, rise: Floats, level: Complexes, orders: Ints
) -> Complexes:
    """Fourier coefficients of each element's waveform, as (orders, elements)."""
    result = np.zeros((len(orders), element[-1] + 1), dtype=np.complex128)
    for h in range(len(orders)):
        for p in range(len(element)):
            unit = pulse_coefficient(orders[h], start[p], duration[p], rise[p])
            result[h, element[p]] += level[p] * unit
    return result


@inlined
def _step(time: float, rise: float) -> float:
    if rise == 0.0:
        return 1.0 if time >= 0.0 else 0.0
    return min(1.0, max(0.0, 0.5 + time / rise))


@kernel
def samples(
    element: Ints, start: Floats, duration: Floats, rise: Floats, level: Complexes, times: Floats
) -> Complexes:
    """Each element's waveform at `times`, as (elements, times)."""
    result = np.zeros((element[-1] + 1, len(times)), dtype=np.complex128)
    for p in range(len(element)):
        for i in range(len(times)):
            since = (times[i] - start[p]) % 1.0
            value = 0.0
            for period in (-1.0, 0.0, 1.0):
                shifted = since + period
                value += _step(shifted, rise[p]) - _step(shifted - duration[p], rise[p])
            result[element[p], i] += level[p] * value
    return result
