"""The array, its taper and its element."""

from collections.abc import Callable
from dataclasses import asdict, fields
from functools import partial
from typing import Any

import param

import tmcore as tm
from tmcore.frontend.engine import (
    ALIGNMENTS,
    SPREADS,
    TAPER_TARGETS,
    TAPERS,
    WITH_LEVEL,
    WITH_NBAR,
    sidelobe_direction,
    without_own_beam,
)

from ..state.layouts import CUSTOM, LATTICES, LINE, RING, RINGS, Layout, closest_spacing, layout_of
from ..state.relaying import recipe, refuse_fixed_places, resized, respaced
from ..state.workspace import MAX_ELEMENTS
from ..views.charts.convergence import Convergence
from ..widgets.factory import IntegerSlider, Slider, paragraphs
from .fields import GIGA, MEGA, frequency, nbar_field, scaled, titled
from .task import Task, TaskContext, ViewMakers

_LAYOUTS = {
    "Line": LINE,
    **titled(LATTICES),
    "Ring": RING,
    "Concentric rings": RINGS,
    "Custom": CUSTOM,
}
_OF_A_LAYOUT = tuple(each.name for each in fields(Layout))
_MOST_A_SIDE = 64
_NEAR_ENOUGH_DB = 3.0
_ELEMENTS = {
    "Isotropic": "isotropic",
    "Short dipole": "dipole",
    "cos^q": "cosine",
    "Patch": "patch",
    "From a file": "table",
}


def _shortfall(design: tm.Design) -> str:
    """Most planar layouts only come near a taper's level."""
    shape = recipe(design) if design.array.is_planar and design.origin.method == "taper" else None
    if not shape or shape["name"] not in WITH_LEVEL:
        return ""
    sll_db = tm.beam(design, 0).sll_db
    if sll_db is None or sll_db <= shape["sll_db"] + _NEAR_ENOUGH_DB:
        return ""
    where = f"{sidelobe_direction(design, 0):z.0f}"
    line = f"On this layout the taper leaves a lobe of {sll_db:.1f} dB, at {where}."
    return paragraphs([line], "warning")


