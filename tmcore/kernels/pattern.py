"""One power pattern at any u = sin θ cos φ and v = sin θ sin φ."""

import math
from typing import NamedTuple

import numpy as np

from ..numpy_types import Complexes, Floats
from .arithmetic import dot
from .jit import in_place, inner
from .trig import cos_sin


class Embedded(NamedTuple):
    """Each element's own field, as (θ, φ, elements). The first φ comes again a turn later."""

    thetas: Floats
    phis: Floats
    fields: Complexes
    #: The other polarisation's; empty if there is none.
    cross_polar: Complexes


class Pattern(NamedTuple):
    #: x, y, and the excitations' real and imaginary parts.
    elements: Floats
    #: The power of the element that all share is (1 - u²) to the first of these, or else cos²θ
    #: to the second.
    exponents: Floats
    #: Or it is the square of a field in a table: against arcsin u if there is no φ.
    thetas: Floats
    phis: Floats
    fields: Floats
    #: With None here, numba compiles no code for it.
    embedded: Embedded | None = None
    #: exp(jφ) of the cut in which the kernels of `cut.py` look.
    axis: complex = 1 + 0j


@inner
def _cell(values: Floats, value: float) -> tuple[int, float]:
    low, high = 0, len(values) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if values[middle] <= value else (low, middle)
    return low, (value - values[low]) / (values[high] - values[low])


@inner
def _phi_cell(phis: Floats, u: float, v: float) -> tuple[int, float]:
    return _cell(phis, (math.atan2(v, u) - phis[0]) % (2 * np.pi) + phis[0])


@inner
def _element_power(pattern: Pattern, u: float, v: float) -> float:
    squared = min(1.0, u * u + v * v)
    if pattern.exponents[0] != 0.0:
        return max(0.0, 1.0 - u * u) ** pattern.exponents[0]
    if pattern.exponents[1] != 0.0:
        return (1.0 - squared) ** pattern.exponents[1]
    if len(pattern.thetas) == 0:
        return 1.0
    fields, column, right = pattern.fields, 0, 0.0
    sine = min(1.0, max(-1.0, u))
    if len(pattern.phis):
        sine = math.sqrt(squared)
        column, right = _phi_cell(pattern.phis, u, v)
    row, down = _cell(pattern.thetas, math.asin(sine))
    upper = fields[row, column] + right * (fields[row, column + 1] - fields[row, column])
    lower = fields[row + 1, column] + right * (
        fields[row + 1, column + 1] - fields[row + 1, column]
    )
    return (upper + down * (lower - upper)) ** 2


@inner
def _own_power(
    embedded: Embedded | None, parts: Floats, phases: Floats, u: float, v: float
) -> float:
    """With each element's term times its own field; or -1 if the elements have none."""
    if embedded is None:
        return -1.0
    row, down = _cell(embedded.thetas, math.asin(min(1.0, math.hypot(u, v))))
    column, right = _phi_cell(embedded.phis, u, v)
    power = 0.0
    for fields in (embedded.fields, embedded.cross_polar):
        total = 0j
        for n in range(parts.shape[1] if len(fields) else 0):
            upper, lower = fields[row, column : column + 2], fields[row + 1, column : column + 2]
            above = upper[0, n] + right * (upper[1, n] - upper[0, n])
            below = lower[0, n] + right * (lower[1, n] - lower[0, n])
            term = complex(parts[2, n], parts[3, n]) * complex(phases[0, n], phases[1, n])
            total += term * (above + down * (below - above))
        power += total.real * total.real + total.imag * total.imag
    return power


@inner
def power(pattern: Pattern, scratch: Floats, u: float, v: float) -> float:
    """`scratch` has two rows as long as the elements."""
    parts = pattern.elements
    x, y, a, b, cosine, sine = parts[0], parts[1], parts[2], parts[3], scratch[0], scratch[1]
    for n in range(len(x)):
        cosine[n], sine[n] = cos_sin(x[n] * u + y[n] * v)
    own = _own_power(pattern.embedded, parts, scratch, u, v)
    if own >= 0.0:
        return own
    real, imag = dot(a, cosine) - dot(b, sine), dot(a, sine) + dot(b, cosine)
    return (real * real + imag * imag) * _element_power(pattern, u, v)


def scratch_for(pattern: Pattern) -> Floats:
    """A pattern is shared between threads, so each call of a kernel brings its own."""
    return np.empty((2, pattern.elements.shape[1]))


def powers_at(pattern: Pattern, places: Complexes) -> Floats:
    """The power at each u + jv."""
    result = np.empty(places.shape)
    _powers(pattern, scratch_for(pattern), places.astype(np.complex128).ravel(), result.ravel())
    return result


@in_place
def _powers(pattern: Pattern, scratch: Floats, places: Complexes, out: Floats) -> None:
    for i in range(len(places)):
        out[i] = power(pattern, scratch, places[i].real, places[i].imag)
