"""A design drawn on Matplotlib axes. Each function returns them, and makes them if given none."""

from collections.abc import Callable, Iterable, Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator, MultipleLocator

from ... import checks
from ...analysis.bounds import worst_sideband
from ...analysis.goal_marks import GoalMarks, goal_marks
from ...analysis.metrics import DEFAULT_HARMONICS, analyze
from ...analysis.patterns import pattern_db
from ...errors import InputError
from ...model.design import Design
from .colours import harmonic_colour
from .export_options import ExportOptions
from .result_tables import pattern_angles

# Dashes tell the curves apart in a greyscale print.
_DASHES = ("-", "--", "-.", ":")
_OTHERS_DASHES = ("-", (0, (7, 4)), (0, (2, 3)), (0, (9, 3, 2, 3)), (0, (14, 6)))
# Pulses at 0°, 90°, 180° and 270°. Colours are kept for harmonics.
_PHASE_SHADES = ("#33475B", "#66788A", "#99A7B5", "#C6CFD8")
_ALERT = "#C62828"
# A straight mask is a curve against sin θ, or on a polar plot.
_POINTS_A_LINE = 40
_MOST_LEGEND_ENTRIES = 12
_MOST_VECTOR_BARS = 5000
_THINNEST_BAR = 0.1


def axes_or_new(axes: Axes | None, polar: bool = False) -> Axes:
    if axes is None:
        from matplotlib import pyplot

        return pyplot.figure(layout="constrained").add_subplot(polar=polar)
    if not isinstance(axes, Axes):
        raise InputError(f"the axes must be Matplotlib's, not {checks.shown(axes)}")
    if polar and not isinstance(axes, PolarAxes):
        raise InputError('a polar plot needs axes made with projection="polar"')
    return axes


def order_label(order: int) -> str:
    return f"h = {order:+d}".replace("+0", "0").replace("-", "−")


def printable(text: str) -> str:
    """Text on one line, without the control characters that XML and HTML forbid."""
    return "".join(character if character.isprintable() else " " for character in text).strip()


def within_font(text: str) -> str:
    """Text with a box for each character that the font lacks, which Matplotlib would warn of."""
    known = get_font(findfont(FontProperties())).get_charmap()
    return "".join(character if ord(character) in known else "□" for character in text)


def inert(name: str) -> str:
    """A user's name as a legend's label: no mathtext, and not hidden by a leading underscore."""
    return within_font(printable(name)[:40]).replace("$", r"\$").lstrip("_")


def legend_above(axes: Axes, columns: int, title: str | None = None, height: float = 1.0) -> None:
    axes.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, height),
        ncols=columns,
        title=title,
        frameon=False,
        borderaxespad=0,
        columnspacing=1.0,
        handletextpad=0.4,
    )


