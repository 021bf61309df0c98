"""Particle swarm optimisation."""

from concurrent.futures import Executor

import numpy as np
import param

from ..kernels import swarm
from ..kernels.jit import bound
from .problem import Problem
from .solver import Search, Solver, first_population

# A call of the generator costs as much as a small swarm's move.
_DRAWS_AT_ONCE = 8192


class PSO(Solver):
    r"""The particle swarm of the papers: the ``pso`` solver.

    Parameters
    ----------
    **settings
        Any of the attributes.

    Attributes
    ----------
    particles : int, default 10
        How many particles search at once.
    iterations : int, default 1000
        How many times the swarm moves.
    inertia : float, default 0.4
        The share w of its speed that a particle keeps.
    final_inertia : float, optional
        If given, the inertia falls linearly to this value.
    cognitive, social : float, default 2
        The pulls c₁ of a particle's own best point p, and c₂ of the swarm's best point g.
    speed_limit : float, default 0.5
        The longest move, as a share of a variable's range.

    Raises
    ------
    InputError
        If an argument is out of range.

    Notes
    -----
    With r₁ and r₂ drawn from 0 to 1 for each variable, and times wrapped around the period,

    .. math::

        v \leftarrow w v + c_1 r_1 (p - x) + c_2 r_2 (g - x), \qquad x \leftarrow x + v

    References
    ----------
    L. Poli, P. Rocca, L. Manica and A. Massa, "Pattern Synthesis in Time-Modulated Linear Arrays
    through Pulse Shifting", IET Microwaves, Antennas & Propagation, 2010.
    """

    method = "pso"

    particles = param.Integer(10, bounds=(2, 1000), doc="How many particles search at once.")
    iterations = param.Integer(1000, bounds=(1, 100_000), doc="How many times the swarm moves.")
    inertia = param.Number(0.4, bounds=(0, 1.2), doc="The share of its speed a particle keeps.")
    final_inertia = param.Number(
        None, bounds=(0, 1.2), doc="If set, the inertia falls in a line to this value."
    )
    cognitive = param.Number(2.0, bounds=(0, 4), doc="The pull of a particle's own best point.")
    social = param.Number(2.0, bounds=(0, 4), doc="The pull of the swarm's best point.")
    speed_limit = param.Number(
        0.5, bounds=(0.001, 1), doc="The longest move, as a share of a variable's range."
    )

    def _run(
        self, problem: Problem, rng: np.random.Generator, search: Search, executor: Executor | None
    ) -> None:
        points = first_population(problem, self.particles, rng)
        shape = points.shape
        velocities = rng.uniform(-0.1, 0.1, shape) * (problem.upper - problem.lower)
        best_points, best_costs = points.copy(), np.full(self.particles, np.inf)
        bounds = (problem.lower, problem.upper, problem.periodic)
        pulls = (float(self.cognitive), float(self.social), float(self.speed_limit))
        iterations, batch = self.iterations, max(1, _DRAWS_AT_ONCE // points.size)
        draws = np.empty((batch, 2, *shape), dtype=np.float32)
        advance = bound(swarm.advance, points, velocities, best_points, best_costs, *bounds, *pulls)
        last = self.inertia if self.final_inertia is None else self.final_inertia
        for done, inertia in enumerate(np.linspace(self.inertia, last, iterations).tolist(), 1):
            if (row := (done - 1) % batch) == 0:
                rng.random(out=draws, dtype=np.float32)
            leader, cost = advance(draws[row], problem.costs(points), inertia)
            if not search.report(done / iterations, cost, best_points[leader]):
                return
