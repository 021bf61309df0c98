"""How a visitor looks at the design. None of it changes a number."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import param

from .settings import IntegerList, Settings

MAX_CURVES = 8
LESSONS_TAB = "Lessons"
#: The lower panel's views of a planar array.
MAPS_TAB, SOLID_TAB = "u-v", "3D"
#: Its views of the probe as a transmitter, and as a listener.
BEARING_TAB, OFDM_TAB = "Bearing", "OFDM"
CARDS = ("editor", "pattern", "picture", "power", "details")
# Choosing one of a pair ends the other.
_RIVALS = {"polar": "sine", "sine": "polar"}
# What links and lessons of earlier releases call things.
_ENLARGED = {"enlarged": "details", "picture_enlarged": "picture"}
_RENAMED_TABS = {"Terms": "Cost by part"}


class Display(Settings):
    harmonics = IntegerList((-1, 0, 1, 2), length=(1, MAX_CURVES), label="Harmonics")
    floor_db = param.Selector(objects=[-30, -40, -50, -60, -80, -100, -140, -200], default=-50)
    polar = param.Boolean(False)
    from_axis = param.Boolean(False)
    sine = param.Boolean(False)
    phi_deg = param.Number(0.0, bounds=(-360, 360), label="φ (°)")
    dark = param.Boolean(False)
    presenting = param.Boolean(False)
    filled = param.Selector(objects=["", *CARDS], doc="The card that fills the page, if any.")
    picture_harmonic = param.Boolean(False)
    task = param.String("Array")
    detail = param.String("Orders")

    def edited(self, name: str) -> None:
        if name in _RIVALS and getattr(self, name):
            setattr(self, _RIVALS[name], False)

    def restore(self, values: Mapping[str, Any]) -> None:
        older = {}
        for name, card in _ENLARGED.items():
            # A lesson's step lays its own cards out.
            if values.get(name) is True and values.get("task") != LESSONS_TAB:
                older["filled"] = card
        if str(values.get("detail")) in _RENAMED_TABS:
            older["detail"] = _RENAMED_TABS[values["detail"]]
        super().restore({**values, **older})

    def saved(self) -> dict[str, Any]:
        """Light or dark is the reader's own choice, so a link leaves it out."""
        return {name: value for name, value in super().saved().items() if name != "dark"}

    @property
    def in_lesson(self) -> bool:
        return self.task == LESSONS_TAB

    @property
    def shows_controls(self) -> bool:
        return self.in_lesson or not self.presenting

    def angle(self, from_broadside_deg: Any) -> Any:
        """Stored angles as they are shown. It is its own inverse."""
        return 90 - np.asarray(from_broadside_deg) if self.from_axis else from_broadside_deg

    @property
    def angle_label(self) -> str:
        return f"Angle from {'the axis' if self.from_axis else 'broadside'} (°)"

    def along(self, from_broadside_deg: Any) -> Any:
        """Stored angles as places on a pattern plot's horizontal axis."""
        return (
            np.sin(np.radians(from_broadside_deg)) if self.sine else self.angle(from_broadside_deg)
        )

    @property
    def axis_range(self) -> tuple[float, float]:
        low, high = sorted(self.along(np.array([-90.0, 90.0])).tolist())
        return low, high

    @property
    def axis_label(self) -> str:
        if not self.sine:
            return self.angle_label
        return "cos θ, from the axis" if self.from_axis else "sin θ, from broadside"
