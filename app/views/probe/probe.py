"""The probe: a receiver in one direction, with an oscilloscope and a spectrum analyser on it."""

import json
from pathlib import Path
from typing import Any

import panel as pn
import param

import tmcore as tm
from tmcore.frontend.files import harmonic_colour

from ...state.display import MAPS_TAB, SOLID_TAB
from ...state.settings import Settings
from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.browser_channel import BrowserChannel, Message
from ...widgets.factory import NOTHING_DB, WidgetFactory, angle_slider, figure, paragraphs
from ...widgets.plots import order_name
from ...widgets.units import frequency_text, frequency_unit, period_text
from ..view import View

_LEAST_REACH, _MOST_REACH = 5, 15


class Probe(Settings):
    """The one direction and harmonic that the patterns, the picture and the phasors share."""

    angle_deg = angle_slider(0.0, "Probe (°)", "The probe's direction, from broadside.")
    harmonic = param.Integer(
        1, bounds=(-1000, 1000), label="Harmonic", doc="The order whose field is drawn."
    )

    def connect(self, workspace: Workspace, browser: BrowserChannel) -> None:
        def move(message: Message) -> None:
            self.assign("angle_deg", message.get("angle"))
            if workspace.display.detail not in ("Phasors", MAPS_TAB, SOLID_TAB):
                workspace.display.detail = "Probe"

        def turn(message: Message) -> None:
            """From a u-v map: the cut goes through the probe."""
            self.assign("angle_deg", message.get("angle"))
            workspace.display.assign("phi_deg", message.get("phi"))

        browser.listen("probe", move)
        browser.listen("cut", turn)
        self.param.watch(lambda event: setattr(browser, "probe", event.new), "angle_deg")


class Instruments(pn.custom.JSComponent):
    #: JSON text: the angle, the axes' titles, and each line's order, colour, level and labels.
    reading = param.String("null")

    _esm = Path(__file__).with_name("probe.js")


def line_name(design: tm.Design, order: int) -> str:
    """A harmonic's frequency, in hertz as far as the design gives them."""
    carrier, step = design.carrier_hz, design.modulation_hz
    if carrier is not None and (step is not None or order == 0):
        return frequency_text(carrier + order * (step or 0))
    if order == 0:
        return "f0"
    offset = frequency_text(abs(order) * step) if step else f"{abs(order)}·fp".removeprefix("1·")
    return f"f0 {'+' if order > 0 else '-'} {offset}"


def _frequency_axis(design: tm.Design, orders: range) -> tuple[str, list[str]]:
    centre = line_name(design, 0)
    if design.modulation_hz is None:
        return f"Frequency, {centre} + h·fp", [f"{order:+d}" if order else "0" for order in orders]
    scale, unit = frequency_unit(design.modulation_hz)
    ticks = [f"{order * design.modulation_hz / scale:+.4g}" if order else "0" for order in orders]
    return f"{unit} from {centre}", ticks


class ProbeView(View):
    def __init__(self, workspace: Workspace, widgets: WidgetFactory, probe: Probe) -> None:
        super().__init__(workspace, widgets)
        self._probe = probe
        sheets = [asset("widgets.css"), asset("probe.css")]
        self._instruments = Instruments(sizing_mode="stretch_both", margin=0, stylesheets=sheets)
        self._strongest = widgets.text()
        self.layout = widgets.column(
            widgets.row(widgets.field(probe, "angle_deg"), self._strongest, align="center", gap=14),
            self._instruments,
            gap=2,
            sizing_mode="stretch_both",
        )

    def inputs(self) -> tuple[Any, ...]:
        display = self.display
        return (
            self.workspace.design,
            self._probe.angle_deg,
            self.cut_deg,
            display.harmonics,
            display.floor_db,
        )

    def compute(self, design: tm.Design) -> dict[str, Any]:
        angle = self._probe.angle_deg
        reach = min(max(_LEAST_REACH, *map(abs, self.display.harmonics)), _MOST_REACH)
        orders = range(-reach, reach + 1)
        levels = tm.pattern_db(design, orders, [angle], self.cut_deg)[:, 0].tolist()
        title, ticks = _frequency_axis(design, orders)
        lines = [
            {
                "order": order,
                "colour": harmonic_colour(order),
                "level": level,
                "tick": tick,
                "name": f"{line_name(design, order)} ({order_name(order)}), {figure(level, 'dB')}",
            }
            for order, level, tick in zip(orders, levels, ticks, strict=True)
        ]
        period = f"Time (period{period_text(design.modulation_hz) or 's'})"
        scales = {"floor": self.display.floor_db, "time": period, "frequency": title}
        return {"angle": angle, "lines": lines, **scales}

    def draw(self, data: dict[str, Any]) -> None:
        self._instruments.reading = json.dumps(data)
        top = max(data["lines"], key=lambda line: (round(line["level"], 6), line["order"]))
        text = f"Strongest: {top['name']}" if top["level"] > NOTHING_DB else "Nothing arrives here."
        self._strongest.object = paragraphs([text], "muted")
