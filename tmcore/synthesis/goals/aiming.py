"""What the closed forms that steer a sideband share: the squint, the goal and the warnings."""

from typing import Any

import numpy as np

from ... import checks
from ...analysis.masks import beam_report
from ...analysis.metrics import beam
from ...analysis.reasons import is_grating_lobe
from ...analysis.verdict import judge
from ...geometry.of_design import domain_of
from ...kernels.field import array_factor
from ...model.beam_goal import BeamGoal
from ...model.design import Design
from ...model.direction import Direction
from ...numpy_types import Floats
from .description import described, fits_region

PRACTICAL_SCAN_DEG = 60.0
# Steering past a direction may cost the array factor this much there (1.5 dB), and no more.
_LEAST_FACTOR = 0.84
# The methods that state a sideband's beam as a goal, and the limits that they choose for it.
_AIMING, _CHOSEN = ("steer", "steering", "ssb", "code"), ("sll_db", "half_width_deg")
_OF_A_SHAPE = ("shape", "half_width_deg", "flat_half_width_deg", "ripple_db", "upper", "lower")


def aim_for(design: Design, name: str, angle_deg: float, phi_deg: float) -> Direction:
    """A user's direction, checked."""
    return Direction(checks.angle(name, angle_deg), design.array.check_phi(f"φ of {name}", phi_deg))


def phi_settings(design: Design, **phis_deg: float) -> dict[str, float]:
    """What an origin records of them: nothing for a linear array."""
    return phis_deg if domain_of(design).has_phi else {}


def overshot(design: Design, sizes: Floats, aim: Direction) -> complex:
    """The u + jv to steer excitations of these sizes to, for the pattern to peak at `aim`.

    An element's pattern pulls the peak towards its own, so the array must aim beyond the angle.
    """
    target, domain = aim.uv, domain_of(design)
    manifold, step = domain.manifold, 0.02 * domain.resolution
    if manifold.is_isotropic or abs(target) + step >= 1 or (sizes < 0).any() or not sizes.any():
        return target
    # Near its peak the array factor's logarithm is -2π²·dᵀCd, with C the covariance of the
    # positions. So its slope can cancel the element's only along C⁻¹ times that slope.
    fields = manifold.element_field(target + step * np.array([[1, 1j], [-1, -1j]]))
    slope = np.subtract(*np.log(np.maximum(fields, 1e-30)))
    covariance = np.cov(design.array.centred, aweights=sizes, bias=True)
    axis = complex(*np.linalg.pinv(covariance, rcond=1e-6) @ slope)
    if not axis:
        return target
    axis /= abs(axis)
    offsets = np.linspace(-domain.resolution, domain.resolution, 2001)
    shares = (sizes / sizes.sum()).astype(np.complex128)[None]
    before, at, after = (
        np.abs(array_factor(design.array.lead(axis), shares, offsets + shift)[0])
        for shift in (-step, 0, step)
    )
    near, far = manifold.element_field(target + axis * np.array([-step, step]))
    slopes = np.abs(after * far - before * near) / np.maximum(at, 1e-300)
    return target - axis * float(offsets[np.where(at >= _LEAST_FACTOR, slopes, np.inf).argmin()])


def beam_at(
    design: Design, aim: Direction, sll_db: float | None, twin: bool = False, order: int = 1
) -> BeamGoal:
    """The goal that a harmonic points at `aim`, with about the width that it has."""
    found = described(design, order, None if twin else aim)
    width = found.half_width_deg
    if twin and found.shape == "multi":
        # Its lobes were described one by one.
        width = min(90.0, 1.5 * width)
    shape = "difference" if twin else "sum"
    return BeamGoal(order, shape, aim.angle_deg, width, sll_db=sll_db, phi_deg=aim.phi_deg)


