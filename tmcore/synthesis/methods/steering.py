"""Steering the first sideband by timing alone.

The equations are those of Li et al., "A Novel Electronic Beam Steering Technique in Time Modulated
Antenna Arrays".
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Unpack

import numpy as np

from ... import checks
from ...analysis.masks import beam_report
from ...analysis.metrics import peak_direction
from ...analysis.reference import users_marks
from ...errors import InputError
from ...geometry.of_design import domain_of, manifold_of
from ...model.design import Design
from ...model.direction import Direction, sine
from ...model.goals import Goals
from ...model.origin import Origin
from ...numpy_types import Floats
from ..goals.aiming import (
    aim_for,
    beam_at,
    chosen_limits,
    missed_goals,
    overshot,
    own_limits,
    phi_settings,
    restated,
    scan_warnings,
)
from ..goals.assumptions import assume
from ..goals.search import solve_for_goals
from ..goals.smooth import GoalProblem, Scope
from ..goals.specification import Specification
from ..goals.suppression import with_new_goals
from ..goals.translation import Translation
from ..hardware.rounding import is_coded, runnable, switched_on
from ..result import Result
from ..running import Control, Run, controlled
from ..shaping.terms import Term
from ..shaping.variables import Variables
from .tapers.formulas import WITH_LEVEL
from .tapers.methods import is_exact_on, own_sll_db, taper_along

# A taper is deepened by at most this much, to make up for an element's pattern.
_MOST_DEEPENING_DB, _DEEPENING_STEPS = 20.0, 8
# Near the uniform array's SLL there is no taper to speak of.
_USUAL_SLL_DB, _SHALLOWEST_TAPER_DB = -20.0, -14.0


def _timed(design: Design, wanted: Floats, aim: Direction, carrier: Direction | None) -> Design:
    array, fed = design.array, np.abs(design.array.weights)
    ratio = np.divide(np.abs(wanted), fed, out=np.zeros(len(array)), where=fed > 0)
    if not ratio.any():
        raise InputError("every static amplitude is 0, so there is nothing to steer")
    duration, manifold = np.arcsin(ratio / ratio.max()) / np.pi, manifold_of(design)
    if carrier is not None:
        turns = -manifold.lead(overshot(design, fed * duration, carrier))
        array = array.replace(amplitudes=fed, phases_deg=360 * (turns - np.round(turns)) + 0.0)
    target = overshot(design, wanted * (fed > 0), aim)
    centre = np.angle(array.weights) / (2 * np.pi) + manifold.lead(target) + 0.5 * (wanted < 0)
    turned = design.replace(array=array, useful_harmonics=users_marks(design) | {0})
    return switched_on(turned, centre - duration / 2, duration)


def steer(
    design: Design,
    angle_deg: float,
    *,
    taper: str = "villeneuve",
    sll_db: float | None = None,
    nbar: int = 3,
    carrier_deg: float | None = None,
    phi_deg: float = 0.0,
    carrier_phi_deg: float = 0.0,
) -> Design:
    r"""Time the pulses so that harmonic +1 is a tapered beam in a given direction.

    The beam becomes a goal of the design. An element's pattern would pull it aside and raise its
    sidelobes, so the array aims further out, with a deeper taper if that holds the SLL. The
    timing is rounded to the design's hardware; `optimize_steering` searches it.

    Parameters
    ----------
    design : Design
        The design.
    angle_deg : float
        Where harmonic +1 is to point, in degrees from broadside.
    taper : str, default "villeneuve"
        ``uniform``, ``chebyshev``, ``taylor``, ``villeneuve``, ``bayliss``, ``kaiser``,
        ``binomial``, ``hann``, ``hamming``, ``blackman``, ``triangular`` or ``cosine``.
    sll_db : float, optional
        The taper's sidelobe level, in dB. Without it, that of the design's goal on h = 1, or else
        -20.
    nbar : int, default 3
        The number of nearly equal sidelobes plus one, for ``taylor``, ``villeneuve`` and
        ``bayliss``.
    carrier_deg : float, optional
        Sets the static phases to point the carrier there, in degrees from broadside. Without it,
        they stay.
    phi_deg : float, default 0.0
        On a planar array, the cut that the angle lies in, in degrees from the x axis.
    carrier_phi_deg : float, default 0.0
        The cut that `carrier_deg` lies in, in degrees.

    Returns
    -------
    Design
        The steered design. `steering_warnings` says what is amiss with it.

    Raises
    ------
    InputError
        If every static amplitude is 0, or an argument is out of range.

    Notes
    -----
    The taper g is as large as the static amplitudes A allow. With the static phases α, the paper's
    eqs. 8 and 9 give each pulse's duration and centre, in periods:

    .. math::

        \tau_n = \frac{1}{\pi}\arcsin\frac{g_n}{A_n}, \qquad c_n = \frac{\alpha_n}{2\pi} + x_n u +
        y_n v

    References
    ----------
    G. Li, S. Yang, Y. Chen and Z. Nie, "A Novel Electronic Beam Steering Technique in Time
    Modulated Antenna Arrays", Progress In Electromagnetics Research 97, 391–405, 2009.
    doi:10.2528/PIER09072602

    Examples
    --------
    >>> import tmcore as tm
    >>> design = tm.steer(tm.Design(tm.LinearArray.uniform(8)), 20)
    >>> round(tm.beam(design, 1).peak_deg, 1)
    20.0
    """
    aim = aim_for(design, "the steering angle", angle_deg, phi_deg)
    carrier = aim_for(design, "the carrier's angle", carrier_deg or 0.0, carrier_phi_deg)

    def with_taper(level_db: float) -> Design:
        wanted = taper_along(design.array, taper, level_db, nbar)
        return _timed(design, wanted, aim, None if carrier_deg is None else carrier)

    earlier = design.goals.beam_on(1)
    earlier_db = (earlier.sll_db or 0.0) if earlier else 0.0
    usual_db = earlier_db if earlier_db <= _SHALLOWEST_TAPER_DB else _USUAL_SLL_DB
    taper_db = usual_db if sll_db is None else sll_db
    steered = with_taper(taper_db)
    asked_db = level_db = -abs(taper_db)
    limit_db = asked_db if taper in WITH_LEVEL else own_sll_db(design.array, taper)
    settings = {"taper": taper, "sll_db": asked_db, "nbar": nbar, "carrier_deg": carrier_deg}
    settings |= phi_settings(design, phi_deg=phi_deg, carrier_phi_deg=carrier_phi_deg)
    deeper, twin = steered, taper == "bayliss"
    if taper in WITH_LEVEL and not is_exact_on(design):
        for step in range(_DEEPENING_STEPS):
            reached_db = beam_report(deeper, beam_at(deeper, aim, asked_db, twin)).sll_db
            excess_db = (reached_db or -300) - asked_db
            if excess_db <= 1e-6:
                steered = deeper
                if step:
                    settings["deepened_db"] = round(level_db, 2)
                break
            level_db -= excess_db + 0.05
            if level_db < max(asked_db - _MOST_DEEPENING_DB, -45 if twin else -200):
                break
            deeper = with_taper(level_db)

    own = ("sum", "difference") if twin or own_limits(design, 1) else ("sum",)
    has_sll = sll_db is not None and taper in WITH_LEVEL
    steered = restated(steered, beam_at(steered, aim, limit_db, twin), own, has_sll)
    if carrier_deg is not None and (goal := design.goals.beam_on(0)) and goal.shape == "sum":
        turned = goal.replace(directions_deg=carrier_deg, phi_deg=carrier_phi_deg)
        steered = restated(steered, turned, ("sum",), has_sll=False)
    settings |= chosen_limits(design, steered, 1)
    return runnable(steered).replace(origin=Origin("steer", {"angle_deg": angle_deg, **settings}))


def mirror_angle_deg(angle_deg: float, carrier_deg: float = 0.0) -> float | None:
    r"""Compute where harmonic -1 points when harmonic +1 is steered.

    Parameters
    ----------
    angle_deg : float
        Where harmonic +1 points, in degrees from broadside.
    carrier_deg : float, default 0.0
        Where the carrier points, in degrees from broadside.

    Returns
    -------
    float or None
        In degrees from broadside; None if that is beyond the horizon.

    Raises
    ------
    InputError
        If an argument is out of range.

    Notes
    -----
    The two are mirror images about the carrier in sin θ:

    .. math::

        \sin\theta_{-1} = 2\sin\theta_0 - \sin\theta_{+1}
    """
    target = sine(checks.angle("the steering angle", angle_deg))
    mirror = 2 * sine(checks.angle("the carrier's angle", carrier_deg)) - target
    return math.degrees(math.asin(mirror)) if abs(mirror) <= 1 else None


def mirror_direction(design: Design, aim: Direction) -> Direction | None:
    """Where harmonic -1 points when +1 is at `aim`; None if that is out of sight."""
    mirror = 2 * (peak_direction(design, 0) or Direction(0.0)).uv - aim.uv
    return domain_of(design).direction(mirror) if abs(mirror) <= 1 else None


def _scan_warnings(design: Design, aim: Direction) -> list[str]:
    carrier = peak_direction(design, 0) or Direction(0.0)
    beams = {"The carrier": (0, carrier), "The +1 beam": (1, aim)}
    if (mirror := mirror_direction(design, aim)) is None:
        hidden = "The -1 beam points out of sight; only a grating copy of it can appear."
        return [*scan_warnings(design, beams), hidden]
    return scan_warnings(design, {**beams, "The -1 beam": (-1, mirror)})


def steering_warnings(design: Design, angle_deg: float, phi_deg: float = 0.0) -> list[str]:
    """Name a steered design's grating lobes, beams past 60° and missed goals.

    Parameters
    ----------
    design : Design
        A design from `steer`.
    angle_deg : float
        Where it was steered to, in degrees from broadside.
    phi_deg : float, default 0.0
        On a planar array, the cut that the angle lies in, in degrees from the x axis.

    Returns
    -------
    list of str
        Sentences; empty if nothing is amiss.

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    aim = aim_for(design, "the steering angle", angle_deg, phi_deg)
    lines = _scan_warnings(design, aim) + missed_goals(design)
    if isinstance(deepened := design.origin.settings.get("deepened_db"), float):
        cause = "layout" if manifold_of(design).is_isotropic else "element's pattern"
        lines.append(f"The {cause} raises the sidelobes, so the taper is set to {deepened:.1f} dB.")
    return lines


