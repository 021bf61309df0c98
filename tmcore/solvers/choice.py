"""Solvers by name."""

from .. import checks
from .de import DE
from .multistart import MultiStart
from .pso import PSO
from .solver import Solver

SOLVERS: dict[str, type[Solver]] = {kind.method: kind for kind in (MultiStart, PSO, DE)}


def solver_for(method: str | Solver, *defaults: Solver) -> Solver:
    """A solver as given, or by name: one of the problem's `defaults` if it has that name."""
    if isinstance(method, Solver):
        return method
    checks.choice("the method", method, SOLVERS)
    return next((solver for solver in defaults if solver.method == method), SOLVERS[method]())
