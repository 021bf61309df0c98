"""Loss and SBL against a swept limit."""

from collections.abc import Callable
from typing import Any

from tmcore.frontend.files import harmonic_colour

from ...state.workspace import Workspace
from ...widgets.factory import WidgetFactory, paragraphs
from ...widgets.plots import ALERT, SERIES
from .chart import SourcedChart, hv


class TradeOff(SourcedChart):
    needs_study = True

    def __init__(
        self,
        workspace: Workspace,
        widgets: WidgetFactory,
        sweep: Callable[[], Any],
        load: Callable[[int], None],
    ) -> None:
        super().__init__(workspace, widgets, sweep)
        self._load = load
        self._streams: list[Any] = []

    @property
    def study(self) -> Any:
        return (self.source() or ("", []))[1]

    def _tapped(self, index: list[int]) -> None:
        if index:
            self.workspace.act(self._load, index[0])

    def draw(self, data: Any) -> None:
        label, points = self.source() or ("", [])
        if not points:
            self.say("Open “Trade-off sweep” on the left to see what a tighter limit costs.")
            return
        panes, self._streams = [], []
        for name, title, colour in (
            ("loss_percent", "Loss (%)", SERIES[0]),
            ("sbl_db", "SBL (dB)", harmonic_colour(1)),
        ):
            rows = [
                (point.limit, getattr(point, name), colour if point.result.met else ALERT)
                for point in points
            ]
            dots = hv.Scatter(rows, [("limit", label)], [(name, title), "colour"])
            dots.opts(color="colour", size=12, tools=["tap"], nonselection_alpha=0.6, padding=0.1)
            self._streams.append(hv.streams.Selection1D(source=dots))
            self._streams[-1].add_subscriber(self._tapped)
            panes.append(self.pane(hv.Curve(dots).opts(color=colour) * dots, active_tools=["tap"]))
        hint = paragraphs(
            ["Click a point to load its design. A red point misses a limit."], "muted"
        )
        self.layout[:] = [
            self.widgets.side_by_side(*panes),
            self.widgets.text(hint),
        ]
