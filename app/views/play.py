"""The period, played: the instantaneous pattern beside the carrier's.

The frames are computed once and animated in the browser, so playing costs the server nothing.
"""

from pathlib import Path
from typing import Any

import numpy as np
import panel as pn
from bokeh import models

import tmcore as tm
from tmcore.frontend.files import harmonic_colour

from ..state.workspace import Workspace
from ..widgets.factory import WidgetFactory
from ..widgets.plots import SERIES, legend, new_plot
from .view import View

_FRAMES = 200
_ANGLES = np.linspace(-90, 90, 481)
_SCRIPT = Path(__file__).with_name("play.js").read_text(encoding="utf-8")


class Play(View):
    live = False

    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        super().__init__(workspace, widgets)
        self._plot = plot = new_plot(
            "", "Level (dB)", zoom=False, x_range=(-90, 90), y_range=(-50, 10)
        )
        self._curves = models.ColumnDataSource({"angle": [], "mean": [], "now": []}, syncable=False)
        self._frames = models.ColumnDataSource({"levels": []}, syncable=False)
        plot.xaxis.ticker = models.SingleIntervalTicker(interval=30)
        now = plot.line("angle", "now", source=self._curves, color=SERIES[0], line_width=2.5)
        self._mean = plot.line(
            "angle", "mean", source=self._curves, color=harmonic_colour(0), line_width=2
        )
        legend(plot).items = [("At this instant", [now]), ("Main pattern", [self._mean])]
        shared = {"syncable": False, "stylesheets": [widgets.sheet], "margin": 0}
        toggle = models.Toggle(label="Play", width=70, **shared)
        toggle.html_attributes = {"title": "Sweep a cursor through the period, or pause it."}
        slider = models.Slider(
            start=0,
            end=1 - 1 / _FRAMES,
            step=1 / _FRAMES,
            value=0,
            title="Time (periods)",
            format="0.000",
            sizing_mode="stretch_width",
            **shared,
        )
        slider.html_attributes = {"title": "Scrub through the period by hand."}
        parts = {"toggle": toggle, "slider": slider, "curves": self._curves, "frames": self._frames}
        script = models.CustomJS(args=parts, code=_SCRIPT)
        for model, name in ((toggle, "active"), (slider, "value"), (self._frames, "data")):
            model.js_on_change(name, script)
        controls = [
            pn.pane.Bokeh(toggle, margin=0),
            pn.pane.Bokeh(slider, margin=(0, 10, 0, 0), sizing_mode="stretch_width"),
        ]
        self.layout = widgets.column(
            widgets.row(*controls, gap=16, align="center"),
            self.show_plot(plot),
            gap=0,
            sizing_mode="stretch_both",
        )

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.display.floor_db, self.display.from_axis

    def compute(self, design: tm.Design) -> tuple[int, Any, Any]:
        order = tm.reference_harmonic(design) or 0
        frames = tm.instantaneous_db(design, np.arange(_FRAMES) / _FRAMES, _ANGLES)
        return order, tm.pattern_db(design, order, _ANGLES)[0], frames.astype(np.float32)

    def draw(self, data: tuple[int, Any, Any]) -> None:
        (order, mean, frames), display = data, self.display
        angles = display.angle(_ANGLES)
        self._curves.data = {"angle": angles, "mean": mean, "now": frames[0]}
        self._frames.data = {"levels": frames.ravel()}
        self._mean.glyph.line_color = harmonic_colour(order)
        self._plot.legend[0].items[1].label = {
            "value": f"Harmonic {order:+d}" if order else "Carrier (its average)"
        }
        self._plot.xaxis.axis_label = display.angle_label
        self._plot.x_range.update(start=angles.min(), end=angles.max())
        self._plot.y_range.update(start=display.floor_db, end=max(float(frames.max()), 0) + 3)
