"""The highest or lowest level of sampled patterns over stretches of a grid: exact, or smoothed."""

import math

import numpy as np

from ..numpy_types import Floats, Ints
from .arithmetic import dot
from .jit import inlined, inner

ROW, FIRST, STOP, WALK_FROM = 0, 1, 2, 3
TINY = 1e-30
DB = 10.0 / math.log(10.0)


@inlined
def stretch(power: Floats, sines: Floats, span: Ints, least_slope: float) -> tuple[int, int]:
    """A span's ends. One beside a main beam grows inwards to the beam's foot.

    Below half power, the foot is where the pattern stops falling by `least_slope` of itself for
    each unit of sin θ. A mere minimum would let a descent flatten a sidelobe into a shoulder.
    """
    first, stop, index = span[FIRST], span[STOP], span[WALK_FROM]
    if index < 0:
        return first, stop
    step, limit = (1, first) if first > index else (-1, stop - 1)
    # Over the top of the beam first, which may lean this way.
    while 0 <= index + step < len(power) and index != limit and power[index + step] >= power[index]:
        index += step
    half = 0.5 * power[index]
    while 0 <= index + step < len(power) and index != limit:
        fall = least_slope * abs(sines[index + step] - sines[index])
        if power[index] < half and power[index + step] >= power[index] * (1.0 - fall):
            break
        index += step
    if not 0 <= index + step < len(power) and index != limit:
        return first, stop
    return (index, stop) if step > 0 else (first, index + 1)


@inlined
def sampled_extreme(power: Floats, sign: int) -> float:
    """The greatest (sign 1) or least (sign -1) sample."""
    # Positive doubles sort as their bits do, and an integer comparison vectorises.
    bits = power.view(np.int64)
    best = 0 if sign > 0 else np.iinfo(np.int64).max
    if sign > 0:
        for i in range(len(bits)):
            best = max(best, bits[i])
    else:
        for i in range(len(bits)):
            best = min(best, bits[i])
    return np.int64(best).view(np.float64)


@inlined
def interpolated_peak(power: Floats, sines: Floats, top: float) -> float:
    """The highest lobe's height, from parabolas through the samples that come near `top`."""
    best, least = top, 0.9 * top
    for i in range(1, len(power) - 1):
        # One branch, not three: which way each goes cannot be predicted.
        if (power[i] > least) & (power[i] >= power[i - 1]) & (power[i] > power[i + 1]):
            before, after = sines[i] - sines[i - 1], sines[i + 1] - sines[i]
            rising, falling = (power[i] - power[i - 1]) / before, (power[i + 1] - power[i]) / after
            curve = (falling - rising) / (before + after)
            slope = rising + curve * before
            best = max(best, power[i] - 0.25 * slope * slope / curve)
    return best


@inner
def shares(power: Floats, extreme: float, sign: int, squarings: int, out: Floats) -> float:
    """Write each sample's term in the p-norm, p = 2^squarings ≥ 2, and return their sum."""
    # Dropping the negligible terms keeps denormal numbers, which are slow, out of the squaring.
    least, inverse = 1e-12 ** (1.0 / 2.0**squarings), 1.0 / extreme
    for i in range(len(power)):
        ratio = power[i] * inverse if sign > 0 else extreme / power[i]
        out[i] = ratio if ratio > least else 0.0
    # Up to the square root of each term first, whose dot product with itself is the sum.
    for _ in range(squarings - 1):
        for i in range(len(power)):
            out[i] *= out[i]
    total = dot(out[: len(power)], out)
    for i in range(len(power)):
        out[i] *= out[i]
    return total


@inner
def any_nonzero(values: Floats) -> bool:
    found = False
    for i in range(len(values)):
        found |= values[i] != 0.0
    return found
