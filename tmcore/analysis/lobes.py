"""The lobes of one power pattern, found on a grid in sin θ and refined off it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..kernels import lobes
from ..kernels.field import array_factor
from ..limits import NOISE_FLOOR
from ..model.array import LinearArray
from ..model.direction import Direction
from ..model.element import ElementPattern
from ..numpy_types import Complexes, Floats

# Between two humps of one beam, the power stays above this share of the peak.
_RIPPLE_FLOOR = 0.1
# Lobes this close to the peak (0.5 dB) are main beams too: a difference pair, or several beams.
TWIN_BEAM = 10 ** (-0.5 / 10)
# Directions that the driven elements confuse this much are grating copies.
GRATING_LIKENESS = 0.9
# The end of the range counts as a null where the pattern is this low (-60 dB).
EDGE_NULL = 1e-6
# No lobe rises more than this above its best grid point.
_GRID_MARGIN = 0.8
_POINTS_PER_WAVELENGTH = 16
_LEAST_POINTS_PER_SIDE = 512
_FFT_FROM_ELEMENTS = 128


def _degrees(sine: float) -> float:
    return math.degrees(math.asin(sine))


def scan_line(array: LinearArray, element: ElementPattern, excitations: Complexes) -> list["Lobes"]:
    """One `Lobes` for each row of `excitations`."""
    side = max(_LEAST_POINTS_PER_SIDE, math.ceil(_POINTS_PER_WAVELENGTH * array.aperture))
    positions = array.positions - array.positions.mean()
    if array.spacing is not None and array.spacing >= 0.1 and len(array) >= _FFT_FROM_ELEMENTS:
        sines, factor = _by_fft(positions, array.spacing, excitations, side)
    else:
        sines = np.arange(-side, side + 1) / side
        factor = array_factor(positions, excitations, sines)
    power = factor.real**2 + factor.imag**2
    if element.kind != "isotropic":
        power *= element.field(np.degrees(np.arcsin(sines))) ** 2
    table = (element.exponent, *element.cut)
    return [
        Lobes((positions, row, *table), sines, curve)
        for row, curve in zip(excitations, power, strict=True)
    ]


def _by_fft(
    positions: Floats, spacing: float, excitations: Complexes, side: int
) -> tuple[Floats, Complexes]:
    size = 2 ** math.ceil(math.log2(side / spacing))
    reach = math.ceil(size * spacing - 0.25) - 1
    bins = np.arange(-reach, reach + 1)
    inner = np.fft.ifft(excitations, size, norm="forward")[:, bins % size]
    ends = array_factor(positions, excitations, np.array([-1.0, 1.0]))
    sines = np.concatenate([[-1.0], bins / (size * spacing), [1.0]])
    return sines, np.hstack([ends[:, :1], inner, ends[:, 1:]])


@dataclass(frozen=True)
class Lobe:
    """A local maximum: its nearest grid point, its sin θ and its power."""

    index: int
    sine: float
    power: float

    @property
    def angle_deg(self) -> float:
        return _degrees(self.sine)

    @property
    def direction(self) -> Direction:
        return Direction(self.angle_deg)

    @property
    def uv(self) -> complex:
        return complex(self.sine)


class Lobes:
    """Measures of one pattern, each computed when first asked for."""

    def __init__(self, shape: lobes.Shape, sines: Floats, power: Floats) -> None:
        self._shape, self._sines = shape, sines
        self._top = float(power.max())
        self._floor = NOISE_FLOOR * self._top
        self._power = np.maximum(power, self._floor)
        self.is_flat = bool(self._top - power.min() <= 1e-10 * self._top)

    def may_exceed(self, power: float) -> bool:
        """A quick test, which is False only if the peak is surely lower."""
        return self._top > _GRID_MARGIN * power

    def power_at(self, angle_deg: float, phi_deg: float = 0.0) -> float:
        return lobes.power_at(self._shape, Direction(angle_deg, phi_deg).uv.real)

    def _maxima(self, least: float) -> list[Lobe]:
        found = lobes.maxima(self._shape, self._sines, self._power, max(least, self._floor))
        return [Lobe(*lobe) for lobe in zip(*(part.tolist() for part in found), strict=True)]

    @cached_property
    def _tallest(self) -> list[Lobe]:
        if self.is_flat:
            return [Lobe(len(self._sines) // 2, 0.0, self._top)]
        return self._maxima(_GRID_MARGIN * TWIN_BEAM * self._top)

    @cached_property
    def peak(self) -> Lobe:
        """The highest lobe. Of equals, the one nearest broadside, then the positive one."""
        top = max(lobe.power for lobe in self._tallest)
        equals = [lobe for lobe in self._tallest if lobe.power >= top * (1 - 1e-9)]
        return min(equals, key=lambda lobe: abs(lobe.sine - 1e-6))

    def _skirts(self, lobe: Lobe) -> list[tuple[int, int]]:
        return [lobes.skirt(self._power, lobe.index, step, lobe.power / 2) for step in (-1, 1)]

    @cached_property
    def main_beams(self) -> list[Lobe]:
        """The peak and its twins, without their grating copies."""
        beams = [self.peak]
        twins = [lobe for lobe in self._tallest if lobe.power >= TWIN_BEAM * self.peak.power]
        positions, sizes = self._shape[0], np.abs(self._shape[1])
        even = (sizes / sizes.sum()).astype(np.complex128)[None]
        for lobe in sorted(twins, key=lambda lobe: abs(lobe.sine)):
            offsets = np.array([lobe.sine - beam.sine for beam in beams])
            if np.abs(array_factor(positions, even, offsets)).max() < GRATING_LIKENESS:
                beams.append(lobe)
        return beams

    @cached_property
    def sidelobe(self) -> Lobe | None:
        """The highest lobe outside the main beams, which reach to their first minima."""
        return self.highest_beyond([[beam.angle_deg] for beam in self.main_beams])

    def _point(self, angle_deg: float) -> Lobe:
        sine = math.sin(math.radians(angle_deg))
        return Lobe(int(np.abs(self._sines - sine).argmin()), sine, self.power_at(angle_deg))

    def _feet(self, angles_deg: Iterable[float]) -> tuple[int, int]:
        feet = [foot for angle in angles_deg for _, foot in self._skirts(self._point(angle))]
        return min(feet), max(feet)

    def feet_deg(self, angles_deg: Iterable[float], exact: bool = False) -> tuple[float, float]:
        """Where a beam that covers these angles ends: the first minima below half power."""
        left, right = (
            lobes.extremum(self._shape, self._sines, foot, -1.0)[0] if exact else self._sines[foot]
            for foot in self._feet(angles_deg)
        )
        return _degrees(left), _degrees(right)

    def highest_beyond(self, beams_deg: Iterable[Iterable[float]]) -> Lobe | None:
        """The highest lobe beyond the feet of some beams, each given by angles that it covers."""
        outside = np.ones(len(self._sines), dtype=bool)
        for left, right in map(self._feet, beams_deg):
            outside[left : right + 1] = False
        if not outside.any():
            return None
        found = self._maxima(_GRID_MARGIN * float(self._power[outside].max()))
        return max(
            (lobe for lobe in found if outside[lobe.index]), key=lambda x: x.power, default=None
        )

    @cached_property
    def split_beam(self) -> tuple[float | None, Lobe | None] | None:
        """If ripple cuts the beam at half power: its whole width, and the highest lobe outside."""
        dips = np.flatnonzero(self._power < _RIPPLE_FLOOR * self.peak.power)
        after = int(np.searchsorted(dips, self.peak.index))
        first = dips[after - 1] if after else -1
        stop = dips[after] if after < len(dips) else len(self._power)
        tall = self._maxima(self.peak.power / 2)
        humps = [x for x in tall if first < x.index < stop and x.power >= self.peak.power / 2]
        if (
            len(humps) < 2
            or self._power[humps[0].index : humps[-1].index].min() >= self.peak.power / 2
        ):
            return None
        edges, sines = [], self._sines
        for hump, step in ((humps[0], -1), (humps[-1], 1)):
            inside, _ = lobes.skirt(self._power, hump.index, step, self.peak.power / 2)
            is_visible = 0 <= inside + step < len(sines)
            ends = (sines[inside], sines[inside + step * is_visible], self.peak.power / 2)
            edges.append(lobes.crossing(self._shape, *ends) if is_visible else None)
        outside = self.highest_beyond([[humps[0].angle_deg, humps[-1].angle_deg]])
        return _width_deg(*edges), outside

    @cached_property
    def half_power_widths_deg(self) -> list[float | None]:
        """The peak lobe's width at half its power. A line has none in a second plane."""
        return [self._half_power_width_deg(self.peak), None]

    @property
    def widest_deg(self) -> float | None:
        return self.half_power_widths_deg[0]

    def width_around_deg(self, peak_deg: float) -> float | None:
        """The half-power width of the lobe that peaks at this angle."""
        return self._half_power_width_deg(self._point(peak_deg))

    def _half_power_width_deg(self, peak: Lobe) -> float | None:
        sines = self._sines
        edges: list[float | None] = []
        for step, (inside, _) in zip((-1, 1), self._skirts(peak), strict=True):
            if 0 <= inside + step < len(sines):
                level = peak.power / 2
                edges.append(
                    lobes.crossing(self._shape, sines[inside], sines[inside + step], level)
                )
            else:
                edges.append(None)
        return _width_deg(*edges)

    @cached_property
    def first_null_widths_deg(self) -> list[float | None]:
        """The peak lobe's width between the first minimum on each side."""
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
            sine, power = lobes.extremum(self._shape, self._sines, foot, -1.0)
            if abs(sine) == 1 and power > EDGE_NULL * self.peak.power:
                return None
            edges.append(sine)
        return _width_deg(*edges)

    def highest_between(self, low_deg: float, high_deg: float) -> tuple[float, float]:
        """(angle, power) of the highest point in a closed range of angles."""
        return self._extreme_between(low_deg, high_deg, 1.0)

    def lowest_between(self, low_deg: float, high_deg: float) -> tuple[float, float]:
        """(angle, power) of the lowest point in a closed range of angles."""
        return self._extreme_between(low_deg, high_deg, -1.0)

    def _extreme_between(self, low_deg: float, high_deg: float, sign: float) -> tuple[float, float]:
        low, high = math.sin(math.radians(low_deg)), math.sin(math.radians(high_deg))
        points = [(sine, lobes.power_at(self._shape, sine)) for sine in (low, high)]
        signed = np.pad(sign * self._power, 1, constant_values=-np.inf)
        turning = np.flatnonzero((signed[1:-1] > signed[:-2]) & (signed[1:-1] >= signed[2:]))
        step = 2 * float(np.diff(self._sines).max())
        near = turning[np.abs(self._sines[turning] - (low + high) / 2) < (high - low) / 2 + step]
        for index in near[np.argsort(-signed[near + 1])]:
            if sign > 0 and self._power[index] < _GRID_MARGIN * max(p for _, p in points):
                break
            sine, power = lobes.extremum(self._shape, self._sines, int(index), sign)
            if low <= sine <= high:
                points.append((sine, power))
        sine, power = max(points, key=lambda point: sign * point[1])
        return _degrees(sine), power

    def worst_against(
        self, low_deg: float, high_deg: float, line_db: Callable[[Floats], Floats], sign: float
    ) -> tuple[float, float]:
        """(angle, power) where the pattern is furthest over (sign 1) or under (-1) a line."""
        positions, feeds, exponent, table_angles, table_field = self._shape

        def excess(angles: Floats) -> Floats:
            radians = np.radians(angles)
            power = np.abs(array_factor(positions, feeds[None], np.sin(radians))[0]) ** 2
            power *= np.cos(radians) ** (2 * exponent)
            if len(table_angles):
                power *= np.interp(radians, table_angles, table_field) ** 2
            return sign * (10 * np.log10(power + 1e-300) - line_db(angles))

        steps = 8 + int((high_deg - low_deg) * len(self._sines) / 100)
        angles = np.linspace(low_deg, high_deg, steps + 1)
        for _ in range(2):
            worst = int(excess(angles).argmax())
            angles = np.linspace(
                angles[max(worst - 1, 0)], angles[min(worst + 1, len(angles) - 1)], 17
            )
        angle = float(angles[excess(angles).argmax()])
        return angle, self.power_at(angle)


def _width_deg(left: float | None, right: float | None) -> float | None:
    """A beam that runs off the range carries on past the axis, as its own mirror image."""
    if left is not None and right is not None:
        return _degrees(right) - _degrees(left)
    if left is not None:
        return 2 * (90 - _degrees(left))
    return None if right is None else 2 * (90 + _degrees(right))
