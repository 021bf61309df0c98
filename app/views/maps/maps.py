"""A planar array's harmonics over all directions: as u-v maps, and as a solid to turn.

The browser draws both from the editor's table. The server adds the choices and the marks.
"""

import json
import math
from typing import Any

import numpy as np
import panel as pn
import param

import tmcore as tm
from tmcore.frontend.engine import (
    FRONT,
    Direction,
    places,
    received_order,
    sidelobe_direction,
    within,
)
from tmcore.frontend.files import harmonic_colour

from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.factory import WidgetFactory, figure
from ...widgets.plots import order_name
from ..scripts import script
from ..view import View

_TURNS = np.arange(49) / 48


class MapTiles(pn.custom.JSComponent):
    #: JSON text: the range of levels, the look, and each harmonic's order, name, colour and marks.
    scene = param.String("null")

    _esm = script("maps/colours.js", "maps/tiles.js")


class SolidPattern(pn.custom.JSComponent):
    scene = param.String("null")

    _esm = script("maps/colours.js", "maps/solid.js")


def _point(direction: Direction) -> list[float]:
    return [round(direction.uv.real, 4), round(direction.uv.imag, 4)]


def _regions(design: tm.Design, order: int) -> list[list[list[float]]]:
    """The outline of each main region of a harmonic's goal."""
    goal, outlines = design.goals.beam_on(order), []
    for cap, *_ in goal.cones(goal.half_width_deg) if goal else ():
        edge = places(units := cap.edge(_TURNS))
        edge = np.where(within([FRONT], units), edge, np.exp(1j * np.angle(edge)))
        outlines.append(np.column_stack([edge.real, edge.imag]).round(3).tolist())
    return outlines


def _harmonic(design: tm.Design, order: int, row: tm.Harmonic) -> dict[str, Any]:
    nulls = [null.direction for null in design.goals.nulls if null.harmonic == order]
    is_main = order == tm.reference_harmonic(design)
    jammers = design.scenario.jammers if order == received_order(design) else ()
    sidelobe = sidelobe_direction(design, order) if is_main else None
    return {
        "order": order,
        "name": order_name(order),
        "colour": harmonic_colour(order),
        "level": figure(row.level_db, "dB"),
        "peak": row.direction and _point(row.direction),
        "sidelobe": sidelobe and _point(sidelobe),
        "regions": _regions(design, order),
        "nulls": [_point(each) for each in nulls + [jammer.direction for jammer in jammers]],
    }


class Maps(View):
    _component: type = MapTiles

    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        super().__init__(workspace, widgets)
        sheets = [asset("widgets.css"), asset("disc.css")]
        self.layout = self._component(sizing_mode="stretch_both", margin=0, stylesheets=sheets)

    def inputs(self) -> tuple[Any, ...]:
        display = self.display
        return self.workspace.design, display.harmonics, display.floor_db, display.dark

    def compute(self, design: tm.Design) -> dict[str, Any]:
        rows = tm.harmonic_levels(design, self.display.harmonics)
        highest = max((row.level_db or 0.0 for row in rows.values()), default=0.0)
        steered = (goal.harmonic for goal in design.goals.beams if goal.harmonic)
        return {
            "main": next(steered, tm.reference_harmonic(design)),
            "top": 5 * math.ceil(max(highest - 0.5, 0) / 5),
            "floor": self.display.floor_db,
            "dark": self.display.dark,
            "harmonics": [_harmonic(design, order, row) for order, row in rows.items()],
        }

    def draw(self, data: dict[str, Any]) -> None:
        self.layout.scene = json.dumps(data)


class Solid(Maps):
    _component = SolidPattern
