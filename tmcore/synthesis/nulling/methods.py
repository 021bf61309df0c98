"""Nulling the jammers of a design's scenario."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ... import checks
from ...cancel import Cancel, Halt
from ...errors import InputError
from ...model.design import Design
from ...model.origin import Origin
from ...model.progress import OnProgress
from ...model.pulses import Pulses
from ...solvers.choice import solver_for
from ...solvers.de import DE
from ...solvers.multistart import MultiStart
from ...solvers.pso import PSO
from ...solvers.solver import Solver
from ..result import Result
from ..running import run
from ..shift import ShiftProblem, optimize_shift
from ..sidebands import sideband_orders
from .blind import BlindProblem
from .direct import DirectProblem
from .request import Request, starting_design

#: The linear programmes are dense, and beyond this size take minutes.
MAX_DIRECT_ELEMENTS = 512


def paper_pso(elements: int) -> PSO:
    """The paper's swarm: 2N particles, with the inertia falling from 0.9 to 0.4."""
    return PSO(
        particles=min(max(2 * elements, 4), 400), iterations=500, inertia=0.9, final_inertia=0.4
    )


def _request(
    design: Design, sll_db: float | None, depth_db: float | None, band: float | None
) -> Request:
    if not design.scenario.jammers:
        raise InputError("the scenario has no jammer to null: add at least one")
    return Request(
        checks.optional(checks.level_below_peak, "the SLL limit", sll_db),
        checks.optional(checks.level_below_peak, "the null depth", depth_db),
        checks.optional(checks.positive, "the band around the durations", band, 1),
    )


def _start_settings(design: Design) -> dict[str, Any]:
    return {"start_durations": design.pulses.on_time, "start_phases_deg": design.array.phases_deg}


def before_nulling(design: Design) -> Design:
    """The design that a nulled one was made from, with the present scenario; any other as it is."""
    settings = design.origin.settings
    if (
        design.origin.method != "null"
        or settings.get("edited")
        or "start_durations" not in settings
    ):
        return design
    durations = checks.numbers("the starting durations", settings["start_durations"], 0, 1 + 1e-6)
    array = design.array.replace(phases_deg=settings.get("start_phases_deg", 0.0))
    return design.replace(array=array, pulses=Pulses(duration=np.minimum(durations, 1.0)))


def _direct(design: Design, request: Request) -> DirectProblem:
    if design.elements > MAX_DIRECT_ELEMENTS:
        raise InputError(
            f"the auto method nulls at most {MAX_DIRECT_ELEMENTS} elements; use pso for more"
        )
    return DirectProblem(starting_design(design), request)


def optimize_null(
    design: Design,
    *,
    sll_db: float | None = None,
    depth_db: float | None = None,
    band: float | None = None,
    harmonics: Iterable[int] = (1, 2),
    loss_term: bool = True,
    phase_bits: int = 0,
    shifter_bits: int = 6,
    method: str | Solver = "auto",
    seed: int = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    executor: Executor | None = None,
) -> Result:
    """Change the durations, each by at most `band`, to null the jammers of `design.scenario`.

    `auto` knows the jammers' directions. It makes nulls of `depth_db` (exact, if None) with the
    least loss under `sll_db` (by default the starting design's, or 1 dB more if untapered), then
    shifts the pulses to lower
    the `harmonics`.

    `pso` and `de` are blind, as in the paper: they see only the received powers. They maximise
    eq. 7, with eq. 8's `loss_term`, and eq. 10's term if `sll_db` is given. They also set the
    lowest `phase_bits` of phase shifters with `shifter_bits` bits.
    """
    request, orders = _request(design, sll_db, depth_db, band), sideband_orders(harmonics)
    checks.integer("the phase shifters' bits", shifter_bits, 1, 16)
    checks.integer("the adjustable phase bits", phase_bits, 0, shifter_bits)
    solver = solver_for(method, paper_pso(design.elements), DE(generations=500))
    bits = {"loss_term": bool(loss_term), "phase_bits": phase_bits, "shifter_bits": shifter_bits}
    settings = {**asdict(request), "harmonics": orders, **bits, **_start_settings(design)}
    knows_directions = isinstance(solver, MultiStart)
    problem = (
        _direct(design, request)
        if knows_directions
        else BlindProblem(starting_design(design), request, loss_term, phase_bits, shifter_bits)
    )
    result = run(
        problem,
        solver,
        "null",
        settings,
        seed=seed,
        progress=progress,
        cancel=cancel,
        executor=executor,
    )
    if not knows_directions or result.stopped:
        return result
    shifted = optimize_shift(result.design, orders, seed=seed, cancel=cancel, executor=executor)
    return replace(
        result,
        design=shifted.design.replace(origin=result.design.origin),
        elapsed_s=result.elapsed_s + shifted.elapsed_s,
        stopped=shifted.stopped,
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
    """
    request = _request(last, sll_db, depth_db, band)
    start = before_nulling(last)
    problem = _direct(start, request)
    problem.hurry()
    rng = np.random.default_rng(0)
    durations = problem.descend(np.clip(last.pulses.on_time, 0.25, 0.75), rng, Halt())
    first = np.cumsum(last.pulses.counts) - last.pulses.counts
    nulled = problem.design(durations).with_pulses(start=last.pulses.start[first])
    if durations.any():
        shifts = ShiftProblem(nulled, (1, 2))
        nulled = shifts.design(shifts.nudge(shifts.start + rng.normal(0, 0.01, len(shifts.start))))
    nulled = nulled.replace(origin=Origin("null", {**asdict(request), **_start_settings(start)}))
    return Result(nulled, tuple(problem.requirements(nulled)), tuple(problem.notes(nulled)))
