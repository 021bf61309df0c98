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
    """Change the durations, each by at most `band`, to null the jammers of `design.scenario`.

    If the signal is off the carrier's beam, the static phases first `steer` the beam to it.

    `auto` knows the jammers' directions. It makes nulls of `depth_db` (exact, if None) with the
    least loss under `sll_db` (by default the starting design's, or 1 dB more if untapered), then
    shifts the pulses to lower the `harmonics`.

    `pso` and `de` are blind, as in the paper: they see only the received powers. They maximise
    eq. 7, with eq. 8's `loss_term`, and eq. 10's term if `sll_db` is given. They also set the
    lowest `phase_bits` of phase shifters with `shifter_bits` bits.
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
    by_descent = problem.needs_descent or (problem.can_null and domain_of(start).dimensions > 1)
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
    """Null the jammers of `last.scenario` quickly, going on from `last`'s durations and shifts.

    The band and the default SLL refer to the design before any nulling, which `last` remembers.
    Other goals are judged, but not pursued.
    """
    _need_jammers(last)
    request = request_for(before_nulling(last), sll_db, depth_db, band)
    problem = DirectProblem(request, Halt())
    if problem.needs_descent:
        once = Run(method=MultiStart(restarts=1))
        return request.conclude(_with_all_goals(request, request.start, once, request.settings))
    problem.hurry()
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
