"""The Receive tab: the settings that a link saves, and the three panels that use them."""

from typing import Any

import param

import tmcore as tm
from tmcore.frontend.recordings import SAMPLE_FORMATS

from ...state.display import BEARING_TAB, OFDM_TAB
from ...state.settings import IntegerList
from ...widgets.factory import Slider, angle_slider, phi_slider
from ..fields import frequency, seed_field, unless_stated
from ..sources import parse_sources
from ..task import Task, TaskContext, ViewMakers, introduction
from .bits import Bits
from .finding import Finding
from .scrambling import Scrambling

_FIRST_VIEWS = {"Find": BEARING_TAB, "Scramble": OFDM_TAB}


class ReceiveTask(Task):
    tab, hint = "Receive", ""
    methods = ("turns", "scramble")

    aspect = param.Selector(
        objects=["Bits", "Find", "Scramble"],
        label="Aspect",
        doc="Detect bits on each harmonic, find a transmitter, or scramble a signal.",
    )

    sources = param.String(
        "",
        label="Sources (angle:dB, ...)",
        doc="Each source's angle and power, such as 0:0, 20:-3; empty puts one on each beam.",
    )
    harmonics = IntegerList(
        (-1, 0, 1),
        length=(1, 5),
        most=16,
        label="Channels",
        doc="The harmonics on which to detect.",
    )
    bandwidth = Slider(
        1.0,
        bounds=(0.1, 3),
        step=0.05,
        label="Bandwidth / fp",
        doc="The signals' bandwidth over the switching frequency; past 1 the channels overlap.",
    )
    first = param.Number(
        -18.0,
        bounds=(-100, 200),
        label="SNR from",
        doc="The lowest SNR in dB: the Eb/N0 of a 0 dB source at one always-on element.",
    )
    last = param.Number(
        0.0,
        bounds=(-100, 200),
        label="to (dB)",
        doc="The highest SNR, at which the symbols and the spectrum are shown.",
    )
    points = param.Integer(10, bounds=(1, 40), label="Points", doc="How many SNRs to simulate.")
    bits = param.Integer(
        100_000,
        bounds=(100, 10_000_000),
        step=10_000,
        label="Bits a point",
        doc="How many bits each source sends at each SNR.",
    )
    seed = seed_field("The same seed gives the same bits and noise.")

    sample_format = unless_stated(
        "Raw format", SAMPLE_FORMATS, "For raw samples whose file's extension does not say."
    )
    sample_rate_mhz = frequency("Sample rate (MHz)", "For a recording that does not state it.")
    transmitters = param.Integer(1, bounds=(1, 3), label="Sources", doc="The most to report.")
    piece_s = param.Number(
        None,
        bounds=(0, 1e6),
        label="A bearing each (s)",
        doc="The length of a piece; empty for about a million samples.",
    )
    max_offset_khz = frequency("Most offset (kHz)", "Of the carrier; empty for half of fp.")
    synchronised = param.Boolean(
        True,
        label="A period begins at the first sample",
        doc="If not, the start is found, and so is the error of the switches' clock.",
    )
    theta_deg = param.Number(
        None,
        bounds=(1, 90),
        label="Known θ (°)",
        doc="Of every source: 90 for a ring that looks at the horizon. Empty to find it too.",
    )
    known = param.String(
        "",
        label="Known source (°)",
        doc="Its angle, or θ/φ such as 90/70. It calibrates, and settles a ring's start.",
    )

    angle_deg = angle_slider(20.0, "The user (°)", "The user's direction, from broadside.")
    phi_deg = phi_slider("Its φ (°)", "The cut in which the user is, from the x axis.")
    gain_cost_db = Slider(
        6.0,
        bounds=(0.01, 100),
        softbounds=(0.5, 12),
        step=0.5,
        label="Gain to give up (dB)",
        doc="The most that the user may lose. With half of the elements on, it is 6 dB.",
    )

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        self._finding = Finding(self)
        self._parts: dict[str, Bits | Finding | Scrambling] = {
            "Bits": Bits(self),
            "Find": self._finding,
            "Scramble": Scrambling(self),
        }

    def build(self) -> list[Any]:
        widgets = self.widgets

        def section(aspect: str) -> Any:
            part = self._parts[aspect]
            head = introduction(part.hint, part.paper, part.manual)
            return widgets.while_true(
                lambda: self.aspect == aspect, lambda: [widgets.text(head), *part.controls()]
            )

        choice = widgets.segments(self, "aspect")
        return [choice, widgets.column(*map(section, self._parts), gap=0)]

    def edited(self, name: str) -> None:
        if name == "aspect" and self.aspect in _FIRST_VIEWS:
            self.workspace.display.detail = _FIRST_VIEWS[self.aspect]
        parse_sources(self.sources)
        self._finding.edited(name)

    def adopt(self, design: tm.Design) -> None:
        super().adopt(design)
        self.workspace.probe.restore_link(design.origin.settings)

    def present(self, design: tm.Design) -> None:
        """Its presets find directions. A ring's transmitter begins on the horizon."""
        super().present(design)
        is_planar = design.array.is_planar
        self.restore({"aspect": "Find", "theta_deg": 90.0 if is_planar else None})
        self.workspace.probe.angle_deg = 90.0 if is_planar else 20.0
        self.workspace.display.detail = BEARING_TAB

    def run(self) -> None:
        self._parts[self.aspect].run()

    def details(self) -> ViewMakers:
        return self._parts[self.aspect].details()
