"""An optimiser's grid of directions over the visible disc."""

import math
from collections.abc import Sequence

import numpy as np

from ...kernels.grid import Grid
from ...model.beam_goal import mask_weighting
from ...model.direction import FRONT, Cap, places, turn, vectors, within
from ...numpy_types import Bools, Complexes, Floats, Ints
from ..domain import Domain
from ..probes import LEAST_FALL_A_LOBE, Area, DiscSidelobes, Masked, Peak, Spots

# Short arrays still need enough points to follow an element pattern.
_LEAST_APERTURE = 2.0
# A beam is surely its own this many lobes from its top.
_CORE = 0.3
# Weightings that hide a point from a search for the highest, and for the lowest.
_NEVER_HIGHEST, _NEVER_LOWEST = 1e-30, 1e90
# No paraboloid refines a peak on a curve, so its points are closer: on an edge, and under a mask.
_ON_AN_EDGE, _UNDER_A_MASK = 1.5, 3.0


class DiscSampling:
    """A rectangle of directions, then the edges of the disc and of each zone, then loose ones."""

    def __init__(self, domain: Domain, density: int, peaks: Sequence[Peak]) -> None:
        self._domain, self._manifold, self._density = domain, domain.manifold.centred, density
        extents = [max(np.ptp(z), _LEAST_APERTURE) for z in (self._manifold.x, self._manifold.y)]
        self._aperture, sides = max(extents), [math.ceil(density * each) for each in extents]
        self._u, self._v = (np.arange(-side, side + 1) / side for side in sides)
        rectangle = (self._u + 1j * self._v[:, None]).ravel()
        zones = [
            zone for peak in peaks if isinstance(peak, Area | DiscSidelobes) for zone in peak.zones
        ]
        caps = dict.fromkeys([FRONT, *(cap for zone in zones for cap in zone)])
        self._angles = {peak: self._under(peak) for peak in peaks if isinstance(peak, Masked)}
        cuts = [np.sin(np.radians(at)) * turn(peak.phi_deg) for peak, at in self._angles.items()]
        spots = [uv for peak in peaks if isinstance(peak, Spots) for uv in peak.places]
        spots += [uv for peak in peaks if isinstance(peak, DiscSidelobes) for uv in peak.tops]
        spots = list(dict.fromkeys(spots))
        self._loose = np.concatenate([*map(self._edge, caps), *cuts, spots])
        self.places = np.append(rectangle, self._loose)
        first = len(self.places) - len(spots)
        self._index = {uv: k for k, uv in enumerate(spots, first)}
        self._stretches: dict[Peak, slice] = {}
        for peak, angles in reversed(self._angles.items()):
            self._stretches[peak] = slice(first - len(angles), first)
            first -= len(angles)
        self._is_visible = np.abs(self.places) <= 1 + 1e-9
        self._floods: list[Ints] = [np.zeros((0, 7), dtype=np.int64)]
        self._weightings = 0
        self.sines, self.least_slope = self.places.real.copy(), LEAST_FALL_A_LOBE / density

    def _edge(self, cap: Cap) -> Complexes:
        count = 12 + math.ceil(
            2 * np.pi * cap.radius * self._aperture * _ON_AN_EDGE * self._density
        )
        units = cap.edge(np.arange(count) / count)
        return places(units[within([FRONT], units)])

    def _under(self, peak: Masked) -> Floats:
        """The angles along a mask, its corners included."""
        corners = [angle for angle, _ in peak.mask]
        low, high = np.sin(np.radians([corners[0], corners[-1]]))
        length = (high - low) * max(self._manifold.array.aperture, _LEAST_APERTURE)
        sines = np.linspace(low, high, 2 + math.ceil(length * _UNDER_A_MASK * self._density))
        return np.union1d(np.degrees(np.arcsin(sines[1:-1])), corners)

    @property
    def visible(self) -> Complexes:
        return self.places[self._is_visible]

    def effort(self, patterns: int) -> float:
        each = self._manifold.disc_effort(len(self._u) + len(self._loose), len(self.sines))
        return patterns * each + 0.02 * self._weightings * len(self.sines)

    @property
    def grid(self) -> Grid:
        grid = self._manifold.disc_grid(self._u, self._v, self._loose)
        seen = self._is_visible[: -len(self._loose)].reshape(len(self._v), -1)
        first = seen.argmax(axis=1)
        lines = np.column_stack([first, first + seen.sum(axis=1)])
        return grid._replace(
            element_field=grid.element_field * self._is_visible,
            plane=grid.plane._replace(lines=lines, flood=np.concatenate(self._floods)),
        )

    def spans(self, peak: Peak) -> list[tuple[int, int, int]]:
        if isinstance(peak, Spots):
            return [(self._index[uv], self._index[uv] + 1, -1) for uv in peak.places]
        stretch = self._stretches.get(peak, slice(0, len(self.places)))
        return [(stretch.start, stretch.stop, -1)]

    def _inside(self, peak: Area | DiscSidelobes, slack: float) -> Bools:
        units = vectors(self.places)
        return (
            np.any([within(zone, units, slack) for zone in peak.zones], axis=0) & self._is_visible
        )

    def weighting(self, peak: Peak, plain_row: int, weighted_row: int) -> Floats | None:
        factors = np.ones(len(self.places))
        match peak:
            case Masked():
                angles = self._angles[peak]
                factors[self._stretches[peak]] = mask_weighting(peak.mask, angles, peak.lowest)
            case Area():
                factors[~self._inside(peak, 1e-9)] = (
                    _NEVER_LOWEST if peak.lowest else _NEVER_HIGHEST
                )
            case DiscSidelobes():
                # An edge belongs to its zone, but not to the beam in that.
                inside = np.flatnonzero(self._inside(peak, -1e-9))
                for top in peak.tops:
                    flood = self._flood(top, inside, peak)
                    heads = np.tile([weighted_row, plain_row, self._index[top]], (len(flood), 1))
                    self._floods.append(np.hstack([heads, flood]))
            case _:
                return None
        self._weightings += 1
        return factors

    def _flood(self, top: complex, points: Ints, area: DiscSidelobes) -> Ints:
        """The points near a beam's top, outwards, each with three neighbours that are nearer it."""
        offsets = self.places[points] - top
        lobes = self._domain.lobes_across(offsets)
        order = np.argsort(lobes)[: np.count_nonzero(lobes < area.flat + area.reach)]
        points, offsets, lobes = points[order], offsets[order], lobes[order]
        steps = complex(self._u[1] - self._u[0], self._v[1] - self._v[0])
        # In steps of the grid: where each point is, and which way its top lies.
        across = (self.places[points].real + 1) / steps.real
        up = (self.places[points].imag + 1) / steps.imag
        inwards = np.angle(-offsets.real / steps.real - 1j * offsets.imag / steps.imag)
        aims = inwards[:, None] + np.radians([-40, 0, 40])
        columns = np.clip(np.round(across[:, None] + np.cos(aims)), 0, len(self._u) - 1)
        rows = np.clip(np.round(up[:, None] + np.sin(aims)), 0, len(self._v) - 1)
        parents = (rows * len(self._u) + columns).astype(np.int64)
        is_core = lobes < area.flat + max(_CORE, 1.1 / self._density)
        return np.column_stack([points, np.where(is_core[:, None], points[:, None], parents)])
