"""The groups in the header, which say what a user wants to do, and the tasks within each."""

from functools import partial

import panel as pn

from tmcore import checks

from ..state.display import LESSONS_TAB
from ..tasks.task import TaskContext
from ..widgets.browser_channel import Message

GROUPS = {
    "Learn": [LESSONS_TAB],
    "Set up": ["Array", "Antennas"],
    "Cut sidebands": ["Suppress", "SSB"],
    "Aim and null": ["Steer", "Beams", "Null", "Code", "Receive"],
    "Build and export": ["Hardware", "Files"],
}


class Navigation:
    """The display holds only the task, as links do. A group reopens on the task last used in it."""

    def __init__(self, context: TaskContext) -> None:
        self._display = display = context.workspace.display
        self._last = {group: tasks[0] for group, tasks in GROUPS.items()}
        self.tasks = context.widgets.make(
            pn.widgets.RadioButtonGroup,
            "Choose a method.",
            options=GROUPS[self.group],
            value=display.task,
            css_classes=["methods"],
        )
        context.widgets.on_choice(self.tasks, partial(display.assign, "task"), lambda: display.task)
        context.browser.listen("group", self._open)

    @property
    def group(self) -> str:
        return next(group for group, tasks in GROUPS.items() if self._display.task in tasks)

    def _open(self, message: Message) -> None:
        self._display.task = self._last[checks.choice("a group", message.get("name"), GROUPS)]

    def follow(self) -> None:
        task, group = self._display.task, self.group
        self._last[group] = task
        self.tasks.param.update(options=GROUPS[group], value=task, visible=len(GROUPS[group]) > 1)
