"""Elements that share one real pattern, so that every pattern is that times an array factor."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from ..kernels.field import array_factor
from ..kernels.pattern import Pattern
from ..model.array import AntennaArray
from ..model.direction import turn
from ..model.element import ElementPattern
from ..numpy_types import Complexes, Floats
from .cross_power import CrossPower, cross_power
from .element_integrals import element_power
from .manifold import Manifold, Mapper
from .separable import SeparableFactor


class IdenticalElements(Manifold):
    def __init__(self, array: AntennaArray, element: ElementPattern) -> None:
        super().__init__(array)
        self.element, self.is_isotropic = element, element.kind == "isotropic"
        self.is_mirrored = element.kind != "sphere" and np.allclose(
            element.field(element.angles_deg), element.field(-element.angles_deg)
        )

    def element_field(self, places: Any) -> Floats:
        return self.element.field_at(places)

    def _with_element(self, factor: Complexes, places: Any) -> Complexes:
        if not self.is_isotropic:
            factor *= self.element_field(places)
        return factor

    def cross_power(self) -> CrossPower:
        return cross_power(self.array, self.element)

    def pattern(self, excitations: Complexes) -> Pattern:
        parts = np.array([self.x, self.y, excitations.real, excitations.imag])
        return Pattern(parts, self._exponents, *self.element.sphere)

    @cached_property
    def _exponents(self) -> Floats:
        exponent = self.element.exponent
        return np.array([exponent, 0.0] if self.element.is_axial else [0.0, exponent])

    @property
    def declared_excess(self) -> float:
        gain_dbi = self.element.gain_dbi
        return 1.0 if gain_dbi is None else 10 ** (gain_dbi / 10) * element_power(self.element)

    def cut_field(self, excitations: Complexes, sines: Floats, phi_deg: float = 0.0) -> Complexes:
        """In one cut, any array is a line: its shadow on that plane."""
        if not phi_deg:
            return self._with_element(array_factor(self.x, excitations, sines), sines)
        axis = turn(phi_deg)
        return self._with_element(array_factor(self.lead(axis), excitations, sines), sines * axis)

    def mapper(self, u: Floats, v: Floats) -> Mapper:
        factor = SeparableFactor(self.x, self.y).mapper(u, v)
        if self.is_isotropic:
            return factor
        places = u + 1j * v[:, None]
        return partial(_scaled, factor, np.where(abs(places) <= 1, self.element_field(places), 1.0))


def _scaled(factor: Mapper, sizes: Floats, excitations: Complexes) -> Complexes:
    return factor(excitations) * sizes
