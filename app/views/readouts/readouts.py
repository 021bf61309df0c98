"""The strip of headline figures."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import panel as pn
import param

import tmcore as tm
from tmcore.frontend.engine import as_simulated

from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.factory import WidgetFactory, figure
from ...widgets.plots import order_name
from ..view import View


class _Readout(NamedTuple):
    label: str
    unit: str
    #: 1 if more is better, -1 if less is.
    better: int
    hint: str
    digits: int = 1


_READOUTS = {
    "sll": _Readout(
        "SLL", "dB", -1, "Sidelobe level: the highest lobe outside the main beam, against its peak."
    ),
    "sbl1": _Readout(
        "SBL1",
        "dB",
        -1,
        "Sideband level: the highest point of the unwanted harmonics ±1, against the main beam.",
    ),
    "sbl2": _Readout("SBL2", "dB", -1, "The highest point of harmonics ±2, against the main beam."),
    "worst": _Readout(
        "Worst h", "dB", -1, "The highest point of all unwanted harmonics, against the 0 dB peak."
    ),
    "loss": _Readout(
        "Loss", "%", -1, "The share of the radiated power outside the useful harmonics."
    ),
    "useful": _Readout(
        "Useful", "%", 1, "The share of the radiated power on the harmonics marked useful."
    ),
    "sinr": _Readout(
        "SINR", "dB", 1, "The wanted signal's power over that of the jammers and the noise."
    ),
    "hpbw": _Readout("Beamwidth", "°", -1, "The main beam's width at half its peak power.", 2),
    "directivity": _Readout(
        "Directivity",
        "dBi",
        1,
        "The main beam's peak against all the power radiated, sidebands included.",
    ),
    "gain": _Readout(
        "Gain",
        "dBi",
        1,
        "The main beam's peak against the power fed in, some of which open switches absorb.",
    ),
    "beam-gain": _Readout("Gain", "dBi", 1, "The gain of the weakest useful sideband."),
    "feed": _Readout(
        "Feed eff.", "%", 1, "The share of the power fed in that passes the switches."
    ),
    "reflected": _Readout(
        "Reflected",
        "%",
        -1,
        "The share of the power past the switches that the antennas send back.",
    ),
    "switches": _Readout(
        "Switches", "", -1, "How many elements are switched, not always on or always off.", 0
    ),
}


#: What a beginner reads in place of a label.
_PLAIN_NAMES = {
    "SLL": "Sidelobes",
    "SLL, split beam": "Sidelobes, split beam",
    "SBL1": "First sideband",
    "Loss": "Power lost",
    "SINR": "Signal/jammers",
    "SINR, true": "Signal/jammers",
    "One hump": "Width of one hump",
}
_MOST_BEAMS = 8


def _values(design: tm.Design) -> tuple[dict[str, float | None], dict[str, _Readout]]:
    """The figures that suit a design, and the readouts that it labels in its own way."""
    metrics, (figures,) = tm.analyze(design, (-2, -1, 1, 2)), tm.compare({"": design})
    main, useful = metrics.reference_harmonic, tm.useful_orders(design)

    def sideband(order: int) -> float | None:
        others = (metrics.harmonics[h] for h in (order, -order) if h != main)
        return max((row.level_db for row in others if row.level_db is not None), default=None)

    values = {
        "sll": figures["sll_db"],
        "sbl1": sideband(1),
        "worst": figures["worst_db"],
        "loss": metrics.loss_percent,
        **({"sinr": figures["sinr_db"]} if design.scenario.jammers else {}),
        "hpbw": figures["hpbw_deg"],
        "directivity": metrics.directivity_dbi,
        "gain": metrics.gain_dbi,
        **({"reflected": metrics.reflected_percent} if metrics.active_reflection_db else {}),
        "switches": metrics.switches,
    }
    own = {
        name: _READOUTS[name]._replace(label=label, hint=line)
        for line in tm.beam_warnings(design)
        for name, label in (("sll", "SLL, split beam"), ("hpbw", "One hump"))
    }
    if design.array.is_planar:
        across, up = (figure(width, "°") for width in (metrics.hpbw_deg, metrics.hpbw_y_deg))
        hint = f"The half-power width where it is widest. It is {across} along x and {up} along y."
        own.setdefault("hpbw", _READOUTS["hpbw"]._replace(hint=hint))
    if "sinr" in values and (real := as_simulated(design)) is not design:
        hint = "The SINR of the simulated array, with the errors that it does not know."
        values["sinr"], own["sinr"] = tm.sinr_db(real), _Readout("SINR, true", "dB", 1, hint)
    if (order := figures["worst_harmonic"]) is not None:
        own["worst"] = _READOUTS["worst"]._replace(label=f"Worst, {order_name(order)}")
    wanted = [h for h in useful if h != main and (h >= 0 or -h not in useful)][:_MOST_BEAMS]
    if not wanted:
        return values | {"sbl2": sideband(2), "feed": metrics.feed_efficiency_percent}, own
    weakest = min(wanted, key=lambda order: tm.beam(design, order).gain_dbi or -300.0)
    own["beam-gain"] = _READOUTS["beam-gain"]._replace(label=f"Gain, {order_name(weakest)}")
    if {1, -1} & set(wanted):
        own["sbl1"] = _Readout(
            "Level of ±1", "dB", 1, "The peak of the useful harmonics ±1, against the main beam."
        )
    return values | {
        "useful": metrics.useful_power_percent,
        "beam-gain": tm.beam(design, weakest).gain_dbi,
    }, own


def _essential(values: dict[str, float | None]) -> list[str]:
    """The few for a beginner. A harmonic that is well above the first is not kept from them."""
    worst, first = values["worst"], values["sbl1"]
    is_hidden = worst is not None and (first is None or worst > first + 1)
    wanted = {"sinr": "sinr" in values, "worst": is_hidden, "beam-gain": "beam-gain" in values}
    fifth = next((name for name, holds in wanted.items() if holds), "switches")
    return ["sll", "sbl1", "loss", "hpbw", fifth]


class ReadoutTiles(pn.custom.JSComponent):
    labels = param.Dict({name: [row.label, row.hint] for name, row in _READOUTS.items()})
    plain_names = param.Dict(_PLAIN_NAMES)
    essential = param.List([])
    #: JSON text, which Bokeh passes on without walking through it.
    figures = param.String("{}")

    _esm = Path(__file__).with_name("readouts.js")


class Readouts(View):
    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        super().__init__(workspace, widgets)
        self.layout = ReadoutTiles(
            sizing_mode="stretch_width", margin=0, stylesheets=[asset("readouts.css")]
        )
        self._pinned: tuple[tm.Design | None, dict[str, float | None]] = (None, {})

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.workspace.pinned

    def compute(self, design: tm.Design) -> tuple[dict[str, list[str]], list[str]]:
        if (pinned := self.workspace.pinned) is not self._pinned[0]:
            self._pinned = (pinned, {} if pinned is None else _values(pinned)[0])
        values, own = _values(design)
        tiles = {
            name: _tile(readout := own.get(name, _READOUTS[name]), value, self._pinned[1].get(name))
            + ([readout.label, readout.hint] if name in own else [])
            for name, value in values.items()
        }
        return tiles, _essential(values)

    def draw(self, data: tuple[dict[str, list[str]], list[str]]) -> None:
        self.layout.figures = json.dumps(data[0])
        if self.layout.essential != data[1]:
            self.layout.essential = data[1]


def _tile(readout: _Readout, value: float | None, pinned: float | None) -> list[str]:
    """The figure, its change since the pin, and whether that is for the better."""
    text = figure(value, readout.unit, readout.digits)
    if value is None or pinned is None:
        return [text, "", ""]
    change = round(value - pinned, readout.digits)
    if change == 0:
        return [text, "=", ""]
    return [
        text,
        f"{change:+.{readout.digits}f}",
        "better" if change * readout.better > 0 else "worse",
    ]
