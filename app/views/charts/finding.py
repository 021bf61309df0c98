"""How well a design can find a direction, and what it found in a recording."""

from typing import Any

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import Floats

from ...widgets.factory import paragraphs
from ...widgets.plots import SERIES
from ..preview.table import BEARING_SAMPLES
from .chart import SourcedChart, hv


class Bound(SourcedChart):
    """Against the angle in the cut, or against φ if the source gives a θ that is known."""

    slow = True

    def inputs(self) -> tuple[Any, ...]:
        snr_db = float(self.workspace.probe.snr_db)
        return self.workspace.design, self.cut_deg, self.source(), snr_db, *self.look

    def compute(self, design: tm.Design) -> tuple[str, Floats, Floats]:
        theta_deg = self.source()
        options = {"snr_db": self.workspace.probe.snr_db, "samples": BEARING_SAMPLES}
        if theta_deg is None:
            angles = np.arange(-85.0, 86)
            bounds = tm.bearing_bound_deg(design, angles, self.cut_deg, **options)
            return "Angle from broadside (°)", angles, bounds
        phis = np.arange(0.0, 361, 2)
        bounds = tm.bearing_bound_deg(design, theta_deg, phis, fixed_theta=True, **options)
        return f"φ (°), at a known θ of {theta_deg:g}°", phis, bounds

    def draw(self, data: tuple[str, Floats, Floats]) -> None:
        label, angles, bounds = data
        if not np.isfinite(bounds).any():
            self.say("This switching cannot tell directions apart. Press “Take turns”.")
            return
        points = (angles, np.where(np.isfinite(bounds), bounds, np.nan))
        curve = hv.Curve(points, [("angle", label)], [("bound", "Least rms error (°)")])
        top = min(1.2 * np.nanmax(points[1]), 5 * np.nanmedian(points[1]))
        key = f"The Cramér-Rao bound for {BEARING_SAMPLES:,} samples at "
        key += f"{self.workspace.probe.snr_db:g} dB, the SNR in Bearing."
        self.layout[:] = [
            self.pane(curve, color=SERIES[0], ylim=(0, top), tools=["hover"]),
            self.widgets.text(paragraphs([key], "muted spare")),
        ]


class RecordingChart(SourcedChart):
    needs_study = True

    @property
    def study(self) -> Any:
        survey = self.source()
        return survey and survey.track

    def draw(self, data: Any) -> None:
        if (survey := self.source()) is None:
            self.say("The recording has not been searched yet.")
            return
        track, offsets_hz, levels_db = survey
        spectrum = hv.Curve(
            (offsets_hz / 1e3, levels_db), [("f", "Offset (kHz)")], [("level", "Spectrum (dB)")]
        )
        panes = [self.pane(spectrum, color=SERIES[0], line_width=1, xticks=3)]
        axes = ([("t", "Time (s)")], [("bearing", "φ (°)" if track.has_phi else "Bearing (°)")])
        layers, limits = [], (0, 360) if track.has_phi else (-90, 90)
        for (times, angles, intervals), colour in zip(track.series, SERIES, strict=False):
            low, high = np.clip([angles - intervals, angles + intervals], *limits)
            bars = (times, low, times, high)
            layers += [
                hv.Scatter((times, angles), *axes).opts(color=colour, size=5, tools=["hover"]),
                hv.Segments(bars, ["t", "bearing", "end", "high"]).opts(color=colour),
            ]
        if layers:
            length = track.times_s[0] + track.times_s[-1]
            panes.append(self.pane(hv.Overlay(layers), xlim=(0, length), padding=0.05, xticks=3))
        self.layout[:] = [self.widgets.side_by_side(*panes)]
