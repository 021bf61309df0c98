"""The table of kept designs: to sort, overlay, load and export."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
import param

import tmcore as tm
from tmcore import checks

from ...state import shelf
from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.browser_channel import BrowserChannel, Message
from ...widgets.factory import WidgetFactory, figure
from ..pattern.pattern import GHOST_DASHES
from ..view import View

_COLUMNS = {
    "elements": ("N", 0),
    "gain_dbi": ("Gain, dBi", 2),
    "sll_db": ("SLL, dB", 1),
    "hpbw_deg": ("Width, °", 2),
    "loss_percent": ("Loss, %", 1),
    "worst_db": ("Worst, dB", 1),
    "switches": ("Switches", 0),
}


class DesignTable(pn.custom.JSComponent):
    titles = param.List([*(title for title, _ in _COLUMNS.values()), "Goals"])
    #: JSON text: each design's name, its cells as [value, text], its dashes, if it is on screen.
    rows = param.String("[]")

    _esm = Path(__file__).with_name("table.js")


class ShelfTable(View):
    live = False

    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, browser: BrowserChannel
    ) -> None:
        super().__init__(workspace, widgets)
        sheets = [asset(f"styles/{name}.css") for name in ("text", "controls", "shelf")]
        self.layout = DesignTable(sizing_mode="stretch_both", margin=0, stylesheets=sheets)
        self._browser = browser
        browser.listen("shelf", self._act)

    def _act(self, message: Message) -> None:
        workspace, kept = self.workspace, self.workspace.shelf
        actions = ["keep", "table", "archive", "load", "overlay", "rename", "remove"]
        action = checks.choice("the action", message.get("action"), actions)
        if action == "keep":
            workspace.shelf = shelf.added(kept, workspace.design, str(message.get("text", "")))
        elif action == "table":
            self._download("designs.csv", shelf.table_file)
        elif action == "archive":
            self._download("designs.zip", shelf.archive)
        else:
            self._act_on(shelf.index_of(kept, message.get("name")), action, message.get("text"))

    def _act_on(self, index: int, action: str, text: Any) -> None:
        workspace, kept = self.workspace, self.workspace.shelf
        if action == "load":
            workspace.open(kept[index].design)
        elif action == "overlay":
            workspace.shelf = shelf.overlay_toggled(kept, index)
        elif action == "rename":
            workspace.shelf = shelf.renamed(kept, index, text)
        else:
            workspace.shelf = kept[:index] + kept[index + 1 :]

    def _download(self, name: str, write: Callable[[shelf.Shelf], bytes]) -> None:
        self.workspace.chore(
            partial(write, self.workspace.shelf),
            lambda done: self._browser.download(name, done.result()),
        )

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.workspace.shelf

    def compute(self, design: tm.Design) -> list[Any]:
        rows = []
        for kept, figures in zip(
            kept_now := self.workspace.shelf, shelf.figures(kept_now), strict=True
        ):
            cells = [
                [figures[key], figure(figures[key], "", digits)]
                for key, (_, digits) in _COLUMNS.items()
            ]
            met, count = figures["goals_met"], figures["goals"]
            cells.append(
                [met - count, f"{'✓' if met == count else '✗'} {met}/{count}"]
                if count
                else [None, "–"]
            )
            dashes = GHOST_DASHES[kept.overlay] if kept.overlay else None
            rows.append([kept.name, cells, dashes, kept.design == design])
        return rows

    def draw(self, data: list[Any]) -> None:
        self.layout.rows = json.dumps(data)
