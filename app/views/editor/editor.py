"""The engine's side of the pulse editor: its table, and the edits that come back."""

from collections.abc import Callable
from functools import partial
from typing import Any

import tmcore as tm
from tmcore import checks

from ...state import editing
from ...state.workspace import Workspace
from ...widgets.browser_channel import BrowserChannel, Message
from ...widgets.factory import WidgetFactory
from ..preview.table import antennas_table, browser_table
from ..view import Feed

_COMMANDS = {"split": editing.split, "add": editing.added, "remove": editing.removed}


class Editor(Feed):
    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, browser: BrowserChannel
    ) -> None:
        super().__init__(workspace, widgets, browser)
        self._revision = 0
        #: What the browser has of the antennas, and with which revision it went.
        self._antennas: tuple[Any, int] = (None, 0)
        browser.listen("retime", partial(self._edit, editing.retimed, "start duration"))
        browser.listen("paint", partial(self._edit, editing.painted, "state"))
        browser.listen("take-back", self._take_back)
        for name in _COMMANDS:
            browser.listen(name, self._command)

    def _rows(self, message: Message) -> Any:
        if message.get("count") != len(self.workspace.design.pulses):
            raise tm.InputError("the design changed under that edit, so it was not applied")
        return editing.checked_rows(self.workspace.design, message.get("rows"))

    def _edit(self, change: Callable[..., tm.Design], keys: str, message: Message) -> None:
        # A browser that was up to date already shows its own edit, unless that is refused.
        in_step = message.get("revision") == self._revision and not self.is_stale
        self.forget()
        workspace, rows = self.workspace, self._rows(message)
        design, gesture = workspace.design, checks.integer("the gesture", message.get("gesture"))
        edited = change(design, rows, *map(message.get, keys.split()))
        workspace.commit(editing.marked_as_edited(edited), gesture)
        workspace.held = workspace.design if message.get("held") else None
        if in_step and tm.reference_harmonic(workspace.design) == tm.reference_harmonic(design):
            self.mark_fresh()

    def _take_back(self, message: Message) -> None:
        self.forget()
        self.workspace.held = None
        if self.workspace.history.ends_with(checks.integer("the gesture", message.get("gesture"))):
            self.workspace.step(backwards=True)

    def _command(self, message: Message) -> None:
        edited = _COMMANDS[message["kind"]](self.workspace.design, self._rows(message))
        self.workspace.commit(editing.marked_as_edited(edited))

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.cut_deg

    def compute(self, design: tm.Design) -> tuple[dict[str, Any], dict[str, Any]]:
        return antennas_table(design), browser_table(design, self.cut_deg)

    def draw(self, data: tuple[dict[str, Any], dict[str, Any]]) -> None:
        antennas, table = data
        self._revision += 1
        if antennas is not self._antennas[0]:
            self._antennas = (antennas, self._revision)
            self.browser.publish("antennas", {**antennas, "sentAt": self._revision})
        revisions = {"revision": self._revision, "antennasAt": self._antennas[1]}
        self.browser.publish("table", table | revisions)
