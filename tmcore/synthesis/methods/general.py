"""The optimiser for any mix of goals: beams on any harmonics, masks, nulls and limits."""

from collections.abc import Iterable
from functools import partial
from typing import Any, Unpack

import numpy as np

from ...analysis.metrics import analyze
from ...analysis.reference import reference_harmonic, useful_orders
from ...analysis.verdict import requirements
from ...errors import InputError
from ...model.design import Design
from ...model.goals import Goals
from ...model.pulses import Pulses
from ..goals.assumptions import assume
from ..goals.conflicts import beam_conflicts
from ..goals.in_steps import unused_by_codes
from ..goals.search import solve_for_goals
from ..goals.smooth import LIMITED_PSO
from ..goals.specification import Specification
from ..goals.timing import TimingProblem
from ..hardware.rounding import is_coded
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
    r"""Time each element's pulse so that the design meets any mix of goals.

    An element's several on/off pulses are joined into one; a multi-level waveform is only delayed.
    On hardware with states, it searches for a code.

    Parameters
    ----------
    design : Design
        The design.
    goals : Goals, optional
        Goals to add to the design's own. Where both speak of one thing, these hold.
    symmetric : bool, default False
        Whether opposite elements keep equal durations.
    mirrored : bool, default False
        Whether opposite elements also keep the delay between them, so that only half of the array
        is searched.
    locked : iterable of int, default ()
        The numbers (from 1) of elements whose timing stays.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If there is no goal, every static amplitude is 0, or an argument is out of range.

    Notes
    -----
    It seeks the goals' objective, but the limits come first. As in the paper's eq. 4, each figure f
    with the limit L adds to

    .. math::

        \Psi = \sum_i \max\left(0, \frac{f_i - L_i}{|L_i|}\right)^2

    References
    ----------
    L. Poli, P. Rocca, G. Oliveri and A. Massa, "Harmonic Beamforming in Time-Modulated Linear
    Arrays", IEEE Transactions on Antennas and Propagation 59(7), 2538–2545, 2011.
    doi:10.1109/TAP.2011.2152323

    Examples
    --------
    >>> import tmcore as tm
    >>> goals = tm.Goals(sll_db=-25, nulls=[tm.NullGoal(40, -70)])
    >>> tm.optimize(tm.preset("chebyshev-16"), goals, method=tm.MultiStart(restarts=2)).met
    True
    """
    asked = design if goals is None else design.with_goals(design.goals.updated(_checked(goals)))
    ties = {"symmetric": bool(symmetric), "mirrored": bool(mirrored), "locked": list(locked)}
    return _optimize(design, asked, Run(**control), ties)


@controlled
def optimize_beams(design: Design, spec: Goals, **control: Unpack[Control]) -> Result:
    r"""Form several beams at once, each on a harmonic of its own.

    It is `optimize` with one on/off pulse an element, whatever the design had. Only the harmonics
    with a beam, and their mirror orders, count as useful.

    Parameters
    ----------
    design : Design
        The design.
    spec : Goals
        Goals to add to the design's own.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If there is no goal, every static amplitude is 0, or an argument is out of range.

    Notes
    -----
    It seeks the goals' objective, but the limits come first. As in the paper's eq. 4, each figure f
    with the limit L adds to

    .. math::

        \Psi = \sum_i \max\left(0, \frac{f_i - L_i}{|L_i|}\right)^2

    References
    ----------
    L. Poli, P. Rocca, G. Oliveri and A. Massa, "Harmonic Beamforming in Time-Modulated Linear
    Arrays", IEEE Transactions on Antennas and Propagation 59(7), 2538–2545, 2011.
    doi:10.1109/TAP.2011.2152323

    Examples
    --------
    >>> import tmcore as tm
    >>> spec = tm.Goals([tm.BeamGoal(0, "sum", 0, 10), tm.BeamGoal(1, "sum", 30, 12)])
    >>> line = tm.Design(tm.LinearArray.uniform(16))
    >>> tm.optimize_beams(line, spec, method=tm.MultiStart(restarts=2)).met
    True
    """
    goals = design.goals.updated(_checked(spec))
    asked = design.replace(goals=goals, useful_harmonics=())
    if not (asked.pulses.on_off.all() or is_coded(asked)):
        asked = _half_on(asked)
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
    if not requirements(design, goals):
        raise InputError("the only goal is to null the jammers, and the scenario has none")
    limits_main = goals.sll_db is not None or goals.hpbw_deg is not None
    keeps_main = limits_main or reference_harmonic(design) in useful_orders(design)
    specification = Specification(
        before, design, assume(design, main=keeps_main, hold_stated=False), goals.objective
    )
    settings = {"spec": goals.to_dict(), **ties}
    problem = partial(TimingProblem, **ties, weights=True)
    found = solve_for_goals(problem, specification, run, "beams", settings, LIMITED_PSO)
    if is_coded(design):
        notes += unused_by_codes(goals, bool(ties.get("symmetric") or ties.get("mirrored")))
    elif not found.design.pulses.on_off.all():
        notes.append("Multi-level waveforms were kept, and only delayed.")
    elif len(found.design.pulses) < len(before.pulses) or not before.pulses.on_off.all():
        notes.append("Each element's waveform was replaced by one on/off pulse.")
    useful = analyze(found.design, ()).useful_power_percent
    if useful is not None and goals.beams:
        notes.append(f"The useful harmonics carry {useful:.1f}% of the power.")
    return specification.conclude(found, notes + beam_conflicts(design))
