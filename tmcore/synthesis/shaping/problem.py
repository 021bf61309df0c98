"""Free variables and cost terms, made into a problem that all three solvers can run."""

import math
import threading
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from ...cancel import Halt
from ...geometry.of_design import domain_of, manifold_of
from ...geometry.probes import Peak
from ...kernels import cost as kernel
from ...kernels import descent
from ...kernels.grid import Grid
from ...kernels.jit import bound, compile_for
from ...kernels.variables import VariableMap
from ...kernels.waste import Pairs
from ...model.design import Design
from ...numpy_types import Bools, Complexes, Floats
from ...solvers.problem import Entrant, RacedProblem
from ..running import DesignProblem
from .terms import Term, compile_terms, probes_of
from .variables import Variables

Tables = tuple[VariableMap, Grid, Pairs, kernel.Terms]

# Grid points to a lobe: for exploring, for ranking points, and for the last digits.
COARSE, MEDIUM, FINE = 6, 12, 32
# How far off its bounds a variable begins a fresh descent, and a continued one.
FRESH_LIFT, _LEAST_LIFT = 1e-3, 1e-9
_HELD_RANGE = 1e-13
_NO_KICKS = np.zeros((0, descent.KICK_DRAWS + 1))
_MOST_REPEATS, _HOPELESS_MISS_DB = 4, 0.3
# Effort is counted, never timed, so that a seed repeats. The unit is about a microsecond.
_EFFORT_OF_A_RUN, _NO_WAIT = 10e6, 3e6
_HEATS = ((32, 1), (8, 4), (4, 6), (2, 10))


class Stage(NamedTuple):
    """One descent on the p-norm of order 2^squarings, with limits of the given stiffness."""

    grid: int
    squarings: int
    stiffness: float
    iterations: int


class _Plan(NamedTuple):
    restarts: int
    tries: int
    #: The share of each stage's iterations that there is time for.
    patience: float


class Evaluator:
    """The cost and its descent on one grid, with buffers that one thread at a time may use."""

    def __init__(self, tables: Tables, memory: descent.Memory, offset: float) -> None:
        self._work = kernel.ready(*tables, kernel.workspace(tables[0], tables[1], tables[3]))
        #: What every kernel of the cost takes first.
        self.arguments: Any = (*tables, self._work)
        #: Whether switches reflect, or there are two polarisations.
        self.is_coupled = bool(self._work.coupling_at)
        self._memory, self._offset, self._box = memory, offset, memory.box.copy()
        self._costs = bound(kernel.costs, *self.arguments)
        self._descend = bound(descent.descend, *self.arguments, memory)

    def __call__(self, points: Floats) -> Floats:
        costs = np.empty(len(points))
        self._costs(np.ascontiguousarray(points, dtype=np.float64), self._offset, costs)
        return costs

    def values(self, point: Floats) -> Floats:
        self(point[None])
        return self._work.term_values.copy()

    def hold(self, held: Bools, point: Floats) -> None:
        """Keep these variables where they are in the next descents, and free the others."""
        self._memory.box[:] = np.where(held, [point, np.full(len(point), _HELD_RANGE)], self._box)

    def descend(
        self,
        stages: Floats,
        lift: float,
        x: Floats,
        multipliers: Floats,
        halt: Halt,
        merit: float = np.inf,
        kicks: Floats = _NO_KICKS,
    ) -> float:
        return self._descend(stages, lift, x, multipliers, merit, kicks, halt.flag)

    def kick(self, point: Floats, rng: np.random.Generator) -> Floats:
        """A nearby start, as the kernel makes them."""
        kicked = point.copy()
        descent.kick(self._box, rng.random(descent.KICK_DRAWS), kicked)
        return kicked


