"""Hand a design problem to a solver and report in designs."""

from abc import abstractmethod
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from ..arrays import Floats
from ..cancel import Cancel
from ..model.design import Design
from ..model.origin import Origin
from ..model.progress import OnProgress, Progress, Sample
from ..solvers.problem import Problem
from ..solvers.solver import Search, Solver
from .result import Requirement, Result

_REPORT_EVERY_S = 0.1
_MOST_NEW_SAMPLES = 24


class DesignProblem(Problem):
    """A problem whose points stand for designs."""

    @abstractmethod
    def design(self, point: Floats) -> Design:
        """The design that a point stands for."""

    def requirements(self, design: Design) -> list[Requirement]:
        """Each limit that the user set, checked on the exact metrics."""
        return []

    def notes(self, design: Design) -> list[str]:
        """Anything else that the user should know about this result."""
        return []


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


def run(
    problem: DesignProblem,
    solver: Solver,
    name: str,
    settings: Mapping[str, Any],
    *,
    seed: int,
    progress: OnProgress | None,
    cancel: Cancel | None,
    executor: Executor | None = None,
) -> Result:
    """Solve, and record the method's `name`, its `settings` and the solver's in the design."""
    origin = Origin(name, {**settings, "method": solver.method, "solver": solver.settings}, seed)
    reporter = _Reporter(problem, origin, progress)
    search = solver.solve(
        problem, seed=seed, progress=progress and reporter, cancel=cancel, executor=executor
    )
    design = reporter.design(search)
    return Result(
        design=design,
        requirements=tuple(problem.requirements(design)),
        notes=tuple(problem.notes(design)),
        history=reporter.history(search),
        elapsed_s=search.elapsed_s,
        stopped=search.cancelled(),
    )
