"""Beams of a planar array, as zones of the visible disc."""

import math

import numpy as np

from ...model.beam_goal import BeamGoal
from ...model.direction import Zone, turn
from ..shaping.beam_terms import half_width
from ..shaping.terms import Area, Peak, Spots
from .geometry import Geometry

_EVERYWHERE: tuple[Zone, ...] = ((),)
# Along an axis on which the array is shorter than this, in wavelengths, it forms no beam.
_LEAST_EXTENT = 0.3
_POINTS_OF_A_DIP = 9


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
        """In both principal planes."""
        array, steps = self.design.array, []
        for axis, lines in ((1, array.columns), (1j, array.rows)):
            local = peak / axis
            for side in (-1, 1) if lines.extent >= _LEAST_EXTENT else ():
                sine = local.real + side * half_width(local.real, width_deg)
                if abs(sine) <= 1:
                    shrunk = math.sqrt((1 - sine**2) / max(1 - local.real**2, 1e-12))
                    steps.append(axis * complex(sine, local.imag * shrunk) - peak)
        return steps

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
