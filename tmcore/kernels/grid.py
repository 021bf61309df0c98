"""The array factor on a fixed grid of directions, and its adjoint, for use inside an optimiser.

A uniform array's equally spaced directions come from an FFT. Other directions are summed directly:
from a table of phases if one is stored, or else with the phases computed as they are needed.
Complex vectors are (2, length) arrays of real and imaginary parts, which vectorise better.
"""

from typing import NamedTuple

import numpy as np

from ..numpy_types import Complexes, Floats, Ints
from .arithmetic import fused
from .jit import inlined, inner
from .plane import NO_PLANE, Plane
from .trig import cos_sin

_VECTOR = 8
# Not literals, for each of which numba would compile the butterflies.
_FORWARD, _INVERSE = np.False_, np.True_


class Grid(NamedTuple):
    #: The element's field at each direction, in ascending order of angle.
    element_field: Floats
    positions: Floats
    #: The directions summed directly: their places in the grid, and their sines.
    direct_slots: Ints
    direct_sines: Floats
    #: Each element's term, as (2, elements, direct directions); may have no elements.
    #: Its rows are padded with zeros to a whole number of vectors.
    phases: Floats
    #: The same table as (2, direct directions, elements).
    phases_across: Floats
    #: The directions taken from the FFT: their places in the grid, and in its scrambled output.
    fft_slots: Ints
    fft_bins: Ints
    #: Zero padding is done as many short FFTs side by side, each of the input times one of
    #: these slopes: (2, elements, FFTs).
    slopes: Floats
    #: All stages' twiddle factors end to end, each repeated for every FFT: (2, size).
    twiddles: Floats
    #: A lattice has this in place of all but the element's field.
    plane: Plane
    #: Each element's term in the other polarisation, as (elements, 2, directions), if there is one.
    cross_polar: Floats = np.zeros((0, 2, 0))


def parts(values: Complexes) -> Floats:
    return np.ascontiguousarray([values.real, values.imag])


def direct_grid(element_field: Floats, terms: Complexes) -> Grid:
    """A grid that sums a table of `terms`, as (elements, directions), and has no FFT."""
    numbers, indices, count = np.zeros(0), np.zeros(0, dtype=np.int64), terms.shape[1]
    return Grid(
        element_field=element_field,
        positions=numbers,
        direct_slots=np.arange(count),
        direct_sines=numbers,
        phases=parts(np.pad(terms, ((0, 0), (0, -count % _VECTOR)))),
        phases_across=parts(terms.T),
        fft_slots=indices,
        fft_bins=indices,
        slopes=np.zeros((2, 0, 0)),
        twiddles=np.zeros((2, 0)),
        plane=NO_PLANE,
    )


@inner
def _butterflies(data: Floats, twiddles: Floats, half: int, first: int, inverse: np.bool_) -> None:
    cosine, sine = twiddles[0, first : first + half], twiddles[1, first : first + half]
    for base in range(0, twiddles.shape[1], 2 * half):
        ar, ai = data[0, base : base + half], data[1, base : base + half]
        br, bi = data[0, base + half : base + 2 * half], data[1, base + half : base + 2 * half]
        if inverse:
            for i in range(half):
                x, y = br[i] * cosine[i] + bi[i] * sine[i], bi[i] * cosine[i] - br[i] * sine[i]
                ar[i], ai[i], br[i], bi[i] = ar[i] + x, ai[i] + y, ar[i] - x, ai[i] - y
        else:
            for i in range(half):
                x, y = ar[i] - br[i], ai[i] - bi[i]
                ar[i], ai[i] = ar[i] + br[i], ai[i] + bi[i]
                br[i], bi[i] = x * cosine[i] - y * sine[i], x * sine[i] + y * cosine[i]


