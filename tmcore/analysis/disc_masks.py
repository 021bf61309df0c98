"""A planar array's pattern held against a beam goal, over the whole visible disc."""

from ..model.beam_goal import BeamGoal
from ..model.direction import Zone
from .disc_lobes import DiscLobes, Summit
from .goal_report import GoalReport, decibels, widest


def disc_report(lobes: DiscLobes, goal: BeamGoal, scale: float, gain: float) -> GoalReport:
    wanted = [Summit(each.uv, lobes.power_at(*each)) for each in goal.directions]

    def level(summit: Summit) -> float:
        return decibels(summit.power / scale)

    def extreme(zone: Zone, lowest: bool = False) -> Summit:
        return lobes.extreme_in(zone, lowest) or wanted[0]

    cones = goal.cones(goal.half_width_deg)
    beams = peaks = [extreme(cone) for cone in cones]
    top, ripple_db, null_db = max(map(level, peaks)), None, None
    if goal.shape == "flat":
        dip = extreme(goal.cones(goal.flat_half_width_deg)[0], lowest=True)
        peaks, beams, ripple_db = wanted, [*beams, *wanted], top - level(dip)
    elif goal.shape == "difference":
        peaks, null_db = wanted, level(wanted[0]) - top
        wanted = beams = [extreme(half) for half in goal.halves]
        ripple_db = abs(level(beams[0]) - level(beams[1]))
    elif goal.shape == "multi":
        ripple_db = top - min(map(level, peaks))

    lobe = lobes.highest_beyond(beams)
    others = [lobe]
    if goal.sll_db is not None:
        others.append(lobes.extreme_in(tuple(cone[0].outside for cone in cones)))
    to_nulls = (width for beam in beams for width in lobes.widths_deg(beam, to_nulls=True))
    return GoalReport(
        goal,
        top,
        tuple(peak.direction.leaning_deg for peak in peaks),
        max((level(other) - top for other in others if other), default=None),
        ripple_db,
        null_db,
        (),
        min(map(level, wanted)) + decibels(gain * scale),
        fnbw_deg=None if goal.fnbw_deg is None else widest(to_nulls),
        directions=tuple(peak.direction for peak in peaks),
        hpbw_deg=lobes.width_around_deg(peaks[0]) if goal.shape == "sum" else None,
        sidelobe=None if lobe is None else (lobe.direction, lobe.power),
    )
