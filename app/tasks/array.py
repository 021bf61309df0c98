"""The array, its taper and its element."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param

import tmcore as tm
from tmcore.frontend.engine import ALIGNMENTS, TAPER_TARGETS, TAPERS, WITH_LEVEL, WITH_NBAR

from ..state.relaying import recipe, resized, respaced
from ..state.workspace import MAX_ELEMENTS
from ..views.convergence import Convergence
from ..widgets.factory import IntegerSlider, Slider
from .fields import GIGA, MEGA, frequency, nbar_field, scaled, titled
from .task import Task, TaskContext, ViewMakers

_CUSTOM = "custom"
_ELEMENTS = {
    "Isotropic": "isotropic",
    "Short dipole": "dipole",
    "cos^q": "cosine",
    "From a file": "table",
}


class ArrayTask(Task):
    tab, hint = "Array", "The elements, their spacing and their taper."
    methods = ("taper", "align")

    elements = IntegerSlider(
        16,
        bounds=(1, MAX_ELEMENTS),
        softbounds=(1, MAX_ELEMENTS),
        label="Elements",
        doc="How many elements there are; the design is made again for them.",
    )
    spacing = Slider(
        0.5,
        bounds=(1e-6, 2048),
        softbounds=(0.1, 1.5),
        step=0.01,
        label="Spacing (λ)",
        doc="The distance between neighbours, in wavelengths.",
    )
    taper = param.Selector(
        default="chebyshev",
        objects=titled((*TAPERS, _CUSTOM)),
        label="Taper",
        doc="The distribution along the array that shapes the carrier.",
    )
    level = Slider(
        -30.0,
        bounds=(-120, 120),
        softbounds=(-60, -15),
        step=1,
        label="Taper's sidelobe level (dB)",
        doc="The sidelobe level that the taper is designed for.",
    )
    nbar = nbar_field(4)
    to = param.Selector(
        objects=titled(TAPER_TARGETS),
        label="Applied as",
        doc="Taper by switching (which makes sidebands) or by static amplitudes.",
    )
    alignment = param.Selector(
        objects=titled((*ALIGNMENTS, _CUSTOM)),
        label="Alignment",
        doc="Where in the period the pulses sit; the carrier does not depend on it.",
    )
    kind = param.Selector(
        objects=_ELEMENTS, label="Element", doc="The pattern that each element radiates."
    )
    q = param.Number(
        1.0, bounds=(0, 50), step=0.5, label="q", doc="The element's field is cos θ to this power."
    )
    gain_dbi = param.Number(
        None,
        bounds=(-200, 200),
        step=0.5,
        label="Its gain (dBi)",
        doc="The element's declared peak gain; empty for the directivity of its pattern.",
    )
    carrier_ghz = frequency(
        "Carrier (GHz)", "The carrier frequency f0, for files in millimetres and for exports."
    )
    modulation_mhz = frequency(
        "Modulation (MHz)",
        "The switching frequency fp, which turns fractions of a period into times.",
    )

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        self._last_taper = "chebyshev"
        self._examined: tuple[tm.Design | None, dict[str, Any]] = (None, {})
        # After every action, so that no link or refused edit can leave a control out of step.
        self.workspace.after_action.append(self._follow)

    def _follow(self) -> None:
        design = self.workspace.design
        array, element = design.array, design.element
        values = {
            "elements": len(array),
            "spacing": round(array.aperture / (len(array) - 1), 6)
            if len(array) > 1
            else self.spacing,
            "kind": element.kind,
            "q": element.q,
            "gain_dbi": element.gain_dbi,
            "carrier_ghz": scaled(design.carrier_hz, 1 / GIGA),
            "modulation_mhz": scaled(design.modulation_hz, 1 / MEGA),
        }
        if design is not self._examined[0]:
            is_taper = design.origin.method == "taper"
            self._examined = (design, (recipe(design) if is_taper else None) or {})
        shape = self._examined[1]
        is_aligned = design.origin.method == "align" and not design.origin.settings.get("edited")
        aligned = design.origin.settings if is_aligned else shape
        values |= {
            "taper": shape.get("name", _CUSTOM),
            "alignment": aligned.get("alignment", _CUSTOM),
        }
        for name, key in (("level", "sll_db"), ("nbar", "nbar"), ("to", "to")):
            values[name] = shape.get(key, getattr(self, name))
        self._last_taper = shape.get("name", self._last_taper)
        self.restore(
            {name: value for name, value in values.items() if getattr(self, name) != value}
        )

    def adopt(self, design: tm.Design) -> None:
        """Its settings follow the design already."""

    def build(self) -> list[Any]:
        widgets = self.widgets
        level, nbar, q = (widgets.field(self, name) for name in ("level", "nbar", "q"))
        nbar.param.update(width=60, sizing_mode=None)
        q.param.update(width=44, sizing_mode=None)
        self.show_when(level, "taper", WITH_LEVEL)
        self.show_when(nbar, "taper", WITH_NBAR)
        self.show_when(q, "kind", ["cosine"])
        target = widgets.field(self, "to")
        self.show_when(target, "taper", TAPERS)
        hint = "Shift the pulses to lower all sidebands; the carrier stays as it is."
        return [
            *self.fields("elements", "spacing"),
            widgets.row(widgets.field(self, "taper"), nbar),
            level,
            widgets.row(target, widgets.field(self, "alignment")),
            widgets.row(widgets.field(self, "kind"), q, widgets.field(self, "gain_dbi", width=84)),
            *self.fields("carrier_ghz modulation_mhz"),
            widgets.in_reach(widgets.button("Optimise", hint, self.run, "primary")),
        ]

    def run(self) -> None:
        self.runner.optimise("auto", tm.optimize_shift, self.workspace.design, "all")
        self.workspace.display.detail = "Cost"

    def details(self) -> ViewMakers:
        return {"Cost": partial(Convergence, self.workspace, self.widgets, self.runner)}

    def edited(self, name: str) -> None:
        design = self.workspace.design
        if getattr(self, name) == _CUSTOM:
            raise tm.InputError("Custom is what an edited, imported or optimised design shows")
        if name in ("elements", "spacing"):
            made, notice = (
                respaced(design, self.spacing)
                if name == "spacing"
                else resized(
                    design, tm.LinearArray.uniform(self.elements, self.spacing), self._shape
                )
            )
            self.workspace.adjust(made, name)
            if notice:
                self.workspace.tell_discarded(notice, design)
            return
        changes: dict[str, Callable[[tm.Design], tm.Design]] = {
            "alignment": self._aligned,
            "kind": self._with_element,
            "q": self._with_element,
            "gain_dbi": lambda design: design.replace(
                element=design.element.replace(gain_dbi=self.gain_dbi)
            ),
            "carrier_ghz": lambda design: design.replace(carrier_hz=scaled(self.carrier_ghz, GIGA)),
            "modulation_mhz": lambda design: design.replace(
                modulation_hz=scaled(self.modulation_mhz, MEGA)
            ),
        }
        self.workspace.adjust(changes.get(name, self._tapered)(design), name)
        if name == "taper" and not self._examined[1]:
            self.workspace.tell_discarded("The taper replaced this design's own timing.", design)

    @property
    def _shape(self) -> dict[str, Any]:
        return {
            "name": self._last_taper if self.taper == _CUSTOM else self.taper,
            "sll_db": self.level,
            "nbar": self.nbar,
            "to": self.to,
            "alignment": "start" if self.alignment == _CUSTOM else self.alignment,
        }

    def _tapered(self, design: tm.Design) -> tm.Design:
        if design.origin.method in ("steer", "steering", "ssb"):
            # Those methods stated the sideband's beam themselves, and it goes with their timing.
            beams = [goal for goal in design.goals.beams if goal.harmonic != 1]
            design = design.with_goals(beams=beams).replace(useful_harmonics=())
        return tm.apply_taper(design, **self._shape)

    def _aligned(self, design: tm.Design) -> tm.Design:
        return tm.align(design, self.alignment) if self.taper == _CUSTOM else self._tapered(design)

    def _with_element(self, design: tm.Design) -> tm.Design:
        if self.kind == "table":
            raise tm.InputError("open an element pattern under Files")
        return design.replace(element=tm.ElementPattern(self.kind, q=self.q))
