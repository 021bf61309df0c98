"""The array factor Σ aₙ·exp(+j2π·zₙ·u), with u = sin θ."""

import numpy as np

from ..numpy_types import Complexes, Floats
from .arithmetic import fused
from .jit import kernel
from .trig import cos_sin

# Angles go through in blocks that stay in the first-level cache.
_BLOCK = 256


def array_factor(positions: Floats, excitations: Complexes, sines: Floats) -> Complexes:
    """The factor of each row of `excitations` at each of `sines`, as (rows, sines)."""
    # A design's own positions are read-only, for which numba would compile the kernel again.
    return _array_factor(positions.copy(), excitations, sines)


@kernel
def _array_factor(positions: Floats, excitations: Complexes, sines: Floats) -> Complexes:
    rows = excitations.shape[0]
    result = np.empty((rows, len(sines)), dtype=np.complex128)
    cosine, sine = np.empty(_BLOCK), np.empty(_BLOCK)
    real, imag = np.empty((rows, _BLOCK)), np.empty((rows, _BLOCK))
    for first in range(0, len(sines), _BLOCK):
        block = sines[first : first + _BLOCK]
        real.fill(0.0)
        imag.fill(0.0)
        for n in range(len(positions)):
            position = positions[n]
            for i in range(len(block)):
                cosine[i], sine[i] = cos_sin(position * block[i])
            for row in range(rows):
                a, b = excitations[row, n].real, excitations[row, n].imag
                for i in range(len(block)):
                    real[row, i] = fused(a, cosine[i], fused(-b, sine[i], real[row, i]))
                    imag[row, i] = fused(a, sine[i], fused(b, cosine[i], imag[row, i]))
        for row in range(rows):
            for i in range(len(block)):
                result[row, first + i] = complex(real[row, i], imag[row, i])
    return result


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
