"""A row of tabs whose pages are made when first shown."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from ..state.workspace import Workspace
from ..views.view import View
from ..widgets.browser_channel import BrowserChannel
from ..widgets.factory import WidgetFactory
from ..widgets.study_export import study_buttons


def tab_row(
    workspace: Workspace,
    widgets: WidgetFactory,
    setting: str,
    hint: str,
    names: list[str],
    style: str,
) -> Any:
    """Buttons that choose the display's `task` or its `detail`."""
    display = workspace.display
    tabs = widgets.make(
        pn.widgets.RadioButtonGroup,
        hint,
        options=names,
        value=getattr(display, setting),
        css_classes=style.split(),
    )

    widgets.on_choice(tabs, partial(display.assign, setting), lambda: getattr(display, setting))
    return tabs


class Details:
    """The tabbed panel under the patterns."""

    def __init__(
        self,
        workspace: Workspace,
        widgets: WidgetFactory,
        browser: BrowserChannel,
        makers: Callable[[], dict[str, Callable[[], View]]],
    ) -> None:
        self._workspace, self._browser, self._makers = workspace, browser, makers
        self._made: dict[str, View] = {}
        self._name = ""
        self._tabs = tab_row(
            workspace, widgets, "detail", "Choose what this panel shows.", list(makers()), "tabs"
        )
        self._body = widgets.column(sizing_mode="stretch_both", min_height=0)
        enlarge = widgets.field(
            workspace.display, "enlarged", pn.widgets.Toggle, width=30, css_classes=["flat"]
        )
        heading = widgets.row(self._tabs, enlarge, gap=0, align="flex-start")
        # A phone has a menu in the page's frame instead.
        heading.styles |= {"display": "var(--relaxed, flex)"}
        browser.listen(
            "detail", lambda message: workspace.display.assign("detail", message.get("name"))
        )
        self._exports = widgets.row(sizing_mode=None)
        self._make_exports = partial(
            study_buttons,
            workspace,
            widgets,
            browser,
            lambda: (self._name.lower(), self.view.study),
        )
        self._exports.styles |= {"align-self": "flex-end"}
        self.layout = widgets.column(
            heading,
            self._body,
            self._exports,
            gap=4,
            sizing_mode="stretch_both",
        )

    @property
    def view(self) -> View:
        return self._made[self._name]

    def follow(self) -> None:
        display, makers = self._workspace.display, self._makers()
        if display.detail not in makers:
            display.detail = next(iter(makers))
        if (self._tabs.options, self._tabs.value) != (list(makers), display.detail):
            self._tabs.param.update(options=list(makers), value=display.detail)
        if self._browser.details != (listed := [list(makers), display.detail]):
            self._browser.details = listed
        if display.detail != self._name:
            if display.detail not in self._made:
                self._made[display.detail] = makers[display.detail]()
            self._name = display.detail
            self._body[:] = [self.view.layout]
        self._exports.visible = bool(self.view.study) and not (
            display.presenting or display.in_lesson
        )
        if self._exports.visible and not self._exports.objects:
            self._exports.append(self._make_exports())
