"""The header's buttons."""

from collections.abc import Callable
from typing import Any

import panel as pn

from ..state.workspace import Workspace
from ..tasks.task import TaskContext
from ..widgets.browser_channel import BrowserChannel
from ..widgets.factory import WidgetFactory, manual_link


def actions(
    workspace: Workspace,
    widgets: WidgetFactory,
    browser: BrowserChannel,
    save: Callable[[], None],
    share: Callable[[], None],
) -> Any:
    def pin() -> None:
        workspace.pinned = workspace.design if workspace.pinned is None else None

    def follow() -> None:
        states = ((undo, not workspace.history.can_undo), (redo, not workspace.history.can_redo))
        for button, disabled in states:
            if button.disabled != disabled:
                button.disabled = disabled

    flat: dict[str, Any] = {"sizing_mode": None, "css_classes": ["flat", "action"]}
    undo = widgets.button(
        "Undo", "Go back one step (Ctrl+Z).", lambda: workspace.step(True), disabled=True, **flat
    )
    redo = widgets.button(
        "Redo", "Go forward again (Ctrl+Y).", lambda: workspace.step(False), disabled=True, **flat
    )
    pinner = widgets.button(
        "Pin",
        "Keep this design as faint curves, and show each readout's change from it.",
        pin,
        **flat,
    )
    workspace.param.watch(
        lambda event: setattr(pinner, "label", "Pin" if event.new is None else "Unpin"), "pinned"
    )
    workspace.after_action.append(follow)
    browser.listen("undo", lambda _: workspace.step(True))
    browser.listen("redo", lambda _: workspace.step(False))
    return widgets.row(
        undo,
        redo,
        pinner,
        widgets.file_button(
            "Open", "Open a design, a table, goals, a code or a pattern.", "design", **flat
        ),
        widgets.button("Save", "Download the design as a JSON file.", save, **flat),
        widgets.button(
            "Share",
            "Copy a link that carries the design and this view.",
            share,
            "flat action shares",
            sizing_mode=None,
        ),
        widgets.text(manual_link("index", "Help"), sizing_mode=None, css_classes=["help"]),
        gap=0,
        sizing_mode=None,
    )


def modes(context: TaskContext, optimise: Callable[[], None]) -> Any:
    display, widgets, runner = context.workspace.display, context.widgets, context.runner

    def follow(*_: Any) -> None:
        if run.visible != display.presenting:
            run.visible = display.presenting
        context.browser.modes = {
            "dark": display.dark,
            "presenting": display.presenting,
            "in-lesson": display.in_lesson,
            "enlarged": not display.shows_patterns,
            "big-picture": display.picture_enlarged and display.shows_patterns,
            "solo": not display.shows_details,
            "planar": context.workspace.is_planar,
        }

    run = widgets.button(
        "Optimise",
        "Run the optimiser on this design, or stop it.",
        lambda: runner.stop() if runner.busy else optimise(),
        "primary",
        width=80,
        visible=False,
    )
    runner.param.watch(
        lambda event: setattr(run, "label", "Stop" if event.new else "Optimise"), "busy"
    )
    watched = ["dark", "presenting", "enlarged", "picture_enlarged", "detail", "task"]
    display.param.watch(follow, watched)
    context.workspace.param.watch(follow, "design")
    context.browser.listen("leave-present", lambda _: display.assign("presenting", False))
    flat = {"sizing_mode": None, "css_classes": ["flat", "action"]}
    fields = (
        widgets.field(display, name, pn.widgets.Toggle, **flat) for name in ("dark", "presenting")
    )
    return widgets.row(run, *fields, gap=2, sizing_mode=None)
