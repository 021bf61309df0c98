"""Identical antennas that drive each other: a wave into one port makes them all radiate."""

from functools import partial
from typing import Any, Self

import numpy as np

from ..kernels.pattern import Pattern
from ..numpy_types import Complexes, Floats
from .cross_power import CrossPower
from .manifold import Manifold, Mapper
from .products import product

# The strongest field is looked for on so many rings and spokes of the disc.
_RINGS, _SPOKES = 31, 24


class Coupled(Manifold):
    """The patterns are those of the `uncoupled` array, excited by `currents` times the waves."""

    is_realised = True

    def __init__(self, uncoupled: Manifold, currents: Complexes, scattering: Complexes) -> None:
        """A unit wave's field has the realised gain for its square, and the antennas no loss."""
        super().__init__(uncoupled.array)
        self.uncoupled, self.scattering = uncoupled, scattering
        spokes = np.exp(2j * np.pi * np.arange(_SPOKES) / _SPOKES)
        places = np.outer(np.linspace(0, 1, _RINGS), spokes)
        # Like an element's pattern, the terms have a peak of 1.
        self._peak = float(np.abs(product(uncoupled.steering(places), currents)).max())
        self.currents = currents / self._peak
        accepted = np.eye(len(currents)) - product(scattering.conj().T, scattering)
        self._cross_power = CrossPower.of_matrix(accepted / self._peak**2)

    def _centred(self) -> Self:
        moved = super()._centred()
        moved.uncoupled = self.uncoupled.centred
        return moved

    @property
    def declared_excess(self) -> float:
        return self._peak**2

    def element_field(self, places: Any) -> Floats:
        return self.uncoupled.element_field(places)

    def relative_steering(self, places: Any) -> Complexes:
        return product(self.phases(places), self.currents)

    def deviations(self, places: Complexes) -> Complexes:
        return self.relative_steering(places) / self.phases(places)

    def cross_power(self) -> CrossPower:
        return self._cross_power

    def _driven(self, excitations: Complexes) -> Complexes:
        return product(excitations, self.currents.T)

    def pattern(self, excitations: Complexes) -> Pattern:
        return self.uncoupled.pattern(self._driven(excitations))

    def field(self, excitations: Complexes, places: Any) -> Complexes:
        return self.uncoupled.field(self._driven(excitations), places)

    def cut_field(self, excitations: Complexes, sines: Floats, phi_deg: float = 0.0) -> Complexes:
        return self.uncoupled.cut_field(self._driven(excitations), sines, phi_deg)

    def mapper(self, u: Floats, v: Floats) -> Mapper:
        return partial(self._map_driven, self.uncoupled.mapper(u, v))

    def _map_driven(self, mapper: Mapper, excitations: Complexes) -> Complexes:
        return mapper(self._driven(excitations))
