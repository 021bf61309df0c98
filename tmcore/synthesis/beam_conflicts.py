"""Why on/off switching cannot meet a beam specification."""

import math

import numpy as np

from ..model.beam_spec import BeamGoal, BeamSpec
from ..model.design import Design
from .shaping.terms import sine

# Directions this close in sin θ count as the same.
_SAME_DIRECTION = 0.02


def beam_conflicts(design: Design, spec: BeamSpec) -> list[str]:
    """The reasons, in plain words, that no timing of this array can meet the specification."""
    goals = {goal.harmonic: goal for goal in spec.beams}
    weights, carrier = design.array.weights, goals.get(0)
    fixed_real = not spec.free_phases and not weights.imag.any()
    in_phase = not spec.free_phases and abs(weights.sum()) >= (1 - 1e-9) * np.abs(weights).sum()
    axis = 0.0 if fixed_real else sine(np.mean(carrier.directions_deg)) if carrier else None
    reasons = []
    for order, goal in goals.items():
        if order > 0 and -order in goals and not _mirrored(goal, goals[-order], axis):
            reasons.append(_tied(goal, axis))
        if order and in_phase and (goal.level_db or 0.0) > 0:
            reasons.append(
                f"h = {order:+d} cannot rise above the carrier: an on/off pulse's mean is at "
                "least as large as any of its harmonics."
            )
    if carrier and in_phase and (carrier.shape == "difference" or not _covers_broadside(carrier)):
        reasons.append(
            "With all elements fed in phase the carrier always peaks at broadside, because "
            "on-times are positive. Feed some elements in opposite phase, or free the phases."
        )
    return reasons + [reason for goal in spec.beams if (reason := _too_narrow(design, goal))]


def _covers_broadside(goal: BeamGoal) -> bool:
    reach = goal.flat_half_width_deg if goal.shape == "flat" else 0.1 * goal.half_width_deg
    return any(low <= 0 <= high for low, high in goal.around(reach))


def _mirrored(upper: BeamGoal, lower: BeamGoal, axis: float | None) -> bool:
    if upper.shape != lower.shape or len(upper.directions_deg) != len(lower.directions_deg):
        return False
    pairs = zip(upper.directions_deg, lower.directions_deg[::-1], strict=True)
    return axis is None or all(
        abs(sine(a) + sine(b) - 2 * axis) < _SAME_DIRECTION for a, b in pairs
    )


def _tied(goal: BeamGoal, axis: float | None) -> str:
    order = goal.harmonic
    mirrors = [] if axis is None else [2 * axis - sine(angle) for angle in goal.directions_deg]
    places = ", ".join(f"{math.degrees(math.asin(u)):z.1f}°" for u in mirrors if abs(u) <= 1)
    return (
        f"On/off switching ties h = {-order} to h = +{order}: it is the same pattern, mirrored "
        f"about the carrier, so it will be a {goal.shape} beam{' at ' + places if places else ''}. "
        "Ask for that, move the goal to another order, or use a single-sideband feed."
    )


def _too_narrow(design: Design, goal: BeamGoal) -> str | None:
    """No beam falls to its sidelobe level sooner than Chebyshev's."""
    array = design.array
    if goal.shape != "sum" or (array.spacing or 0.0) < 0.5 or design.element.kind != "isotropic":
        return None
    x0 = math.cosh(math.acosh(10 ** (-goal.sll_db / 20)) / (len(array) - 1))
    needed = math.acos(1 / x0) / (math.pi * (array.spacing or 0.5))
    low, high = goal.main_regions[0]
    if low == -90 or high == 90 or sine(high) - sine(low) >= 2 * needed:
        return None
    return (
        f"h = {goal.harmonic}'s main region is too narrow: no pattern of {len(array)} elements "
        f"falls to {goal.sll_db:g} dB within ±{goal.half_width_deg:g}°. Widen it, or add elements."
    )
