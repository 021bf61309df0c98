"""Steering the first sideband by timing alone.

The equations are those of Li et al., "A Novel Electronic Beam Steering Technique in Time Modulated
Antenna Arrays".
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from .. import checks
from ..analysis.metrics import beam
from ..analysis.reference import harmonic_lobes
from ..arrays import Floats
from ..cancel import Cancel
from ..errors import InputError
from ..model.array import LinearArray
from ..model.design import Design
from ..model.origin import Origin
from ..model.progress import OnProgress
from ..model.pulses import Pulses
from ..solvers.choice import solver_for
from ..solvers.solver import Solver
from .result import Requirement, Result
from .running import run
from .shaping import beam_terms
from .shaping.problem import ShapingProblem
from .shaping.terms import Term, at, sine
from .shaping.variables import Variables
from .tapering import taper_along

PRACTICAL_SCAN_DEG = 60.0


def steer(
    design: Design,
    angle_deg: float,
    *,
    taper: str = "villeneuve",
    sll_db: float = -20.0,
    nbar: int = 3,
    carrier_deg: float | None = None,
) -> Design:
    """Time the pulses so that harmonic +1 has the `taper` and points at `angle_deg`.

    Durations are arcsin(g / A) / π (eq. 8), with the taper g as large as the static amplitudes A
    allow. Each pulse is centred at phase / 360° + z·sin θ (eq. 9). `carrier_deg` sets the static
    phases to steer the carrier; without it they stay as they are.
    """
    array, target = design.array, sine(checks.angle("the steering angle", angle_deg))
    if carrier_deg is not None:
        turns = -array.positions * sine(checks.angle("the carrier's angle", carrier_deg))
        phases = 360 * (turns - np.round(turns)) + 0.0
        array = array.replace(amplitudes=np.abs(array.amplitudes), phases_deg=phases)
    wanted, fed = taper_along(array, taper, sll_db, nbar), np.abs(array.weights)
    ratio = np.divide(np.abs(wanted), fed, out=np.zeros(len(array)), where=fed > 0)
    if not ratio.any():
        raise InputError("every static amplitude is 0, so there is nothing to steer")
    duration = np.arcsin(ratio / ratio.max()) / np.pi
    centre = np.angle(array.weights) / (2 * np.pi) + array.positions * target + 0.5 * (wanted < 0)
    settings = {"taper": taper, "sll_db": -abs(sll_db), "nbar": nbar, "carrier_deg": carrier_deg}
    return design.replace(
        array=array,
        pulses=Pulses(duration=duration, start=centre - duration / 2),
        useful_harmonics=(-1, 0, 1),
        origin=Origin("steer", {"angle_deg": angle_deg, **settings}),
    )


def mirror_angle_deg(angle_deg: float, carrier_deg: float = 0.0) -> float | None:
    """Where harmonic -1 points: sin θ₋₁ = 2·sin θ_carrier - sin θ₊₁. None if out of sight."""
    target = sine(checks.angle("the steering angle", angle_deg))
    mirror = 2 * sine(checks.angle("the carrier's angle", carrier_deg)) - target
    return math.degrees(math.asin(mirror)) if abs(mirror) <= 1 else None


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


def steering_warnings(design: Design, angle_deg: float) -> list[str]:
    """What is amiss with the three beams of a design steered to `angle_deg`."""
    carrier_deg = beam(design, 0).peak_deg or 0.0
    mirror_deg = mirror_angle_deg(angle_deg, carrier_deg)
    beams = {"The carrier": carrier_deg, "The +1 beam": angle_deg}
    if mirror_deg is None:
        hidden = "The -1 beam points out of sight; only a grating copy of it can appear."
        return [*scan_warnings(design.array, beams), hidden]
    return scan_warnings(design.array, {**beams, "The -1 beam": mirror_deg})


class _SteeringProblem(ShapingProblem):
    """The durations, up to half a period; the centres stay where eq. 9 puts them."""

    def __init__(self, steered: Design, angle_deg: float, limits: Floats, weights: Floats) -> None:
        self._angle_deg, self._limits = angle_deg, limits.tolist()
        variables = Variables(steered)
        variables.free_durations(steered.array.amplitudes != 0, longest=0.5)
        terms = []
        for order, peak in enumerate((harmonic_lobes(steered, 0).peak.sine, sine(angle_deg))):
            reach = 2 * beam_terms.chebyshev_null(steered, limits[order])
            outside, top = beam_terms.sidelobes(order, peak, peak, reach), at(order, peak)
            terms += [
                Term(f"SLL h={order}", outside, top, limit_db=limits[order], weight=weights[order]),
                Term(f"field h={order}", top, objective=-weights[2 + order]),
            ]
        super().__init__(variables, terms)

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        return np.clip(self.start * rng.uniform(0.7, 1.6, len(self.start)), 0.01, 0.49)

    def requirements(self, design: Design) -> list[Requirement]:
        return [
            Requirement(f"SLL of h = {order}", limit, beam(design, order).sll_db)
            for order, limit in enumerate(self._limits)
        ]

    def notes(self, design: Design) -> list[str]:
        gains = {order: beam(design, order).gain_dbi for order in (0, 1)}
        lines = [
            f"Gain of h = {h}: {gain:.2f} dBi." for h, gain in gains.items() if gain is not None
        ]
        return lines + steering_warnings(design, self._angle_deg)


def optimize_steering(
    design: Design,
    angle_deg: float,
    *,
    sll_db: float = -20.0,
    sideband_sll_db: float | None = None,
    carrier_deg: float | None = None,
    weights: Sequence[float] = (1.0, 1.0, 1.0, 1.0),
    method: str | Solver = "auto",
    seed: int = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    executor: Executor | None = None,
) -> Result:
    """The most gain at the carrier and at harmonic +1, with both SLLs held (eq. 10).

    `weights` are for the carrier's SLL, the sideband's SLL, and the two gains. The sideband's
    limit is the carrier's unless given.
    """
    asked = (sll_db, sll_db if sideband_sll_db is None else sideband_sll_db)
    limits = np.array([checks.level_below_peak("the SLL limit", limit) for limit in asked])
    checked_weights = checks.numbers("a weight", weights, 0, 1e6)
    if len(checked_weights) != 4:
        raise InputError("give four weights: for the two SLLs and the two gains")
    level = float(np.clip(limits[1], -200, -14))
    steered = steer(design, angle_deg, sll_db=level, carrier_deg=carrier_deg)
    settings = {"angle_deg": angle_deg, "sll_db": limits[0], "sideband_sll_db": limits[1]}
    return run(
        _SteeringProblem(steered, angle_deg, limits, checked_weights),
        solver_for(method),
        "steering",
        {**settings, "carrier_deg": carrier_deg, "weights": checked_weights},
        seed=seed,
        progress=progress,
        cancel=cancel,
        executor=executor,
    )
