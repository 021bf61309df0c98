"""Buttons that download a study as a figure or a table."""

from collections.abc import Callable
from functools import partial
from typing import Any

import tmcore as tm

from ..state.workspace import Workspace
from .browser_channel import BrowserChannel
from .factory import WidgetFactory

_KINDS = {"svg": "a figure", "png": "a picture", "csv": "a table"}


def study_buttons(
    workspace: Workspace,
    widgets: WidgetFactory,
    browser: BrowserChannel,
    named: Callable[[], tuple[str, Any]],
) -> Any:
    """`named` gives the file's name and the study."""

    def download(kind: str) -> None:
        name, study = named()
        if not study:
            raise tm.InputError("there is nothing to export yet")
        workspace.chore(
            partial(tm.export_bytes, study, kind),
            lambda done: browser.download(f"{name}.{kind}", done.result()),
        )

    buttons = (
        widgets.button(
            kind.upper(),
            f"Download this as {what}.",
            partial(download, kind),
            width=44,
            css_classes=["flat"],
        )
        for kind, what in _KINDS.items()
    )
    return widgets.row(*buttons, gap=0, width=3 * 44, sizing_mode=None)
