"""The width of a planar array's beam, along great circles through its peak."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...limits import NOISE_FLOOR
from ...model.direction import places
from ...numpy_types import Complexes, Floats
from ..lobes import EDGE_NULL

_POINTS_PER_WAVELENGTH, _POINTS_AT_ONCE = 16, 64
_ZOOMS, _POINTS_A_ZOOM = 4, 33
_PLANES, _PLANE_ZOOMS, _BISECTIONS = 12, 2, 7


def principal_planes(peak: Floats) -> list[Floats]:
    """The tangents at a peak of its planes with the x axis and with the y axis.

    At broadside those are the cuts at φ = 0° and 90°.
    """
    tangents = [axis - peak * (axis @ peak) for axis in np.eye(3)[:2]]
    sizes = [np.linalg.norm(tangent) for tangent in tangents]
    return [
        t / size if size > 1e-6 else np.eye(3)[2] for t, size in zip(tangents, sizes, strict=True)
    ]


class Flank:
    """One side of a lobe, from its top to the horizon. Angles along it are from the top.

    With `behind` it goes on to the opposite horizon, through the pattern's mirror image.
    """

    def __init__(
        self,
        powers_at: Callable[[Complexes], Floats],
        top: Floats,
        tangent: Floats,
        power: float,
        aperture: float,
        behind: bool = False,
    ) -> None:
        self._powers_at, self._top, self._tangent, self._power = powers_at, top, tangent, power
        # A circle that runs along the horizon never meets it.
        is_level = abs(top[2]) + abs(tangent[2]) < 1e-6
        self._horizon = math.pi if is_level else math.atan2(abs(top[2]), -tangent[2])
        if behind:
            self._horizon += math.pi
        self._aperture = aperture
        count = math.ceil(self._horizon * _POINTS_PER_WAVELENGTH * max(aperture, 4.0))
        self._angles = np.linspace(0, self._horizon, count + 1)

    @property
    def horizon_deg(self) -> float:
        return math.degrees(self._horizon)

    def whole(self) -> "Flank":
        """Continued behind the array, if it is still over half power at the horizon."""
        if self._walk is not None:
            return self
        return Flank(self._powers_at, self._top, self._tangent, self._power, self._aperture, True)

    def _at(self, angles: Floats) -> Floats:
        units = np.outer(np.cos(angles), self._top) + np.outer(np.sin(angles), self._tangent)
        return self._powers_at(places(units))

    @cached_property
    def _walk(self) -> tuple[int, int] | None:
        """The first sample under half power, and the minimum beyond it."""
        power = np.zeros(0)
        for first in range(0, len(self._angles), _POINTS_AT_ONCE):
            power = np.append(power, self._at(self._angles[first : first + _POINTS_AT_ONCE]))
            power = np.maximum(power, NOISE_FLOOR * self._power)
            is_below = power < self._power / 2
            if is_below.any():
                below = int(is_below.argmax())
                rising = np.flatnonzero(np.diff(power[below:]) >= 0)
                if len(rising) or len(power) == len(self._angles):
                    return below, below + rising[0] if len(rising) else len(power) - 1
        return None

    @property
    def half_deg(self) -> float | None:
        if self._walk is None:
            return None
        low, high = self._angles[max(self._walk[0] - 1, 0)], self._angles[self._walk[0]]
        for _ in range(_ZOOMS):
            angles = np.linspace(low, high, _POINTS_A_ZOOM)
            inside = max(int(np.count_nonzero(self._at(angles[:-1]) >= self._power / 2)), 1)
            low, high = angles[inside - 1 : inside + 1]
        return math.degrees((low + high) / 2)

    @cached_property
    def foot_deg(self) -> float | None:
        """None if the pattern is still falling at the horizon, or never falls to a half."""
        if self._walk is None:
            return None
        angles, best = self._angles, self._walk[1]
        for _ in range(_ZOOMS):
            ends = angles[max(best - 1, 0)], angles[min(best + 1, len(angles) - 1)]
            angles = np.linspace(*ends, _POINTS_A_ZOOM)
            power = self._at(angles)
            best = int(power.argmin())
        is_cut_off = angles[best] > self._horizon - 1e-4 and power[best] > EDGE_NULL * self._power
        return None if is_cut_off else math.degrees(angles[best])


def width_deg(flanks: list[Flank], to_nulls: bool) -> float | None:
    left, right = (
        flank.foot_deg if to_nulls else flank.half_deg for flank in map(Flank.whole, flanks)
    )
    return None if left is None or right is None else left + right


def widest_deg(
    powers_at: Callable[[Complexes], Floats], top: Floats, power: float, step: float
) -> float | None:
    """The greatest half-power width among all planes through a lobe's top.

    Each flank is walked in steps of `step` radians. None if one never falls to half power.
    """
    first = principal_planes(top)[0]
    second = np.cross(top, first)
    turns, spacing = np.pi * np.arange(_PLANES) / _PLANES, np.pi / _PLANES
    for _ in range(1 + _PLANE_ZOOMS):
        tangents = np.outer(np.cos(turns), first) + np.outer(np.sin(turns), second)
        reaches = _half_power_reaches(powers_at, top, np.vstack([tangents, -tangents]), power, step)
        if reaches is None:
            return None
        widths = reaches.reshape(2, -1).sum(axis=0)
        turns, spacing = turns[widths.argmax()] + spacing * np.arange(-3, 4) / 4, spacing / 4
    return math.degrees(widths.max())


def _half_power_reaches(
    powers_at: Callable[[Complexes], Floats],
    top: Floats,
    tangents: Floats,
    power: float,
    step: float,
) -> Floats | None:
    """How many radians along each tangent the pattern first falls to half of `power`."""

    def excess(angles: Floats) -> Floats:
        units = np.outer(np.cos(angles), top) + np.sin(angles)[:, None] * tangents
        return powers_at(places(units)) - power / 2

    inside = np.zeros(len(tangents))
    while (is_high := excess(inside + step) >= 0).any():
        inside[is_high] += step
        if inside.max() > np.pi:
            return None
    for _ in range(_BISECTIONS):
        step /= 2
        inside[excess(inside + step) >= 0] += step
    before, after = excess(inside), excess(inside + step)
    return inside + step * before / (before - after)
