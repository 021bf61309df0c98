"""Space-time codes, as in Zhang et al., "Space-Time-Coding Digital Metasurfaces"."""

import math
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...analysis.bounds import worst_sideband
from ...analysis.comparison import wanted_sidebands
from ...analysis.masks import beam_report
from ...analysis.reference import reference
from ...analysis.verdict import judge
from ...errors import InputError
from ...model.change import Change
from ...model.code import Code, check_slots, checked_matrix, nearest_code, slot_levels, states_for
from ...model.design import Design
from ...model.goals import Goals
from ...model.origin import Origin
from ...model.pulses import Pulses
from ...numpy_types import Complexes
from ...solvers.choice import solver_for
from ...solvers.multistart import MultiStart
from ..aiming import NO_GRATING_LOBE_DB, aim_for, beam_at, phi_settings, restated, scan_warnings
from ..goals.brief import Brief
from ..result import Result
from ..running import Control, Run, controlled
from ..shaping.variables import rise_times
from .problem import Aim, CodeProblem, are_in_line


def apply_code(
    design: Design, matrix: ArrayLike | Code, *, bits: int | None = None, states: Any = None
) -> Design:
    """Replace the switching with a code: a row for each element, and a state for each time slot.

    States count from 0. State k of `bits` bits (1 unless given) is a phase of 360°·k / 2^bits.
    Measured `states` are complex levels, or (amplitude, degrees) pairs. What `code_of` or
    `load_code` returns keeps its own states, unless others are given.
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
    """The highest peak of all harmonics, the carrier included, against one element that is on."""
    found, worst = reference(design), worst_sideband(design)
    if found is None:
        return None
    return 10 * math.log10(found.peak_power) + max(worst.level_db if worst else 0.0, 0.0)


def _aim(design: Design, slots: int, order: int, angle_deg: float | None, phi_deg: float) -> Aim:
    order = checks.harmonic_orders([order]).item()
    if order and order % slots == 0:
        raise InputError(f"{slots} equal slots radiate nothing on harmonic {order}: use more slots")
    if angle_deg is None and (goal := design.goals.beam_on(order)):
        return Aim(order, goal.directions[0])
    return Aim(order, aim_for(design, "the beam's angle", angle_deg or 0.0, phi_deg))


@controlled
def optimize_code(
    design: Design,
    slots: int,
    *,
    bits: int | None = None,
    states: Any = None,
    scatter: bool = False,
    harmonic: int = 1,
    angle_deg: float | None = None,
    phi_deg: float = 0.0,
    **control: Unpack[Control],
) -> Result:
    """Search for a code of so many `slots`, whose `bits` or `states` are as in `apply_code`.

    It points `harmonic` at `angle_deg`: by default at that harmonic's goal, or else at broadside.
    Of the strongest such beam it gives up at most 1 dB, to lower the highest other lobe of all
    harmonics. With `scatter` there is no beam, and it lowers the highest peak of all harmonics, the
    carrier included. Other goals are judged, but not pursued.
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
    # A code's beams go with it. Those of a design that had another kind of timing do too.
    base = design.replace(
        goals=design.goals.replace(beams=()), useful_harmonics=(aim.order,) if aim else ()
    )
    problem = CodeProblem(base, slots, levels, aim)
    found, _ = run.solve(problem, solver, run.origin("code", settings, solver))
    coded = found.design
    if aim is None or reference(coded) is None:
        return _scattered(design, found)
    goal = beam_at(coded, aim.direction, NO_GRATING_LOBE_DB, order=aim.order)
    # As a goal it guards what was reached, so that a later loss of it shows.
    reached_db = beam_report(coded, goal).sll_db or NO_GRATING_LOBE_DB
    goal = goal.replace(sll_db=min(NO_GRATING_LOBE_DB, math.ceil(max(reached_db, -100)) + 1))
    found = replace(found, design=restated(coded, goal, ()))
    notes = scan_warnings(design.array, {"The beam": aim.direction})
    return Brief(design, base, Goals()).conclude(found, notes + mirror_warnings(aim.order, levels))


def mirror_warnings(order: int, states: Complexes) -> list[str]:
    line = (
        f"With these states h = {-order:+d} is as strong, in the mirror direction. "
        "Two bits or more remove it."
    )
    return [line] if order and are_in_line(states) else []


def _scattered(before: Design, found: Result) -> Result:
    """Gain, sidelobes and loss say nothing of a design that is meant to have no beam."""
    design = found.design
    plate_db = highest_peak_db(Design(design.array, element=design.element)) or 0.0
    peaks = Change("peak_db", "Highest peak", "dB", *map(highest_peak_db, (before, design)))  # type: ignore[arg-type]
    note = (
        f"The highest peak of all harmonics is {plate_db - (peaks.after or 0.0):.2f} dB under the "
        f"{plate_db:.2f} dB of the same array unswitched."
    )
    return replace(found, requirements=judge(design), changes=(peaks,), notes=(note,))
