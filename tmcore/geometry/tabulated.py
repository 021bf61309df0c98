"""Elements at any positions, each with a complex pattern of its own."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ..kernels.pattern import Embedded, Pattern
from ..model.array import AntennaArray
from ..model.embedded import EmbeddedPatterns
from ..numpy_types import Complexes, Floats
from .cross_power import CrossPower
from .manifold import Manifold
from .products import product

# Quadrature nodes over half a turn: for the patterns' own detail, and for each wavelength.
_LEAST_NODES, _NODES_PER_WAVELENGTH = 90, 3.5
_NO_TABLE = (np.zeros(2), np.zeros(0), np.zeros(0), np.zeros((0, 2)))


class Tabulated(Manifold):
    def __init__(self, array: AntennaArray, patterns: EmbeddedPatterns) -> None:
        super().__init__(array)
        self.patterns = patterns

    def element_field(self, places: Any) -> Floats:
        blocks = self._blocks(np.ravel(places))
        sizes = np.concatenate([_rms(self.patterns.at(block)) for block in blocks])
        return sizes.reshape(np.shape(places))

    def deviations(self, places: Complexes) -> Complexes:
        fields = self.patterns.at(places)
        sizes = _rms(fields)[:, None]
        return np.divide(fields, sizes, out=np.ones_like(fields), where=sizes > 0)

    def steering(self, places: Any, behind: bool = False) -> Complexes:
        flat = np.ravel(places)
        return self.patterns.at(flat, behind) * self.phases(flat)

    def pattern(self, excitations: Complexes) -> Pattern:
        parts = np.array([self.x, self.y, excitations.real, excitations.imag])
        return Pattern(parts, *_NO_TABLE, Embedded(*self.patterns.table))

    def cross_power(self) -> CrossPower:
        return self._cross_power

    @cached_property
    def _cross_power(self) -> CrossPower:
        """By Gauss's rule in u, and the midpoint rule around the x axis."""
        count = len(self.x)
        u, weights = np.polynomial.legendre.leggauss(_nodes(self.array.aperture))
        around = _nodes(float(np.ptp(self.y)))
        sines = np.sin(np.pi * ((np.arange(around) + 0.5) / around - 0.5))
        places = (u[:, None] + 1j * np.outer(np.sqrt(1 - u**2), sines)).ravel()
        roots = np.sqrt(np.repeat(weights / (4 * around), around))
        matrix = np.zeros((count, count), dtype=np.complex128)
        for block, scales in zip(self._blocks(places), self._blocks(roots), strict=True):
            for behind in (False, True):
                terms = self.steering(block, behind) * scales[:, None]
                matrix += product(terms.conj().T, terms)
        return CrossPower.of_matrix(matrix)


def _rms(fields: Complexes) -> Floats:
    return np.sqrt(np.mean(fields.real**2 + fields.imag**2, axis=1))


def _nodes(wavelengths: float) -> int:
    return _LEAST_NODES + math.ceil(_NODES_PER_WAVELENGTH * wavelengths)
