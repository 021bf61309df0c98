"""Panel widgets made from Parameters, in one style, each with its explanation on hover."""

import html
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from typing import Any

import panel as pn
import param
from bokeh.models import InlineStyleSheet

from ..state.settings import IntegerList, Settings
from ..state.workspace import Workspace
from .assets import asset

_INPUT_WIDTH = 62
#: A level under this is what rounding leaves of an exact cancellation.
NOTHING_DB = -200.0


class Slider(param.Number):
    """A number that gets a slider as well as a box."""


def angle_slider(default: float, label: str, doc: str) -> Slider:
    return Slider(default, bounds=(-90, 90), step=0.5, label=label, doc=doc)


def phi_slider(label: str, doc: str) -> Slider:
    return Slider(0.0, bounds=(-360, 360), softbounds=(0, 360), step=1, label=label, doc=doc)


class IntegerSlider(param.Integer):
    """A whole number that gets a slider as well as a box."""


@cache
def _explained(kind: Any) -> type:
    """A component class that takes a hint and a shared style sheet.

    Panel's own tooltips leave out sliders and check boxes, and its style sheets are sent again
    with every widget.
    """

    def process(self: Any, params: dict[str, Any]) -> dict[str, Any]:
        properties = kind._process_param_change(self, params)
        if "stylesheets" in properties:
            properties["stylesheets"] = [*properties["stylesheets"], self._sheet]
            properties["html_attributes"] = {"title": self._hint} if self._hint else {}
        return properties

    return type(
        kind.__name__, (kind,), {"_process_param_change": process, "__module__": kind.__module__}
    )


def escaped(text: object) -> str:
    return html.escape(str(text))


def table_html(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escaped(cell)}</{tag}>" for cell in cells) + "</tr>"

    return f"<table>{line(header, 'th')}{''.join(line(row, 'td') for row in rows)}</table>"


def paragraphs(lines: Iterable[str], style: str = "") -> str:
    return "".join(f'<p class="{style}">{escaped(line)}</p>' for line in lines)


def manual_address(page: str) -> str:
    """Of a page of the manual, which the server has beside the dashboard."""
    name, _, anchor = page.partition("#")
    root = f"/{pn.state.base_url.strip('/')}".rstrip("/")
    return escaped(f"{root}/manual/{name}.html" + (f"#{anchor}" if anchor else ""))


def manual_link(page: str, label: str) -> str:
    return f'<a href="{manual_address(page)}" target="_blank">{escaped(label)}</a>'


def figure(value: float | None, unit: str = "", digits: int = 1) -> str:
    """A number with its unit, or a dash where the metric does not exist."""
    if value is None:
        return "–"
    if unit in ("dB", "dBi") and value < NOTHING_DB:
        return "nothing"
    return f"{value:z.{digits}f}{unit if unit in ('°', '%', '') else ' ' + unit}"