def plot_timing(design: Design, axes: Axes | None = None) -> Axes:
    """Plot a bar for each pulse, as thick as its level.

    Parameters
    ----------
    design : Design
        The design.
    axes : matplotlib.axes.Axes, optional
        Where to draw. Without it, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    axes = axes_or_new(axes)
    pulses = design.pulses
    counts = pulses.counts[pulses.element]
    place = np.arange(len(pulses)) - np.searchsorted(pulses.element, pulses.element)
    # A code's slots follow one another, so they can share a lane.
    is_code = np.allclose([pulses.start * counts - place, pulses.duration * counts - 1], 0)
    lanes = np.where(pulses.on_off[pulses.element] | is_code, 1, counts)
    lane = place % lanes
    bottom = pulses.element + 0.6 + 0.8 * lane / lanes
    size = np.abs(pulses.level) / (np.abs(pulses.level).max() or 1.0)
    top = bottom + 0.8 / lanes * np.maximum(size, _THINNEST_BAR)
    bars, rows = [], []
    for turn in (0, -1):
        left = np.maximum(pulses.start + turn, 0)
        right = np.minimum(pulses.start + pulses.duration + turn, 1)
        corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
        rows.append(np.flatnonzero((right > left) & (size > 0)))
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
        legend_above(axes, 4, title="Level's phase, to the nearest 90°")
    axes.set(xlim=(0, 1), ylim=(design.elements + 0.6, 0.4))
    axes.set(xlabel="Time (modulation periods)", ylabel="Element")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(axis="x")
    return axes


def plot_patterns(
    design: Design,
    harmonics: Iterable[int] | None = None,
    axes: Axes | None = None,
    *,
    floor_db: float = -60.0,
    polar: bool = False,
    from_axis: bool = False,
    sine: bool = False,
    others: Mapping[str, Design] | None = None,
    phi_deg: float = 0.0,
) -> Axes:
    """Plot some harmonics' patterns, with the design's jammers and goals.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : iterable of int, optional
        The orders. Without them, 0, 1, 2 and the useful ones.
    axes : matplotlib.axes.Axes, optional
        Where to draw. Without it, a new figure.
    floor_db : float, default -60.0
        The lowest level drawn, in dB.
    polar : bool, default False
        Whether to draw in polar form.
    from_axis : bool, default False
        Whether to label angles from the array's axis, not from broadside.
    sine : bool, default False
        Whether to draw against sin θ.
    others : mapping of str to Design, optional
        Designs to draw faintly behind, by name.
    phi_deg : float, default 0.0
        On a planar array, the cut to draw, in degrees.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If both `polar` and `sine` are asked for, or an argument is out of range.
    """
    options = ExportOptions.given({"harmonics": harmonics, "floor_db": floor_db, "others": others})
    orders, floor_db = options.orders(design, orders_to_draw(design)), options.floor_db
    if sine and (polar or isinstance(axes, PolarAxes)):
        raise InputError("a plot is either polar or against sin θ, not both")
    axes = axes_or_new(axes, polar)
    polar, top_db = isinstance(axes, PolarAxes), 0.0

    in_cut = (each.direction.in_cut(checks.phi("φ", phi_deg)) for each in design.scenario.jammers)
    jammers_deg = [angle for angle in in_cut if angle is not None]

    def placed(degrees: Any) -> Any:
        if sine:
            return np.sin(np.radians(degrees))
        return np.radians(degrees) if polar else 90 - degrees if from_axis else degrees

    def draw(drawn: Design, looks: list[dict[str, Any]]) -> float:
        """Returns the highest level."""
        # A null is too narrow for the grid to find.
        angles = np.union1d(pattern_angles(drawn, len(orders)), jammers_deg)
        levels = pattern_db(drawn, orders, angles, phi_deg)
        levels = np.maximum(levels, floor_db if polar else floor_db - 10)
        for order, curve, look in zip(orders, levels, looks, strict=True):
            axes.plot(placed(angles), curve, color=harmonic_colour(order), **look)
        return float(levels.max())

    for (name, other), dashes in zip(options.others.items(), cycle(_OTHERS_DASHES), strict=False):
        faint: dict[str, Any] = {"linestyle": dashes, "linewidth": 0.9, "alpha": 0.35}
        top_db = max(top_db, draw(other, [faint] * len(orders)))
        axes.plot([], [], color="grey", label=inert(name), **faint)
    looks = [
        {"linestyle": dashes, "linewidth": 1.1, "label": order_label(order)}
        for order, dashes in zip(orders, cycle(_DASHES), strict=False)
    ]
    top_db = max(top_db, draw(design, looks))
    marks = goal_marks(design, orders, phi_deg)
    _draw_goals(axes, marks, placed, floor_db)
    top_db = max([top_db, *(max(line.start[1], line.end[1]) for line in marks.lines)])
    if jammers_deg:
        tops = np.full(len(jammers_deg), top_db - 0.03 * abs(floor_db))
        axes.plot(placed(np.array(jammers_deg)), tops, "v", color=_ALERT, label="Jammer")
    axes.set_ylim(floor_db, top_db + 2)
    _label_angles(axes, from_axis, sine)
    if design.array.is_planar or phi_deg:
        cut = f"in the cut at φ = {phi_deg:zg}°"
        axes.set_xlabel(f"{axes.get_xlabel()}, {cut}" if axes.get_xlabel() else cut.capitalize())
    axes.grid(visible=True)
    if len(orders) <= _MOST_LEGEND_ENTRIES:
        is_wide = axes.bbox.width / axes.figure.dpi > 3
        legend_above(axes, 4 if is_wide else 3, height=0.86 if polar else 1.0)
    return axes


def _draw_goals(
    axes: Axes, marks: GoalMarks, placed: Callable[[Any], Any], floor_db: float
) -> None:
    """Each limit in its harmonic's colour, or in red where it is violated."""
    look: dict[str, Any] = {"linewidth": 1.8, "alpha": 0.55, "solid_capstyle": "butt"}
    for line in marks.lines:
        angles, levels = np.linspace(line.start, line.end, _POINTS_A_LINE).T
        colour = _ALERT if line.violated else harmonic_colour(line.order)
        axes.plot(placed(angles), np.maximum(levels, floor_db), color=colour, gid="goal", **look)
    for null in marks.nulls:
        colour = _ALERT if null.violated else harmonic_colour(null.order)
        at = (placed(null.at[0]), max(null.at[1], floor_db))
        axes.plot(*at, "^", color=colour, markerfacecolor="white", clip_on=False, gid="goal")
    for label, violated in (("Limit", False), ("Violated", True)):
        if any(line.violated == violated for line in marks.lines):
            axes.plot([], [], color=_ALERT if violated else "grey", label=label, **look)


