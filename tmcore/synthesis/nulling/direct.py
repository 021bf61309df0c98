"""Nulling for known directions: the carrier is linear in the durations, so solve for them."""

import math
from typing import NamedTuple

import numpy as np

from ...analysis.interference import source_angles_deg, source_powers
from ...analysis.metrics import analyze
from ...analysis.verdict import beam_resolution, jammer_nulls
from ...arrays import Floats
from ...cancel import Halt
from ...model.design import Design
from ...solvers.problem import SmoothProblem
from ..shaping.terms import sine
from .programme import Geometry, Programme, Rows
from .request import NullingProblem, Request
from .room import Room, find_room, tangent, thrown_over

# (most elements, restarts, tangents a restart): a run takes a few seconds at any size.
_EFFORT = ((32, 24, 24), (64, 6, 20), (128, 4, 16), (256, 2, 3), (math.inf, 1, 1))
#: A jammer that needs a null this deep always gets an exact one.
STRONG_BELOW_DB = -60.0
# A null shallower than this can lie on the main beam's skirt.
_ON_THE_SKIRT_DB = -20.0
_SPARE_DEPTH_DB, _WORTH_DB = 0.5, 0.1


class _Plan(NamedTuple):
    """The nulls to make, each an angle and a depth (None if exact), and the room that they need."""

    nulls: list[tuple[float, float | None]]
    rows: list[Rows]
    room: Room | None


