"""What all views have in common."""

from collections.abc import Callable
from typing import Any, ClassVar

import panel as pn

from tmcore import Design

from ..state.workspace import Workspace
from ..widgets.browser_channel import BrowserChannel
from ..widgets.factory import WidgetFactory
from ..widgets.plots import restyle


class View(pn.viewable.Viewer):
    """Shows the design. It is redrawn, if visible, whenever one of its `inputs` is replaced.

    `compute` may run on a thread, so it calls the engine and touches nothing on the page.
    """

    #: Whether it follows a drag, or waits for a pause.
    live: ClassVar[bool] = True
    #: Whether the browser draws it during a drag, so that the engine waits for the release.
    previewed: ClassVar[bool] = False
    #: Whether even a small design can make `compute` take long.
    slow: ClassVar[bool] = False
    #: Whether it is empty until a run has given it a `study`.
    needs_study: ClassVar[bool] = False

    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        super().__init__()
        self.workspace, self.widgets, self.display = workspace, widgets, workspace.display
        self.layout: Any = None
        self._drawn_from: tuple[Any, ...] | None = None

    def __panel__(self) -> Any:
        return self.layout

    def inputs(self) -> tuple[Any, ...]:
        return (self.workspace.design,)

    def is_wanted(self) -> bool:
        """Whether it is in sight while its panel is."""
        return True

    @property
    def cut_deg(self) -> float:
        return self.workspace.cut_deg

    @property
    def study(self) -> Any:
        """What it shows, if that is a result or a study that can be exported."""
        return None

    @property
    def is_blank(self) -> bool:
        return self._drawn_from is None

    @property
    def is_stale(self) -> bool:
        if self._drawn_from is None:
            return True
        pairs = zip(self.inputs(), self._drawn_from, strict=True)
        return any(
            new is not old and not (isinstance(new, float | dict) and new == old)
            for new, old in pairs
        )

    def forget(self) -> None:
        """Have it redrawn, although its inputs may be the same."""
        self._drawn_from = None

    def mark_fresh(self) -> None:
        self._drawn_from = self.inputs()

    def compute(self, design: Design) -> Any:
        return design

    def draw(self, data: Any) -> None:
        """Nothing, for a view that the browser draws all by itself."""

    def show_plot(self, plot: Any) -> pn.pane.Bokeh:
        """A pane for a Bokeh plot that keeps to the display's look."""
        restyle(plot, self.display)
        self.display.param.watch(lambda *_: restyle(plot, self.display), ["dark", "presenting"])
        return pn.pane.Bokeh(plot, sizing_mode="stretch_both", margin=0)


class Feed(View):
    """What the engine adds to one of the browser's own views."""

    feed: ClassVar[str]

    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, browser: BrowserChannel
    ) -> None:
        super().__init__(workspace, widgets)
        self.browser = browser

    def draw(self, data: Any) -> None:
        self.browser.publish(self.feed, data)


class TextView(View):
    """A few lines or a table about the design. `write` returns HTML, with all text escaped."""

    def __init__(
        self,
        workspace: Workspace,
        widgets: WidgetFactory,
        write: Callable[[Design], str],
        watched: Callable[[], Any],
        wanted: Callable[[], bool],
    ) -> None:
        super().__init__(workspace, widgets)
        self._write, self._watched, self._wanted = write, watched, wanted
        self.layout = widgets.text()

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self._watched()

    def is_wanted(self) -> bool:
        return self._wanted()

    def compute(self, design: Design) -> str:
        return self._write(design)

    def draw(self, data: str) -> None:
        self.layout.object = data
