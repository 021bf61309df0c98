"""The engine's side of the patterns: exact curves, other designs' curves, goals and jammers."""

from typing import Any

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import goal_marks

from ..preview.table import plot_angles
from ..view import Feed

#: How the curves of the pin, of each overlaid design, and of the ideal one are dashed.
GHOST_DASHES = ("", "7 4", "2 3", "9 3 2 3", "14 6", "4 3")
_PINNED, _IDEAL = 0, len(GHOST_DASHES) - 1
# A direction this near the cut's plane is marked in it.
_IN_THE_CUT_DEG = 0.5


class Patterns(Feed):
    previewed = True

    def inputs(self) -> tuple[Any, ...]:
        workspace = self.workspace
        overlays = (
            workspace.pinned,
            workspace.shelf,
            workspace.editing_goals,
            workspace.tolerances,
            workspace.measured,
            workspace.jammers_unknown,
        )
        return workspace.design, self.display.harmonics, *overlays, self.cut_deg

    def compute(self, design: tm.Design) -> tuple[dict[str, Any], dict[str, Any]]:
        goals = goal_marks(design, self.display.harmonics, self.cut_deg)
        return self._curves(design), {
            **{name: getattr(goals, name) for name in ("lines", "grips", "nulls", "faults")},
            "areGoalsEdited": self.workspace.editing_goals,
            "jammers": self._jammers(design),
            "areJammersUnknown": self.workspace.jammers_unknown,
            "bands": self._bands(design),
            "measured": self._measured(design),
        }

    def draw(self, data: tuple[dict[str, Any], dict[str, Any]]) -> None:
        self.browser.publish("curves", data[0])
        self.browser.publish("marks", data[1])

    def _curves(self, design: tm.Design) -> dict[str, Any]:
        """Named "h1" for the design's own harmonic 1, and "g0_1" for that of the first ghost."""
        workspace, orders, angles = self.workspace, self.display.harmonics, plot_angles(design)
        ghosts = {kept.overlay: kept.design for kept in workspace.shelf if kept.overlay}
        ghosts[_PINNED] = workspace.pinned
        if design.hardware.leak or design.antennas is not None:
            ghosts[_IDEAL] = design.idealised
        designs = {f"g{place}_": other for place, other in ghosts.items() if other is not None}
        return {
            f"{prefix}{order}": levels.astype(np.float32)
            for prefix, each in {"h": design, **designs}.items()
            for order, levels in zip(
                orders, tm.pattern_db(each, orders, angles, self.cut_deg), strict=True
            )
        }

    def _jammers(self, design: tm.Design) -> list[dict[str, Any]]:
        return [
            {"index": n, "angle": angle, "label": f"J{n + 1}: {jammer.power_db:z.0f} dB"}
            for n, jammer in enumerate(design.scenario.jammers)
            if (angle := jammer.direction.in_cut(self.cut_deg, _IN_THE_CUT_DEG)) is not None
        ]

    def _bands(self, design: tm.Design) -> list[Any]:
        studied, study = self.workspace.tolerances or (None, None)
        if study is None or (studied, study.phi_deg) != (design, self.cut_deg):
            return []
        there_and_back = np.append(study.angles_deg, study.angles_deg[::-1])
        return [
            [order, _points(there_and_back, np.append(band[-1], band[0][::-1]))]
            for order, band in study.bands_db.items()
            if order in self.display.harmonics
        ]

    def _measured(self, design: tm.Design) -> list[Any]:
        found = self.workspace.measured and self.workspace.measured.beside(design)
        if found and found.harmonic in self.display.harmonics and found.phi_deg == self.cut_deg:
            return [[found.harmonic, _points(found.angles_deg, found.measured_db)]]
        return []


def _points(angles: Any, levels: Any) -> list[list[float]]:
    return np.column_stack([angles, levels]).round(3).tolist()
