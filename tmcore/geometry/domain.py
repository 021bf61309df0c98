"""Where an array's patterns are looked at: one cut, or the whole visible disc.

A direction is its place u + jv, which in a cut along x is sin θ.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..model.beam_goal import BeamGoal
from ..model.direction import Direction
from ..numpy_types import Complexes, Floats, Ints
from .lobes import GRATING_LIKENESS, Lobes
from .manifold import Manifold
from .probes import Peak, Sampling

# An element's pattern can pull a grating lobe about this many lobes from the array factor's.
_MOST_PULL = 1.0
# A step that turns the ends of the array by less than this, in cycles, stays on the beam itself.
_OFF_THE_BEAM = 0.85


class Mesh(NamedTuple):
    """Directions that cover a domain evenly."""

    places: Complexes
    #: The indices of those beside each, or its own where there is none.
    neighbours: Ints
    step: float
    #: How far a lobe may rise between the places.
    margin_db: float
    #: From excitations as (rows, elements) to their fields at the places.
    fields: Callable[[Complexes], Complexes]

    def tops(self, values: Floats, least: float) -> Ints:
        """Where the values have a local maximum over `least`. Of equals, the last."""
        own = np.flatnonzero(values > least)[:, None]
        others = self.neighbours[own[:, 0]]
        is_higher = np.where(
            others <= own, values[own] >= values[others], values[own] > values[others]
        )
        return own[is_higher.all(axis=1), 0]


class Domain(ABC):
    #: How many angles name a direction.
    dimensions: ClassVar[int]
    #: How far in sin θ a uniform beam's first null is from its peak, where the beam is widest.
    resolution: float
    #: In wavelengths: the length of the line that has a beam as wide.
    length: float

    def __init__(self, manifold: Manifold) -> None:
        self.manifold = manifold

    @property
    def has_phi(self) -> bool:
        """Whether results name a direction by θ and φ, or else by its angle from broadside."""
        return self.dimensions > 1

    @property
    def coordinates(self) -> Floats:
        """The elements' positions about the middle of the array, as (dimensions, elements)."""
        return np.array(self.manifold.array.centred[: self.dimensions])

    def direction(self, place: complex) -> Direction:
        found = Direction.at(place)
        return found if self.has_phi else Direction(found.leaning_deg)

    def offsets(self, count: int) -> Complexes:
        """Steps of -1 to 1 in every dimension, `count` of them along each."""
        steps = np.linspace(-1, 1, count).astype(np.complex128)
        return (steps + 1j * steps[:, None]).ravel() if self.has_phi else steps

    @abstractmethod
    def lobes_across(self, steps: Any) -> Floats:
        """How many lobes long each step is. A uniform beam's first null is one from its peak."""

    def distance(self, steps: Any) -> Floats:
        """The same, as a step in sin θ where the beam is widest."""
        return self.lobes_across(steps) * self.resolution

    def chebyshev_null(self, sll_db: float) -> float:
        """The `distance` from the peak to the first null of the narrowest beam with this SLL."""
        a = math.acosh(10 ** (-min(sll_db, -13.3) / 20)) / math.pi
        return math.hypot(a, 0.5) / self.length

    def is_grating_lobe(self, sizes: Floats, lobe: Direction, beam: Direction) -> bool:
        """Whether elements of these sizes make a lobe a copy of a beam, or the flank of one."""
        steps = lobe.uv - beam.uv + _MOST_PULL * self.resolution * self.offsets(21)
        leads = np.outer(steps.real, self.manifold.x) + np.outer(steps.imag, self.manifold.y)
        phases = self.manifold.phases(steps[np.ptp(leads, axis=1) > _OFF_THE_BEAM])
        return bool(np.abs(phases @ sizes).max(initial=0.0) > GRATING_LIKENESS * sizes.sum())

    @abstractmethod
    def scan(self, excitations: Complexes) -> Sequence[Lobes]:
        """The lobes of each row of excitations."""

    @property
    @abstractmethod
    def scan_size(self) -> int:
        """How many values a scan keeps for each row."""

    @abstractmethod
    def mesh(self, density: int) -> Mesh:
        """With `density` points to a lobe, or fewer where they would be too many."""

    @abstractmethod
    def samples(self, density: int) -> Complexes:
        """The visible places of an optimiser's grid."""

    @abstractmethod
    def sampling(self, density: int, peaks: Sequence[Peak]) -> Sampling:
        """An optimiser's grid, with `density` points to a lobe or fewer."""

    @abstractmethod
    def edges(self, peak: complex, width_deg: float) -> list[complex]:
        """The steps from a peak to the visible edges of a beam this wide."""

    @abstractmethod
    def neighbours(self, place: complex, step: float) -> list[complex]:
        """The visible directions this near."""

    @abstractmethod
    def sidelobes(self, goal: BeamGoal, tops: list[complex], reach: float, bounded: bool) -> Peak:
        """All beyond the feet of a goal's beams and, if `bounded`, beyond its main regions.

        A beam may spread by `reach` at most, or an optimiser would hide a sidelobe as a shoulder.
        """

    @abstractmethod
    def beyond(self, order: int, tops: list[complex], reach: float) -> Peak:
        """The same for beams that have no goal."""


def half_width(peak: float, hpbw_deg: float) -> float:
    """The δ for which the beam from `peak` - δ to `peak` + δ, in sin θ, is `hpbw_deg` wide."""
    half = math.radians(hpbw_deg) / 2
    if abs(peak) < math.cos(half) ** 2:
        return math.sin(half) * math.sqrt(1 - (peak / math.cos(half)) ** 2)
    # The beam merges with its mirror image beyond the axis.
    return max(abs(peak) - math.cos(half), 1 - abs(peak))
