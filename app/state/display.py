"""How a visitor looks at the design. None of it changes a number."""

from typing import Any

import numpy as np
import param

from .settings import IntegerList, Settings

MAX_CURVES = 8
LESSONS_TAB = "Lessons"
#: The lower panel's views of a planar array.
MAPS_TAB, SOLID_TAB = "u-v", "3D"
_FOR_TEACHING = ("Play", "Probe", "Phasors", MAPS_TAB, SOLID_TAB)
# Choosing one of a pair ends the other.
_RIVALS = {
    "polar": "sine",
    "sine": "polar",
    "enlarged": "picture_enlarged",
    "picture_enlarged": "enlarged",
}


class Display(Settings):
    harmonics = IntegerList(
        (-1, 0, 1, 2),
        length=(1, MAX_CURVES),
        label="Harmonics",
        doc="The orders whose patterns are drawn, such as -1, 0, 1.",
    )
    floor_db = param.Selector(
        default=-50,
        objects={f"{level} dB": level for level in (-30, -40, -50, -60, -80, -100, -140, -200)},
        label="Floor",
        doc="The lowest level that the plots show.",
    )
    polar = param.Boolean(False, label="Polar", doc="Draw the patterns on a half circle.")
    from_axis = param.Boolean(
        False,
        label="From axis",
        doc="Show angles from the array's axis, as three of the papers do, not from broadside.",
    )
    sine = param.Boolean(
        False,
        label="sin θ",
        doc="Draw the patterns against sin θ, where steering moves a beam without widening it.",
    )
    phi_deg = param.Number(
        0.0,
        bounds=(-360, 360),
        label="φ (°)",
        doc="The plane of the cut, from the x axis; or drag across a u-v map.",
    )
    dark = param.Boolean(False, label="Dark", doc="Switch between the light and the dark look.")
    presenting = param.Boolean(
        False, label="Present", doc="Show the plots and any lesson in large type; Esc leaves."
    )
    enlarged = param.Boolean(
        False, label="⤢", doc="Give this panel the patterns' room too, or hand it back."
    )
    picture_enlarged = param.Boolean(False, label="The picture's size")
    picture_harmonic = param.Boolean(False, label="What the picture shows")
    task = param.String("Array")
    detail = param.String("Orders")

    def edited(self, name: str) -> None:
        if name in _RIVALS and getattr(self, name):
            setattr(self, _RIVALS[name], False)

    @property
    def in_lesson(self) -> bool:
        return self.task == LESSONS_TAB

    @property
    def shows_controls(self) -> bool:
        return self.in_lesson or not self.presenting

    @property
    def shows_details(self) -> bool:
        """A presentation keeps the lower panel only for teaching."""
        return self.shows_controls or self.detail in _FOR_TEACHING

    @property
    def shows_patterns(self) -> bool:
        return not (self.enlarged and self.shows_details)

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

    @property
    def projection(self) -> dict[str, Any]:
        """What `projection.js` needs to place a point as the pattern plot does."""
        flags = {"polar": self.polar, "sine": self.sine, "fromAxis": self.from_axis}
        return {**flags, "floor": self.floor_db}
