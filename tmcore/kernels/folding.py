"""Sorting samples by where in the switching period they fall."""

import numpy as np

from ..numpy_types import Complexes, Floats, Ints
from .jit import kernel


@kernel
def cells_of(times: Floats, bounds: Floats) -> tuple[Ints, Floats, Floats]:
    """Each time's cell, and each cell's count and sum of phases. `bounds` rise from 0 to 1."""
    cells = np.empty(len(times), dtype=np.int64)
    counts, phases = np.zeros(len(bounds) - 1), np.zeros(len(bounds) - 1)
    cell = 0
    for i in range(len(times)):
        phase = times[i] - np.floor(times[i])
        # Times mostly rise, so the cell is seldom far from the last one.
        if phase < bounds[cell]:
            cell = 0
        while cell + 2 < len(bounds) and phase >= bounds[cell + 1]:
            cell += 1
        cells[i] = cell
        counts[cell] += 1
        phases[cell] += phase
    return cells, counts, phases


@kernel
def folded(times: Floats, cells: Ints, values: Complexes, periods: int, width: int) -> Complexes:
    """The sum of the values in each cell of each period. No time is negative."""
    sums = np.zeros((periods, width), dtype=np.complex128)
    for i in range(len(times)):
        sums[int(times[i]), cells[i]] += values[i]
    return sums
