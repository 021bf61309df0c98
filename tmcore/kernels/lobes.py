"""Peaks, minima and crossings of a power pattern, refined off the grid that found them.

A `Shape` is (positions, excitations, exponent, table angles in radians, table field). Its power at
u = sin θ is |Σ aₙ·exp(j2π·zₙ·u)|² · (1 - u²)^exponent · table(θ)²; an empty table counts as 1.
"""

import math

import numpy as np

from ..numpy_types import Complexes, Floats, Ints
from .jit import kernel
from .trig import cos_sin

Shape = tuple[Floats, Complexes, float, Floats, Floats]

_GOLDEN = (math.sqrt(5.0) - 1.0) / 2.0
_NARROWING_STEPS = 32


@kernel
def power_at(shape: Shape, u: float) -> float:
    positions, excitations, exponent, table_angles, table_field = shape
    cosine, sine = np.empty(len(positions)), np.empty(len(positions))
    for n in range(len(positions)):
        cosine[n], sine[n] = cos_sin(positions[n] * u)
    real = imag = 0.0
    for n in range(len(positions)):
        real += excitations[n].real * cosine[n] - excitations[n].imag * sine[n]
        imag += excitations[n].real * sine[n] + excitations[n].imag * cosine[n]
    power = real * real + imag * imag
    if exponent != 0.0:
        power *= max(0.0, 1.0 - u * u) ** exponent
    if len(table_angles):
        angle = math.asin(u)
        low, high = 0, len(table_angles) - 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if table_angles[middle] <= angle else (low, middle)
        part = (angle - table_angles[low]) / (table_angles[high] - table_angles[low])
        power *= (table_field[low] + part * (table_field[high] - table_field[low])) ** 2
    return power


@kernel
def extremum(shape: Shape, sines: Floats, index: int, sign: float) -> tuple[float, float]:
    """(u, power) of the maximum (sign 1) or minimum (sign -1) next to grid point `index`."""
    low, high = sines[max(index - 1, 0)], sines[min(index + 1, len(sines) - 1)]
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = sign * power_at(shape, left), sign * power_at(shape, right)
    for _ in range(_NARROWING_STEPS):
        if at_left > at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = sign * power_at(shape, left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = sign * power_at(shape, right)
    # A tie goes to the grid point, so broadside and endfire come out exact.
    on_grid = sign * power_at(shape, sines[index])
    if on_grid >= at_left - 1e-14 * abs(at_left):
        return sines[index], sign * on_grid
    return left, sign * at_left


@kernel
def maxima(shape: Shape, sines: Floats, power: Floats, least: float) -> tuple[Ints, Floats, Floats]:
    """Grid index, u and power of each local maximum sampled above `least`, the ends included."""
    last = len(power) - 1
    indices = np.empty(len(power), dtype=np.int64)
    places, heights = np.empty(len(power)), np.empty(len(power))
    count = 0
    for i in range(len(power)):
        rises = i == 0 or power[i] > power[i - 1]
        falls = i == last or power[i] >= power[i + 1]
        if rises and falls and power[i] > least:
            indices[count] = i
            places[count], heights[count] = extremum(shape, sines, i, 1.0)
            count += 1
    return indices[:count], places[:count], heights[:count]


@kernel
def crossing(shape: Shape, inside: float, outside: float, level: float) -> float:
    """The u between `inside` (above `level`) and `outside` (below it) where the power equals it."""
    for _ in range(_NARROWING_STEPS):
        middle = 0.5 * (inside + outside)
        if power_at(shape, middle) >= level:
            inside = middle
        else:
            outside = middle
    return 0.5 * (inside + outside)


@kernel
def skirt(power: Floats, index: int, step: int, level: float) -> tuple[int, int]:
    """Walk from a peak: the last grid point at or above `level`, then the minimum beyond it."""
    while 0 <= index + step < len(power) and power[index + step] >= level:
        index += step
    foot = index
    while 0 <= foot + step < len(power) and power[foot + step] < power[foot]:
        foot += step
    return index, foot
