"""Any goals as a problem, and its solution where an edge may come at any instant."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...analysis.bounds import worst_sideband
from ...analysis.metrics import sideband_level_db
from ...analysis.reference import useful_orders
from ...analysis.verdict import null_depth_db
from ...cancel import Halt
from ...limits import FLOOR_DB, MAX_HARMONIC
from ...model.origin import Origin
from ...numpy_types import Floats
from ...solvers.multistart import MultiStart
from ...solvers.problem import Entrant
from ...solvers.pso import PSO
from ...solvers.solver import Solver
from ..result import Result
from ..running import Run
from ..shaping.problem import ShapingProblem
from ..shaping.terms import Term
from ..shaping.variables import Variables
from .sharpening import sharpened
from .specification import Specification
from .translation import DEEPEST_NULL_DB, Translation

#: The swarm for problems that have limits.
LIMITED_PSO = PSO(particles=20, inertia=0.9, final_inertia=0.4, speed_limit=0.1)
# What a point pays if the judge finds a miss that the optimiser's grid did not show.
_HIDDEN_MISS_COST = 10.0
# And for a stated goal where assumed limits yield: more than all of those can cost.
_STATED_MISS_COST = 1000.0
_NEARLY_NULLED_DB = -55.0
_SAME_LEVEL_DB = 0.02


class Scope(NamedTuple):
    """How one round of the search differs from the next."""

    #: The highest unwanted order that the cost covers.
    band: int
    #: Whether beams may widen, and assumed limits yield to the stated goals.
    relaxed: bool = False
    #: The point that an earlier round reached.
    start: Floats | None = None
    #: Whether the assumed limits that `start` misses are moved to where it has them.
    settled: bool = False


class GoalProblem(ShapingProblem):
    """A method supplies the variables, and may bring its own guesses and kicks."""

    def __init__(self, specification: Specification, variables: Variables, scope: Scope) -> None:
        self.specification = specification
        self._resumed, self._relaxed = scope.start is not None, scope.relaxed
        translation = Translation(specification, variables, scope.band, scope.relaxed)
        self._deep_nulls = [null for null in translation.nulls if null.depth_db < DEEPEST_NULL_DB]
        limits = translation.limits()
        self._is_limited = bool(limits)
        if scope.settled and scope.start is not None:
            reached = ShapingProblem(variables, limits).values(scope.start).tolist()
            limits = [term.settled_at(value) for term, value in zip(limits, reached, strict=True)]
        super().__init__(variables, [*self.objectives(translation), *limits])
        if scope.start is not None:
            self.start = scope.start

    def objectives(self, translation: Translation) -> list[Term]:
        return translation.objectives()

    def fresh_guess(self, index: int, rng: np.random.Generator) -> Floats:
        return super().guess(index, rng)

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        return self.start if self._resumed and index == 0 else self.fresh_guess(index, rng)

    def near_start(self, spread: float, rng: np.random.Generator) -> Floats:
        return self.inside(
            self.start + rng.normal(0, spread, len(self.start)) * (self.upper - self.lower)
        )

    def inside(self, point: Floats) -> Floats:
        return np.where(self.periodic, point % 1, np.clip(point, self.lower, self.upper))

    def finish(self, entrant: Entrant, halt: Halt) -> Floats:
        point = super().finish(entrant, halt)
        if not self._deep_nulls:
            return point
        design = self.design(point)
        near = [
            n for n in self._deep_nulls if (null_depth_db(design, n) or 0.0) < _NEARLY_NULLED_DB
        ]
        return self.inside(sharpened(self.variables, point, near)) if near else point

    def cost(self, point: Floats) -> float:
        cost = super().cost(point)
        if not self._is_limited:
            return cost
        stated, assumed = self.specification.misses(self.design(point))
        if self._relaxed and stated:
            return cost + _STATED_MISS_COST
        return cost + _HIDDEN_MISS_COST if stated or assumed else cost


Make = Callable[[Specification, Scope], GoalProblem]


def smooth_search(
    make: Make, specification: Specification, run: Run, solver: Solver, origin: Origin, pulses: int
) -> tuple[Result, int]:
    """Solve, and go on while a harmonic beyond the band matters or more room could meet the goals.

    Stated goals come first. Where the assumed limits are in their way, those yield at a price.
    With the result comes the band that it needed. `pulses` is the most that an element has.
    """
    rounds: list[Result] = []

    def search(scope: Scope) -> tuple[Result, Scope]:
        result, point = run.solve(make(specification, scope), solver, origin)
        rounds.append(result)
        scope = scope._replace(start=point)
        band = scope.band if result.stopped else _band_needed(specification, result, scope.band)
        return search(scope._replace(band=band)) if band > scope.band else (result, scope)

    result, scope = search(Scope(first_band(specification, pulses)))
    missed, relaxed = specification.misses(result.design), scope._replace(relaxed=True)
    # A swarm's second run is dear, and only worth it if an assumed limit was in the way.
    wants_room = any(missed) if isinstance(solver, MultiStart) else missed[1] > 0
    if (
        wants_room
        and not result.stopped
        and make(specification, relaxed).term_list != make(specification, scope).term_list
    ):
        second, relaxed = search(relaxed)
        is_counted = specification.design.goals.max_switches is not None
        if is_counted and specification.misses(second.design)[1] and not second.stopped:
            # Descents that strain for a limit out of reach all keep the wrong few switches.
            second, _ = search(relaxed._replace(settled=True))
        if missed[0] or not specification.misses(second.design)[0]:
            result = second
    elapsed_s = sum(each.elapsed_s for each in rounds)
    return replace(result, elapsed_s=elapsed_s, stopped=rounds[-1].stopped), relaxed.band


def first_band(specification: Specification, pulses: int) -> int:
    """Harmonics fall as 1/h, so the worst is usually among the lowest few that are unwanted."""
    useful = useful_orders(specification.design)
    unwanted = (h for h in range(1, MAX_HARMONIC + 1) if h not in useful or -h not in useful)
    count = 4 if pulses == 1 else 3 * pulses + 4
    return max(islice(unwanted, count))


def _band_needed(specification: Specification, result: Result, band: int) -> int:
    design, cap = result.design, specification.design.goals.other_sbl_db
    lowers_all = specification.harmonics is None and specification.objective == "sidebands"
    worst = worst_sideband(design, unwanted=True) if lowers_all or cap is not None else None
    if worst is None or abs(worst.order) <= band:
        return band
    useful = useful_orders(design)
    covered = sideband_level_db(design, [h for h in range(1, band + 1) if h not in useful])
    bar = covered or FLOOR_DB
    if cap is not None and not lowers_all:
        bar = max(cap, bar)
    if worst.level_db <= bar + _SAME_LEVEL_DB:
        return band
    return min(MAX_HARMONIC, max(2 * band, abs(worst.order)))
