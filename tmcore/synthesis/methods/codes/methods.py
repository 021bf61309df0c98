"""Space-time codes, as in Zhang et al., "Space-Time-Coding Digital Metasurfaces"."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .... import checks
from ....analysis.bounds import worst_sideband
from ....analysis.comparison import wanted_sidebands
from ....analysis.metrics import peak_direction
from ....analysis.reference import reference, reference_harmonic, useful_orders, users_marks
from ....analysis.verdict import judge
from ....errors import InputError
from ....geometry.of_design import domain_of
from ....model.change import Change
from ....model.code import Code, check_slots, checked_matrix, nearest_code, slot_levels, states_for
from ....model.design import Design
from ....model.goals import Goals
from ....model.origin import Origin
from ....model.pulses import Pulses
from ....model.requirement import Requirement, unverified_warnings
from ....numpy_types import Complexes
from ....solvers.choice import solver_for
from ....solvers.multistart import MultiStart
from ...goals.aiming import (
    NO_GRATING_LOBE_DB,
    aim_for,
    beam_at,
    chosen_limits,
    phi_settings,
    restated,
    scan_warnings,
    without_own_beam,
)
from ...goals.specification import Specification
from ...result import Result
from ...running import Control, Run, controlled
from ...shaping.variables import rise_times
from .problem import Aim, CodeProblem, Emphasis, are_in_line

# In turn, until a stated SLL is met: the gain to give up, and how far to favour the beam's own
# sidelobes beyond what that SLL seems to need.
_FOR_A_STATED_SLL = ((2.0, 0.0), (4.0, 4.0), (8.0, 10.0))
_WORTH_THE_GAIN_DB = 1.0


def apply_code(
    design: Design, matrix: ArrayLike | Code, *, bits: int | None = None, states: Any = None
) -> Design:
    r"""Replace a design's switching with a space-time code.

    Parameters
    ----------
    design : Design
        The design.
    matrix : array_like or Code
        A row for each element, and a state for each time slot, counted from 0. What `code_of` or
        `load_code` returns keeps its own states, unless others are given.
    bits : int, optional
        1, 2 or 3, for which state k is a phase of 360°·k / 2^bits. Without it and `states`, 1.
    states : array_like, optional
        Measured states in place of `bits`: complex levels, or (amplitude, degrees) pairs.

    Returns
    -------
    Design
        With one pulse for each slot of each element.

    Raises
    ------
    InputError
        If the matrix does not suit the array or the states.

    Notes
    -----
    With L slots, in which element n has the levels Γ, its excitation is

    .. math::

        a_{hn} = \frac{w_n}{L}\,\mathrm{sinc}\frac{\pi h}{L} \sum_{l=0}^{L-1}
        \Gamma_{nl}\,e^{-j\pi h(2l + 1)/L}

    References
    ----------
    L. Zhang et al., "Space-Time-Coding Digital Metasurfaces", Nature Communications 9, 4334, 2018.
    doi:10.1038/s41467-018-06802-0

    Examples
    --------
    >>> import tmcore as tm
    >>> matrix = [[0, 1, 2, 3], [3, 0, 1, 2], [2, 3, 0, 1], [1, 2, 3, 0]]
    >>> design = tm.apply_code(tm.Design(tm.LinearArray.uniform(4)), matrix, bits=2)
    >>> round(tm.beam(design, 1).peak_deg)
    30
    """
    if isinstance(matrix, Code):
        if bits is None and states is None and len(matrix.states):
            states = matrix.states
        matrix = matrix.matrix
    levels = states_for(bits, states)
    code = Code(checked_matrix(matrix, design.elements, len(levels)), levels)
    return design.replace(
        pulses=code.pulses(rise_times(design)), origin=Origin("code", code.settings)
    )


def rounded_to_code(design: Design, slots: int, states: Complexes) -> Design:
    """The code nearest to a design's switching.

    Where no state is off, an open switch becomes a phase of 180°. That keeps the sidebands' shapes.
    If none of them is useful, the on-times are lengthened to keep the carrier's instead.
    """
    pulses = design.pulses
    levels = slot_levels(pulses, check_slots(slots))
    if pulses.on_off.all() and states.all():
        if not wanted_sidebands(design):
            first = np.cumsum(pulses.counts) - pulses.counts
            duration = np.round(slots * (1 + pulses.on_time) / 2) / slots
            longer = Pulses(duration=duration, start=np.round(slots * pulses.start[first]) / slots)
            levels = slot_levels(longer, slots)
        levels = 2 * levels - 1
    return apply_code(design, nearest_code(levels, states).matrix, states=states)


def highest_peak_db(design: Design) -> float | None:
    """Measure the highest peak of all harmonics, the carrier included.

    Parameters
    ----------
    design : Design
        The design.

    Returns
    -------
    float or None
        In dB against one element that is always on; None if nothing radiates.
    """
    found, worst = reference(design), worst_sideband(design)
    if found is None:
        return None
    return 10 * math.log10(found.peak_power) + max(worst.level_db if worst else 0.0, 0.0)


def code_aim(design: Design, order: int | None = None) -> Aim | None:
    """The sideband that a design steers, or else this harmonic, and where it is meant to point."""
    if order is None:
        steered = [h for h in (*wanted_sidebands(design), reference_harmonic(design)) if h]
        order = min(steered, key=lambda h: (abs(h), -h), default=1)
    if goal := design.goals.beam_on(order):
        return Aim(order, goal.directions[0])
    peak = peak_direction(design, order) if order in useful_orders(design) else None
    if peak is None:
        return None
    return Aim(order, domain_of(design).direction(peak.uv).rounded(2))


def _aim(
    design: Design, slots: int, order: int | None, angle_deg: float | None, phi_deg: float
) -> Aim:
    order = None if order is None else checks.harmonic_orders([order]).item()
    present = code_aim(design, order)
    if order is None:
        order = present.order if present else 1
    if order and order % slots == 0:
        raise InputError(f"{slots} equal slots radiate nothing on harmonic {order}: use more slots")
    if angle_deg is None and present:
        return present
    return Aim(order, aim_for(design, "the beam's angle", angle_deg or 0.0, phi_deg))


@controlled
def optimize_code(
    design: Design,
    slots: int,
    *,
    bits: int | None = None,
    states: Any = None,
    scatter: bool = False,
    harmonic: int | None = None,
    angle_deg: float | None = None,
    phi_deg: float = 0.0,
    **control: Unpack[Control],
) -> Result:
    r"""Search for a space-time code that steers a harmonic, or that scatters the power.

    A beam gives up at most 1 dB of the strongest that the states allow, to lower the highest other
    lobe of all harmonics, and more if that meets a stated SLL. Other goals are judged, but not
    pursued.

    Parameters
    ----------
    design : Design
        The design.
    slots : int
        The number of equal time slots, from 2 to 64.
    bits : int, optional
        1, 2 or 3, for which state k is a phase of 360°·k / 2^bits. Without it and `states`, 1.
    states : array_like, optional
        Measured states in place of `bits`: complex levels, or (amplitude, degrees) pairs.
    scatter : bool, default False
        Whether to form no beam, and lower `highest_peak_db` instead.
    harmonic : int, optional
        The order to steer. Without it, the sideband that the design steers, or else 1.
    angle_deg : float, optional
        Where it is to point, in degrees from broadside. Without it, where it is meant to point
        already, or else broadside.
    phi_deg : float, default 0.0
        On a planar array, the cut that the angle lies in, in degrees from the x axis.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If the solver is not ``auto``, the slots radiate nothing on the harmonic, or a code that
        scatters has an angle or a state that is off.

    Notes
    -----
    It is simulated annealing on a p-norm that stands for the highest peak outside the beam:

    .. math::

        \left(\sum_{h,\,\theta} |F_h(\theta)|^p\right)^{1/p}

    References
    ----------
    L. Zhang et al., "Space-Time-Coding Digital Metasurfaces", Nature Communications 9, 4334, 2018.
    doi:10.1038/s41467-018-06802-0

    Examples
    --------
    >>> import tmcore as tm
    >>> line, once = tm.Design(tm.LinearArray.uniform(8)), tm.MultiStart(restarts=1)
    >>> tm.optimize_code(line, 4, bits=2, angle_deg=30, method=once).met
    True
    """
    run, levels, slots = Run(**control), states_for(bits, states), check_slots(slots)
    if not isinstance(solver := solver_for(run.method), MultiStart):
        raise InputError("a code is found by annealing: use the method auto")
    if not design.array.amplitudes.any():
        raise InputError("every static amplitude is 0, so there is nothing to code")
    if scatter and angle_deg is not None:
        raise InputError("a code that scatters has no beam to point: leave out the angle")
    if scatter and not levels.all():
        raise InputError(
            "with a state of amplitude 0 the lowest peak is that of no radiation at all: "
            "leave that state out to scatter"
        )
    aim = None if scatter else _aim(design, slots, harmonic, angle_deg, phi_deg)
    settings = {**Code(np.zeros((0, slots), dtype=np.int64), levels).settings, "scatter": not aim}
    if aim:
        settings |= {"harmonic": aim.order, "angle_deg": aim.direction.angle_deg}
        settings |= phi_settings(design, phi_deg=aim.direction.phi_deg)
    if aim is None:
        problem = CodeProblem(without_own_beam(design).replace(useful_harmonics=()), slots, levels)
        return _scattered(
            design, run.solve(problem, solver, run.origin("code", settings, solver))[0]
        )

    def search(emphasis: Emphasis) -> Result:
        base = design.replace(useful_harmonics=users_marks(design) - {0} | {aim.order})
        if aim.order != design.origin.settings.get("harmonic", 1):
            base = without_own_beam(base)
        problem = CodeProblem(base, slots, levels, aim, emphasis)
        found, _ = run.solve(problem, solver, design.origin)
        coded = _with_beam_goal(found.design, aim)
        chosen = chosen_limits(design, coded, aim.order)
        origin = run.origin("code", settings | chosen, solver)
        return replace(found, design=coded.replace(origin=origin))

    found = _with_stated_sll(search, aim.order)
    notes = scan_warnings(found.design, {"The beam": aim}) + mirror_warnings(aim.order, levels)
    return Specification(
        design, design, Goals(), obstacle=partial(_not_pursued, aim.order)
    ).conclude(found, notes)


def _with_beam_goal(coded: Design, aim: Aim) -> Design:
    if reference(coded) is None:
        return coded
    earlier = coded.goals.beam_on(aim.order)
    sll_db = NO_GRATING_LOBE_DB if earlier is None else earlier.sll_db
    goal = beam_at(coded, aim.direction, sll_db, order=aim.order)
    return restated(coded, goal, ("sum",), has_sll=False)


def _with_stated_sll(search: Callable[[Emphasis], Result], order: int) -> Result:
    """The strongest beam that meets the SLL goals; if none does, the one that comes nearest."""

    def excess_db(found: Result) -> float:
        rows = [row for row in judge(found.design) if row.name in ("SLL", f"h = {order} SLL")]
        return max((-(row.margin or 0.0) for row in rows if not row.met), default=0.0)

    best = search(Emphasis())
    first_excess_db, elapsed_s, stopped = excess_db(best), best.elapsed_s, best.stopped
    for spare_gain_db, more_db in _FOR_A_STATED_SLL:
        if stopped or not excess_db(best):
            break
        found = search(Emphasis(spare_gain_db, 1.5 * first_excess_db + more_db))
        elapsed_s, stopped = elapsed_s + found.elapsed_s, found.stopped
        if excess_db(found) < max(excess_db(best) - _WORTH_THE_GAIN_DB, 1e-9):
            best = found
    return replace(best, elapsed_s=elapsed_s, stopped=stopped)


def _not_pursued(order: int, row: Requirement) -> str:
    if row.name in ("SLL", f"h = {order} SLL", f"h = {order} pointing error"):
        return "More slots or more states give finer control."
    return "A code's search does not pursue this goal."


def mirror_warnings(order: int, states: Complexes) -> list[str]:
    line = (
        f"With these states h = {-order:+d} is as strong, in the mirror direction. "
        "Two bits or more remove it."
    )
    return [line] if order and are_in_line(states) else []


def _scattered(before: Design, found: Result) -> Result:
    """Gain, sidelobes and loss say nothing of a design that is meant to have no beam."""
    design = found.design
    plate_db = highest_peak_db(design.replace(pulses=None)) or 0.0
    peaks = Change("peak_db", "Highest peak", "dB", *map(highest_peak_db, (before, design)))  # type: ignore[arg-type]
    note = (
        f"The highest peak of all harmonics is {plate_db - (peaks.after or 0.0):.2f} dB under the "
        f"{plate_db:.2f} dB of the same array unswitched."
    )
    rows = judge(design)
    warnings = tuple(unverified_warnings(rows))
    if design.goals != before.goals:
        warnings += ("A code that scatters has no beam, so the steered beam's goal was dropped.",)
    return replace(found, requirements=rows, changes=(peaks,), warnings=warnings, notes=(note,))
