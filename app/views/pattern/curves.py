"""The plot's side of `curves.js`, which draws in the browser while a pulse is dragged."""

import json
from typing import Any

import numpy as np
from bokeh import models
from bokeh.models.dom import HTML

import tmcore as tm
from tmcore.frontend.engine import Floats

from ...state.display import Display
from ...widgets.factory import escaped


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


def add_overlay(plot: Any, projection: dict[str, Any], instant: str = "") -> None:
    """Lay the canvas and the probe's marker over the plot's frame.

    With a colour for it, the canvas draws the cursor's instant.
    """
    options = escaped(json.dumps({**projection, "plot": plot.id, "instant": instant}))
    tags = ("tm-curves", "tm-probe-marker")
    overlay = HTML("".join(f'<{tag} data-options="{options}"></{tag}>' for tag in tags))
    corner = models.Node.frame.top_left
    plot.elements = [
        models.Panel(
            position=corner,
            elements=[overlay],
            styles={"pointer-events": "none"},
        )
    ]


def angle_ticker(display: Display) -> Any:
    mantissas = [1, 2, 5] if display.sine else [1, 3]
    return models.AdaptiveTicker(mantissas=mantissas, desired_num_ticks=7)


def hide_in_preview(renderer: Any) -> None:
    """For what only the engine can place, and would be out of date during a drag."""
    renderer.update(tags=["engine"], syncable=False)


def redraw_in_preview(line: Any, order: int) -> None:
    """For a harmonic's curve."""
    line.update(
        tags=["engine", order, line.glyph.line_color, line.glyph.line_width], syncable=False
    )
