"""Sine and cosine of an angle in turns.

The C library's functions stop a loop from vectorising; polynomials do not. Working in turns also
makes the range reduction exact, so the sine of a whole or half turn is exactly zero.
"""

import math

import numpy as np

from .arithmetic import fused
from .jit import inlined

_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(10, -1, -1))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(10, -1, -1))


@inlined
def _horner(c: tuple[float, ...], x: float) -> float:
    high = fused(fused(fused(fused(fused(c[0], x, c[1]), x, c[2]), x, c[3]), x, c[4]), x, c[5])
    return fused(fused(fused(fused(fused(high, x, c[6]), x, c[7]), x, c[8]), x, c[9]), x, c[10])


@inlined
def cos_sin(turns: float) -> tuple[float, float]:
    """cos(2π·turns) and sin(2π·turns), to rounding error."""
    halves = np.floor(2.0 * turns + 0.5)
    sign = 1.0 - 2.0 * (halves - 2.0 * np.floor(0.5 * halves))
    x = 2.0 * np.pi * (turns - 0.5 * halves)
    return sign * _horner(_COSINE, x * x), sign * x * _horner(_SINE, x * x)
