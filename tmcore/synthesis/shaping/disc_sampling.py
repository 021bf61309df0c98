"""A planar array's grid of directions for an optimiser."""

import math
from collections.abc import Sequence

import numpy as np

from ...kernels.grid import Grid
from ...kernels.plane import NO_PLANE, Plane
from ...model.design import Design
from ...model.direction import FRONT, Cap, places, vectors, within
from ...numpy_types import Complexes, Floats, Ints
from .sampling import parts
from .terms import LEAST_FALL_A_LOBE, Area, Level, Peak, Probe, Spots

# Short arrays still need enough points to follow an element pattern.
_LEAST_APERTURE = 2.0
# A beam is surely its own this many lobes from its top.
_CORE = 0.3
_LEFT_OUT = 1e-30


class DiscSampling:
    """A rectangle of directions, then the edges of the disc and of each zone, then single ones."""

    def __init__(self, design: Design, density: int, probes: Sequence[Probe]) -> None:
        self._array = array = design.array
        self._element, self._density = design.element, density
        sides = (
            math.ceil(density * max(lines.extent, _LEAST_APERTURE))
            for lines in (array.columns, array.rows)
        )
        self._u, self._v = (np.arange(-side, side + 1) / side for side in sides)
        self._rectangle = (self._u + 1j * self._v[:, None]).ravel()
        areas = [probe for probe in probes if isinstance(probe, Area)]
        caps = dict.fromkeys([FRONT, *(cap for a in areas for zone in a.zones for cap in zone)])
        spots = [uv for probe in probes if isinstance(probe, Spots) for uv in probe.places]
        spots = list(dict.fromkeys([*spots, *(uv for area in areas for uv in area.beside)]))
        self._loose = np.concatenate([*map(self._edge, caps), spots])
        self._places = np.append(self._rectangle, self._loose)
        self._index = {uv: k for k, uv in enumerate(spots, len(self._places) - len(spots))}
        self._is_visible = np.abs(self._places) <= 1 + 1e-9
        self._floods: list[Ints] = [np.zeros((0, 7), dtype=np.int64)]
        self.sines, self.least_slope = self._places.real.copy(), LEAST_FALL_A_LOBE / density

    def _edge(self, cap: Cap) -> Complexes:
        aperture = max(self._array.columns.extent, self._array.rows.extent, _LEAST_APERTURE)
        # No paraboloid refines a peak on an edge, so its points are closer.
        count = 12 + math.ceil(2 * np.pi * cap.radius * aperture * 1.5 * self._density)
        units = cap.edge(np.arange(count) / count)
        return places(units[within([FRONT], units)])

    @property
    def visible(self) -> Complexes:
        return self._places[self._is_visible]

    @property
    def effort(self) -> float:
        """About how many microseconds a pattern and its gradient take."""
        columns, rows = len(self._u) + len(self._loose), len(self._array.rows.values)
        return 0.001 * len(self._array) * columns + (0.0005 * rows + 0.005) * len(self.sines)

    @property
    def grid(self) -> Grid:
        """For after every `tilt` has been asked for."""
        array, loose = self._array, self._loose
        seen = self._is_visible[: len(self._rectangle)].reshape(len(self._v), -1)
        first = seen.argmax(axis=1)
        plane = Plane(
            parts(
                np.exp(2j * np.pi * np.outer(array.columns.values, np.append(self._u, loose.real)))
            ),
            parts(np.exp(2j * np.pi * np.outer(array.rows.values, np.append(self._v, loose.imag)))),
            np.array([array.columns.of_element, array.rows.of_element]),
            np.column_stack([first, first + seen.sum(axis=1)]),
            np.concatenate(self._floods),
        )
        numbers, indices, table = np.zeros(0), np.zeros(0, dtype=np.int64), NO_PLANE.along
        sizes = self._element.field_at(self._places) * self._is_visible
        unused = (
            numbers,
            indices,
            numbers,
            table,
            table,
            indices,
            indices,
            table,
            np.zeros((2, 0)),
        )
        return Grid(sizes, *unused, plane)

    def spans(self, peak: Peak) -> list[tuple[int, int, int]]:
        if isinstance(peak, Spots):
            return [(self._index[uv], self._index[uv] + 1, -1) for uv in peak.places]
        return [(0, len(self._places), -1)]

    def tilt(self, peak: Peak, plain_row: int, tilted_row: int) -> Floats | None:
        if isinstance(peak, Level | Spots):
            return None
        units = vectors(self._places)
        # An edge belongs to its zone, but not to the beam in that.
        slack = -1e-9 if peak.beside else 1e-9
        inside = np.any([within(zone, units, slack) for zone in peak.zones], axis=0)
        inside &= self._is_visible
        if not peak.beside:
            return np.where(inside, 1.0, _LEFT_OUT ** (-3 if peak.lowest else 1))
        for top in peak.beside:
            flood = self._flood(top, np.flatnonzero(inside), peak)
            heads = np.tile([tilted_row, plain_row, self._index[top]], (len(flood), 1))
            self._floods.append(np.hstack([heads, flood]))
        return np.ones(len(units))

    def _flood(self, top: complex, points: Ints, area: Area) -> Ints:
        """The points near a beam's top, outwards, each with three neighbours that are nearer it."""
        offsets = self._places[points] - top
        lobes = self._array.lobes_across(offsets)
        order = np.argsort(lobes)[: np.count_nonzero(lobes < area.flat + area.reach)]
        points, offsets, lobes = points[order], offsets[order], lobes[order]
        steps = complex(self._u[1] - self._u[0], self._v[1] - self._v[0])
        # In steps of the grid: where each point is, and which way its top lies.
        across, up = (
            (self._places[points] + 1 + 1j).real / steps.real,
            (self._places[points].imag + 1) / steps.imag,
        )
        inwards = np.angle(-offsets.real / steps.real - 1j * offsets.imag / steps.imag)
        aims = inwards[:, None] + np.radians([-40, 0, 40])
        columns = np.clip(np.round(across[:, None] + np.cos(aims)), 0, len(self._u) - 1)
        rows = np.clip(np.round(up[:, None] + np.sin(aims)), 0, len(self._v) - 1)
        parents = (rows * len(self._u) + columns).astype(np.int64)
        is_core = lobes < area.flat + max(_CORE, 1.1 / self._density)
        return np.column_stack([points, np.where(is_core[:, None], points[:, None], parents)])
