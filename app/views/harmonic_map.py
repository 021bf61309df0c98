"""The level of every harmonic at every angle."""

from typing import Any

import numpy as np

import tmcore as tm

from .chart import Chart, hv

_ORDERS = np.arange(-15, 16)
_ANGLES = np.linspace(-90, 90, 541)


class HarmonicMap(Chart):
    _pipe: Any = None
    _frame: tuple[Any, ...] = ()

    def _frame_choice(self) -> tuple[Any, ...]:
        return self.display.floor_db, self.display.from_axis, *self.look

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, *self._frame_choice()

    def compute(self, design: tm.Design) -> Any:
        return tm.pattern_db(design, _ORDERS, _ANGLES).astype(np.float32)

    def draw(self, data: Any) -> None:
        if self._frame == self._frame_choice():
            self._pipe.send(data)
            return
        self._frame, self._pipe = self._frame_choice(), hv.streams.Pipe(data)
        axes = (self.display.angle(_ANGLES), _ORDERS)
        names = [("angle", self.display.angle_label), ("order", "Harmonic order h")]
        image = hv.DynamicMap(
            lambda data: hv.Image((*axes, data), names, [("level", "Level (dB)")]),
            streams=[self._pipe],
        )
        limits = (self.display.floor_db, 0)
        self.layout[:] = [
            self.pane(
                image,
                cmap="Viridis",
                clim=limits,
                colorbar=True,
                clabel="Level (dB)",
                tools=["hover"],
                xticks=list(range(-90, 181, 30)),
                toolbar="right",
                default_tools=["box_zoom", "reset"],
                show_grid=False,
            )
        ]
