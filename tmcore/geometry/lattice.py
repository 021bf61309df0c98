"""Identical elements in a plane. Elements that share a row or a column share the work on it."""

from functools import cached_property
from typing import Any

import numpy as np

from ..kernels.grid import Grid, direct_grid, parts
from ..kernels.plane import NO_PLANE
from ..numpy_types import Complexes, Floats
from .identical import IdenticalElements
from .separable import SeparableFactor


class Lattice(IdenticalElements):
    @cached_property
    def _factor(self) -> SeparableFactor:
        return SeparableFactor(self.x, self.y)

    def field(self, excitations: Complexes, places: Any) -> Complexes:
        flat = np.ravel(places).astype(np.complex128)
        return self._with_element(self._factor.at(excitations, flat), flat)

    def disc_grid(self, u: Floats, v: Floats, loose: Complexes) -> Grid:
        columns, rows = self._factor.columns, self._factor.rows
        plane = NO_PLANE._replace(
            along=parts(np.exp(2j * np.pi * np.outer(columns.values, np.append(u, loose.real)))),
            across=parts(np.exp(2j * np.pi * np.outer(rows.values, np.append(v, loose.imag)))),
            sites=np.array([columns.of_element, rows.of_element]),
        )
        sizes = self.element_field(np.append(u + 1j * v[:, None], loose))
        return direct_grid(sizes, np.zeros((0, 0), dtype=np.complex128))._replace(plane=plane)

    def disc_effort(self, columns: int, points: int) -> float:
        rows = len(self._factor.rows.values)
        return 0.001 * len(self.x) * columns + (0.0005 * rows + 0.005) * points
