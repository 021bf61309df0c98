"""The array itself: its feed, switches and antennas, and the waves that leave it."""

import json
from typing import Any

import panel as pn
import param

import tmcore as tm
from tmcore.frontend.files import harmonic_colour

from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.browser_channel import BrowserChannel, Message
from ...widgets.factory import WidgetFactory, edit
from ..probe.probe import Probe
from ..scripts import script
from ..view import View


class ArrayPicture(pn.custom.JSComponent):
    #: JSON text: the harmonic to show (null for all at once), those on offer, and the look.
    choice = param.String("null")

    _esm = script(
        "picture/waves.js", "picture/circuit.js", "picture/layout.js", "picture/picture.js"
    )


class Picture(View):
    """The browser draws it from the editor's table, so the server only keeps the choices."""

    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, browser: BrowserChannel, probe: Probe
    ) -> None:
        super().__init__(workspace, widgets)
        self._probe = probe
        sheets = [asset("widgets.css"), asset("picture.css")]
        self.layout = ArrayPicture(sizing_mode="stretch_both", margin=0, stylesheets=sheets)
        browser.listen("picture-harmonic", self._choose)
        browser.listen(
            "picture-size",
            lambda message: edit(self.display, "picture_enlarged", message.get("enlarged")),
        )

    def _choose(self, message: Message) -> None:
        if (order := message.get("order")) is not None:
            self._probe.assign("harmonic", order)
        self.display.picture_harmonic = order is not None

    def inputs(self) -> tuple[Any, ...]:
        display = self.display
        look = (display.picture_enlarged, display.dark, display.presenting, display.from_axis)
        return self._probe.harmonic, display.picture_harmonic, display.harmonics, *look

    def draw(self, data: tm.Design) -> None:
        display, chosen = self.display, self._probe.harmonic
        orders = sorted({*range(-2, 3), *display.harmonics, chosen})
        self.layout.choice = json.dumps(
            {
                "order": chosen if display.picture_harmonic else None,
                "offered": [[order, harmonic_colour(order)] for order in orders],
                "enlarged": display.picture_enlarged,
                "fromAxis": display.from_axis,
                "look": [display.dark, display.presenting],
            }
        )
