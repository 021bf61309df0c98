"""A design's patterns held against its beam goals, on the exact lobes."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..model.beam_goal import BeamGoal, Mask
from ..model.design import Design
from ..model.direction import Direction
from ..model.goals import Goals
from .disc_masks import disc_report
from .gain import gain_scales
from .goal_report import GoalReport, MaskSegment, decibels
from .lobes import Lobe, Lobes
from .memo import per_design
from .reference import reference
from .scanning import AnyLobes, harmonic_lobes


def check_masks(design: Design, spec: Goals | None = None) -> list[GoalReport]:
    """Measure each beam of `spec`, or of the design's own goals; none if it radiates nothing."""
    goals = spec or design.goals
    goals.check_for(design.array)
    beams = () if reference(design) is None else goals.beams
    return [beam_report(design, goal) for goal in beams]


class _Pattern:
    """One harmonic of a design that radiates, as (angle, dB) points."""

    def __init__(self, lobes: Lobes, order: int, reference_power: float) -> None:
        self.order, self.lobes, self.reference_power = order, lobes, reference_power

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
    found = reference(design)
    lobes, scale = harmonic_lobes(design, goal.harmonic), found.peak_power if found else 1.0
    return report_on(lobes, goal, scale, gain_scales(design).gain)


def report_on(lobes: AnyLobes, goal: BeamGoal, reference_power: float, gain: float) -> GoalReport:
    """Levels are against `reference_power`, and a power of 1 has this `gain`."""
    if isinstance(lobes, Lobes):
        return _line_report(_Pattern(lobes, goal.harmonic, reference_power), goal, gain)
    return disc_report(lobes, goal, reference_power, gain)


def _line_report(pattern: _Pattern, goal: BeamGoal, gain: float) -> GoalReport:
    order = goal.harmonic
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

    lobe = pattern.lobes.highest_beyond(beams)
    sidelobes = _sidelobes(pattern, goal, lobe, top)
    weakest = min(level for _, level in wanted)
    return GoalReport(
        goal,
        top,
        directions,
        max((segment.worst_db - top for segment in sidelobes), default=None),
        ripple_db,
        null_db,
        (*(() if goal.sll_db is None else sidelobes), *segments, *over, *under),
        weakest + decibels(gain * pattern.reference_power),
        over_db=max((each.excess_db for each in over), default=None),
        under_db=max((each.excess_db for each in under), default=None),
        fnbw_deg=None if goal.fnbw_deg is None else _first_null_width(pattern, goal, beams),
        directions=tuple(map(Direction, directions)),
        # Its own lobe's, which need not be the first among equal grating copies.
        hpbw_deg=pattern.lobes.width_around_deg(directions[0]) if goal.shape == "sum" else None,
        sidelobe=None if lobe is None else (lobe.direction, lobe.power),
    )


def _first_null_width(pattern: _Pattern, goal: BeamGoal, beams: list[list[float]]) -> float:
    whole = [[angle for beam in beams for angle in beam]] if goal.shape == "difference" else beams
    return max(
        high - low for low, high in (pattern.lobes.feet_deg(beam, exact=True) for beam in whole)
    )


def _sidelobes(
    pattern: _Pattern, goal: BeamGoal, lobe: Lobe | None, top_db: float
) -> list[MaskSegment]:
    """All outside the main regions, and the highest lobe beyond the beams' own feet."""
    ceiling = top_db + (goal.sll_db or 0.0)
    segments = [
        MaskSegment(goal.harmonic, *region, ceiling, False, *pattern.extreme(*region))
        for region in (() if goal.sll_db is None else goal.sidelobe_regions)
    ]
    if lobe and not any(each.low_deg <= lobe.angle_deg <= each.high_deg for each in segments):
        angle, level = lobe.angle_deg, pattern.level(lobe.power)
        segments.append(MaskSegment(goal.harmonic, angle, angle, ceiling, False, angle, level))
    return segments
