"""The array factor Σ aₙ·exp(j2π(xₙu + yₙv)), which separates into matrix products."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..kernels.field import steering
from ..model.planar_array import Lines, is_lattice
from ..numpy_types import Complexes, Floats
from .products import product

_VALUES_AT_ONCE = 500_000


class SeparableFactor:
    def __init__(self, x: Floats, y: Floats) -> None:
        self.columns, self.rows = Lines.of(x, centred=False), Lines.of(y, centred=False)
        self._is_lattice = is_lattice(self.columns, self.rows)

    def _on_sites(self, excitations: Complexes) -> Complexes:
        """As (..., rows, columns), with zeros where there is no element."""
        shape = (*excitations.shape[:-1], len(self.rows.values), len(self.columns.values))
        sites = np.zeros(shape, dtype=np.complex128)
        sites[..., self.rows.of_element, self.columns.of_element] = excitations
        return sites

    def mapper(self, u: Floats, v: Floats) -> Callable[[Complexes], Complexes]:
        """From excitations as (..., elements) to the factor as (..., v, u)."""
        x, y = (
            lines.values if self._is_lattice else lines.values[lines.of_element]
            for lines in (self.columns, self.rows)
        )
        return partial(self._map, steering(x, u), steering(v, y))

    def _map(self, along: Complexes, across: Complexes, excitations: Complexes) -> Complexes:
        if self._is_lattice:
            return product(across, product(self._on_sites(excitations), along))
        return product(across * excitations[..., None, :], along)

    def at(self, excitations: Complexes, places: Complexes) -> Complexes:
        """The factor of each row of excitations at each u + jv."""
        columns, rows = self.columns, self.rows
        result = np.empty((len(excitations), len(places)), dtype=np.complex128)
        sites = self._on_sites(excitations) if self._is_lattice else None
        values = len(rows.of_element) if sites is None else sites[..., 0].size
        size = max(1, _VALUES_AT_ONCE // max(values, 1))
        for first in range(0, len(places), size):
            block = places[first : first + size]
            along = steering(columns.values, block.real.copy())
            across = steering(rows.values, block.imag.copy())
            result[:, first : first + size] = (
                product(excitations, along[columns.of_element] * across[rows.of_element])
                if sites is None
                else np.sum(product(sites, along) * across, axis=1)
            )
        return result
