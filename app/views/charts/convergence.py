"""A run's cost and its terms, as they fall."""

from typing import Any

import numpy as np
from bokeh import models

from ...jobs.runner import Runner
from ...state.workspace import Workspace
from ...widgets.factory import WidgetFactory
from ...widgets.plots import SERIES, legend, new_plot
from ..view import View

_MOST_POINTS = 200
_MET = 1e-9


class Steps:
    """Step curves on a plot, made as their names appear."""

    def __init__(self, plot: Any) -> None:
        self.plot, self._legend = plot, legend(plot)
        self._sources: dict[str, Any] = {}

    def show(self, curves: dict[str, tuple[Any, Any]]) -> None:
        if list(curves) != list(self._sources):
            self.plot.renderers = []
            self._sources = {name: models.ColumnDataSource({"x": [], "y": []}) for name in curves}
            self._legend.items = [
                (
                    name,
                    [
                        self.plot.step(
                            "x", "y", source=source, mode="after", color=colour, line_width=2
                        )
                    ],
                )
                for (name, source), colour in zip(self._sources.items(), SERIES, strict=False)
            ]
        for name, (x, y) in curves.items():
            kept = np.unique(np.geomspace(1, len(x), _MOST_POINTS).round().astype(int)) - 1
            self._sources[name].data = {
                "x": np.array(x, dtype=float)[kept],
                "y": np.array(y, dtype=float)[kept],
            }


class Convergence(View):
    """The best cost of each solver against time."""

    needs_study = True

    def __init__(self, workspace: Workspace, widgets: WidgetFactory, runner: Runner) -> None:
        super().__init__(workspace, widgets)
        self._runner = runner
        plot = new_plot(
            "Time (s)", "Best cost", x_axis_type="log", x_range=(1e-3, 10), y_range=(0, 1)
        )
        self._steps = Steps(plot)
        self.layout = self.show_plot(plot)

    @property
    def study(self) -> Any:
        return self._runner.runs

    def inputs(self) -> tuple[Any, ...]:
        return (self._runner.histories,)

    def draw(self, data: Any) -> None:
        histories = {name: samples for name, samples in self._runner.histories.items() if samples}
        self._steps.show(
            {
                name: ([max(s.elapsed_s, 1e-3) for s in samples], [s.cost for s in samples])
                for name, samples in histories.items()
            }
        )
        if not histories:
            return
        costs = np.array([sample.cost for samples in histories.values() for sample in samples])
        finals = [samples[-1].cost for samples in histories.values()]
        # Early costs that miss a limit are huge, and would flatten all the rest.
        top = min(costs.max(), max(finals) + max(10, abs(max(finals))))
        margin = 0.06 * max(top - min(finals), 1e-9)
        self._steps.plot.y_range.update(start=min(finals) - margin, end=top + margin)
        self._steps.plot.x_range.end = 1.5 * max(
            0.01, *(samples[-1].elapsed_s for samples in histories.values())
        )


class CostTerms(View):
    """The last run's figures in dB, and its limits' misses, against the iteration."""

    needs_study = True

    def __init__(self, workspace: Workspace, widgets: WidgetFactory, runner: Runner) -> None:
        super().__init__(workspace, widgets)
        self._runner = runner
        self._levels = Steps(
            new_plot("Iteration", "Level (dB)", zoom=False, x_range=(0, 1), y_range=(-1, 0))
        )
        self._misses = Steps(
            new_plot(
                "Iteration",
                "Miss of each limit (1e-9 = met)",
                zoom=False,
                y_axis_type="log",
                x_range=(0, 1),
                y_range=(_MET / 3, 10),
            )
        )
        panes = [self.show_plot(steps.plot) for steps in (self._levels, self._misses)]
        self.layout = widgets.side_by_side(*panes)

    @property
    def study(self) -> Any:
        return self._runner.runs

    def inputs(self) -> tuple[Any, ...]:
        return (self._runner.histories,)

    def draw(self, data: Any) -> None:
        result = self._runner.result
        samples = result.history if result else next(reversed(self._runner.histories.values()), ())
        iterations = [sample.iteration for sample in samples]
        levels, misses = {}, {}
        for name in samples[-1].terms if samples else ():
            values = np.array([sample.terms.get(name, np.nan) for sample in samples])
            if name.startswith("Ψ "):
                misses[name.removeprefix("Ψ ")] = (iterations, np.maximum(values, _MET))
            else:
                levels[name.removesuffix(" (dB)")] = (iterations, np.maximum(values, -200))
        self._levels.show(levels)
        self._misses.show(misses)
        self.layout[1].visible = bool(misses)
        for steps in (self._levels, self._misses):
            steps.plot.x_range.end = max([1, *iterations])
        if levels:
            values = np.concatenate([curve for _, curve in levels.values()])
            self._levels.plot.y_range.update(start=np.nanmin(values) - 2, end=np.nanmax(values) + 2)
