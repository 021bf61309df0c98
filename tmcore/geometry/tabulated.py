"""Elements at any positions, each with a complex pattern of its own."""

import math
from copy import copy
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
from .refining import fine_tables

# Quadrature nodes over half a turn: for the patterns' own detail, and for each wavelength.
_LEAST_NODES, _NODES_PER_WAVELENGTH = 90, 3.5
_NO_TABLE = (np.zeros(2), np.zeros(0), np.zeros(0), np.zeros((0, 2)))


class Tabulated(Manifold):
    def __init__(self, array: AntennaArray, patterns: EmbeddedPatterns) -> None:
        super().__init__(array)
        self.patterns, self.tables = patterns, fine_tables(patterns)
        self.is_realised = patterns.gain_dbi is not None
        self.scattering = patterns.scattering if patterns.has_scattering else None

    @property
    def polarisations(self) -> "tuple[Tabulated, ...]":
        if len(self.tables) == 1:
            return (self,)
        other = copy(self)
        other.tables = self.tables[1:]
        return self, other

    @property
    def declared_excess(self) -> float:
        return 10 ** ((self.patterns.gain_dbi or 0.0) / 10)

    def _own_fields(self, places: Complexes, behind: bool = False) -> Complexes:
        """As (places, elements). A cut stands for all directions around the x axis."""
        if len(self.patterns.phis_deg):
            return self.tables[0].at(places, behind)
        return self.tables[0].at(np.real(places))

    def element_field(self, places: Any) -> Floats:
        blocks = self._blocks(np.ravel(places))
        sizes = np.concatenate([_rms(self._own_fields(block)) for block in blocks])
        return sizes.reshape(np.shape(places))

    def deviations(self, places: Complexes) -> Complexes:
        fields = self._own_fields(places)
        sizes = _rms(fields)[:, None]
        return np.divide(fields, sizes, out=np.ones_like(fields), where=sizes > 0)

    def steering(self, places: Any, behind: bool = False) -> Complexes:
        flat = np.ravel(places)
        return self._own_fields(flat, behind) * self.phases(flat)

    def pattern(self, excitations: Complexes) -> Pattern:
        parts = np.array([self.x, self.y, excitations.real, excitations.imag])
        (thetas, phis, first), *others = self.tables
        return Pattern(
            parts,
            *_NO_TABLE,
            Embedded(thetas, phis, first, others[0].fields if others else first[:0]),
        )

    def cross_power(self) -> CrossPower:
        return self._cross_power

    @cached_property
    def _cross_power(self) -> CrossPower:
        if self.patterns.cross_powers.size:
            return CrossPower.of_matrix(self.patterns.cross_powers.copy())
        return CrossPower.of_matrix(
            np.sum([each._integral() for each in self.polarisations], axis=0)
        )

    def _integral(self) -> Complexes:
        """By Gauss's rule in u, and the midpoint rule around the x axis."""
        u, weights = np.polynomial.legendre.leggauss(_nodes(self.array.aperture))
        around = _nodes(float(np.ptp(self.y)))
        sines = np.sin(np.pi * ((np.arange(around) + 0.5) / around - 0.5))
        places = (u[:, None] + 1j * np.outer(np.sqrt(1 - u**2), sines)).ravel()
        roots = np.sqrt(np.repeat(weights / (4 * around), around))
        matrix = np.zeros((len(self.x), len(self.x)), dtype=np.complex128)
        for block, scales in zip(self._blocks(places), self._blocks(roots), strict=True):
            for behind in (False, True):
                terms = self.steering(block, behind) * scales[:, None]
                matrix += product(terms.conj().T, terms)
        return matrix


def _rms(fields: Complexes) -> Floats:
    return np.sqrt(np.mean(fields.real**2 + fields.imag**2, axis=1))


def _nodes(wavelengths: float) -> int:
    return _LEAST_NODES + math.ceil(_NODES_PER_WAVELENGTH * wavelengths)
