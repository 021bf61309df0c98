"""Nulling the jammers of a design's scenario."""

from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from .... import checks
from ....analysis.comparison import wanted_sidebands
from ....analysis.interference import sinr_db
from ....analysis.reference import received_order, reference_harmonic
from ....analysis.verdict import SIGNAL_LEVEL, jammer_nulls, judge
from ....cancel import Halt, watching
from ....errors import InputError
from ....geometry.of_design import domain_of, manifold_of
from ....limits import FLOOR_DB
from ....model.design import Design
from ....model.goals import Goals
from ....model.origin import Origin
from ....solvers.choice import solver_for
from ....solvers.de import DE
from ....solvers.multistart import MultiStart
from ....solvers.pso import PSO
from ....solvers.solver import Solver
from ...goals.in_steps import onto_clock
from ...goals.search import solve_for_goals
from ...goals.smooth import Scope
from ...goals.specification import Specification
from ...goals.suppression import ALL, Harmonics, sideband_orders
from ...goals.timing import TimingProblem
from ...goals.translation import Translation
from ...hardware.rounding import carrier_levels, on_times, runnable
from ...result import Result
from ...running import Control, Run, controlled
from ...shaping.terms import Term
from ..shift import ShiftProblem, optimize_shift
from .bench import on_the_bench
from .best_sinr import best_sinr, sinr_rows
from .direct import STRONG_BELOW_DB, DirectProblem
from .meter import Measure, Meter
from .programme import CarrierModel
from .request import Request, before_nulling, is_linear, request_for
from .swarm import SwarmProblem, by_swarm

_WORTH_A_BEAM_DB = 3.0
_EXACT_DB = -150.0
# The share of a full search on the clock that keeps up with a moving jammer.
_TRACKING_EFFORT = 0.02


