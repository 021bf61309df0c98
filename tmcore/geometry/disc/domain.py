"""The visible disc, over which a planar array is looked at."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...model.beam_goal import BeamGoal
from ...model.direction import Zone, sine, turn, vectors
from ...numpy_types import Complexes, Floats
from ..domain import Domain, Mesh, half_width
from ..manifold import TERMS_AT_ONCE, Manifold
from ..probes import DiscSidelobes, Peak
from .grid import DiscGrid
from .lobes import DiscLobes
from .sampling import DiscSampling

_SCAN_DENSITY, _LEAST_SCAN_SIDE = 8, 48
# Points grow as the square of the density, so a disc has fewer to a lobe than a cut: this share,
# and at most so many. Where they are too dear it has fewer still.
_THINNING, _MOST_DENSITY, _LEAST_DEAR_DENSITY = 2 / 3, 16, 6
_MOST_EFFORT_OF_A_PATTERN, _LEAST_MESH_EXTENT = 3000.0, 3.0
# How far a sidelobe may rise between the points of a mesh, at one point to a lobe.
_MARGIN_DB = 38.0
_EVERYWHERE: tuple[Zone, ...] = ((),)
# Along an axis on which the array is shorter than this, in wavelengths, it forms no beam.
_LEAST_EXTENT = 0.3
# The planes in which a beam's width is held, from the one in which a uniform beam is widest.
_PLANES_DEG = (0, 8, -8, 20, -20, 45, -45, 67, -67, 90)
# A beam's corners reach this much further than its principal planes do.
_TO_THE_CORNERS = 4 / 3


def _thinned(density: int, most: float) -> int:
    return min(math.ceil(_THINNING * density), _MOST_DENSITY, max(_LEAST_DEAR_DENSITY, int(most)))


class Disc(Domain):
    dimensions = 2

    def __init__(self, manifold: Manifold) -> None:
        super().__init__(manifold)
        self._extents = [float(np.ptp(values)) for values in manifold.array.centred]
        sizes, axes = np.linalg.eigh(12 * np.cov(manifold.array.centred, bias=True))
        lengths = np.sqrt(np.maximum(sizes, 1.0))
        #: Turns a step in (u, v) into lobes.
        self._spread = axes * lengths @ axes.T
        self.length = float(lengths[0])
        self.resolution = 1 / self.length

    def lobes_across(self, steps: Any) -> Floats:
        return np.hypot(*(self._spread @ [np.real(steps), np.imag(steps)]))

    @cached_property
    def _grid(self) -> DiscGrid:
        sides = [max(_LEAST_SCAN_SIDE, math.ceil(_SCAN_DENSITY * each)) for each in self._extents]
        return DiscGrid(self.manifold.centred, sides)

    def scan(self, excitations: Complexes) -> list[DiscLobes]:
        rows = zip(excitations, self._grid.powers(excitations), strict=True)
        return [DiscLobes(self._grid, row, power) for row, power in rows]

    @property
    def scan_size(self) -> int:
        return self._grid.places.size

    def mesh(self, density: int) -> Mesh:
        extents = [max(extent, _LEAST_MESH_EXTENT) for extent in self._extents]
        terms_at_one = np.pi * math.prod(extents) * len(self.manifold.array)
        density = _thinned(density, math.sqrt(TERMS_AT_ONCE / terms_at_one))
        grid = DiscGrid(self.manifold.centred, [math.ceil(density * each) for each in extents])
        return grid.mesh(_MARGIN_DB / density**2)

    def samples(self, density: int) -> Complexes:
        return DiscSampling(self, density, ()).visible

    @cached_property
    def _affordable_density(self) -> float:
        return 4 * math.sqrt(_MOST_EFFORT_OF_A_PATTERN / DiscSampling(self, 4, ()).effort(1))

    def sampling(self, density: int, peaks: Sequence[Peak]) -> DiscSampling:
        return DiscSampling(self, _thinned(density, self._affordable_density), peaks)

    def edges(self, peak: complex, width_deg: float) -> list[complex]:
        """In planes all round the peak, each of which holds one axis of the array's plane."""
        pairs = zip((1, 1j), self._extents, strict=True)
        axes = [axis for axis, extent in pairs if extent >= _LEAST_EXTENT]
        if len(axes) == 2:
            widest = self._widest_axis(peak)
            axes = [*axes, *(widest * turn(phi_deg) for phi_deg in _PLANES_DEG)]
        steps = []
        for axis in axes:
            local = peak / axis
            for side in (-1, 1):
                along = local.real + side * half_width(local.real, width_deg)
                if abs(along) <= 1:
                    shrunk = math.sqrt((1 - along**2) / max(1 - local.real**2, 1e-12))
                    steps.append(axis * complex(along, local.imag * shrunk) - peak)
        return steps

    def _widest_axis(self, peak: complex) -> complex:
        """The axis of the plane in which the array looks shortest from the direction `peak`."""
        towards, places = vectors(peak), np.array(self.manifold.array.centred)
        across = np.linalg.svd(towards[None])[2][1:]
        tangent = np.linalg.eigh(np.cov(across[:, :2] @ places))[1][:, 0] @ across
        normal = np.cross(towards, tangent)
        return turn(math.degrees(math.atan2(normal[0], -normal[1])))

    def neighbours(self, place: complex, step: float) -> list[complex]:
        around = (place + 0.9 * step * turn(phi_deg) for phi_deg in range(0, 360, 45))
        return [uv for uv in around if abs(uv) <= 1]

    def beyond(self, order: int, tops: list[complex], reach: float) -> Peak:
        lobes = _TO_THE_CORNERS * reach / self.resolution
        return DiscSidelobes((order,), _EVERYWHERE, tuple(tops), lobes)

    def sidelobes(self, goal: BeamGoal, tops: list[complex], reach: float, bounded: bool) -> Peak:
        if goal.shape == "mask":
            # Its beam is a ridge along the cut, which may have many tops.
            low, high = map(sine, goal.main_regions[0])
            count = 1 + math.ceil(2 * (high - low) * max(self._extents))
            tops = (np.linspace(low, high, count) * turn(goal.cut_deg or 0.0)).tolist()
        zones = tuple(goal.cones(goal.half_width_deg)) if bounded else _EVERYWHERE
        flat = math.radians(goal.flat_deg) / self.resolution
        return DiscSidelobes((goal.harmonic,), zones, tuple(tops), reach / self.resolution, flat)
