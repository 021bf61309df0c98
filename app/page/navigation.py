"""The groups in the header, which say what a user wants to do, and the tasks within each."""

import panel as pn

from ..state.display import LESSONS_TAB
from ..state.workspace import Workspace
from ..widgets.factory import WidgetFactory
from .tabs import tab_row

GROUPS = {
    "Learn": [LESSONS_TAB],
    "Set up": ["Array", "Antennas"],
    "Cut sidebands": ["Suppress", "SSB"],
    "Aim and null": ["Steer", "Beams", "Null", "Code", "Receive"],
    "Build and export": ["Hardware", "Files"],
}


class Navigation:
    """The display holds only the task, as links do. A group reopens on the task last used in it."""

    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        self._display = workspace.display
        self._last = {group: tasks[0] for group, tasks in GROUPS.items()}
        self.groups = widgets.make(
            pn.widgets.RadioButtonGroup,
            "Choose what you want to do.",
            options=list(GROUPS),
            value=self._group,
            css_classes=["nav"],
        )
        widgets.on_choice(self.groups, self._open, lambda: self._group)
        self.tasks = tab_row(
            workspace, widgets, "task", "Choose a method.", GROUPS[self._group], "tabs methods"
        )

    @property
    def _group(self) -> str:
        return next(group for group, tasks in GROUPS.items() if self._display.task in tasks)

    def _open(self, group: str) -> None:
        self._display.task = self._last[group]

    def follow(self) -> None:
        task, group = self._display.task, self._group
        self._last[group], self.groups.value = task, group
        self.tasks.param.update(options=GROUPS[group], value=task, visible=len(GROUPS[group]) > 1)
