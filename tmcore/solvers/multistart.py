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


class MultiStart(Solver):
    """Independent descents, run side by side. The result does not depend on the executor."""

    method = "auto"

    restarts = param.Integer(
        None, bounds=(1, 10_000), doc="How many descents to run; empty lets the problem choose."
    )

    def _run(
        self, problem: Problem, rng: np.random.Generator, search: Search, executor: Executor | None
    ) -> None:
        if not isinstance(problem, SmoothProblem):
            raise InputError("this problem has no gradients: use the pso or de method")
        restarts = self.restarts or problem.restarts()
        jobs = ((problem, index, child) for index, child in enumerate(rng.spawn(restarts)))
        with closing(in_order(_restart, jobs, executor, search.cancelled)) as results:
            for done, (cost, point) in enumerate(results, 1):
                if not search.report(done / restarts, cost, point):
                    return


def _restart(
    problem: SmoothProblem, index: int, rng: np.random.Generator, halt: Halt
) -> tuple[float, Floats]:
    point = problem.descend(problem.guess(index, rng), rng, halt)
    return problem.cost(point), point
