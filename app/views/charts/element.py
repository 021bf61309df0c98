"""The element pattern in use, and one read from a file before it is taken on."""

from typing import Any

import numpy as np

import tmcore as tm

from ...widgets.plots import SERIES
from .chart import SourcedChart, hv

_ANGLES = np.linspace(-90, 90, 361)


class ElementPreview(SourcedChart):
    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design.element, self.source(), self.display.from_axis, *self.look

    def draw(self, data: tm.Design) -> None:
        curves = []
        for name, element, colour in (
            ("In use", data.element, SERIES[5]),
            ("From the file", self.source(), SERIES[0]),
        ):
            if element is not None:
                levels = tm.pattern_db(
                    tm.Design(tm.LinearArray([0.0]), element=element), 0, _ANGLES
                )[0]
                axes = ([("angle", self.display.angle_label)], [("level", "Element pattern (dB)")])
                curve = hv.Curve((self.display.angle(_ANGLES), levels), *axes, label=name)
                curves.append(curve.opts(color=colour, line_width=2, tools=["hover"]))
        self.layout[:] = [self.pane(hv.Overlay(curves), ylim=(-40, 2), legend_position="right")]
