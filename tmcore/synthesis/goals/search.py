"""The one optimiser: any goals, on whichever variables a method frees, for any hardware."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ...analysis.metrics import beam
from ...analysis.reference import reference_harmonic, useful_orders
from ...analysis.runnable import faults
from ...analysis.verdict import judge
from ...limits import RIVAL_DB
from ...model.design import Design
from ...solvers.choice import solver_for
from ...solvers.multistart import MultiStart
from ...solvers.solver import Solver
from ..hardware.rounding import is_coded, runnable
from ..result import Result
from ..running import Run
from .assumptions import assume
from .in_steps import code_search, onto_clock
from .obstacles import blaming_leak
from .smooth import Make, smooth_search
from .specification import Specification


def solve_for_goals(
    make: Make,
    specification: Specification,
    run: Run,
    name: str,
    settings: Mapping[str, Any],
    *defaults: Solver,
    pulses: int = 1,
    recodes: bool = True,
) -> Result:
    """Search for timing that meets the goals, and that the design's hardware can run.

    The result is not yet concluded. `pulses` is the most that an element has, and `recodes` says
    whether the method may change the states of a code.
    """
    design, solver = specification.design, solver_for(run.method, *defaults)
    origin = run.origin(name, settings, solver)
    as_code = recodes and is_coded(design)
    if as_code:
        result, band = code_search(make, specification, run, origin), 0
    else:
        result, band = smooth_search(make, specification, run, solver, origin, pulses)
    is_missed = not result.stopped and specification.misses(result.design)[0] > 0
    if is_missed and _is_ruined(specification, result):

        def solve(easier: Specification) -> Result:
            return solve_for_goals(
                make, easier, run, name, settings, solver, pulses=pulses, recodes=recodes
            )

        easier = _without_hopeless_goals(specification, result, solve)
        easier = replace(easier, elapsed_s=result.elapsed_s + easier.elapsed_s)
        return _no_worse_than_start(specification, easier)
    if is_missed and design.hardware.leak and not as_code:
        tight = replace(specification, design=design.with_hardware(isolation_db=None))
        quiet, quick = replace(run, progress=None), MultiStart(restarts=2)
        other, _ = smooth_search(make, tight, quiet, quick, origin, pulses)
        result = blaming_leak(specification, result, other.design)
    if design.hardware.ticks is not None and not as_code:
        result = onto_clock(make, specification, result, run, band)
    return _no_worse_than_start(specification, result)


def _no_worse_than_start(specification: Specification, result: Result) -> Result:
    design = specification.design
    at_start, missed = specification.misses(design), specification.misses(result.design)
    is_worse = (missed[0] and not at_start[0]) or (any(missed) and not any(at_start))
    if not is_worse or faults(design):
        return result
    note = "The search found nothing that meets the goals as the design already did, so it stays."
    return replace(result, design=design.replace(origin=result.design.origin), notes=(note,))


def _is_ruined(specification: Specification, result: Result) -> bool:
    """Whether the main pattern had a beam, and now has none or one with a rival."""

    def has_beam(design: Design) -> bool:
        figures = beam(design, reference_harmonic(design) or 0)
        has_rival = figures.sll_db is not None and figures.sll_db > RIVAL_DB
        return figures.widest_deg is not None and not has_rival

    is_wanted = reference_harmonic(specification.design) in useful_orders(specification.design)
    return is_wanted and has_beam(specification.design) and not has_beam(result.design)


def _without_hopeless_goals(
    specification: Specification, ruined: Result, solve: Callable[[Specification], Result]
) -> Result:
    """Goals that are missed even at the cost of the beam are left out, and the rest are met."""
    design = specification.design
    rest = design.goals.without(row.source for row in judge(ruined.design) if not row.met)
    found = replace(
        ruined, design=runnable(design).replace(origin=ruined.design.origin), elapsed_s=0.0
    )
    if not rest.is_empty:
        easier = design.replace(goals=rest, useful_harmonics=design.useful_harmonics)
        # What the goals that are gone used to hold must now be assumed.
        found = solve(replace(specification, design=easier, assumed=assume(easier)))
    timed = found.design.replace(goals=design.goals, useful_harmonics=design.marked_harmonics)
    note = "Some goals are out of reach even at the cost of the beam, so they were not pursued."
    return replace(found, design=timed, notes=(note,))
