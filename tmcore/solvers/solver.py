"""The one way that every solver takes a seed, reports progress and is cancelled."""

import time
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import param

from .. import checks
from ..cancel import Cancel
from ..errors import InputError
from ..limits import MAX_POPULATION_VALUES
from ..numpy_types import Floats
from .problem import Problem


@dataclass(frozen=True)
class Step:
    """The best point after some iteration."""

    iteration: int
    elapsed_s: float
    cost: float
    point: Floats


class Search:
    """A run's book-keeping: the best point so far, the steps that led to it, and when to stop."""

    def __init__(
        self,
        problem: Problem,
        progress: Callable[[float, "Search"], None] | None,
        cancel: Cancel | None,
    ) -> None:
        self._problem, self._progress, self._cancel = problem, progress, cancel
        self._began = time.perf_counter()
        self.iteration = 0
        self.steps = [Step(0, 0.0, problem.cost(problem.start), problem.start.copy())]

    @property
    def best(self) -> Step:
        return self.steps[-1]

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._began

    def cancelled(self) -> bool:
        return self._cancel is not None and self._cancel.is_set()

    def report(self, fraction: float, cost: float, point: Floats) -> bool:
        """Record one iteration's best, and say whether to go on."""
        self.iteration += 1
        if cost < self.steps[-1].cost:
            self.steps.append(Step(self.iteration, self.elapsed_s, float(cost), point.copy()))
        if self._progress is not None:
            self._progress(fraction, self)
        return not self.cancelled()


class Solver(param.Parameterized):
    """A search strategy and its settings. The same seed gives the same result."""

    #: Its name as `--method` takes it.
    method: ClassVar[str]

    def __init__(self, **settings: Any) -> None:
        try:
            super().__init__(**settings)
        except (TypeError, ValueError) as error:
            raise InputError(str(error).splitlines()[0]) from None

    @property
    def settings(self) -> dict[str, Any]:
        return {name: value for name, value in self.param.values().items() if name != "name"}

    def solve(
        self,
        problem: Problem,
        *,
        seed: int = 0,
        progress: Callable[[float, Search], None] | None = None,
        cancel: Cancel | None = None,
        executor: Executor | None = None,
    ) -> Search:
        """Minimise. `progress(fraction, search)` is called after each iteration."""
        rng = np.random.default_rng(checks.integer("seed", seed, low=0))
        search = Search(problem, progress, cancel)
        if len(problem.start) and not search.cancelled():
            self._run(problem, rng, search, executor)
            # A problem may cost a whole population more roughly than it does one point.
            if problem.cost(search.best.point) > search.steps[0].cost:
                del search.steps[1:]
        return search

    def _run(
        self, problem: Problem, rng: np.random.Generator, search: Search, executor: Executor | None
    ) -> None:
        raise NotImplementedError


def first_population(problem: Problem, size: int, rng: np.random.Generator) -> Floats:
    """The starting point, and random ones."""
    if size * len(problem.start) > MAX_POPULATION_VALUES:
        raise InputError(
            f"{size:,} candidates of {len(problem.start):,} variables are more than the limit of "
            f"{MAX_POPULATION_VALUES:,} values: use fewer candidates"
        )
    points = rng.uniform(problem.lower, problem.upper, (size, len(problem.start)))
    points[0] = problem.start
    return points
