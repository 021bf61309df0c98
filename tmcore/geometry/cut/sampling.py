"""An optimiser's grid of directions in a cut."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...model.beam_goal import mask_weighting
from ...model.direction import ranges_in_cut, sine
from ...numpy_types import Floats
from ..manifold import Manifold
from ..probes import LEAST_FALL_A_LOBE, Area, CutSidelobes, Masked, Peak, Spots


def _ranges(peak: Peak) -> Sequence[tuple[float, float]]:
    """The ranges of sin θ that a peak covers."""
    match peak:
        case Spots():
            return [(uv.real, uv.real) for uv in peak.places]
        case Area():
            return [(sine(a), sine(b)) for zone in peak.zones for a, b in ranges_in_cut(zone)]
        case Masked():
            # A range for each straight piece, since no parabola fits across a step.
            return list(pairwise(sine(angle) for angle, _ in peak.mask))
        case CutSidelobes():
            return peak.ranges
    return [(-1.0, 1.0)]


def _tops(peak: Peak) -> tuple[float, ...]:
    return peak.tops if isinstance(peak, CutSidelobes) else ()


class CutSampling:
    """Ascending sines, that include ±1 and the ends of every range."""

    def __init__(self, manifold: Manifold, density: int, peaks: Sequence[Peak]) -> None:
        ends = [end for peak in peaks for pair in (*_ranges(peak), _tops(peak)) for end in pair]
        landmarks = np.unique([-1.0, 1.0, *np.clip(np.round(ends, 12), -1.0, 1.0)])
        self.sines, self.grid = manifold.cut_grid(density, landmarks)
        self.places = self.sines.astype(np.complex128)
        self.least_slope = LEAST_FALL_A_LOBE * manifold.array.aperture
        self._elements = len(manifold.array)

    def effort(self, patterns: int) -> float:
        grid, size = self.grid, self.grid.twiddles.shape[1]
        direct = len(grid.direct_slots) * self._elements * (1 if grid.phases.size else 4)
        each = 0.0006 * direct + 0.0009 * size * math.log2(size + 1) + 0.006 * len(self.sines)
        return patterns * each

    def weighting(self, peak: Peak, plain_row: int, weighted_row: int) -> Floats | None:
        if not isinstance(peak, Masked):
            return None
        return mask_weighting(peak.mask, np.degrees(np.arcsin(self.sines)), peak.lowest)

    def spans(self, peak: Peak) -> list[tuple[int, int, int]]:
        """A range that is wholly out of sight is empty."""

        def before(value: float) -> int:
            return int(np.searchsorted(self.sines, value - 1e-11))

        ranges = _ranges(peak)
        walks = [min(before(start), len(self.sines) - 1) for start in _tops(peak)]
        return [
            (before(low), max(before(low), before(high + 2e-11)), walk)
            for (low, high), walk in zip(ranges, walks or [-1] * len(ranges), strict=True)
        ]
