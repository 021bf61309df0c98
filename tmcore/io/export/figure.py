"""Publication figures: the pulses and the harmonic patterns."""

import io
import textwrap
import threading
from collections.abc import Callable
from functools import partial
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from matplotlib.figure import Figure

from ...model.design import Design
from .export_options import ExportOptions
from .maps import draw_maps, map_orders, maps_size
from .plots import plot_patterns, plot_timing, printable, within_font

# Inches: the two-column and one-column widths of IEEE journals.
_SIZES = {"both": (7.16, 3.0), "patterns": (3.5, 3.0), "timing": (3.5, 3.0)}
# A half disc fills only the middle of its square, which may therefore overhang the figure.
_HALF_DISCS = {"both": (0.46, -0.14, 0.49, 1.17), "patterns": (0.11, -0.02, 0.78, 0.91)}
_NO_METADATA: dict[str, dict[str, None]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Type", "Format")),
    "png": {"Software": None},
}
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.linewidth": 0.6,
    "grid.linewidth": 0.4,
    "grid.color": "#D9D9D9",
    "axes.axisbelow": True,
    "text.usetex": False,
    "svg.fonttype": "none",
    # The same design gives the same bytes.
    "svg.hashsalt": "tmlab",
}
# Matplotlib's settings and fonts are global, and a server draws from several threads.
_DRAWING = threading.Lock()


def figure_svg(design: Design, options: ExportOptions) -> bytes:
    return _drawn(design, options, "svg")


def figure_png(design: Design, options: ExportOptions) -> bytes:
    return _drawn(design, options, "png")


def _drawn(design: Design, options: ExportOptions, kind: str) -> bytes:
    if options.view == "maps":
        orders = map_orders(design, options)
        maps = partial(draw_maps, design, orders, options.floor_db)
        return rendered(maps, maps_size(len(orders)), kind, design.title)

    def draw(figure: Figure) -> None:
        ratios = (2, 3) if options.view == "both" else (1,)
        cells = figure.add_gridspec(1, len(ratios), width_ratios=ratios)
        if options.view != "patterns":
            plot_timing(design, figure.add_subplot(cells[0]))
        if options.view != "timing":
            plot_patterns(
                design,
                options.harmonics,
                figure.add_axes(_HALF_DISCS[options.view], polar=True)
                if options.polar
                else figure.add_subplot(cells[-1]),
                floor_db=options.floor_db,
                from_axis=options.from_axis,
                sine=options.sine,
                others=options.others,
                phi_deg=options.cut_deg(design),
            )

    return rendered(draw, _SIZES[options.view], kind, design.title)


def rendered(
    draw: Callable[[Figure], object],
    size: tuple[float, float],
    kind: str,
    title: str = "",
    dpi: int = 300,
) -> bytes:
    """The SVG or PNG of what `draw` puts on a figure, whose `size` is in inches."""
    file = io.BytesIO()
    with _DRAWING, matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=size, layout="constrained")
        draw(figure)
        lines = textwrap.wrap(printable(title), int(13 * size[0]))
        stand_ins = [within_font(line) for line in lines]
        if lines:
            figure.suptitle("\n".join(stand_ins), fontsize=9, parse_math=False)
        figure.savefig(file, format=kind, dpi=dpi, metadata=_NO_METADATA[kind])
    content = file.getvalue()
    # An SVG's viewer supplies its own fonts, so it gets the real title.
    if kind == "svg":
        for line, stand_in in zip(lines, stand_ins, strict=True):
            old, new = (f">{escape(text)}<".encode() for text in (stand_in, line))
            content = content.replace(old, new, 1)
    return content
