"""A planar array's factor Σ aₙ·exp(j2π(xₙu + yₙv)), which separates into matrix products."""

import numpy as np

from ..kernels.disc import steering
from ..model.planar_array import Lines
from ..numpy_types import Complexes, Floats
from .products import product

# A lattice with more than this many sites for each element is no quicker than loose positions.
_MOST_SITES = 12
_VALUES_AT_ONCE = 500_000


def is_lattice(columns: Lines, rows: Lines) -> bool:
    return len(columns.values) * len(rows.values) <= _MOST_SITES * len(rows.of_element)


def _on_sites(columns: Lines, rows: Lines, feeds: Complexes) -> Complexes:
    """Excitations as (..., rows, columns), with zeros where there is no element."""
    sites = np.zeros((*feeds.shape[:-1], len(rows.values), len(columns.values)), np.complex128)
    sites[..., rows.of_element, columns.of_element] = feeds
    return sites


class GridFactor:
    """The factor at every u of every v, for any excitations of one array."""

    def __init__(self, columns: Lines, rows: Lines, u: Floats, v: Floats) -> None:
        self._lattice = (columns, rows) if is_lattice(columns, rows) else None
        x, y = (
            lines.values if self._lattice else lines.values[lines.of_element]
            for lines in (columns, rows)
        )
        self._along, self._across = steering(x, u), steering(v, y)

    def __call__(self, feeds: Complexes) -> Complexes:
        """As (..., v, u), for excitations as (..., elements)."""
        if self._lattice is None:
            return product(self._across * feeds[..., None, :], self._along)
        return product(self._across, product(_on_sites(*self._lattice, feeds), self._along))


def factor_at(columns: Lines, rows: Lines, feeds: Complexes, places: Complexes) -> Complexes:
    """The factor of each row of `feeds` at each u + jv."""
    result = np.empty((len(feeds), len(places)), dtype=np.complex128)
    sites = _on_sites(columns, rows, feeds) if is_lattice(columns, rows) else None
    size = max(1, _VALUES_AT_ONCE // (feeds.shape[1] if sites is None else sites[..., 0].size or 1))
    for first in range(0, len(places), size):
        block = places[first : first + size]
        along = steering(columns.values, block.real.copy())
        across = steering(rows.values, block.imag.copy())
        result[:, first : first + size] = (
            product(feeds, along[columns.of_element] * across[rows.of_element])
            if sites is None
            else np.sum(product(sites, along) * across, axis=1)
        )
    return result
