"""The lobes of one power pattern over the whole visible disc."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from ...kernels.disc import climb
from ...kernels.pattern import scratch_for
from ...limits import NOISE_FLOOR
from ...model.beam_goal import MAX_BEAMS
from ...model.direction import FRONT, Direction, Zone, places, vectors, within
from ...numpy_types import Bools, Complexes, Floats, Ints
from ..cut.lobes import CutLobes, scan_cut
from ..lobes import GRID_MARGIN, TWIN_BEAM, Lobe, Lobes, Span, widest
from .grid import UNSEEN, DiscGrid
from .widths import Flank, principal_planes, widest_deg, width_deg

# A sidelobe may be much narrower than a main beam, and so rise further above the grid.
_SIDELOBE_MARGIN = 0.4
_EDGE_POINTS_PER_WAVELENGTH, _EDGE_POINTS_REFINED = 16, 4
# From the horizon, in steps of the grid.
_INWARDS = np.array([0, 0.001, 0.1, 0.3, 0.6])


class DiscLobes(Lobes):
    def __init__(self, grid: DiscGrid, excitations: Complexes, power: Floats) -> None:
        super().__init__(grid.manifold, excitations, float(power.max()))
        self._grid, self._power, self._aperture = grid, power, grid.manifold.array.aperture
        self._cuts: dict[float, CutLobes] = {}
        self.is_flat = not ((power != UNSEEN) & (power < self._top * (1 - 1e-10))).any()

    def in_cut(self, phi_deg: float) -> CutLobes:
        if phi_deg not in self._cuts:
            (self._cuts[phi_deg],) = scan_cut(self._manifold, self._excitations[None], phi_deg)
        return self._cuts[phi_deg]

    def _climbed(self, index: int, sign: float, to_beat: float = 0.0) -> Lobe:
        start, scratch = self._grid.places.flat[index], scratch_for(self._pattern)
        return Lobe(*climb(self._pattern, scratch, start, self._grid.steps, sign, to_beat))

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
    ) -> list[Lobe]:
        """Climb from grid points, the best first, while one may reach `share` of the highest."""
        grid, found, best = self._grid, [], 0.0
        for index in starts.tolist():
            if self._power.flat[index] < margin * share * best:
                break
            top = self._climbed(index, 1.0, 0.99 * best)
            if grid.axis is not None:
                # A line's lobe is a cone, which is named by its point in the line's own plane.
                level = grid.axis * (top.uv / grid.axis).real
                if self.powers_at(np.array([level]))[0] >= top.power * (1 - 1e-11):
                    top = top._replace(uv=level)
            if counts(top.uv):
                found.append(top)
                best = max(best, top.power)
        return found

    @cached_property
    def peak(self) -> Lobe:
        if self.is_flat:
            return Lobe(0j, self._top)
        found = self._maxima(self._tops, GRID_MARGIN)
        highest = max(top.power for top in found)
        equals = [top for top in found if top.power >= highest * (1 - 1e-9)]
        return min(equals, key=lambda top: abs(top.uv - (1e-4 + 1e-5j)))

    def _cover(self, tops: Iterable[Lobe]) -> Bools:
        """The grid points that are joined to these above half their power."""
        from scipy.ndimage import label

        covered = np.zeros(self._power.shape, dtype=bool)
        for top in tops:
            row, column = self._grid.cell(top.uv)
            high = self._power >= top.power / 2
            high[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2] = True
            parts = label(high, np.ones((3, 3)))[0]
            covered |= parts == parts[row, column]
        return covered

    @cached_property
    def main_beams(self) -> list[Lobe]:
        if self.is_flat:
            return [self.peak]
        beams, covered = [self.peak], self._cover([self.peak])
        tall = self._maxima(self._tops, GRID_MARGIN, TWIN_BEAM)
        for twin in sorted(tall, key=lambda top: abs(top.uv)):
            if twin.power < TWIN_BEAM * self.peak.power or covered[self._grid.cell(twin.uv)]:
                continue
            if not self._is_grating_copy(twin, beams):
                beams.append(twin)
                covered |= self._cover([twin])
            if len(beams) == MAX_BEAMS:
                break
        return beams

    def split_warning(self, has_goal: bool) -> str | None:
        if has_goal or len(self.main_beams) == 1:
            return None
        return (
            f"The beam is split into {len(self.main_beams)} lobes within 0.5 dB of the peak. The "
            "SLL leaves them all out, and the beamwidth is that of one."
        )

    def highest_beyond(self, beams: Iterable[Span]) -> Lobe | None:
        covered = self._cover(dict.fromkeys(top for beam in beams for top in beam))
        starts = self._tops[~covered.flat[self._tops]]
        found = self._maxima(
            starts, _SIDELOBE_MARGIN, counts=lambda uv: not covered[self._grid.cell(uv)]
        )
        least = max((top.power for top in found), default=NOISE_FLOOR * self._top)
        found += [top for top in self._on_horizon(least) if not covered[self._grid.cell(top.uv)]]
        return max(found, key=lambda top: top.power, default=None)

    def _on_horizon(self, least: float) -> list[Lobe]:
        """Its lobes over `least`. One may rise from a minimum that is nearer than a grid step."""
        count = 32 + math.ceil(_EDGE_POINTS_PER_WAVELENGTH * np.pi * max(self._aperture, 2.0))
        rim = np.exp(2j * np.pi * np.arange(count) / count)
        power, found = self.powers_at(rim), []
        is_top = (power >= np.roll(power, 1)) & (power > np.roll(power, -1))
        for place in rim[is_top & (power > GRID_MARGIN * least)]:
            near = place * np.exp(2j * np.pi * np.linspace(-1, 1, 33) / count)
            top = complex(near[self.powers_at(near).argmax()])
            on, *inside = self.powers_at(top * (1 - _INWARDS * abs(self._grid.steps)))
            if on > max(min(inside), least * (1 + 1e-9)):
                found.append(Lobe(top, float(on)))
        return found

    def extreme_in(self, zone: Zone, lowest: bool = False) -> Lobe | None:
        grid, sign = self._grid, -1.0 if lowest else 1.0
        starts = self._turning_points(sign) if lowest else self._tops
        # A lobe just inside the edge may have its best grid point just outside.
        starts = starts[within(zone, grid.vectors.reshape(-1, 3)[starts], abs(grid.steps))]

        def is_inside(uv: complex) -> bool:
            return bool(within(zone, vectors(uv)))

        if lowest:
            ends = (self._climbed(index, sign) for index in starts)
            found = [end for end in ends if is_inside(end.uv)]
        else:
            found = self._maxima(starts, _SIDELOBE_MARGIN, counts=is_inside)
        found += self._on_edges((*zone, FRONT), sign)
        return max(found, key=lambda top: sign * top.power, default=None)

    def _on_edges(self, zone: Zone, sign: float) -> list[Lobe]:
        found = []
        for cap in zone:
            length = 2 * np.pi * cap.radius * max(self._aperture, 2.0)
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
                found.append(Lobe(complex(uv[best[0]]), float(power[best[0]])))
                turns, step = (turns[best, None] + step * np.linspace(-1, 1, 17)).ravel(), step / 8
        return found

    def flanks(self, top: Lobe, tangent: Floats) -> list[Flank]:
        """A lobe's two sides, along the great circle that leaves it in this direction."""
        return [
            Flank(self.powers_at, vectors(top.uv), side * tangent, top.power, self._aperture)
            for side in (-1, 1)
        ]

    def widths_deg(self, top: Lobe, to_nulls: bool = False) -> list[float | None]:
        """A lobe's widths at half power or between its first minima, in both principal planes."""
        planes = principal_planes(vectors(top.uv))
        return [width_deg(self.flanks(top, tangent), to_nulls) for tangent in planes]

    def width_around_deg(self, top: Lobe) -> float | None:
        principal = self.half_power_widths_deg if top == self.peak else self.widths_deg(top)
        if None in principal:
            # A fan never falls to half power along its ridge, so it has only its width across.
            return widest(principal)
        step = math.radians(widest(principal) or 0.0) / 8
        return widest([*principal, widest_deg(self.powers_at, vectors(top.uv), top.power, step)])

    def null_width_deg(self, beam: Span) -> float | None:
        return widest(width for top in beam for width in self.widths_deg(top, to_nulls=True))

    def reach_deg(self, centre: Direction, beam: Span) -> float:
        return max(centre.degrees_to(top.direction) + self._reach_deg(top) for top in beam)

    def _reach_deg(self, top: Lobe) -> float:
        first, second = principal_planes(vectors(top.uv))
        return max(
            flank.foot_deg or flank.horizon_deg
            for tangent in (first, second, first + second, first - second)
            for flank in self.flanks(top, tangent / (np.linalg.norm(tangent) or 1.0))
        )

    @cached_property
    def half_power_widths_deg(self) -> list[float | None]:
        return self.widths_deg(self.peak)

    @cached_property
    def first_null_widths_deg(self) -> list[float | None]:
        return self.widths_deg(self.peak, to_nulls=True)
