"""The paper's swarm on a user's own receiver."""

from collections.abc import Callable
from dataclasses import replace

from ....analysis.goal_report import decibels
from ....analysis.patterns import field
from ....errors import ReadingError
from ....model.design import Design
from ....model.origin import Origin
from ....model.progress import Progress
from ....model.requirement import Requirement
from ....solvers.solver import Solver
from ...hardware.rounding import runnable
from ...result import Result
from ...running import Run
from .meter import Meter
from .request import Request
from .swarm import SwarmProblem, by_swarm

#: The jamming counts as gone at this level against the signal and the noise.
GONE_DB = -25.0
_UNSEEN = (
    "The swarm reads only the total power, which cannot show how much jamming is left. "
    "Blind nulling measures that."
)


def on_the_bench(
    request: Request,
    swarm: Callable[[bool], SwarmProblem],
    meter: Meter,
    loss_term: bool,
    run: Run,
    solver: Solver,
    origin: Origin,
) -> Result:
    """A reading that fails raises a `ReadingError`, which holds the best design so far."""
    best = [runnable(request.start).replace(origin=origin)]

    def remember(step: Progress) -> None:
        best.append(step.design or best[-1])
        if run.progress:
            run.progress(step)

    def over_signal_db(design: Design) -> float:
        """A fresh reading over the power that the signal alone should give."""
        signal = design.scenario.signal
        expected = abs(field(design, 0, [signal.angle_deg], signal.phi_deg).item()) ** 2
        return decibels(meter.read(design) / (expected or 1e-300)) - signal.power_db

    try:
        before_db = over_signal_db(best[0])
        watched = replace(run, progress=remember)
        # Eq. 7 is under one half where the reading is over twice the signal.
        found, notes = by_swarm(
            swarm, loss_term, watched, solver, origin, lambda design: 3.0 - over_signal_db(design)
        )
        notes.append(
            f"The received power went from {before_db:+.1f} to {over_signal_db(found.design):+.1f} "
            f"dB against the signal's own, in {meter.readings:,} readings."
        )
    except ReadingError as error:
        error.result = _concluded(request, Result(best[-1], stopped=True), [])
        raise
    return _concluded(request, found, notes)


def _concluded(request: Request, found: Result, notes: list[str]) -> Result:
    """The nominal pattern says little of nulls that suit the real array, so they are no goal."""
    stated = request.specification.before.goals.jammer_null_db
    design = found.design.with_goals(jammer_null_db=stated)
    row = Requirement("Jamming against the signal", GONE_DB, None, assumed=True, reason=_UNSEEN)
    result = request.specification.conclude(
        replace(found, design=design), [*request.notes, *notes], [row]
    )
    return replace(result, changes=tuple(c for c in result.changes if c.key != "sinr_db"))
