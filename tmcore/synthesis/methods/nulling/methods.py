"""Nulling the jammers of a design's scenario."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from .... import checks
from ....analysis.comparison import wanted_sidebands
from ....analysis.interference import sinr_db
from ....analysis.reference import reference_harmonic
from ....analysis.verdict import SIGNAL_LEVEL, jammer_nulls, judge
from ....cancel import Halt, watching
from ....errors import InputError
from ....geometry.of_design import domain_of
from ....model.design import Design
from ....model.goals import Goals
from ....model.origin import Origin
from ....solvers.choice import solver_for
from ....solvers.de import DE
from ....solvers.multistart import MultiStart
from ....solvers.pso import PSO
from ....solvers.solver import Solver
from ...goals.search import Scope, solve_for_goals
from ...goals.specification import Specification
from ...goals.suppression import ALL, Harmonics, sideband_orders
from ...goals.timing import TimingProblem
from ...goals.translation import Translation
from ...result import Result
from ...running import Control, Run, controlled
from ...shaping.terms import Term
from ..shift import ShiftProblem, optimize_shift
from .direct import STRONG_BELOW_DB, DirectProblem
from .request import Request, before_nulling, request_for
from .swarm import SwarmProblem

_EXACT_DB = -150.0
RAN_AGAIN = "With the loss term the swarm made no null, so it was run again without."


def paper_pso(elements: int) -> PSO:
    """The paper's swarm: 2N particles, with the inertia falling from 0.9 to 0.4."""
    # It gives no limit on the speed. A large array needs a low one to settle into its nulls.
    sizes = {
        "particles": min(max(2 * elements, 4), 400),
        "speed_limit": 0.2 if elements > 64 else 0.5,
    }
    return PSO(**sizes, iterations=1000, inertia=0.9, final_inertia=0.4)


def _need_jammers(design: Design) -> None:
    if not design.scenario.jammers:
        raise InputError("the scenario has no jammer to null: add at least one")


