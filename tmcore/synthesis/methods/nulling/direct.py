"""Nulling for known directions: the carrier is linear in the durations, so solve for them."""

import math
from typing import NamedTuple

import numpy as np

from ....analysis.verdict import jammer_nulls
from ....cancel import Halt
from ....model.design import Design
from ....model.direction import Direction
from ....numpy_types import Floats
from ....solvers.problem import SmoothProblem
from .best_sinr import best_sinr, sinr, sinr_rows
from .feasibility import Feasible, feasible_limits, first_guide, least_loss
from .programme import CarrierModel, Programme, Rows
from .request import NullingProblem, Request

# (most elements, restarts, tangents a restart): a run takes a few seconds at any size.
_EFFORT = ((32, 24, 25), (64, 6, 21), (math.inf, 4, 17))
#: A jammer that needs a null this deep always gets an exact one.
STRONG_BELOW_DB = -60.0
# A null shallower than this can lie on the main beam's skirt.
_ON_THE_SKIRT_DB = -20.0
_SPARE_DEPTH_DB, _WORTH_DB = 0.5, 0.1


class _Plan(NamedTuple):
    """The nulls to make, each a direction and a depth (None if exact), and their limits."""

    nulls: list[tuple[Direction, float | None]]
    rows: list[Rows]
    feasible: Feasible | None


class DirectProblem(SmoothProblem, NullingProblem):
    """The durations with the least loss, under an SLL limit and with the main beam kept.

    Where nulls would cost the main beam, the cost is instead the SINR, negated.
    """

    def __init__(self, request: Request, halt: Halt) -> None:
        design = self._base = request.start
        self._request, self._carrier = request, CarrierModel(request)
        self.lower, self.upper = request.level_bounds
        self.start = request.levels
        self.periodic = np.zeros(design.elements, dtype=bool)
        self._signal, self._jamming = sinr_rows(self._carrier)
        self._first_null = (1 - 1e-9) * self._carrier.domain.resolution
        self.notes: list[str] = []
        self._plan = self._choose_plan(halt)
        self._restarts, self._tangents = next(
            row[1:] for row in _EFFORT if design.elements <= row[0]
        )
        self._fallback = self.start
        if self._plan.feasible is None:
            self._fallback, converged = best_sinr(
                self._signal, self._jamming, *request.level_bounds, halt
            )
            found = (
                "that the durations can give" if converged else "found before the solver ran out"
            )
            self.notes.append(f"{self._obstacle(self._plan)} This is the best SINR {found}.")

    @property
    def can_null(self) -> bool:
        """Whether the nulls can be had without giving the beam away."""
        return self._plan.feasible is not None

    @property
    def needs_descent(self) -> bool:
        """Whether the nulls can be had, but the array is too large to hold its sidelobes here."""
        return self.can_null and self._carrier.is_large

    def restarts(self) -> int:
        return self._restarts if self._plan.feasible else 1

    def hurry(self) -> None:
        """Take one tangent only, to keep up with a moving jammer."""
        self._tangents = 1

    def _plan_for(self, depths: list[float | None], halt: Halt) -> _Plan:
        design = self._base
        nulls = [
            (j.direction, d)
            for j, d in zip(design.scenario.jammers, depths, strict=True)
            if d is None or d < 0
        ]
        nulls += [
            (null.direction, null.depth_db) for null in design.goals.nulls if null.harmonic == 0
        ]
        rows = [self._carrier.null_rows(*null) for null in nulls]
        nearest = self._nearest_deep(nulls)[0]
        if nearest < self._first_null:
            return _Plan(nulls, rows, None)
        feasible = feasible_limits(self._request, self._carrier, rows, nearest, halt)
        return _Plan(nulls, rows, feasible)

    def _choose_plan(self, halt: Halt) -> _Plan:
        """Exact nulls, unless that costs more than some weak jammer does."""
        request, needed = self._request, jammer_nulls(self._base, self._base.goals.jammer_null_db)
        plan = self._plan_for([request.depth_db] * len(needed), halt)
        if request.depth_db is None and any(null.depth_db > STRONG_BELOW_DB for null in needed):
            depths = [
                None
                if null.depth_db <= STRONG_BELOW_DB
                else null.depth_db and null.depth_db - _SPARE_DEPTH_DB
                for null in needed
            ]
            mild = self._plan_for(depths, halt)
            if mild.feasible and (
                plan.feasible is None
                or self._merit(mild.feasible) > self._merit(plan.feasible) + _WORTH_DB
            ):
                self.notes.append(
                    "Weak jammers are only held where they do no harm: exact nulls would cost more."
                )
                plan = mild
        if plan.feasible and plan.feasible.note:
            self.notes.append(plan.feasible.note)
        return plan

    def _merit(self, feasible: Feasible) -> float:
        """In dB: the best SINR that a plan allows, less what it adds to the sidelobes."""
        return self._sinr_db(feasible.strongest) - 10 * feasible.relaxed_db

    def _nearest_deep(self, nulls: list[tuple[Direction, float | None]]) -> tuple[float, Direction]:
        """The deep null that is nearest the peak: its distance, and its direction."""
        deep = (where for where, depth in nulls if depth is None or depth < _ON_THE_SKIRT_DB)
        found = ((float(self._carrier.from_peak(where.uv)), where) for where in deep)
        return min(found, default=(math.inf, Direction(0.0)))

    def _obstacle(self, plan: _Plan) -> str:
        count, elements = len(plan.nulls), self._base.elements
        distance, direction = self._nearest_deep(plan.nulls)
        if distance < self._first_null:
            return (
                f"The jammer at {direction} is inside the main beam, where a null would take the "
                "signal with it."
            )
        if count > (most := (elements - 1) // 2):
            return f"{count} jammers are too many: {elements} durations can null about {most}."
        within = " within the band" if self._request.band is not None else ""
        if (isolation_db := self._base.hardware.isolation_db) is not None:
            within += f" on switches with {isolation_db:g} dB of isolation"
        return (
            f"No durations{within} null every jammer and keep half of the signal's field: the "
            "jammers are too many, or too near the main beam or a grating copy of it."
        )

    def _sinr_db(self, durations: Floats) -> float:
        return 10 * math.log10(sinr(self._signal, self._jamming, durations) + 1e-300)

    def _cost(self, durations: Floats, to_beat: float = math.inf) -> float:
        feasible = self._plan.feasible
        if feasible is None:
            return -self._sinr_db(durations)
        values = [(rows, np.sum(rows.matrix * durations, axis=1)) for rows in self._plan.rows]
        # The starting design may lie near a null by luck, but that is not what was asked for.
        missed = sum(
            bool((value > rows.high + 1e-5).any() or (value < rows.low - 1e-5).any())
            for rows, value in values
        )
        return feasible.cost(self.design(durations), to_beat) + 1e4 * missed

    def costs(self, points: Floats) -> Floats:
        return np.array([self._cost(point) for point in points])

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        return first_guide(index, len(self.start), rng)

    def descend(self, point: Floats, rng: np.random.Generator, halt: Halt) -> Floats:
        feasible = self._plan.feasible
        if feasible is None:
            return self._fallback
        programme = Programme(self._carrier, self._plan.rows, feasible.limits, halt)
        _, best = least_loss(programme, self._carrier, self._cost, point, self._tangents, rng)
        return feasible.strongest if best is None else best

    def design(self, point: Floats) -> Design:
        return self._request.timed(point)
