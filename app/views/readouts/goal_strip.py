"""The design's antennas, hardware, goals and their state, in view whichever method is open."""

from functools import partial
from itertools import groupby
from typing import Any

import tmcore as tm
from tmcore.frontend.engine import HARDWARE, faults, overall

from ...state import goal_editing
from ...state.workspace import Workspace
from ...widgets.browser_channel import BrowserChannel, Message
from ...widgets.factory import WidgetFactory
from ..view import Feed

_SHAPES = {
    "sum": "beam",
    "difference": "difference",
    "multi": "beams",
    "flat": "flat top",
    "mask": "mask",
}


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


def _set_up_chips(design: tm.Design) -> list[list[Any]]:
    """One for the antennas and one for the hardware, while they are not ideal."""
    chips, faint = [], "The faint dashed curves are the same pulses on an ideal array."
    if design.antennas is not None:
        lines = [faint, "Point at an element to see its own pattern."]
        text = design.antennas.describe(design.array)
        chips.append([f"Antennas: {text}", "\n".join(lines), "real", "antennas"])
    if not design.hardware.is_ideal:
        wrong, parts = faults(design), ", ".join(design.hardware.describe())
        text = f"{parts}: {wrong[0].name.lower()}" if wrong else parts
        lines = ["Every figure is of what this hardware radiates.", *map(str, wrong)]
        lines += [faint] if design.hardware.leak else []
        outcome = "missed" if wrong else "real"
        chips.append([f"Hardware: {text}", "\n".join(lines), outcome, "hardware"])
    return chips


class GoalStrip(Feed):
    """For the set-up and for the goals, each chip's text, details, outcome and source."""

    feed = "goals"

    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, browser: BrowserChannel
    ) -> None:
        super().__init__(workspace, widgets, browser)
        browser.listen("drop-goal", self._drop)
        browser.listen(
            "drop-goals", lambda _: workspace.commit(workspace.design.with_goals(tm.Goals()))
        )
        browser.listen("edit-goals", lambda _: self.display.assign("task", "Beams"))
        for part in ("antennas", "hardware"):
            browser.listen(f"edit-{part}", partial(self._open, part))
            browser.listen(f"drop-{part}", partial(self._make_ideal, part))

    def _open(self, part: str, _: Message) -> None:
        self.display.assign("task", part.capitalize())

    def _make_ideal(self, part: str, _: Message) -> None:
        self.workspace.commit(self.workspace.design.replace(**{part: None}))

    def _drop(self, message: Message) -> None:
        design = self.workspace.design
        goals = goal_editing.without(design.goals, message.get("name"), message.get("index"))
        self.workspace.commit(design.with_goals(goals))

    def compute(self, design: tm.Design) -> list[Any]:
        groups = groupby(tm.judge(design), lambda row: row.source)
        chips = [_chip(design, source, list(rows)) for source, rows in groups if source != HARDWARE]
        return [_set_up_chips(design), chips]
