"""The BPSK receiver simulation."""

from functools import partial
from typing import Any

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import Reception, beam_sources

from ...views.charts.reception import Constellations, ErrorRates, OutputSpectrum
from ...widgets.factory import paragraphs, table_html
from ...widgets.plots import order_name
from ..sources import parse_sources
from ..task import Task, ViewMakers

_CHARTS = {"BER": ErrorRates, "Symbols": Constellations, "Spectrum": OutputSpectrum}
_OPTIONS = ("bits", "bandwidth", "harmonics", "seed")


def _on_the_beams(design: tm.Design, harmonics: tuple[int, ...]) -> str:
    style = "{:z.1f}°/{:z.0f}°" if design.array.is_planar else "{:z.1f}°"
    angles = [style.format(*source.direction) for source in beam_sources(design, harmonics)]
    if len(angles) > 1:
        return f"A 0 dB source stands on each beam: at {', '.join(angles[:-1])} and {angles[-1]}."
    shared = " The channels share it; Steer gives each its own." if len(harmonics) > 1 else ""
    return f"A 0 dB source stands on the beam, at {angles[0]}.{shared}"


class Bits:
    manual = "methods/steering#the-receiver"
    hint = "Send BPSK signals through the switches, and detect each harmonic."
    paper = (
        "Li et al., 2009",
        "A Novel Electronic Beam Steering Technique in Time Modulated Antenna Arrays",
    )

    def __init__(self, task: Task) -> None:
        self._task = task
        self._reception: Reception | None = None
        self._simulated: tm.Design | None = None

    def controls(self) -> list[Any]:
        task, hint = self._task, "Run the sampled simulation on the design on screen."
        return [
            *task.fields("sources", "harmonics", "bandwidth", "first last points", "bits seed"),
            task.phi_note("20/90:0"),
            task.widgets.button("Simulate", hint, self.run, "primary"),
            task.report(self._describe, "sources", "harmonics", "studies"),
        ]

    def run(self) -> None:
        task = self._task
        design, levels = task.workspace.design, np.linspace(task.first, task.last, task.points)
        options = {name: getattr(task, name) for name in _OPTIONS}

        def show(reception: Reception) -> None:
            self._reception, self._simulated = reception, design
            task.studies += 1
            if task.workspace.display.detail not in _CHARTS:
                task.workspace.display.detail = "BER"

        call = partial(tm.receive, design, parse_sources(task.sources) or None, levels, **options)
        task.runner.study("Simulating", call, show)

    def _describe(self, design: tm.Design) -> str:
        task, reception = self._task, self._reception
        lines = [] if task.sources.strip() else [_on_the_beams(design, task.harmonics)]
        if reception is None:
            return paragraphs(lines, "muted")
        best = int(reception.snr_db.argmax())
        rows = [
            (
                f"{source.direction}",
                *(f"{c.ber_by_source[index, best]:.2g}" for c in reception.channels),
            )
            for index, source in enumerate(reception.sources)
        ]
        lines.append(f"Each source's BER at {reception.snr_db[best]:g} dB; 0.5 is no reception:")
        table = table_html(
            ["", *(order_name(channel.harmonic) for channel in reception.channels)], rows
        )
        stale = (
            [] if self._simulated == design else ["The design has changed since this simulation."]
        )
        return paragraphs(lines, "muted") + table + paragraphs(stale, "warning")

    def details(self) -> ViewMakers:
        parts = (self._task.workspace, self._task.widgets, lambda: self._reception)
        return {name: partial(chart, *parts) for name, chart in _CHARTS.items()}