@controlled
def optimize_null(
    design: Design,
    *,
    sll_db: float | None = None,
    depth_db: float | None = None,
    band: float | None = None,
    harmonics: Harmonics = (1, 2),
    steer: bool = True,
    loss_term: bool = True,
    phase_bits: int = 0,
    shifter_bits: int = 6,
    **control: Unpack[Control],
) -> Result:
    r"""Change the durations to put nulls on the jammers of the design's scenario.

    The solver ``auto`` knows the jammers' directions. It makes the nulls with the least loss, and
    then shifts the pulses. ``pso`` and ``de`` are the paper's method, which sees only received
    powers.

    Parameters
    ----------
    design : Design
        The design.
    sll_db : float, optional
        The carrier's highest sidelobe, in dB. Without it, ``auto`` keeps the design's own, or 1 dB
        more if that is untapered.
    depth_db : float, optional
        The nulls' depth, in dB against the peak. Without it, they are exact.
    band : float, optional
        The most that a duration may change, in periods. Without it, there is no limit.
    harmonics : int or iterable of int or str, default (1, 2)
        The orders to lower afterwards, by shifting the pulses, or ``"all"``.
    steer : bool, default True
        Whether the static phases first steer the beam to a signal that is off it.
    loss_term : bool, default True
        Whether the swarm's cost includes the loss.
    phase_bits : int, default 0
        How many of the phase shifters' lowest bits the swarm may set.
    shifter_bits : int, default 6
        How many bits the phase shifters have.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If there is no jammer, the design has no carrier or has multi-level waveforms, or an
        argument is out of range.

    Notes
    -----
    The carrier is linear in the durations, so ``auto`` solves linear programmes with, for each
    jammer,

    .. math::

        \sum_n w_n \tau_n\,e_n(\theta_j) = 0

    The swarm maximises the paper's eq. 7, the signal's share of the received power. It adds eq. 8's
    share of the power that is in the carrier, and eq. 10's term if `sll_db` is given.

    References
    ----------
    L. Poli, P. Rocca, G. Oliveri and A. Massa, "Adaptive Nulling in Time-Modulated Linear Arrays
    with Minimum Power Losses", IET Microwaves, Antennas & Propagation, 2011.

    Examples
    --------
    >>> import tmcore as tm
    >>> scenario = tm.Scenario(jammers=[tm.Source(40, power_db=30)])
    >>> design = tm.preset("chebyshev-16").replace(scenario=scenario)
    >>> result = tm.optimize_null(design, method=tm.MultiStart(restarts=2))
    >>> tm.null_depths_db(result.design)[0] < -100
    True
    """
    _need_jammers(design)
    run, orders = Run(**control), sideband_orders(harmonics) or ALL
    request = request_for(design, sll_db, depth_db, band, bool(steer))
    checks.integer("the phase shifters' bits", shifter_bits, 1, 16)
    checks.integer("the adjustable phase bits", phase_bits, 0, shifter_bits)
    solver = solver_for(run.method, paper_pso(design.elements), DE(generations=500))
    bits = {"loss_term": bool(loss_term), "phase_bits": phase_bits, "shifter_bits": shifter_bits}
    settings = {**request.settings, "harmonics": orders, "steer": bool(steer), **bits}
    origin = run.origin("null", settings, solver)
    if not isinstance(solver, MultiStart):
        swarm = partial(
            SwarmProblem,
            request,
            settings["sll_db"],
            phase_bits=phase_bits,
            shifter_bits=shifter_bits,
        )
        return request.conclude(*_by_swarm(swarm, bool(loss_term), run, solver, origin))
    beam, start = request.specification.assumed.beam_on(0), request.start
    is_shaped = start.goals.beams or wanted_sidebands(start) or (beam and beam.shape != "sum")
    if is_shaped:
        return request.conclude(_with_all_goals(request, start, run, settings))

    with watching(run.cancel) as halt:
        problem = DirectProblem(request, halt)
    # A programme gives the beam one reach all round, so over a disc a descent finds more gain.
    # But it would ruin the beam to reach a signal that is outside it.
    is_in_beam = all(row.met for row in judge(start) if row.name == SIGNAL_LEVEL)
    gains_more = problem.can_null and is_in_beam and domain_of(start).dimensions > 1
    by_descent = problem.needs_descent or gains_more
    if by_descent:
        found, notes = _with_all_goals(request, start, run, settings), []
    else:
        found, notes = run.solve(problem, solver, origin)[0], problem.notes
    if request.depth_db is None and _is_worse_than_none(request, found.design):
        found = replace(found, design=start.replace(origin=origin))
        notes = ["Nulling would cost more signal than it saves in jamming, so the durations stay."]
    found = shifted(found, orders, run)
    # The programmes hold only the nulls and the SLL, and give up only so much of the beam for them.
    # A signal outside the beam calls for steering: on-times reach it only by ruining the beam.
    missed = [row.name for row in judge(found.design) if not row.met]
    if missed and SIGNAL_LEVEL not in missed and not (found.stopped or by_descent):
        second = _with_all_goals(request, found.design, run, settings)
        if request.specification.misses(second.design)[0] == 0:
            found, notes = replace(second, elapsed_s=found.elapsed_s + second.elapsed_s), []
    return request.conclude(found, notes)


def _by_swarm(
    swarm: Callable[[bool], SwarmProblem], loss_term: bool, run: Run, solver: Solver, origin: Origin
) -> tuple[Result, list[str]]:
    """While the jammers outweigh the signal eq. 7 is all but flat, and the loss term can hold the
    swarm there. A receiver can tell that it has, so the swarm then starts again without it."""
    first, _ = run.solve(swarm(loss_term), solver, origin)
    if first.stopped or not loss_term or (sinr_db(first.design) or 0.0) >= 0:
        return first, []
    second, _ = run.solve(swarm(False), solver, origin)
    if (sinr_db(second.design) or 0.0) <= (sinr_db(first.design) or 0.0):
        return replace(first, stopped=second.stopped), []
    last = first.history[-1]
    later = (
        replace(s, iteration=s.iteration + last.iteration, elapsed_s=s.elapsed_s + last.elapsed_s)
        for s in second.history
    )
    history, elapsed_s = (*first.history, *later), first.elapsed_s + second.elapsed_s
    return replace(second, history=history, elapsed_s=elapsed_s), [RAN_AGAIN]


def shifted(found: Result, harmonics: Harmonics, run: Run) -> Result:
    """A nulled design with its pulses moved to lower the sidebands. The nulls stay."""
    if found.stopped or reference_harmonic(found.design) != 0:
        return found
    moved = optimize_shift(
        found.design, harmonics, seed=run.seed, cancel=run.cancel, executor=run.executor
    )
    design = found.design.replace(pulses=moved.design.pulses)
    return replace(
        found, design=design, elapsed_s=found.elapsed_s + moved.elapsed_s, stopped=moved.stopped
    )


