"""Any method's cost, searched over the timing that a clock and a switch's states allow."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...analysis.scanning import harmonic_lobes
from ...cancel import Halt
from ...geometry.of_design import manifold_of
from ...geometry.probes import Spots
from ...kernels import cost as kernel
from ...kernels import stepping
from ...limits import FLOOR_DB
from ...model.design import Design
from ...numpy_types import Floats, Ints
from ...solvers.problem import SmoothProblem
from ..running import DesignProblem
from ..shaping.problem import COARSE, MEDIUM, ShapingProblem
from ..shaping.terms import Term
from ..shaping.variables import Variables
from .deepening import deeper_tables
from .ticks import TickTable

# Effort is counted, never timed, so that a seed repeats. The unit is about a microsecond.
_EFFORT_OF_A_RESTART, _MOST_MOVES_A_PULSE = 2e6, 3000
# An array with more terms than this on the grid is only rounded.
_MOST_TERMS = 1.5e7
_RESTARTS, _STAGES = 4, 40
# Each move is measured afresh there, but without a gradient.
_PATIENCE_FOR_COUPLING = 2
_STATED_MISS_COST, _ASSUMED_MISS_COST = 1000.0, 10.0
_NO_VARIABLES = np.zeros(0)


class _Phase(NamedTuple):
    """A part of the annealing, with how it begins and how it ends."""

    density: int
    share: float
    squarings: tuple[int, int]
    #: Of a miss, as `MISS_COST` counts it.
    price: tuple[float, float]
    #: The share of uphill moves to take.
    uphill: tuple[float, float]


_EXPLORING = _Phase(COARSE, 0.7, (3, 5), (60, 400), (0.2, 0.01))
_SETTLING = _Phase(MEDIUM, 0.3, (6, 7), (400, 1000), (0.02, 0.002))
# Every other restart stays near its start, which a smooth search may have chosen well.
_GENTLY = 0.25


class SteppedProblem(SmoothProblem, DesignProblem):
    """A point is a table of pulses in whole ticks. It has no gradients: a descent is an annealing.

    `misses` counts the stated and the assumed goals that the exact judge finds a design to miss.
    """

    def __init__(
        self,
        design: Design,
        variables: Variables,
        terms: Sequence[Term],
        misses: Callable[[Design], tuple[int, int]],
        effort: float = 1.0,
    ) -> None:
        self._ticks, self._misses, self._effort = TickTable(design, variables), misses, effort
        self.keeps_ties = self._ticks.keeps_ties
        self.start = self._ticks.start.ravel().astype(np.float64)
        self._exact = ShapingProblem(variables, [term.no_deeper(FLOOR_DB) for term in terms])
        # A walk cannot hold a null that one tick would fill, so that is left to `deeper_tables`.
        rough = tuple(term.no_deeper(self._one_step_db(term)) for term in terms)
        pairs = zip(self._exact.term_list, rough, strict=True)
        deep = {exact.level: exact for exact, eased in pairs if exact != eased}
        self._deep_nulls = list(deep.values())
        self._rough = ShapingProblem(variables, rough) if deep else self._exact
        self._steering = {
            density: self._exact.steering(density)
            for density in (COARSE, MEDIUM)
            if self._exact.grid_size(density)[1] * design.elements <= _MOST_TERMS
        }

    def _one_step_db(self, term: Term) -> float:
        """The level that the least change of one element makes in a null."""
        if term.depth_db is None or not isinstance(term.level, Spots):
            return FLOOR_DB
        design, (order,) = self._ticks.base, term.level.orders
        fields = manifold_of(design).steering(term.level.places) * design.array.weights
        step = np.abs(fields).max() * np.abs(self._ticks.freedom.levels).max() / self._ticks.ticks
        peak = harmonic_lobes(design, order).peak.power
        return 10 * math.log10(step**2 / peak) if step and peak else FLOOR_DB

    def _table(self, point: Floats) -> Ints:
        return point.astype(np.int64).reshape(3, -1)

    def design(self, point: Floats) -> Design:
        return self._ticks.design(self._table(point))

    def _values(self, table: Ints) -> Floats:
        return self._exact.evaluator_for(self._ticks.mapping(table), MEDIUM).values(_NO_VARIABLES)

    def objective(self, point: Floats) -> float:
        """The cost without the misses and the prices of assumed limits."""
        pairs = zip(self._exact.term_list, self._values(self._table(point)).tolist(), strict=True)
        return sum(
            term.objective * max(value + term.offset_db, term.floor_db)
            for term, value in pairs
            if term.depth_db is not None or not term.is_priced
        )

    def _cost(self, values: Floats) -> float:
        total = 0.0
        for term, value in zip(self._exact.term_list, values.tolist(), strict=True):
            total += term.objective * max(value + term.offset_db, term.floor_db)
            total += kernel.MISS_COST * math.sqrt(term.miss_weight) * max(value - term.threshold, 0)
        return total

    def cost(self, point: Floats) -> float:
        stated, assumed = self._misses(self.design(point))
        judged = _STATED_MISS_COST * stated + _ASSUMED_MISS_COST * assumed
        return self._cost(self._values(self._table(point))) + judged

    def costs(self, points: Floats) -> Floats:
        return np.array([self.cost(point) for point in points])

    def terms(self, point: Floats) -> dict[str, float]:
        return self._exact.named(self._values(self._table(point)))

    def restarts(self) -> int:
        return _RESTARTS

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        """The start, and after it how boldly to leave that."""
        return np.append(self.start, 1.0 if index % 2 else _GENTLY)

    def descend(self, point: Floats, rng: np.random.Generator, halt: Halt) -> Floats:
        table, boldness = self._table(point[:-1]), point[-1]
        if len(self._ticks.freedom.movable):
            table = self._walk(self._rough, table, _EXPLORING, boldness, rng, halt)
            table = self._walk(self._rough, table, _SETTLING, 1.0, rng, halt)
            if self._deep_nulls and not halt.is_set():
                table = self._deepened(table, rng)
                table = self._walk(self._exact, table, _SETTLING, 1.0, rng, halt)
        return table.ravel().astype(np.float64)

    def _deepened(self, table: Ints, rng: np.random.Generator) -> Ints:
        mapping = self._ticks.mapping(table)
        evaluator = self._exact.evaluator_for(mapping, MEDIUM)

        def cost(each: Ints) -> float:
            other = self._ticks.mapping(each)
            mapping.timing[:], mapping.level[:] = other.timing, other.level
            return self._cost(evaluator.values(_NO_VARIABLES))

        tables = [table, *deeper_tables(self._ticks, table, self._deep_nulls, self._effort, rng)]
        affordable = self._effort * _EFFORT_OF_A_RESTART / self._exact.iteration_effort(MEDIUM)
        return min(tables[: 2 + int(affordable)], key=cost)

    def _walk(
        self,
        problem: ShapingProblem,
        table: Ints,
        phase: _Phase,
        boldness: float,
        rng: np.random.Generator,
        halt: Halt,
    ) -> Ints:
        if phase.density not in self._steering:
            return table
        pulses = np.tile(table, (4, 1, 1))
        walk = stepping.Walk(
            self._ticks.freedom,
            self._steering[phase.density],
            pulses,
            np.zeros(len(problem.term_list)),
            rng.integers(2**62, size=1),
        )
        patterns, directions = problem.grid_size(phase.density)
        # A waveform that slides whole meets every other pulse anew with each of its own.
        for_a_pulse = 0.004 + 0.03 * (self._ticks.most_sliding_together - 1)
        one_move = 1.5 + 0.004 * patterns * directions + for_a_pulse * table.shape[1]
        evaluator = problem.evaluator_for(self._ticks.mapping(table), phase.density)
        if evaluator.is_coupled:
            one_move = problem.iteration_effort(phase.density) / _PATIENCE_FOR_COUPLING
        moves = min(_EFFORT_OF_A_RESTART / one_move, _MOST_MOVES_A_PULSE * table.shape[1])
        first_uphill, last_uphill = phase.uphill
        stages = np.column_stack(
            [
                np.full(_STAGES, math.ceil(self._effort * phase.share * moves / _STAGES)),
                np.round(np.linspace(*phase.squarings, _STAGES)),
                np.geomspace(*phase.price, _STAGES),
                np.geomspace(boldness * first_uphill, last_uphill, _STAGES),
            ]
        )
        arguments: Any = (*evaluator.arguments, walk, stages, halt.flag)
        stepping.walk_on(*arguments)
        return pulses[stepping.BEST].copy()
