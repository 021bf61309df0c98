"""The lobes of one power pattern in a cut."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from ...kernels import cut
from ...kernels.pattern import Pattern, scratch_for
from ...limits import NOISE_FLOOR
from ...model.direction import Direction, Zone, ranges_in_cut, sine, turn
from ...numpy_types import Complexes, Floats, Ints
from ..lobes import EDGE_NULL, GRID_MARGIN, TWIN_BEAM, Lobe, Lobes, Span
from ..manifold import Manifold

# Between two humps of one beam, the power stays above this share of the peak.
_RIPPLE_FLOOR = 0.1
_POINTS_PER_WAVELENGTH, _LEAST_POINTS_PER_SIDE = 16, 512


def points_per_side(manifold: Manifold) -> int:
    return max(_LEAST_POINTS_PER_SIDE, math.ceil(_POINTS_PER_WAVELENGTH * manifold.array.aperture))


def scan_cut(manifold: Manifold, excitations: Complexes, phi_deg: float = 0.0) -> list["CutLobes"]:
    """The lobes of each row of excitations."""
    powers: Any = 0.0
    for polarisation in manifold.polarisations:
        sines, fields = polarisation.scan_cut(excitations, points_per_side(manifold), phi_deg)
        powers += fields.real**2 + fields.imag**2
    rows = zip(excitations, powers, strict=True)
    return [CutLobes(manifold, row, phi_deg, sines, power) for row, power in rows]


def _degrees(value: float) -> float:
    return math.degrees(math.asin(value))


class CutLobes(Lobes):
    def __init__(
        self,
        manifold: Manifold,
        excitations: Complexes,
        phi_deg: float,
        sines: Floats,
        power: Floats,
    ) -> None:
        super().__init__(manifold, excitations, float(power.max()))
        self._phi_deg, self._axis, self._sines = phi_deg, turn(phi_deg), sines
        self._floor = NOISE_FLOOR * self._top
        self._power = np.maximum(power, self._floor)
        self._extremes: dict[tuple[float, float, float], Lobe] = {}
        self.is_flat = bool(self._top - power.min() <= 1e-10 * self._top)

    @cached_property
    def _pattern(self) -> Pattern:
        pattern = self._manifold.pattern(self._excitations)
        return pattern._replace(axis=self._axis) if self._phi_deg else pattern

    def in_cut(self, phi_deg: float) -> "CutLobes":
        assert phi_deg == self._phi_deg
        return self

    def _lobe(self, place: float, power: float) -> Lobe:
        return Lobe(place * self._axis, power, self._phi_deg)

    def at_angle(self, angle_deg: float) -> Lobe:
        return self.at(Direction(angle_deg, self._phi_deg))

    def _index(self, lobe: Lobe) -> int:
        """Its nearest grid point."""
        place, sines = lobe.sine_in(self._phi_deg), self._sines
        after = min(int(sines.searchsorted(place)), len(sines) - 1)
        return after - 1 if after and place - sines[after - 1] <= sines[after] - place else after

    def _refined(self, indices: Any, sign: float) -> Floats:
        """The sines and the powers of the maxima (sign 1) or minima (-1) beside grid points."""
        points = np.asarray(indices, dtype=np.int64)
        found = np.empty((2, len(points)))
        cut.extremes(self._pattern, scratch_for(self._pattern), self._sines, points, sign, found)
        return found

    def _turning_points(self, sign: float, least: float = -1.0) -> Ints:
        """The grid's local maxima (sign 1) or minima (-1) over `least`, the ends included."""
        found = np.empty(len(self._power), dtype=np.int64)
        return found[: cut.turning_points(self._power, sign, least, found)]

    def _tops(self, least: float) -> Ints:
        return self._turning_points(1.0, max(least, self._floor))

    def _maxima(self, tops: Ints) -> list[Lobe]:
        return [self._lobe(*pair) for pair in self._refined(tops, 1.0).T.tolist()]

    @cached_property
    def peak(self) -> Lobe:
        if self.is_flat:
            return self._lobe(0.0, self._top)
        found = self._maxima(self._tops(GRID_MARGIN * self._top))
        if len(found) == 1:
            return found[0]
        top = max(lobe.power for lobe in found)
        equals = [lobe for lobe in found if lobe.power >= top * (1 - 1e-9)]
        return min(equals, key=lambda lobe: abs(lobe.uv - 1e-6 * self._axis))

    @cached_property
    def main_beams(self) -> list[Lobe]:
        beams, least = [self.peak], TWIN_BEAM * self.peak.power
        tops = self._tops(GRID_MARGIN * least)
        if self.is_flat or len(tops) == 1:
            return beams
        twins = [lobe for lobe in self._maxima(tops) if lobe.power >= least and lobe != self.peak]
        for lobe in sorted(twins, key=lambda lobe: abs(lobe.uv)):
            if not self._is_grating_copy(lobe, beams):
                beams.append(lobe)
        return beams

    def _skirts(self, lobe: Lobe) -> list[tuple[int, int]]:
        index = self._index(lobe)
        return [cut.skirt(self._power, index, step, lobe.power / 2) for step in (-1, 1)]

    def _feet(self, beam: Span) -> tuple[int, int]:
        """Where a beam ends: the first minima below half power."""
        feet = [foot for lobe in beam for _, foot in self._skirts(lobe)]
        return min(feet), max(feet)

    def feet_deg(self, beam: Span) -> tuple[float, float]:
        left, right = self._feet(beam)
        return _degrees(self._sines[left]), _degrees(self._sines[right])

    def reach_deg(self, centre: Direction, beam: Span) -> float:
        left, right = self.feet_deg(beam)
        return max(centre.angle_deg - left, right - centre.angle_deg)

    def null_width_deg(self, beam: Span) -> float:
        left, right = self._refined(self._feet(beam), -1.0)[0]
        return _degrees(right) - _degrees(left)

    def highest_beyond(self, beams: Iterable[Span]) -> Lobe | None:
        outside = np.ones(len(self._sines), dtype=bool)
        for left, right in map(self._feet, beams):
            outside[left : right + 1] = False
        if not outside.any():
            return None
        tops = self._tops(GRID_MARGIN * float(self._power[outside].max()))
        tops = tops[outside[tops]]
        if not len(tops):
            return None
        found = self._refined(tops, 1.0)
        return self._lobe(*found[:, found[1].argmax()].tolist())

    def _half_power_edge(self, top: Lobe, step: int, level: float) -> float | None:
        """Where the pattern falls to `level` on one side of a top, if that is in sight."""
        inside, _ = cut.skirt(self._power, self._index(top), step, level)
        if not 0 <= inside + step < len(self._sines):
            return None
        ends = (self._sines[inside], self._sines[inside + step])
        return cut.crossing(self._pattern, scratch_for(self._pattern), *ends, level)

    def width_around_deg(self, top: Lobe) -> float | None:
        return _width_deg(*(self._half_power_edge(top, step, top.power / 2) for step in (-1, 1)))

    @property
    def half_power_widths_deg(self) -> list[float | None]:
        return [self.widest_deg, None]

    @cached_property
    def first_null_widths_deg(self) -> list[float | None]:
        return [self._first_null_width_deg(), None]

    def _first_null_width_deg(self) -> float | None:
        last = len(self._sines) - 1
        edges: list[float | None] = []
        for step, (inside, foot) in zip((-1, 1), self._skirts(self.peak), strict=True):
            if not 0 <= inside + step <= last:
                edges.append(None)
                continue
            if self._power[foot] <= self._floor:
                # A null of high order is lost in rounding over a stretch: take its middle.
                far = foot
                while 0 <= far + step <= last and self._power[far + step] <= self._floor:
                    far += step
                at_end = far in (0, last)
                edges.append(self._sines[far] if at_end else self._sines[[foot, far]].mean())
                continue
            place, power = self._refined([foot], -1.0)[:, 0]
            if abs(place) == 1 and power > EDGE_NULL * self.peak.power:
                return None
            edges.append(place)
        return _width_deg(*edges)

    def _humps(self) -> list[Lobe]:
        """The first and the last top of a beam that ripple cuts at half power, if it does."""
        half = self.peak.power / 2
        dips = np.flatnonzero(self._power < _RIPPLE_FLOOR * self.peak.power)
        after = int(np.searchsorted(dips, self._index(self.peak)))
        first = dips[after - 1] if after else -1
        stop = dips[after] if after < len(dips) else len(self._power)
        tops = self._tops(half)
        tall = self._maxima(tops[(first < tops) & (tops < stop)])
        if len(tall) < 2 or self._power[self._index(tall[0]) : self._index(tall[-1])].min() >= half:
            return []
        return [tall[0], tall[-1]]

    def split_warning(self, has_goal: bool) -> str | None:
        if not (humps := self._humps()):
            return None
        figures = "the beamwidth is that" if has_goal else "the beamwidth and the SLL are those"
        line, peak = f"The beam is split by ripple, so {figures} of one hump.", self.peak.power
        edges = (self._half_power_edge(*end, peak / 2) for end in zip(humps, (-1, 1), strict=True))
        if (width_deg := _width_deg(*edges)) is not None:
            line += f" It spans {width_deg:.1f}° between its outer half-power points."
        if not has_goal and (outside := self.highest_beyond([humps])):
            level_db = 10 * math.log10(outside.power / peak)
            line += f" The highest lobe outside it is at {level_db:.2f} dB."
        return line

    def extreme_in(self, zone: Zone, lowest: bool = False) -> Lobe | None:
        ranges = ranges_in_cut(zone, self._phi_deg)
        found = (self.extreme_between(low, high, lowest) for low, high in ranges if low < high)
        return (min if lowest else max)(found, key=lambda lobe: lobe.power, default=None)

    def extreme_between(self, low_deg: float, high_deg: float, lowest: bool = False) -> Lobe:
        """The highest or `lowest` point in a closed range of angles."""
        key = (round(low_deg, 9), round(high_deg, 9), -1.0 if lowest else 1.0)
        if key not in self._extremes:
            self._extremes[key] = self._extreme(sine(low_deg), sine(high_deg), key[2])
        return self._extremes[key]

    def _extreme(self, low: float, high: float, sign: float) -> Lobe:
        ends = np.array([low, high])
        at_ends = self.powers_at(ends * self._axis)
        turning = self._turning_points(sign)
        places, step = self._sines[turning], 2 * (self._sines[2] - self._sines[1])
        near = turning[(places > low - step) & (places < high + step)]
        if sign > 0:
            is_inside = (self._sines[near] > low + step) & (self._sines[near] < high - step)
            surely = self._power[near[is_inside]].max(initial=at_ends.max())
            near = near[self._power[near] >= GRID_MARGIN * surely]
        found = np.hstack([[ends, at_ends], self._refined(near, sign)])
        found = found[:, (low <= found[0]) & (found[0] <= high)]
        return self._lobe(*found[:, (sign * found[1]).argmax()].tolist())

    def worst_against(
        self, low_deg: float, high_deg: float, line_db: Callable[[Floats], Floats], sign: float
    ) -> Lobe:
        """Where the pattern is furthest over (sign 1) or under (-1) a line."""

        def excess(angles: Floats) -> Floats:
            power = self.powers_at(np.sin(np.radians(angles)) * self._axis)
            return sign * (10 * np.log10(power + 1e-300) - line_db(angles))

        steps = 8 + int((high_deg - low_deg) * len(self._sines) / 100)
        angles = np.linspace(low_deg, high_deg, steps + 1)
        for _ in range(2):
            worst = int(excess(angles).argmax())
            angles = np.linspace(
                angles[max(worst - 1, 0)], angles[min(worst + 1, len(angles) - 1)], 17
            )
        return self.at_angle(float(angles[excess(angles).argmax()]))


def _width_deg(left: float | None, right: float | None) -> float | None:
    """A beam that runs off the range carries on past the axis, as its own mirror image."""
    if left is not None and right is not None:
        return _degrees(right) - _degrees(left)
    if left is not None:
        return 2 * (90 - _degrees(left))
    return None if right is None else 2 * (90 + _degrees(right))
