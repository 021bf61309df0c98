"""The pulse editor: a bar for each pulse, to drag."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import param

import tmcore as tm
from tmcore import checks
from tmcore.frontend.engine import Floats, element_map, turn

from ...state import editing
from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.browser_channel import BrowserChannel, Message
from ...widgets.factory import WidgetFactory
from ...widgets.units import period_text
from ..pattern.curves import plot_angles
from ..scripts import script
from ..view import View

_COMMANDS = {"split": editing.split, "add": editing.added, "remove": editing.removed}
_MAP_REACH = 1.25


class PulseChart(pn.custom.JSComponent):
    table = param.Dict({})

    _esm = script(
        "editor/timing.js",
        "editor/chart.js",
        "editor/overview.js",
        "editor/code.js",
        "editor/editor.js",
    )


def map_sines(design: tm.Design) -> Floats:
    """The u and v of the maps. They reach past the visible circle, to show what is hidden there."""
    side = int(np.clip(10 * np.ceil(0.7 * design.array.aperture), 50, 90))
    return _MAP_REACH * np.arange(-side, side + 1) / side


def _plane(design: tm.Design, phi_deg: float) -> dict[str, Any]:
    sines = map_sines(design)
    table = {"x": design.array.x, "y": design.array.y, "phi": phi_deg, "mapSines": sines}
    if design.element.kind != "isotropic":
        table["elementMap"] = element_map(design, sines, sines).ravel()
    return table


def browser_table(design: tm.Design, phi_deg: float = 0.0) -> dict[str, Any]:
    """The pulses to draw, and each element's term in a cut for `fields.js` to add up."""
    pulses, weights, angles = design.pulses, design.array.weights, plot_angles(design)
    table = {
        "element": pulses.element,
        "start": pulses.start,
        "duration": pulses.duration,
        "period": period_text(design.modulation_hz),
        "position": design.array.lead(turn(phi_deg)),
        "weightReal": weights.real,
        "weightImag": weights.imag,
        "points": len(angles),
        "reference": tm.reference_harmonic(design) or 0,
    }
    if design.element.kind != "isotropic":
        table["elementField"] = design.element.field(angles, phi_deg)
    if design.array.is_planar:
        table |= _plane(design, phi_deg)
    if code := editing.paintable(design):
        table.update(states=code.settings["states"], state=code.matrix.ravel())
    is_plain = pulses.on_off & (code is None)
    if pulses.rise.any() or not is_plain.all():
        table["rise"] = pulses.rise
    if not is_plain.all():
        levels = pulses.complex_levels
        table.update(real=levels.real, imag=levels.imag, plain=is_plain)
    # Arrays cross the network as binary, far faster than lists.
    return {k: v.astype(np.float64) if isinstance(v, np.ndarray) else v for k, v in table.items()}


class Editor(View):
    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, browser: BrowserChannel
    ) -> None:
        super().__init__(workspace, widgets)
        sheets = [asset("widgets.css"), asset("editor.css")]
        self.layout = PulseChart(sizing_mode="stretch_both", margin=0, stylesheets=sheets)
        self._revision = 0
        browser.listen("retime", partial(self._edit, editing.retimed, "start duration"))
        browser.listen("paint", partial(self._edit, editing.painted, "state"))
        browser.listen("take-back", self._take_back)
        for name in _COMMANDS:
            browser.listen(name, self._command)

    def _rows(self, message: Message) -> Any:
        if message.get("count") != len(self.workspace.design.pulses):
            raise tm.InputError("the design changed under that edit, so it was not applied")
        return editing.checked_rows(self.workspace.design, message.get("rows"))

    def _edit(self, change: Callable[..., tm.Design], keys: str, message: Message) -> None:
        # A browser that was up to date already shows its own edit, unless that is refused.
        in_step = message.get("revision") == self._revision and not self.is_stale
        self.forget()
        workspace, rows = self.workspace, self._rows(message)
        design, gesture = workspace.design, checks.integer("the gesture", message.get("gesture"))
        edited = change(design, rows, *map(message.get, keys.split()))
        workspace.commit(editing.marked_as_edited(edited), gesture)
        workspace.held = workspace.design if message.get("held") else None
        if in_step and tm.reference_harmonic(workspace.design) == tm.reference_harmonic(design):
            self.mark_fresh()

    def _take_back(self, message: Message) -> None:
        self.forget()
        self.workspace.held = None
        if self.workspace.history.ends_with(checks.integer("the gesture", message.get("gesture"))):
            self.workspace.step(backwards=True)

    def _command(self, message: Message) -> None:
        edited = _COMMANDS[message["kind"]](self.workspace.design, self._rows(message))
        self.workspace.commit(editing.marked_as_edited(edited))

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.cut_deg

    def compute(self, design: tm.Design) -> dict[str, Any]:
        return browser_table(design, self.cut_deg)

    def draw(self, data: dict[str, Any]) -> None:
        self._revision += 1
        self.layout.table = {**data, "revision": self._revision}
