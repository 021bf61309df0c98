"""A planar array's patterns inside an optimiser.

The directions are a rectangle, line after line of equal v, and then loose ones, each with its own
u and v. Each row of elements is summed for every u first, so a lattice costs little.
"""

from typing import Any, NamedTuple

import numpy as np

from ..numpy_types import Floats, Ints
from .arithmetic import dot, fused
from .jit import inlined, inner
from .probes import TINY

#: What `work_on` can do. A task is one of these plus `TASKS` times a row.
FORWARD, ADJOINT, SHARPEN, CARVE, TASKS = 0, 1, 2, 3, 4
WEIGHTED, PLAIN, TOP, POINT, PARENTS = 0, 1, 2, 3, 4
_CARVED = 0.5 * TINY


class Plane(NamedTuple):
    #: exp(j2πxu) as (2, distinct x, the rectangle's u and then the loose ones).
    along: Floats
    #: exp(j2πyv) as (2, distinct y, the rectangle's v and then the loose ones).
    across: Floats
    #: Which x and which y each element has: (2, elements). Empty if the terms do not separate.
    sites: Ints
    #: The first and the stop of each line's visible part.
    lines: Ints
    #: The points that may belong to a main beam, outwards from its top. Each has the weighted row
    #: to take it out of, its plain row, its beam's top, itself, and three neighbours nearer that.
    #: One that is its own neighbour always belongs.
    flood: Ints


NO_PLANE = Plane(
    np.zeros((2, 0, 0)), np.zeros((2, 0, 0)), *(np.zeros((0, 2), dtype=np.int64) for _ in range(3))
)


@inlined
def is_separable(plane: Plane) -> bool:
    """Whether the field comes from here, or else from the grid's table of every term."""
    return plane.sites.size > 0


@inner
def _add(real: Floats, imag: Floats, a: float, b: float, x: Floats, y: Floats) -> None:
    """Add (a + jb)·(x + jy)."""
    for i in range(len(real)):
        real[i] = fused(a, x[i], fused(-b, y[i], real[i]))
        imag[i] = fused(a, y[i], fused(b, x[i], imag[i]))


@inner
def _forward(plane: Plane, sizes: Floats, excitations: Floats, field: Floats, sums: Floats) -> None:
    along, across, count = plane.along, plane.across, len(plane.lines)
    width = along.shape[2] - across.shape[2] + count
    sums[:] = 0.0
    field[:] = 0.0
    for n in range(excitations.shape[1]):
        x, y = plane.sites[0, n], plane.sites[1, n]
        _add(sums[0, y], sums[1, y], excitations[0, n], excitations[1, n], along[0, x], along[1, x])
    for line in range(count):
        first, stop, at = plane.lines[line, 0], plane.lines[line, 1], line * width
        real, imag = field[0, at + first : at + stop], field[1, at + first : at + stop]
        for y in range(across.shape[1]):
            a, b = across[0, y, line], across[1, y, line]
            _add(real, imag, a, b, sums[0, y, first:stop], sums[1, y, first:stop])
    real, imag = field[0, count * width :], field[1, count * width :]
    for y in range(across.shape[1]):
        cosine, sine = across[0, y, count:], across[1, y, count:]
        sum_real, sum_imag = sums[0, y, width:], sums[1, y, width:]
        for i in range(len(real)):
            real[i] += cosine[i] * sum_real[i] - sine[i] * sum_imag[i]
            imag[i] += cosine[i] * sum_imag[i] + sine[i] * sum_real[i]
    for part in range(2):
        values = field[part]
        for i in range(len(sizes)):
            values[i] *= sizes[i]


