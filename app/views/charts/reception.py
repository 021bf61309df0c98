"""What the receiver simulation found."""

from typing import Any

import numpy as np

from tmcore.frontend.engine import Reception
from tmcore.frontend.files import harmonic_colour

from ...widgets.factory import paragraphs
from ...widgets.plots import GREY, order_name
from .chart import SourcedChart, hv


class _ReceptionChart(SourcedChart):
    def draw(self, data: Any) -> None:
        if (reception := self.source()) is None:
            self.say("Press “Simulate” to send BPSK signals through the switches.")
        else:
            self.layout[:] = self.charts(reception)

    def charts(self, reception: Reception) -> list[Any]:
        raise NotImplementedError


class ErrorRates(_ReceptionChart):
    needs_study = True

    @property
    def study(self) -> Any:
        return self.source()

    def charts(self, reception: Reception) -> list[Any]:
        snr, least, layers = reception.snr_db, 0.3 / reception.bits, []
        axes = ([("snr", "SNR at one element (dB)")], [("ber", "Bit error rate")])
        for channel in reception.channels:
            colour, seen = harmonic_colour(channel.harmonic), channel.ber > 0
            name = f"{order_name(channel.harmonic)}, {reception.sources[channel.source].direction}"
            bars = (snr, np.maximum(channel.ber_low, least), snr, channel.ber_high)
            layers += [
                hv.Curve((snr, np.maximum(channel.theory, least / 10)), *axes).opts(
                    color=colour, line_width=1.5
                ),
                hv.Segments(bars, ["snr", "ber", "snr_end", "high"]).opts(
                    color=colour, line_width=2
                ),
                hv.Scatter((snr[seen], channel.ber[seen]), *axes, label=name).opts(
                    color=colour, size=7, tools=["hover"]
                ),
            ]
        chart = self.pane(
            hv.Overlay(layers),
            logy=True,
            ylim=(least, 1),
            legend_position="right",
            padding=0.03,
            yticks=[10.0**power for power in range(0, int(np.log10(least)) - 1, -2)],
        )
        key = f"Dots: {reception.bits:,} bits each, with 95% intervals. "
        key += "Lines: ½·erfc(√(Eb/N0)) for a lone source."
        return [chart, self.widgets.text(paragraphs([key], "muted spare"))]


class Constellations(_ReceptionChart):
    def charts(self, reception: Reception) -> list[Any]:
        panes = []
        for channel in reception.channels:
            points = hv.Points(
                (channel.constellation.real, channel.constellation.imag), ["In phase", "Quadrature"]
            )
            reach = max(2.0, float(np.abs(channel.constellation).max()))
            look = {
                "color": harmonic_colour(channel.harmonic),
                "size": 3,
                "alpha": 0.6,
            }
            title = f"{order_name(channel.harmonic)}, SNR {reception.snr_db.max():g} dB"
            panes.append(
                self.pane(
                    points,
                    xlim=(-reach, reach),
                    ylim=(-reach, reach),
                    title=title,
                    xticks=3,
                    yticks=3,
                    **look,
                )
            )
        return [self.widgets.side_by_side(*panes)]


class OutputSpectrum(_ReceptionChart):
    def charts(self, reception: Reception) -> list[Any]:
        curve = hv.Curve(
            (reception.spectrum_offsets, reception.spectrum_db),
            [("f", "Offset from the carrier (units of fp)")],
            [("level", "Power density (dB)")],
        )
        channels = [
            hv.VSpan(channel.harmonic - 0.5, channel.harmonic + 0.5).opts(
                color=harmonic_colour(channel.harmonic), alpha=0.18, line_alpha=0
            )
            for channel in reception.channels
        ]
        return [self.pane(hv.Overlay([curve.opts(color=GREY, line_width=1.5), *channels]))]
