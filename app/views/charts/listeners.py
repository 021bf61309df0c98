"""OFDM's error rate against direction, for each kind of listener."""

from typing import Any

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import DECODES_BELOW, LEAST_RATE_SHOWN, LISTENERS, Listening

from ...widgets.plots import GREY, SERIES
from .chart import Chart, hv


class Listeners(Chart):
    slow = True
    _heard: Listening | None = None

    @property
    def study(self) -> Any:
        return self._heard

    @property
    def _options(self) -> dict[str, Any]:
        probe = self.workspace.probe
        return {**probe.link, "permute": probe.permute, "phi_deg": self.cut_deg}

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self._options, *self.look

    def compute(self, design: tm.Design) -> Listening | str:
        try:
            return tm.listen(design, **self._options)
        except tm.InputError as error:
            return str(error)

    def draw(self, data: Listening | str) -> None:
        self._heard = None if isinstance(data, str) else data
        if isinstance(data, str):
            self.say(f"There is nothing to show: {data}.")
            return
        axes = ([("angle", "Angle from broadside (°)")], [("ser", "Symbol error rate")])
        layers = []
        for (name, title), colour in zip(LISTENERS.items(), SERIES, strict=False):
            listener = getattr(data, name)
            points = (data.angles_deg, np.maximum(listener.ser, LEAST_RATE_SHOWN))
            label = f"{title}: {listener.decoding}"
            layers.append(hv.Curve(points, *axes, label=label).opts(color=colour, line_width=1.5))
        layers.append(hv.HLine(DECODES_BELOW).opts(color=GREY, line_dash="dashed", line_width=1))
        self.layout[:] = [
            self.pane(
                hv.Overlay(layers),
                logy=True,
                ylim=(0.7 * LEAST_RATE_SHOWN, 1.5),
                yticks=[1, DECODES_BELOW, DECODES_BELOW**2],
                xticks=list(range(-90, 91, 30)),
                legend_position="right",
                legend_opts={"title": f"Directions that decode, of {len(data.angles_deg)}"},
            )
        ]
