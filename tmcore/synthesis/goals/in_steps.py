"""The search for any goals over whole ticks, or over the states of a code."""

from collections.abc import Sequence
from dataclasses import replace

from ...analysis.reference import reference_harmonic
from ...analysis.runnable import faults
from ...model.design import Design
from ...model.goals import Goals
from ...model.origin import Origin
from ...solvers.multistart import MultiStart
from ..hardware.rounding import in_slots, runnable, slot_edges
from ..hardware.stepped import SteppedProblem
from ..result import Result, continued
from ..running import Run
from .code_guess import code_for, with_few_switches
from .obstacles import blaming_clock, blaming_states
from .smooth import Make, Scope, first_band
from .specification import Specification


def annealer(run: Run) -> MultiStart:
    """Whatever solver the user chose, steps are searched by annealing, from as many starts."""
    return MultiStart(restarts=run.method.restarts if isinstance(run.method, MultiStart) else None)


def _stepped(
    make: Make, specification: Specification, start: Design, band: int, effort: float = 1.0
) -> SteppedProblem:
    """Steps are coarse, so the assumed limits always yield to the stated goals."""
    smooth = make(replace(specification, design=start), Scope(band, relaxed=True))
    return SteppedProblem(start, smooth.variables, smooth.term_list, specification.misses, effort)


def _best_of(problems: Sequence[SteppedProblem], run: Run, origin: Origin) -> Result:
    """The result from the most promising start."""
    problem = min(problems, key=lambda each: (not each.keeps_ties, each.cost(each.start)))
    return run.solve(problem, annealer(run), origin)[0]


def onto_clock(
    make: Make,
    specification: Specification,
    found: Result,
    run: Run,
    band: int,
    effort: float = 1.0,
) -> Result:
    """Round what a smooth search `found`, and anneal from there. It ends no worse than rounded."""
    rounded, given = runnable(found.design), specification.design
    if found.stopped or reference_harmonic(rounded) is None:
        return replace(found, design=rounded)
    starts = [rounded]
    # A design that was on the clock already may be better than any rounding.
    if not faults(given) and (given.pulses.counts == rounded.pulses.counts).all():
        starts.append(runnable(given))
    problems = [_stepped(make, specification, start, band, effort) for start in starts]
    stepped = _best_of(problems, run, rounded.origin)
    best = runnable(stepped.design)
    # The annealing also pays for nearing an assumed limit, which the judge does not mind.
    if not any(specification.misses(rounded)):
        annealed = _stepped(make, specification, best, band)
        if problems[0].objective(problems[0].start) < annealed.objective(annealed.start):
            best = rounded
    stepped = replace(stepped, design=best, requirements=found.requirements, notes=found.notes)
    return blaming_clock(specification, continued(found, stepped), found.design)


def code_search(make: Make, specification: Specification, run: Run, origin: Origin) -> Result:
    """Anneal a code, from the design's own or from the strongest one for its beams."""
    design = specification.design
    present = in_slots(runnable(design))
    band = max(first_band(specification, 1), len(slot_edges(design.hardware)) // 2)
    variables = make(replace(specification, design=present), Scope(band)).variables
    beams = specification.assumed.updated(design.goals).beams
    starts = [present]
    if variables.recoded.all():
        if beams:
            starts.append(code_for(design, beams))
        starts = [with_few_switches(start, design.goals.max_switches) for start in starts]
    starts = [start for start in starts if reference_harmonic(start) is not None]
    if not starts:
        return Result(present.replace(origin=origin))
    # Another start may have another reference harmonic, so only the judge can compare them.
    start = min(starts, key=specification.misses)
    found = _best_of([_stepped(make, specification, start, band)], run, origin)
    return blaming_states(specification, found)


def unused_by_codes(goals: Goals, is_tied: bool) -> list[str]:
    """Notes on the freedoms and the ties that a code's search has no use for."""
    lines = []
    if goals.free_phases or goals.free_amplitudes:
        lines.append("A code's search leaves the static weights as they are.")
    if is_tied:
        lines.append("A code has no one duration an element, so opposite elements were not tied.")
    return lines
