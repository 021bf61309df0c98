"""A pattern as it is now, stated as a goal."""

import math
from typing import Any

from ...analysis.goal_report import decibels
from ...analysis.scanning import harmonic_lobes
from ...geometry.lobes import Lobe, Lobes, Span
from ...geometry.of_design import domain_of
from ...model.beam_goal import MAX_BEAMS, BeamGoal
from ...model.design import Design
from ...model.direction import Cap, Direction, sine

# A main region reaches this much further than its beam's feet.
_REGION_OVER_FEET = 1.35
_NULL_BETWEEN_TWINS_DB, _DEEP_ENOUGH_BETWEEN_DB = -20.0, -40.0
# Peaks this near a plane through broadside lie in that cut.
_IN_A_CUT_DEG = 0.01


def described(design: Design, order: int, near: Direction | None = None) -> BeamGoal:
    """The shape and direction that a pattern has now, as a goal with no limit on its sidelobes.

    With `near`, it is the one beam nearest that direction.
    """
    lobes = harmonic_lobes(design, order)
    peaks = lobes.main_beams[:MAX_BEAMS]
    if near is not None and not lobes.is_flat:
        peaks = [lobes.extreme_in((_one_lobe_around(design, near),)) or lobes.peak]
    beams: list[tuple[Direction, Span]] = [(peak.direction, [peak]) for peak in peaks]
    shape: dict[str, Any] = {"shape": "multi", "ripple_db": 0.6} if len(peaks) > 1 else {}
    if len(peaks) > 1 and (joined := _as_one_beam(lobes, peaks)):
        centre, shape = joined
        beams = [(centre, peaks)]
    reach_deg = max(0.01, *(lobes.reach_deg(*beam) for beam in beams))
    width = min(90.0, math.ceil(10 * _REGION_OVER_FEET * reach_deg) / 10)
    angles = [round(centre.angle_deg, 2) + 0.0 for centre, _ in beams]
    # At broadside φ matters only to a difference pair, whose lobes lie in that cut.
    is_pair = shape.get("shape") == "difference"
    phis = [(centre if is_pair else centre.rounded(2)).phi_deg for centre, _ in beams]
    return BeamGoal(
        order, directions_deg=angles, half_width_deg=width, sll_db=None, phi_deg=phis, **shape
    )


def fits_region(goal: BeamGoal, half_width_deg: float) -> bool:
    """Whether the beam that a goal describes ends within a main region of this half width."""
    return goal.half_width_deg <= _REGION_OVER_FEET * half_width_deg


def _one_lobe_around(design: Design, centre: Direction) -> Cap:
    middle, reach = sine(centre.angle_deg), domain_of(design).resolution
    low = math.degrees(math.asin(max(middle - reach, -1.0)))
    high = math.degrees(math.asin(min(middle + reach, 1.0)))
    return Cap.around(Direction((low + high) / 2, centre.phi_deg).vector, (high - low) / 2)


def _as_one_beam(lobes: Lobes, peaks: list[Lobe]) -> tuple[Direction, dict[str, Any]] | None:
    """The centre and shape of a flat top or a difference pair, if peaks in one cut form that."""
    phi_deg = round(max(peaks, key=lambda peak: abs(peak.uv)).direction.phi_deg, 2) % 180
    if any(peak.direction.in_cut(phi_deg, _IN_A_CUT_DEG) is None for peak in peaks):
        return None
    cut, peaks = lobes.in_cut(phi_deg), sorted(peaks, key=lambda peak: peak.sine_in(phi_deg))
    first, last = peaks[0].angle_in(phi_deg), peaks[-1].angle_in(phi_deg)
    dip = cut.extreme_between(first, last, lowest=True)
    dip_db = decibels(dip.power / lobes.peak.power)
    if dip_db > -3:
        flat = {"flat_half_width_deg": (last - first) / 2, "ripple_db": round(0.6 - dip_db, 1)}
        return Direction((first + last) / 2, phi_deg), {"shape": "flat", **flat}
    is_pair = len(peaks) == 2 and cut.feet_deg(peaks[:1])[1] == cut.feet_deg(peaks[1:])[0]
    if is_pair and dip_db < _NULL_BETWEEN_TWINS_DB:
        depth = max(round(dip_db + 3, 1), _DEEP_ENOUGH_BETWEEN_DB)
        return dip.direction, {"shape": "difference", "null_db": depth, "ripple_db": 0.6}
    return None