class _SteeringProblem(GoalProblem):
    """The durations, up to half a period. The centres stay where eq. 9 puts them, unless `free`."""

    def __init__(
        self, specification: Specification, scope: Scope, gain_weights: list[float], free: bool
    ) -> None:
        self._gain_weights = gain_weights
        variables, fed = Variables(specification.design), specification.design.array.amplitudes != 0
        if is_coded(specification.design):
            variables.free_states(np.ones(len(fed), dtype=bool))
        else:
            variables.free_durations(fed, longest=0.5)
            variables.free_delays(fed & free)
        super().__init__(specification, variables, scope)

    def objectives(self, translation: Translation) -> list[Term]:
        return [translation.gain_objective(*pair) for pair in enumerate(self._gain_weights)]

    def fresh_guess(self, index: int, rng: np.random.Generator) -> Floats:
        scaled = np.clip(self.start * rng.uniform(0.7, 1.6, len(self.start)), 0.01, 0.49)
        return np.where(self.periodic, self.start, scaled)


@controlled
def optimize_steering(
    design: Design,
    angle_deg: float,
    *,
    sll_db: float | None = None,
    sideband_sll_db: float | None = None,
    carrier_deg: float | None = None,
    weights: Sequence[float] = (1.0, 1.0, 1.0, 1.0),
    phi_deg: float = 0.0,
    carrier_phi_deg: float = 0.0,
    **control: Unpack[Control],
) -> Result:
    """Steer harmonic +1, with the most gain there and at the carrier that the SLLs allow.

    Parameters
    ----------
    design : Design
        The design.
    angle_deg : float
        Where harmonic +1 is to point, in degrees from broadside.
    sll_db : float, optional
        The carrier's highest sidelobe, in dB. Without it, that of the design's goals, or else -20.
    sideband_sll_db : float, optional
        Harmonic +1's, in dB. Without it, that of the design's goals, or else the carrier's.
    carrier_deg : float, optional
        Sets the static phases to point the carrier there, in degrees from broadside. Without it,
        they stay.
    weights : sequence of float, default (1.0, 1.0, 1.0, 1.0)
        For the carrier's SLL, the sideband's SLL, the carrier's gain and the sideband's gain.
    phi_deg : float, default 0.0
        On a planar array, the cut that the angle lies in, in degrees from the x axis.
    carrier_phi_deg : float, default 0.0
        The cut that `carrier_deg` lies in, in degrees.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If every static amplitude is 0, or an argument is out of range.

    Notes
    -----
    It starts from `steer`, and chooses durations of up to half a period. The cost has the four
    terms of the paper's eq. 10. With both SLLs held, it maximises the weighted gains in dBi:

    .. math::

        w_3 G_0 + w_4 G_1

    References
    ----------
    G. Li, S. Yang, Y. Chen and Z. Nie, "A Novel Electronic Beam Steering Technique in Time
    Modulated Antenna Arrays", Progress In Electromagnetics Research 97, 391–405, 2009.
    doi:10.2528/PIER09072602

    Examples
    --------
    >>> import tmcore as tm
    >>> result = tm.optimize_steering(tm.Design(tm.LinearArray.uniform(8)), 30, sll_db=-20)
    >>> result.met, round(tm.beam(result.design, 1).gain_dbi, 1)
    (True, -3.0)
    """
    earlier = design.goals.beam_on(1)
    if sideband_sll_db is None and earlier is not None:
        is_own = "sll_db" in own_limits(design, 1)
        if not is_own or (sll_db is None and (earlier.sll_db or 0.0) <= _SHALLOWEST_TAPER_DB):
            sideband_sll_db = earlier.sll_db
    carrier_goal = design.goals.beam_on(0)
    carrier_db = carrier_goal.sll_db if carrier_goal else None
    is_stated = sll_db is None and carrier_db is not None
    if sll_db is None:
        sll_db = design.goals.sll_db or carrier_db or _USUAL_SLL_DB
    given = (sll_db, sll_db if sideband_sll_db is None else sideband_sll_db)
    limits = [checks.level_below_peak("the SLL limit", limit) for limit in given]
    shares = checks.numbers("a weight", weights, 0, 1e6).tolist()
    if len(shares) != 4:
        raise InputError("give four weights: for the two SLLs and the two gains")
    phis = {"phi_deg": phi_deg, "carrier_phi_deg": carrier_phi_deg}
    level_db = float(np.clip(limits[1], -200, _SHALLOWEST_TAPER_DB))
    aim = Direction(angle_deg, phi_deg)
    # A smooth search begins best from timing that has not been rounded.
    unclocked = design.with_hardware(ticks=None, min_ticks=1)
    steered = steer(unclocked, angle_deg, sll_db=level_db, carrier_deg=carrier_deg, **phis)  # type: ignore[arg-type]
    steered = steered.replace(hardware=design.hardware)
    goal = beam_at(steered, aim, limits[1])
    asked = restated(steered, goal, ("sum",), has_sll=True)
    asked = asked if is_stated else with_new_goals(asked, Goals(sll_db=limits[0]))
    specification = Specification(
        design, asked, assume(asked), "gain", weights={"SLL": shares[0], "SLL h=1": shares[1]}
    )
    # Other goals, an element's squint and a clock need the centres too.
    shapes = [each.shape for each in asked.goals.beams]
    alone = shapes == ["sum"] and asked.goals.replace(beams=(), sll_db=None).is_empty
    free = not (manifold_of(design).is_isotropic and alone and design.hardware.ticks is None)
    settings = {
        "angle_deg": angle_deg,
        "sll_db": limits[0],
        "sideband_sll_db": limits[1],
        "carrier_deg": carrier_deg,
        "weights": shares,
        **phi_settings(design, **phis),
        **chosen_limits(design, asked, 1),
    }
    problem = partial(_SteeringProblem, gain_weights=shares[2:], free=free)
    found = solve_for_goals(problem, specification, Run(**control), "steering", settings)
    return specification.conclude(found, _scan_warnings(found.design, aim))
