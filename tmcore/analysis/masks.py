"""A design's patterns held against its beam goals, on the exact lobes."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..geometry.cut.lobes import CutLobes
from ..geometry.lobes import Lobe, Lobes, widest
from ..model.beam_goal import BeamGoal, Mask
from ..model.design import Design
from ..model.direction import Zone
from ..model.goals import Goals
from ..model.memo import per_design
from .gain import gain_scales
from .goal_report import GoalReport, MaskSegment, decibels
from .reference import reference
from .scanning import harmonic_lobes


def check_masks(design: Design, spec: Goals | None = None) -> list[GoalReport]:
    """Measure each beam goal's pattern in detail.

    Parameters
    ----------
    design : Design
        The design.
    spec : Goals, optional
        Goals to use in place of the design's own.

    Returns
    -------
    list of GoalReport
        Each has the ``goal``, the ``level_db``, ``directions_deg``, ``sll_db``, ``ripple_db``,
        ``null_db`` and ``gain_dbi`` reached, and the ``segments`` of its mask with their worst
        points. It is empty if nothing radiates.

    Raises
    ------
    InputError
        If a goal for a linear array has a φ.
    """
    goals = spec or design.goals
    goals.check_for(design.array)
    beams = () if reference(design) is None else goals.beams
    return [beam_report(design, goal) for goal in beams]


@per_design
def beam_report(design: Design, goal: BeamGoal) -> GoalReport:
    found = reference(design)
    lobes, scale = harmonic_lobes(design, goal.harmonic), found.peak_power if found else 1.0
    return report_on(lobes, goal, scale, gain_scales(design).gain)


class _Segments:
    """A goal's lines in its own cut, each with the pattern's worst point under it."""

    def __init__(self, lobes: Lobes, goal: BeamGoal, reference_power: float) -> None:
        self._lobes, self._goal, self._reference_power = lobes, goal, reference_power
        self._phi_deg = goal.cut_deg or 0.0

    @property
    def cut(self) -> CutLobes:
        return self._lobes.in_cut(self._phi_deg)

    def level(self, lobe: Lobe) -> float:
        return decibels(lobe.power / self._reference_power)

    def at(self, low: float, high: float, limit: float, is_floor: bool, worst: Lobe) -> MaskSegment:
        # The angle comes back from its sine a little off, and a point must lie on its own segment.
        angle = min(high, max(low, round(worst.angle_in(self._phi_deg), 10)))
        return MaskSegment(
            self._goal.harmonic, low, high, limit, is_floor, angle, self.level(worst)
        )

    def over(self, low: float, high: float, limit: float, is_floor: bool = False) -> MaskSegment:
        return self.at(low, high, limit, is_floor, self.cut.extreme_between(low, high, is_floor))

    def of_mask(self, mask: Mask, anchor_db: float, is_floor: bool) -> list[MaskSegment]:
        segments = []
        for (low, first), (high, last) in pairwise(mask):
            if low == high:
                first = last = max(first, last) if is_floor else min(first, last)
            if first == last:
                segments.append(self.over(low, high, anchor_db + first, is_floor))
                continue
            line: Callable[[Any], Any] = partial(np.interp, xp=(low, high), fp=(first, last))
            worst = self.cut.worst_against(low, high, line, -1 if is_floor else 1)
            limit = anchor_db + float(line(worst.direction.angle_deg))
            segments.append(self.at(low, high, limit, is_floor, worst))
        return segments

    def of_sidelobes(self, top_db: float, lobe: Lobe | None) -> list[MaskSegment]:
        """All outside the main regions, and the highest lobe beyond the beams' own feet."""
        goal = self._goal
        if goal.sll_db is None or goal.cut_deg is None:
            return []
        ceiling = top_db + goal.sll_db
        segments = [self.over(low, high, ceiling) for low, high in goal.sidelobe_regions]
        angle = lobe and lobe.direction.in_cut(goal.cut_deg)
        if lobe is None or angle is None:
            return segments
        is_covered = any(each.low_deg <= angle <= each.high_deg for each in segments)
        return segments if is_covered else [*segments, self.at(angle, angle, ceiling, False, lobe)]


def report_on(lobes: Lobes, goal: BeamGoal, reference_power: float, gain: float) -> GoalReport:
    """Levels are against `reference_power`, and a power of 1 has this `gain`."""
    lines, wanted = _Segments(lobes, goal, reference_power), list(map(lobes.at, goal.directions))
    level, centre = lines.level, goal.directions_deg[0]

    def extreme(zone: Zone, lowest: bool = False) -> Lobe:
        return lobes.extreme_in(zone, lowest) or wanted[0]

    cones = goal.cones(goal.half_width_deg)
    if goal.has_cones:
        peaks = [extreme(cone) for cone in cones]
    else:
        peaks = [lines.cut.extreme_between(*goal.main_regions[0])]
    top, ripple_db, null_db = max(map(level, peaks)), None, None
    beams, segments = [[peak] for peak in peaks], []
    if goal.shape == "flat":
        (region,) = goal.around(goal.flat_deg)
        ripple_db = top - level(extreme(goal.cones(goal.flat_deg)[0], lowest=True))
        segments.append(lines.over(*region, top - (goal.ripple_db or 0.0), is_floor=True))
        peaks, beams = wanted, [[*map(lines.cut.at_angle, region), *peaks]]
    elif goal.shape == "difference":
        null_db = level(wanted[0]) - top
        segments.append(lines.at(centre, centre, top + goal.null_db, False, wanted[0]))
        wanted = [extreme(half) for half in goal.halves]
        low, high = sorted(lobe.angle_in(goal.cut_deg or 0.0) for lobe in wanted)
        peaks, beams = [lines.cut.extreme_between(low, high, lowest=True)], [[x] for x in wanted]
        ripple_db = abs(level(wanted[0]) - level(wanted[1]))
    elif goal.shape == "multi":
        ripple_db = top - min(map(level, peaks))
    elif goal.shape == "mask":
        beams = [[*map(lines.cut.at_angle, goal.main_regions[0]), *peaks]]
    over = lines.of_mask(goal.upper, level(wanted[0]), is_floor=False)
    under = lines.of_mask(goal.lower, level(wanted[0]), is_floor=True)

    lobe = lobes.highest_beyond(beams)
    others = [lobe]
    if goal.sll_db is not None:
        others.append(lobes.extreme_in(tuple(cone[0].outside for cone in cones)))
    whole = [wanted] if goal.shape == "difference" else beams
    return GoalReport(
        goal,
        top,
        tuple(peak.direction.leaning_deg for peak in peaks),
        max((level(other) - top for other in others if other), default=None),
        ripple_db,
        null_db,
        (*lines.of_sidelobes(top, lobe), *segments, *over, *under),
        min(map(level, wanted)) + decibels(gain * reference_power),
        over_db=max((each.excess_db for each in over), default=None),
        under_db=max((each.excess_db for each in under), default=None),
        fnbw_deg=None if goal.fnbw_deg is None else widest(map(lobes.null_width_deg, whole)),
        directions=tuple(peak.direction for peak in peaks),
        # Its own lobe's, which need not be the first among equal grating copies.
        hpbw_deg=lobes.width_around_deg(peaks[0]) if goal.shape == "sum" else None,
        sidelobe=None if lobe is None else (lobe.direction, lobe.power),
    )
