"""The Bokeh plot of harmonic patterns, Cartesian or polar, updated in place."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from bokeh import events, models

from tmcore.frontend.engine import Floats, GoalMarks, Grip
from tmcore.frontend.files import harmonic_colour

from ...state.display import Display
from ...widgets.plots import ALERT, new_plot, order_name, restyle
from ..scripts import script
from .curves import add_overlay, angle_ticker, hide_in_preview, redraw_in_preview, repaint_with

_HEADROOM_DB = 3
_GESTURES = script("pattern/gestures.js")
_LINE_COLUMNS, _GRIP_COLUMNS = "xs ys colour alpha handle", "x y colour shape handle"
_JAMMER_COLUMNS = "x y x0 y0 angle label anchor fill index"
#: How the curves of the pin, of each overlaid design, and of the ideal one are dashed.
GHOST_DASHES = ("", "7 4", "2 3", "9 3 2 3", "14 6", "4 3")
PINNED, IDEAL = 0, len(GHOST_DASHES) - 1


@dataclass
class PatternData:
    """All that the plot shows. Angles are from broadside and levels in dB."""

    angles: Floats
    curves: dict[int, Floats]
    #: Other designs' curves, by their place in `GHOST_DASHES`.
    ghosts: dict[int, dict[int, Floats]] = field(default_factory=dict)
    #: (angle, level, order, marker shape)
    marks: list[tuple[float, float, int, str]] = field(default_factory=list)
    #: The cut, if the array is planar.
    phi_deg: float | None = None
    #: (index, angle, power)
    jammers: list[tuple[int, float, float]] = field(default_factory=list)
    jammers_unknown: bool = False
    goals: GoalMarks = field(default_factory=GoalMarks)
    editing_goals: bool = False
    #: (angle, level, order)
    measured: list[tuple[float, float, int]] = field(default_factory=list)
    #: (order, angles, low, high)
    bands: list[tuple[int, Floats, Floats, Floats]] = field(default_factory=list)


class PatternPlot:
    """One plot for a choice of projection, floor and angle convention."""

    def __init__(self, display: Display) -> None:
        self._display, self._polar, self._floor = display, display.polar, display.floor_db
        self._top_db, self._headroom_db = 0.0, _HEADROOM_DB * -self._floor / 50
        self.plot = self._polar_frame() if self._polar else self._cartesian_frame()
        self._axis_label = self.plot.xaxis[0].axis_label
        add_overlay(self.plot, display.projection)
        repaint_with(self.plot)
        self._hover = models.HoverTool(
            mode="mouse" if self._polar else "vline", visible=False, renderers=[], syncable=False
        )
        self.plot.add_tools(self._hover)
        self.plot.toolbar.active_scroll = self.plot.select_one(models.WheelZoomTool)
        self._source = models.ColumnDataSource(syncable=False)
        self._lines: dict[str, Any] = {}
        self._layers: dict[str, Any] = {}
        self._sent: dict[str, Any] = {}
        arguments = {
            "jammers": self._layer_source("jammers", _JAMMER_COLUMNS),
            "lines": self._layer_source("masks", _LINE_COLUMNS),
            "grips": self._layer_source("grips", _GRIP_COLUMNS),
            "nulls": self._layer_source("nulls", _GRIP_COLUMNS),
            "plot": self.plot,
            "projection": json.dumps(display.projection),
        }
        gestures = models.CustomJS(args=arguments, code=_GESTURES)
        for event in (events.PanStart, events.Pan, events.PanEnd, events.DoubleTap):
            self.plot.js_on_event(event, gestures)

    def _cartesian_frame(self) -> Any:
        plot = new_plot(
            self._display.axis_label,
            "Level (dB)",
            x_range=models.Range1d(*self._display.axis_range, bounds="auto"),
            y_range=models.Range1d(self._floor, self._headroom_db),
        )
        plot.xaxis.ticker = angle_ticker(self._display)
        return plot

    def _polar_frame(self) -> Any:
        plot = new_plot(self._display.angle_label + "; rings in dB", "", match_aspect=True)
        plot.yaxis.visible = plot.grid.visible = False
        plot.xaxis.update(ticker=[], axis_line_alpha=0)
        plot.y_range.range_padding = plot.x_range.range_padding = 0.03
        levels = np.arange(
            0, self._floor, -10 if self._floor >= -60 else -20 if self._floor >= -100 else -40
        )
        spokes, arc = np.arange(-90, 91, 30), np.linspace(-90, 90, 91)
        lines = [self._project(arc, np.full(91, level)) for level in levels]
        lines += [self._project(np.full(2, angle), np.array([self._floor, 0])) for angle in spokes]
        plot.multi_line(*map(list, zip(*lines, strict=True)), color="#8492a2", alpha=0.35)
        centred = {"text_align": "center", "text_baseline": "middle"}
        x, y = np.sin(np.radians(spokes)), np.cos(np.radians(spokes))
        names = [f"{angle}°" for angle in self._display.angle(spokes)]
        plot.text(1.14 * x, 1.08 * y, names, **centred)
        plot.text(
            1 - levels / self._floor,
            np.full(len(levels), -0.07),
            [str(level) for level in levels],
            **centred,
        )
        plot.scatter([-1.25, 1.25], [-0.1, 1.12], alpha=0)
        return plot

    def _project(self, angles: Any, levels: Any) -> tuple[Any, Any]:
        angles, levels = np.asarray(angles, dtype=np.float32), np.asarray(levels, dtype=np.float32)
        if not self._polar:
            return self._display.along(angles), levels
        radius = np.maximum(1 - levels / self._floor, 0)
        return radius * np.sin(np.radians(angles)), radius * np.cos(np.radians(angles))

    def draw(self, data: PatternData) -> None:
        cut = "" if data.phi_deg is None else f", in the cut at φ = {data.phi_deg:zg}°"
        if self.plot.xaxis[0].axis_label != (label := self._axis_label + cut):
            self.plot.xaxis.axis_label = label
        self._fit_top(data)
        self._draw_curves(data)
        self._draw_marks(data)
        self._draw_jammers(data)
        self._draw_masks(data)
        self._draw_grips("grips", data.goals.grips * data.editing_goals, data.editing_goals, 7)
        self._draw_grips("nulls", data.goals.nulls, data.editing_goals, 15)
        self._draw_bands(data)
        self._draw_measured(data)

    def _fit_top(self, data: PatternData) -> None:
        """A code's sideband may rise far above its carrier."""
        highest = max((float(levels.max()) for levels in data.curves.values()), default=0.0)
        top_db = 5.0 * math.ceil(max(highest - self._headroom_db / 2, 0) / 5)
        if top_db != self._top_db and not self._polar:
            self._top_db, end = top_db, top_db + self._headroom_db
            self.plot.y_range.update(end=end, reset_end=end)

    def _draw_curves(self, data: PatternData) -> None:
        curves = {
            f"g{place}_{h}": (h, levels)
            for place, ghost in data.ghosts.items()
            for h, levels in ghost.items()
        }
        curves |= {f"h{h}": (h, levels) for h, levels in data.curves.items()}
        columns = {"angle": self._display.angle(data.angles).astype(np.float32)}
        along = "sine" if self._display.sine else "angle"
        columns[along] = self._display.along(data.angles).astype(np.float32)
        for name, (_, levels) in curves.items():
            key = name.replace("-", "m")
            columns[key] = levels.astype(np.float32)
            if self._polar:
                columns[f"x{key}"], columns[f"y{key}"] = self._project(data.angles, levels)
        old = self._source.data
        if list(old) != list(columns) or len(old["angle"]) != len(data.angles):
            self._replace_lines(
                {name.replace("-", "m"): h for name, (h, _) in curves.items()}, columns
            )
        elif changed := {k: v for k, v in columns.items() if not np.array_equal(v, old[k])}:
            old.update(changed)

    def _replace_lines(self, orders: dict[str, int], columns: dict[str, Any]) -> None:
        plot, along = self.plot, "sine" if "sine" in columns else "angle"
        others = [renderer for renderer in plot.renderers if renderer not in self._lines.values()]
        self._source, self._lines = models.ColumnDataSource(columns, syncable=False), {}
        # Lower orders go on top, and +h over -h, whose wider line still shows where they agree.
        for key, order in sorted(
            orders.items(), key=lambda item: (item[0][0], -abs(item[1]), item[1])
        ):
            width = 1.5 if key[0] == "g" else 2.8 if order < 0 else 2
            x, y = (f"x{key}", f"y{key}") if self._polar else (along, key)
            look = {"color": harmonic_colour(order), "line_width": width}
            place = int(key[1]) if key[0] == "g" else None
            if place is not None:
                look["alpha"] = 0.35 if place in (PINNED, IDEAL) else 0.7
                look["line_dash"] = GHOST_DASHES[place]
            self._lines[key] = plot.line(x, y, source=self._source, name=key, **look)
            if key[0] == "h":
                redraw_in_preview(self._lines[key], order)
            elif place == IDEAL:
                hide_in_preview(self._lines[key])
        plot.renderers = [*self._lines.values(), *others]
        shown = {order: key for key, order in orders.items() if key[0] == "h"}

        rows = [(order_name(h), f"@{key}{{0.0}} dB") for h, key in shown.items()]
        hovered = [self._lines[key] for key in shown.values()]
        self._hover.update(
            tooltips=[("angle", "@angle{0.00}°"), *rows],
            renderers=hovered if self._polar else hovered[:1],
        )

    def _layer_source(self, name: str, columns: str) -> Any:
        if name not in self._layers:
            empty: dict[str, list[Any]] = {column: [] for column in columns.split()}
            self._layers[name] = models.ColumnDataSource(empty, syncable=False)
        return self._layers[name]

    def _update(
        self, name: str, columns: str, rows: list[tuple[Any, ...]], glyphs: Callable[[Any], Any]
    ) -> None:
        """Set a layer's rows. Its glyphs are made when it first has any."""
        if name not in self._sent:
            if not rows:
                return
            glyphs(self._layer_source(name, columns))
            restyle(self.plot, self._display)
        if self._sent.get(name) != rows:
            self._sent[name] = rows
            self._layers[name].data = {
                key: [row[i] for row in rows] for i, key in enumerate(columns.split())
            }

    def _point(self, angle: float, level: float) -> tuple[float, float]:
        x, y = self._project(angle, level)
        return round(float(x), 4), round(float(y), 4)

    def _path(self, angles: Any, levels: Any) -> tuple[list[float], list[float]]:
        x, y = self._project(angles, np.maximum(levels, self._floor - 1))
        return x.tolist(), y.tolist()

    def _draw_marks(self, data: PatternData) -> None:
        rows = [
            (*self._point(angle, level), harmonic_colour(order), shape)
            for angle, level, order, shape in data.marks
            if level > self._floor
        ]
        rows += [
            (*self._point(angle, max(level, self._floor)), ALERT, "hex")
            for angle, level in data.goals.faults
        ]

        def glyphs(source: Any) -> None:
            look = {"fill_color": "colour", "line_color": "white", "size": 10}
            hide_in_preview(self.plot.scatter("x", "y", marker="shape", source=source, **look))

        self._update("marks", "x y colour shape", rows, glyphs)

    def _draw_measured(self, data: PatternData) -> None:
        rows = [
            (*self._point(angle, level), harmonic_colour(order))
            for angle, level, order in data.measured
        ]

        def glyphs(source: Any) -> None:
            look = {"fill_color": None, "line_color": "colour", "size": 4, "name": "measured"}
            self.plot.scatter("x", "y", source=source, **look)

        self._update("measured", "x y colour", rows, glyphs)

    def _draw_jammers(self, data: PatternData) -> None:
        rows = []
        for index, angle, power_db in data.jammers:
            x, y = self._point(angle, self._floor * 0.1 * (index % 3))
            label = f"J{index + 1}: {power_db:z.0f} dB{', unknown' if data.jammers_unknown else ''}"
            is_near_edge = self._display.along(angle) - self._display.along(0) > 0.25 * np.ptp(
                self._display.axis_range
            )
            leftwards = x > 0 if self._polar else is_near_edge
            rows.append(
                (
                    x,
                    y,
                    *self._point(angle, self._floor),
                    angle,
                    f"   {label}   ",
                    "right" if leftwards else "left",
                    0.0 if data.jammers_unknown else 1.0,
                    index,
                )
            )

        def glyphs(source: Any) -> None:
            self.plot.segment(
                "x", "y", "x0", "y0", color=ALERT, line_width=1.5, line_dash="dashed", source=source
            )
            self.plot.scatter(
                "x",
                "y",
                marker="inverted_triangle",
                size=16,
                color=ALERT,
                fill_alpha="fill",
                line_width=2,
                source=source,
            )
            look = {"text_align": "anchor", "text_baseline": "top", "y_offset": -7}
            self.plot.text("x", "y", "label", source=source, **look)

        self._update("jammers", _JAMMER_COLUMNS, rows, glyphs)

    def _draw_masks(self, data: PatternData) -> None:
        rows, editing = [], data.editing_goals
        for line in data.goals.lines:
            angles, levels = np.linspace(
                line.start, line.end, 40 if self._polar or self._display.sine else 2
            ).T
            colour = ALERT if line.violated else harmonic_colour(line.order)
            handle = json.dumps(line.handle) if editing else ""
            rows.append((*self._path(angles, levels), colour, 1 if editing else 0.55, handle))

        def glyphs(source: Any) -> None:
            self.plot.multi_line(
                "xs",
                "ys",
                color="colour",
                alpha="alpha",
                line_width=2,
                line_dash="dashed",
                source=source,
            )

        self._update("masks", _LINE_COLUMNS, rows, glyphs)

    def _draw_grips(self, name: str, grips: list[Grip], editing: bool, size: int) -> None:
        """One that lies under the floor is drawn just above it, so that it can still be held."""
        rows = [
            (
                *self._point(
                    grip.at[0], max(grip.at[1], self._floor * (0.85 if self._polar else 0.96))
                ),
                ALERT if grip.violated else harmonic_colour(grip.order),
                grip.shape,
                json.dumps(grip.handle) if editing else "",
            )
            for grip in grips
        ]

        def glyphs(source: Any) -> None:
            look = {"fill_color": "white", "line_color": "colour", "line_width": 2}
            self.plot.scatter("x", "y", marker="shape", size=size, source=source, **look)

        self._update(name, _GRIP_COLUMNS, rows, glyphs)

    def _draw_bands(self, data: PatternData) -> None:
        rows = [
            (
                *self._path(np.append(angles, angles[::-1]), np.append(high, low[::-1])),
                harmonic_colour(order),
            )
            for order, angles, low, high in data.bands
        ]

        def glyphs(source: Any) -> None:
            look = {"fill_color": "colour", "fill_alpha": 0.25, "line_color": None}
            hide_in_preview(self.plot.patches("xs", "ys", source=source, level="underlay", **look))

        self._update("bands", "xs ys colour", rows, glyphs)