class ShapingProblem(RacedProblem, DesignProblem):
    """The cost is the objective in dB, plus 1000·√Ψ, with Ψ the weighted squared misses.

    A descent raises p stage by stage and moves the limits by the method of multipliers.
    """

    #: The stages that every try gets, on the coarse grid, and those that a restart's best gets.
    exploring: tuple[Stage, ...] = (
        Stage(COARSE, 1, 3e3, 40),
        Stage(COARSE, 3, 5e3, 60),
        Stage(COARSE, 5, 2e4, 60),
    )
    finishing: tuple[Stage, ...] = (
        Stage(MEDIUM, 6, 2e4, 150),
        Stage(MEDIUM, 7, 2e4, 150),
        Stage(FINE, 8, 3e4, 150),
        Stage(FINE, 9, 1e5, 150),
    )
    #: The most tries in a restart, each but the first a `kick` away from the best so far.
    most_tries = 12
    most_restarts = 16
    #: Whether a few tries tell which restarts will end best.
    is_raced = False

    def __init__(self, variables: Variables, terms: Sequence[Term]) -> None:
        self.variables, self.term_list = variables, tuple(terms)
        self.lower, self.upper = variables.lower, variables.upper
        self.periodic, self.start = variables.periodic, variables.start
        self._mapping = variables.mapping()
        self._pairs = self._coupled_pairs()
        self._grids: dict[int, Tables] = {}
        self._efforts: dict[int, float] = {}
        self._places: dict[int, Complexes] = {}
        self._evaluators: dict[tuple[int, int], Evaluator] = {}
        self._offset = float(sum(term.objective * term.offset_db for term in terms))

    def _coupled_pairs(self) -> Pairs:
        if all(isinstance(probe, Peak) for probe in probes_of(self.term_list)):
            none = np.zeros(0, dtype=np.int64)
            return Pairs(np.zeros(0, dtype=np.complex128), none, none, 0)
        design = self.variables.base
        pairs, is_realised = manifold_of(design).cross_power(), manifold_of(design).is_realised
        uncoupled = np.count_nonzero(pairs.table) == len(np.unique(pairs.rows + pairs.columns))
        return Pairs(*pairs, 0 if uncoupled else design.elements, int(is_realised))

    def _tables(self, density: int) -> Tables:
        """The kernels' leading arguments for one grid."""
        if density not in self._grids:
            peaks = [probe for probe in probes_of(self.term_list) if isinstance(probe, Peak)]
            sampling = domain_of(self.variables.base).sampling(density, peaks)
            compiled = compile_terms(self.term_list, sampling, self.variables.mirrored)
            self._efforts[density] = sampling.effort(compiled.patterns)
            self._places[density] = sampling.places
            self._grids[density] = (self._mapping, sampling.grid, self._pairs, compiled)
        return self._grids[density]

    def _memory(self) -> descent.Memory:
        span = np.where(self.periodic, 0.0, self.upper - self.lower)
        return descent.memory(self.lower, span, len(self.term_list))

    def evaluator(self, density: int = MEDIUM) -> Evaluator:
        """A function like `costs`, with the calling thread's own buffers."""
        key = (threading.get_ident(), density)
        if key not in self._evaluators:
            self._evaluators[key] = Evaluator(self._tables(density), self._memory(), self._offset)
        return self._evaluators[key]

    def evaluator_for(self, mapping: VariableMap, density: int) -> Evaluator:
        """A fresh one, for other pulses on the same array."""
        return Evaluator((mapping, *self._tables(density)[1:]), self._memory(), self._offset)

    def grid_size(self, density: int) -> tuple[int, int]:
        """How many patterns the terms need, and how many directions each has."""
        compiled = self._tables(density)[3]
        return compiled.patterns + len(compiled.weightings), len(compiled.sines)

    def steering(self, density: int) -> Floats:
        """Each element's term on a grid, in single precision, as (elements, 2, directions)."""
        sizes, manifold = self._tables(density)[1].element_field, manifold_of(self.variables.base)
        terms = manifold.centred.relative_steering(self._places[density]).T * sizes
        return np.ascontiguousarray(np.stack([terms.real, terms.imag], axis=1), dtype=np.float32)

    def compile_descent(self) -> None:
        """Without running it, which would compile the measuring that it calls too."""
        mapping, grid, _, compiled = tables = self._tables(COARSE)
        buffers = (kernel.workspace(mapping, grid, compiled), self._memory())
        none = np.zeros(0)
        others = (self._rows(self.exploring), 0.0, none, none, 0.0, _NO_KICKS, Halt().flag)
        compile_for(descent.descend, *tables, *buffers, *others)

    def iteration_effort(self, density: int) -> float:
        """About how many microseconds a cost and its gradient take."""
        _, grid, pairs, compiled = self._tables(density)
        pulses, ports = len(self._mapping.rise), len(self._mapping.network.scattering)
        # The total power takes each pair of pulses, or just those of one element.
        partners = pulses / 2 if pairs.reach else pulses / len(self.variables.delays) - 1
        return (
            1.5
            + 0.012 * len(self.start)
            + self._efforts[density] * (2 if len(grid.cross_polar) else 1)
            + pulses * ports * (0.0012 * ports + 0.004 * len(compiled.orders))
            + 0.015 * pulses * (len(compiled.orders) + partners)
        )

    def _effort(self, stages: Sequence[Stage]) -> float:
        return sum(stage.iterations * self.iteration_effort(stage.grid) for stage in stages)

    @cached_property
    def _plan(self) -> _Plan:
        """Tries and restarts to fit the problem's size, so that a run takes some seconds."""
        one_try, last = self._effort(self.exploring), self._effort(self.finishing)
        most = _EFFORT_OF_A_RUN / (last + min(4, self.most_tries) * one_try)
        restarts = 2 * max(1, min(self.most_restarts, int(most)) // 2)
        tries = max(1, min(self.most_tries, int((_EFFORT_OF_A_RUN / restarts - last) / one_try)))
        return _Plan(restarts, tries, min(1.0, max(0.1, _EFFORT_OF_A_RUN / (one_try + last))))

    def restarts(self) -> int:
        return self._plan.restarts

    def heats(self) -> tuple[tuple[int, int], ...]:
        """A race, where whole restarts would keep the user waiting and a race is quicker."""
        one_try, last = self._effort(self.exploring), self._effort(self.finishing)
        whole = self._plan.restarts * (self._plan.tries * one_try + last)
        raced = sum(count * tries for count, tries in _HEATS) * one_try + _HEATS[-1][0] * last
        return _HEATS if self.is_raced and whole > max(raced, _NO_WAIT) else ()

    @cached_property
    def _evaluate(self) -> Evaluator:
        # Limits need the finer grid; a bare peak is good to 0.2 dB on the coarse one.
        limited = any(term.limit_db is not None for term in self.term_list)
        return self.evaluator(MEDIUM if limited else COARSE)

    def __getstate__(self) -> dict[str, Any]:
        kept = {name: value for name, value in vars(self).items() if name != "_evaluate"}
        return kept | {"_evaluators": {}}

    def costs(self, points: Floats) -> Floats:
        return self._evaluate(points)

    def cost(self, point: Floats) -> float:
        return float(self.evaluator()(point[None])[0])

    def values(self, point: Floats) -> Floats:
        """Each term's level in dB, without its offset."""
        return self.evaluator().values(point)

    def terms(self, point: Floats) -> dict[str, float]:
        return self.named(self.values(point))

    def named(self, values: Floats) -> dict[str, float]:
        """Each limit's share of Ψ, and each objective's level in dB."""
        named: dict[str, float] = {}
        for term, value in zip(self.term_list, values.tolist(), strict=True):
            if term.limit_db is not None:
                miss = term.miss_weight * max(0.0, value - term.threshold) ** 2
                named[f"Ψ {term.name}"] = named.get(f"Ψ {term.name}", 0.0) + miss
            if term.objective:
                named[f"{term.name} (dB)"] = value + term.offset_db
        return named

    def design(self, point: Floats) -> Design:
        return self.variables.design(point)

    def _rows(self, stages: Iterable[Stage]) -> Floats:
        rows = [
            (s.squarings, s.stiffness, math.ceil(s.iterations * self._plan.patience))
            for s in stages
        ]
        return np.array(rows, dtype=np.float64)

    def _wrapped(self, point: Floats) -> Floats:
        return np.where(self.periodic, point % 1.0, point)

    def nudge(self, point: Floats) -> Floats:
        """One quick descent, for following a problem that keeps changing."""
        moved, none = point.copy(), np.zeros(len(self.term_list))
        self.evaluator(COARSE).descend(
            self._rows(self.exploring[1:]), FRESH_LIFT, moved, none, Halt()
        )
        return self._wrapped(moved)

    def descend(self, point: Floats, rng: np.random.Generator, halt: Halt) -> Floats:
        return self.finish(self.improve(Entrant(np.inf, point), self._plan.tries, rng, halt), halt)

    def improve(
        self, entrant: Entrant, tries: int, rng: np.random.Generator, halt: Halt
    ) -> Entrant:
        point, multipliers = entrant.point.copy(), np.zeros(len(self.term_list))
        if entrant.multipliers is None:
            tries -= 1
        else:
            multipliers += entrant.multipliers
        kicks, stages = rng.random((tries, descent.KICK_DRAWS + 1)), self._rows(self.exploring)
        merit = self.evaluator(COARSE).descend(
            stages, FRESH_LIFT, point, multipliers, halt, entrant.merit, kicks
        )
        return Entrant(merit, point, multipliers)

    def held(self, point: Floats) -> Bools:
        """The variables that the last descents must leave alone."""
        return np.zeros(len(point), dtype=bool)

    def finish(self, entrant: Entrant, halt: Halt) -> Floats:
        point, multipliers = entrant.point.copy(), np.array(entrant.multipliers)
        if halt.is_set():
            return self._wrapped(point)
        for density, stages in groupby(self.finishing, lambda stage: stage.grid):
            finest = self.evaluator(density)
            finest.hold(self.held(point), point)
            finest.descend(self._rows(stages), _LEAST_LIFT, point, multipliers, halt)
        # The last stage again, until the limits hold.
        limits, weights = self._tables(density)[3].term_settings[[kernel.LIMIT, kernel.WEIGHT]]
        if not weights.any():
            return self._wrapped(point)
        for _ in range(_MOST_REPEATS):
            miss = (finest.values(point) - limits)[weights > 0].max()
            if not -descent.MARGIN_DB / 2 < miss < _HOPELESS_MISS_DB:
                break
            finest.descend(self._rows(self.finishing[-1:]), _LEAST_LIFT, point, multipliers, halt)
        return self._wrapped(point)
