"""A grid over the visible disc, on which a planar array's lobes are first found."""

import math
from functools import cached_property, lru_cache

import numpy as np

from ..kernels.disc import Source
from ..model.direction import vectors
from ..model.element import ElementPattern
from ..model.planar_array import PlanarArray
from ..numpy_types import Complexes, Floats
from .planar_factor import GridFactor, factor_at

_POINTS_PER_WAVELENGTH, _LEAST_POINTS_PER_SIDE = 8, 48
# Just inside the rim, where an element that fades at the horizon still shows a lobe.
_NEAR_RIM = math.sin(math.radians(88))
#: The power that stands for a point which is out of sight.
UNSEEN = -1.0


class DiscGrid:
    """Points as (v, u). Those just outside the disc are moved onto its rim."""

    def __init__(self, array: PlanarArray, element: ElementPattern) -> None:
        self.array, self._element = array, element
        self._sides = [
            max(_LEAST_POINTS_PER_SIDE, math.ceil(_POINTS_PER_WAVELENGTH * lines.extent))
            for lines in (array.columns, array.rows)
        ]
        u, v = (np.arange(-side, side + 1) / side for side in self._sides)
        self.steps = complex(1 / self._sides[0], 1 / self._sides[1])
        self.places = u + 1j * v[:, None]
        radii = np.abs(self.places)
        inwards = np.hypot(np.abs(u) - self.steps.real, np.abs(v[:, None]) - self.steps.imag)
        self._on_rim = (radii > _NEAR_RIM) & (inwards < 1)
        self._unseen = (radii > _NEAR_RIM) & ~self._on_rim
        reach = _NEAR_RIM if element.exponent else 1.0
        self.places[self._on_rim] *= reach / radii[self._on_rim]
        self._element_power = element.field_at(self.places) ** 2
        self._factor = GridFactor(array.columns, array.rows, u, v)

    @cached_property
    def vectors(self) -> Floats:
        return vectors(self.places)

    @cached_property
    def axis(self) -> complex | None:
        """The direction in which the elements lie, if they are on one line."""
        x, y = self.array.centred
        sizes, axes = np.linalg.eigh(np.cov([x, y], bias=True))
        return complex(*axes[:, 1]) if sizes[0] <= 1e-14 * sizes[1] else None

    def cell(self, uv: complex) -> tuple[int, int]:
        across, up = self._sides
        return round(up * (uv.imag + 1)), round(across * (uv.real + 1))

    def powers(self, excitations: Complexes) -> list[Floats]:
        """The power pattern of each row."""
        array, patterns = self.array, []
        rims = factor_at(array.columns, array.rows, excitations, self.places[self._on_rim])
        for feeds, rim in zip(excitations, rims, strict=True):
            factor = self._factor(feeds)
            factor[self._on_rim] = rim
            power = (factor.real**2 + factor.imag**2) * self._element_power
            power[self._unseen] = UNSEEN
            patterns.append(power)
        return patterns

    def source(self, feeds: Complexes) -> Source:
        element = self._element
        exponents = np.array([element.is_axial, not element.is_axial]) * element.exponent
        parts = np.array([*self.array.centred, *(feeds.real, feeds.imag) * 2])
        return Source(parts, exponents, *element.sphere)


def disc_grid(array: PlanarArray, element: ElementPattern) -> DiscGrid:
    """Kept for the last few layouts, whatever their weights."""
    return _disc_grid(array.x.tobytes(), array.y.tobytes(), element)


@lru_cache(maxsize=4)
def _disc_grid(x: bytes, y: bytes, element: ElementPattern) -> DiscGrid:
    return DiscGrid(PlanarArray(np.frombuffer(x), np.frombuffer(y)), element)
