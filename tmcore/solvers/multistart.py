"""Gradient descent from many starting points: the `auto` method."""

from concurrent.futures import Executor
from contextlib import closing

import numpy as np
import param

from ..cancel import Halt
from ..errors import InputError
from ..numpy_types import Floats
from .parallel import in_order
from .problem import Entrant, Problem, RacedProblem, SmoothProblem
from .solver import Search, Solver

# Costs this close are the same minimum.
_SAME_COST = 0.01


class MultiStart(Solver):
    """Gradient descent from many starting points: the ``auto`` solver.

    The descents run side by side, and the result does not depend on the executor.

    Parameters
    ----------
    **settings
        Any of the attributes.

    Attributes
    ----------
    restarts : int, optional
        How many descents to run. Without it, the number suits the problem's size.
    agreeing : int, optional
        End early once this many descents have found the same best.

    Raises
    ------
    InputError
        If an argument is out of range.
    """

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
        is_free = self.restarts is None and self.agreeing is None
        if is_free and isinstance(problem, RacedProblem) and problem.heats():
            _race(problem, rng, search, executor)
            return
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


def _race(
    problem: RacedProblem, rng: np.random.Generator, search: Search, executor: Executor | None
) -> None:
    """Many restarts get a try each, and ever fewer of the best get more."""
    heats = problem.heats()
    entrants = [Entrant(np.inf, problem.guess(index, rng)) for index in range(heats[0][0])]
    for number, (count, tries) in enumerate(heats, 1):
        pairs = zip(entrants[:count], rng.spawn(count), strict=True)
        jobs = [(entrant, tries, child) for entrant, child in pairs]
        found = in_order(problem.improve, jobs, executor, search.cancelled)
        entrants = sorted(found, key=lambda entrant: entrant.merit) or entrants
        leader = entrants[0].point
        if not search.report(number / (len(heats) + 1), problem.cost(leader), leader):
            return
    finals = [(entrant,) for entrant in entrants]
    for point in in_order(problem.finish, finals, executor, search.cancelled):
        search.report(1.0, problem.cost(point), point)
