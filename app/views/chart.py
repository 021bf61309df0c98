"""Views that HoloViews draws: those that need not follow a drag."""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import panel as pn

from ..bench import Bench
from ..page.plots import restyle
from ..page.widgets import Kit, paragraphs
from .view import View

hv.Store.set_current_backend("bokeh")


class Chart(View):
    live = False

    def __init__(self, bench: Bench, kit: Kit) -> None:
        super().__init__(bench, kit)
        self.layout = kit.column(sizing_mode="stretch_both")

    @property
    def look(self) -> tuple[bool, bool]:
        return self.display.dark, self.display.presenting

    def pane(self, element: Any, **options: Any) -> pn.pane.HoloViews:
        def style(plot: Any, _: Any) -> None:
            # WebGL would blur a map's rows into each other.
            plot.state.output_backend, plot.state.toolbar.logo = "canvas", None
            restyle(plot.state, self.display)

        shared = {
            "responsive": True,
            "show_grid": True,
            "hooks": [style],
            "active_tools": [],
            "shared_axes": False,
        }
        styled = element.opts(**{"toolbar": None, **shared, **options})
        return pn.pane.HoloViews(styled, sizing_mode="stretch_both", margin=0, linked_axes=False)

    def say(self, text: str) -> None:
        """Stand in for a chart that has nothing to show yet."""
        self.layout[:] = [self.kit.text(paragraphs([text], "placeholder"))]