@inner
def _adjoint(
    plane: Plane, sizes: Floats, field: Floats, pull: Floats, excitations: Floats, sums: Floats
) -> None:
    """As `grid.adjoint`, but it overwrites the field."""
    along, across, count = plane.along, plane.across, len(plane.lines)
    width = along.shape[2] - across.shape[2] + count
    for part in range(2):
        values = field[part]
        for i in range(len(sizes)):
            values[i] *= sizes[i] * pull[i]
    sums[:] = 0.0
    for line in range(count):
        first, stop, at = plane.lines[line, 0], plane.lines[line, 1], line * width
        # Under a high p-norm only the directions near a peak pull at all.
        while first < stop and pull[at + first] == 0.0:
            first += 1
        while first < stop and pull[at + stop - 1] == 0.0:
            stop -= 1
        real, imag = field[0, at + first : at + stop], field[1, at + first : at + stop]
        for y in range(across.shape[1] if first < stop else 0):
            a, b = across[0, y, line], across[1, y, line]
            _add(sums[0, y, first:stop], sums[1, y, first:stop], a, -b, real, imag)
    real, imag = field[0, count * width :], field[1, count * width :]
    for y in range(across.shape[1]):
        cosine, sine = across[0, y, count:], across[1, y, count:]
        sum_real, sum_imag = sums[0, y, width:], sums[1, y, width:]
        for i in range(len(real)):
            sum_real[i] = cosine[i] * real[i] + sine[i] * imag[i]
            sum_imag[i] = cosine[i] * imag[i] - sine[i] * real[i]
    for n in range(excitations.shape[1]):
        x, y = plane.sites[0, n], plane.sites[1, n]
        excitations[0, n] += dot(along[0, x], sums[0, y]) + dot(along[1, x], sums[1, y])
        excitations[1, n] += dot(along[0, x], sums[1, y]) - dot(along[1, x], sums[0, y])


@inner
def _sharpen(plane: Plane, power: Floats) -> None:
    """Raise each local maximum to the top of the paraboloid through its neighbours."""
    lines = plane.lines
    width = plane.along.shape[2] - plane.across.shape[2] + len(lines)
    for line in range(1, len(lines) - 1):
        first = max(lines[line - 1, 0], lines[line + 1, 0]) + 1
        stop = min(lines[line - 1, 1], lines[line + 1, 1]) - 1
        for i in range(line * width + first, line * width + stop):
            middle, left, right = power[i], power[i - 1], power[i + 1]
            below, above = power[i - width], power[i + width]
            if not ((middle >= left) & (middle > right) & (middle >= below) & (middle > above)):
                continue
            by_u, by_v = 0.5 * (right - left), 0.5 * (above - below)
            uu, vv = 2.0 * middle - left - right, 2.0 * middle - below - above
            uv = power[i + width + 1] + power[i - width - 1]
            uv = 0.25 * (uv - power[i + width - 1] - power[i - width + 1])
            # Along a ridge the paraboloid has no top.
            if uv * uv >= 0.8 * uu * vv:
                uv = 0.0
            rise = vv * by_u * by_u + 2.0 * uv * by_u * by_v + uu * by_v * by_v
            power[i] += 0.5 * rise / (uu * vv - uv * uv)


@inner
def _carve(flood: Ints, power: Floats, least_fall: float) -> None:
    """Take the main beams out of weighted rows: all that can be reached downhill from their tops.

    It is `probes.stretch` in two dimensions.
    """
    for k in range(len(flood)):
        weighted, plain, point = power[flood[k, WEIGHTED]], power[flood[k, PLAIN]], flood[k, POINT]
        half = 0.5 * plain[flood[k, TOP]]
        for slot in range(PARENTS, flood.shape[1]):
            parent = flood[k, slot]
            goes_on = plain[parent] >= half or plain[point] < plain[parent] * (1.0 - least_fall)
            if parent == point or (goes_on and weighted[parent] == _CARVED):
                weighted[point] = _CARVED


def work_on(tables: Any, _: Any, task: int) -> None:
    """Compiled `apart`, and only once a planar array needs it."""
    _, grid, _, terms, work = tables[0]
    plane, sizes, row, kind = grid.plane, grid.element_field, task // TASKS, task % TASKS
    if kind == FORWARD:
        _forward(plane, sizes, work.excitations[row], work.fields[row], work.sums)
    elif kind == ADJOINT:
        _adjoint(plane, sizes, work.fields[row], work.pull[row], work.by_excitation[row], work.sums)
    elif kind == SHARPEN:
        _sharpen(plane, work.power[row])
    else:
        _carve(plane.flood, work.power, terms.least_slope)