class WidgetFactory:
    """Makes one visitor's widgets."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        # One model that all widgets refer to, so the style crosses the network once.
        self.sheet = InlineStyleSheet(css=asset("styles/text.css") + asset("styles/widgets.css"))

    def make(self, kind: type, hint: str, **options: Any) -> Any:
        sizing = {} if "width" in options else {"sizing_mode": "stretch_width"}
        widget = _explained(kind)(**{"margin": 0, **sizing, **options})
        widget._hint, widget._sheet = hint, self.sheet
        return widget

    def column(self, *items: Any, gap: int = 8, **options: Any) -> pn.Column:
        options = {"sizing_mode": "stretch_width", "margin": 0, **options}
        return pn.Column(*items, styles={"gap": f"{gap}px"}, **options)

    def row(self, *items: Any, gap: int = 8, align: str = "flex-end", **options: Any) -> pn.Row:
        options = {"sizing_mode": "stretch_width", "margin": 0, **options}
        for item in items if align == "center" else ():
            item.align = ("start", "center")
        return pn.Row(*items, styles={"gap": f"{gap}px", "align-items": align}, **options)

    def side_by_side(self, *plots: Any) -> pn.Row:
        return self.row(*plots, align="stretch", sizing_mode="stretch_both")

    def in_reach(self, *buttons: Any) -> pn.Row:
        """A row that stays at the foot of the controls for as long as its place is below them."""
        row = self.row(*buttons)
        row.styles |= {"position": "sticky", "bottom": "0", "z-index": "1"}
        row.styles |= {"box-shadow": "0 4px 0 8px var(--card)", "background": "var(--card)"}
        return row

    def text(self, markup: str = "", **options: Any) -> pn.pane.HTML:
        """A pane of HTML. Whatever goes into it must have been escaped."""
        return self.make(pn.pane.HTML, "", object=markup, disable_math=True, **options)

    def note(self, line: str) -> pn.pane.HTML:
        return self.text(paragraphs([line], "muted"))

    def button(
        self,
        label: str,
        hint: str,
        action: Callable[[], Any] | None = None,
        style: str = "",
        **options: Any,
    ) -> Any:
        button = self.make(
            pn.widgets.Button, hint, **{"label": label, "css_classes": style.split(), **options}
        )
        if action is not None:
            button.on_click(lambda _: self._workspace.act(action))
        return button

    def on_choice(
        self, widget: Any, action: Callable[[Any], Any], current: Callable[[], Any]
    ) -> None:
        """Act when the user picks something, not when the widget is set to the `current` choice."""

        def chosen(event: Any) -> None:
            if event.new is not None and event.new != current():
                self._workspace.act(action, event.new)

        # In a menu, the arrow keys must not set such an action off on their way.
        widget.tags = ["on-enter"]
        widget.param.watch(chosen, "value")

    def file_button(self, label: str, hint: str, purpose: str, **options: Any) -> Any:
        button = self.button(label, hint, **options)
        button.js_on_click(code=f"tmlab.pickFile({purpose!r})")
        return button

    def fold(self, label: str, hint: str, build: Callable[[], list[Any]]) -> pn.Column:
        """A section that is made when first opened."""
        body = self.column(visible=False)

        def toggle() -> None:
            body.objects = body.objects or build()
            body.visible = not body.visible
            button.label = f"{'▾' if body.visible else '▸'} {label}"

        button = self.button(f"▸ {label}", hint, toggle, "fold")
        return self.column(button, body)

    def show_when(self, item: Any, owner: Settings, name: str, values: Collection[Any]) -> None:
        item.visible = getattr(owner, name) in values
        owner.param.watch(lambda event: setattr(item, "visible", event.new in values), name)

    def while_true(self, holds: Callable[[], bool], build: Callable[[], list[Any]]) -> pn.Column:
        """A section that shows while something holds, and is made when it first does."""
        body = self.column(visible=False)

        def follow() -> None:
            if body.visible != holds():
                body.param.update(objects=body.objects or build(), visible=holds())

        follow()
        self._workspace.after_action.append(follow)
        return body

    def switched(self, owner: Settings, name: str, groups: dict[str, list[Any]]) -> pn.Column:
        """Shows the group of controls that a setting's value names."""
        columns = {value: self.column(*items) for value, items in groups.items()}
        for value, column in columns.items():
            self.show_when(column, owner, name, [value])
        return self.column(*columns.values(), gap=0)

    def segments(self, owner: Settings, name: str) -> Any:
        """A choice as a row of buttons."""
        return self.field(owner, name, pn.widgets.RadioButtonGroup, css_classes=["segments"])

    def fields(self, owner: Settings, *lines: str) -> list[Any]:
        """A row of widgets for each line of parameter names."""
        rows = [[self.field(owner, name) for name in line.split()] for line in lines]
        return [row[0] if len(row) == 1 else self.row(*row) for row in rows]

    def field(self, owner: Settings, name: str, kind: type | None = None, **options: Any) -> Any:
        parameter = owner.param[name]
        if kind is None and isinstance(parameter, Slider | IntegerSlider):
            low, high = parameter.softbounds or parameter.bounds
            kind = (
                pn.widgets.IntSlider
                if isinstance(parameter, param.Integer)
                else pn.widgets.FloatSlider
            )
            slider = self.field(
                owner, name, kind, start=low, end=high, step=parameter.step or 1, show_value=False
            )
            box = self.field(owner, name, _widget_class(parameter), label="", width=_INPUT_WIDTH)
            return self.row(slider, box, gap=12)
        kind = kind or _widget_class(parameter)
        is_tick = kind is pn.widgets.CheckBoxGroup and isinstance(parameter, param.Boolean)
        if isinstance(parameter, param.Selector):
            options.setdefault("options", parameter.get_range())
        elif is_tick:
            options["options"] = [parameter.label]
        elif kind is pn.widgets.TextInput and isinstance(parameter, param.Number):
            options["placeholder"] = "none" if parameter.allow_None else ""
        # By these the page names the box, and sends its value again after a lost connection.
        if not isinstance(parameter, param.ListSelector):
            options["tags"] = ["field", type(owner).__name__, name, parameter.label]

        def shown() -> Any:
            value = getattr(owner, name)
            if is_tick:
                return [parameter.label] if value else []
            if isinstance(parameter, IntegerList):
                return ", ".join(map(str, value)) or parameter.word
            if kind is pn.widgets.TextInput and isinstance(parameter, param.Number):
                return "" if value is None else f"{value:z.12g}"
            return value

        options = {"label": parameter.label, "value": shown(), **options}
        widget = self.make(kind, parameter.doc or "", **options)

        def take(event: Any) -> None:
            if event.new != shown():
                value = bool(event.new) if is_tick else event.new
                self._workspace.act(edit, owner, name, value)
                widget.value = shown()

        widget.param.watch(take, "value")
        owner.param.watch(lambda _: setattr(widget, "value", shown()), name)
        return widget


def edit(owner: Settings, name: str, value: Any) -> None:
    """The user's change to a setting, taken back if it or what follows from it is refused."""
    before = getattr(owner, name)
    owner.assign(name, value)
    try:
        owner.edited(name)
    except Exception:
        setattr(owner, name, before)
        raise


def as_set(parameter: param.Parameter, value: Any) -> Any:
    """What a widget holds in the browser, as its parameter's value."""
    if isinstance(parameter, param.Boolean):
        return bool(value)
    if isinstance(parameter, param.Selector):
        for place, (label, choice) in enumerate(parameter.get_range().items()):
            # A row of buttons holds its place, and a menu a choice or its label.
            if value == place if type(value) is int else value in (choice, label, str(choice)):
                return choice
    return value


def _widget_class(parameter: param.Parameter) -> type:
    """Numbers get a text box, since Bokeh's own boxes silently drop commas and points."""
    classes = (
        # A lone Checkbox has no label that a click or a screen reader could use.
        (param.Boolean, pn.widgets.CheckBoxGroup),
        (param.Selector, pn.widgets.Select),
    )
    return next(
        (widget for kind, widget in classes if isinstance(parameter, kind)), pn.widgets.TextInput
    )
