"""Identical elements along x. At equal spacing, patterns come from an FFT."""

import math
from typing import Any

import numpy as np

from ..kernels.field import array_factor
from ..kernels.grid import Grid, direct_grid, parts
from ..numpy_types import Complexes, Floats, Ints
from .identical import IdenticalElements
from .manifold import steps_between

# The least number of elements, and the least spacing, for which an FFT pays: in analysis, and in
# an optimiser.
_SCAN_BY_FFT, _OPTIMISE_BY_FFT = (128, 0.1), (24, 0.2)
_LARGEST_PHASE_TABLE = 2_000_000
_LARGEST_EIGENPROBLEM = 1024


class Line(IdenticalElements):
    def field(self, excitations: Complexes, places: Any) -> Complexes:
        flat = np.ravel(places)
        factor = array_factor(self.x, excitations, flat.real.astype(np.float64))
        return self._with_element(factor, flat)

    def least_mean_power(self) -> float | None:
        """1 by Parseval's theorem, or else the cross powers' least eigenvalue."""
        if self.is_isotropic and (self.array.spacing or 0.0) >= 0.5:
            return 1.0
        if len(self.x) > _LARGEST_EIGENPROBLEM or self.element.kind == "sphere":
            return None
        return float(np.linalg.eigvalsh(self.cross_power().matrix())[0])

    def _spacing_for_fft(self, least_elements: int, least_spacing: float) -> float | None:
        spacing = self.array.spacing or 0.0
        return spacing if len(self.x) >= least_elements and spacing >= least_spacing else None

    def scan_cut(
        self, excitations: Complexes, side: int, phi_deg: float = 0.0
    ) -> tuple[Floats, Complexes]:
        """The FFT refers the phases to the first element, so only the sizes are to be used."""
        spacing = self._spacing_for_fft(*_SCAN_BY_FFT)
        if spacing is None or phi_deg:
            return super().scan_cut(excitations, side, phi_deg)
        size = 2 ** math.ceil(math.log2(side / spacing))
        reach = math.ceil(size * spacing - 0.25) - 1
        bins = np.arange(-reach, reach + 1)
        inner = np.fft.ifft(excitations, size, norm="forward")[:, bins % size]
        ends = array_factor(self.x, excitations, np.array([-1.0, 1.0]))
        sines = np.concatenate([[-1.0], bins / (size * spacing), [1.0]])
        return sines, self._with_element(np.hstack([ends[:, :1], inner, ends[:, 1:]]), sines)

    def _summed(self, sines: Floats) -> Grid:
        """A long array's phases are worked out as they are needed."""
        is_small = len(sines) * len(self.x) <= _LARGEST_PHASE_TABLE
        phases = self.relative_steering(sines).T if is_small else np.zeros((0, len(sines)), complex)
        grid = direct_grid(self.element_field(sines), phases)
        return grid._replace(positions=self.x.copy(), direct_sines=sines)

    def cut_grid(self, density: int, landmarks: Floats) -> tuple[Floats, Grid]:
        spacing, count = self._spacing_for_fft(*_OPTIMISE_BY_FFT), len(self.x)
        if spacing is None:
            return super().cut_grid(density, landmarks)
        length = 2 ** math.ceil(math.log2(count))
        batch = math.ceil(density * (count - 1) / length)
        per_unit = length * batch * spacing
        steps = steps_between(landmarks, per_unit)
        sines = np.sort(np.append(steps / per_unit, landmarks))
        return sines, self._summed(landmarks)._replace(
            element_field=self.element_field(sines),
            direct_slots=np.searchsorted(sines, landmarks),
            fft_slots=np.searchsorted(sines, steps / per_unit),
            **_fft_plan(count, length, batch, steps),
        )


def _fft_plan(elements: int, length: int, batch: int, steps: Ints) -> dict[str, Any]:
    size, stages = length * batch, length.bit_length() - 1
    coarse, fine = np.divmod(steps % size, batch)
    reversed_bits = sum(((coarse >> bit) & 1) << (stages - 1 - bit) for bit in range(stages))
    slopes = np.exp(2j * np.pi * np.outer(np.arange(elements), np.arange(batch)) / size)
    halves = [length >> stage for stage in range(1, stages + 1)]
    factors = np.concatenate([*(np.exp(1j * np.pi * np.arange(h) / h) for h in halves), [0]])
    return {
        "fft_bins": reversed_bits * batch + fine,
        "slopes": parts(slopes),
        "twiddles": parts(np.repeat(factors, batch)),
    }
