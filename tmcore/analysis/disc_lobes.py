"""The lobes of a planar array's power pattern, over the whole visible disc.

It answers what `Lobes` does for a line, by the same rules.
"""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..kernels import disc
from ..limits import NOISE_FLOOR
from ..model.beam_goal import MAX_BEAMS
from ..model.direction import FRONT, Direction, Zone, places, vectors, within
from ..numpy_types import Bools, Complexes, Floats, Ints
from .disc_grid import UNSEEN, DiscGrid
from .disc_widths import Flank, principal_planes, widest_deg, width_deg
from .goal_report import widest
from .lobes import GRATING_LIKENESS, TWIN_BEAM

# No peak rises more than this above its best grid point. A sidelobe may be much narrower.
_PEAK_MARGIN, _SIDELOBE_MARGIN = 0.8, 0.4
_EDGE_POINTS_PER_WAVELENGTH, _EDGE_POINTS_REFINED = 16, 4


class Summit(NamedTuple):
    """A point of a pattern: its u + jv and its power."""

    uv: complex
    power: float

    @property
    def direction(self) -> Direction:
        return Direction.at(self.uv)


class DiscLobes:
    """Measures of one pattern, each computed when first asked for."""

    def __init__(self, grid: DiscGrid, feeds: Complexes, power: Floats) -> None:
        self._grid, self._feeds, self._power = grid, feeds, power
        self._top = float(power.max())
        self.is_flat = not ((power != UNSEEN) & (power < self._top * (1 - 1e-10))).any()

    def may_exceed(self, power: float) -> bool:
        """A quick test, which is False only if the peak is surely lower."""
        return self._top > _PEAK_MARGIN * power

    def powers_at(self, uv: Complexes) -> Floats:
        result = np.empty(uv.size)
        disc.powers(self._grid.source(self._feeds), uv.astype(np.complex128).ravel(), result)
        return result.reshape(uv.shape)

    def power_at(self, angle_deg: float, phi_deg: float = 0.0) -> float:
        return float(self.powers_at(np.array([Direction(angle_deg, phi_deg).uv]))[0])

    def _turning_points(self, sign: float) -> Ints:
        """The grid's local maxima (sign 1) or minima (sign -1), the best first."""
        signed = np.where(self._power == UNSEEN, -np.inf, sign * self._power)
        wide = np.pad(signed, 1, constant_values=-np.inf)
        wide = np.maximum(np.maximum(wide[:-2], wide[2:]), wide[1:-1])
        around = np.maximum(np.maximum(wide[:, :-2], wide[:, 2:]), wide[:, 1:-1])
        found = np.flatnonzero((signed == around) & (self._power > NOISE_FLOOR * self._top))
        return found[np.argsort(-signed.ravel()[found], kind="stable")]

    @cached_property
    def _tops(self) -> Ints:
        return self._turning_points(1.0)

    def _maxima(
        self,
        starts: Ints,
        margin: float,
        share: float = 1.0,
        counts: Callable[[complex], bool] = lambda _: True,
    ) -> list[Summit]:
        """Climb from grid points, the best first, while one may reach `share` of the highest."""
        grid, source = self._grid, self._grid.source(self._feeds)
        found, best = [], 0.0
        for index in starts.tolist():
            if self._power.flat[index] < margin * share * best:
                break
            summit = Summit(
                *disc.climb(source, grid.places.flat[index], grid.steps, 1.0, 0.99 * best)
            )
            if grid.axis is not None:
                # A line's lobe is a cone, which is named by its point in the line's own plane.
                level = grid.axis * (summit.uv / grid.axis).real
                if self.powers_at(np.array([level]))[0] >= summit.power * (1 - 1e-11):
                    summit = summit._replace(uv=level)
            if counts(summit.uv):
                found.append(summit)
                best = max(best, summit.power)
        return found

    @cached_property
    def peak(self) -> Summit:
        """The highest lobe. Of equals, the one nearest broadside, then the one towards +x or +y."""
        if self.is_flat:
            return Summit(0j, self._top)
        found = self._maxima(self._tops, _PEAK_MARGIN)
        top = max(summit.power for summit in found)
        equals = [summit for summit in found if summit.power >= top * (1 - 1e-9)]
        return min(equals, key=lambda summit: abs(summit.uv - (1e-4 + 1e-5j)))

    def _cover(self, summits: Iterable[Summit]) -> Bools:
        """The grid points that are joined to these above half their power."""
        from scipy.ndimage import label

        covered = np.zeros(self._power.shape, dtype=bool)
        for summit in summits:
            row, column = self._grid.cell(summit.uv)
            high = self._power >= summit.power / 2
            high[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2] = True
            parts = label(high, np.ones((3, 3)))[0]
            covered |= parts == parts[row, column]
        return covered

    @cached_property
    def main_beams(self) -> list[Summit]:
        """The peak and its twins, without their grating copies."""
        if self.is_flat:
            return [self.peak]
        beams, covered = [self.peak], self._cover([self.peak])
        array, sizes = self._grid.array, np.abs(self._feeds) / np.abs(self._feeds).sum()
        tall = self._maxima(self._tops, _PEAK_MARGIN, TWIN_BEAM)
        for twin in sorted(tall, key=lambda summit: abs(summit.uv)):
            if twin.power < TWIN_BEAM * self.peak.power or covered[self._grid.cell(twin.uv)]:
                continue
            leads = np.array([array.lead(twin.uv - beam.uv) for beam in beams])
            if np.abs(np.exp(2j * np.pi * leads) @ sizes).max() < GRATING_LIKENESS:
                beams.append(twin)
                covered |= self._cover([twin])
            if len(beams) == MAX_BEAMS:
                break
        return beams

    @cached_property
    def sidelobe(self) -> Summit | None:
        """The highest lobe outside the main beams."""
        return None if self.is_flat else self.highest_beyond(self.main_beams)

    def highest_beyond(self, beams: Iterable[Summit]) -> Summit | None:
        """The highest lobe that is no part of these."""
        covered = self._cover(beams)
        starts = self._tops[~covered.flat[self._tops]]
        found = self._maxima(
            starts, _SIDELOBE_MARGIN, counts=lambda uv: not covered[self._grid.cell(uv)]
        )
        return max(found, key=lambda summit: summit.power, default=None)

    def extreme_in(self, zone: Zone, lowest: bool = False) -> Summit | None:
        """The highest or `lowest` point of a zone, its edge included; None if out of sight."""
        grid, sign = self._grid, -1.0 if lowest else 1.0
        starts = self._turning_points(sign) if lowest else self._tops
        # A lobe just inside the edge may have its best grid point just outside.
        starts = starts[within(zone, grid.vectors.reshape(-1, 3)[starts], abs(grid.steps))]

        def is_inside(uv: complex) -> bool:
            return bool(within(zone, vectors(uv)))

        if lowest:
            source = grid.source(self._feeds)
            ends = (disc.climb(source, grid.places.flat[i], grid.steps, sign, 0.0) for i in starts)
            found = [Summit(*end) for end in ends if is_inside(end[0])]
        else:
            found = self._maxima(starts, _SIDELOBE_MARGIN, counts=is_inside)
        found += self._on_edges((*zone, FRONT), sign)
        return max(found, key=lambda summit: sign * summit.power, default=None)

    def _on_edges(self, zone: Zone, sign: float) -> list[Summit]:
        found = []
        for cap in zone:
            length = 2 * np.pi * cap.radius * max(self._grid.array.aperture, 2.0)
            count = 32 + math.ceil(_EDGE_POINTS_PER_WAVELENGTH * length)
            turns, step = np.arange(count) / count, 1 / count
            for kept in (_EDGE_POINTS_REFINED, 1, 1):
                units = cap.edge(turns)
                inside = within(zone, units)
                if not inside.any():
                    break
                turns, uv = turns[inside], places(units[inside])
                power = self.powers_at(uv)
                best = np.argsort(-sign * power)[:kept]
                found.append(Summit(complex(uv[best[0]]), float(power[best[0]])))
                turns, step = (turns[best, None] + step * np.linspace(-1, 1, 17)).ravel(), step / 8
        return found

    def flanks(self, summit: Summit, tangent: Floats) -> list[Flank]:
        """A lobe's two sides, along the great circle that leaves it in this direction."""
        aperture = self._grid.array.aperture
        return [
            Flank(self.powers_at, vectors(summit.uv), side * tangent, summit.power, aperture)
            for side in (-1, 1)
        ]

    def widths_deg(self, summit: Summit, to_nulls: bool = False) -> list[float | None]:
        """A lobe's widths at half power or between its first minima, in both principal planes."""
        planes = principal_planes(vectors(summit.uv))
        return [width_deg(self.flanks(summit, tangent), to_nulls) for tangent in planes]

    def width_around_deg(self, summit: Summit) -> float | None:
        """A lobe's half-power width in the plane where it is widest."""
        principal = self.half_power_widths_deg if summit == self.peak else self.widths_deg(summit)
        if None in principal:
            # A fan never falls to half power along its ridge, so it has only its width across.
            return widest(principal)
        top, step = vectors(summit.uv), math.radians(widest(principal) or 0.0) / 8
        return widest([*principal, widest_deg(self.powers_at, top, summit.power, step)])

    @cached_property
    def widest_deg(self) -> float | None:
        return self.width_around_deg(self.peak)

    def reach_deg(self, summit: Summit) -> float:
        """How far from its top a lobe's furthest first minimum lies, or else the horizon."""
        first, second = principal_planes(vectors(summit.uv))
        return max(
            flank.foot_deg or flank.horizon_deg
            for tangent in (first, second, first + second, first - second)
            for flank in self.flanks(summit, tangent / (np.linalg.norm(tangent) or 1.0))
        )

    @cached_property
    def half_power_widths_deg(self) -> list[float | None]:
        return self.widths_deg(self.peak)

    @cached_property
    def first_null_widths_deg(self) -> list[float | None]:
        return self.widths_deg(self.peak, to_nulls=True)
