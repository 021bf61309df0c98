"""The array, its taper and its element."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import param

import tmcore as tm
from tmcore.synthesis.taper_formulas import TAPERS, WITH_LEVEL, WITH_NBAR
from tmcore.synthesis.tapered_designs import ALIGNMENTS, TAPER_TARGETS

from ..bench import MAX_ELEMENTS
from ..editing import marked_as_edited
from ..page.widgets import IntegerSlider, Slider
from ..views.convergence import Convergence
from .fields import GIGA, MEGA, frequency, nbar_field, scaled, titled
from .task import Desk, Task, ViewMakers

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
        doc="How many elements there are; changing it lays the taper out afresh.",
    )
    spacing = Slider(
        0.5,
        bounds=(0.01, 8),
        softbounds=(0.1, 1.5),
        step=0.01,
        label="Spacing (λ)",
        doc="The distance between neighbours, in wavelengths; the timing stays.",
    )
    taper = param.Selector(
        default="chebyshev",
        objects=titled(TAPERS),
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
        objects=titled(ALIGNMENTS),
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

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.bench.param.watch(lambda _: self._follow(), "design")

    def _follow(self) -> None:
        design = self.bench.design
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
        self.restore(
            {name: value for name, value in values.items() if getattr(self, name) != value}
        )

    def adopt(self, design: tm.Design) -> None:
        settings = design.origin.settings
        self.restore({**settings, "taper": settings.get("name"), "level": settings.get("sll_db")})

    def build(self) -> list[Any]:
        kit = self.kit
        level, nbar, q = (kit.field(self, name) for name in ("level", "nbar", "q"))
        nbar.param.update(width=60, sizing_mode=None)
        q.param.update(width=44, sizing_mode=None)
        self.show_when(level, "taper", WITH_LEVEL)
        self.show_when(nbar, "taper", WITH_NBAR)
        self.show_when(q, "kind", ["cosine"])
        hint = "Shift the pulses to lower all sidebands; the carrier stays as it is."
        return [
            *self.fields("elements", "spacing"),
            kit.row(kit.field(self, "taper"), nbar),
            level,
            *self.fields("to alignment"),
            kit.row(kit.field(self, "kind"), q, kit.field(self, "gain_dbi", width=84)),
            *self.fields("carrier_ghz modulation_mhz"),
            kit.button("Optimise", hint, self._optimise, "primary"),
        ]

    def _optimise(self) -> None:
        self.runner.optimise("auto", tm.optimize_shift, self.bench.design, "all")
        self.bench.display.detail = "Cost"

    def details(self) -> ViewMakers:
        return {"Cost": partial(Convergence, self.bench, self.kit, self.runner)}

    def edited(self, name: str) -> None:
        changes: dict[str, Callable[[tm.Design], tm.Design]] = {
            "elements": lambda design: self._tapered(_resized(design, self.elements, self.spacing)),
            "spacing": self._respaced,
            "alignment": lambda design: tm.align(design, self.alignment),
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
        self.bench.adjust(changes.get(name, self._tapered)(self.bench.design), name)

    def _tapered(self, design: tm.Design) -> tm.Design:
        shape = {
            "sll_db": self.level,
            "nbar": self.nbar,
            "to": self.to,
            "alignment": self.alignment,
        }
        return tm.apply_taper(design, self.taper, **shape)

    def _respaced(self, design: tm.Design) -> tm.Design:
        array = design.array
        if array.spacing is None and len(array) > 1:
            positions = array.positions * self.spacing * (len(array) - 1) / array.aperture
        else:
            positions = tm.LinearArray.uniform(len(array), self.spacing).positions
        return marked_as_edited(design.replace(array=array.replace(positions=positions)))

    def _with_element(self, design: tm.Design) -> tm.Design:
        if self.kind == "table":
            raise tm.InputError("open an element pattern under Files")
        return design.replace(element=tm.ElementPattern(self.kind, q=self.q))


def _resized(design: tm.Design, elements: int, spacing: float) -> tm.Design:
    array = tm.LinearArray.uniform(elements, spacing)
    pulses = tm.Pulses(duration=np.ones(elements), rise=design.pulses.rise.max())
    return design.replace(array=array, pulses=pulses)
