"""Views that HoloViews draws: those that need not follow a drag."""

from collections.abc import Callable
from typing import Any

import panel as pn

from ...state.workspace import Workspace
from ...widgets.factory import WidgetFactory, paragraphs
from ...widgets.plots import restyle
from ..view import View


class _HoloViews:
    """The library, imported when a chart is first drawn. No first screen has one."""

    def __getattr__(self, name: str) -> Any:
        import holoviews.plotting.bokeh

        holoviews.Store.set_current_backend("bokeh")
        return getattr(holoviews, name)


hv = _HoloViews()


class Chart(View):
    live = False

    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        super().__init__(workspace, widgets)
        self.layout = widgets.column(sizing_mode="stretch_both")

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
        self.layout[:] = [self.widgets.text(paragraphs([text], "placeholder"))]


class SourcedChart(Chart):
    """One of something that a task holds, such as its last study. `source` gives that."""

    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, source: Callable[[], Any]
    ) -> None:
        super().__init__(workspace, widgets)
        self.source = source

    def inputs(self) -> tuple[Any, ...]:
        return self.source(), *self.look
