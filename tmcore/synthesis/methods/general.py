"""The optimiser for any mix of goals: beams on any harmonics, masks, nulls and limits."""

from collections.abc import Iterable
from functools import partial
from typing import Any, Unpack

import numpy as np

from ...analysis.metrics import analyze
from ...analysis.reference import reference_harmonic, useful_orders
from ...analysis.verdict import judge
from ...errors import InputError
from ...model.design import Design
from ...model.goals import Goals
from ...model.pulses import Pulses
from ..goals.assumptions import assume
from ..goals.conflicts import beam_conflicts
from ..goals.search import LIMITED_PSO, solve_for_goals
from ..goals.specification import Specification
from ..goals.timing import TimingProblem
from ..result import Result
from ..running import Control, Run, controlled
from ..shaping.variables import rise_times


@controlled
def optimize(
    design: Design,
    goals: Goals | None = None,
    *,
    symmetric: bool = False,
    mirrored: bool = False,
    locked: Iterable[int] = (),
    **control: Unpack[Control],
) -> Result:
    """Time each element's pulse, so that the design meets its goals and any new `goals`.

    Several on/off pulses are joined into one; a multi-level waveform is only delayed.

    Within them it seeks the goals' `objective`. The misses are summed as in eq. 4 of Poli et al.,
    "Harmonic Beamforming in Time-Modulated Linear Arrays". `symmetric` keeps mirror elements'
    durations equal; `mirrored` also keeps the delay between them, so that only half of the array
    is searched. `locked` lists the numbers (from 1) of elements whose timing stays.
    """
    asked = design if goals is None else design.with_goals(design.goals.updated(_checked(goals)))
    ties = {"symmetric": bool(symmetric), "mirrored": bool(mirrored), "locked": list(locked)}
    return _optimize(design, asked, Run(**control), ties)


@controlled
def optimize_beams(design: Design, spec: Goals, **control: Unpack[Control]) -> Result:
    """`optimize` with one on/off pulse an element, whatever the design had.

    Only the harmonics with a beam, and their mirrors, count as useful.
    """
    goals = design.goals.updated(_checked(spec))
    asked = design.replace(goals=goals, useful_harmonics=())
    asked = asked if asked.pulses.on_off.all() else _half_on(asked)
    return _optimize(design, asked, Run(**control), {})


def _half_on(design: Design) -> Design:
    halves = Pulses(duration=np.full(design.elements, 0.5), rise=rise_times(design))
    return design.replace(pulses=halves)


def _checked(goals: Goals) -> Goals:
    if not isinstance(goals, Goals):
        raise InputError(f"the goals must be a Goals, not a {type(goals).__name__}")
    return goals


def _optimize(before: Design, design: Design, run: Run, ties: dict[str, Any]) -> Result:
    goals, notes = design.goals, []
    if goals.is_empty:
        raise InputError("there is no goal to meet: add a beam, a null or a limit")
    if not design.array.amplitudes.any():
        raise InputError("every static amplitude is 0, so there is nothing to shape")
    if reference_harmonic(design) is None:
        design = _half_on(design)
    if not judge(design):
        raise InputError("the only goal is to null the jammers, and the scenario has none")
    limits_main = goals.sll_db is not None or goals.hpbw_deg is not None
    keeps_main = limits_main or reference_harmonic(design) in useful_orders(design)
    specification = Specification(
        before, design, assume(design, main=keeps_main, hold_stated=False), goals.objective
    )
    settings, problem = (
        {"spec": goals.to_dict(), **ties},
        partial(TimingProblem, **ties, weights=True),
    )
    found = solve_for_goals(problem, specification, run, "beams", settings, LIMITED_PSO)
    if not found.design.pulses.on_off.all():
        notes.append("Multi-level waveforms were kept, and only delayed.")
    elif len(found.design.pulses) < len(before.pulses) or not before.pulses.on_off.all():
        notes.append("Each element's waveform was replaced by one on/off pulse.")
    useful = analyze(found.design, ()).useful_power_percent
    if useful is not None and goals.beams:
        notes.append(f"The useful harmonics carry {useful:.1f}% of the power.")
    return specification.conclude(found, notes + beam_conflicts(design))
