"""The array manifold: each element's term eₙ in every pattern Σ aₙ·eₙ(direction).

A direction is its place u + jv on the visible disc. `Manifold` works everything out from a table
of the terms, which suits any array. A kind of array that has a quicker way overrides that.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from ..kernels.grid import Grid, direct_grid, parts
from ..kernels.pattern import Pattern
from ..kernels.plane import NO_PLANE
from ..model.array import AntennaArray
from ..model.direction import turn
from ..numpy_types import Complexes, Floats
from .cross_power import CrossPower
from .products import product

#: The most terms that are held in memory at once.
TERMS_AT_ONCE = 4_000_000
#: Takes excitations as (..., elements), and gives their fields as (..., v, u).
Mapper = Callable[[Complexes], Complexes]
# Short arrays still need enough points to follow an element pattern.
_LEAST_APERTURE = 3.0


class Manifold(ABC):
    """An array's positions and antennas, whatever its weights and its switching."""

    #: Whether the terms are nothing but the phases of the positions.
    is_isotropic = False
    #: Whether real excitations make each pattern -h the mirror image of +h about broadside.
    is_mirrored = False
    #: Whether the terms are those of unit waves into the ports, so that they include the mismatch.
    is_realised = False
    #: The ports' S matrix, if it is known.
    scattering: Complexes | None = None

    def __init__(self, array: AntennaArray) -> None:
        self.array, self.x, self.y = array, array.x, array.y

    @cached_property
    def centred(self) -> Self:
        """With its phases referred to the middle of the array, where they vary least."""
        return self._centred()

    def _centred(self) -> Self:
        moved = copy(self)
        for name in vars(self):
            if isinstance(getattr(type(self), name, None), cached_property):
                del vars(moved)[name]
        moved.x, moved.y = self.array.centred
        return moved

    @property
    def polarisations(self) -> "tuple[Manifold, ...]":
        """Itself, and the terms of the other polarisation if that counts. Their powers add."""
        return (self,)

    @abstractmethod
    def element_field(self, places: Any) -> Floats:
        """The size of an element's field; the root mean square, where they differ."""

    def deviations(self, places: Complexes) -> Complexes | None:
        """Each element's field over `element_field`, as (places, elements); None if all agree."""
        return None

    @abstractmethod
    def cross_power(self) -> CrossPower:
        """The mean of conj(eₘ)·eₙ over the sphere, for every pair of elements."""

    @abstractmethod
    def pattern(self, excitations: Complexes) -> Pattern:
        """One row of excitations, as the kernels that refine lobes take it."""

    @property
    def declared_excess(self) -> float:
        """An element's declared gain over the directivity of its pattern's shape, or else 1.

        If it `is_realised`, the realised gain that a field of 1 stands for.
        """
        return 1.0

    def least_mean_power(self) -> float | None:
        """The least mean of a pattern, for excitations with Σ|aₙ|² = 1; None if not known."""
        return None

    def lead(self, place: complex) -> Floats:
        """In turns: the phase of each element's term in one direction, not wrapped."""
        turns = self.x * place.real + self.y * place.imag
        own = self.deviations(np.array([place]))
        return turns if own is None else turns + np.angle(own[0]) / (2 * np.pi)

    def phases(self, places: Any) -> Complexes:
        """What the positions alone give: exp(j2π(xₙu + yₙv)), as (places, elements)."""
        turns = np.outer(np.real(places), self.x) + np.outer(np.imag(places), self.y)
        return np.exp(2j * np.pi * turns)

    def relative_steering(self, places: Any) -> Complexes:
        """`steering` over `element_field`, which keeps its size where the elements fade."""
        phases, own = self.phases(places), self.deviations(np.ravel(places))
        return phases if own is None else phases * own

    def steering(self, places: Any) -> Complexes:
        """The steering vector of each place, as (places, elements)."""
        return self.element_field(np.ravel(places))[:, None] * self.relative_steering(places)

    def _blocks(self, places: Any) -> list[Any]:
        return np.array_split(places, 1 + len(places) * len(self.x) // TERMS_AT_ONCE)

    def field(self, excitations: Complexes, places: Any) -> Complexes:
        """The field of each row of excitations, as (rows, places)."""
        blocks = self._blocks(np.ravel(places))
        return np.hstack([product(excitations, self.steering(block).T) for block in blocks])

    def adjoint(self, fields: Complexes, places: Any) -> Complexes:
        """The adjoint of `field`: Σ field·conj(eₙ) over the places, as (rows, elements)."""
        blocks = self._blocks(np.ravel(places))
        parts = np.split(fields, np.cumsum([len(block) for block in blocks])[:-1], axis=1)
        pairs = zip(parts, blocks, strict=True)
        return np.sum([product(part, self.steering(block).conj()) for part, block in pairs], axis=0)

    def cut_field(self, excitations: Complexes, sines: Floats, phi_deg: float = 0.0) -> Complexes:
        """`field` at some sin θ in the cut at φ."""
        return self.field(excitations, sines * turn(phi_deg))

    def scan_cut(
        self, excitations: Complexes, side: int, phi_deg: float = 0.0
    ) -> tuple[Floats, Complexes]:
        """Sines from -1 to 1, at least `side` of them to each side, and `cut_field` there."""
        sines = np.arange(-side, side + 1) / side
        return sines, self.cut_field(excitations, sines, phi_deg)

    def mapper(self, u: Floats, v: Floats) -> Mapper:
        """The field at every u of every v. Out of sight, it is the array factor alone."""
        places = u + 1j * v[:, None]
        is_small = places.size * len(self.x) <= 2 * TERMS_AT_ONCE
        return partial(self._map, places, self._map_terms(places.ravel()) if is_small else None)

    def _map_terms(self, places: Complexes) -> Complexes:
        terms, is_visible = self.phases(places), np.abs(places) <= 1
        terms[is_visible] = self.steering(places[is_visible])
        return terms.T

    def _map(self, places: Complexes, terms: Complexes | None, excitations: Complexes) -> Complexes:
        tables = map(self._map_terms, self._blocks(places.ravel())) if terms is None else [terms]
        fields = np.concatenate([product(excitations, table) for table in tables], axis=-1)
        return fields.reshape(*excitations.shape[:-1], *places.shape)

    def cut_grid(self, density: int, landmarks: Floats) -> tuple[Floats, Grid]:
        """For an optimiser: sines along x, `density` to a lobe, that include the `landmarks`."""
        per_unit = math.ceil(density * max(self.array.aperture, _LEAST_APERTURE))
        sines = np.sort(np.append(steps_between(landmarks, per_unit) / per_unit, landmarks))
        return sines, self._summed(sines)

    def _summed(self, places: Any) -> Grid:
        grid = direct_grid(self.element_field(places), self.relative_steering(places).T)
        if len(self.polarisations) == 1:
            return grid
        terms = parts(self.polarisations[1].steering(places).T).swapaxes(0, 1)
        return grid._replace(cross_polar=np.ascontiguousarray(terms))

    def disc_grid(self, u: Floats, v: Floats, loose: Complexes) -> Grid:
        """For an optimiser: every u of every v, and then some loose places."""
        places = np.append(u + 1j * v[:, None], loose)
        along, across = (np.zeros((2, 0, len(axis) + len(loose))) for axis in (u, v))
        return self._summed(places)._replace(plane=NO_PLANE._replace(along=along, across=across))

    def disc_effort(self, columns: int, points: int) -> float:
        """About how many microseconds a pattern and its gradient take on a `disc_grid`."""
        return (0.0008 * len(self.x) + 0.005) * points


def steps_between(landmarks: Floats, per_unit: float) -> Any:
    """The whole multiples of 1 / `per_unit` within ±1, but for those that are all but landmarks."""
    steps = np.arange(-math.floor(per_unit), math.floor(per_unit) + 1)
    nearest = np.round(landmarks * per_unit)
    return np.setdiff1d(steps, nearest[np.abs(landmarks * per_unit - nearest) < 0.01].astype(int))
