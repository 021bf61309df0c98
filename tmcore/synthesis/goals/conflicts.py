"""Why on/off switching cannot meet a beam specification."""

import math

import numpy as np

from ...analysis.metrics import peak_direction
from ...analysis.reference import useful_orders
from ...geometry.of_design import domain_of, manifold_of
from ...model.beam_goal import BeamGoal, mask_levels
from ...model.design import Design
from ...model.direction import Direction, sine
from ...model.goals import Goals, NullGoal

# Directions this close in sin θ count as the same.
_SAME_DIRECTION = 0.02


def beam_conflicts(design: Design, spec: Goals | None = None) -> list[str]:
    """Give the reasons, if there are any, that no on/off timing can meet some goals.

    Parameters
    ----------
    design : Design
        The design.
    spec : Goals, optional
        Goals to use in place of the design's own.

    Returns
    -------
    list of str
        Sentences; empty if no conflict is known.
    """
    spec = spec or design.goals
    goals = {goal.harmonic: goal for goal in spec.beams}
    weights, carrier = design.array.weights, goals.get(0)
    fixed_real = not spec.free_phases and not weights.imag.any()
    in_phase = not spec.free_phases and abs(weights.sum()) >= (1 - 1e-9) * np.abs(weights).sum()
    axis = None
    if fixed_real:
        axis = 0j
    elif carrier:
        axis = complex(np.mean([each.uv for each in carrier.directions]))
    reasons = []
    for order, goal in goals.items():
        if order > 0 and -order in goals and not _mirrored(goal, goals[-order], axis):
            reasons.append(_tied(goal, axis))
        if order and in_phase and (goal.level_db or 0.0) > 0:
            reasons.append(
                f"h = {order:+d} cannot rise above the carrier: an on/off pulse's mean is at "
                "least as large as any of its harmonics."
            )
    if carrier and in_phase and not _allows_broadside_peak(carrier):
        reasons.append(
            "With all elements fed in phase the carrier always peaks at broadside, because "
            "on-times are positive. Feed some elements in opposite phase, or free the phases."
        )
    found = [check(design, goal) for goal in spec.beams for check in (_too_narrow, _crossed, _idle)]
    found += [_null_in_beam(design, null, goals.get(null.harmonic)) for null in spec.nulls]
    return reasons + [reason for reason in found if reason]


def _allows_broadside_peak(goal: BeamGoal) -> bool:
    if goal.shape == "mask":
        highest_floor = max([0.0, *(level for _, level in goal.lower)])
        return bool(mask_levels(goal.upper, np.zeros(1), is_floor=False)[0] >= highest_floor)
    reach = goal.flat_deg or 0.1 * goal.half_width_deg
    return goal.shape != "difference" and any(low <= 0 <= high for low, high in goal.around(reach))


def _crossed(design: Design, goal: BeamGoal) -> str | None:
    """A mask with no room between its lines, or none for its own 0 dB."""
    angles = np.array([*goal.directions_deg, *(angle for angle, _ in goal.upper + goal.lower)])
    upper, lower = mask_levels(goal.upper, angles, False), mask_levels(goal.lower, angles, True)
    if not lower[0] <= 0 <= upper[0]:
        return (
            f"h = {goal.harmonic}'s mask is measured from the pattern's level at {angles[0]:zg}°, "
            "so it must include 0 dB there. Move its lines, or its direction."
        )
    if (lower > upper).any():
        where = angles[(lower - upper).argmax()]
        return f"h = {goal.harmonic}'s lower mask is above its upper one at {where:zg}°."
    return None


def _idle(design: Design, goal: BeamGoal) -> str | None:
    if goal.shape == "sum" and (goal.flat_half_width_deg or goal.ripple_db):
        return f"h = {goal.harmonic} is a sum beam, which has no flat top or ripple: set its shape."
    return None


def _null_in_beam(design: Design, null: NullGoal, goal: BeamGoal | None) -> str | None:
    if goal is None and null.harmonic in useful_orders(design):
        peak = peak_direction(design, null.harmonic)
        if peak is not None:
            goal = BeamGoal(null.harmonic, "sum", peak.angle_deg, phi_deg=peak.phi_deg)
    if goal is None or goal.shape == "difference":
        return None
    angle_deg = null.direction.in_cut(goal.cut_deg or 0.0)
    is_under_floor = (
        angle_deg is not None
        and mask_levels(goal.lower, np.array([angle_deg]), True)[0] > null.depth_db
    )

    def lobes_from_top(centre: Direction) -> float:
        beyond_flat = 1 - goal.flat_deg / max(null.direction.degrees_to(centre), 1e-9)
        return float(domain_of(design).lobes_across(null.direction.uv - centre.uv)) * beyond_flat

    # No beam falls to a null much sooner than a uniform one.
    if is_under_floor or min(map(lobes_from_top, goal.directions)) < 0.7:
        return f"The null at {null.direction} lies where h = {goal.harmonic} must be strong."
    return None


def _mirrored(upper: BeamGoal, lower: BeamGoal, axis: complex | None) -> bool:
    if "mask" in (upper.shape, lower.shape):
        return True
    if upper.shape != lower.shape or len(upper.directions_deg) != len(lower.directions_deg):
        return False
    return axis is None or all(
        min(abs(a.uv + b.uv - 2 * axis) for b in lower.directions) < _SAME_DIRECTION
        for a in upper.directions
    )


def _tied(goal: BeamGoal, axis: complex | None) -> str:
    order = goal.harmonic
    mirrors = [] if axis is None else [2 * axis - each.uv for each in goal.directions]
    seen = (Direction.at(uv) for uv in mirrors if abs(uv) <= 1)
    places = ", ".join(f"{d if d.uv.imag else Direction(d.leaning_deg):z.1f}" for d in seen)
    return (
        f"On/off switching ties h = {-order} to h = +{order}: it is the same pattern, mirrored "
        f"about the carrier, so it will be a {goal.shape} beam{' at ' + places if places else ''}. "
        "Ask for that, move the goal to another order, or use a single-sideband feed."
    )


def _too_narrow(design: Design, goal: BeamGoal) -> str | None:
    """No beam falls to its sidelobe level sooner than Chebyshev's."""
    array, spacing = design.array, design.array.spacing or 0.0
    if goal.sll_db is None or goal.shape != "sum":
        return None
    if spacing < 0.5 or not manifold_of(design).is_isotropic:
        return None
    x0 = math.cosh(math.acosh(10 ** (-goal.sll_db / 20)) / (len(array) - 1))
    needed = math.acos(1 / x0) / (math.pi * spacing)
    low, high = goal.main_regions[0]
    if low == -90 or high == 90 or sine(high) - sine(low) >= 2 * needed:
        return None
    return (
        f"h = {goal.harmonic}'s main region is too narrow: no pattern of {len(array)} elements "
        f"falls to {goal.sll_db:g} dB within ±{goal.half_width_deg:g}°. Widen it, or add elements."
    )
