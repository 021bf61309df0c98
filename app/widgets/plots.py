"""One look for every plot, light and dark."""

from typing import Any

from bokeh import models
from bokeh.core.properties import value
from bokeh.plotting import figure

from ..state.display import Display

#: For curves that are not harmonics, such as solvers or cost terms.
SERIES = ("#7A5BD0", "#1B9E9E", "#B58900", "#C2455F", "#6B8E23", "#8C8C8C")
ALERT, GREY = "#E0245E", "#8492a2"
_FONT = "Segoe UI, Helvetica Neue, Roboto, Arial, sans-serif"


def ink(display: Display) -> str:
    return "#dde3ea" if display.dark else "#1f2933"


def order_name(order: int) -> str:
    return f"h = {order:+d}" if order else "h = 0"


def new_plot(x_label: str, y_label: str, zoom: bool = True, **options: Any) -> Any:
    tools = (
        {"tools": "box_zoom,wheel_zoom,pan,reset"}
        if zoom
        else {"tools": "", "toolbar_location": None}
    )
    plot = figure(
        sizing_mode="stretch_both", x_axis_label=x_label, y_axis_label=y_label, **tools, **options
    )
    # A range that the browser had reported would come back as fixed when its tab is next opened.
    plot.x_range.syncable = plot.y_range.syncable = False
    plot.toolbar.update(logo=None, active_drag=None)
    return plot


def legend(plot: Any) -> Any:
    """An empty legend in a line above the plot."""
    plot.add_layout(
        models.Legend(orientation="horizontal", location="left", click_policy="hide", spacing=14),
        "above",
    )
    return plot.legend[0]


def restyle(plot: Any, display: Display) -> None:
    text, rule = ink(display), "#323c49" if display.dark else "#e3e8ee"
    size = "16px" if display.presenting else "13px"
    plot.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    for axis in plot.axis:
        axis.update(axis_line_color=GREY, major_tick_line_color=GREY, minor_tick_line_color=None)
        axis.update(
            major_tick_in=0,
            major_tick_out=4,
            axis_label_standoff=3,
            axis_label_text_font_style="normal",
        )
        _set_text(axis, ("axis_label", "major_label"), text, size)
    for grid in plot.grid:
        grid.grid_line_color = rule
    for box in plot.legend:
        box.update(background_fill_alpha=0, border_line_color=None, padding=0, margin=2)
        box.update(
            inactive_fill_color="#1a212b" if display.dark else "#ffffff",
            glyph_height=14,
            label_height=14,
        )
        _set_text(box, ("label",), text, size)
    for bar in (part for part in plot.right if isinstance(part, models.ColorBar)):
        bar.update(background_fill_alpha=0, width=10, title_text_font_style="normal")
        _set_text(bar, ("title", "major_label"), text, size)
    if plot.title:
        plot.title.update(
            text_color=text, text_font=_FONT, text_font_size=size, text_font_style="normal"
        )
    for renderer in plot.renderers:
        if isinstance(getattr(renderer, "glyph", None), models.Text):
            renderer.glyph.update(text_color=text, text_font=value(_FONT), text_font_size=size)


def _set_text(model: Any, parts: tuple[str, ...], colour: str, size: str) -> None:
    for part in parts:
        model.update(
            **{
                f"{part}_text_color": colour,
                f"{part}_text_font": _FONT,
                f"{part}_text_font_size": size,
            }
        )
