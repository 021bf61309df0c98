"""The lower card's views, each made when first shown."""

from collections.abc import Callable
from functools import partial

from ..tasks.task import TaskContext, ViewMakers
from ..views.view import View
from ..widgets.study_export import study_buttons


class Details:
    """Its layout holds the views that Bokeh draws. The browser draws the others, and the tabs."""

    def __init__(self, context: TaskContext, makers: Callable[[], ViewMakers]) -> None:
        workspace, widgets = context.workspace, context.widgets
        self._display, self._makers = workspace.display, makers
        self._made: dict[str, View] = {}
        self._name = ""
        self._body = widgets.column(sizing_mode="stretch_both", min_height=0)
        self._exports = widgets.row(sizing_mode=None)
        self._exports.styles |= {"align-self": "flex-end"}
        self._make_exports = partial(
            study_buttons,
            workspace,
            widgets,
            context.browser,
            lambda: (self._name.lower(), self.view.study),
        )
        self.layout = widgets.column(self._body, self._exports, gap=4, sizing_mode="stretch_both")

    @property
    def view(self) -> View:
        return self._made[self._name]

    def leave_if_empty(self) -> None:
        """A link holds no run, so it must not open on the chart of one."""
        if self.view.needs_study and not self.view.study:
            self._display.detail = next(iter(self._makers()))

    def follow(self) -> None:
        display, makers = self._display, self._makers()
        if display.detail not in makers:
            display.detail = next(iter(makers))
        if display.detail != self._name:
            if display.detail not in self._made:
                self._made[display.detail] = makers[display.detail]()
            self._name = display.detail
            self._body[:] = [] if self.view.layout is None else [self.view.layout]
        self._exports.visible = bool(self.view.study) and not (
            display.presenting or display.in_lesson
        )
        if self._exports.visible and not self._exports.objects:
            self._exports.append(self._make_exports())
