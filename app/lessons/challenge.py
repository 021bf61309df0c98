"""What a challenge can ask of a design."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import tmcore as tm
from tmcore import checks
from tmcore.frontend.engine import Direction, interference_db

from ..state.editing import marked_as_edited
from ..state.probe import Probe
from ..views.preview.table import BEARING_SAMPLES

# Beyond this, the carrier is only what rounding leaves of a null.
_FAR_DB = 100.0


def _level_at(design: tm.Design, check: "Check") -> float | None:
    if tm.reference_harmonic(design) is None:
        return None
    return float(tm.pattern_db(design, check.harmonic, [check.angle_deg])[0, 0])


def _bound(design: tm.Design, check: "Check") -> float | None:
    options = {"snr_db": Probe.snr_db, "samples": BEARING_SAMPLES}
    bound = float(tm.bearing_bound_deg(design, check.angle_deg, **options)[0])
    return bound if math.isfinite(bound) else None


def _interference(design: tm.Design, check: "Check") -> float | None:
    if tm.reference_harmonic(design) is None:
        return None
    return min(interference_db(design, Direction(check.angle_deg)), _FAR_DB)


def _of_design(name: str) -> Callable[[tm.Design, "Check"], Any]:
    return lambda design, _: getattr(tm.analyze(design, ()), name)


def _of_beam(name: str) -> Callable[[tm.Design, "Check"], Any]:
    return lambda design, check: getattr(tm.beam(design, check.harmonic), name)


#: What a challenge can measure, and its unit.
MEASURES: dict[str, tuple[Callable[[tm.Design, "Check"], Any], str]] = {
    "level_db": (_of_beam("level_db"), "dB"),
    "sll_db": (_of_beam("sll_db"), "dB"),
    "peak_deg": (_of_beam("peak_deg"), "°"),
    "hpbw_deg": (_of_beam("hpbw_deg"), "°"),
    "gain_dbi": (_of_beam("gain_dbi"), "dBi"),
    "level_at_db": (_level_at, "dB"),
    "bound_deg": (_bound, "°"),
    "interference_db": (_interference, "dB"),
    "loss_percent": (_of_design("loss_percent"), "%"),
    "feed_percent": (_of_design("feed_efficiency_percent"), "%"),
    "switches": (_of_design("switches"), ""),
    "worst_sideband_db": (
        lambda design, _: getattr(tm.worst_sideband(design, unwanted=True), "level_db", None),
        "dB",
    ),
    "goals_missed": (lambda design, _: sum(not row.met for row in tm.judge(design)), ""),
    "sinr_db": (lambda design, _: tm.sinr_db(design), "dB"),
}


@dataclass(frozen=True)
class Check:
    """One condition of a challenge."""

    text: str
    measure: str
    harmonic: int = 0
    angle_deg: float = 0.0
    least: float = -1e9
    most: float = 1e9

    def __post_init__(self) -> None:
        checks.choice("a check's measure", self.measure, MEASURES)
        checks.number("a check's most", self.most, checks.number("a check's least", self.least))

    @property
    def unit(self) -> str:
        return MEASURES[self.measure][1]

    @property
    def digits(self) -> int:
        """How many its value is shown with, after the point."""
        return 2 if self.measure == "bound_deg" else int(bool(self.unit))

    def value(self, design: tm.Design) -> float | None:
        return MEASURES[self.measure][0](design, self)

    def holds(self, design: tm.Design) -> bool:
        value = self.value(design)
        # A pattern with no beam has no sidelobes, but that is not what a challenge is after.
        if self.measure == "sll_db" and tm.beam(design, self.harmonic).widest_deg is None:
            return False
        rows = [tm.Requirement.exact(self.text, self.most, value, self.unit)]
        if self.least != Check.least:
            rows.append(
                tm.Requirement.exact(self.text, self.least, value, self.unit, at_least=True)
            )
        return tm.reference_harmonic(design) is not None and all(row.met for row in rows)


def is_by_hand(design: tm.Design, start: tm.Design) -> bool:
    """Whether only the editor and the table lie between the two: every method leaves its origin."""
    origins = (marked_as_edited(each).origin for each in (design, start))
    return next(origins) == next(origins) and design.elements == start.elements
