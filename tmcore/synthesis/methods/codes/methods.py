"""Space-time codes, as in Zhang et al., "Space-Time-Coding Digital Metasurfaces"."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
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
from ....geometry.probes import Everywhere
from ....limits import RIVAL_DB
from ....model.change import Change
from ....model.code import Code, check_slots, checked_matrix, code_of
from ....model.design import Design
from ....model.goals import Goals
from ....model.hardware import Hardware
from ....model.origin import Origin
from ....model.requirement import unverified_warnings
from ....model.states import states_for
from ....model.table_code import TableCode
from ....numpy_types import Complexes
from ....solvers.choice import solver_for
from ....solvers.multistart import MultiStart
from ...goals.aiming import (
    aim_for,
    beam_at,
    chosen_limits,
    phi_settings,
    restated,
    scan_warnings,
    without_own_beam,
)
from ...goals.assumptions import assume
from ...goals.search import solve_for_goals
from ...goals.smooth import Make
from ...goals.specification import Specification
from ...goals.timing import TimingProblem
from ...goals.translation import Translation
from ...hardware.rounding import coded, in_slots, runnable, slot_count, slot_levels
from ...result import Result, continued
from ...running import Control, Run, controlled
from ...shaping.terms import Term
from ...shaping.variables import rise_times
from .problem import Aim, CodeProblem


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
        1, 2 or 3, for which state k is a phase of 360°·k / 2^bits. Without it and `states`, the
        states that you gave the design's hardware, or else 1.
    states : array_like, optional
        Measured states in place of `bits`: complex levels, or (amplitude, degrees) pairs.

    Returns
    -------
    Design
        With one pulse for each slot of each element. The slots and the states are its hardware's.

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
    if isinstance(matrix, Code) and bits is None and states is None and len(matrix.states):
        states = matrix.states
    # States that only came with an earlier code say nothing of another matrix.
    if bits is None and states is None and design.origin.method != "code":
        states = design.hardware.states
    levels = states_for(bits, states)
    if isinstance(matrix, TableCode):
        matrix = matrix.matrix_for(design.array, levels)
    elif isinstance(matrix, Code):
        matrix = matrix.matrix
    code = Code(checked_matrix(matrix, design.elements, len(levels)), levels)
    timed = _on_slots(design, code.matrix.shape[1], levels)
    return timed.replace(
        pulses=code.pulses(rise_times(design)), origin=Origin("code", code.settings)
    )


def _on_slots(design: Design, slots: int | None, states: Complexes) -> Design:
    return design.replace(hardware=design.hardware.clocked(slots).replace(states=states))


def _first_search(
    problem: Callable[[Design], CodeProblem], design: Design, run: Run, origin: Origin
) -> Result:
    """It is over equal slots, which are as short as the hardware allows, and then on its clock."""
    equal = design.with_hardware(ticks=slot_count(design.hardware), min_ticks=1)
    found, _ = run.solve(problem(equal), solver_for(run.method), origin)
    levels = slot_levels(found.design)
    return replace(found, design=coded(found.design.replace(hardware=design.hardware), levels))


def rounded_to_code(design: Design, slots: int, states: Complexes) -> Design:
    """The code nearest to a design's switching."""
    timed = in_slots(runnable(_on_slots(design, check_slots(slots), states)))
    return timed.replace(origin=Origin("code", code_of(timed).settings))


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
    # Plain switching steers nothing, and a first page must not wait for a kernel to tell so.
    if order is None and design.pulses.on_off.all() and not design.useful_harmonics:
        return None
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
    slots: int | None = None,
    *,
    bits: int | None = None,
    states: Any = None,
    scatter: bool = False,
    harmonic: int | None = None,
    angle_deg: float | None = None,
    phi_deg: float = 0.0,
    spare_gain_db: float = 1.0,
    **control: Unpack[Control],
) -> Result:
    r"""Search for a space-time code that steers a harmonic, or that scatters the power.

    A beam gives up `spare_gain_db` of the strongest that the states allow, to lower the highest
    other lobe of all harmonics. If that code misses any of the design's goals, the search goes on
    for all of them, as in `optimize`.

    Parameters
    ----------
    design : Design
        The design.
    slots : int, optional
        The number of equal time slots, from 2 to 64. Without it, the hardware's clock stays,
        and the slots are as short as that allows.
    bits : int, optional
        1, 2 or 3, for which state k is a phase of 360°·k / 2^bits. Without it and `states`, the
        hardware's states, or else 1.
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
    spare_gain_db : float, default 1.0
        What the beam may give up for lower lobes elsewhere, in dB. With 0 it is the most efficient.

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
    hardware, run = design.hardware, Run(**control)
    levels = states_for(bits, hardware.states if bits is None and states is None else states)
    if slots is None and hardware.ticks is None:
        raise InputError("the design's hardware has no clock: give the number of slots")
    ticks = hardware.ticks if slots is None else check_slots(slots)
    base = _on_slots(design, ticks, levels)
    slots, notes = slot_count(base.hardware), _replaced_hardware(hardware, base.hardware)
    spare_gain_db = checks.number("the gain to give up (dB)", spare_gain_db, 0, 20)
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
    if aim is None:
        beamless = without_own_beam(base).replace(useful_harmonics=())
        found = _first_search(CodeProblem, beamless, run, run.origin("code", settings, solver))
        return _scattered(design, _with_all_goals(design, found, run, _LowestPeak), notes)

    settings |= {"harmonic": aim.order, "angle_deg": aim.direction.angle_deg}
    settings |= phi_settings(design, phi_deg=aim.direction.phi_deg)
    settings |= {"spare_gain_db": spare_gain_db}
    base = base.replace(useful_harmonics=users_marks(design) - {0} | {aim.order})
    if aim.order != design.origin.settings.get("harmonic", 1):
        base = without_own_beam(base)
    found = _first_search(lambda on: CodeProblem(on, aim, spare_gain_db), base, run, design.origin)
    aimed = _with_beam_goal(found.design, aim)
    origin = run.origin("code", settings | chosen_limits(design, aimed, aim.order), solver)
    found = replace(found, design=aimed.replace(origin=origin))
    found = _with_all_goals(design, found, run, TimingProblem)
    notes += scan_warnings(found.design, {"The beam": aim})
    notes += mirror_warnings(aim.order, found.design.hardware)
    return Specification(design, design, Goals()).conclude(found, notes)


def _replaced_hardware(earlier: Hardware, now: Hardware) -> list[str]:
    lines = []
    if earlier.ticks not in (None, now.ticks):
        lines.append(f"The clock of {earlier.ticks:,} ticks was replaced by one of {now.ticks}.")
    if earlier.states not in (None, now.states):
        lines.append("The hardware's earlier states were replaced.")
    return lines


class _LowestPeak(TimingProblem):
    def objectives(self, translation: Translation) -> list[Term]:
        half = slot_count(self.specification.design.hardware) // 2
        return [Term("peak", Everywhere(tuple(range(-half, half + 1))), objective=1.0)]


def _with_all_goals(before: Design, found: Result, run: Run, make: Make) -> Result:
    """The first search knows one beam at most. This one goes on for the goals that it missed."""
    timed = found.design
    specification = Specification(before, timed, Goals(), timed.goals.objective)
    if found.stopped or reference(timed) is None or not specification.misses(timed)[0]:
        return found
    if make is TimingProblem:
        specification = replace(specification, assumed=assume(timed, main=False, hold_stated=False))
    later = solve_for_goals(make, specification, run, "code", {})
    return continued(found, replace(later, design=later.design.replace(origin=timed.origin)))


def _with_beam_goal(timed: Design, aim: Aim) -> Design:
    if reference(timed) is None:
        return timed
    earlier = timed.goals.beam_on(aim.order)
    sll_db = RIVAL_DB if earlier is None else earlier.sll_db
    goal = beam_at(timed, aim.direction, sll_db, order=aim.order)
    return restated(timed, goal, ("sum",), has_sll=False)


def mirror_warnings(order: int, hardware: Hardware) -> list[str]:
    line = (
        f"With these states h = {-order:+d} is as strong, in the mirror direction. "
        "Two bits or more remove it."
    )
    return [line] if order and hardware.ties_mirror_orders else []


def _scattered(before: Design, found: Result, notes: list[str]) -> Result:
    """Gain, sidelobes and loss say nothing of a design that is meant to have no beam."""
    design = found.design
    plate_db = highest_peak_db(design.replace(pulses=None, hardware=None)) or 0.0
    peaks = Change(
        "peak_db", "Highest peak", "dB", highest_peak_db(before), highest_peak_db(design)
    )
    note = (
        f"The highest peak of all harmonics is {plate_db - (peaks.after or 0.0):.2f} dB under the "
        f"{plate_db:.2f} dB of the same array unswitched."
    )
    rows = judge(design)
    warnings = tuple(unverified_warnings(rows))
    if design.goals != before.goals:
        warnings += ("A code that scatters has no beam, so the steered beam's goal was dropped.",)
    return replace(
        found,
        requirements=rows,
        changes=(peaks,),
        warnings=warnings,
        notes=(*found.notes, *notes, note),
    )
