"""The control arguments that every optimiser takes, and a solver's run reported in designs."""

import inspect
from abc import abstractmethod
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any, TypedDict, TypeVar

from ..cancel import Cancel
from ..model.design import Design
from ..model.origin import Origin
from ..model.progress import OnProgress, Progress, Sample
from ..numpy_types import Floats
from ..solvers.problem import Problem
from ..solvers.solver import Search, Solver
from .result import Result

Optimiser = TypeVar("Optimiser", bound=Callable[..., Result])

_REPORT_EVERY_S = 0.1
_MOST_NEW_SAMPLES = 24
_RUN_PARAMETERS = """\
method : str or MultiStart or PSO or DE, default "auto"
    The solver: ``auto``, ``pso``, ``de``, or one with settings.
seed : int, default 0
    The same seed repeats a run, whatever the executor.
progress : callable, optional
    Is called a few times a second with a `Progress`.
cancel : threading.Event, optional
    Once it is set, the run returns its best so far.
executor : concurrent.futures.Executor, optional
    Runs the restarts. Without it, a thread a core.
"""


class Control(TypedDict, total=False):
    """`Run`'s arguments, for annotating `**control`."""

    method: str | Solver
    seed: int
    progress: OnProgress | None
    cancel: Cancel | None
    executor: Executor | None


class DesignProblem(Problem):
    """A problem whose points stand for designs."""

    @abstractmethod
    def design(self, point: Floats) -> Design:
        """The design that a point stands for."""


@dataclass(frozen=True, kw_only=True)
class Run:
    """The arguments that every optimiser takes. `_RUN_PARAMETERS` describes them."""

    method: str | Solver = "auto"
    seed: int = 0
    progress: OnProgress | None = None
    cancel: Cancel | None = None
    executor: Executor | None = None

    def origin(self, name: str, settings: Mapping[str, Any], solver: Solver) -> Origin:
        return Origin(
            name, {**settings, "method": solver.method, "solver": solver.settings}, self.seed
        )

    def solve(
        self, problem: DesignProblem, solver: Solver, origin: Origin
    ) -> tuple[Result, Floats]:
        """The best design, not yet judged, and its point."""
        reporter = _Reporter(problem, origin, self.progress)
        search = solver.solve(
            problem,
            seed=self.seed,
            progress=self.progress and reporter,
            cancel=self.cancel,
            executor=self.executor,
        )
        result = Result(
            reporter.design(search),
            history=reporter.history(search),
            elapsed_s=search.elapsed_s,
            stopped=search.cancelled(),
        )
        return result, search.best.point


def controlled(optimiser: Optimiser) -> Optimiser:
    """Show `Run`'s arguments in place of `**control`, in `help()` and to completion."""
    own = inspect.signature(optimiser)
    parameters = [*list(own.parameters.values())[:-1], *inspect.signature(Run).parameters.values()]
    optimiser.__signature__ = own.replace(parameters=parameters)  # type: ignore[attr-defined]
    described = f"{inspect.getdoc(optimiser)}\n"
    optimiser.__doc__ = described.replace("\nReturns\n", f"{_RUN_PARAMETERS}\nReturns\n", 1)
    return optimiser


class _Reporter:
    """Turns a search's steps into samples, and passes them on a few times a second."""

    def __init__(self, problem: DesignProblem, origin: Origin, progress: OnProgress | None) -> None:
        self._problem, self._origin, self._progress = problem, origin, progress
        self._samples: list[Sample] = []
        self._seen = 0
        self._next_report_s = 0.0

    def design(self, search: Search) -> Design:
        return self._problem.design(search.best.point).replace(origin=self._origin)

    def history(self, search: Search) -> tuple[Sample, ...]:
        if len(search.steps) < self._seen:
            self._samples, self._seen = [], 0
        fresh = search.steps[self._seen :]
        self._seen = len(search.steps)
        stride = 1 + len(fresh) // _MOST_NEW_SAMPLES
        self._samples += [
            Sample(step.iteration, step.elapsed_s, step.cost, self._problem.terms(step.point))
            for step in fresh[:-1:stride] + fresh[-1:]
        ]
        now = replace(self._samples[-1], iteration=search.iteration, elapsed_s=search.elapsed_s)
        return (*self._samples, now)

    def __call__(self, fraction: float, search: Search) -> None:
        if self._progress is not None and search.elapsed_s >= self._next_report_s:
            self._progress(Progress(fraction, self.design(search), self.history(search)))
            self._next_report_s = search.elapsed_s + _REPORT_EVERY_S
