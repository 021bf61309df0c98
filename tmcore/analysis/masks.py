"""A design's patterns held against its beam goals, on the exact lobes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..limits import FLOOR_DB, LEVEL_TOLERANCE_DB
from ..model.beam_goal import BeamGoal, Mask
from ..model.design import Design
from ..model.goals import Goals
from .gain import gain_scales
from .memo import per_design
from .reference import harmonic_lobes, reference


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


def decibels(ratio: float) -> float:
    return 10 * math.log10(max(ratio, 10 ** (FLOOR_DB / 10)))


def check_masks(design: Design, spec: Goals | None = None) -> list[GoalReport]:
    """Measure each beam of `spec`, or of the design's own goals; none if it radiates nothing."""
    beams = () if reference(design) is None else (spec or design.goals).beams
    return [beam_report(design, goal) for goal in beams]


class _Pattern:
    """One harmonic of a design that radiates, as (angle, dB) points."""

    def __init__(self, design: Design, order: int) -> None:
        self.order, self.lobes = order, harmonic_lobes(design, order)
        found = reference(design)
        self.reference_power = found.peak_power if found else 1.0

    def level(self, power: float) -> float:
        return decibels(power / self.reference_power)

    def at(self, angle: float) -> tuple[float, float]:
        return angle, self.level(self.lobes.power_at(angle))

    def extreme(self, low: float, high: float, lowest: bool = False) -> tuple[float, float]:
        angle, power = (self.lobes.lowest_between if lowest else self.lobes.highest_between)(
            low, high
        )
        return angle, self.level(power)

    def against(self, mask: Mask, anchor_db: float, is_floor: bool) -> list[MaskSegment]:
        segments = []
        for (low, first), (high, last) in pairwise(mask):
            if low == high:
                first = last = max(first, last) if is_floor else min(first, last)
            line: Callable[[Any], Any] = partial(np.interp, xp=(low, high), fp=(first, last))
            if first == last:
                angle, level = self.extreme(low, high, is_floor)
            else:
                angle, power = self.lobes.worst_against(low, high, line, -1 if is_floor else 1)
                level = self.level(power)
            limit = anchor_db + float(line(angle))
            segments.append(MaskSegment(self.order, low, high, limit, is_floor, angle, level))
        return segments


@per_design
def beam_report(design: Design, goal: BeamGoal) -> GoalReport:
    pattern, order = _Pattern(design, goal.harmonic), goal.harmonic
    peaks = [pattern.extreme(*region) for region in goal.main_regions]
    top = max(level for _, level in peaks)
    directions, ripple_db, null_db = tuple(angle for angle, _ in peaks), None, None
    wanted = [pattern.at(angle) for angle in goal.directions_deg]
    beams, segments = [[angle] for angle in directions], []
    centre, (low, high) = goal.directions_deg[0], goal.main_regions[0]
    if goal.shape == "flat":
        (region,) = goal.around(goal.flat_half_width_deg)
        dip = pattern.extreme(*region, lowest=True)
        segments.append(MaskSegment(order, *region, top - goal.ripple_db, True, *dip))
        directions, ripple_db, beams = (centre,), top - dip[1], [[*region, *directions]]
    elif goal.shape == "difference":
        left, right = pattern.extreme(low, centre), pattern.extreme(centre, high)
        segments.append(MaskSegment(order, centre, centre, top + goal.null_db, False, *wanted[0]))
        directions = (pattern.extreme(left[0], right[0], lowest=True)[0],)
        ripple_db, null_db = abs(left[1] - right[1]), wanted[0][1] - top
        wanted, beams = [left, right], [[left[0]], [right[0]]]
    elif goal.shape == "multi":
        ripple_db = top - min(level for _, level in peaks)
    elif goal.shape == "mask":
        beams = [[low, high, *directions]]
    over = pattern.against(goal.upper, wanted[0][1], is_floor=False)
    under = pattern.against(goal.lower, wanted[0][1], is_floor=True)

    sidelobes = _sidelobes(pattern, goal, beams, top)
    weakest = min(level for _, level in wanted)
    return GoalReport(
        goal,
        top,
        directions,
        max((segment.worst_db - top for segment in sidelobes), default=None),
        ripple_db,
        null_db,
        (*(() if goal.sll_db is None else sidelobes), *segments, *over, *under),
        weakest + decibels(gain_scales(design).gain * pattern.reference_power),
        over_db=max((each.excess_db for each in over), default=None),
        under_db=max((each.excess_db for each in under), default=None),
        fnbw_deg=None if goal.fnbw_deg is None else _first_null_width(pattern, goal, beams),
    )


def _first_null_width(pattern: _Pattern, goal: BeamGoal, beams: list[list[float]]) -> float:
    whole = [[angle for beam in beams for angle in beam]] if goal.shape == "difference" else beams
    return max(
        high - low for low, high in (pattern.lobes.feet_deg(beam, exact=True) for beam in whole)
    )


def _sidelobes(
    pattern: _Pattern, goal: BeamGoal, beams: list[list[float]], top_db: float
) -> list[MaskSegment]:
    """All outside the main regions, and the highest lobe beyond the beams' own feet."""
    ceiling = top_db + (goal.sll_db or 0.0)
    segments = [
        MaskSegment(goal.harmonic, *region, ceiling, False, *pattern.extreme(*region))
        for region in (() if goal.sll_db is None else goal.sidelobe_regions)
    ]
    lobe = pattern.lobes.highest_beyond(beams)
    if lobe and not any(each.low_deg <= lobe.angle_deg <= each.high_deg for each in segments):
        angle, level = lobe.angle_deg, pattern.level(lobe.power)
        segments.append(MaskSegment(goal.harmonic, angle, angle, ceiling, False, angle, level))
    return segments
