"""The header's buttons."""

from collections.abc import Callable
from typing import Any

import panel as pn

from ..bench import Bench
from .link import Link
from .widgets import Kit


def actions(
    bench: Bench, kit: Kit, link: Link, save: Callable[[], None], share: Callable[[], None]
) -> Any:
    def pin() -> None:
        bench.pinned = bench.design if bench.pinned is None else None

    def follow() -> None:
        states = ((undo, not bench.history.can_undo), (redo, not bench.history.can_redo))
        for button, disabled in states:
            if button.disabled != disabled:
                button.disabled = disabled

    flat: dict[str, Any] = {"width": 50, "css_classes": ["flat"]}
    undo = kit.button(
        "Undo", "Go back one step (Ctrl+Z).", lambda: bench.step(True), disabled=True, **flat
    )
    redo = kit.button(
        "Redo", "Go forward again (Ctrl+Y).", lambda: bench.step(False), disabled=True, **flat
    )
    pinner = kit.button(
        "Pin",
        "Keep this design as faint curves, and show each readout's change from it.",
        pin,
        **flat,
    )
    bench.param.watch(
        lambda event: setattr(pinner, "label", "Pin" if event.new is None else "Unpin"), "pinned"
    )
    bench.after_action.append(follow)
    link.listen("undo", lambda _: bench.step(True))
    link.listen("redo", lambda _: bench.step(False))
    return kit.row(
        undo,
        redo,
        pinner,
        kit.file_button("Open", "Open a design file or a table.", "design", **flat),
        kit.button("Save", "Download the design as a JSON file.", save, **flat),
        kit.button("Share", "Copy a link that carries the design and this view.", share, **flat),
        gap=0,
        sizing_mode=None,
    )


def modes(bench: Bench, kit: Kit, link: Link) -> Any:
    display = bench.display

    def follow(*_: Any) -> None:
        flags = {
            "dark": display.dark,
            "presenting": display.presenting,
            "playing": display.detail == "Play",
        }
        link.modes = {
            **flags,
            "enlarged": not display.shows_patterns,
            "solo": not display.shows_details,
        }

    display.param.watch(follow, ["dark", "presenting", "enlarged", "detail"])
    toggles = (("dark", 50), ("presenting", 68))
    fields = (
        kit.field(display, name, pn.widgets.Toggle, width=width, css_classes=["flat"])
        for name, width in toggles
    )
    return kit.row(*fields, gap=2, sizing_mode=None)