def _is_worse_than_none(request: Request, nulled: Design) -> bool:
    """Whether the start has the better SINR, and misses no goal but the nulls."""
    others = (
        row
        for row in request.specification.requirements(request.start)
        if row.source[0] != "jammer_null_db"
    )
    return (sinr_db(nulled) or -300.0) < (sinr_db(request.start) or -300.0) and all(
        row.met for row in others
    )


class LeastLossProblem(TimingProblem):
    """The least loss, with a price on the gain, as in the linear programmes."""

    def objectives(self, translation: Translation) -> list[Term]:
        return [*translation.objectives(), translation.gain_objective(0, 1.0)]


def _with_all_goals(request: Request, start: Design, run: Run, settings: dict[str, Any]) -> Result:
    """Null with the general optimiser, for goals that are not linear in the durations."""
    needed = jammer_nulls(start, start.goals.jammer_null_db) if request.depth_db is None else []
    exact = [
        null.replace(depth_db=_EXACT_DB) for null in needed if null.depth_db <= STRONG_BELOW_DB
    ]
    specification = replace(
        request.specification,
        design=start,
        assumed=request.specification.assumed.replace(nulls=dict.fromkeys(exact)),
    )
    return solve_for_goals(
        partial(LeastLossProblem, bounds=request.bounds), specification, run, "null", settings
    )


def track_nulls(
    last: Design,
    *,
    sll_db: float | None = None,
    depth_db: float | None = None,
    band: float | None = None,
) -> Result:
    r"""Null jammers that have moved, quickly, going on from an earlier design's timing.

    Goals other than the nulls and the SLL are judged, but not pursued.

    Parameters
    ----------
    last : Design
        The earlier design, with the scenario as it is now. It remembers the design before any
        nulling, to which `band` and the default SLL refer.
    sll_db : float, optional
        The carrier's highest sidelobe, in dB. Without it, the design's own.
    depth_db : float, optional
        The nulls' depth, in dB against the peak. Without it, they are exact.
    band : float, optional
        The most that a duration may change, in periods. Without it, there is no limit.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If there is no jammer, the design has no carrier or has multi-level waveforms, or an
        argument is out of range.

    Notes
    -----
    It solves one linear programme of `optimize_null`, on the tangent to the loss at the last
    durations:

    .. math::

        \min_\tau \sum_n |w_n|^2 (1 - 2\tau_n^{\mathrm{last}})\,\tau_n

    References
    ----------
    L. Poli, P. Rocca, G. Oliveri and A. Massa, "Adaptive Nulling in Time-Modulated Linear Arrays
    with Minimum Power Losses", IET Microwaves, Antennas & Propagation, 2011.

    Examples
    --------
    >>> import tmcore as tm
    >>> design = tm.preset("chebyshev-16")
    >>> for angle in (40, 42, 44):
    ...     scenario = tm.Scenario(jammers=[tm.Source(angle, 30)])
    ...     design = tm.track_nulls(design.replace(scenario=scenario)).design
    >>> tm.null_depths_db(design)[0] < -100
    True
    """
    _need_jammers(last)
    request = request_for(before_nulling(last), sll_db, depth_db, band).following(last)
    problem = DirectProblem(request, Halt())
    if problem.needs_descent:
        once = Run(method=MultiStart(restarts=1))
        return request.conclude(_with_all_goals(request, request.start, once, request.settings))
    problem.hurry()
    request = request.for_carrier_alone()
    rng = np.random.default_rng(0)
    nulled = problem.design(problem.descend(np.clip(last.pulses.on_time, 0.25, 0.75), rng, Halt()))
    if depth_db is None and _is_worse_than_none(request, nulled):
        nulled = request.start
    if nulled.pulses.duration.any() and not wanted_sidebands(nulled):
        shifts = ShiftProblem(
            Specification(nulled, nulled.with_goals(Goals()), Goals(), harmonics=(1, 2)), Scope(2)
        )
        moved = shifts.design(shifts.nudge(shifts.near_start(0.01, rng)))
        nulled = nulled.replace(pulses=moved.pulses)
    return request.conclude(
        Result(nulled.replace(origin=Origin("null", request.settings))), problem.notes
    )
