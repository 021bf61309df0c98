"""Steering the first sidebands by timing alone."""

from functools import partial
from typing import Any, ClassVar

import param

import tmcore as tm
from tmcore.frontend.engine import (
    TAPERS,
    WITH_LEVEL,
    WITH_NBAR,
    Direction,
    mirror_direction,
    without_own_beam,
)

from ..widgets.factory import angle_slider, paragraphs, phi_slider
from .fields import decibels, miss_weight, nbar_field, titled, weight
from .optimising import Optimising

_WEIGHTS = ("sll_weight", "sideband_sll_weight", "gain_weight", "sideband_gain_weight")
_PHIS = ("phi_deg", "carrier_phi_deg")


class SteerTask(Optimising):
    tab, hint = "Steer", "Point the first sidebands by timing, with no phase shifters."
    manual = "methods/steering"
    paper = (
        "Li et al., 2009",
        "A Novel Electronic Beam Steering Technique in Time Modulated Antenna Arrays",
    )
    methods = ("steer", "steering")
    recipe_fields = ("angle_deg", "carrier_deg", "taper", "nbar", "sll_db", *_PHIS)
    beam_fields: ClassVar = {"angle_deg": 1, "carrier_deg": 0}

    angle_deg = angle_slider(
        20.0, "Beam of h = +1 (°)", "Where harmonic +1 points, from broadside."
    )
    carrier_deg = angle_slider(
        0.0, "Beam of the carrier (°)", "Where the carrier points, set by the static phases."
    )
    phi_deg = phi_slider("Its φ (°)", "The cut in which harmonic +1 points, from the x axis.")
    carrier_phi_deg = phi_slider("The carrier's φ (°)", "The cut in which the carrier points.")
    taper = param.Selector(
        default="villeneuve",
        objects=titled(TAPERS),
        label="Sideband's taper",
        doc="The distribution that harmonic +1 is given.",
    )
    nbar = nbar_field(3)
    sll_db = decibels(
        -20.0, "SLL (dB)", "The taper's sidelobe level, and the optimiser's limit for the carrier."
    )
    sideband_sll_db = decibels(
        None,
        "Sideband's SLL limit (dB)",
        "The optimiser's limit for harmonic +1; empty for the same as the carrier's.",
    )
    sll_weight, sideband_sll_weight = (
        miss_weight("SLL weight, h = 0", "the carrier's SLL"),
        miss_weight("SLL weight, h = 1", "the sideband's SLL"),
    )
    gain_weight = weight("Gain weight, h = 0", "How much the carrier's gain counts.")
    sideband_gain_weight = weight("Gain weight, h = 1", "How much the sideband's gain counts.")

    _steers_carrier = False

    def adopt(self, design: tm.Design) -> None:
        super().adopt(design)
        self.restore_list(_WEIGHTS, design.origin.settings.get("weights"))
        self._steers_carrier = design.origin.settings.get("carrier_deg") is not None
        if not self._steers_carrier:
            self.assign("carrier_deg", 0.0)

    def build(self) -> list[Any]:
        widgets = self.widgets
        level, nbar = widgets.field(self, "sll_db"), widgets.field(self, "nbar")
        self.show_when(level, "taper", WITH_LEVEL)
        self.show_when(nbar, "taper", WITH_NBAR)
        limits = ("sideband_sll_db", " ".join(_WEIGHTS[:2]), " ".join(_WEIGHTS[2:]))
        return [
            *self.fields("angle_deg"),
            self.if_planar(lambda: self.fields("phi_deg")),
            *self.fields("carrier_deg"),
            self.if_planar(lambda: self.fields("carrier_phi_deg")),
            *self.fields("taper"),
            widgets.row(level, nbar),
            widgets.button(
                "Apply the closed form",
                "Time the pulses by the closed form, as the sliders also do.",
                self._steer,
            ),
            self.report(self._describe),
            *self.run_controls(
                "Choose durations for the most gain, with both SLLs held.", "Optimise gain"
            ),
            self.widgets.fold(
                "Limit and weights",
                "The terms of the optimiser's cost.",
                lambda: self.fields(*limits),
            ),
        ]

    @property
    def _carrier(self) -> float | None:
        """Static phases are left alone until the user steers the carrier."""
        return self.carrier_deg if self._steers_carrier or self.carrier_deg else None

    def edited(self, name: str) -> None:
        self._steers_carrier |= name == "carrier_deg"
        if name in self.recipe_fields:
            self._steer(has_new_sll=name == "sll_db")

    def _steer(self, has_new_sll: bool = False) -> None:
        shape = {"taper": self.taper, "nbar": self.nbar, **self.phis(*_PHIS)}
        # An SLL that the user stated for the beam outranks one that is merely left in the box.
        design = self.workspace.design
        if has_new_sll or without_own_beam(design).goals.beam_on(1) is None:
            shape["sll_db"] = self.sll_db
        self.remake(
            tm.steer(design, self.angle_deg, carrier_deg=self._carrier, **shape),
            "The closed form",
        )

    def _describe(self, design: tm.Design) -> str:
        angle = design.origin.settings.get("angle_deg")
        if design.origin.method not in self.methods or not isinstance(angle, int | float):
            return paragraphs(["Move a slider to steer this array."], "muted")
        aim = Direction(angle, design.origin.settings.get("phi_deg", 0.0))
        mirror = mirror_direction(design, aim)
        where = [] if mirror is None else [f"The mirror beam, h = -1, points at {mirror:z.1f}."]
        return paragraphs(where, "muted") + paragraphs(
            tm.steering_warnings(design, *aim), "warning"
        )

    def call(self) -> partial[tm.Result]:
        limits = {"sll_db": self.sll_db, "sideband_sll_db": self.sideband_sll_db}
        weights = [getattr(self, name) for name in _WEIGHTS]
        design = self.workspace.design
        return partial(
            tm.optimize_steering,
            design,
            self.angle_deg,
            carrier_deg=self._carrier,
            weights=weights,
            **limits,
            **self.phis(*_PHIS),
        )
