"""A row of tabs whose pages are made when first shown."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from ..bench import Bench
from ..views.view import View
from .link import Link
from .study_export import study_buttons
from .widgets import Kit


def tab_row(bench: Bench, kit: Kit, setting: str, hint: str, names: list[str], style: str) -> Any:
    """Buttons that choose the display's `task` or its `detail`."""
    display = bench.display
    tabs = kit.make(
        pn.widgets.RadioButtonGroup,
        hint,
        options=names,
        value=getattr(display, setting),
        css_classes=[style],
    )

    kit.on_choice(tabs, partial(display.assign, setting), lambda: getattr(display, setting))
    return tabs


class Details:
    """The tabbed panel under the patterns."""

    def __init__(
        self,
        bench: Bench,
        kit: Kit,
        link: Link,
        makers: Callable[[], dict[str, Callable[[], View]]],
    ) -> None:
        self._bench, self._makers = bench, makers
        self._made: dict[str, View] = {}
        self._name = ""
        self._tabs = tab_row(
            bench, kit, "detail", "Choose what this panel shows.", list(makers()), "tabs"
        )
        self._body = kit.column(sizing_mode="stretch_both", min_height=0)
        enlarge = kit.field(
            bench.display, "enlarged", pn.widgets.Toggle, width=30, css_classes=["flat"]
        )
        self._exports = study_buttons(
            bench, kit, link, lambda: (self._name.lower(), self.view.study)
        )
        self.layout = kit.column(
            kit.row(self._tabs, self._exports, enlarge, gap=0, align="flex-start"),
            self._body,
            gap=4,
            sizing_mode="stretch_both",
        )

    @property
    def view(self) -> View:
        return self._made[self._name]

    def follow(self) -> None:
        display, makers = self._bench.display, self._makers()
        if display.detail not in makers:
            display.detail = next(iter(makers))
        if (self._tabs.options, self._tabs.value) != (list(makers), display.detail):
            self._tabs.param.update(options=list(makers), value=display.detail)
        if display.detail != self._name:
            if display.detail not in self._made:
                self._made[display.detail] = makers[display.detail]()
            self._name = display.detail
            self._body[:] = [self.view.layout]
        self._exports.visible = bool(self.view.study)
