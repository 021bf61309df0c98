"""The elements' contributions at one angle and harmonic, head to tail."""

from typing import Any

import numpy as np
import param
from bokeh import models

import tmcore as tm
from tmcore.frontend.files import harmonic_colour

from ..state.settings import Settings
from ..state.workspace import Workspace
from ..widgets.factory import WidgetFactory, angle_slider, paragraphs
from ..widgets.plots import SERIES, ink, new_plot
from .view import View

# An arrow gets its element's number if this many of it would span the frame.
_MOST_LABELS = 5


class PhasorChoice(Settings):
    angle_deg = angle_slider(
        0.0, "Angle (°)", "The direction, from broadside, in which the fields add."
    )
    harmonic = param.Integer(
        1, bounds=(-1000, 1000), label="Harmonic", doc="The order whose field is drawn."
    )


class Phasors(View):
    def __init__(self, workspace: Workspace, widgets: WidgetFactory, choice: PhasorChoice) -> None:
        super().__init__(workspace, widgets)
        self._choice = choice
        self._plot = plot = new_plot(
            "Real part (main beam's peak = 1)", "Imaginary part", zoom=False, match_aspect=True
        )
        self._arrows = arrows = models.ColumnDataSource(
            {
                name: []
                for name in ("x0", "y0", "x", "y", "turn", "colour", "width", "xm", "ym", "label")
            }
        )
        self._extent = models.ColumnDataSource({"x": [], "y": []})
        frame = [plot.scatter("x", "y", alpha=0, source=self._extent)]
        for axis_range in (plot.x_range, plot.y_range):
            axis_range.update(renderers=frame, range_padding=0)
        plot.segment("x0", "y0", "x", "y", color="colour", line_width="width", source=arrows)
        plot.scatter(
            "x", "y", marker="triangle", angle="turn", size=7, color="colour", source=arrows
        )
        plot.text(
            "xm",
            "ym",
            "label",
            text_align="center",
            text_baseline="bottom",
            y_offset=-3,
            source=arrows,
        )
        self._sum = widgets.text()
        controls = widgets.column(
            *widgets.fields(choice, "angle_deg", "harmonic"), self._sum, width=180, sizing_mode=None
        )
        self.layout = widgets.row(
            controls, self.show_plot(plot), align="stretch", sizing_mode="stretch_both"
        )

    def inputs(self) -> tuple[Any, ...]:
        return (
            self.workspace.design,
            self._choice.angle_deg,
            self._choice.harmonic,
            self.display.dark,
            self.display.presenting,
        )

    def compute(self, design: tm.Design) -> tuple[Any, float]:
        order, angle = self._choice.harmonic, self._choice.angle_deg
        return tm.phasors(design, order, angle), float(tm.pattern_db(design, order, [angle])[0, 0])

    def draw(self, data: tuple[Any, float]) -> None:
        terms, level = data
        chain = np.cumsum(terms)
        # The last arrow is the sum, from the origin.
        tails, heads = np.append(chain - terms, 0), np.append(chain, chain[-1])
        moved = np.isin(np.arange(len(terms)), self.workspace.touched)
        named = (np.abs(terms) > self._frame(heads) / _MOST_LABELS) | moved
        self._arrows.data = {
            **{
                "x0": tails.real.copy(),
                "y0": tails.imag.copy(),
                "x": heads.real.copy(),
                "y": heads.imag.copy(),
            },
            **{"xm": (tails.real + heads.real) / 2, "ym": (tails.imag + heads.imag) / 2},
            "turn": np.angle(heads - tails) - np.pi / 2,
            "colour": [
                *np.where(moved, SERIES[0], harmonic_colour(self._choice.harmonic)).tolist(),
                ink(self.display),
            ],
            "width": [*np.where(moved, 4, 2.5).tolist(), 1.2],
            "label": [*(str(n + 1) if shown else "" for n, shown in enumerate(named)), ""],
        }
        total = (
            f"The thin arrow is their sum: {level:z.1f} dB."
            if level > -200
            else "They cancel exactly."
        )
        rule = (
            "" if self.display.presenting else "Shifting a pulse by t turns its arrow by -360°·h·t."
        )
        self._sum.object = paragraphs([total, rule], "muted")

    def _frame(self, heads: Any) -> float:
        """Fit the frame to the chain, and return its size. It holds still unless it must change."""
        points = np.array([np.append(heads.real, 0), np.append(heads.imag, 0)])
        low, high = points.min(axis=1), points.max(axis=1)
        size = max(float((high - low).max()), 1e-6)
        old = np.array([self._extent.data["x"], self._extent.data["y"]])
        fits = old.size and (old[:, 0] <= low).all() and (high <= old[:, 1]).all()
        if not fits or np.ptp(old, axis=1).max() > 2.2 * size:
            self._extent.data = dict(
                zip("xy", np.array([low - size / 8, high + size / 8]).T.tolist(), strict=True)
            )
        return size
