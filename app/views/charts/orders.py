"""Each harmonic's peak level against its order: the line spectrum."""

from typing import Any

from bokeh import models

import tmcore as tm
from tmcore.frontend.files import harmonic_colour

from ...state.workspace import Workspace
from ...widgets.factory import WidgetFactory
from ...widgets.plots import SERIES, new_plot
from ..view import View

_ORDERS = range(-30, 31)


class Orders(View):
    live = False

    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        super().__init__(workspace, widgets)
        self._plot = plot = new_plot(
            "Harmonic order h", "Peak level (dB)", zoom=False, x_range=(-31, 31), y_range=(-50, 3)
        )
        self._now, self._pinned = (models.ColumnDataSource(self._columns(None)) for _ in range(2))
        plot.scatter(
            "order",
            "level",
            marker="dash",
            size=9,
            line_width=2,
            color=SERIES[0],
            source=self._pinned,
            level="annotation",
        )
        bars = plot.vbar("order", 0.6, "level", -400, color="colour", source=self._now)
        plot.add_tools(
            models.HoverTool(
                renderers=[bars], tooltips=[("h", "@order"), ("level", "@level{0.00} dB")]
            )
        )
        self.layout = self.show_plot(plot)

    def inputs(self) -> tuple[Any, ...]:
        return (
            self.workspace.design,
            self.workspace.pinned,
            self.display.floor_db,
            self.display.harmonics,
        )

    def _columns(self, design: tm.Design | None) -> dict[str, list[Any]]:
        rows = {} if design is None else tm.harmonic_levels(design, _ORDERS)
        levels = {order: row.level_db for order, row in rows.items() if row.level_db is not None}
        coloured = {*range(-3, 4), *self.display.harmonics}
        return {
            "order": list(levels),
            "level": list(levels.values()),
            "colour": [harmonic_colour(h) if h in coloured else "#9aa7b5" for h in levels],
        }

    def compute(self, design: tm.Design) -> tuple[Any, Any]:
        return self._columns(design), self._columns(self.workspace.pinned)

    def draw(self, data: tuple[Any, Any]) -> None:
        self._now.data, self._pinned.data = data
        self._plot.y_range.update(start=self.display.floor_db, end=max([0, *data[0]["level"]]) + 3)
