"""A design's patterns held against a beam specification, on the exact lobes."""

import math
from dataclasses import dataclass

from ..limits import FLOOR_DB, LEVEL_TOLERANCE_DB
from ..model.beam_spec import BeamGoal, BeamSpec
from ..model.design import Design
from .reference import harmonic_lobes, reference


@dataclass(frozen=True)
class MaskSegment:
    """A ceiling (or floor) over a range of angles, and the pattern's worst point there.

    Levels are against the reference harmonic's peak, as in `pattern_db`.
    """

    harmonic: int
    low_deg: float
    high_deg: float
    limit_db: float
    is_floor: bool
    worst_deg: float
    worst_db: float

    @property
    def violated(self) -> bool:
        excess = self.worst_db - self.limit_db
        return (-excess if self.is_floor else excess) > LEVEL_TOLERANCE_DB


@dataclass(frozen=True)
class GoalReport:
    """What one harmonic achieves. All but `level_db` are against its own peak."""

    goal: BeamGoal
    level_db: float
    #: Where each beam peaks; for a difference pattern, where its null is.
    directions_deg: tuple[float, ...]
    sll_db: float | None
    ripple_db: float | None
    null_db: float | None
    segments: tuple[MaskSegment, ...]


def check_masks(design: Design, spec: BeamSpec) -> list[GoalReport]:
    """Measure each harmonic that has a goal. A design that radiates nothing has no reports."""
    found = reference(design)
    return [] if found is None else [_report(design, goal, found.peak_power) for goal in spec.beams]


def _report(design: Design, goal: BeamGoal, reference_power: float) -> GoalReport:
    lobes = harmonic_lobes(design, goal.harmonic)

    def point(low: float, high: float, lowest: bool = False) -> tuple[float, float]:
        angle, power = (lobes.lowest_between if lowest else lobes.highest_between)(low, high)
        return angle, 10 * math.log10(max(power / reference_power, 10 ** (FLOOR_DB / 10)))

    peaks = [point(*region) for region in goal.main_regions]
    top = max(level for _, level in peaks)
    segments = [
        MaskSegment(goal.harmonic, *region, top + goal.sll_db, False, *point(*region))
        for region in goal.sidelobe_regions
    ]
    sll_db = max((segment.worst_db - top for segment in segments), default=None)
    directions, ripple_db, null_db = tuple(angle for angle, _ in peaks), None, None
    centre, (low, high) = goal.directions_deg[0], goal.main_regions[0]
    if goal.shape == "flat":
        (region,) = goal.around(goal.flat_half_width_deg)
        dip = point(*region, lowest=True)
        segments.append(MaskSegment(goal.harmonic, *region, top - goal.ripple_db, True, *dip))
        directions, ripple_db = (centre,), top - dip[1]
    elif goal.shape == "difference":
        left, right, null = point(low, centre), point(centre, high), point(centre, centre)
        segments.append(
            MaskSegment(goal.harmonic, centre, centre, top + goal.null_db, False, *null)
        )
        directions = (point(left[0], right[0], lowest=True)[0],)
        ripple_db, null_db = abs(left[1] - right[1]), null[1] - top
    elif goal.shape == "multi":
        ripple_db = top - min(level for _, level in peaks)
    return GoalReport(goal, top, directions, sll_db, ripple_db, null_db, tuple(segments))
