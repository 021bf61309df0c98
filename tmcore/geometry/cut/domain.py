"""The x-z plane, in which a linear array is looked at."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ...model.beam_goal import BeamGoal
from ...model.direction import sine
from ...numpy_types import Complexes, Floats
from ..domain import Domain, Mesh, half_width
from ..manifold import Manifold
from ..probes import CutSidelobes, Peak
from .lobes import CutLobes, points_per_side, scan_cut
from .sampling import CutSampling

# Short arrays still need enough points to follow an element pattern.
_LEAST_APERTURE = 4.0
_MARGIN_DB = 0.02


class Cut(Domain):
    dimensions = 1

    def __init__(self, manifold: Manifold) -> None:
        super().__init__(manifold)
        count, self.length = len(manifold.array), max(manifold.array.aperture, 1e-9)
        self.resolution = min(1.0, (count - 1) / (count * self.length)) or 1.0

    def lobes_across(self, steps: Any) -> Floats:
        return np.abs(steps) / self.resolution

    def scan(self, excitations: Complexes) -> list[CutLobes]:
        return scan_cut(self.manifold.centred, excitations)

    @property
    def scan_size(self) -> int:
        return 2 * points_per_side(self.manifold)

    def mesh(self, density: int) -> Mesh:
        side = math.ceil(density * max(self.length, _LEAST_APERTURE))
        sines = np.arange(-side, side + 1) / side
        neighbours = np.clip(np.arange(len(sines))[:, None] + np.array([-1, 1]), 0, 2 * side)
        fields = partial(self.manifold.centred.cut_field, sines=sines)
        return Mesh(sines.astype(np.complex128), neighbours, 1 / side, _MARGIN_DB, fields)

    def samples(self, density: int) -> Complexes:
        # Points are cheap in one dimension.
        return self.sampling(2 * density, ()).places

    def sampling(self, density: int, peaks: Sequence[Peak]) -> CutSampling:
        return CutSampling(self.manifold.centred, density, peaks)

    def edges(self, peak: complex, width_deg: float) -> list[complex]:
        step = half_width(peak.real, width_deg)
        return [side * step for side in (-1, 1) if abs(peak + side * step) <= 1]

    def neighbours(self, place: complex, step: float) -> list[complex]:
        return [uv for uv in (place - step, place + step) if abs(uv) <= 1]

    def beyond(self, order: int, tops: list[complex], reach: float) -> Peak:
        left, right = min(uv.real for uv in tops), max(uv.real for uv in tops)
        return CutSidelobes((order,), ((-3.0, left - reach), (right + reach, 3.0)), (left, right))

    def sidelobes(self, goal: BeamGoal, tops: list[complex], reach: float, bounded: bool) -> Peak:
        """A walk finds a lobe's top by itself, so the goal alone says where to begin."""
        regions = [(sine(low), sine(high)) for low, high in goal.main_regions]
        beams = [(sine(low), sine(high)) for low, high in goal.around(goal.flat_deg)]
        if goal.shape == "difference":
            beams = [(beams[0][0] - 0.3 * self.resolution, beams[0][0] + 0.3 * self.resolution)]
        elif goal.shape == "mask":
            beams = regions
        middles = [-3.0, *((a[1] + b[0]) / 2 for a, b in pairwise(beams)), 3.0]
        ranges, walks = [], []
        for (left, right), (low, high), (first, last) in zip(
            beams, regions, pairwise(middles), strict=True
        ):
            # An edge of a region that meets the next region, or the axis, bounds nothing.
            left_foot = max(left - reach, low if bounded and low > max(first, -1) else -2.0)
            right_foot = min(right + reach, high if bounded and high < min(last, 1) else 2.0)
            for start, (near, far) in ((left, (first, left_foot)), (right, (right_foot, last))):
                if near < far:
                    ranges.append((near, far))
                    walks.append(min(1.0, max(-1.0, start)))
        return CutSidelobes((goal.harmonic,), tuple(ranges), tuple(walks))
