"""The probe: a receiver in one direction."""

from typing import Any

import param

import tmcore as tm

from ...state.settings import Settings
from ...state.workspace import Workspace
from ...widgets.browser_channel import BrowserChannel
from ...widgets.factory import WidgetFactory
from ..view import Feed

_REACH = 15


class Probe(Settings):
    """The one direction and harmonic that the patterns, the picture and the phasors share."""

    angle_deg = param.Number(0.0, bounds=(-90, 90), label="Probe (°)")
    harmonic = param.Integer(1, bounds=(-1000, 1000), label="Harmonic")


class ProbeLevels(Feed):
    """The exact level of each harmonic there, which the browser's tables miss in a deep null."""

    feed, previewed = "probe", True

    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, browser: BrowserChannel, probe: Probe
    ) -> None:
        super().__init__(workspace, widgets, browser)
        self._probe = probe

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self._probe.angle_deg, self._probe.harmonic, self.cut_deg

    def compute(self, design: tm.Design) -> dict[str, Any]:
        angle, orders = self._probe.angle_deg, [*range(-_REACH, _REACH + 1), self._probe.harmonic]
        levels = tm.pattern_db(design, orders, [angle], self.cut_deg)[:, 0].tolist()
        return {"angle": angle, "levels": dict(zip(orders, levels, strict=True))}
