"""What a pattern achieves against one beam goal."""

import math
from dataclasses import dataclass

from ..limits import FLOOR_DB, LEVEL_TOLERANCE_DB
from ..model.beam_goal import BeamGoal
from ..model.direction import Direction


@dataclass(frozen=True)
class MaskSegment:
    """A straight ceiling (or floor) over a range of angles, and the pattern's worst point there.

    Levels are against the reference harmonic's peak, as in `pattern_db`. `limit_db` is the
    line's level at the worst point.
    """

    harmonic: int
    low_deg: float
    high_deg: float
    limit_db: float
    is_floor: bool
    worst_deg: float
    worst_db: float

    @property
    def excess_db(self) -> float:
        """How far the pattern is on the wrong side of the line."""
        return (self.worst_db - self.limit_db) * (-1 if self.is_floor else 1)

    @property
    def violated(self) -> bool:
        return self.excess_db > LEVEL_TOLERANCE_DB


@dataclass(frozen=True)
class GoalReport:
    """What one harmonic achieves. Its SLL, ripple and null are against its own peak."""

    goal: BeamGoal
    level_db: float
    #: Where each beam peaks; for a difference pattern, where its null is.
    directions_deg: tuple[float, ...]
    #: The highest point outside the main regions, or the highest sidelobe inside one.
    sll_db: float | None
    ripple_db: float | None
    null_db: float | None
    segments: tuple[MaskSegment, ...]
    #: In the weakest of the goal's directions; for a difference pattern, at its lesser peak.
    gain_dbi: float
    #: How far the pattern is over a mask's `upper` line, and under its `lower` one.
    over_db: float | None = None
    under_db: float | None = None
    #: Between the first minima outside the widest beam, or outside both lobes of a difference.
    fnbw_deg: float | None = None
    #: `directions_deg` with their φs.
    directions: tuple[Direction, ...] = ()
    #: At half power, for a sum beam. On a planar array it is in the plane where that is widest.
    hpbw_deg: float | None = None
    #: The highest lobe beyond the feet of the goal's beams, and its power.
    sidelobe: tuple[Direction, float] | None = None


def decibels(ratio: float) -> float:
    return 10 * math.log10(max(ratio, 10 ** (FLOOR_DB / 10)))
