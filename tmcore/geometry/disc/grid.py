"""A grid over the visible disc."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...model.direction import vectors
from ...numpy_types import Complexes, Floats
from ..domain import Mesh
from ..manifold import Manifold

# Just inside the rim, where an element that fades at the horizon still shows a lobe.
_NEAR_RIM = math.sin(math.radians(88))
_FADED = 1e-6
#: The power that stands for a point which is out of sight.
UNSEEN = -1.0


class DiscGrid:
    """Points as (v, u), so many to each side of 0. Those just outside the disc are on its rim."""

    def __init__(self, manifold: Manifold, sides: list[int]) -> None:
        self.manifold, self._sides = manifold, sides
        u, v = (np.arange(-side, side + 1) / side for side in sides)
        self.steps = complex(1 / sides[0], 1 / sides[1])
        self.places = u + 1j * v[:, None]
        radii = np.abs(self.places)
        inwards = np.hypot(np.abs(u) - self.steps.real, np.abs(v[:, None]) - self.steps.imag)
        self._on_rim = (radii > _NEAR_RIM) & (inwards < 1)
        self._unseen = (radii > _NEAR_RIM) & ~self._on_rim
        fades = manifold.element_field(np.array([1, 1j, -1, -1j])).min() < _FADED
        self.places[self._on_rim] *= (_NEAR_RIM if fades else 1.0) / radii[self._on_rim]
        self._map = manifold.mapper(u, v)
        self._cross_polar = [DiscGrid(other, sides) for other in manifold.polarisations[1:]]

    @cached_property
    def vectors(self) -> Floats:
        return vectors(self.places)

    @cached_property
    def axis(self) -> complex | None:
        """The direction in which the elements lie, if they are on one line."""
        sizes, axes = np.linalg.eigh(np.cov(self.manifold.array.centred, bias=True))
        return complex(*axes[:, 1]) if sizes[0] <= 1e-14 * sizes[1] else None

    def cell(self, uv: complex) -> tuple[int, int]:
        across, up = self._sides
        return round(up * (uv.imag + 1)), round(across * (uv.real + 1))

    def _fields(self, excitations: Complexes) -> Iterator[Complexes]:
        rims = self.manifold.field(excitations, self.places[self._on_rim])
        for row, rim in zip(excitations, rims, strict=True):
            field = self._map(row)
            field[self._on_rim] = rim
            yield field

    def powers(self, excitations: Complexes) -> Iterator[Floats]:
        """The power pattern of each row."""
        others = (grid._fields(excitations) for grid in self._cross_polar)
        for field, *crossed in zip(self._fields(excitations), *others, strict=True):
            power = field.real**2 + field.imag**2
            for other in crossed:
                power += other.real**2 + other.imag**2
            power[self._unseen] = UNSEEN
            yield power

    def _visible_fields(self, excitations: Complexes) -> Complexes:
        return np.array([field[~self._unseen] for field in self._fields(excitations)])

    def mesh(self, margin_db: float) -> Mesh:
        seen = ~self._unseen
        own = np.arange(np.count_nonzero(seen))
        numbers = np.full(np.add(seen.shape, 2), -1)
        numbers[1:-1, 1:-1][seen] = own
        around = np.lib.stride_tricks.sliding_window_view(numbers, (3, 3))[seen].reshape(-1, 9)
        neighbours = np.delete(np.where(around < 0, own[:, None], around), 4, axis=1)
        step = max(self.steps.real, self.steps.imag)
        return Mesh(self.places[seen], neighbours.copy(), step, margin_db, self._visible_fields)
