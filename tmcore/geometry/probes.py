"""The levels that an optimiser can watch: the highest, or `lowest`, point of some patterns."""

from dataclasses import dataclass
from typing import Protocol

from ..kernels.grid import Grid
from ..model.beam_goal import Mask
from ..model.direction import Zone
from ..numpy_types import Complexes, Floats

#: A beam's flank falls by at least this share of its power (1 dB) over the width of one lobe.
LEAST_FALL_A_LOBE = 0.25


@dataclass(frozen=True)
class Everywhere:
    """Over the whole domain."""

    orders: tuple[int, ...]
    lowest = False


@dataclass(frozen=True)
class Spots:
    """In a few directions, each as u + jv. If `paired`, each order has only its own."""

    orders: tuple[int, ...]
    places: tuple[complex, ...]
    lowest: bool = False
    paired: bool = False


@dataclass(frozen=True)
class Area:
    """Over some zones."""

    orders: tuple[int]
    zones: tuple[Zone, ...]
    lowest: bool = False


@dataclass(frozen=True)
class Masked:
    """Along the cut at `phi_deg`, as far as a mask goes, and measured from that."""

    orders: tuple[int]
    mask: Mask
    phi_deg: float = 0.0
    lowest: bool = False


@dataclass(frozen=True)
class CutSidelobes:
    """Over ranges of sin θ that flank beams.

    Each grows inwards, to the first minimum that a walk from its entry in `tops` meets.
    """

    orders: tuple[int]
    ranges: tuple[tuple[float, float], ...]
    tops: tuple[float, ...]
    lowest = False


@dataclass(frozen=True)
class DiscSidelobes:
    """All but the beams, which lie downhill of `tops`, in the `zones` and within `reach` lobes."""

    orders: tuple[int]
    zones: tuple[Zone, ...]
    tops: tuple[complex, ...]
    reach: float
    #: A beam is as high as its top for this many lobes around.
    flat: float = 0.0
    lowest = False


Peak = Everywhere | Spots | Area | Masked | CutSidelobes | DiscSidelobes


class Sampling(Protocol):
    """An optimiser's grid of directions, with a place for each of some peaks."""

    #: Each direction's u + jv, and its u.
    places: Complexes
    sines: Floats
    least_slope: float

    def spans(self, peak: Peak) -> list[tuple[int, int, int]]:
        """(first, stop, walk from) of each stretch of the directions that a peak covers."""

    def weighting(self, peak: Peak, plain_row: int, weighted_row: int) -> Floats | None:
        """What to multiply the pattern by first, if anything."""

    @property
    def grid(self) -> Grid:
        """For after every `weighting` has been asked for."""

    def effort(self, patterns: int) -> float:
        """About how many microseconds so many patterns and their gradients take."""
