"""A pattern as it is now, stated as a goal."""

import math

import numpy as np

from ...analysis.goal_report import decibels
from ...analysis.resolution import beam_resolution
from ...analysis.scanning import disc_lobes, line_lobes
from ...model.beam_goal import MAX_BEAMS, BeamGoal
from ...model.design import Design
from ...model.direction import Cap, Direction

# A main region reaches this much further than its beam's feet.
_REGION_OVER_FEET = 1.35
_NULL_BETWEEN_TWINS_DB, _DEEP_ENOUGH_BETWEEN_DB = -20.0, -40.0


def described(design: Design, order: int, near: Direction | None = None) -> BeamGoal:
    """The shape and direction that a pattern has now, as a goal with no limit on its sidelobes.

    With `near`, it is the one beam nearest that direction.
    """
    return (_on_a_plane if design.array.is_planar else _on_a_line)(design, order, near)


def fits_region(goal: BeamGoal, half_width_deg: float) -> bool:
    """Whether the beam that a goal describes ends within a main region of this half width."""
    return goal.half_width_deg <= _REGION_OVER_FEET * half_width_deg


def _region_deg(reach_deg: float) -> float:
    return min(90.0, math.ceil(10 * _REGION_OVER_FEET * max(reach_deg, 0.01)) / 10)


def _on_a_plane(design: Design, order: int, near: Direction | None) -> BeamGoal:
    lobes = disc_lobes(design, order)
    peaks = lobes.main_beams
    if near is not None and not lobes.is_flat:
        cone = Cap.around(near.vector, math.degrees(math.asin(beam_resolution(design.array))))
        peaks = [lobes.extreme_in((cone,)) or lobes.peak]
    width = _region_deg(max(map(lobes.reach_deg, peaks)))
    angles, phis = zip(*(peak.direction.rounded(2) for peak in peaks), strict=True)
    shape, ripple_db = ("sum", None) if len(peaks) == 1 else ("multi", 0.6)
    return BeamGoal(order, shape, angles, width, sll_db=None, ripple_db=ripple_db, phi_deg=phis)


def _on_a_line(design: Design, order: int, near: Direction | None) -> BeamGoal:
    lobes = line_lobes(design, order)
    peaks = sorted(lobe.angle_deg for lobe in lobes.main_beams[:MAX_BEAMS])
    if near is not None and not lobes.is_flat:
        reach = beam_resolution(design.array)
        ends = np.degrees(np.arcsin(np.clip(near.uv.real + np.array([-reach, reach]), -1, 1)))
        peaks = [lobes.highest_between(*ends)[0]]

    def goal(
        shape: str, centres: list[float], feet: list[tuple[float, float]], **more: float
    ) -> BeamGoal:
        reach = max(max(c - low, high - c) for c, (low, high) in zip(centres, feet, strict=True))
        width = _region_deg(reach)
        return BeamGoal(order, shape, np.round(centres, 2) + 0.0, width, sll_db=None, **more)  # type: ignore[arg-type]

    if len(peaks) == 1:
        return goal("sum", peaks, [lobes.feet_deg(peaks)])
    dip_deg, dip = lobes.lowest_between(peaks[0], peaks[-1])
    dip_db, whole = decibels(dip / lobes.peak.power), [lobes.feet_deg(peaks)]
    if dip_db > -3:
        flat = {
            "flat_half_width_deg": (peaks[-1] - peaks[0]) / 2,
            "ripple_db": round(0.6 - dip_db, 1),
        }
        return goal("flat", [(peaks[0] + peaks[-1]) / 2], whole, **flat)
    feet = [lobes.feet_deg([peak]) for peak in peaks]
    if len(peaks) == 2 and feet[0][1] == feet[1][0] and dip_db < _NULL_BETWEEN_TWINS_DB:
        depth = max(round(dip_db + 3, 1), _DEEP_ENOUGH_BETWEEN_DB)
        return goal("difference", [dip_deg], whole, null_db=depth, ripple_db=0.6)
    return goal("multi", peaks, feet, ripple_db=0.6)
