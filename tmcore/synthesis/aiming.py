"""What the closed forms that steer a sideband share: the squint, the goal and the warnings."""

import math

import numpy as np

from .. import checks
from ..analysis.disc_lobes import Summit
from ..analysis.scanning import disc_lobes
from ..analysis.verdict import beam_resolution, judge
from ..kernels.field import array_factor
from ..model.array import AntennaArray
from ..model.beam_goal import BeamGoal
from ..model.design import Design
from ..model.direction import Direction
from ..numpy_types import Floats
from .goals.description import described

PRACTICAL_SCAN_DEG = 60.0
#: A method that sets no taper asks of the sidelobes only that none rivals the beam.
NO_GRATING_LOBE_DB = -3.0
# Steering past a direction may cost the array factor this much there (1.5 dB), and no more.
_LEAST_FACTOR = 0.84
_COPY_POWER = 0.8


def aim_for(design: Design, name: str, angle_deg: float, phi_deg: float) -> Direction:
    """A user's direction, checked."""
    return Direction(checks.angle(name, angle_deg), design.array.check_phi(f"φ of {name}", phi_deg))


def phi_settings(design: Design, **phis_deg: float) -> dict[str, float]:
    """What an origin records of them: nothing for a linear array."""
    return phis_deg if design.array.is_planar else {}


def overshot(design: Design, sizes: Floats, aim: Direction) -> complex:
    """The u + jv to steer excitations of these sizes to, for the pattern to peak at `aim`.

    An element's pattern pulls the peak towards its own, so the array must aim beyond the angle.
    """
    target, resolution = aim.uv, beam_resolution(design.array)
    step = 0.02 * resolution
    if (
        design.element.kind == "isotropic"
        or design.elements < 2
        or abs(target) + step >= 1
        or (sizes < 0).any()
        or not sizes.any()
    ):
        return target
    if design.array.is_planar:
        return target - _squint(design, sizes, target, step)
    offsets = np.linspace(-resolution, resolution, 2001)
    feeds = (sizes / sizes.sum()).astype(np.complex128)[None]
    before, at, after = (
        np.abs(array_factor(design.array.positions, feeds, offsets + shift)[0])
        for shift in (-step, 0, step)
    )
    near, far = design.element.field(np.degrees(np.arcsin(target.real + np.array([-step, step]))))
    tilt = np.abs(after * far - before * near) / np.maximum(at, 1e-300)
    return target - float(offsets[np.where(at >= _LEAST_FACTOR, tilt, np.inf).argmin()])


def _squint(design: Design, sizes: Floats, target: complex, step: float) -> complex:
    """The step d from the array factor's peak at which its slope cancels the element's.

    Near its peak the factor's logarithm is -2π²·dᵀCd, with C the covariance of the positions.
    """
    fields = design.element.field_at(target + step * np.array([[1, 1j], [-1, -1j]]))
    slope = np.subtract(*np.log(np.maximum(fields, 1e-30))) / (2 * step)
    curvature = 4 * np.pi**2 * np.cov(design.array.centred, aweights=sizes, bias=True)
    offset = np.linalg.pinv(curvature, rcond=1e-6) @ slope
    loss = max(offset @ curvature @ offset / 2, 1e-300)
    return complex(*offset) * min(1.0, math.sqrt(-math.log(_LEAST_FACTOR) / loss))


def beam_at(
    design: Design, aim: Direction, sll_db: float | None, twin: bool = False, order: int = 1
) -> BeamGoal:
    """The goal that a harmonic points at `aim`, with about the width that it has."""
    width = described(design, order, None if twin else aim).half_width_deg
    if twin and design.array.is_planar:
        # Its lobes were described one by one.
        width = min(90.0, 1.5 * width)
    shape = "difference" if twin else "sum"
    return BeamGoal(order, shape, aim.angle_deg, width, sll_db=sll_db, phi_deg=aim.phi_deg)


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


def scan_warnings(array: AntennaArray, directions: dict[str, Direction]) -> list[str]:
    """Grating lobes, and scans past 60°, for each named beam."""
    lines = []
    for name, aim in directions.items():
        if abs(aim.angle_deg) > PRACTICAL_SCAN_DEG + 1e-9:
            lines.append(f"{name} is scanned to {aim:.1f}: past 60° real elements lose gain.")
        if where := (_copy_on_a_plane if array.is_planar else _copy_on_a_line)(array, aim):
            lines.append(f"{name} has a grating lobe near {where} avoids it.")
    return lines


def _copy_on_a_line(array: AntennaArray, aim: Direction) -> str:
    step, size = array.aperture / max(len(array) - 1, 1), abs(aim.uv)
    if step * (1 + size) < 1:
        return ""
    copy = aim.uv.real - math.copysign(1 / step, aim.angle_deg)
    where = math.degrees(math.asin(max(-1.0, min(1.0, copy))))
    return f"{where:.1f}°: a mean spacing under {1 / (1 + size):.2f} wavelengths"


def _copy_on_a_plane(array: AntennaArray, aim: Direction) -> str:
    steered = Design(array.with_weights(np.exp(-2j * np.pi * array.lead(aim.uv))))
    copy = disc_lobes(steered, 0).highest_beyond([Summit(aim.uv, len(array) ** 2)])
    is_copy = copy is not None and copy.power > _COPY_POWER * len(array) ** 2
    return f"{copy.direction:.1f}: a closer spacing" if copy and is_copy else ""
