"""What can be asked of one power pattern, in a cut or over the disc."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..kernels.pattern import Pattern, powers_at
from ..model.direction import Direction, Zone, turn
from ..numpy_types import Complexes, Floats
from .manifold import Manifold

if TYPE_CHECKING:
    from .cut.lobes import CutLobes

#: Lobes this close to the peak (0.5 dB) are main beams too: a difference pair, or several beams.
TWIN_BEAM = 10 ** (-0.5 / 10)
#: Directions that the driven elements confuse this much are grating copies.
GRATING_LIKENESS = 0.9
#: The horizon counts as a null where the pattern is this low (-60 dB).
EDGE_NULL = 1e-6
#: No peak rises more than this above its best grid point.
GRID_MARGIN = 0.8


class Lobe(NamedTuple):
    """A point of a pattern, most often a top: its u + jv and its power."""

    uv: complex
    power: float
    #: The cut that it was found in, if it was found in one.
    phi_deg: float | None = None

    def sine_in(self, phi_deg: float) -> float:
        """Its sin θ in a cut, or its shadow's if it lies off that plane."""
        along = (self.uv * turn(-phi_deg)).real if phi_deg else self.uv.real
        return min(1.0, max(-1.0, along))

    def angle_in(self, phi_deg: float) -> float:
        return math.degrees(math.asin(self.sine_in(phi_deg)))

    @property
    def direction(self) -> Direction:
        if self.phi_deg is None:
            return Direction.at(self.uv)
        return Direction(self.angle_in(self.phi_deg), self.phi_deg)


#: Some points that one beam covers.
Span = Sequence[Lobe]


def widest(widths: Iterable[float | None]) -> float | None:
    return max(filter(None, widths), default=None)


class Lobes(ABC):
    """Measures of one pattern, each computed when first asked for.

    Lobes are found on a grid, and refined off it.
    """

    #: Whether the power is the same everywhere.
    is_flat: bool

    def __init__(self, manifold: Manifold, excitations: Complexes, top: float) -> None:
        self._manifold, self._excitations, self._top = manifold, excitations, top

    @cached_property
    def _pattern(self) -> Pattern:
        return self._manifold.pattern(self._excitations)

    def may_exceed(self, power: float) -> bool:
        """A quick test, which is False only if the peak is surely lower."""
        return self._top > GRID_MARGIN * power

    def powers_at(self, places: Complexes) -> Floats:
        return powers_at(self._pattern, places)

    def power_at(self, angle_deg: float, phi_deg: float = 0.0) -> float:
        return float(self.powers_at(np.array([Direction(angle_deg, phi_deg).uv]))[0])

    def at(self, direction: Direction) -> Lobe:
        return Lobe(direction.uv, self.power_at(*direction), direction.phi_deg)

    def _is_grating_copy(self, lobe: Lobe, beams: Iterable[Lobe]) -> bool:
        sizes = np.abs(self._excitations)
        phases = self._manifold.phases(np.array([lobe.uv - beam.uv for beam in beams]))
        return bool(np.abs(phases @ sizes).max() >= GRATING_LIKENESS * sizes.sum())

    @cached_property
    def sidelobe(self) -> Lobe | None:
        """The highest lobe outside the main beams."""
        return None if self.is_flat else self.highest_beyond([[beam] for beam in self.main_beams])

    @cached_property
    def widest_deg(self) -> float | None:
        """The peak lobe's half-power width, in the plane where it is widest."""
        return self.width_around_deg(self.peak)

    @property
    @abstractmethod
    def peak(self) -> Lobe:
        """The highest lobe. Of equals, the one nearest broadside, then the one towards +x or +y."""

    @property
    @abstractmethod
    def main_beams(self) -> list[Lobe]:
        """The peak and its twins, without their grating copies."""

    @property
    @abstractmethod
    def half_power_widths_deg(self) -> list[float | None]:
        """The peak lobe's, in its planes with the x axis and the y axis."""

    @property
    @abstractmethod
    def first_null_widths_deg(self) -> list[float | None]:
        """The same, between the first minimum on each side."""

    @abstractmethod
    def width_around_deg(self, top: Lobe) -> float | None:
        """`widest_deg` of any lobe."""

    @abstractmethod
    def null_width_deg(self, beam: Span) -> float | None:
        """The width between the first minima outside a beam."""

    @abstractmethod
    def reach_deg(self, centre: Direction, beam: Span) -> float:
        """How far from its centre a beam's furthest first minimum lies, or else the horizon."""

    @abstractmethod
    def highest_beyond(self, beams: Iterable[Span]) -> Lobe | None:
        """The highest lobe that is no part of these beams."""

    @abstractmethod
    def extreme_in(self, zone: Zone, lowest: bool = False) -> Lobe | None:
        """The highest or `lowest` point of a zone, its edge included; None if out of sight."""

    @abstractmethod
    def in_cut(self, phi_deg: float) -> "CutLobes":
        """The same pattern in one plane through broadside."""

    @abstractmethod
    def split_warning(self, has_goal: bool) -> str | None:
        """How a split beam makes the width and the SLL mislead. A goal says what its beam is."""