@inlined
def forward(grid: Grid, excitations: Floats, field: Floats, scratch: Floats) -> None:
    """Write the field of `excitations` at every direction."""
    real, imag, direct = scratch[0], scratch[1], len(grid.direct_slots)
    real[:direct] = 0.0
    imag[:direct] = 0.0
    tabled = grid.phases.shape[1]
    # Two elements a pass halve the loads and stores of the sums.
    for n in range(0, tabled, 2):
        m = min(n + 1, tabled - 1)
        a, b, c, d = (
            excitations[0, n],
            excitations[1, n],
            excitations[0, m] * (m - n),
            excitations[1, m] * (m - n),
        )
        cos_n, sin_n = grid.phases[0, n], grid.phases[1, n]
        cos_m, sin_m = grid.phases[0, m], grid.phases[1, m]
        for i in range(len(cos_n)):
            x = fused(a, cos_n[i], fused(-b, sin_n[i], real[i]))
            y = fused(a, sin_n[i], fused(b, cos_n[i], imag[i]))
            real[i] = fused(c, cos_m[i], fused(-d, sin_m[i], x))
            imag[i] = fused(c, sin_m[i], fused(d, cos_m[i], y))
    for n in range(tabled, excitations.shape[1]):
        a, b, position, sines = (
            excitations[0, n],
            excitations[1, n],
            grid.positions[n],
            grid.direct_sines,
        )
        for i in range(direct):
            c, s = cos_sin(position * sines[i])
            real[i] += a * c - b * s
            imag[i] += a * s + b * c
    if len(grid.fft_slots) == 0:
        sizes, out_real, out_imag = grid.element_field, field[0], field[1]
        for i in range(direct):
            out_real[i], out_imag[i] = real[i] * sizes[i], imag[i] * sizes[i]
        return
    for i in range(direct):
        slot = np.uint64(grid.direct_slots[i])
        size = grid.element_field[slot]
        field[0, slot], field[1, slot] = real[i] * size, imag[i] * size

    total, batch = grid.twiddles.shape[1], grid.slopes.shape[2]
    real[excitations.shape[1] * batch : total] = 0.0
    imag[excitations.shape[1] * batch : total] = 0.0
    for n in range(excitations.shape[1]):
        a, b, cosine, sine = (
            excitations[0, n],
            excitations[1, n],
            grid.slopes[0, n],
            grid.slopes[1, n],
        )
        row_real, row_imag = real[n * batch :], imag[n * batch :]
        for i in range(batch):
            row_real[i], row_imag[i] = a * cosine[i] - b * sine[i], a * sine[i] + b * cosine[i]
    half = total // 2
    while half >= batch:
        _butterflies(scratch, grid.twiddles, half, total - 2 * half, _FORWARD)
        half //= 2
    for i in range(len(grid.fft_slots)):
        slot, place = np.uint64(grid.fft_slots[i]), np.uint64(grid.fft_bins[i])
        size = grid.element_field[slot]
        field[0, slot], field[1, slot] = real[place] * size, imag[place] * size


@inner
def adjoint(grid: Grid, field: Floats, pull: Floats, excitations: Floats, scratch: Floats) -> None:
    """Add to `excitations` the gradient of a cost whose gradient in the field is pull · field."""
    by_real, by_imag = excitations[0], excitations[1]
    for i in range(len(grid.direct_slots)):
        slot = np.uint64(grid.direct_slots[i])
        # Under a high p-norm only the directions near a peak pull at all.
        if pull[slot] == 0.0:
            continue
        size = grid.element_field[slot] * pull[slot]
        a, b = field[0, slot] * size, field[1, slot] * size
        if grid.phases.shape[1]:
            cosine, sine = grid.phases_across[0, i], grid.phases_across[1, i]
            for n in range(len(by_real)):
                by_real[n] = fused(a, cosine[n], fused(b, sine[n], by_real[n]))
                by_imag[n] = fused(b, cosine[n], fused(-a, sine[n], by_imag[n]))
        else:
            u, positions = grid.direct_sines[i], grid.positions
            for n in range(len(by_real)):
                c, s = cos_sin(positions[n] * u)
                by_real[n] += a * c + b * s
                by_imag[n] += b * c - a * s
    if len(grid.fft_slots) == 0:
        return

    real, imag = scratch[0], scratch[1]
    total, batch = grid.twiddles.shape[1], grid.slopes.shape[2]
    real[:total] = 0.0
    imag[:total] = 0.0
    for i in range(len(grid.fft_slots)):
        slot, place = np.uint64(grid.fft_slots[i]), np.uint64(grid.fft_bins[i])
        size = grid.element_field[slot] * pull[slot]
        real[place] += field[0, slot] * size
        imag[place] += field[1, slot] * size
    half = batch
    while half < total:
        _butterflies(scratch, grid.twiddles, half, total - 2 * half, _INVERSE)
        half *= 2
    for n in range(excitations.shape[1]):
        cosine, sine = grid.slopes[0, n], grid.slopes[1, n]
        row_real, row_imag = real[n * batch :], imag[n * batch :]
        a = b = 0.0
        for i in range(batch):
            a += row_real[i] * cosine[i] + row_imag[i] * sine[i]
            b += row_imag[i] * cosine[i] - row_real[i] * sine[i]
        excitations[0, n] += a
        excitations[1, n] += b
