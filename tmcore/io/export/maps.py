"""A harmonic's pattern over u and v, on Matplotlib axes."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ... import checks
from ...analysis.patterns import pattern_uv_db
from ...model.design import Design
from .export_options import ExportOptions
from .plots import axes_or_new, order_label, orders_to_draw
from .result_tables import map_sines

_MAPS_A_ROW, _MOST_MAPS = 4, 12
_OUT_OF_SIGHT = 0.35


def plot_map(
    design: Design, harmonic: int = 0, axes: Axes | None = None, *, floor_db: float = -60.0
) -> Axes:
    """Plot one harmonic over u and v. Outside the visible circle the array factor is drawn paler.

    Parameters
    ----------
    design : Design
        The design.
    harmonic : int, default 0
        The order h.
    axes : matplotlib.axes.Axes, optional
        Where to draw. Without it, a new figure.
    floor_db : float, default -60.0
        The lowest level drawn, in dB.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    sines, floor_db = map_sines(design, 1), checks.level_below_peak("the floor", floor_db)
    levels = pattern_uv_db(design, [harmonic], sines, sines)[0]
    axes = axes_or_new(axes)
    opacity = np.where(np.hypot(sines, sines[:, None]) <= 1, 1.0, _OUT_OF_SIGHT)
    edge = 1 + (sines[1] - sines[0]) / 2
    look = {"vmin": floor_db, "vmax": 0, "cmap": "viridis", "origin": "lower", "alpha": opacity}
    axes.imshow(levels, extent=(-edge, edge, -edge, edge), **look)  # type: ignore[arg-type]
    axes.add_patch(Circle((0, 0), 1, fill=False, linewidth=0.6))
    axes.set(title=order_label(harmonic), xlabel="u = sin θ cos φ", ylabel="v = sin θ sin φ")
    axes.set(xticks=(-1, 0, 1), yticks=(-1, 0, 1))
    return axes


def map_orders(design: Design, options: ExportOptions) -> list[int]:
    orders = options.orders(design, orders_to_draw(design))
    checks.integer("the number of maps in a figure", len(orders), 1, _MOST_MAPS)
    return orders


def maps_size(count: int) -> tuple[float, float]:
    """In inches."""
    return min(1.0 + 2.05 * count, 7.16), 0.6 + 1.9 * math.ceil(count / _MAPS_A_ROW)


def draw_maps(design: Design, orders: list[int], floor_db: float, figure: Figure) -> None:
    columns = min(len(orders), _MAPS_A_ROW)
    for index, order in enumerate(orders):
        axes = figure.add_subplot(math.ceil(len(orders) / columns), columns, index + 1)
        plot_map(design, order, axes, floor_db=floor_db).label_outer()
    figure.colorbar(axes.images[0], ax=figure.axes, label="Relative power (dB)", shrink=0.8)
