"""Tasks that run a solver: the choice of solver, its settings, and the buttons."""

import copy
from collections.abc import Collection
from functools import partial
from typing import Any

import param

import tmcore as tm
from tmcore.frontend.engine import SOLVERS, solver_for

from ..views.charts.convergence import Convergence, CostTerms
from .fields import seed_field
from .task import Task, TaskContext, ViewMakers

_NAMES = {
    "auto": "Auto (gradient multi-start)",
    "pso": "Particle swarm (PSO)",
    "de": "Differential evolution",
}


def _settings_of(method: str) -> list[str]:
    return [name for name in SOLVERS[method].param if name != "name"]


class Optimising(Task):
    method = param.Selector(
        objects={label: name for name, label in _NAMES.items()},
        label="Solver",
        doc="Auto is the fastest and the best; the papers use the other two.",
    )
    seed = seed_field("The same seed repeats a run exactly.")

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        self.use_default_solvers()

    def default_solvers(self) -> tuple[Any, ...]:
        """The solvers whose settings differ, for this problem, from their usual ones."""
        return ()

    def use_default_solvers(self) -> None:
        for method in SOLVERS:
            self.restore(solver_for(method, *self.default_solvers()).settings)

    def reset(self, keep: Collection[str] = ()) -> None:
        super().reset(keep)
        self.use_default_solvers()

    def solver(self, method: str) -> Any:
        return SOLVERS[method](**{name: getattr(self, name) for name in _settings_of(method)})

    def call(self) -> partial[tm.Result]:
        """The `optimize_*` call that the settings stand for, less the solver and the seed."""
        raise NotImplementedError

    def optimise(self, label: str = "", compare: bool = False) -> None:
        call = partial(self.call(), method=self.solver(self.method), seed=self.seed)
        self.runner.optimise(label or self.method, call, compare=compare)

    def run(self) -> None:
        self.optimise()

    def race(self) -> None:
        call, solvers = self.call(), [self.solver(method) for method in SOLVERS]
        self.runner.optimise("Comparing", partial(tm.race, call, solvers=solvers, seed=self.seed))
        # The comparison is that chart.
        self.workspace.display.detail = "Cost"

    def adopt(self, design: tm.Design) -> None:
        super().adopt(design)
        solver = design.origin.settings.get("solver")
        self.restore({**(solver if isinstance(solver, dict) else {}), "seed": design.origin.seed})

    def details(self) -> ViewMakers:
        parts = (self.workspace, self.widgets, self.runner)
        return {"Cost": partial(Convergence, *parts), "Cost by part": partial(CostTerms, *parts)}

    def run_controls(self, hint: str, label: str = "Optimise", race: bool = True) -> list[Any]:
        return [
            self.widgets.in_reach(self.widgets.button(label, hint, self.run, "primary")),
            self.widgets.fold(
                "Advanced", "The solver and its settings.", partial(self._advanced, race)
            ),
        ]

    def _advanced(self, race: bool) -> list[Any]:
        groups = {}
        for method in SOLVERS:
            names = _settings_of(method)
            pairs = [" ".join(names[index : index + 2]) for index in range(0, len(names), 2)]
            groups[method] = self.fields(*pairs)
        hint = "Run all three solvers in turn, plot their costs against time, and keep the best."
        compare = self.widgets.button("Compare the solvers", hint, self.race, visible=race)
        return [*self.fields("method", "seed"), self.switched("method", groups), compare]


for _method, _solver in SOLVERS.items():
    for _name in _settings_of(_method):
        Optimising.param.add_parameter(_name, copy.copy(_solver.param[_name]))