class DirectProblem(SmoothProblem, NullingProblem):
    """The durations with the least loss, under an SLL limit and with the main beam kept.

    The loss Σ τ(1 - τ) is concave, so each descent solves a short chain of linear programmes,
    each on the tangent at the last one's answer. Where nulls would cost the main beam, the cost
    is instead the SINR, negated.
    """

    def __init__(self, request: Request, halt: Halt) -> None:
        design = self._base = request.start
        self._request, self._geometry = request, Geometry(request)
        self.lower, self.upper = request.bounds
        self.start, self.periodic = (
            design.pulses.duration.copy(),
            np.zeros(design.elements, dtype=bool),
        )
        sines = np.sin(np.radians(source_angles_deg(design.scenario)))
        self._signal, self._jammers = (
            self._geometry.in_phase(sines[0]),
            self._geometry.fields(sines[1:]),
        )
        self._powers = source_powers(design.scenario) * self._geometry.scale**2
        self._first_null = (1 - 1e-9) * beam_resolution(design.array)
        self.notes: list[str] = []
        self._plan = self._choose_plan(halt)
        _, self._restarts, self._linearisations = next(
            row for row in _EFFORT if design.elements <= row[0]
        )

    def restarts(self) -> int:
        return self._restarts if self._plan.room else 1

    def hurry(self) -> None:
        """Take one tangent only, to keep up with a moving jammer."""
        self._linearisations = 0

    def _plan_for(self, depths: list[float | None], halt: Halt) -> _Plan:
        design = self._base
        nulls = [
            (j.angle_deg, d)
            for j, d in zip(design.scenario.jammers, depths, strict=True)
            if d is None or d < 0
        ]
        nulls += [
            (null.angle_deg, null.depth_db) for null in design.goals.nulls if null.harmonic == 0
        ]
        rows = [self._geometry.null_rows(*null) for null in nulls]
        nearest = self._nearest_deep(nulls)[0]
        if nearest < self._first_null:
            return _Plan(nulls, rows, None)
        return _Plan(nulls, rows, find_room(self._request, self._geometry, rows, nearest, halt))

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
            if mild.room and (
                plan.room is None or self._merit(mild.room) > self._merit(plan.room) + _WORTH_DB
            ):
                self.notes.append(
                    "Weak jammers are only held where they do no harm: exact nulls would cost more."
                )
                plan = mild
        if plan.room is None:
            self.notes.append(
                f"{self._obstacle(plan)} This is the best SINR that the durations can give."
            )
        elif plan.room.note:
            self.notes.append(plan.room.note)
        return plan

    def _merit(self, room: Room) -> float:
        """In dB: the best SINR that a plan allows, less what it adds to the sidelobes."""
        return 10 * math.log10(self._sinr(room.strongest) + 1e-300) - 10 * room.relaxed_db

    def _nearest_deep(self, nulls: list[tuple[float, float | None]]) -> tuple[float, float]:
        """How far in sin θ the deep null nearest the peak is from it, and its angle."""
        deep = (angle for angle, depth in nulls if depth is None or depth < _ON_THE_SKIRT_DB)
        return min(((abs(sine(a) - self._geometry.aim), a) for a in deep), default=(math.inf, 0.0))

    def _obstacle(self, plan: _Plan) -> str:
        count, elements = len(plan.nulls), self._base.elements
        distance, angle = self._nearest_deep(plan.nulls)
        if distance < self._first_null:
            return (
                f"The jammer at {angle:g}° is inside the main beam, where a null would take the "
                "signal with it."
            )
        if count > (elements - 1) // 2:
            most = (elements - 1) // 2
            return f"{count} jammers are too many: {elements} durations can null about {most}."
        within = " within the band" if self._request.band is not None else ""
        return (
            f"No durations{within} null every jammer and keep half of the signal's field: the "
            "jammers are too many, or too near the main beam or a grating copy of it."
        )

    def _sinr(self, durations: Floats) -> float:
        jamming = np.sum(self._powers[1:] * np.abs(np.sum(self._jammers * durations, 1)) ** 2)
        return float(self._powers[0] * np.sum(self._signal * durations) ** 2 / (jamming + 1))

    def _cost(self, durations: Floats) -> float:
        room = self._plan.room
        if room is None:
            return -10 * math.log10(self._sinr(durations) + 1e-300)
        values = [(rows, np.sum(rows.matrix * durations, axis=1)) for rows in self._plan.rows]
        # The starting design may lie near a null by luck, but that is not what was asked for.
        missed = sum(
            bool((value > rows.high + 1e-5).any() or (value < rows.low - 1e-5).any())
            for rows, value in values
        )
        return room.cost(analyze(self.design(durations), ()), durations) + 1e4 * missed

    def costs(self, points: Floats) -> Floats:
        return np.array([self._cost(point) for point in points])

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        """Where to take the first tangent. At one half it is flat: the most main beam wins."""
        flat = np.full(len(self.start), 0.5)
        if index % 2:
            return rng.uniform(0.2, 0.8, len(flat))
        return thrown_over(flat, rng) if index else flat

    def descend(self, point: Floats, rng: np.random.Generator, halt: Halt) -> Floats:
        room = self._plan.room
        if room is None:
            return self._best_sinr()
        programme = Programme(self._geometry, self._plan.rows, room.limits, halt)
        best, guide = (math.inf, room.strongest), point
        # A tangent that gains nothing ends a chain; the next begins with a switch thrown over.
        for _ in range(1 + self._linearisations):
            found = programme.solve(tangent(self._geometry, guide))
            if found is None or halt.is_set():
                break
            if (cost := self._cost(found)) < best[0] - 1e-3:
                best, guide = (cost, found), found
            else:
                guide = thrown_over(best[1], rng)
            programme.forget_slack_cuts()
        return best[1]

    def _best_sinr(self) -> Floats:
        """The least mean square error, by bounded least squares, over the receiver's gain."""
        from scipy.optimize import lsq_linear, minimize_scalar

        jamming = np.sqrt(self._powers[1:, None]) * self._jammers
        amplitude = math.sqrt(self._powers[0])
        rows = np.vstack([amplitude * self._signal, jamming.real, jamming.imag])
        size, bounds = max(np.abs(rows).max(), 1e-300), (self.lower, self.upper + 1e-12)

        def fitted(log_share: float) -> Floats:
            wanted = np.zeros(len(rows))
            wanted[0] = amplitude * math.exp(log_share)
            fit = lsq_linear(rows / size, wanted / size, bounds, method="bvls", tol=1e-14)
            return np.clip(fit.x, self.lower, self.upper)

        def cost(log_share: float) -> float:
            return self._cost(fitted(log_share))

        coarse = min(np.arange(-8.0, 17.0, 2.0).tolist(), key=cost)
        fine = minimize_scalar(cost, bounds=(coarse - 2, coarse + 2), options={"xatol": 0.02})
        return fitted(min(coarse, fine.x, key=cost))

    def design(self, point: Floats) -> Design:
        return self._request.timed(point)
