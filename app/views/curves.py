"""The plot's side of `curves.js`, which draws in the browser while a pulse is dragged."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from bokeh import models
from bokeh.models.dom import HTML

import tmcore as tm
from tmcore.frontend.engine import Floats

from ..state.display import Display
from ..widgets.factory import escaped

#: For the page to load before any view, in this order.
SCRIPTS = [Path(__file__).with_name(name) for name in ("fields.js", "live.js", "curves.js")]


def plot_angles(design: tm.Design) -> Floats:
    """Enough angles to draw every lobe, up to what a screen can show."""
    return np.linspace(-90, 90, 720 * int(np.clip(np.ceil(design.array.aperture / 50), 1, 4)) + 1)


def repaint_with(plot: Any) -> None:
    """Have the canvas follow the plot's size, zoom and curves, even while the pointer rests."""
    repaint = models.CustomJS(code="tmlab.live.repaint()")
    for name in ("inner_width", "inner_height", "renderers"):
        plot.js_on_change(name, repaint)
    for name in ("start", "end"):
        plot.y_range.js_on_change(name, repaint)


def add_canvas(plot: Any, display: Display, polar: bool = False, instant: str = "") -> None:
    """Lay the canvas over the plot's frame. With a colour for it, it draws the cursor's instant."""
    options = {"plot": plot.id, "polar": polar, "instant": instant}
    options |= {"floor": display.floor_db, "fromAxis": display.from_axis}
    canvas = HTML(f'<tm-curves data-options="{escaped(json.dumps(options))}"></tm-curves>')
    corner = models.Node.frame.top_left
    plot.elements = [
        models.Panel(position=corner, elements=[canvas], styles={"pointer-events": "none"})
    ]


def hide_in_preview(renderer: Any) -> None:
    """For what only the engine can place, and would be out of date during a drag."""
    renderer.update(tags=["engine"], syncable=False)


def redraw_in_preview(line: Any, order: int) -> None:
    """For a harmonic's curve."""
    line.update(
        tags=["engine", order, line.glyph.line_color, line.glyph.line_width], syncable=False
    )
