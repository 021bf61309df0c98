"""The elements' contributions at one angle and harmonic, head to tail."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import panel as pn
import param

import tmcore as tm
from tmcore.frontend.files import harmonic_colour

from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.factory import NOTHING_DB, WidgetFactory, paragraphs
from ..view import View
from .probe import Probe


class PhasorChain(pn.custom.JSComponent):
    #: JSON text: the order, the angle, the colour, and each element's term.
    chain = param.String("null")

    _esm = Path(__file__).with_name("phasors.js")


class Phasors(View):
    def __init__(self, workspace: Workspace, widgets: WidgetFactory, choice: Probe) -> None:
        super().__init__(workspace, widgets)
        self._choice = choice
        sheets = [asset("widgets.css"), asset("phasors.css")]
        self._chain = PhasorChain(sizing_mode="stretch_both", margin=0, stylesheets=sheets)
        self._sum = widgets.text()
        controls = widgets.column(
            *widgets.fields(choice, "angle_deg", "harmonic"), self._sum, width=180, sizing_mode=None
        )
        controls.styles |= {"max-width": "42%"}
        self.layout = widgets.row(
            controls, self._chain, align="stretch", sizing_mode="stretch_both"
        )

    def inputs(self) -> tuple[Any, ...]:
        choice = self._choice
        return self.workspace.design, choice.angle_deg, choice.harmonic, self.cut_deg

    def compute(self, design: tm.Design) -> tuple[dict[str, Any], float]:
        order, angle = self._choice.harmonic, self._choice.angle_deg
        terms = tm.phasors(design, order, angle, self.cut_deg)
        chain = {"order": order, "angle": angle, "colour": harmonic_colour(order)}
        chain["terms"] = np.column_stack([terms.real, terms.imag]).round(12).tolist()
        return chain, float(tm.pattern_db(design, order, [angle], self.cut_deg)[0, 0])

    def draw(self, data: tuple[dict[str, Any], float]) -> None:
        chain, level = data
        self._chain.chain = json.dumps(chain)
        if level > NOTHING_DB:
            total = f"The thin arrow is their sum: {level:z.1f} dB."
        elif np.any(chain["terms"]):
            total = "They cancel exactly."
        else:
            total = "No element radiates this harmonic in this direction."
        rule = "Shifting a pulse by t turns its arrow by -360°·h·t."
        self._sum.object = paragraphs([total], "muted") + paragraphs([rule], "muted spare")
