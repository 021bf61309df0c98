"""The single-sideband phased array."""

from functools import partial
from typing import Any, ClassVar

import param

import tmcore as tm

from ..views.charts.sideband import MAX_RISE, RiseCost, Waves
from ..widgets.factory import Slider, angle_slider, figure, paragraphs, phi_slider, table_html
from .fields import decibels
from .task import Task, ViewMakers


class SidebandTask(Task):
    tab, hint = "SSB", "A single-sideband phased array, from bipolar switches."
    manual = "methods/single-sideband"
    paper = (
        "Maneiro-Catoira et al., 2019",
        "Time-Modulated Phased Array Controlled with Nonideal Bipolar Squared Periodic Sequences",
    )
    methods = ("ssb",)
    recipe_fields = ("angle_deg", "rise", "triple", "quadrature", "phi_deg")
    beam_fields: ClassVar = {"angle_deg": 1}

    angle_deg = angle_slider(0.0, "Scan angle (°)", "Where the beam points, from broadside.")
    phi_deg = phi_slider("Its φ (°)", "The cut in which the beam points, from the x axis.")
    rise = Slider(
        0.0,
        bounds=(0, 0.5),
        softbounds=(0, MAX_RISE),
        step=0.002,
        label="Rise time (periods)",
        doc="How long a switch takes from one state to the other; the paper's 2Δ.",
    )
    triple = param.Boolean(
        True, label="Triple-frequency wave", doc="Subtract v/3, which cancels the multiples of 3."
    )
    quadrature = param.Boolean(
        True,
        label="Quadrature branch",
        doc="Add a branch a quarter period later and at 90°, which cancels the mirror harmonics.",
    )
    ceiling_db = decibels(-22.0, "Ceiling (dB)", "The highest that any unwanted harmonic may be.")

    def build(self) -> list[Any]:
        widgets = self.widgets
        find = widgets.button(
            "Find rise time",
            "Set the smallest rise time that meets the ceiling.",
            self._meet_ceiling,
        )
        return [
            *self.fields("angle_deg"),
            self.if_planar(lambda: self.fields("phi_deg")),
            *self.fields("rise", "triple", "quadrature"),
            widgets.button(
                "Build the feed",
                "Give this array the single-sideband feed, as the controls above also do.",
                self._build,
                "primary",
            ),
            widgets.row(widgets.field(self, "ceiling_db"), find),
            self.report(self._describe),
        ]

    def edited(self, name: str) -> None:
        if name in self.recipe_fields:
            self._build()

    def _feed(self, rise: float) -> tm.Design:
        return tm.ssb(
            self.workspace.design,
            self.angle_deg,
            rise,
            triple=self.triple,
            quadrature=self.quadrature,
            **self.phis("phi_deg"),
        )

    def _build(self) -> None:
        display, before = self.workspace.display, self.workspace.design.origin
        self.remake(self._feed(self.rise), "The single-sideband feed")
        if before.method != "ssb" and not self.workspace.is_planar:
            display.detail = "Waves"
        if before.method != "ssb" or any(
            before.settings.get(name) != getattr(self, name) for name in ("triple", "quadrature")
        ):
            display.assign("harmonics", self.harmonics_to_show(self.workspace.design))

    def harmonics_to_show(self, design: tm.Design) -> tuple[int, ...]:
        """The four strongest that remain."""
        orders = sorted(range(-13, 14), key=lambda order: (abs(order), -order))
        rows = tm.harmonic_levels(design.with_pulses(rise=0), orders)
        return tuple(order for order in orders if rows[order].level_db is not None)[:4] or (1,)

    def _meet_ceiling(self) -> None:
        sharp = self._feed(0.0)

        def apply(found: Any) -> None:
            self.rise = found.result()
            self._build()
            before, after = (
                tm.ssb_figures(design).efficiency for design in (sharp, self.workspace.design)
            )
            rise, ceiling = self._rise_text(self.workspace.design), -abs(self.ceiling_db)
            cost = f"The efficiency falls from {before:.1%} to {after:.1%}."
            self.workspace.tell(f"A rise of {rise} meets {ceiling:g} dB. {cost}")

        self.workspace.chore(partial(tm.smallest_rise, sharp, self.ceiling_db), apply)

    @staticmethod
    def _rise_text(design: tm.Design) -> str:
        rise, frequency = float(design.pulses.rise.max()), design.modulation_hz
        return f"{1e9 * rise / frequency:.4g} ns" if frequency else f"{rise:.4f} periods"

    def _describe(self, design: tm.Design) -> str:
        if design.origin.method != "ssb" or tm.reference_harmonic(design) is None:
            return paragraphs(
                ["Move a slider to give this array the single-sideband feed."], "muted"
            )
        figures = tm.ssb_figures(design)
        rows = [
            ("Rise time", self._rise_text(design)),
            ("5th harmonic", figure(figures.fifth_db, "dB", 2)),
            (f"Worst, h = {figures.worst_order}", figure(figures.worst_db, "dB", 2)),
            ("Useful share", f"{figures.harmonic_efficiency:.4f}"),
            ("Passes the switches", f"{figures.feed_efficiency:.4f}"),
            ("Overall efficiency", f"{figures.efficiency:.4f}"),
        ]
        return table_html((), rows) + paragraphs(
            tm.ssb_warnings(design, self.angle_deg, **self.phis("phi_deg")), "warning"
        )

    def details(self) -> ViewMakers:
        return {
            name: partial(view, self.workspace, self.widgets, self)
            for name, view in (("Waves", Waves), ("Rise", RiseCost))
        }
