"""A planar array's power pattern at any (u, v), and its extremes, refined off the grid."""

import math
from typing import NamedTuple

import numpy as np

from ..numpy_types import Complexes, Floats
from .arithmetic import dot
from .jit import in_place, inner, kernel
from .trig import cos_sin

_MOST_STEPS = 300
# A climb ends once its three corners agree this well, or less well if it cannot matter.
_EXACT, _ROUGH = 1e-13, 1e-4


class Source(NamedTuple):
    """Everything that makes one pattern. Each thread needs its own, for the scratch."""

    #: x, y, the excitations' real and imaginary parts, and two rows of scratch.
    elements: Floats
    #: The element's power is (1 - u²) to the first of these, times cos²θ to the second.
    exponents: Floats
    #: It is also times the square of a field in a table: against arcsin u if there is no φ.
    thetas: Floats
    phis: Floats
    fields: Floats


@inner
def _cell(values: Floats, value: float) -> tuple[int, float]:
    low, high = 0, len(values) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if values[middle] <= value else (low, middle)
    return low, (value - values[low]) / (values[high] - values[low])


@inner
def _element_power(source: Source, u: float, v: float) -> float:
    power, squared = 1.0, min(1.0, u * u + v * v)
    if source.exponents[0] != 0.0:
        power = max(0.0, 1.0 - u * u) ** source.exponents[0]
    if source.exponents[1] != 0.0:
        power = (1.0 - squared) ** source.exponents[1]
    if len(source.thetas) == 0:
        return power
    fields, column, right = source.fields, 0, 0.0
    sine = min(1.0, max(-1.0, u))
    if len(source.phis):
        sine, first = math.sqrt(squared), source.phis[0]
        column, right = _cell(source.phis, (math.atan2(v, u) - first) % (2 * np.pi) + first)
    row, down = _cell(source.thetas, math.asin(sine))
    upper = fields[row, column] + right * (fields[row, column + 1] - fields[row, column])
    lower = fields[row + 1, column] + right * (
        fields[row + 1, column + 1] - fields[row + 1, column]
    )
    return (upper + down * (lower - upper)) ** 2


@inner
def _power(source: Source, u: float, v: float) -> float:
    parts = source.elements
    x, y, a, b, cosine, sine = parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]
    for n in range(len(x)):
        cosine[n], sine[n] = cos_sin(x[n] * u + y[n] * v)
    real, imag = dot(a, cosine) - dot(b, sine), dot(a, sine) + dot(b, cosine)
    return (real * real + imag * imag) * _element_power(source, u, v)


@in_place
def powers(source: Source, places: Complexes, out: Floats) -> None:
    for i in range(len(places)):
        out[i] = _power(source, places[i].real, places[i].imag)


@inner
def _folded(point: complex) -> complex:
    """u + jv of θ·exp(jφ). Past the horizon it comes back, so the rim is no boundary."""
    theta = math.hypot(point.real, point.imag)
    return point * (math.sin(theta) / theta) if theta else point


@inner
def _height(source: Source, point: complex, sign: float) -> float:
    place = _folded(point)
    return sign * _power(source, place.real, place.imag)


@in_place
def climb(
    source: Source, start: complex, steps: complex, sign: float, to_beat: float
) -> tuple[complex, float]:
    """(u + jv, power) of the maximum (sign 1) or minimum (sign -1) near `start`, by Nelder-Mead.

    It needs no slopes, which a table's corners would break. One under `to_beat` is left rough.
    """
    radius = math.hypot(start.real, start.imag)
    a = start * (math.asin(min(radius, 1.0)) / radius) if radius else start
    b, c = a + 0.5 * steps.real, a + 0.5j * steps.imag
    at_a, at_b, at_c = _height(source, a, sign), _height(source, b, sign), _height(source, c, sign)
    at_start = at_a
    for step in range(_MOST_STEPS):
        if at_c > at_b:
            b, c, at_b, at_c = c, b, at_c, at_b
        if at_b > at_a:
            a, b, at_a, at_b = b, a, at_b, at_a
        if at_c > at_b:
            b, c, at_b, at_c = c, b, at_c, at_b
        if step > 4 and at_a - at_c <= abs(at_a) * (_ROUGH if 0 < at_a < to_beat else _EXACT):
            break
        middle = 0.5 * (a + b)
        new = 2.0 * middle - c
        at_new = _height(source, new, sign)
        if at_new > at_a:
            far = 3.0 * middle - 2.0 * c
            at_far = _height(source, far, sign)
            new, at_new = (far, at_far) if at_far > at_new else (new, at_new)
        elif at_new <= at_b:
            new = 0.5 * (middle + (new if at_new > at_c else c))
            at_new = _height(source, new, sign)
            if at_new <= at_c:
                b, new = middle, 0.5 * (a + c)
                at_b, at_new = _height(source, b, sign), _height(source, new, sign)
        c, at_c = new, at_new
    # A tie goes to the grid point, so broadside comes out exact.
    if at_start >= at_a - 1e-14 * abs(at_a):
        return start, sign * at_start
    return _folded(a), sign * at_a


@kernel
def steering(positions: Floats, sines: Floats) -> Complexes:
    """exp(j2π·z·u), as (positions, sines)."""
    result = np.empty((len(positions), len(sines)), dtype=np.complex128)
    for n in range(len(positions)):
        position, row = positions[n], result[n]
        for i in range(len(sines)):
            cosine, sine = cos_sin(position * sines[i])
            row[i] = complex(cosine, sine)
    return result
