"""What a nulling run is asked for, and how its outcome is judged."""

from dataclasses import dataclass

import numpy as np

from ...analysis.interference import null_depths_db, sinr_db
from ...analysis.metrics import beam
from ...arrays import Floats
from ...model.design import Design
from ...model.pulses import Pulses
from ..result import Requirement
from ..running import DesignProblem
from ..shaping.variables import with_single_pulses
from ..sidebands import carrier

#: A null counts as made at this depth, where the user names none.
DEEP_NULL_DB = -70.0


@dataclass(frozen=True)
class Request:
    sll_db: float | None
    depth_db: float | None
    band: float | None


def starting_design(design: Design) -> Design:
    """The design with one plain pulse an element, all starting together."""
    carrier(design)
    single = with_single_pulses(design, np.ones(design.elements, dtype=bool), plain=True)
    return single.replace(pulses=Pulses(duration=single.pulses.duration, rise=single.pulses.rise))


def duration_bounds(design: Design, band: float | None) -> tuple[Floats, Floats]:
    durations, reach = design.pulses.duration, 1.0 if band is None else band
    return np.maximum(durations - reach, 0.0), np.minimum(durations + reach, 1.0)


class NullingProblem(DesignProblem):
    """The checks that both methods' results get."""

    request: Request

    def requirements(self, design: Design) -> list[Requirement]:
        limit = DEEP_NULL_DB if self.request.depth_db is None else self.request.depth_db
        rows = [
            Requirement(f"Null at {jammer.angle_deg:g}°", limit, depth)
            for jammer, depth in zip(design.scenario.jammers, null_depths_db(design), strict=True)
        ]
        if self.request.sll_db is not None:
            rows.append(Requirement("SLL", self.request.sll_db, beam(design, 0).sll_db))
        return rows

    def notes(self, design: Design) -> list[str]:
        ratio = sinr_db(design)
        return [] if ratio is None else [f"The SINR is {ratio:.1f} dB."]

    def terms(self, point: Floats) -> dict[str, float]:
        design = self.design(point)
        named = {
            f"null {number} (dB)": depth
            for number, depth in enumerate(null_depths_db(design)[:6], 1)
            if depth is not None
        }
        ratio = sinr_db(design)
        return named if ratio is None else {**named, "SINR (dB)": ratio}
