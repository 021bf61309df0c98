"""Plane waves from every direction, as the readings would see them."""

from functools import cached_property

import numpy as np

from ....numpy_types import Complexes, Floats, Ints
from ..nulling.programme import CarrierModel

# A direction holds a jammer if the learned rows span this much of its plane wave.
_SPANNED = 0.85
_SUSPECTS_PER_LOBE = 4
# A pattern is its beam, or a grating lobe, wherever it is over its SLL or over this.
_BEAM_DB = -10.0


class PlaneWaves:
    """Each is a row, with its field for a unit duration of each element."""

    def __init__(self, carrier: CarrierModel) -> None:
        self._carrier, self.domain, self.mesh = carrier, carrier.domain, carrier.mesh
        #: A few to each lobe, which is enough to look for a jammer with.
        self.coarse = carrier.fields(places := self.domain.mesh(_SUSPECTS_PER_LOBE).places)
        self._cross_polar = carrier.cross_polar(places)

    def cross_polar_leak(self, jamming: Floats, durations: Floats) -> float:
        """The most that the jammers of these rows may bring in by the other polarisation."""
        strength = np.sum(jamming**2) / np.median(np.sum(np.abs(self.coarse) ** 2, axis=1))
        return float(strength * np.max(np.abs(self._cross_polar @ durations) ** 2, initial=0.0))

    @cached_property
    def units(self) -> Complexes:
        """One of unit norm from each place of the mesh."""
        waves = self._carrier.fields(self.mesh.places)
        return waves / (np.linalg.norm(waves, axis=1)[:, None] + 1e-300)

    def spanned_by(self, rows: Floats) -> Ints:
        """Where on the mesh some orthonormal rows hold a plane wave; the best held first."""
        shares = np.sum(np.abs(self.units @ rows.T) ** 2, axis=1)
        tops = self.mesh.tops(shares, _SPANNED)
        return tops[np.argsort(-shares[tops])]

    def beside_beam(self, durations: Floats, sll_db: float | None) -> Complexes:
        """Of the coarse ones. One from within the beam cannot be told from the signal."""
        power = np.abs(self.coarse @ durations) ** 2
        ceiling_db = min(_BEAM_DB, (sll_db or _BEAM_DB) + 0.1)
        return self.coarse[power < power.max() * 10 ** (ceiling_db / 10)]
