"""Beams of a planar array, as zones of the visible disc."""

import math

import numpy as np

from ...model.beam_goal import BeamGoal
from ...model.direction import Zone, turn, vectors
from ..shaping.beam_terms import half_width
from ..shaping.terms import Area, Peak, Spots
from .geometry import Geometry

_EVERYWHERE: tuple[Zone, ...] = ((),)
# Along an axis on which the array is shorter than this, in wavelengths, it forms no beam.
_LEAST_EXTENT = 0.3
_POINTS_OF_A_DIP = 9
# The planes in which a beam's width is held, from the one in which a uniform beam is widest.
_PLANES_DEG = (0, 8, -8, 20, -20, 45, -45, 67, -67, 90)


class PlaneGeometry(Geometry):
    def at(self, order: int, *places: complex) -> Spots:
        return Spots((order,), places)

    def least(self, points: list[tuple[int, complex]]) -> Spots:
        orders, places = zip(*points, strict=True)
        return Spots(orders, places, lowest=True, paired=True)

    def regions(self, goal: BeamGoal, only: int | None = None) -> Area:
        cones = goal.cones(goal.half_width_deg)
        return Area((goal.harmonic,), tuple(cones if only is None else [cones[only]]))

    def flat_top(self, goal: BeamGoal) -> Area:
        return Area((goal.harmonic,), tuple(goal.cones(goal.flat_half_width_deg)), lowest=True)

    def halves(self, goal: BeamGoal) -> list[Peak]:
        return [Area((goal.harmonic,), (half,)) for half in goal.halves]

    def edges(self, peak: complex, width_deg: float) -> list[complex]:
        """In planes all round the peak, each of which holds one axis of the array's plane."""
        array, steps = self.design.array, []
        axes = [
            axis
            for axis, lines in ((1, array.columns), (1j, array.rows))
            if lines.extent >= _LEAST_EXTENT
        ]
        if len(axes) == 2:
            widest = self._widest_axis(peak)
            axes = [*axes, *(widest * turn(phi_deg) for phi_deg in _PLANES_DEG)]
        for axis in axes:
            local = peak / axis
            for side in (-1, 1):
                sine = local.real + side * half_width(local.real, width_deg)
                if abs(sine) <= 1:
                    shrunk = math.sqrt((1 - sine**2) / max(1 - local.real**2, 1e-12))
                    steps.append(axis * complex(sine, local.imag * shrunk) - peak)
        return steps

    def _widest_axis(self, peak: complex) -> complex:
        """The axis of the plane in which the array looks shortest from the direction `peak`."""
        towards, places = vectors(peak), np.array(self.design.array.centred)
        across = np.linalg.svd(towards[None])[2][1:]
        tangent = np.linalg.eigh(np.cov(across[:, :2] @ places))[1][:, 0] @ across
        normal = np.cross(towards, tangent)
        return turn(math.degrees(math.atan2(normal[0], -normal[1])))

    def neighbours(self, place: complex, step: float) -> list[complex]:
        around = (place + 0.9 * step * turn(phi_deg) for phi_deg in range(0, 360, 45))
        return [uv for uv in around if abs(uv) <= 1]

    def dip(self, order: int, start: complex, end: complex) -> Spots:
        places = np.linspace(start, end, _POINTS_OF_A_DIP)
        return Spots((order,), tuple(places.tolist()), lowest=True)

    def beyond(self, order: int, peaks: list[complex], reach: float) -> Area:
        return Area((order,), _EVERYWHERE, beside=tuple(peaks), reach=reach / self.resolution)

    def sidelobes(self, goal: BeamGoal, reach: float, bounded: bool) -> Area:
        zones = tuple(goal.cones(goal.half_width_deg)) if bounded else _EVERYWHERE
        flat = math.radians(goal.flat_half_width_deg) if goal.shape == "flat" else 0.0
        tops = tuple(self.strong_points(goal))
        reach, flat = reach / self.resolution, flat / self.resolution
        return Area((goal.harmonic,), zones, beside=tops, reach=reach, flat=flat)
