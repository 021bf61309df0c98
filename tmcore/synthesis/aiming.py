"""What the closed forms that steer a sideband share: the squint, the goal and the warnings."""

import math

import numpy as np

from ..analysis.verdict import beam_resolution, judge
from ..kernels.field import array_factor
from ..model.array import LinearArray
from ..model.beam_goal import BeamGoal
from ..model.design import Design
from ..numpy_types import Floats
from .goals.assumptions import described
from .shaping.terms import sine

PRACTICAL_SCAN_DEG = 60.0
# Steering past a direction may cost the array factor this much there (1.5 dB), and no more.
_LEAST_FACTOR = 0.84


def overshot(design: Design, sizes: Floats, angle_deg: float) -> float:
    """The sin θ to steer excitations of these sizes to, for the pattern to peak at `angle_deg`.

    An element's pattern pulls the peak towards its own, so the array must aim beyond the angle.
    """
    target, resolution = sine(angle_deg), beam_resolution(design.array)
    step = 0.02 * resolution
    if (
        design.element.kind == "isotropic"
        or design.elements < 2
        or abs(target) + step >= 1
        or (sizes < 0).any()
        or not sizes.any()
    ):
        return target
    offsets = np.linspace(-resolution, resolution, 2001)
    feeds = (sizes / sizes.sum()).astype(np.complex128)[None]
    before, at, after = (
        np.abs(array_factor(design.array.positions, feeds, offsets + shift)[0])
        for shift in (-step, 0, step)
    )
    near, far = design.element.field(np.degrees(np.arcsin([target - step, target + step])))
    tilt = np.abs(after * far - before * near) / np.maximum(at, 1e-300)
    return target - float(offsets[np.where(at >= _LEAST_FACTOR, tilt, np.inf).argmin()])


def beam_at(design: Design, angle_deg: float, sll_db: float | None, twin: bool = False) -> BeamGoal:
    """The goal that harmonic +1 points at `angle_deg`, with about the width that it has."""
    width = described(design, 1, None if twin else angle_deg).half_width_deg
    return BeamGoal(1, "difference" if twin else "sum", angle_deg, width, sll_db=sll_db)


def restated(design: Design, goal: BeamGoal, shapes: tuple[str, ...]) -> Design:
    """The design with a harmonic's beam aimed anew. A goal of none of these `shapes` is kept."""
    old = design.goals.beam_on(goal.harmonic)
    if old is not None and old.shape not in shapes:
        return design
    if old is not None:
        kept = ("level_db", "hpbw_deg", "fnbw_deg", "min_gain_dbi")
        goal = goal.replace(**{name: getattr(old, name) for name in kept})
    beams = {each.harmonic: each for each in (*design.goals.beams, goal)}
    return design.replace(goals=design.goals.replace(beams=beams.values()))


def missed_goals(design: Design) -> list[str]:
    return [f"{row}." for row in judge(design) if not row.met]


def scan_warnings(array: LinearArray, directions_deg: dict[str, float]) -> list[str]:
    """Grating lobes, and scans past 60°, for each named beam."""
    step = array.aperture / max(len(array) - 1, 1)
    lines = []
    for name, angle in directions_deg.items():
        if abs(angle) > PRACTICAL_SCAN_DEG + 1e-9:
            lines.append(f"{name} is scanned to {angle:.1f}°: past 60° real elements lose gain.")
        if step * (1 + abs(sine(angle))) >= 1:
            copy = sine(angle) - math.copysign(1 / step, angle)
            where = math.degrees(math.asin(max(-1.0, min(1.0, copy))))
            lines.append(
                f"{name} has a grating lobe near {where:.1f}°: a mean spacing under "
                f"{1 / (1 + abs(sine(angle))):.2f} wavelengths avoids it."
            )
    return lines
