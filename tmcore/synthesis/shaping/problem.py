"""Free variables and cost terms, made into a problem that all three solvers can run."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ...analysis.coupling import coupling
from ...arrays import Floats
from ...kernels import descent, goals
from ...kernels.waste import Pairs
from ...model.design import Design
from ...solvers.parallel import never
from ...solvers.problem import SmoothProblem
from ..running import DesignProblem
from .sampling import sample
from .terms import Term, Waste, compile_terms, landmarks
from .variables import Variables

_EXACT = -1
# Grid points to a lobe: for exploring, for ranking points, and for the last digits.
COARSE, MEDIUM, FINE = 6, 12, 32
# A descent aims this far inside each limit, so that the exact metrics are inside it too.
_MARGIN_DB = 0.004
# Effort is counted, never timed, so that a seed repeats. The unit is about a microsecond.
_EFFORT_BETWEEN_CHECKS = 50_000
_EFFORT_OF_A_RUN = 10e6
_EFFORT_OF_A_DESCENT = 10e6


class Stage(NamedTuple):
    """One descent on the p-norm of order 2^squarings, with limits of the given stiffness."""

    grid: int
    squarings: int
    stiffness: float
    iterations: int


def _costs(arguments: tuple[Any, ...], values: Floats, offset: float, points: Floats) -> Floats:
    costs = np.empty(len(points))
    goals.terms(*arguments, points, _EXACT, values, costs)
    return costs + offset


class ShapingProblem(SmoothProblem, DesignProblem):
    """The cost is the objective in dB, plus 1000·√Ψ, with Ψ the weighted squared misses.

    A descent raises p stage by stage and moves the limits by the method of multipliers.
    """

    #: The stages that every try gets, and those that only a restart's best try gets.
    explore: tuple[Stage, ...] = (
        Stage(COARSE, 1, 3e3, 40),
        Stage(COARSE, 3, 5e3, 60),
        Stage(COARSE, 5, 2e4, 60),
    )
    finish: tuple[Stage, ...] = (
        Stage(MEDIUM, 6, 2e4, 150),
        Stage(MEDIUM, 7, 2e4, 150),
        Stage(FINE, 8, 3e4, 150),
        Stage(FINE, 9, 1e5, 150),
    )
    #: The most tries in a restart, each but the first a `kick` away from the best so far.
    most_tries = 12
    most_restarts = 16

    def __init__(self, variables: Variables, terms: Sequence[Term]) -> None:
        self.variables, self._terms = variables, tuple(terms)
        self.lower, self.upper = variables.lower, variables.upper
        self.periodic, self.start = variables.periodic, variables.start
        self._layout = variables.layout()
        self._pairs = self._coupled_pairs()
        self._grids: dict[int, tuple[Any, ...]] = {}
        self._offset = sum(term.objective * term.offset_db for term in terms)
        self._limited = any(term.limit_db is not None for term in terms)
        self._plan_effort()

    def _coupled_pairs(self) -> Pairs:
        if not any(isinstance(term.level, Waste) for term in self._terms):
            return Pairs(np.zeros(0, dtype=np.complex128), np.zeros(0, dtype=np.int64), 0)
        design = self.variables.base
        table, rows = coupling(design.array, design.element)
        uncoupled = np.count_nonzero(table) == (1 if design.array.spacing else design.elements)
        return Pairs(table, rows, 0 if uncoupled else design.elements)

    def _arguments(self, density: int) -> tuple[Any, ...]:
        """The kernels' leading arguments for one grid."""
        if density not in self._grids:
            sines, grid = sample(self.variables.base, density, landmarks(self._terms))
            compiled = compile_terms(self._terms, sines, self.variables.mirrored)
            self._grids[density] = (self._layout, grid, self._pairs, compiled)
        return self._grids[density]

    def _with_workspace(self, density: int) -> tuple[Any, ...]:
        layout, grid, pairs, compiled = self._arguments(density)
        return layout, grid, pairs, compiled, goals.workspace(layout, grid, compiled)

    def iteration_effort(self, density: int) -> float:
        """About how many microseconds a cost and its gradient take."""
        _, grid, pairs, compiled = self._arguments(COARSE)
        pulses, size = len(self._layout.rise), grid.twiddles.shape[1]
        direct = len(grid.direct_slots) * len(grid.positions) * (1 if grid.phases.size else 4)
        pattern = (
            0.0006 * direct + 0.0009 * size * math.log2(size + 1) + 0.006 * len(compiled.sines)
        )
        return (
            1.5
            + 0.012 * len(self.start)
            + compiled.patterns * pattern * density / COARSE
            + 0.015 * pulses * (len(compiled.orders) + (pairs.reach > 0) * pulses / 2)
        )

    def _effort(self, stages: Sequence[Stage]) -> float:
        return sum(stage.iterations * self.iteration_effort(stage.grid) for stage in stages)

    def _plan_effort(self) -> None:
        """Fit tries and restarts to the problem's size, so that a run takes some seconds."""
        one_try, last = self._effort(self.explore), self._effort(self.finish)
        self._patience = min(1.0, max(0.1, _EFFORT_OF_A_DESCENT / (one_try + last)))
        most = _EFFORT_OF_A_RUN / (last + min(4, self.most_tries) * one_try)
        self.restarts = 2 * max(1, min(self.most_restarts, int(most)) // 2)
        spare = _EFFORT_OF_A_RUN / self.restarts - last
        self._tries = max(1, min(self.most_tries, int(spare / one_try)))

    def evaluator(self) -> Callable[[Floats], Floats]:
        """A function like `costs` with buffers of its own, for one thread."""
        return partial(
            _costs, self._with_workspace(MEDIUM), np.empty(len(self._terms)), self._offset
        )

    @cached_property
    def _evaluate(self) -> Callable[[Floats], Floats]:
        return self.evaluator()

    def costs(self, points: Floats) -> Floats:
        return self._evaluate(points)

    def values(self, point: Floats) -> Floats:
        """Each term's level in dB, without its offset."""
        return self._measure(self._with_workspace(MEDIUM), point, _EXACT)[0]

    def _measure(
        self, arguments: tuple[Any, ...], point: Floats, squarings: int
    ) -> tuple[Floats, float]:
        values, cost = np.empty(len(self._terms)), np.empty(1)
        goals.terms(*arguments, point[None].copy(), squarings, values, cost)
        return values, float(cost[0]) + self._offset

    def cost(self, point: Floats) -> float:
        # With buffers of its own, since restarts call it from their threads.
        return self._measure(self._with_workspace(MEDIUM), point, _EXACT)[1]

    def terms(self, point: Floats) -> dict[str, float]:
        """Each limit's share of Ψ, and each objective's level in dB."""
        values, named = self.values(point), {}
        for term, value in zip(self._terms, values.tolist(), strict=True):
            if term.limit_db is not None:
                miss = term.miss_weight * max(0.0, value + term.offset_db - term.limit_db) ** 2
                named[f"Ψ {term.name}"] = named.get(f"Ψ {term.name}", 0.0) + miss
            if term.objective:
                named[f"{term.name} (dB)"] = value + term.offset_db
        return named

    def design(self, point: Floats) -> Design:
        return self.variables.design(point)

    def kick(self, point: Floats, rng: np.random.Generator) -> Floats:
        """A nearby start: a few variables drawn afresh."""
        redrawn = rng.choice(len(point), min(len(point), rng.integers(2, 6)), replace=False)
        kicked = point.copy()
        kicked[redrawn] = rng.uniform(self.lower[redrawn], self.upper[redrawn])
        return kicked

    def nudge(self, point: Floats) -> Floats:
        """One quick descent, for following a problem that keeps changing."""
        stages, none = self.explore[1:], np.zeros(len(self._terms))
        buffers = {stage.grid: self._with_workspace(stage.grid) for stage in stages}
        return self._run_stages(stages, point, none, buffers, never)[1] if len(point) else point

    def descend(
        self, point: Floats, rng: np.random.Generator, cancelled: Callable[[], bool]
    ) -> Floats:
        buffers = {
            stage.grid: self._with_workspace(stage.grid) for stage in self.explore + self.finish
        }
        best = (np.inf, point, np.zeros(len(self._terms)))
        for attempt in range(self._tries):
            begin = self.kick(best[1], rng) if attempt else point
            # A low p smooths the cost so much that it leads most starts to the same minimum.
            stages = self.explore[int(rng.integers(2)) if attempt else 0 :]
            found = self._run_stages(stages, begin, np.zeros(len(self._terms)), buffers, cancelled)
            best = min(best, found, key=lambda entry: entry[0])
            if cancelled():
                return best[1]
        _, point, multipliers = self._run_stages(self.finish, *best[1:], buffers, cancelled)
        # The last stage again, until the limits hold.
        limits, weights = self._arguments(FINE)[3].term_settings[[goals.LIMIT, goals.WEIGHT]]
        for _ in range(4 * self._limited):
            miss = (self._measure(buffers[FINE], point, _EXACT)[0] - limits)[weights > 0].max(
                initial=-1
            )
            if not -_MARGIN_DB / 2 < miss < 0.3:
                break
            _, point, multipliers = self._run_stages(
                self.finish[-1:], point, multipliers, buffers, cancelled
            )
        return point

    def _run_stages(
        self,
        stages: Sequence[Stage],
        point: Floats,
        multipliers: Floats,
        buffers: dict[int, tuple[Any, ...]],
        cancelled: Callable[[], bool],
    ) -> tuple[float, Floats, Floats]:
        """(merit, point, multipliers). The merit estimates the objective once the limits hold."""
        span = np.where(self.periodic, 0.0, self.upper - self.lower)
        merit = np.inf
        for index, stage in enumerate(stages):
            arguments = buffers[stage.grid]
            objective, limits, weights, floors = arguments[3].term_settings
            limits, stiffness = limits - _MARGIN_DB, stage.stiffness * weights
            penalty = np.array([limits, stiffness])
            if self._limited:
                smooth, exact = (
                    self._measure(arguments, point, s)[0] for s in (stage.squarings, _EXACT)
                )
                penalty[0] += smooth - exact - multipliers / np.maximum(2 * stiffness, 1e-300)
            # Only a fresh start is lifted well off the bounds.
            fresh = index == 0 and stage in self.explore
            memory = descent.begin(point, self.lower, span, 1e-3 if fresh else 1e-9)
            left = math.ceil(stage.iterations * self._patience)
            chunk = 1 + int(_EFFORT_BETWEEN_CHECKS / self.iteration_effort(stage.grid))
            tolerance = 0.01 / 2**stage.squarings / 4
            while left > 0 and not cancelled():
                steps = min(left, chunk)
                done = descent.descend(
                    *arguments, stage.squarings, penalty, memory, steps, tolerance
                )
                point, left = memory.vectors[-1].copy(), 0 if done else left - chunk
            if self._limited or index == len(stages) - 1:
                values = self._measure(arguments, point, _EXACT)[0]
                multipliers = np.maximum(0.0, multipliers + 2 * stiffness * (values - limits))
                merit = float(
                    objective @ np.maximum(values, floors) + multipliers @ (values - limits)
                )
        return merit, np.where(self.periodic, point % 1.0, point), multipliers
