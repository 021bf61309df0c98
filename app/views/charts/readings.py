"""A blind run's SINR against the readings that it took, beside a particle swarm's."""

from typing import Any

from tmcore.frontend.engine import TRUE_SINR, Trial

from ...jobs.runner import Runner
from ...state.workspace import Workspace
from ...widgets.factory import WidgetFactory, paragraphs
from ...widgets.plots import new_plot
from ..view import View
from .convergence import Steps


class Readings(View):
    needs_study = True

    def __init__(self, workspace: Workspace, widgets: WidgetFactory, runner: Runner) -> None:
        super().__init__(workspace, widgets)
        self._runner = runner
        ranges: dict[str, Any] = {"x_range": (1, 1e4), "y_range": (-30, 50)}
        self._steps = Steps(new_plot("Readings", "SINR (dB)", x_axis_type="log", **ranges))
        self._hint = widgets.text(paragraphs(["Press “Null the jammers”."], "placeholder"))
        self._pane = self.show_plot(self._steps.plot)
        self.layout = widgets.column(self._hint, self._pane, gap=0, sizing_mode="stretch_both")

    @property
    def study(self) -> Any:
        result = self._runner.result
        return result if isinstance(result, Trial) else None

    def inputs(self) -> tuple[Any, ...]:
        return self._runner.histories, self._runner.result

    def draw(self, data: Any) -> None:
        result = self._runner.result
        runs = {
            "Blind": self._runner.histories.get("blind", ()),
            "Particle swarm": result.swarm if isinstance(result, Trial) else (),
        }
        points = {
            name: [(s.iteration, s.terms[TRUE_SINR]) for s in samples if TRUE_SINR in s.terms]
            for name, samples in runs.items()
        }
        every = [point for curve in points.values() for point in curve]
        self._hint.visible, self._pane.visible = not every, bool(every)
        if not every:
            return
        readings, levels = zip(*every, strict=True)
        self._steps.show(
            {
                name: ([x for x, _ in curve], [y for _, y in curve])
                for name, curve in points.items()
                if curve
            }
        )
        self._steps.plot.x_range.end = 1.5 * max(readings)
        self._steps.plot.y_range.update(start=min(levels) - 4, end=max(levels) + 4)
