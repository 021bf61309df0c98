"""Publication figures: the pulses and the harmonic patterns."""

import io
import textwrap
import threading
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ticker import MaxNLocator, MultipleLocator

from ..analysis.patterns import pattern_db
from ..model.design import Design
from .colours import harmonic_colour
from .export_options import ExportOptions
from .result_tables import pattern_angles

# Inches: the two-column and one-column widths of IEEE journals.
_SIZES = {"both": (7.16, 3.0), "patterns": (3.5, 3.0), "timing": (3.5, 3.0)}
_DPI = 300
# Dashes tell the curves apart in a greyscale print.
_DASHES = ("-", "--", "-.", ":")
# Pulses at 0°, 90°, 180° and 270°. Colours are kept for harmonics.
_PHASE_SHADES = ("#33475B", "#66788A", "#99A7B5", "#C6CFD8")
_MOST_LEGEND_ENTRIES = 12
_MOST_VECTOR_BARS = 5000
_THINNEST_BAR = 0.1
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.linewidth": 0.6,
    "grid.linewidth": 0.4,
    "grid.color": "#D9D9D9",
    "axes.axisbelow": True,
    # Text stays text, and is never read as TeX or mathtext.
    "text.usetex": False,
    "text.parse_math": False,
    "svg.fonttype": "none",
    # The same design gives the same bytes.
    "svg.hashsalt": "tmlab",
}
# Matplotlib's settings and fonts are global, and a server draws from several threads.
_DRAWING = threading.Lock()


def figure_svg(design: Design, options: ExportOptions) -> bytes:
    return _drawn(
        design, options, "svg", {"Date": None, "Creator": None, "Type": None, "Format": None}
    )


def figure_png(design: Design, options: ExportOptions) -> bytes:
    return _drawn(design, options, "png", {"Software": None})


def printable(text: str) -> str:
    """Text on one line, without the control characters that XML and HTML forbid."""
    return "".join(character if character.isprintable() else " " for character in text).strip()


def _drawn(design: Design, options: ExportOptions, kind: str, metadata: dict[str, None]) -> bytes:
    file = io.BytesIO()
    with _DRAWING, matplotlib.rc_context(_STYLE):
        size = _SIZES[options.view]
        figure = Figure(figsize=size, layout="constrained")
        if options.view == "both":
            timing, patterns = figure.subplots(1, 2, width_ratios=(2, 3))
            _draw_timing(timing, design)
            _draw_patterns(patterns, design, options)
        elif options.view == "timing":
            _draw_timing(figure.subplots(), design)
        else:
            _draw_patterns(figure.subplots(), design, options)
        lines = textwrap.wrap(printable(design.title), int(13 * size[0]))
        stand_ins = [_within_font(line) for line in lines]
        if lines:
            figure.suptitle("\n".join(stand_ins), fontsize=9)
        figure.savefig(file, format=kind, dpi=_DPI, metadata=metadata)
    content = file.getvalue()
    # An SVG's viewer supplies its own fonts, so it gets the real title.
    for line, stand_in in zip(lines, stand_ins, strict=True) if kind == "svg" else ():
        old, new = (f">{escape(text)}<".encode() for text in (stand_in, line))
        content = content.replace(old, new, 1)
    return content


def _within_font(text: str) -> str:
    """Text with a box for each character that the font lacks, which Matplotlib would warn of."""
    known = get_font(findfont(FontProperties())).get_charmap()
    return "".join(character if ord(character) in known else "□" for character in text)


def _draw_timing(axes: Axes, design: Design) -> None:
    """A bar for each pulse, as thick as its level. A multi-level element has a lane for each."""
    pulses = design.pulses
    lanes = np.where(pulses.on_off, 1, pulses.counts)[pulses.element]
    lane = (np.arange(len(pulses)) - np.searchsorted(pulses.element, pulses.element)) % lanes
    bottom = pulses.element + 0.6 + 0.8 * lane / lanes
    size = np.abs(pulses.level) / (np.abs(pulses.level).max() or 1.0)
    top = bottom + 0.8 / lanes * np.maximum(size, _THINNEST_BAR)
    bars, rows = [], []
    for turn in (0, -1):
        left = np.maximum(pulses.start + turn, 0)
        right = np.minimum(pulses.start + pulses.duration + turn, 1)
        corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
        rows.append(np.flatnonzero(right > left))
        bars.append(corners.transpose(2, 0, 1)[rows[-1]])
    quarter = np.rint(np.angle(pulses.complex_levels, deg=True) / 90).astype(int) % 4
    quarters = quarter[np.concatenate(rows)]
    shapes = np.concatenate(bars)
    for index in np.unique(quarters).tolist():
        axes.add_collection(
            PolyCollection(
                list(shapes[quarters == index]),
                facecolors=_PHASE_SHADES[index],
                linewidths=0,
                label=f"{90 * index}°",
                rasterized=len(shapes) > _MOST_VECTOR_BARS,
            )
        )
    if quarters.any():
        _legend(axes, 4, title="Level's phase, to the nearest 90°")
    axes.set(xlim=(0, 1), ylim=(design.elements + 0.6, 0.4))
    axes.set(xlabel="Time (modulation periods)", ylabel="Element")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(axis="x")


def _draw_patterns(axes: Axes, design: Design, options: ExportOptions) -> None:
    orders = options.orders(design, (0, 1, 2))
    angles = pattern_angles(design, len(orders))
    levels = pattern_db(design, orders, angles)
    for index, (order, curve) in enumerate(zip(orders, levels, strict=True)):
        axes.plot(
            angles,
            np.maximum(curve, options.floor_db - 10),
            color=harmonic_colour(order),
            linestyle=_DASHES[index % len(_DASHES)],
            linewidth=1.1,
            label=f"h = {order:+d}".replace("+0", "0").replace("-", "−"),
        )
    axes.set(xlim=(-90, 90), ylim=(options.floor_db, max(float(levels.max()), 0) + 2))
    axes.set(xlabel="Angle from broadside (°)", ylabel="Relative power (dB)")
    axes.xaxis.set_major_locator(MultipleLocator(30))
    axes.grid()
    if len(orders) <= _MOST_LEGEND_ENTRIES:
        _legend(axes, 4 if options.view == "both" else 3)


def _legend(axes: Axes, columns: int, title: str | None = None) -> None:
    axes.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=columns,
        title=title,
        frameon=False,
        borderaxespad=0,
        columnspacing=1.0,
        handletextpad=0.4,
    )
