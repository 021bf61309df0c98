"""The BPSK receiver simulation."""

from functools import partial
from typing import Any

import numpy as np
import param

import tmcore as tm
from tmcore.frontend.engine import Reception, beam_sources

from ..state.settings import IntegerList
from ..views.charts.reception import Constellations, ErrorRates, OutputSpectrum
from ..widgets.factory import Slider, paragraphs, table_html
from ..widgets.plots import order_name
from .fields import seed_field
from .sources import parse_sources
from .task import Task, ViewMakers

_CHARTS = {"BER": ErrorRates, "Symbols": Constellations, "Spectrum": OutputSpectrum}


def _on_the_beams(design: tm.Design, harmonics: tuple[int, ...]) -> str:
    style = "{:z.1f}°/{:z.0f}°" if design.array.is_planar else "{:z.1f}°"
    angles = [style.format(*source.direction) for source in beam_sources(design, harmonics)]
    if len(angles) > 1:
        return f"A 0 dB source stands on each beam: at {', '.join(angles[:-1])} and {angles[-1]}."
    shared = " The channels share it; Steer gives each its own." if len(harmonics) > 1 else ""
    return f"A 0 dB source stands on the beam, at {angles[0]}.{shared}"


class ReceiveTask(Task):
    tab, hint = "Receive", "Send BPSK signals through the switches, and detect each harmonic."
    manual = "methods/steering#the-receiver"
    paper = (
        "Li et al., 2009",
        "A Novel Electronic Beam Steering Technique in Time Modulated Antenna Arrays",
    )

    sources = param.String(
        "",
        label="Sources (angle:dB, ...)",
        doc="Each source's angle and power, such as 0:0, 20:-3; empty puts one on each beam.",
    )
    harmonics = IntegerList(
        (-1, 0, 1),
        length=(1, 5),
        most=16,
        label="Channels",
        doc="The harmonics on which to detect.",
    )
    bandwidth = Slider(
        1.0,
        bounds=(0.1, 3),
        step=0.05,
        label="Bandwidth / fp",
        doc="The signals' bandwidth over the switching frequency; past 1 the channels overlap.",
    )
    first = param.Number(
        -18.0,
        bounds=(-100, 200),
        label="SNR from",
        doc="The lowest SNR in dB: the Eb/N0 of a 0 dB source at one always-on element.",
    )
    last = param.Number(
        0.0,
        bounds=(-100, 200),
        label="to (dB)",
        doc="The highest SNR, at which the symbols and the spectrum are shown.",
    )
    points = param.Integer(10, bounds=(1, 40), label="Points", doc="How many SNRs to simulate.")
    bits = param.Integer(
        100_000,
        bounds=(100, 10_000_000),
        step=10_000,
        label="Bits a point",
        doc="How many bits each source sends at each SNR.",
    )
    seed = seed_field("The same seed gives the same bits and noise.")

    _reception: Reception | None = None
    _simulated: tm.Design | None = None
    _runs = 0

    def build(self) -> list[Any]:
        return [
            *self.fields("sources", "harmonics", "bandwidth", "first last points", "bits seed"),
            self.phi_note("20/90:0"),
            self.widgets.button(
                "Simulate",
                "Run the sampled simulation on the design on screen.",
                self.run,
                "primary",
            ),
            self.report(self._describe, "sources", "harmonics", "_runs"),
        ]

    def edited(self, name: str) -> None:
        parse_sources(self.sources)

    def run(self) -> None:
        design, levels = self.workspace.design, np.linspace(self.first, self.last, self.points)
        options = {name: getattr(self, name) for name in ("bits", "bandwidth", "harmonics", "seed")}

        def show(reception: Reception) -> None:
            self._reception, self._simulated, self._runs = reception, design, self._runs + 1
            if self.workspace.display.detail not in _CHARTS:
                self.workspace.display.detail = "BER"

        call = partial(tm.receive, design, parse_sources(self.sources) or None, levels, **options)
        self.runner.study("Simulating", call, show)

    def _describe(self, design: tm.Design) -> str:
        lines = [] if self.sources.strip() else [_on_the_beams(design, self.harmonics)]
        reception = self._reception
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
        return {
            name: partial(chart, self.workspace, self.widgets, lambda: self._reception)
            for name, chart in _CHARTS.items()
        }
