"""Peaks, minima and crossings of a power pattern in a cut, refined off the grid that found them.

A direction is its u = sin θ in the cut, negative at φ + 180°.
"""

import math

from ..numpy_types import Floats, Ints
from .jit import in_place, inner
from .pattern import Pattern
from .pattern import power as power_at

_GOLDEN = (math.sqrt(5.0) - 1.0) / 2.0
_NARROWING_STEPS = 32


@inner
def _at(pattern: Pattern, scratch: Floats, u: float) -> float:
    return power_at(pattern, scratch, u * pattern.axis.real, u * pattern.axis.imag)


@in_place
def turning_points(power: Floats, sign: float, least: float, out: Ints) -> int:
    """Write where the maxima (sign 1) or minima (-1) over `least` are, and return how many."""
    count, last = 0, len(power) - 1
    for i in range(len(power)):
        if power[i] > least:
            rises = i == 0 or sign * power[i] > sign * power[i - 1]
            if rises and (i == last or sign * power[i] >= sign * power[i + 1]):
                out[count] = i
                count += 1
    return count


@in_place
def extremes(
    pattern: Pattern, scratch: Floats, sines: Floats, indices: Ints, sign: float, out: Floats
) -> None:
    """Write the u and the power of the maximum (sign 1) or minimum (-1) next to each grid point."""
    for k in range(len(indices)):
        out[0, k], out[1, k] = _extreme(pattern, scratch, sines, indices[k], sign)


@inner
def _extreme(
    pattern: Pattern, scratch: Floats, sines: Floats, index: int, sign: float
) -> tuple[float, float]:
    low, high = sines[max(index - 1, 0)], sines[min(index + 1, len(sines) - 1)]
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = sign * _at(pattern, scratch, left), sign * _at(pattern, scratch, right)
    for _ in range(_NARROWING_STEPS):
        if at_left > at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = sign * _at(pattern, scratch, left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = sign * _at(pattern, scratch, right)
    # A tie goes to the grid point, so broadside and endfire come out exact.
    on_grid = sign * _at(pattern, scratch, sines[index])
    if on_grid >= at_left - 1e-14 * abs(at_left):
        return sines[index], sign * on_grid
    return left, sign * at_left


@in_place
def crossing(
    pattern: Pattern, scratch: Floats, inside: float, outside: float, level: float
) -> float:
    """The u between `inside` (above `level`) and `outside` (below it) where the power equals it."""
    for _ in range(_NARROWING_STEPS):
        middle = 0.5 * (inside + outside)
        if _at(pattern, scratch, middle) >= level:
            inside = middle
        else:
            outside = middle
    return 0.5 * (inside + outside)


@in_place
def skirt(power: Floats, index: int, step: int, level: float) -> tuple[int, int]:
    """Walk from a peak: the last grid point at or above `level`, then the minimum beyond it."""
    while 0 <= index + step < len(power) and power[index + step] >= level:
        index += step
    foot = index
    while 0 <= foot + step < len(power) and power[foot + step] < power[foot]:
        foot += step
    return index, foot
