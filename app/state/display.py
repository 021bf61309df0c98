"""How a visitor looks at the design. None of it changes a number."""

from typing import Any

import numpy as np
import param

from .settings import IntegerList, Settings

MAX_CURVES = 8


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
    dark = param.Boolean(False, label="Dark", doc="Switch between the light and the dark look.")
    presenting = param.Boolean(
        False, label="Present", doc="Show only the editor and the plots, in large type."
    )
    enlarged = param.Boolean(
        False, label="⤢", doc="Give this panel the patterns' room too, or hand it back."
    )
    task = param.String("Array")
    detail = param.String("Orders")

    @property
    def shows_details(self) -> bool:
        """A presentation keeps the lower panel only for the views made for teaching."""
        return not self.presenting or self.detail in ("Play", "Phasors")

    @property
    def shows_patterns(self) -> bool:
        return not (self.enlarged and self.shows_details)

    def angle(self, from_broadside_deg: Any) -> Any:
        """Stored angles as they are shown. It is its own inverse."""
        return 90 - np.asarray(from_broadside_deg) if self.from_axis else from_broadside_deg

    @property
    def angle_label(self) -> str:
        return f"Angle from {'the axis' if self.from_axis else 'broadside'} (°)"