def restated(design: Design, goal: BeamGoal, shapes: tuple[str, ...], has_sll: bool) -> Design:
    """The design with a harmonic's beam aimed anew, and with the goal's SLL if it `has_sll`.

    All else that the user stated of that beam stays, as does a goal of none of these `shapes`.
    """
    old, own = design.goals.beam_on(goal.harmonic), own_limits(design, goal.harmonic)
    if old is not None and old.shape not in shapes:
        return design
    if old is not None:
        changes = {name: getattr(goal, name) for name in ("directions_deg", "phi_deg", *own)}
        if has_sll:
            changes["sll_db"] = goal.sll_db
        if old.shape != goal.shape:
            changes |= {name: getattr(goal, name) for name in _OF_A_SHAPE}
        moved = old.replace(**changes)
        # A beam that is scanned or tapered on request may outgrow its region.
        has_outgrown = moved != old and not fits_region(goal, moved.half_width_deg)
        goal = moved.replace(half_width_deg=goal.half_width_deg) if has_outgrown else moved
    beams = {each.harmonic: each for each in (*design.goals.beams, goal)}
    return design.with_goals(beams=beams.values())


def own_limits(design: Design, order: int) -> list[str]:
    """The limits of a beam that the method which made the design chose, and the user has left."""
    goal, origin = design.goals.beam_on(order), design.origin
    if goal is None or origin.method not in _AIMING or order != origin.settings.get("harmonic", 1):
        return []
    chosen = origin.settings.get("chosen_limits")
    if not isinstance(chosen, dict):
        # Earlier releases kept no record, and their closed forms chose both.
        return list(_CHOSEN) if origin.method in ("steer", "ssb") else []
    return [name for name in _CHOSEN if name in chosen and chosen[name] == getattr(goal, name)]


def chosen_limits(before: Design, after: Design, order: int) -> dict[str, Any]:
    """The setting by which `own_limits` knows what a method chose of a beam."""
    old, new = before.goals.beam_on(order), after.goals.beam_on(order)
    own = _CHOSEN if old is None else own_limits(before, order)
    return {"chosen_limits": {} if new is None else {name: getattr(new, name) for name in own}}


def without_own_beam(design: Design) -> Design:
    """Without the beam goal that came with the design's timing, unless the user has changed it."""
    order = design.origin.settings.get("harmonic", 1)
    if not isinstance(order, int) or own_limits(design, order) != list(_CHOSEN):
        return design
    beams = [goal for goal in design.goals.beams if goal.harmonic != order]
    return design.with_goals(beams=beams).replace(
        useful_harmonics=design.marked_harmonics - {order}
    )


def missed_goals(design: Design) -> list[str]:
    return [f"{row}".removesuffix(".") + "." for row in judge(design) if not row.met]


def scan_warnings(design: Design, beams: dict[str, tuple[int, Direction]]) -> list[str]:
    """Grating lobes, and scans past 60°, for each named beam: its harmonic and its direction."""
    lines, array = [], design.array
    for name, (order, aim) in beams.items():
        if abs(aim.angle_deg) > PRACTICAL_SCAN_DEG + 1e-9:
            lines.append(f"{name} is scanned to {aim:.1f}: past 60° real elements lose gain.")
        lobe = _rival(design, order, aim)
        if lobe is not None and is_grating_lobe(design, lobe, aim):
            most = 1 / (1 + abs(aim.uv))
            is_wider = (array.spacing or 0.0) > most
            cure = f"a spacing under {most:.2f} wavelengths" if is_wider else "a closer spacing"
            lines.append(f"{name} has a grating lobe near {lobe:z.1f}: {cure} avoids it.")
    return lines


def _rival(design: Design, order: int, aim: Direction) -> Direction | None:
    """Where a harmonic's highest lobe is, other than the one that `aim` lies on."""
    if beam(design, order).peak_deg is None:
        return None
    near = described(design, order, aim)
    sidelobe = beam_report(design, near).sidelobe
    return None if sidelobe is None else sidelobe[0]
