"""What the header's buttons do, and the settings of the display that the browser changes."""

from collections.abc import Callable
from typing import Any

from tmcore import InputError, checks

from ..tasks.task import TaskContext
from ..widgets.browser_channel import Message
from ..widgets.factory import edit


def connect_header(context: TaskContext, optimise: Callable[[], None]) -> None:
    workspace, browser, runner = context.workspace, context.browser, context.runner

    def pin(_: Message) -> None:
        workspace.pinned = workspace.design if workspace.pinned is None else None

    browser.listen("undo", lambda _: workspace.step(backwards=True))
    browser.listen("redo", lambda _: workspace.step(backwards=False))
    browser.listen("pin", pin)
    browser.listen("optimise", lambda _: runner.stop() if runner.busy else optimise())


def connect_display(context: TaskContext) -> None:
    """Keep the browser's `display` and ours the same."""
    workspace, settings = context.workspace, context.workspace.browser_settings

    def change(message: Message) -> None:
        values: Any = message.get("values")
        if not isinstance(values, dict):
            raise InputError("the server did not understand a change of the display")
        for name, value in values.items():
            edit(*settings[checks.choice("a setting of the display", name, settings)], value)

    def publish() -> None:
        values = {name: getattr(*setting) for name, setting in settings.items()}
        context.browser.publish("display", values)

    context.browser.listen("display", change)
    workspace.after_action.append(publish)
