"""The period, played: the instantaneous pattern beside the carrier's.

The browser adds up each instant's pattern, so playing costs the server nothing.
"""

from pathlib import Path
from typing import Any

import numpy as np
import panel as pn
from bokeh import models

import tmcore as tm
from tmcore.frontend.engine import Floats
from tmcore.frontend.files import harmonic_colour

from ..state.workspace import Workspace
from ..widgets.assets import asset
from ..widgets.factory import WidgetFactory
from ..widgets.plots import SERIES, legend, new_plot
from .curves import add_canvas, plot_angles, redraw_in_preview, repaint_with
from .view import View

_TIMES = np.arange(64) / 64


class Transport(pn.custom.JSComponent):
    _esm = Path(__file__).with_name("play.js")


class Play(View):
    previewed = True

    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        super().__init__(workspace, widgets)
        self._plot = plot = new_plot(
            "", "Level (dB)", zoom=False, x_range=(-90, 90), y_range=(-50, 10)
        )
        self._curve = models.ColumnDataSource({"angle": [], "level": []}, syncable=False)
        plot.xaxis.ticker = models.SingleIntervalTicker(interval=30)
        now = plot.line([0], [0], color=SERIES[0], line_width=2.5)
        self._mean = plot.line("angle", "level", source=self._curve, line_width=2)
        legend(plot).items = [("At this instant", [now]), ("Main pattern", [self._mean])]
        plot.legend.click_policy = "none"
        repaint_with(plot)
        self._from_axis: bool | None = None
        sheets = [asset("widgets.css")]
        self.layout = widgets.column(
            Transport(sizing_mode="stretch_width", margin=0, stylesheets=sheets),
            self.show_plot(plot),
            gap=0,
            sizing_mode="stretch_both",
        )

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.display.floor_db, self.display.from_axis

    def compute(self, design: tm.Design) -> tuple[int, Floats, Floats, float]:
        order, angles = tm.reference_harmonic(design) or 0, plot_angles(design)
        highest = float(tm.instantaneous_db(design, _TIMES, angles).max())
        return order, angles, tm.pattern_db(design, order, angles)[0], highest

    def draw(self, data: tuple[int, Floats, Floats, float]) -> None:
        (order, angles, mean, highest), display, plot = data, self.display, self._plot
        angles = display.angle(angles)
        self._curve.data = {"angle": angles.astype(np.float32), "level": mean.astype(np.float32)}
        self._mean.glyph.line_color = harmonic_colour(order)
        redraw_in_preview(self._mean, order)
        plot.legend[0].items[1].label = {
            "value": f"Harmonic {order:+d}" if order else "Carrier (its average)"
        }
        plot.xaxis.axis_label = display.angle_label
        plot.x_range.update(start=angles.min(), end=angles.max())
        # In steps, so that the release of a drag seldom changes the scale.
        plot.y_range.update(start=display.floor_db, end=10 * np.ceil(max(highest + 1, 1) / 10))
        if self._from_axis != display.from_axis:
            self._from_axis = display.from_axis
            add_canvas(plot, display, instant=SERIES[0])
