"""Gradient descent from many starting points: the `auto` method."""

from concurrent.futures import Executor
from contextlib import closing

import numpy as np
import param

from ..cancel import Halt
from ..errors import InputError
from ..numpy_types import Floats
from .parallel import in_order
from .problem import Problem, SmoothProblem
from .solver import Search, Solver

# Costs this close are the same minimum.
_SAME_COST = 0.01


class MultiStart(Solver):
    """Independent descents, run side by side. The result does not depend on the executor."""

    method = "auto"

    restarts = param.Integer(
        None, bounds=(1, 10_000), doc="How many descents to run; empty lets the problem choose."
    )
    agreeing = param.Integer(
        None,
        bounds=(2, 10_000),
        doc="End early once this many descents have found the best so far; empty runs them all.",
    )

    def _run(
        self, problem: Problem, rng: np.random.Generator, search: Search, executor: Executor | None
    ) -> None:
        if not isinstance(problem, SmoothProblem):
            raise InputError("this problem has no gradients: use the pso or de method")
        restarts = self.restarts or problem.restarts()
        jobs = ((problem, index, child) for index, child in enumerate(rng.spawn(restarts)))
        with closing(in_order(_restart, jobs, executor, search.cancelled)) as results:
            costs = []
            for cost, point in results:
                costs.append(cost)
                same = np.count_nonzero(np.array(costs) < min(costs) + _SAME_COST)
                is_settled = self.agreeing is not None and same >= self.agreeing
                fraction = 1.0 if is_settled else len(costs) / restarts
                if not search.report(fraction, cost, point) or is_settled:
                    return


def _restart(
    problem: SmoothProblem, index: int, rng: np.random.Generator, halt: Halt
) -> tuple[float, Floats]:
    point = problem.descend(problem.guess(index, rng), rng, halt)
    return problem.cost(point), point