class ArrayTask(Task):
    tab, hint = "Array", "The elements, their spacing and their taper."
    manual = "dashboard#changing-the-array"
    methods = ("taper", "align")

    layout = param.Selector(
        objects=_LAYOUTS, label="Layout", doc="A line, or a planar array in the x-y plane."
    )
    columns = param.Integer(8, bounds=(1, _MOST_A_SIDE), label="Columns", doc="Elements along x.")
    rows = param.Integer(8, bounds=(1, _MOST_A_SIDE), label="Rows", doc="Elements along y.")
    row_spacing = param.Number(
        None,
        bounds=(1e-6, 128),
        label="Row pitch (λ)",
        doc="The distance between rows; empty for squares or equilateral triangles.",
    )
    circular = param.Boolean(
        False, label="Circular outline", doc="Keep only the elements within the largest circle."
    )
    rings = param.Integer(
        3, bounds=(1, 8), label="Rings", doc="How many rings surround the central element."
    )
    spread = param.Selector(
        objects={"To suit the outline": "", **titled(SPREADS)},
        label="Taper's spread",
        doc="A product of tapers along x and y, or one by the distance from the centre.",
    )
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
        objects=titled((*TAPERS, CUSTOM)),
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
        objects=titled((*ALIGNMENTS, CUSTOM)),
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
        self._laid_out: tuple[Any, Layout] = (None, self._layout)
        # After every action, so that no link or refused edit can leave a control out of step.
        self.workspace.after_action.append(self._follow)

    @property
    def _layout(self) -> Layout:
        return Layout(**{name: getattr(self, name) for name in _OF_A_LAYOUT})

    def _follow(self) -> None:
        design = self.workspace.design
        element = design.element
        if design.array is not self._laid_out[0] or self._layout != self._laid_out[1]:
            self._laid_out = (design.array, layout_of(design.array, self._layout))
        values = {
            **asdict(self._laid_out[1]),
            "kind": element.kind.replace("sphere", "table"),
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
            "taper": shape.get("name", CUSTOM),
            "alignment": aligned.get("alignment", CUSTOM),
        }
        for name, key in (("level", "sll_db"), ("nbar", "nbar"), ("to", "to")):
            values[name] = shape.get(key, getattr(self, name))
        values["spread"] = shape.get("spread", self.spread) or ""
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
        self.show_when(q, "kind", ["cosine", "patch"])
        target = widgets.field(self, "to")
        self.show_when(target, "taper", TAPERS)
        count = widgets.field(self, "elements")
        self.show_when(count, "layout", [LINE, RING])
        gain = widgets.field(self, "gain_dbi", width=84)
        element = widgets.row(widgets.field(self, "kind"), q, gain)
        hint = "Shift the pulses to lower all sidebands; the carrier stays as it is."
        return [
            *self.fields("layout"),
            count,
            self.if_planar(self._planar_controls),
            *self.fields("spacing"),
            widgets.row(widgets.field(self, "taper"), nbar),
            level,
            self.if_planar(lambda: [*self.fields("spread"), self.report(_shortfall)]),
            widgets.row(target, widgets.field(self, "alignment")),
            widgets.while_true(lambda: self.workspace.design.antennas is None, lambda: [element]),
            *self.fields("carrier_ghz modulation_mhz"),
            widgets.in_reach(widgets.button("Optimise", hint, self.run, "primary")),
        ]

    def _planar_controls(self) -> list[Any]:
        pitch = self.widgets.field(self, "row_spacing")
        pitch.placeholder = "auto"
        sizes = self.widgets.row(*self.fields("columns", "rows"), pitch)
        lattice = self.widgets.column(sizes, *self.fields("circular"))
        rings = self.widgets.field(self, "rings")
        self.show_when(lattice, "layout", LATTICES)
        self.show_when(rings, "layout", [RINGS])
        return [lattice, rings]

    def run(self) -> None:
        self.runner.optimise("auto", tm.optimize_shift, self.workspace.design, "all")

    def details(self) -> ViewMakers:
        return {"Cost": partial(Convergence, self.workspace, self.widgets, self.runner)}

    def edited(self, name: str) -> None:
        design = self.workspace.design
        if getattr(self, name) == CUSTOM:
            raise tm.InputError("Custom is what an edited, imported or optimised design shows")
        if name in _OF_A_LAYOUT:
            self._lay_out(design, name)
            return
        if name in ("kind", "q", "gain_dbi") and design.antennas is not None:
            raise tm.InputError("the real antennas take the element's place: see Antennas")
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

    def _lay_out(self, design: tm.Design, name: str) -> None:
        refuse_fixed_places(design)
        array = design.array
        if name == "layout":
            self.row_spacing = None
        if name == "layout" and self.layout in (LINE, RING) and array.is_planar:
            self.elements = self.param.elements.default
        if name == "spacing" and self.layout in (LINE, CUSTOM) and array.spacing is None:
            scale = self.spacing / (closest_spacing(array) or self.spacing)
            names = ("x", "y") if array.is_planar else ("positions",)
            places = array.replace(**{name: scale * getattr(array, name) for name in names})
        else:
            places = self._layout.array()
        is_moved = name in ("spacing", "row_spacing") and len(places) == len(array)
        made, notice = (
            respaced(design, places) if is_moved else resized(design, places, self._shape)
        )
        if not (notice or is_moved) and array.is_planar and self._laid_out[1].layout == CUSTOM:
            notice = "Changing the layout discarded this design's own positions."
        self.workspace.adjust(made, name)
        if notice:
            self.workspace.tell_discarded(notice, design)

    @property
    def _shape(self) -> dict[str, Any]:
        return {
            "name": self._last_taper if self.taper == CUSTOM else self.taper,
            "sll_db": self.level,
            "nbar": self.nbar,
            "to": self.to,
            "alignment": "start" if self.alignment == CUSTOM else self.alignment,
            "spread": self.spread or None,
        }

    def _tapered(self, design: tm.Design) -> tm.Design:
        # A beam that a method stated itself goes with that method's timing.
        return tm.apply_taper(without_own_beam(design), **self._shape)

    def _aligned(self, design: tm.Design) -> tm.Design:
        return tm.align(design, self.alignment) if self.taper == CUSTOM else self._tapered(design)

    def _with_element(self, design: tm.Design) -> tm.Design:
        if self.kind == "table":
            raise tm.InputError("open an element pattern under Files")
        if self.kind == "cosine" and design.array.is_planar:
            raise tm.InputError("on a planar array, cos^q from the normal is the element Patch")
        return design.replace(element=tm.ElementPattern(self.kind, q=self.q))
