"""Buttons that download a study as a figure or a table."""

from collections.abc import Callable
from functools import partial
from typing import Any

import tmcore as tm

from ..bench import Bench
from .link import Link
from .widgets import Kit

_KINDS = {"svg": "a figure", "png": "a picture", "csv": "a table"}


def study_buttons(bench: Bench, kit: Kit, link: Link, named: Callable[[], tuple[str, Any]]) -> Any:
    """`named` gives the file's name and the study."""

    def download(kind: str) -> None:
        name, study = named()
        if not study:
            raise tm.InputError("there is nothing to export yet")
        bench.chore(
            partial(tm.export_bytes, study, kind),
            lambda done: link.download(f"{name}.{kind}", done.result()),
        )

    buttons = (
        kit.button(
            kind.upper(),
            f"Download this as {what}.",
            partial(download, kind),
            width=44,
            css_classes=["flat"],
        )
        for kind, what in _KINDS.items()
    )
    return kit.row(*buttons, gap=0, width=3 * 44, sizing_mode="fixed")
