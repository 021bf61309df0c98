"""The design's hardware, its goals and their state, in view whichever method is open."""

import json
from itertools import groupby
from pathlib import Path
from typing import Any

import panel as pn
import param

import tmcore as tm
from tmcore.frontend.engine import HARDWARE, faults, overall

from ...state import goal_editing
from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.browser_channel import BrowserChannel, Message
from ...widgets.factory import WidgetFactory
from ..view import View

_SHAPES = {
    "sum": "beam",
    "difference": "difference",
    "multi": "beams",
    "flat": "flat top",
    "mask": "mask",
}


class GoalChips(pn.custom.JSComponent):
    #: JSON text: each goal's text, details, its outcome, and its source.
    chips = param.String("[]")

    _esm = Path(__file__).with_name("goal_strip.js")


def _chip(design: tm.Design, source: tuple[str, Any], rows: list[tm.Requirement]) -> list[Any]:
    missed = [row for row in rows if not row.met]
    shown = (missed or rows)[0]
    text = f"{shown.asked}: {shown.reached}" if missed else shown.asked
    if shown.name.endswith("mask"):
        text = f"{shown.name} by {shown.reached}"
    if source[0] == "beams" and not missed:
        goal = design.goals.beams[source[1]]
        places = ("; " if design.array.is_planar else ", ").join(map(format, goal.directions[:3]))
        text = f"h = {goal.harmonic} {_SHAPES[goal.shape]} at {places}"
    elif source[0] == "jammer_null_db" and not missed and len(rows) > 2:
        text = f"Nulls on {len(rows) - 1} jammers"
    elif len(missed) > 1:
        text += f", and {len(missed) - 1} more"
    return [text, "\n".join(map(str, rows)), overall(rows), source]


def _hardware_chip(design: tm.Design) -> list[Any]:
    """It is there while the hardware is not ideal, and red if that cannot run the pulses."""
    wrong, parts = faults(design), ", ".join(design.hardware.describe())
    text = f"{parts}: {wrong[0].name.lower()}" if wrong else parts
    lines = ["Every figure is of what this hardware radiates.", *map(str, wrong)]
    if design.hardware.leak:
        lines.append("The faint dashed curves are the same pulses on ideal switches.")
    return [f"Hardware: {text}", "\n".join(lines), "missed" if wrong else "real", HARDWARE]


class GoalStrip(View):
    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, browser: BrowserChannel
    ) -> None:
        super().__init__(workspace, widgets)
        self.layout = GoalChips(
            sizing_mode="stretch_width", margin=0, stylesheets=[asset("goals.css")]
        )
        browser.listen("drop-goal", self._drop)
        browser.listen(
            "drop-goals", lambda _: workspace.commit(workspace.design.with_goals(tm.Goals()))
        )
        browser.listen("edit-goals", lambda _: self.display.assign("task", "Beams"))
        browser.listen("edit-hardware", lambda _: self.display.assign("task", "Hardware"))
        browser.listen(
            "drop-hardware", lambda _: workspace.commit(workspace.design.replace(hardware=None))
        )

    def _drop(self, message: Message) -> None:
        design = self.workspace.design
        goals = goal_editing.without(design.goals, message.get("name"), message.get("index"))
        self.workspace.commit(design.with_goals(goals))

    def compute(self, design: tm.Design) -> list[Any]:
        groups = groupby(tm.judge(design), lambda row: row.source)
        chips = [_chip(design, source, list(rows)) for source, rows in groups if source != HARDWARE]
        return chips if design.hardware.is_ideal else [_hardware_chip(design), *chips]

    def draw(self, data: list[Any]) -> None:
        self.layout.chips = json.dumps(data)
