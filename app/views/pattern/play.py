"""The period, played: the instantaneous pattern beside the carrier's.

The browser adds up each instant's pattern, so playing costs the server nothing.
"""

from pathlib import Path
from typing import Any

import numpy as np
import panel as pn
import param
from bokeh import models

import tmcore as tm
from tmcore.frontend.engine import Floats
from tmcore.frontend.files import harmonic_colour

from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.factory import WidgetFactory
from ...widgets.plots import SERIES, new_plot, order_name
from ..view import View
from .curves import add_overlay, angle_ticker, plot_angles, redraw_in_preview, repaint_with

_TIMES = np.arange(64) / 64


class Transport(pn.custom.JSComponent):
    #: The name and the colour of each curve.
    curves = param.List([])

    _esm = Path(__file__).with_name("play.js")


class Play(View):
    previewed = True

    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        super().__init__(workspace, widgets)
        self._plot = plot = new_plot(
            "", "Level (dB)", zoom=False, x_range=(-90, 90), y_range=(-50, 10)
        )
        self._curve = models.ColumnDataSource({"angle": [], "level": []}, syncable=False)
        self._mean = plot.line("angle", "level", source=self._curve, line_width=2)
        repaint_with(plot)
        self._projection: dict[str, Any] = {}
        sheets = [asset("widgets.css")]
        self._transport = Transport(sizing_mode="stretch_width", margin=0, stylesheets=sheets)
        self.layout = widgets.column(
            self._transport,
            self.show_plot(plot),
            gap=0,
            sizing_mode="stretch_both",
        )

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.display.projection, self.cut_deg

    def compute(self, design: tm.Design) -> tuple[int, Floats, Floats, float]:
        order, angles = tm.reference_harmonic(design) or 0, plot_angles(design)
        highest = float(tm.instantaneous_db(design, _TIMES, angles, self.cut_deg).max())
        return order, angles, tm.pattern_db(design, order, angles, self.cut_deg)[0], highest

    def draw(self, data: tuple[int, Floats, Floats, float]) -> None:
        (order, angles, mean, highest), display, plot = data, self.display, self._plot
        angles = display.along(angles)
        self._curve.data = {"angle": angles.astype(np.float32), "level": mean.astype(np.float32)}
        self._mean.glyph.line_color = harmonic_colour(order)
        redraw_in_preview(self._mean, order)
        name = order_name(order) if order else "Average"
        self._transport.curves = [["Now", SERIES[0]], [name, harmonic_colour(order)]]
        plot.x_range.update(start=angles.min(), end=angles.max())
        # In steps, so that the release of a drag seldom changes the scale.
        plot.y_range.update(start=display.floor_db, end=10 * np.ceil(max(highest + 1, 1) / 10))
        if self._projection != display.projection:
            self._projection = display.projection
            plot.xaxis.update(axis_label=display.axis_label, ticker=angle_ticker(display))
            add_overlay(plot, {**display.projection, "polar": False}, instant=SERIES[0])
