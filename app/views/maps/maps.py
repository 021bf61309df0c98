"""What the engine adds to a planar array's maps: exact peaks, and the places of its goals."""

from typing import Any

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import (
    FRONT,
    Direction,
    places,
    received_order,
    sidelobe_direction,
    within,
)

from ..view import Feed

_TURNS = np.arange(49) / 48


def _point(direction: Direction) -> list[float]:
    return [round(direction.uv.real, 4), round(direction.uv.imag, 4)]


def _regions(goal: tm.BeamGoal) -> list[list[list[float]]]:
    """The outline of each of its main regions."""
    outlines = []
    for cap, *_ in goal.cones(goal.half_width_deg):
        edge = places(units := cap.edge(_TURNS))
        edge = np.where(within([FRONT], units), edge, np.exp(1j * np.angle(edge)))
        outlines.append(np.column_stack([edge.real, edge.imag]).round(3).tolist())
    return outlines


def _nulls(design: tm.Design) -> dict[int, list[list[float]]]:
    nulls = {received_order(design): [_point(each.direction) for each in design.scenario.jammers]}
    for null in design.goals.nulls:
        nulls.setdefault(null.harmonic, []).append(_point(null.direction))
    return nulls


def _peak(design: tm.Design, order: int, row: tm.Harmonic) -> dict[str, Any]:
    is_main = order == tm.reference_harmonic(design)
    sidelobe = sidelobe_direction(design, order) if is_main else None
    return {
        "level": row.level_db,
        "peak": row.direction and _point(row.direction),
        "sidelobe": sidelobe and _point(sidelobe),
    }


class Maps(Feed):
    feed, previewed = "maps", True

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.display.harmonics

    def compute(self, design: tm.Design) -> dict[str, Any]:
        rows = tm.harmonic_levels(design, self.display.harmonics)
        return {
            "peaks": {order: _peak(design, order, row) for order, row in rows.items()},
            "regions": {goal.harmonic: _regions(goal) for goal in design.goals.beams},
            "nulls": _nulls(design),
        }
