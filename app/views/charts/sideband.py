"""The single-sideband feed's waves, and what its rise time costs."""

from functools import cache
from typing import Any

import numpy as np
from bokeh import models

import tmcore as tm
from tmcore.frontend.files import harmonic_colour

from ...state.workspace import Workspace
from ...widgets.factory import WidgetFactory
from ...widgets.plots import SERIES, legend, new_plot
from ..view import View

MAX_RISE = 0.25
_TIMES = np.linspace(0, 1, 481)
_RISES = np.linspace(0, MAX_RISE, 76)
_WAVES = {"u": "u", "v": "v", "w": "I: w = u − v/3", "w_delayed": "Q: w, ¼ later"}
_LANE = 3.2


class _FeedView(View):
    def __init__(self, workspace: Workspace, widgets: WidgetFactory, feed: Any) -> None:
        super().__init__(workspace, widgets)
        self.feed = feed

    def inputs(self) -> tuple[Any, ...]:
        return (
            self.feed.rise,
            self.feed.triple,
            self.feed.quadrature,
            self.workspace.design.modulation_hz,
        )

    @property
    def time_unit(self) -> tuple[float, str]:
        frequency = self.workspace.design.modulation_hz
        return (1e9 / frequency, "ns") if frequency else (1.0, "periods")


class Waves(_FeedView):
    def __init__(self, workspace: Workspace, widgets: WidgetFactory, feed: Any) -> None:
        super().__init__(workspace, widgets, feed)
        self._plot = plot = new_plot("", "", zoom=False, y_range=(-3 * _LANE - 1.7, 1.5))
        plot.x_range.range_padding = 0
        self._source = models.ColumnDataSource({name: [] for name in ("time", *_WAVES)})
        for name, colour in zip(_WAVES, SERIES, strict=False):
            plot.line("time", name, source=self._source, color=colour, line_width=2)
        lanes = {-index * _LANE: label for index, label in enumerate(_WAVES.values())}
        plot.yaxis.update(ticker=list(lanes), major_label_overrides=lanes)
        self.layout = self.show_plot(plot)

    def draw(self, data: Any) -> None:
        waves, (scale, unit) = (
            tm.ssb_waves(self.feed.rise, _TIMES, triple=self.feed.triple),
            self.time_unit,
        )
        waves["w_delayed"] *= self.feed.quadrature
        self._source.data = {
            "time": _TIMES * scale,
            **{name: waves[name] - index * _LANE for index, name in enumerate(_WAVES)},
        }
        self._plot.xaxis.axis_label = f"Time ({unit})"


@cache
def _curves(triple: bool, quadrature: bool) -> list[Any]:
    return tm.ssb_curves(_RISES, triple=triple, quadrature=quadrature)


class RiseCost(_FeedView):
    """The paper's Figs. 3 and 4, with the present rise time marked."""

    def __init__(self, workspace: Workspace, widgets: WidgetFactory, feed: Any) -> None:
        super().__init__(workspace, widgets, feed)
        groups = (
            (
                "Level (dB)",
                (-50, 2),
                {"fifth_db": ("5th", harmonic_colour(5)), "worst_db": ("worst", SERIES[3])},
            ),
            (
                "Efficiency",
                (0.3, 1.03),
                {
                    "harmonic_efficiency": ("Useful share", SERIES[0]),
                    "feed_efficiency": ("Passed", SERIES[1]),
                    "efficiency": ("Overall", SERIES[2]),
                },
            ),
        )
        self._names = [name for *_, curves in groups for name in curves]
        self._lines, self._now = (models.ColumnDataSource(self._columns([], [])) for _ in range(2))
        self._plots = [
            new_plot("", label, zoom=False, y_range=limits) for label, limits, _ in groups
        ]
        for plot, (*_, curves) in zip(self._plots, groups, strict=True):
            box = legend(plot)
            box.update(spacing=5, glyph_width=10, label_standoff=3)
            plot.xaxis.ticker.desired_num_ticks = 3
            for name, (label, colour) in curves.items():
                line = plot.line("rise", name, source=self._lines, color=colour, line_width=2)
                plot.scatter("rise", name, source=self._now, color=colour, size=10)
                box.items.append(models.LegendItem(label=label, renderers=[line]))
        self.layout = widgets.side_by_side(*map(self.show_plot, self._plots))

    def _columns(self, rises: Any, figures: list[Any]) -> dict[str, Any]:
        columns = {
            name: np.array([getattr(row, name) for row in figures], dtype=float)
            for name in self._names
        }
        return {"rise": np.asarray(rises) * self.time_unit[0], **columns}

    def draw(self, data: Any) -> None:
        feed = self.feed
        self._lines.data = self._columns(_RISES, _curves(feed.triple, feed.quadrature))
        now = tm.ssb_curves([feed.rise], triple=feed.triple, quadrature=feed.quadrature)
        self._now.data = self._columns([feed.rise], now)
        for plot in self._plots:
            plot.xaxis.axis_label = f"Rise time ({self.time_unit[1]})"
