"""The level of every harmonic at every angle."""

from typing import Any

import numpy as np

import tmcore as tm

from .chart import Chart, hv

_ORDERS = np.arange(-15, 16)
_SINES = np.linspace(-1, 1, 541)


class HarmonicMap(Chart):
    _pipe: Any = None
    _frame: tuple[Any, ...] = ()

    @property
    def _angles(self) -> Any:
        """Evenly spaced along the axis."""
        return np.degrees(np.arcsin(_SINES)) if self.display.sine else 90 * _SINES

    def _frame_choice(self) -> tuple[Any, ...]:
        return self.display.floor_db, self.display.from_axis, self.display.sine, *self.look

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.cut_deg, *self._frame_choice()

    def compute(self, design: tm.Design) -> Any:
        return tm.pattern_db(design, _ORDERS, self._angles, self.cut_deg).astype(np.float32)

    def draw(self, data: Any) -> None:
        if self._frame == self._frame_choice():
            self._pipe.send(data)
            return
        self._frame, self._pipe = self._frame_choice(), hv.streams.Pipe(data)
        axes = (self.display.along(self._angles), _ORDERS)
        names = [("angle", self.display.axis_label), ("order", "Harmonic order h")]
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
                xticks=np.linspace(
                    *self.display.axis_range, 5 if self.display.sine else 7
                ).tolist(),
                toolbar="right",
                default_tools=["box_zoom", "reset"],
                show_grid=False,
            )
        ]