def orders_to_draw(design: Design) -> list[int]:
    """Those of 0, 1 and 2 that radiate; if one does not, also the worst sideband."""
    present = [
        h for h, row in analyze(design, (0, 1, 2)).harmonics.items() if row.level_db is not None
    ]
    worst = worst_sideband(design, unwanted=True) if len(present) < 3 else None
    return present if worst is None else [*present, worst.order]


def _label_angles(axes: Axes, from_axis: bool, sine: bool) -> None:
    if isinstance(axes, PolarAxes):
        marks = np.arange(-90, 91, 30)
        axes.set_theta_zero_location("N")
        axes.set_theta_direction(-1)
        axes.set_thetalim(-np.pi / 2, np.pi / 2)
        texts = [f"{90 - mark if from_axis else mark}°".replace("-", "−") for mark in marks]
        axes.set_xticks(np.radians(marks), texts)
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.text(0.5, 0.12, "Relative power (dB)", ha="center", transform=axes.transAxes)
        return
    axes.set_ylabel("Relative power (dB)")
    if sine:
        axes.set(xlim=(-1, 1), xlabel="cos θ, from the axis" if from_axis else "sin θ")
        return
    axes.set_xlim((0, 180) if from_axis else (-90, 90))
    axes.set_xlabel(f"Angle from {'the axis' if from_axis else 'broadside'} (°)")
    axes.xaxis.set_major_locator(MultipleLocator(30))


def plot_power(
    design: Design, harmonics: Iterable[int] | None = None, axes: Axes | None = None
) -> Axes:
    """Plot each harmonic's share of the radiated power.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : iterable of int, optional
        The orders. Without them, -10 to 10.
    axes : matplotlib.axes.Axes, optional
        Where to draw. Without it, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    orders = ExportOptions.given({"harmonics": harmonics}).orders(design, DEFAULT_HARMONICS)
    rows = analyze(design, orders).harmonics
    shares = np.array([rows[order].power_percent or 0.0 for order in orders])
    axes = axes_or_new(axes)
    axes.bar(orders, shares, color=[harmonic_colour(order) for order in orders])
    least = np.clip(shares[shares > 1e-6].min(initial=100.0) / 2, 1e-4, 1.0)
    axes.set(ylim=(least, 100), yscale="log", xlabel="Harmonic", ylabel="Share of the power (%)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(axis="y")
    return axes
