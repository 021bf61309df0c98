"""The S matrix with each port's active reflection, and how a measured pattern differs."""

from typing import Any

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import Comparison, manifold_of
from tmcore.frontend.files import harmonic_colour

from ...widgets.plots import SERIES
from .chart import Chart, hv

_FLOOR_DB, _USUAL_DIFFERENCE_DB, _MOST_DIFFERENCE_DB = -50.0, 6.0, 30.0


class Scattering(Chart):
    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, *self.look

    def compute(self, design: tm.Design) -> Any:
        if (matrix := manifold_of(design).scattering) is None:
            return None
        levels = 20 * np.log10(np.maximum(np.abs(matrix), 1e-15))
        return levels, np.array(tm.analyze(design, ()).active_reflection_db, dtype=float)

    def draw(self, data: Any) -> None:
        if data is None:
            self.say(
                "Choose Dipoles, or open patterns with a Touchstone file, to see the S matrix."
            )
            return
        levels, active = data
        ports, count = np.arange(1, len(active) + 1), len(active)
        ticks = ports[:: 1 + count // 9].tolist()
        edges = (0.5, 0.5, count + 0.5, count + 0.5)
        axes = [("source", "From port"), ("port", "To port")]
        matrix = hv.Image(levels[::-1], axes, [("level", "|S| (dB)")], bounds=edges)
        worst = hv.Scatter(
            (ports, active), [("at", "Port")], [("worst", "Worst active reflection (dB)")]
        )
        colours = {
            "cmap": "Viridis",
            "clim": (_FLOOR_DB, 0),
            "colorbar": True,
            "clabel": "|S| (dB)",
        }
        shared = {"tools": ["hover"], "xticks": ticks}
        panes = (
            self.pane(
                matrix, **colours, **shared, yticks=ticks, invert_yaxis=True, show_grid=False
            ),
            self.pane(worst, color=SERIES[0], size=6, padding=0.08, **shared),
        )
        self.layout[:] = [self.widgets.side_by_side(*panes)]


class Difference(Chart):
    _found: Comparison | None = None

    @property
    def study(self) -> Comparison | None:
        return self._found

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.workspace.measured, self.display.from_axis, *self.look

    def compute(self, design: tm.Design) -> Comparison | None:
        measured = self.workspace.measured
        return measured and measured.beside(design)

    def draw(self, data: Comparison | None) -> None:
        self._found = data
        if data is None:
            self.say(
                "Open a measured pattern of a harmonic that radiates, to compare it with ours."
            )
            return
        axes = ([("angle", self.display.angle_label)], [("difference", "Over ours (dB)")])
        curve = hv.Curve((self.display.angle(data.angles_deg), data.difference_db), *axes)
        look = {"color": harmonic_colour(data.harmonic), "line_width": 2, "tools": ["hover"]}
        # The spikes at our nulls would flatten all the rest.
        usual = 1.5 * np.percentile(np.abs(data.difference_db), 90)
        reach = float(np.clip(usual, _USUAL_DIFFERENCE_DB, _MOST_DIFFERENCE_DB))
        self.layout[:] = [self.pane(curve, ylim=(-reach, reach), **look)]
