"""A linear array's grid of directions for an optimiser."""

import math
from collections.abc import Sequence

import numpy as np

from ...kernels.grid import Grid
from ...kernels.plane import NO_PLANE
from ...model.beam_goal import mask_levels
from ...model.design import Design
from ...numpy_types import Floats
from .terms import LEAST_FALL_A_LOBE, Level, Probe

_VECTOR = 8
_FFT_FROM_ELEMENTS = 24
_LARGEST_PHASE_TABLE = 2_000_000
# Short arrays still need enough points to follow an element pattern.
_LEAST_APERTURE = 3.0


def parts(values: np.ndarray) -> Floats:
    return np.ascontiguousarray([values.real, values.imag])


class LineSampling:
    def __init__(self, design: Design, density: int, probes: Sequence[Probe]) -> None:
        levels = [probe for probe in probes if isinstance(probe, Level)]
        ends = [end for level in levels for pair in (*level.ranges, level.beside) for end in pair]
        self.sines, self.grid = _sample(design, density, np.clip(np.round(ends, 12), -1.0, 1.0))
        self.least_slope = LEAST_FALL_A_LOBE * design.array.aperture

    @property
    def effort(self) -> float:
        """About how many microseconds a pattern and its gradient take."""
        grid, size = self.grid, self.grid.twiddles.shape[1]
        direct = len(grid.direct_slots) * len(grid.positions) * (1 if grid.phases.size else 4)
        return 0.0006 * direct + 0.0009 * size * math.log2(size + 1) + 0.006 * len(self.sines)

    def tilt(self, level: Level, *_: int) -> Floats | None:
        if not level.mask:
            return None
        limits = mask_levels(level.mask, np.degrees(np.arcsin(self.sines)), level.lowest)
        return 10 ** (-np.where(np.isfinite(limits), limits, 0.0) / 10)

    def spans(self, level: Level) -> list[tuple[int, int, int]]:
        """A range that is wholly out of sight is empty."""

        def before(value: float) -> int:
            return int(np.searchsorted(self.sines, value - 1e-11))

        walks = [min(before(start), len(self.sines) - 1) for start in level.beside]
        return [
            (before(low), max(before(low), before(high + 2e-11)), walk)
            for (low, high), walk in zip(
                level.ranges, walks or [-1] * len(level.ranges), strict=True
            )
        ]


def _sample(design: Design, per_wavelength: int, landmarks: Floats) -> tuple[Floats, Grid]:
    """Ascending sines, about `per_wavelength` to a lobe, that include the `landmarks` and ±1."""
    array = design.array
    positions = array.positions - array.positions.mean()
    landmarks = np.unique([-1.0, 1.0, *landmarks])
    use_fft = (
        array.spacing is not None and array.spacing >= 0.2 and len(array) >= _FFT_FROM_ELEMENTS
    )
    if use_fft:
        length = 2 ** math.ceil(math.log2(len(array)))
        batch = math.ceil(per_wavelength * (len(array) - 1) / length)
        per_unit = length * batch * (array.spacing or 0.0)
    else:
        length = batch = 0
        per_unit = math.ceil(per_wavelength * max(array.aperture, _LEAST_APERTURE))
    steps = np.arange(-math.floor(per_unit), math.floor(per_unit) + 1)
    # A landmark replaces a regular point that is all but the same.
    nearest = np.round(landmarks * per_unit)
    steps = np.setdiff1d(steps, nearest[np.abs(landmarks * per_unit - nearest) < 0.01].astype(int))
    sines = np.sort(np.concatenate([steps / per_unit, landmarks]))

    direct = landmarks if use_fft else sines
    tabled = positions if len(direct) * len(array) <= _LARGEST_PHASE_TABLE else positions[:0]
    phases = np.exp(2j * np.pi * np.outer(tabled, direct))
    fft_steps = steps if use_fft else steps[:0]
    bins, slopes, twiddles = _fft_plan(len(array), length, batch, fft_steps)
    return sines, Grid(
        element_field=design.element.field(np.degrees(np.arcsin(sines))),
        positions=positions,
        direct_slots=np.searchsorted(sines, direct),
        direct_sines=direct,
        phases=parts(np.pad(phases, ((0, 0), (0, -len(direct) % _VECTOR)))),
        phases_across=parts(phases.T),
        fft_slots=np.searchsorted(sines, fft_steps / per_unit),
        fft_bins=bins,
        slopes=slopes,
        twiddles=twiddles,
        plane=NO_PLANE,
    )


def _fft_plan(
    elements: int, length: int, batch: int, steps: np.ndarray
) -> tuple[np.ndarray, Floats, Floats]:
    if length == 0:
        return steps, np.zeros((2, 0, 0)), np.zeros((2, 0))
    size, stages = length * batch, length.bit_length() - 1
    coarse, fine = np.divmod(steps % size, batch)
    reversed_bits = sum(((coarse >> bit) & 1) << (stages - 1 - bit) for bit in range(stages))
    slopes = np.exp(2j * np.pi * np.outer(np.arange(elements), np.arange(batch)) / size)
    halves = [length >> stage for stage in range(1, stages + 1)]
    factors = np.concatenate([*(np.exp(1j * np.pi * np.arange(h) / h) for h in halves), [0]])
    return reversed_bits * batch + fine, parts(slopes), parts(np.repeat(factors, batch))
