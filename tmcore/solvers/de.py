"""Differential evolution, by SciPy."""

from concurrent.futures import Executor
from typing import Any

import numpy as np
import param

from .problem import Problem
from .solver import Search, Solver, first_population


class DE(Solver):
    """SciPy's differential evolution: the ``de`` solver.

    Parameters
    ----------
    **settings
        Any of the attributes.

    Attributes
    ----------
    population : int, default 60
        How many candidates a generation has.
    generations : int, default 1000
        How many generations to breed.
    mutation : float, default 0.6
        The scale F of the difference vector.
    crossover : float, default 0.9
        The chance CR that a variable is replaced.
    strategy : str, default "best1bin"
        Or ``rand1bin``, ``currenttobest1bin`` or ``randtobest1bin``.

    Raises
    ------
    InputError
        If an argument is out of range.
    """

    method = "de"

    population = param.Integer(60, bounds=(5, 1000), doc="How many candidates a generation has.")
    generations = param.Integer(1000, bounds=(1, 100_000), doc="How many generations to breed.")
    mutation = param.Number(0.6, bounds=(0.05, 1.9), doc="The scale F of the difference vector.")
    crossover = param.Number(0.9, bounds=(0, 1), doc="The chance CR that a variable is replaced.")
    strategy = param.Selector(
        default="best1bin",
        objects=["best1bin", "rand1bin", "currenttobest1bin", "randtobest1bin"],
        doc="Which candidates are combined to make a new one.",
    )

    def _run(
        self, problem: Problem, rng: np.random.Generator, search: Search, executor: Executor | None
    ) -> None:
        from scipy.optimize import Bounds, differential_evolution

        def halt(intermediate_result: Any) -> bool:
            fraction = (search.iteration + 1) / self.generations
            return not search.report(fraction, intermediate_result.fun, intermediate_result.x)

        differential_evolution(
            lambda columns: problem.costs(np.ascontiguousarray(columns.T)),
            Bounds(problem.lower, problem.upper),
            strategy=self.strategy,
            maxiter=self.generations,
            mutation=self.mutation,
            recombination=self.crossover,
            init=first_population(problem, self.population, rng),
            rng=rng,
            tol=0,
            polish=False,
            vectorized=True,
            updating="deferred",
            callback=halt,
        )