def paper_pso(elements: int) -> PSO:
    """The paper's swarm: 2N particles, with the inertia falling from 0.9 to 0.4."""
    # It gives no limit on the speed. A large array needs a low one to settle into its nulls.
    return PSO(
        particles=min(max(2 * elements, 4), 400),
        speed_limit=0.2 if elements > 64 else 0.5,
        iterations=1000,
        inertia=0.9,
        final_inertia=0.4,
    )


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
    on_harmonic: int | None = None,
    measure: Measure | None = None,
    **control: Unpack[Control],
) -> Result:
    r"""Change the durations to put nulls on the jammers of the design's scenario.

    The solver ``auto`` knows the jammers' directions. It makes the nulls with the least loss, and
    then shifts the pulses. On a sideband, and for a code, it moves the pulses too. ``pso`` and
    ``de`` are the paper's method, which sees only received powers, on the carrier.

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
    on_harmonic : int, optional
        Tunes the scenario's receiver to this harmonic, on which the nulls are then made. Without
        it, the scenario's, or else the reference harmonic.
    measure : callable, optional
        Your own receiver, for the swarm to read in place of the scenario's jammers. It takes a
        design, whose static phases include the shifters', and returns the total power at the
        carrier. The scenario's signal gives the wanted direction, and its power in the same unit.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If there is no jammer, the swarm is given a design with no carrier or with multi-level
        waveforms, or an argument is out of range.
    ReadingError
        If a reading of `measure` fails or makes no sense. It holds the best result so far.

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
    run, orders = Run(**control), sideband_orders(harmonics) or ALL
    if on_harmonic is not None:
        design = design.replace(scenario=design.scenario.replace(harmonic=on_harmonic))
    if measure is None:
        _need_jammers(design)
    elif run.method == "auto":
        run = replace(run, method="pso")
    solver = solver_for(run.method, paper_pso(design.elements), DE(generations=500))
    is_swarm = not isinstance(solver, MultiStart)
    if measure is not None and not is_swarm:
        raise InputError("only a swarm reads a measure: use pso or de, or else adapt_nulls")
    request = request_for(
        design, sll_db, depth_db, band, bool(steer), is_swarm or is_linear(design)
    )
    checks.integer("the phase shifters' bits", shifter_bits, 1, 16)
    checks.integer("the adjustable phase bits", phase_bits, 0, shifter_bits)
    bits = {"loss_term": bool(loss_term), "phase_bits": phase_bits, "shifter_bits": shifter_bits}
    settings = {**request.settings, "harmonics": orders, "steer": bool(steer), **bits}
    origin = run.origin("null", settings, solver)
    if is_swarm:
        meter = None if measure is None else Meter(measure)
        swarm = partial(SwarmProblem, request, phase_bits, shifter_bits, meter)
        if meter is not None:
            return on_the_bench(request, swarm, meter, bool(loss_term), run, solver, origin)
        return request.conclude(*by_swarm(swarm, bool(loss_term), run, solver, origin, _sinr_db))
    beam, start = request.specification.assumed.beam_on(0), request.start
    is_shaped = start.goals.beams or wanted_sidebands(start) or (beam and beam.shape != "sum")
    if is_linear(design) and not is_shaped:
        return request.conclude(*_by_programmes(request, run, solver, origin, orders))
    found = _with_all_goals(request, start, run, settings)
    is_missed = any(
        row.source[0] == "jammer_null_db" and not row.met for row in judge(found.design)
    )
    if is_missed and not found.stopped and len(manifold_of(start).polarisations) > 1:
        return request.conclude(*_despite_cross_polar(request, found, run, not is_shaped))
    return request.conclude(found)


def _despite_cross_polar(
    request: Request, found: Result, run: Run, may_reshape: bool
) -> tuple[Result, list[str]]:
    """A null in two polarisations takes twice the freedom, so the best SINR may be all there is."""
    notes = ["Each null must hold in both of these antennas' polarisations, which is far harder."]
    start = request.start
    if may_reshape and start.pulses.on_off.all() and start.pulses.counts.max() == 1:
        with watching(run.cancel) as halt:
            levels, _ = best_sinr(*sinr_rows(CarrierModel(request)), *request.level_bounds, halt)
        best = runnable(request.timed(levels)).replace(origin=found.design.origin)
        if _sinr_db(best) > _sinr_db(found.design) + _WORTH_A_BEAM_DB:
            found = replace(found, design=best, notes=())
            notes.append("This is the best SINR that was found, whatever its sidelobes.")
    return found, notes


def _sinr_db(design: Design) -> float:
    return sinr_db(design) or 0.0


def _by_programmes(
    request: Request, run: Run, solver: Solver, origin: Origin, orders: Harmonics
) -> tuple[Result, list[str]]:
    start, settings = request.start, origin.settings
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
    elif not by_descent:
        found = _onto_clock(request, found, run)
    found = shifted(replace(found, design=runnable(found.design)), orders, run)
    # The programmes hold only the nulls and the SLL, and give up only so much of the beam for them.
    # A signal outside the beam calls for steering: on-times reach it only by ruining the beam.
    missed = [row.name for row in judge(found.design) if not row.met]
    if missed and SIGNAL_LEVEL not in missed and not (found.stopped or by_descent):
        second = _with_all_goals(request, found.design, run, settings)
        if request.specification.misses(second.design)[0] == 0:
            found, notes = replace(second, elapsed_s=found.elapsed_s + second.elapsed_s), []
    return found, notes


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
    is_worse = (sinr_db(nulled) or FLOOR_DB) < (sinr_db(request.start) or FLOOR_DB)
    return is_worse and all(row.met for row in others)


class LeastLossProblem(TimingProblem):
    """The least loss, with a price on the gain, as in the linear programmes."""

    def objectives(self, translation: Translation) -> list[Term]:
        order = received_order(self.specification.design)
        return [*translation.objectives(), translation.gain_objective(order, 1.0)]


def _with_exact_nulls(request: Request, start: Design) -> Specification:
    needed = jammer_nulls(start, start.goals.jammer_null_db) if request.depth_db is None else []
    exact = [
        null.replace(depth_db=_EXACT_DB) for null in needed if null.depth_db <= STRONG_BELOW_DB
    ]
    return replace(
        request.specification,
        design=start,
        assumed=request.specification.assumed.replace(nulls=dict.fromkeys(exact)),
    )


def _with_all_goals(request: Request, start: Design, run: Run, settings: dict[str, Any]) -> Result:
    """Null with the general optimiser, for goals that are not linear in the durations."""
    make = partial(LeastLossProblem, bounds=request.bounds)
    return solve_for_goals(make, _with_exact_nulls(request, start), run, "null", settings)


def _onto_clock(request: Request, found: Result, run: Run, effort: float = 1.0) -> Result:
    """Rounding fills the nulls, and a search of the ticks wins them back."""
    if found.design.hardware.ticks is None:
        return found
    make = partial(LeastLossProblem, bounds=request.bounds)
    return onto_clock(make, _with_exact_nulls(request, request.start), found, run, 2, effort)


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
        If there is no jammer, or an argument is out of range.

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
    start, once = before_nulling(last), Run(method=MultiStart(restarts=1))
    request = request_for(start, sll_db, depth_db, band, True, is_linear(start)).following(last)
    problem = DirectProblem(request, Halt()) if is_linear(start) else None
    if problem is None or problem.needs_descent:
        return request.conclude(_with_all_goals(request, request.start, once, request.settings))
    problem.hurry()
    request, rng = request.for_carrier_alone(), np.random.default_rng(0)
    guide = np.clip(carrier_levels(last, on_times(last)), 0.25, 0.75)
    nulled = problem.design(problem.descend(guide, rng, Halt()))
    is_given_up = depth_db is None and _is_worse_than_none(request, nulled)
    nulled = request.start if is_given_up else nulled
    if nulled.pulses.duration.any() and not wanted_sidebands(nulled):
        shifts = ShiftProblem(
            Specification(nulled, nulled.with_goals(Goals()), Goals(), harmonics=(1, 2)), Scope(2)
        )
        moved = shifts.design(shifts.nudge(shifts.near_start(0.01, rng)))
        nulled = nulled.replace(pulses=moved.pulses)
    found = Result(nulled.replace(origin=Origin("null", request.settings)))
    if not is_given_up:
        found = replace(_onto_clock(request, found, once, _TRACKING_EFFORT), history=())
    return request.conclude(replace(found, design=runnable(found.design)), problem.notes)
